"""Patterns as they are written, before `lowering` turns them into flat matches."""

from __future__ import annotations

from bluejay.syntax.tree import Expr, PatternKind, Span


class Variable:
    """A name, or `_`."""

    __slots__ = ("name", "span")

    def __init__(self, span: Span, name: str) -> None:
        self.span = span
        self.name = name


class Shape:
    """A flat pattern's test, with a pattern for each of the parts that it would name."""

    __slots__ = ("kind", "labels", "parts", "span")

    def __init__(
        self, span: Span, kind: PatternKind, parts: list[Nested], labels: list[str]
    ) -> None:
        self.span = span
        self.kind = kind
        self.parts = parts
        self.labels = labels


class Constant:
    """Equality with a literal. A test of the value's kind always comes before it."""

    __slots__ = ("span", "value")

    def __init__(self, span: Span, value: int | bool | str) -> None:
        self.span = span
        self.value = value


class Both:
    """Two patterns for one value, as in `p as x` and `(p : int)`."""

    __slots__ = ("parts", "span")

    def __init__(self, span: Span, first: Nested, second: Nested) -> None:
        self.span = span
        self.parts = [first, second]


class Either:
    """`p | q | ...`. Each part binds the same names."""

    __slots__ = ("parts", "span")

    def __init__(self, span: Span, parts: list[Nested]) -> None:
        self.span = span
        self.parts = parts


Nested = Variable | Shape | Constant | Both | Either


class Written:
    """A whole pattern: its text on one line, and each name that it binds with its place."""

    __slots__ = ("pattern", "span", "text", "variables")

    def __init__(self, span: Span, pattern: Nested, text: str, variables: dict[str, Span]) -> None:
        self.span = span
        self.pattern = pattern
        self.text = text
        self.variables = variables


class Arm:
    __slots__ = ("body", "guard", "head")

    def __init__(self, head: Written, guard: Expr | None, body: Expr) -> None:
        self.head = head
        self.guard = guard
        self.body = body


class WrittenMatch:
    """What a lowered match stood for, so that it can be printed."""

    __slots__ = ("arms", "subject")

    def __init__(self, subject: Expr, arms: list[Arm]) -> None:
        self.subject = subject
        self.arms = arms


def size(pattern: Nested) -> int:
    """How many tests and names it has."""
    count, pending = 0, [pattern]
    while pending:
        part = pending.pop()
        count += not isinstance(part, Both | Either)
        if not isinstance(part, Variable | Constant):
            pending += part.parts
    return count
