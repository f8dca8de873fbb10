"""Infers a simple sort for every piece of data, by unification.

That inference succeeds is what shows that no operation meets a value of the wrong kind. A record's
shape is closed once it meets a record type, so no wrapper ever has a field to hide.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from enum import Enum

from bluejay.proof.verifier.translate.declines import Declined, Limit


class Kind(Enum):
    INT = "int"
    BOOL = "bool"
    UNIT = "unit"
    STRING = "string"
    LIST = "list"
    RECORD = "record"
    TUPLE = "tuple"
    VARIANT = "variant"
    ABSTRACT = "abstract"
    """The members of one abstract type. No two such shapes unify."""
    TOP = "top"


ANY = frozenset(Kind)
USABLE = ANY - {Kind.TOP}
MATCHABLE = USABLE - {Kind.ABSTRACT}
EQUATABLE = frozenset({Kind.INT, Kind.BOOL, Kind.STRING, Kind.ABSTRACT})
UNEQUATABLE = EQUATABLE - {Kind.ABSTRACT}
ORDERED = frozenset({Kind.INT, Kind.STRING})
ITEM = "item"
"""The label of a list's one part."""


class Shape:
    """While `kind` is None, no value has the shape, and it may become any that is `allowed`."""

    __slots__ = ("allowed", "closed", "kind", "merged", "parts")

    def __init__(
        self,
        kind: Kind | None = None,
        parts: Mapping[str, Shape] | None = None,
        closed: bool = False,
    ) -> None:
        self.kind = kind
        self.parts: Mapping[str, Shape] = parts or {}
        self.closed = closed
        """Whether it can gain no more parts."""
        self.allowed = ANY
        self.merged: Shape | None = None

    @property
    def root(self) -> Shape:
        shape = self
        while shape.merged is not None:
            shape = shape.merged
        return shape


ATOMS = {kind: Shape(kind) for kind in (Kind.INT, Kind.BOOL, Kind.UNIT, Kind.STRING, Kind.TOP)}
"""The only shapes of these kinds. Unification never changes them."""
INT, BOOL, UNIT, STRING, TOP = ATOMS.values()


class Unifier:
    """Keeps a trail, so that a declined claim leaves no mark on the others."""

    def __init__(self) -> None:
        self._trail: list[Callable[[], object]] = []

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Undoes what was done inside, if it is declined."""
        mark = len(self._trail)
        try:
            try:
                yield
            except RecursionError:
                raise Declined(Limit.TOO_LARGE) from None
        except Declined:
            while len(self._trail) > mark:
                self._trail.pop()()
            raise

    def on_undo(self, action: Callable[[], object]) -> None:
        self._trail.append(action)

    def compound(self, kind: Kind, parts: Mapping[str, Shape], closed: bool = False) -> Shape:
        """No data holds a `top`, so that `=` on data never meets one."""
        for part in parts.values():
            self.restrict(part, USABLE)
        return Shape(kind, parts, closed)

    def part(self, whole: Shape, kind: Kind, label: str) -> Shape:
        """The shape of a part, which the whole is thereby required to have."""
        known = whole.root
        if known.kind is not kind or label not in known.parts:
            self.unify(self.compound(kind, {label: Shape()}), whole)
        return whole.root.parts[label]

    def restrict(self, shape: Shape, kinds: frozenset[Kind]) -> None:
        shape = shape.root
        if shape.kind is None:
            self._remember(shape)
            shape.allowed &= kinds
        elif shape.kind not in kinds:
            raise Declined(Limit.MIXED_KINDS)

    def unify(self, first: Shape, second: Shape) -> None:
        first, second = first.root, second.root
        if first is second:
            return
        if second.kind is None:
            first, second = second, first
        if first.kind is None:
            self.restrict(second, first.allowed)
            self._remember(first)
            first.merged = second
            return
        if first.kind is not second.kind or first.kind is Kind.ABSTRACT:
            raise Declined(Limit.MIXED_KINDS)
        for one, other in ((first, second), (second, first)):
            if one.closed and not other.parts.keys() <= one.parts.keys():
                raise Declined(Limit.RECORD_WIDTH)
        self._remember(first)
        self._remember(second)
        first.merged = second
        shared = [
            (part, second.parts[at]) for at, part in first.parts.items() if at in second.parts
        ]
        second.parts = {**first.parts, **second.parts}
        second.closed = first.closed or second.closed
        for one, other in shared:
            self.unify(one, other)

    def _remember(self, shape: Shape) -> None:
        state = shape.parts, shape.closed, shape.allowed, shape.merged

        def restore() -> None:
            shape.parts, shape.closed, shape.allowed, shape.merged = state

        self._trail.append(restore)
