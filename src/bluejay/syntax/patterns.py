"""Parsing patterns. Loosest first: `as`, `|`, `,`, `::`, a constructor's payload."""

from __future__ import annotations

from bluejay.syntax.cursor import Cursor
from bluejay.syntax.integers import parse_integer
from bluejay.syntax.lexer import CHARACTER, INTEGER, NAME, STRING
from bluejay.syntax.limits import MAX_PATTERN_SIZE
from bluejay.syntax.source import InvalidSource
from bluejay.syntax.surface import Both, Constant, Either, Nested, Shape, Variable, Written
from bluejay.syntax.tree import Pattern, PatternKind, Span

PARAMETER_STARTS = frozenset(
    {NAME, "_", "(", "[", "{", "`", INTEGER, STRING, CHARACTER, "true", "false"}
)
KIND_TESTS: dict[str, PatternKind] = {"int": "int", "bool": "bool", "string": "string"}
"""What may follow the colon of `(p : kind)`."""
ALL_OR_NONE = "give types to all of a function's parameters and its result, or to none of them"

_KIND_WORDS: dict[str, PatternKind] = {"int": "int", "bool": "bool", "fun": "fun"}
_STARTS = PARAMETER_STARTS | {"-", *_KIND_WORDS}
_FOLLOWERS = frozenset({"->", "|", ",", "::", ";", ":", "=", ")", "]", "}"})


def whole_pattern(cursor: Cursor) -> Written:
    reader = _Reader(cursor)
    return reader.written(reader.aliased())


def parameter(cursor: Cursor) -> Written:
    """A pattern that needs no brackets to stand beside others."""
    reader = _Reader(cursor)
    return reader.written(reader.atom())


def flat(pattern: Nested) -> Pattern | None:
    """The same pattern in the tree's own form, if nothing nests in it."""
    if isinstance(pattern, Variable):
        return Pattern(pattern.span, "any", [pattern.name], [])
    if not isinstance(pattern, Shape):
        return None
    names = [part.name for part in pattern.parts if isinstance(part, Variable)]
    if len(names) < len(pattern.parts):
        return None
    return Pattern(pattern.span, pattern.kind, names, pattern.labels)


def too_large(span: Span) -> InvalidSource:
    message = f"these patterns have more than {MAX_PATTERN_SIZE:,} parts, which is the limit"
    return InvalidSource("limit", message, (span[0], span[0] + 1), "split the `match` in two")


