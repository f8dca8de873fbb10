"""Parsing operators, by precedence climbing, and the forms that start with a keyword."""

from __future__ import annotations

from typing import cast

from bluejay.syntax.atoms import ATOM_STARTS, AtomParser
from bluejay.syntax.dialects import (
    ANY,
    APPLICATION,
    ARROW,
    CURRENT,
    DISJUNCTION,
    GROUPS_RIGHT,
    LEGACY,
    NEGATION,
    OPERATOR_LEVELS,
    PAYLOAD,
)
from bluejay.syntax.lexer import INTEGER, NAME, TYPE_VARIABLE
from bluejay.syntax.limits import MAX_DEPTH
from bluejay.syntax.patterns import arm_head
from bluejay.syntax.source import InvalidSource
from bluejay.syntax.tree import (
    Apply,
    Arrow,
    Binary,
    BinaryOperator,
    Block,
    Construct,
    Expr,
    If,
    Keyword,
    Labelled,
    Lambda,
    Literal,
    Match,
    Mu,
    Name,
    Span,
    Unary,
    UnaryOperator,
)

_PAYLOAD_STARTS = ATOM_STARTS | {
    "`", "``", "-", "not", "List", "Mu", "mu", "fun", "function", "if", "match", "assert",
    "assume", "defer", "let", "letd", "let%bind",
}  # fmt: skip


def too_deep(span: Span) -> InvalidSource:
    message = f"this is nested more than {MAX_DEPTH:,} deep, which is the limit"
    return InvalidSource("limit", message, span, "name some of the parts with `let`")


