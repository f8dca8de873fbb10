"""Parsing the expressions that can be arguments: names, literals and bracketed forms."""

from __future__ import annotations

from bluejay.syntax.integers import parse_integer
from bluejay.syntax.lexer import INTEGER, NAME, TYPE_VARIABLE
from bluejay.syntax.statements import StatementParser
from bluejay.syntax.tree import (
    Apply,
    Expr,
    Keyword,
    Labelled,
    LabelledKind,
    ListOf,
    Literal,
    Name,
    Project,
    Refine,
    Struct,
)

_KEYWORDS = frozenset(
    {"input", "int", "bool", "unit", "top", "bottom", "type", "list", "singletype", "abstract"}
)
_LEGACY_KEYWORDS_UNLESS_BOUND = frozenset({"list", "ERROR", "mzero"})
ATOM_STARTS = _KEYWORDS | {
    NAME, INTEGER, TYPE_VARIABLE, "true", "false", "(", "[", "{", "{:", "{:}", "{.", "struct",
    "sig",
}  # fmt: skip


class AtomParser(StatementParser):
    def atom(self) -> Expr:
        first, kind = self.index, self.kind
        if kind not in ATOM_STARTS:
            raise self.unexpected("an expression")
        self.advance()
        span = self.starts[first], self.ends[first]
        atom: Expr
        if kind in (NAME, TYPE_VARIABLE):
            word = self.text[span[0] : span[1]]
            special = self.legacy and (kind != NAME or word in _LEGACY_KEYWORDS_UNLESS_BOUND)
            unbound = special and not self.times_bound.get(word)
            atom = Keyword(span, word) if unbound else Name(span, word)
        elif kind == INTEGER:
            atom = Literal(span, parse_integer(self.spelling(first)))
        elif kind in _KEYWORDS:
            atom = Keyword(span, kind)
        elif kind in ("true", "false"):
            atom = Literal(span, kind == "true")
        else:
            atom = self._bracketed(kind, first)
        while self.kind == ".":
            self.advance()
            field = self.name("a field's name")
            atom = Project(self.span_from(first), atom, field)
        return atom

    def _bracketed(self, kind: str, opener: int) -> Expr:
        if kind == "(":
            if self.accept(")"):
                return Literal(self.span_from(opener), None)
            inner = self.expression()
            self.expect(")", opener)
            return inner
        if kind == "[":
            return self._list(opener)
        if kind == "{":
            return self._braces(opener)
        if kind == "struct":
            statements = self.statements()
            self.expect("end", opener)
            return Struct(self.span_from(opener), statements)
        if kind == "sig":
            return self._signature_type(opener)
        if kind == "{:}":
            return Labelled(self.span_from(opener), "record type", [])
        if not self.legacy:
            self.index, self.kind = opener, kind
            hint = "a record type is `{ a : t }` and a refinement `{ t | p }` in this dialect"
            raise self.unexpected("an expression", hint=hint)
        return self._fields(opener, ":", ":}") if kind == "{:" else self._refinement(opener)

    def _list(self, opener: int) -> Expr:
        items = []
        while self.kind != "]":
            items.append(self.expression())
            if not self.accept_separator():
                break
        if not self.accept("]"):
            raise self.unexpected("`;` or `]`", opener)
        return ListOf(self.span_from(opener), items)

    def _braces(self, opener: int) -> Expr:
        if self.kind == "}" or self.peek(1) == "=":
            return self._fields(opener, "=", "}")
        if self.peek(1) == ":":
            return self._fields(opener, ":", "}")
        return self._refinement(opener)

    def _refinement(self, opener: int) -> Expr:
        base = self.as_type(self.expression())
        if not self.accept("|"):
            hint = None
            if self.kind == "with":
                hint = "there is no record update; write out every field"
            elif self.kind in (";", ",", "}"):
                hint = "write a record as `{ a = 1; b = 2 }`, and a refinement as `{ t | p }`"
            raise self.unexpected("`|`", opener, hint)
        predicate = self.expression()
        self.expect("}", opener)
        return Refine(self.span_from(opener), base, predicate)

    def _fields(self, opener: int, sign: str, closer: str) -> Expr:
        """A record or its type; or `{ x : t | p }`, which starts as a record type does."""
        parts: dict[str, Expr] = {}
        while self.kind != closer:
            may_refine = not parts and (sign, closer) == (":", "}")
            unnamed = may_refine and self.kind == "_"
            label = self.binder() if unnamed else self.name("a field's name")
            self.require_new(label, parts, self.token_span(self.index - 1))
            self.expect(sign)
            part = self.expression()
            parts[label] = self.as_type(part) if sign == ":" else part
            if unnamed or (may_refine and self.kind == "|"):
                self.expect("|")
                predicate = self.predicate_on(label)
                self.expect("}", opener)
                return Refine(self.span_from(opener), parts[label], predicate)
            if not self.accept_separator():
                break
        if not self.accept(closer):
            raise self.unexpected(f"`;` or `{closer}`", opener)
        kind: LabelledKind = "record" if sign == "=" else "record type"
        return Labelled(self.span_from(opener), kind, list(parts.items()))

    def _signature_type(self, opener: int) -> Expr:
        parts: dict[str, Expr] = {}
        while self.accept("val"):
            label = self.name()
            self.require_new(label, parts, self.token_span(self.index - 1))
            if self.kind == "=":
                sign = self.advance()
                member = self.expression()
                singletype = Keyword(self.token_span(sign), "singletype")
                parts[label] = Apply(self.span_from(sign + 1), singletype, [member])
            elif self.accept(":"):
                parts[label] = self.expression()
            else:
                raise self.unexpected("`:` or `=`")
        self.expect("end", opener)
        return Labelled(self.span_from(opener), "sig", list(parts.items()))
