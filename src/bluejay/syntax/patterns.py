"""Parsing the patterns of a `match`."""

from __future__ import annotations

from typing import cast

from bluejay.syntax.cursor import Cursor
from bluejay.syntax.lexer import INTEGER, NAME
from bluejay.syntax.tree import Pattern, PatternKind

_NESTED = "patterns don't nest; bind a name here, and `match` on it inside the arm"
_LITERAL = "a pattern cannot be a literal; bind a name, and test it with `if`"
_SLIPS = {
    **dict.fromkeys(("`", "[", "{", "(", "::", "int", "bool"), _NESTED),
    **dict.fromkeys((INTEGER, "true", "false", "-"), _LITERAL),
    "|": "each pattern needs an arm of its own",
}


def arm_head(cursor: Cursor) -> Pattern:
    """A pattern and the arrow after it."""
    parentheses = []
    while cursor.kind == "(" and cursor.peek(1) != ")":
        parentheses.append(cursor.advance())
    first = cursor.index
    kind, names, labels = _shape(cursor)
    pattern = Pattern(cursor.span_from(first), kind, names, labels)
    for opener in reversed(parentheses):
        if not cursor.accept(")"):
            raise cursor.unexpected("`)`", opener, _SLIPS.get(cursor.kind))
    if not cursor.accept("->"):
        hint = _SLIPS.get(cursor.kind)
        if cursor.spelling(cursor.index) in ("when", "as"):
            hint = "a pattern has no `when` or `as`; use `if` or `let` inside the arm"
        elif kind == "any" and names[0][0].isupper():
            hint = f"a constructor starts with a backtick, as in `{names[0]} x"
        raise cursor.unexpected("`->`", hint=hint)
    return pattern


def _shape(cursor: Cursor) -> tuple[PatternKind, list[str], list[str]]:
    if cursor.kind in ("int", "bool", "fun"):
        return cast(PatternKind, cursor.spelling(cursor.advance())), [], []
    if cursor.accept("["):
        if not cursor.accept("]"):
            hint = "a list pattern is `[]` or `head :: tail`; `match` again on the tail for more"
            raise cursor.unexpected("`]`", hint=hint)
        return "nil", [], []
    if cursor.kind == "{":
        return _record(cursor)
    if cursor.accept("`") or (cursor.at_bare_tag() and cursor.peek(1) in (NAME, "_", "(", "{")):
        tag = cursor.tag()
        return "variant", [_payload(cursor, tag)], [tag]
    if cursor.kind not in (NAME, "_"):
        literal = cursor.kind == "(" or _SLIPS.get(cursor.kind) is _LITERAL
        raise cursor.unexpected("a pattern", hint=_LITERAL if literal else None)
    head = cursor.binder()
    if cursor.accept("::"):
        return "cons", [head, _variable(cursor)], []
    return "any", [head], []


def _variable(cursor: Cursor) -> str:
    if cursor.kind not in (NAME, "_"):
        raise cursor.unexpected(NAME, hint=_SLIPS.get(cursor.kind))
    return cursor.binder()


def _payload(cursor: Cursor, tag: str) -> str:
    if cursor.kind == "->" or (cursor.kind, cursor.peek(1)) == ("(", ")"):
        hint = f"every constructor has a payload; to ignore it, write `{tag} _"
        raise cursor.unexpected("a name for the payload", hint=hint)
    if cursor.kind != "(":
        return _variable(cursor)
    opener = cursor.advance()
    name = _variable(cursor)
    if not cursor.accept(")"):
        raise cursor.unexpected("`)`", opener, _SLIPS.get(cursor.kind))
    return name


def _record(cursor: Cursor) -> tuple[PatternKind, list[str], list[str]]:
    opener = cursor.advance()
    fields: dict[str, str] = {}
    exact = True
    while cursor.kind != "}":
        if cursor.accept("_"):
            exact = False
            cursor.accept_separator()
            break
        label = cursor.name("a field's name")
        cursor.require_new(label, fields, cursor.token_span(cursor.index - 1))
        if cursor.accept("="):
            fields[label] = _variable(cursor)
        else:
            fields[label] = label
            exact = False
        if not cursor.accept_separator():
            break
    if not cursor.accept("}"):
        raise cursor.unexpected("`;` or `}`", opener, _SLIPS.get(cursor.kind))
    return "exact" if exact else "record", list(fields.values()), list(fields)