class ExpressionParser(AtomParser):
    depth = 0

    def expression(self, level: int = ANY) -> Expr:
        first = self.index
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise too_deep(self.token_span(first))
        prefix = _PREFIXES.get(self.kind)
        left = self._application() if prefix is None else prefix(self)
        levels = OPERATOR_LEVELS[LEGACY if self.legacy else CURRENT]
        while levels.get(self.kind, -1) >= level:
            operator = self.kind
            if operator == "||" and self.legacy:
                left = self._union(first, left)
                continue
            self.advance()
            right = self.expression(levels[operator] + (operator not in GROUPS_RIGHT))
            left = self._operation(self.span_from(first), operator, left, right)
        self.depth -= 1
        return left

    def _operation(self, span: Span, operator: str, left: Expr, right: Expr) -> Expr:
        if operator in ("->", "-->"):
            return Arrow(span, None, self.as_type(left), self.as_type(right), operator == "-->")
        if operator == "|>":
            return Apply(span, right, [left])
        if operator == "&" or (operator == "&&" and self.legacy):
            return Binary(span, "&", self.as_type(left), self.as_type(right))
        return Binary(
            span, "<>" if operator == "!=" else cast(BinaryOperator, operator), left, right
        )

    def _application(self) -> Expr:
        first = self.index
        if self.legacy and self.kind == NAME:
            if self.peek(1) == TYPE_VARIABLE and self.spelling(first) == "forall":
                return self._forall()
            if self._at_bare_constructor():
                return self._variant()
        function = self.atom()
        if self.kind not in ATOM_STARTS:
            return function
        arguments = []
        while self.kind in ATOM_STARTS:
            arguments.append(self.atom())
        return Apply(self.span_from(first), function, arguments)

    def _parenthesis(self) -> Expr:
        if self.peek(2) != ":" or self.peek(1) not in (NAME, "_"):
            return self._application()
        first = self.advance()
        name, domain = self.typed_name(first)
        if self.kind not in ("->", "-->"):
            hint = f"`({name} : ...)` starts a function type; to annotate a value, use `let`"
            raise self.unexpected("`->` or `-->`", hint=hint)
        deterministic = self.spelling(self.advance()) == "-->"
        codomain = self.as_type(self.expression_under([name], ARROW))
        return Arrow(self.span_from(first), name, domain, codomain, deterministic)

    def _forall(self) -> Expr:
        first = self.advance()
        variables = []
        while self.kind == TYPE_VARIABLE:
            variables.append(self.advance())
        self.expect(".")
        body = self.as_type(self.expression_under([self.spelling(index) for index in variables]))
        for index in reversed(variables):
            span = self.span_from(first if index == variables[0] else index)
            domain = Keyword(self.token_span(index), "type")
            body = Arrow(span, self.spelling(index), domain, body, False)
        return body

    def _block(self) -> Expr:
        first, mark = self.index, len(self.scope)
        statements = []
        while self.kind in ("let", "letd"):
            opener = self.index
            statements.append(self.statement())
            self.expect("in", opener)
        body = self.expression()
        self.unbind(mark)
        return Block(self.span_from(first), statements, body)

    def _monadic_let(self) -> Expr:
        first = self.advance()
        name = self.binder()
        self.expect("=")
        action = self.expression()
        self.expect("in", first)
        body = self.expression_under([name])
        rest = Lambda(self.span_from(first + 1), [name], body)
        return Apply(self.span_from(first), Name(self.token_span(first), "bind"), [action, rest])

    def _lambda(self) -> Expr:
        first = self.advance()
        parameters = self.binders()
        self.expect("->")
        body = self.expression_under(parameters)
        return Lambda(self.span_from(first), parameters, body)

    def _mu(self) -> Expr:
        first = self.advance()
        names = self.binders()
        self.expect(".")
        body = self.as_type(self.expression_under(names))
        return Mu(self.span_from(first), names[0], names[1:], body)

    def _if(self) -> Expr:
        first = self.advance()
        condition = self.expression()
        self.expect("then", first)
        then = self.expression()
        self.expect("else", first)
        otherwise = self.expression()
        return If(self.span_from(first), condition, then, otherwise)

    def _match(self) -> Expr:
        first = self.advance()
        subject = self.expression()
        self.expect("with", first)
        self.accept("|")
        arms = []
        while True:
            pattern = arm_head(self)
            arms.append((pattern, self.expression_under(pattern.names)))
            if not self.accept("|"):
                break
        if self.kind == "end" or not self.legacy:
            self.expect("end", first)
        return Match(self.span_from(first), subject, arms)

    def _not(self) -> Expr:
        first = self.advance()
        operand = self.expression(NEGATION)
        return Unary(self.span_from(first), "not", operand)

    def _minus(self) -> Expr:
        first = self.advance()
        digits = self.kind == INTEGER
        operand = self.expression(PAYLOAD)
        if digits and type(operand) is Literal and operand.value is not None:
            return Literal(self.span_from(first), -operand.value)
        return Unary(self.span_from(first), "-", operand)

    def _keyword_call(self) -> Expr:
        """`assert`, `assume`, `defer` or `List`, with its operand."""
        word = self.kind
        first = self.advance()
        operand = self.expression(APPLICATION) if self.legacy else self._sole_atom(word)
        if word == "defer":
            return operand
        if word == "List":
            function = Keyword(self.token_span(first), "list")
            return Apply(self.span_from(first), function, [self.as_type(operand)])
        return Unary(self.span_from(first), cast(UnaryOperator, word), operand)

    def _sole_atom(self, word: str) -> Expr:
        hint = f"put the whole operand in parentheses: `{word} (...)`"
        if self.kind in _PREFIXES and self.kind != "(":
            raise self.unexpected("`(`", hint=hint)
        operand = self.atom()
        if self.kind in ATOM_STARTS:
            raise self.unexpected(f"just one operand after `{word}`", hint=hint)
        return operand

    def _at_bare_constructor(self) -> bool:
        if not self.at_bare_tag():
            return False
        word = self.spelling(self.index)
        if self.peek(1) == "of":
            return True
        return (
            self.peek(1) in _PAYLOAD_STARTS and word != "ERROR" and not self.times_bound.get(word)
        )

    def _at_case(self) -> bool:
        """Whether this is a bar that brings a case of a variant type, not an arm or a predicate."""
        if self.kind != "|":
            return False
        if self.peek(1) == "`":
            return self.peek(3) == "of"
        return self.legacy and self.peek(1) == NAME and self.peek(2) == "of"

    def _leading_bar(self) -> Expr:
        if not self._at_case():
            raise self.unexpected("an expression")
        return self._variant()

    def _variant(self) -> Expr:
        """A constructor with its payload, or a variant type written with `of`."""
        first = self.index
        self.accept("|")
        self.accept("`")
        tag = self.tag()
        if not self.accept("of"):
            if self.kind not in _PAYLOAD_STARTS:
                raise self.unexpected("a payload")
            payload = self.expression(PAYLOAD)
            return Construct(self.span_from(first), tag, payload)
        cases = {tag: self.as_type(self.expression(PAYLOAD))}
        while self._at_case():
            self.advance()
            self.accept("`")
            tag = self.tag()
            self.expect("of")
            # Programs in use repeat a case. The first counts, as it would in a `match`.
            cases.setdefault(tag, self.as_type(self.expression(PAYLOAD)))
        return Labelled(self.span_from(first), "variant type", list(cases.items()))

    def _type_case(self) -> Expr:
        if not self.legacy:
            raise self.unexpected("an expression", hint="a variant type is `A of t | `B of u")
        first = self.advance()
        tag = self.tag()
        payload = self.as_type(self.expression(PAYLOAD))
        return Labelled(self.span_from(first), "variant type", [(tag, payload)])

    def _union(self, first: int, left: Expr) -> Expr:
        """The 2024 dialect's `A t || B u || ...`."""
        cases: dict[str, Expr] = {}
        member = left
        while True:
            if type(member) is Construct:
                parts = [(member.tag, self.as_type(member.payload))]
            elif type(member) is Labelled and member.kind == "variant type":
                parts = member.parts
            else:
                message = "expected a case of a variant type, such as `Leaf int`, beside `||`"
                hint = "a file that is one expression is in the 2024 dialect, which has `or`"
                raise InvalidSource("syntax", message, member.span, hint)
            for tag, payload in parts:
                cases.setdefault(tag, payload)
            if not self.accept("||"):
                return Labelled(self.span_from(first), "variant type", list(cases.items()))
            member = self.expression(DISJUNCTION + 1)


_PREFIXES = {
    "(": ExpressionParser._parenthesis,
    "let": ExpressionParser._block,
    "letd": ExpressionParser._block,
    "let%bind": ExpressionParser._monadic_let,
    "fun": ExpressionParser._lambda,
    "function": ExpressionParser._lambda,
    "mu": ExpressionParser._mu,
    "Mu": ExpressionParser._mu,
    "if": ExpressionParser._if,
    "match": ExpressionParser._match,
    "not": ExpressionParser._not,
    "-": ExpressionParser._minus,
    "assert": ExpressionParser._keyword_call,
    "assume": ExpressionParser._keyword_call,
    "defer": ExpressionParser._keyword_call,
    "List": ExpressionParser._keyword_call,
    "|": ExpressionParser._leading_bar,
    "`": ExpressionParser._variant,
    "``": ExpressionParser._type_case,
}
