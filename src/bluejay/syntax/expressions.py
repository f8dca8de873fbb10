"""Parsing operators, by precedence climbing, and the forms that start with a keyword."""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

from bluejay.syntax import binders
from bluejay.syntax.atoms import ATOM_STARTS
from bluejay.syntax.cursor import IN_ARM, IN_GUARD, IN_ITEM
from bluejay.syntax.dialects import (
    ANY,
    APPLICATION,
    ARROW,
    CURRENT,
    GROUPS_RIGHT,
    LEGACY,
    NEGATION,
    OPERATOR_LEVELS,
    PAYLOAD,
    PRODUCT,
)
from bluejay.syntax.lexer import INTEGER, NAME, TYPE_VARIABLE
from bluejay.syntax.limits import MAX_DEPTH
from bluejay.syntax.patterns import flat, whole_pattern
from bluejay.syntax.source import InvalidSource
from bluejay.syntax.surface import Arm, Variable, Written
from bluejay.syntax.tree import (
    PRIMITIVES,
    Apply,
    Arrow,
    Binary,
    BinaryOperator,
    Block,
    Expr,
    If,
    Keyword,
    Let,
    Literal,
    Mu,
    Name,
    Span,
    Unary,
    UnaryOperator,
)
from bluejay.syntax.variants import VariantParser

_ARROWS = ("->", "-->")
_ATOM_ENDS = (ATOM_STARTS - {"(", "[", "{", "struct", "sig"}) | {")", "]", "}", "end"}


def too_deep(span: Span) -> InvalidSource:
    message = f"this is nested more than {MAX_DEPTH:,} deep, which is the limit"
    return InvalidSource("limit", message, span, "name some of the parts with `let`")


