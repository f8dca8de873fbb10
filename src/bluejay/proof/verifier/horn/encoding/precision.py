"""How much of a value is kept when it passes through a predicate, and which calls are summarised.

Any choice made here is sound. Each place keeps all that it can until it sees a second value that
differs, so a function that a recursion only hands on is called directly, and a constant stays one.
"""

from __future__ import annotations

from collections.abc import Hashable
from enum import IntEnum

from bluejay.proof.verifier.horn.encoding.paths import Declined, Obstacle
from bluejay.proof.verifier.horn.encoding.values import (
    Builtin,
    Closure,
    Compound,
    Kind,
    Place,
    Summary,
    Value,
    Variant,
    is_constant,
    kind_of,
    reachable,
)

_DEEPEST_KEPT = 14
"""A deeper function or list is summarised: less is known of it, but nesting comes to an end."""
_DEEPEST_PLACE = 24
"""Records and types have no summary. Deeper is slower to decline those that nest without end."""
_MOST_NESTED_CALLS = 4
"""Of one function. `twice twice f` nests without being recursive, and is best run in place."""


class Treatment(IntEnum):
    CONSTANT = 0
    """The value is part of the predicate's name."""
    PARTS = 1
    """A term becomes an argument. Else the form is part of the name, and each part is treated."""
    SUMMARY = 2


class Restart(Exception):
    """An answer has been revised, and going on with this pass might never end."""


class Precision:
    def __init__(self, with_ghosts: bool) -> None:
        self.with_ghosts = with_ghosts
        """Whether a recursion's predicates also have the inputs of its first call as arguments."""
        self.recursive: set[Hashable] = set()
        self.has_changed = False
        """Whether an earlier answer has been revised since `forget`."""
        self._treatments: dict[tuple[Place, Hashable], Treatment] = {}
        self._first: dict[tuple[Place, Hashable], Value] = {}

    @property
    def has_summarised(self) -> bool:
        return Treatment.SUMMARY in self._treatments.values()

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
        is_opened = old is Treatment.CONSTANT and new is Treatment.PARTS
        if is_opened and isinstance(first, Compound) and first is not value:
            # The places of its parts have not seen those of the first value.
            raise Restart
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
    if place.depth > _DEEPEST_KEPT and kind_of(value) in (Kind.FUNCTION, Kind.LIST):
        return Treatment.SUMMARY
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
        code = value.parts[0] if value.form is Builtin.PARTIAL else value
        assert isinstance(code, Compound)
        return value.form, code.form, len(value.parts)
    return ()


def _is_flat_variant(value: Compound, place: Place) -> bool:
    """Whether it holds no other variant, so that its tag can be part of a predicate's name."""
    if not isinstance(value.form, Variant) or place.tree is not None:
        return False
    parts = reachable(value.parts, lambda part: kind_of(part) not in (Kind.FUNCTION, Kind.TYPE))
    forms = [part.form for part in parts if isinstance(part, Compound)]
    return not any(isinstance(form, Variant | Summary) for form in forms)