class _Reader:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self.first = cursor.index
        self.variables: list[Variable] = []
        self.depth = 0

    def written(self, pattern: Nested) -> Written:
        cursor = self.cursor
        # In `x :: x` and `{ a = x; b = x }`, which have always been accepted, the last counts.
        may_repeat = isinstance(pattern, Shape) and pattern.kind != "tuple" and flat(pattern)
        variables: dict[str, Span] = {}
        for variable in self.variables:
            if not may_repeat:
                cursor.require_new(variable.name, variables, variable.span)
            variables[variable.name] = variable.span
        return Written(
            cursor.span_from(self.first), pattern, cursor.text_from(self.first), variables
        )

    def aliased(self) -> Nested:
        cursor, first, mark = self.cursor, self.cursor.index, len(self.variables)
        pattern = self._alternatives(first, mark, self._tuple(first, self._cons()))
        while cursor.at_word("as"):
            cursor.advance()
            alias = self._variable()
            pattern = Both(cursor.span_from(first), pattern, alias)
            # `p as x` may itself be the start of a longer pattern, as in `p as x :: rest`.
            pattern = self._alternatives(first, mark, self._tuple(first, self._cons(pattern)))
        return pattern

    def _alternatives(self, first: int, mark: int, leader: Nested) -> Nested:
        cursor, parts = self.cursor, [leader]
        while cursor.accept("|"):
            later = len(self.variables)
            parts.append(self._tuple(cursor.index, self._cons()))
            _require_same_names(self.variables[mark:later], self.variables[later:])
            del self.variables[later:]
        return Either(cursor.span_from(first), parts) if len(parts) > 1 else leader

    def _tuple(self, first: int, leader: Nested) -> Nested:
        cursor, parts = self.cursor, [leader]
        while not cursor.legacy and cursor.accept(","):
            parts.append(self._cons())
        return Shape(cursor.span_from(first), "tuple", parts, []) if len(parts) > 1 else leader

    def _cons(self, leader: Nested | None = None) -> Nested:
        parts = [leader or self._constructed()]
        while self.cursor.accept("::"):
            parts.append(self._constructed())
        return _prepended(parts[:-1], parts[-1])

    def _constructed(self) -> Nested:
        cursor, first = self.cursor, self.cursor.index
        self.depth += 1
        if self.depth > MAX_PATTERN_SIZE:
            raise too_large(cursor.token_span(self.first))
        if cursor.accept("`") or (cursor.at_bare_tag() and cursor.peek(1) in (NAME, "_", "(", "{")):
            tag = cursor.tag()
            payload = self._constructed() if self._at_payload() else self._unit(first)
            pattern: Nested = Shape(cursor.span_from(first), "variant", [payload], [tag])
        else:
            pattern = self.atom()
        self.depth -= 1
        return pattern

    def _at_payload(self) -> bool:
        """`when` and `as` are the payload's name only where the pattern could end after them."""
        cursor = self.cursor
        if cursor.at_word("when") or cursor.at_word("as"):
            return cursor.peek(1) in _FOLLOWERS
        return cursor.kind in _STARTS

    def _unit(self, first: int) -> Shape:
        return Shape(self.cursor.span_from(first), "unit", [], [])

    def atom(self) -> Nested:
        cursor, kind = self.cursor, self.cursor.kind
        if kind in (NAME, "_"):
            return self._variable()
        if kind not in _STARTS:
            raise cursor.unexpected("a pattern")
        first = cursor.advance()
        if kind == "(":
            return self._unit(first) if cursor.accept(")") else self._bracketed(first)
        if kind == "[":
            return self._list(first)
        if kind == "{":
            return self._record(first)
        if kind == "`":
            tag = cursor.tag()
            return Shape(cursor.span_from(first), "variant", [self._unit(first)], [tag])
        if kind in _KIND_WORDS:
            return Shape(cursor.span_from(first), _KIND_WORDS[kind], [], [])
        return self._literal(kind, first)

    def _variable(self) -> Variable:
        span = self.cursor.token_span(self.cursor.index)
        return self._bound(span, self.cursor.binder())

    def _bound(self, span: Span, name: str) -> Variable:
        variable = Variable(span, name)
        if name != "_":
            self.variables.append(variable)
        return variable

    def _literal(self, token: str, first: int) -> Nested:
        cursor = self.cursor
        value: int | bool | str
        kind: PatternKind = "int"
        if token == STRING:
            kind, value = "string", cursor.tokens.texts[first]
        elif token == CHARACTER:
            value = ord(cursor.tokens.texts[first])
        elif token == INTEGER:
            value = parse_integer(cursor.spelling(first))
        elif token != "-":
            kind, value = "bool", token == "true"
        elif cursor.kind == INTEGER:
            value = -parse_integer(cursor.spelling(cursor.advance()))
        else:
            raise cursor.unexpected(INTEGER)
        span = cursor.span_from(first)
        return Both(span, Shape(span, kind, [], []), Constant(span, value))

    def _bracketed(self, opener: int) -> Nested:
        cursor = self.cursor
        pattern = self.aliased()
        if cursor.accept(":"):
            kind = KIND_TESTS.get(cursor.spelling(cursor.index))
            if kind is None or cursor.peek(1) != ")":
                hint = f"a pattern can only test for one of these kinds; with `let`, {ALL_OR_NONE}"
                raise cursor.unexpected("just `int`, `bool` or `string`", hint=hint)
            test = Shape(cursor.token_span(cursor.advance()), kind, [], [])
            pattern = Both(cursor.span_from(opener + 1), test, pattern)
        cursor.expect(")", opener)
        return pattern

    def _list(self, opener: int) -> Nested:
        cursor, items = self.cursor, []
        while cursor.kind != "]":
            items.append(self.aliased())
            if not cursor.accept_separator():
                break
        if not cursor.accept("]"):
            raise cursor.unexpected("`;` or `]`", opener)
        return _prepended(items, Shape(cursor.span_from(opener), "nil", [], []))

    def _record(self, opener: int) -> Nested:
        cursor = self.cursor
        fields: dict[str, Nested] = {}
        kind: PatternKind = "exact"
        while cursor.kind != "}":
            if cursor.accept("_"):
                kind = "record"
                cursor.accept_separator()
                break
            span = cursor.token_span(cursor.index)
            label = cursor.name("a field's name")
            cursor.require_new(label, fields, span)
            if cursor.accept("="):
                fields[label] = self.aliased()
            else:
                fields[label], kind = self._bound(span, label), "record"
            if not cursor.accept_separator():
                break
        if not cursor.accept("}"):
            raise cursor.unexpected("`;` or `}`", opener)
        return Shape(cursor.span_from(opener), kind, list(fields.values()), list(fields))


def _prepended(heads: list[Nested], tail: Nested) -> Nested:
    for head in reversed(heads):
        tail = Shape((head.span[0], tail.span[1]), "cons", [head, tail], [])
    return tail


def _require_same_names(left: list[Variable], right: list[Variable]) -> None:
    for side, other in ((left, right), (right, left)):
        unpaired = [variable.name for variable in other]
        for variable in side:
            if variable.name not in unpaired:
                message = f"`{variable.name}` must be bound once on each side of this `|`"
                hint = "the sides of an or-pattern bind the same names; write `_` for one not used"
                raise InvalidSource("syntax", message, variable.span, hint)
            unpaired.remove(variable.name)
