"""How much of a value is kept when it passes through a predicate, and which calls are summarised.

Any choice made here is sound. Each place keeps all that it can until it sees a second value that
differs, so a function that a recursion only hands on is called directly, and a constant stays one.
"""

from __future__ import annotations

from collections.abc import Hashable
from enum import IntEnum

from bluejay.proof.verifier.horn.encoding.paths import Declined, Obstacle
from bluejay.proof.verifier.horn.encoding.values import (
    Closure,
    Compound,
    Kind,
    Place,
    Summary,
    Value,
    Variant,
    is_constant,
    kind_of,
)

_DEEPEST_PLACE = 24
"""Deeper allows more closures inside closures, and is slower to decline endless nesting."""
_MOST_NESTED_CALLS = 4
"""Of one function. `twice twice f` nests without being recursive, and is best run in place."""


class Treatment(IntEnum):
    CONSTANT = 0
    """The value is part of the predicate's name."""
    PARTS = 1
    """A term becomes an argument. Else the form is part of the name, and each part is treated."""
    SUMMARY = 2


class Restart(Exception):
    """A function has turned out to be recursive."""


class Precision:
    def __init__(self) -> None:
        self.recursive: set[Hashable] = set()
        self.has_changed = False
        """Whether an earlier answer has been revised since `forget`."""
        self._treatments: dict[tuple[Place, Hashable], Treatment] = {}
        self._first: dict[tuple[Place, Hashable], Value] = {}

    def forget(self) -> None:
        self.has_changed = False
        self._first.clear()

    def note_call(self, code: Hashable, inlined: tuple[Hashable, ...]) -> None:
        if inlined.count(code) >= _MOST_NESTED_CALLS:
            # A `let rec` is a better place to cut a cycle than a combinator that it goes through.
            cycle = inlined[inlined.index(code) :]
            named = (each for each in cycle if _is_named(each) and cycle.count(each) > 1)
            self.recursive.add(next(named, code))
            self.has_changed = True
            raise Restart

    def treatment(self, value: Value, place: Place) -> Treatment:
        if place.depth > _DEEPEST_PLACE:
            raise Declined(Obstacle.UNBOUNDED_SHAPE)
        key = (place, _family(value, place))
        old = self._treatments.get(key, Treatment.CONSTANT)
        new = max(old, _least_treatment(value, place))
        self.has_changed |= new is not old and key in self._first
        first = self._first.setdefault(key, value)
        while _detail(first, new) != _detail(value, new):
            new, self.has_changed = Treatment(new + 1), True
        self._treatments[key] = new
        return new


def _is_named(code: Hashable) -> bool:
    return isinstance(code, Closure) and code.group is not None


def _family(value: Value, place: Place) -> Hashable:
    """Values of different families go through different predicates, and never conflict."""
    kind = kind_of(value)
    if isinstance(value, Compound) and kind not in (Kind.LIST, Kind.FUNCTION):
        is_tree = kind is Kind.VARIANT and not _is_flat_variant(value, place)
        return kind if is_tree else (value.form, len(value.parts))
    return kind


def _least_treatment(value: Value, place: Place) -> Treatment:
    match value:
        case Compound(Variant()) if not _is_flat_variant(value, place):
            return Treatment.SUMMARY
        case Compound(Summary(Kind.VARIANT)) if place.tree is not None:
            return Treatment.SUMMARY
    return Treatment.CONSTANT if is_constant(value) else Treatment.PARTS


def _detail(value: Value, treatment: Treatment) -> Hashable:
    """What two values of one family must share to be given a treatment."""
    if treatment is Treatment.CONSTANT:
        return value
    if treatment is Treatment.PARTS and isinstance(value, Compound):
        return value.form, len(value.parts)
    return ()


def _is_flat_variant(value: Compound, place: Place) -> bool:
    is_outermost = isinstance(value.form, Variant) and place.tree is None
    return is_outermost and not any(map(_holds_variant, value.parts))


def _holds_variant(value: Value) -> bool:
    kind = kind_of(value)
    if not isinstance(value, Compound) or kind in (Kind.FUNCTION, Kind.TYPE):
        return False
    is_unknown = isinstance(value.form, Summary)
    return kind is Kind.VARIANT or is_unknown or any(map(_holds_variant, value.parts))
