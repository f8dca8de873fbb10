"""Parsing `let` statements and the signatures of functions."""

from __future__ import annotations

from bluejay.syntax.cursor import Cursor
from bluejay.syntax.lexer import NAME, Tokens
from bluejay.syntax.source import Source
from bluejay.syntax.tree import Arrow, Binding, Expr, Keyword, Lambda, Let, Refine

_ALL_OR_NONE = "give types to all of a function's parameters and its result, or to none of them"


class _Parameter:
    __slots__ = ("dependent", "domain", "name", "start")

    def __init__(self, start: int, name: str, domain: Expr, dependent: bool) -> None:
        self.start = start
        self.name = name
        self.domain = domain
        self.dependent = dependent


class StatementParser(Cursor):
    def __init__(
        self, source: Source, dialect: str, tokens: Tokens, later_names: dict[int, list[str]]
    ) -> None:
        super().__init__(source, dialect, tokens)
        self.later_names = later_names
        """For the index of a `let rec`, the names of its functions after the first."""

    def statements(self) -> list[Let]:
        statements = []
        while self.kind == "let":
            statements.append(self.statement())
        return statements

    def statement(self) -> Let:
        """Reads from a `let`, and leaves the names that it binds in scope."""
        first = self.advance()
        if not self.accept("rec"):
            binding = self._value_binding() if self._at_value() else self._function(False)
            self.bind([binding.name])
            return Let(self.span_from(first), False, [binding])
        self.bind(self.later_names.get(first, []))
        bindings = [self._function(True)]
        while self.accept("with" if self.legacy else "and"):
            bindings.append(self._function(True))
        if len(bindings) > 1:
            self.later_names[first] = [binding.name for binding in bindings[1:]]
        return Let(self.span_from(first), True, bindings)

    def typed_name(self, opener: int) -> tuple[str, Expr]:
        """The rest of `(x : t)` or `(x : t | p)`."""
        name = self.binder()
        self.expect(":")
        base = self.as_type(self.expression())
        predicate = self.predicate_on(name) if self.accept("|") else None
        self.expect(")", opener)
        return name, base if predicate is None else Refine(self.span_from(opener), base, predicate)

    def predicate_on(self, name: str) -> Lambda:
        first = self.index
        condition = self.expression_under([name])
        return Lambda(self.span_from(first), [name], condition)

    def _at_value(self) -> bool:
        return self.kind == "(" or self.peek(1) in (":", "=")

    def _value_binding(self) -> Binding:
        first = self.index
        annotation: Expr | None
        if self.accept("("):
            name_span = self.token_span(self.index)
            name, annotation = self.typed_name(first)
        else:
            name_span = self.token_span(first)
            name = self.binder()
            annotation = self.as_type(self.expression()) if self.accept(":") else None
        self.expect("=")
        value = self.expression()
        return Binding(self.span_from(first), name, name_span, annotation, value)

    def _function(self, recursive: bool) -> Binding:
        first = self.index
        name = self.binder()
        if recursive:
            self.bind([name])
        mark = len(self.scope)
        annotation = None
        if self.kind == "(":
            parameters, annotation = self._signature()
        elif self.kind in (NAME, "_"):
            parameters = self.binders()
            self.bind(parameters)
            if self.kind == ":" or (self.kind == "(" and self.peek(1) != ")"):
                raise self.unexpected("`=`", hint=_ALL_OR_NONE)
        elif recursive:
            hint = "`let rec` defines functions, as in `let rec f x = ...`; a type recurs with `mu`"
            raise self.unexpected("a parameter", hint=hint)
        else:
            raise self.unexpected("`=`")
        self.expect("=")
        body = self.expression()
        self.unbind(mark)
        value = Lambda(self.span_from(first + 1), parameters, body)
        name_span = self.token_span(first)
        signature = annotation is not None
        return Binding(self.span_from(first), name, name_span, annotation, value, signature)

    def _signature(self) -> tuple[list[str], Expr]:
        parameters: list[_Parameter] = []
        while self.kind == "(":
            group = self._parameter_group()
            self.bind([parameter.name for parameter in group])
            parameters += group
        if not self.accept(":"):
            hint = _ALL_OR_NONE if self.kind in ("=", NAME, "_") else None
            raise self.unexpected("`:` and the type of the result", hint=hint)
        annotation = self.as_type(self.expression())
        end = self.ends[self.index - 1]
        for parameter in reversed(parameters):
            name = parameter.name if parameter.dependent else None
            annotation = Arrow((parameter.start, end), name, parameter.domain, annotation, False)
        return [parameter.name for parameter in parameters], annotation

    def _parameter_group(self) -> list[_Parameter]:
        opener = self.advance()
        start = self.starts[opener]
        if self.kind == "type":
            span = self.token_span(self.advance())
            names = self.binders()
            self.expect(")", opener)
            return [_Parameter(start, name, Keyword(span, "type"), True) for name in names]
        dependent = self.legacy
        if self.kind in ("dep", "dependent") and self.peek(1) != ":":
            dependent = True
            self.advance()
        name, domain = self.typed_name(opener)
        return [_Parameter(start, name, domain, dependent)]
