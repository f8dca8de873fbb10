"""Parsing the expressions that can be arguments: names, literals and bracketed forms."""

from __future__ import annotations

from bluejay.syntax.cursor import IN_FIELD, IN_ITEM
from bluejay.syntax.dialects import LIBRARY_MODULES, PREDEFINED_TYPES
from bluejay.syntax.integers import parse_integer
from bluejay.syntax.lexer import CHARACTER, INTEGER, NAME, STRING, TYPE_VARIABLE
from bluejay.syntax.source import InvalidSource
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
    Span,
    StringLiteral,
    Struct,
    TupleOf,
    Update,
)

_KEYWORDS = frozenset(
    {"input", "int", "bool", "unit", "top", "bottom", "type", "list", "singletype", "abstract"}
)
_LEGACY_KEYWORDS_UNLESS_BOUND = frozenset({"list", "ERROR", "mzero"})
ATOM_STARTS = _KEYWORDS | {
    NAME, INTEGER, TYPE_VARIABLE, "true", "false", "(", "[", "{", "{:", "{:}", "{.", "struct",
    "sig", STRING, CHARACTER,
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
            if self.kind == STRING and self.spelling(first) == "import":
                self._require_own_import(span)
            atom = self._word(span)
        elif kind == INTEGER:
            atom = Literal(span, parse_integer(self.spelling(first)))
        elif kind == STRING:
            atom = StringLiteral(span, self.tokens.texts[first])
        elif kind == CHARACTER:
            atom = Literal(span, ord(self.tokens.texts[first]))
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

    def _require_own_import(self, span: Span) -> None:
        if not self.times_bound.get("import"):
            message = "an import must be a whole statement at the top of a file"
            raise InvalidSource("syntax", message, span, 'write `let Name = import "file.bjy"`')

    def _word(self, span: Span) -> Expr:
        word = self.text[span[0] : span[1]]
        if self.times_bound.get(word):
            return Name(span, word)
        if self.legacy:
            is_keyword = word[0] == "'" or word in _LEGACY_KEYWORDS_UNLESS_BOUND
        else:
            is_keyword = word in PREDEFINED_TYPES
            if word in LIBRARY_MODULES:
                self.modules.add(word)
        return Keyword(span, word) if is_keyword else Name(span, word)

    def _bracketed(self, kind: str, opener: int) -> Expr:
        if kind == "(":
            if self.accept(")"):
                return Literal(self.span_from(opener), None)
            inner = self.enclosed()
            self.expect(")", opener)
            if type(inner) is TupleOf:
                inner.span = self.span_from(opener)
            return inner
        if kind == "[":
            return self._list(opener)
        if kind == "{":
            return self._braces(opener)
        if kind == "struct":
            mark, statements = len(self.scope), []
            while self.kind == "let":
                statements += self.member()
            self.unbind(mark)
            self.expect("end", opener)
            return Struct(self.span_from(opener), statements)
        if kind == "sig":
            return self._signature_type(opener)
        if kind == "{:}":
            return Labelled(self.span_from(opener), "record type", [])
        if not self.legacy:
            self.move_to(opener)
            hint = "a record type is `{ a : t }` and a refinement `{ t | p }` in this dialect"
            raise self.unexpected("an expression", hint=hint)
        return self._fields(opener, ":", ":}") if kind == "{:" else self._refinement(opener)

    def _list(self, opener: int) -> Expr:
        items = []
        while self.kind != "]":
            items.append(self.enclosed(IN_ITEM))
            if not self.accept_separator():
                break
        if not self.accept("]"):
            raise self.unexpected("`;` or `]`", opener)
        return ListOf(self.span_from(opener), items)

    def _braces(self, opener: int) -> Expr:
        is_pun = self.kind == NAME and self.peek(1) in (";", "}") and not self.legacy
        if self.kind == "}" or self.peek(1) == "=" or is_pun:
            return self._fields(opener, "=", "}")
        if self.peek(1) == ":":
            return self._fields(opener, ":", "}")
        return self._refinement(opener)

    def _refinement(self, opener: int) -> Expr:
        """`{ t | p }`; or `{ r with ... }`, which starts as it does."""
        base = self.as_type(self.enclosed(IN_ITEM))
        if not self.legacy and self.accept("with"):
            if self.kind == "}":
                raise self.unexpected("a field's name")
            changes = self._fields(opener, "=", "}")
            assert isinstance(changes, Labelled), "only a type's fields can turn out otherwise"
            return Update(changes.span, base, changes.parts)
        if not self.accept("|"):
            hint = None
            if self.kind in (";", ",", "}"):
                hint = "write a record as `{ a = 1; b = 2 }`, and a refinement as `{ t | p }`"
            raise self.unexpected("`|`", opener, hint)
        predicate = self.enclosed(IN_ITEM)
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
            if sign == "=" and self.kind in (";", "}") and not self.legacy:
                part = self._word(self.token_span(self.index - 1))
            else:
                self.expect(sign)
                part = self.enclosed(IN_FIELD)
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
        mark = len(self.scope)
        while self.accept("val"):
            label = self.name()
            self.require_new(label, parts, self.token_span(self.index - 1))
            if self.kind == "=":
                sign = self.advance()
                member = self.enclosed(IN_ITEM)
                singletype = Keyword(self.token_span(sign), "singletype")
                parts[label] = Apply(self.span_from(sign + 1), singletype, [member])
            elif self.accept(":"):
                parts[label] = self.enclosed(IN_ITEM)
            else:
                raise self.unexpected("`:` or `=`")
            self.bind([label])
        self.unbind(mark)
        self.expect("end", opener)
        return Labelled(self.span_from(opener), "sig", list(parts.items()))
