"""Parsing constructors and variant types."""

from __future__ import annotations

from bluejay.syntax.atoms import ATOM_STARTS, AtomParser
from bluejay.syntax.dialects import DISJUNCTION, PAYLOAD
from bluejay.syntax.lexer import END_OF_FILE, NAME
from bluejay.syntax.tree import Binary, Construct, Expr, Keyword, Labelled, Literal

_PAYLOAD_STARTS = ATOM_STARTS | {
    "`", "``", "-", "not", "List", "Mu", "mu", "fun", "function", "if", "match", "assert",
    "assume", "defer", "let", "letd", "let%bind",
}  # fmt: skip


class VariantParser(AtomParser):
    def at_bare_constructor(self) -> bool:
        if not self.at_bare_tag():
            return False
        word = self.spelling(self.index)
        if self.peek(1) == "of":
            return True
        return (
            self.peek(1) in _PAYLOAD_STARTS and word != "ERROR" and not self.times_bound.get(word)
        )

    def leading_bar(self) -> Expr:
        if not self._at_case():
            raise self.unexpected("an expression")
        return self.variant()

    def variant(self) -> Expr:
        """A constructor with its payload, or a variant type."""
        first = self.index
        is_type = self.accept("|")
        self.accept("`")
        tag = self.tag()
        if not (is_type or self.kind == "of"):
            if self._starts_payload(self.index):
                payload = self.expression(PAYLOAD)
                return Construct(self.span_from(first), tag, payload)
            if self.legacy:
                raise self.unexpected("a payload")
            if not self._at_case():
                return self._without_payload(first, tag)
        cases = {tag: self._payload_type()}
        while self._at_case():
            self.advance()
            self.accept("`")
            # Programs in use repeat a case. The first counts, as it would in a `match`.
            cases.setdefault(self.tag(), self._payload_type())
        return Labelled(self.span_from(first), "variant type", list(cases.items()))

    def constant(self) -> Expr:
        """A constructor that is an argument, and so has no payload."""
        if "|" in self.claimed and self.starts_line(self.index) and self._line_has_arrow():
            raise self.unexpected("`|` or `end`", hint="each arm after the first starts with `|`")
        first = self.advance()
        return self._without_payload(first, self.tag())

    def _line_has_arrow(self) -> bool:
        index = self.index + 1
        while self.kinds[index] not in ("->", "fun", "match", "|", END_OF_FILE):
            if self.starts_line(index):
                return False
            index += 1
        return self.kinds[index] == "->"

    def _without_payload(self, first: int, tag: str) -> Expr:
        span = self.span_from(first)
        return Construct(span, tag, Literal(span, None))

    def _payload_type(self) -> Expr:
        if self.accept("of"):
            return self.as_type(self.expression(PAYLOAD, products=True))
        return Keyword(self.token_span(self.index - 1), "unit")

    def _starts_payload(self, index: int) -> bool:
        if self.kinds[index] == "let" and not self.legacy:
            return index in self.lets_with_in
        return self.kinds[index] in _PAYLOAD_STARTS

    def _at_case(self) -> bool:
        """Whether this is a bar that brings a case of a variant type, not an arm or a predicate."""
        if self.kind != "|":
            return False
        if self.peek(1) != "`":
            return self.legacy and self.peek(1) == NAME and self.peek(2) == "of"
        if self.peek(3) == "of":
            return True
        is_compared = self.peek(3) == "=" and "=" not in self.claimed
        is_other = self.legacy or "|" in self.claimed or is_compared
        return not (is_other or self._starts_payload(self.index + 3))

    def type_case(self) -> Expr:
        if not self.legacy:
            raise self.unexpected("an expression", hint="a variant type is `A of t | `B of u")
        first = self.advance()
        tag = self.tag()
        payload = self.as_type(self.expression(PAYLOAD))
        return Labelled(self.span_from(first), "variant type", [(tag, payload)])

    def union(self, first: int, left: Expr) -> Expr:
        """The 2024 dialect's `A t || B u || ...`, which is one variant type if it can be."""
        members = [self._as_cases(left)]
        while self.accept("||"):
            members.append(self._as_cases(self.expression(DISJUNCTION + 1)))
        span = self.span_from(first)
        variants = [each for each in members if type(each) is Labelled]
        if len(variants) == len(members) and all(each.kind == "variant type" for each in variants):
            cases: dict[str, Expr] = {}
            for tag, payload in [case for each in variants for case in each.parts]:
                cases.setdefault(tag, payload)
            return Labelled(span, "variant type", list(cases.items()))
        union = members.pop()
        for member in reversed(members):
            start = span[0] if member is members[0] else member.span[0]
            union = Binary((start, span[1]), "||", member, union)
        return union

    def _as_cases(self, member: Expr) -> Expr:
        if type(member) is not Construct:
            return member
        return Labelled(member.span, "variant type", [(member.tag, self.as_type(member.payload))])
