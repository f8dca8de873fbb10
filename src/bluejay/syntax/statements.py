"""Parsing `let` statements and the signatures of functions."""

from __future__ import annotations

from bluejay.syntax import binders
from bluejay.syntax.cursor import IN_ANNOTATION, IN_ITEM, Cursor
from bluejay.syntax.lexer import NAME, Tokens
from bluejay.syntax.patterns import ALL_OR_NONE, KIND_TESTS, PARAMETER_STARTS, whole_pattern
from bluejay.syntax.source import InvalidSource, Source
from bluejay.syntax.surface import Variable, Written
from bluejay.syntax.tree import Apply, Arrow, Binding, Expr, Keyword, Lambda, Let, Refine, Span

_KIND_TEST_TOKENS = len(["(", NAME, ":", "int", ")"])


class _Parameter:
    __slots__ = ("dependent", "domain", "name", "start")

    def __init__(self, start: int, name: str, domain: Expr, dependent: bool) -> None:
        self.start = start
        self.name = name
        self.domain = domain
        self.dependent = dependent


class StatementParser(Cursor):
    def __init__(self, source: Source, dialect: str, tokens: Tokens) -> None:
        super().__init__(source, dialect, tokens)
        self.later_names: dict[int, list[str]] = {}
        """For the index of a `let rec`, the names of its functions after the first."""

    def member(self) -> list[Let]:
        """A statement of a file or a module. One with a pattern comes to several."""
        statement, pattern = self.statement()
        return [statement] if pattern is None else binders.members(self, statement, pattern)

    def statement(self) -> tuple[Let, Written | None]:
        """Reads from a `let`, and leaves the names that it binds in scope.

        If it has a pattern, the statement binds the whole value, for the caller to take apart.
        """
        first = self.advance()
        if self._at_pattern():
            pattern = whole_pattern(self)
            binding = self._value(first + 1, binders.holder(pattern), pattern.span, None)
            self.bind(pattern.variables)
            is_name = isinstance(pattern.pattern, Variable)
            return Let(self.span_from(first), False, [binding]), None if is_name else pattern
        if not self.accept("rec"):
            binding = self._value_binding() if self._at_value() else self._function(False)
            self.bind([binding.name])
            return Let(self.span_from(first), False, [binding]), None
        self.bind(self.later_names.get(first, []))
        bindings = [self._function(True)]
        while self.accept("with" if self.legacy else "and"):
            bindings.append(self._function(True))
        if len(bindings) > 1:
            self.later_names[first] = [binding.name for binding in bindings[1:]]
        return Let(self.span_from(first), True, bindings), None

    def typed_name(self, opener: int) -> tuple[str, Expr]:
        """The rest of `(x : t)` or `(x : t | p)`."""
        name = self.binder()
        self.expect(":")
        base = self.as_type(self.enclosed(IN_ITEM))
        predicate = self.predicate_on(name) if self.accept("|") else None
        self.expect(")", opener)
        return name, base if predicate is None else Refine(self.span_from(opener), base, predicate)

    def predicate_on(self, name: str) -> Lambda:
        first = self.index
        condition = self.enclosed(IN_ITEM, [name])
        return Lambda(self.span_from(first), [name], condition)

    def _at_pattern(self) -> bool:
        if self.legacy or self.kind not in PARAMETER_STARTS:
            return False
        if self.kind in (NAME, "_"):
            return self.peek(1) in (",", "::")
        if self._at_kind_test(self.index):
            return self.peek(_KIND_TEST_TOKENS) != "="
        return not self._at_typed_name(self.index)

    def _at_typed_name(self, index: int) -> bool:
        return self.kinds[index] == "(" and self.kinds[index + 2] == ":" != self.kinds[index + 1]

    def _at_kind_test(self, index: int) -> bool:
        """Whether this is `(x : int)` or the like, which is both a pattern and a typed name."""
        is_short = self._at_typed_name(index) and self.kinds[index + 4] == ")"
        return is_short and self.spelling(index + 3) in KIND_TESTS

    def _at_signature(self) -> bool:
        if self.legacy or self.kind != "(":
            return self.kind == "("
        index = self.index
        while self._at_kind_test(index):
            index += _KIND_TEST_TOKENS
        if self.kinds[index] == "(" and self.kinds[index + 1] in ("type", "dep", "dependent"):
            return True
        return self.kinds[index] == ":" or self._at_typed_name(index)

    def _at_value(self) -> bool:
        return self.kind == "(" or self.peek(1) in (":", "=")

    def _value_binding(self) -> Binding:
        first = self.index
        if not self.accept("("):
            return self._value(first, self.binder(), self.token_span(first), None)
        name, annotation = self.typed_name(first)
        return self._value(first, name, self.token_span(first + 1), annotation)

    def _value(self, first: int, name: str, name_span: Span, annotation: Expr | None) -> Binding:
        if annotation is None and self.accept(":"):
            annotation = self.as_type(self.enclosed(IN_ANNOTATION))
        self.expect("=")
        value = self.enclosed()
        return Binding(self.span_from(first), name, name_span, annotation, value)

    def _function(self, recursive: bool) -> Binding:
        first = self.index
        name = self.binder()
        if recursive:
            self.bind([name])
        annotation = None
        if self._at_signature():
            names, annotation = self._signature()
            parameters = binders.Parameters(names)
        elif self.kind in ((NAME, "_") if self.legacy else PARAMETER_STARTS):
            parameters = binders.parameters(self)
            if self.kind in (":", "("):
                hint = f"{ALL_OR_NONE}; a typed parameter is a name, as in `(_ : unit)`"
                raise self.unexpected("`=`", hint=hint)
        elif recursive:
            return self._recursive_value(first, name)
        else:
            raise self.unexpected("`=`")
        self.expect("=")
        body = self.enclosed(names=parameters.variables)
        value = parameters.function(self, self.span_from(first + 1), body)
        name_span = self.token_span(first)
        signature = annotation is not None
        return Binding(self.span_from(first), name, name_span, annotation, value, signature)

    def _recursive_value(self, first: int, name: str) -> Binding:
        """`let rec f = fun x -> ...`, which may have an annotation."""
        hint = "`let rec` defines functions, as in `let rec f x = ...`; a type recurs with `mu`"
        if self.legacy or self.kind not in ("=", ":"):
            raise self.unexpected("a parameter", hint=hint)
        binding = self._value(first, name, self.token_span(first), None)
        if not isinstance(binding.value, Lambda):
            raise self.unexpected("a parameter", hint=hint, index=first + 1)
        return binding

    def _signature(self) -> tuple[list[str], Expr]:
        parameters: list[_Parameter] = []
        mark = len(self.scope)
        while self.kind == "(":
            group = self._parameter_group()
            self.bind([parameter.name for parameter in group if parameter.dependent])
            parameters += group
        if not self.accept(":"):
            hint = ALL_OR_NONE if self.kind in ("=", NAME, "_") else None
            raise self.unexpected("`:` and the type of the result", hint=hint)
        annotation = self.as_type(self.enclosed(IN_ANNOTATION))
        self.unbind(mark)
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
            bound = self._bound() if self.kind == "<" and not self.legacy else None
            if bound is not None and len(names) > 1:
                hint = "give each its own brackets, as in `(type a <: t) (type b <: t)`"
                raise InvalidSource("syntax", "a bound is for one type", bound.span, hint)
            self.expect(")", opener)
            return [_Parameter(start, name, bound or Keyword(span, "type"), True) for name in names]
        dependent = self.legacy
        if self.kind in ("dep", "dependent") and self.peek(1) != ":":
            dependent = True
            self.advance()
        name, domain = self.typed_name(opener)
        return [_Parameter(start, name, domain, dependent)]

    def _bound(self) -> Expr:
        """`<: t`, as the type `subtype t`."""
        first = self.advance()
        self.expect(":")
        former = Keyword(self.span_from(first), "subtype")
        bound = self.enclosed(IN_ITEM)
        return Apply(self.span_from(first), former, [bound])