class ExpressionParser(VariantParser):
    depth = 0

    def expression(self, level: int = ANY, products: bool = False, arrows: bool = True) -> Expr:
        first = self.index
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise too_deep(self.token_span(first))
        prefix = _PREFIXES.get(self.kind)
        left = self._application() if prefix is None else prefix(self)
        levels = OPERATOR_LEVELS[LEGACY if self.legacy else CURRENT]
        previous = None
        while (operator := self.kind) in levels and operator not in self.claimed:
            is_product = operator == "*" and not self.legacy
            if levels[operator] < level and not (is_product and products):
                break
            if operator in _ARROWS and not arrows:
                break
            if operator == "||" and self.legacy:
                left = self.union(first, left)
                continue
            if operator == "=":
                self._require_comparison(first)
            self.advance()
            if is_product:
                right = self.expression(max(level, PRODUCT + 1), arrows=False)
            else:
                # `*` is looser than `&`, and `&` than `->`, yet `*` is tighter than `->`.
                beside_arrow = operator in _ARROWS or (operator == "&" and previous in _ARROWS)
                tighter = levels[operator] + (operator not in GROUPS_RIGHT)
                right = self.expression(tighter, products=beside_arrow)
            chained = is_product and previous == "*"
            left = self._operation(self.span_from(first), operator, left, right, chained)
            previous = operator
        self.depth -= 1
        return left

    def _operation(self, span: Span, operator: str, left: Expr, right: Expr, chained: bool) -> Expr:
        if operator in _ARROWS:
            return Arrow(span, None, self.as_type(left), self.as_type(right), operator == "-->")
        if operator == "|>":
            return Apply(span, right, [left])
        if operator == "&" or (operator == "&&" and self.legacy):
            return Binary(span, "&", self.as_type(left), self.as_type(right))
        known = "<>" if operator == "!=" else cast(BinaryOperator, operator)
        return Binary(span, known, left, right, chained)

    def _require_comparison(self, first: int) -> None:
        """Refuses an `=` whose line reads as a definition, and not as more of an application."""
        leader = self.index - 1
        while leader > first and self.kinds[leader] == NAME and not self.starts_line(leader):
            leader -= 1
        is_argument = leader > first and self.kinds[leader - 1] in _ATOM_ENDS
        if not (is_argument and self.kinds[leader] in (NAME, "type") and self.starts_line(leader)):
            return
        if ";" in self.claimed and leader == self.index - 1:
            raise self.unexpected("`;` or `}`")
        if self.at_margin(leader) or self.spelling(leader) in ("type", "module"):
            raise self.unexpected("`let`", index=leader)

    def _application(self) -> Expr:
        first = self.index
        if self.legacy and self.kind == NAME:
            if self.peek(1) == TYPE_VARIABLE and self.spelling(first) == "forall":
                return self._forall()
            if self.at_bare_constructor():
                return self.variant()
        function = self._primitive() if self.kind == "%" else self.atom()
        arguments = []
        while self.kind in ATOM_STARTS or (self.kind == "`" and not self.legacy):
            arguments.append(self.constant() if self.kind == "`" else self.atom())
        return Apply(self.span_from(first), function, arguments) if arguments else function

    def _primitive(self) -> Expr:
        span = (self.starts[self.index], self.ends[self.index + 1])
        word = self.source.text_of(span)
        if self.legacy or word not in PRIMITIVES:
            raise self.unexpected("an expression")
        self.move_to(self.index + 2)
        return Keyword(span, word)

    def _parenthesis(self) -> Expr:
        if self.peek(2) != ":" or self.peek(1) not in (NAME, "_"):
            return self._application()
        first = self.advance()
        name, domain = self.typed_name(first)
        if self.kind not in _ARROWS:
            hint = f"`({name} : ...)` starts a function type; to annotate a value, use `let`"
            raise self.unexpected("`->` or `-->`", hint=hint)
        deterministic = self.spelling(self.advance()) == "-->"
        mark = self.bind([name])
        codomain = self.as_type(self.expression(ARROW, products=True))
        self.unbind(mark)
        return Arrow(self.span_from(first), name, domain, codomain, deterministic)

    def _forall(self) -> Expr:
        first = self.advance()
        variables = []
        while self.kind == TYPE_VARIABLE:
            variables.append(self.advance())
        self.expect(".")
        body = self.as_type(self.tail([self.spelling(index) for index in variables]))
        for index in reversed(variables):
            span = self.span_from(first if index == variables[0] else index)
            domain = Keyword(self.token_span(index), "type")
            body = Arrow(span, self.spelling(index), domain, body, False)
        return body

    def _block(self) -> Expr:
        first, mark = self.index, len(self.scope)
        # A pattern ends a run of statements: what follows is the body of a match.
        runs: list[tuple[list[Let], Written]] = []
        statements: list[Let] = []
        while self.kind in ("let", "letd"):
            opener = self.index
            if not self.legacy and self.at_margin(opener) and opener not in self.lets_with_in:
                hint = "the `let` that follows has no `in`, so it starts the next statement"
                message = "expected an expression after this"
                raise InvalidSource("syntax", message, self.token_span(opener - 1), hint)
            statement, pattern = self.statement()
            self.expect("in", opener)
            statements.append(statement)
            if pattern is not None:
                runs.append((statements, pattern))
                statements = []
        body = self.tail()
        self.unbind(mark)
        end = self.span_from(first)[1]
        if statements:
            body = Block((statements[0].span[0], end), statements, body)
        for run, pattern in reversed(runs):
            span = (run[0].span[0], end)
            holder = run[-1].bindings[0].name
            body = Block(span, run, binders.unpack(self, span, holder, pattern, body))
        return body

    def _monadic_let(self) -> Expr:
        first = self.advance()
        parameters = binders.Parameters([])
        parameters.add(self, self._pattern())
        self.expect("=")
        action = self.enclosed()
        self.expect("in", first)
        body = self.tail(parameters.variables)
        rest = parameters.function(self, self.span_from(first + 1), body)
        return Apply(self.span_from(first), Name(self.token_span(first), "bind"), [action, rest])

    def _lambda(self) -> Expr:
        first = self.advance()
        parameters = binders.parameters(self)
        self.expect("->")
        body = self.tail(parameters.variables)
        return parameters.function(self, self.span_from(first), body)

    def _mu(self) -> Expr:
        first = self.advance()
        names = self.binders()
        self.expect(".")
        body = self.as_type(self.enclosed(self.claimed | IN_ITEM, names))
        return Mu(self.span_from(first), names[0], names[1:], body)

    def _if(self) -> Expr:
        first = self.advance()
        condition = self.enclosed(IN_ITEM)
        self.expect("then", first)
        then = self.enclosed(IN_ITEM)
        self.expect("else", first)
        otherwise = self.expression()
        return If(self.span_from(first), condition, then, otherwise)

    def _match(self) -> Expr:
        first = self.advance()
        subject = self.enclosed()
        self.expect("with", first)
        self.accept("|")
        arms = [self._arm()]
        while self.accept("|"):
            arms.append(self._arm())
        if self.kind == "end" or not self.legacy:
            self.expect("end", first)
        return binders.match(self, self.span_from(first), subject, arms)

    def _arm(self) -> Arm:
        head, guard = self._pattern(), None
        if self.at_word("when"):
            self.advance()
            guard = self.enclosed(IN_GUARD, head.variables)
        if not self.accept("->"):
            hint = None
            if isinstance(head.pattern, Variable) and head.text[0].isupper():
                hint = f"a constructor starts with a backtick, as in `{head.text} x"
            raise self.unexpected("`->`", hint=hint)
        return Arm(head, guard, self.enclosed(IN_ARM, head.variables))

    def _pattern(self) -> Written:
        head = whole_pattern(self)
        if self.legacy and flat(head.pattern) is None:
            hint = "a file that is one expression is in the 2024 dialect; `match` again in the arm"
            raise InvalidSource("syntax", "patterns don't nest in this dialect", head.span, hint)
        return head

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


_PREFIXES: dict[str, Callable[[ExpressionParser], Expr]] = {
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
    "|": ExpressionParser.leading_bar,
    "`": ExpressionParser.variant,
    "``": ExpressionParser.type_case,
}
