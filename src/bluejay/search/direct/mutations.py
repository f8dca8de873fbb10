"""Small changes to an input that keep each of its parts a member of its type."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from bluejay.search.direct.shapes import Datum, Family, Shape, integer
from bluejay.search.pool import Entry

if TYPE_CHECKING:
    from bluejay.search.direct.drawing import Drawer

_SIZES = (0, 0, 1, 1, 1, 2, 2, 3, 5)
"""Of a part that is drawn anew. Small ones keep more of what the input had reached."""
_RUN_LENGTHS = (3, 5, 7, 10)


class Place(NamedTuple):
    """A part of an input, and the way to it from the top."""

    shape: Shape
    datum: Datum
    above: Place | None = None
    index_above: int = 0

    def replaced(self, new: Datum) -> Datum | None:
        """The whole input with another part here, unless a refinement on the way objects."""
        shape, _, above, index = self
        while shape.test is None or shape.test(new.value):
            if above is None:
                return new
            constructor, parts = above.datum.constructor, list(above.datum.parts)
            assert constructor is not None
            parts[index] = new
            new = constructor(parts)
            shape, _, above, index = above
        return None


class Input(Entry):
    """The arguments of a call, as one datum."""

    def __init__(self, shape: Shape, datum: Datum, distances: Sequence[int] = ()) -> None:
        super().__init__(datum.size)
        self.top = Place(shape, datum)
        self.distances = distances
        """How far its run was from turning a comparison, or from the edge of a quotient."""

    @cached_property
    def places(self) -> dict[Family, list[Place]]:
        """Those nearest the top come first."""
        found: dict[Family, list[Place]] = {}
        waiting = [self.top]
        for place in waiting:
            constructor = place.datum.constructor
            if constructor is not None:
                for index, part in enumerate(place.datum.parts):
                    below = Place(constructor.fields[index], part, place, index)
                    waiting.append(below)
                    found.setdefault(below.shape.family, []).append(below)
        return found

    @cached_property
    def changeable(self) -> list[list[Place]]:
        return [
            places
            for family, places in self.places.items()
            if len(family.constructors) != 1 or family.constructors[0].fields
        ]

    @cached_property
    def integers(self) -> list[int]:
        scalars = [places for family, places in self.places.items() if not family.constructors]
        return [place.datum.value for places in scalars for place in places]


Change = Callable[[Place, Input], Datum]


class Mutator:
    """`pick` gives the inputs that parts are borrowed from."""

    def __init__(self, drawer: Drawer, pick: Callable[[], Input]) -> None:
        self._drawer = drawer
        self._random = drawer.random
        self._roll = drawer.random.random
        self._pick = pick
        weights: dict[Change, float] = {
            self._redrawn: 4,
            self._copied: 2,
            self._borrowed: 2,
            self._enclosed: 4,
            self._hoisted: 1,
            self._reconstructed: 2,
            self._swapped: 0.5,
            self._repeated: 0.5,
            self._continued: 2,
        }
        self._changes, self._odds = list(weights), list(accumulate(weights.values()))

    def mutate(self, seed: Input) -> Datum | None:
        """None if the change broke a refinement. May raise `NoMember`."""
        random, roll = self._random, self._roll
        # Half the time each family has the same odds, so that a long list hides no other argument.
        groups = seed.changeable
        places = random.choice(groups) if roll() < 0.5 else _weighted(groups, roll())
        place = places[int(roll() * len(places))]
        family = place.shape.family
        self._drawer.form_habits(len(places), seed.integers)
        if not family.constructors:
            new = self._nudged(place, seed)
        elif family.can_grow:
            new = random.choices(self._changes, cum_weights=self._odds)[0](place, seed)
        else:
            new = (self._redrawn if roll() < 0.7 else self._copied)(place, seed)
        if len(places) > 1 and roll() < 0.2:
            return self._twinned(seed, place, new)
        changed = place.replaced(new)
        return _mirrored(seed.top.datum, changed) if changed and roll() < 0.6 else changed

    def _twinned(self, seed: Input, place: Place, new: Datum) -> Datum | None:
        """Many conditions want two parts to agree, so that neither can change alone."""
        if self._roll() < 0.5 and not place.datum.parts:
            return _renamed(seed.top.shape, seed.top.datum, place, new)
        changed = place.replaced(new)
        if changed is None:
            return None
        return self._random.choice(
            Input(seed.top.shape, changed).places[place.shape.family]
        ).replaced(new)

    def _nudged(self, place: Place, seed: Input) -> Datum:
        random, roll, value = self._random, self._roll(), place.datum.value
        if roll < 0.3:
            return self._copied(place, seed)
        if roll < 0.5:
            return integer(value + random.choice((1, -1)))
        if roll < 0.75 and seed.distances:
            step = random.choice(seed.distances) * random.choice((1, -1))
            return integer(value + step + random.choice((0, 0, 1, -1)))
        if roll < 0.8:
            return integer(random.choice((max(seed.integers) + 1, min(seed.integers) - 1)))
        self._drawer.form_habits(len(seed.integers))
        return self._drawer.draw(place.shape, 0)

    def _redrawn(self, place: Place, seed: Input) -> Datum:
        return self._drawer.draw(place.shape, self._random.choice(_SIZES))

    def _copied(self, place: Place, seed: Input) -> Datum:
        return self._random.choice(seed.places[place.shape.family]).datum

    def _borrowed(self, place: Place, seed: Input) -> Datum:
        """Often a whole argument, which is known to be sound by itself."""
        found = self._pick().places.get(place.shape.family)
        if not found:
            return self._redrawn(place, seed)
        return (found[0] if self._roll() < 0.4 else self._random.choice(found)).datum

    def _enclosed(self, place: Place, seed: Input) -> Datum:
        """Another constructor around this value. For a list, that is one more item."""
        if place.shape.family.is_string and self._drawer.constants.strings and self._roll() < 0.4:
            return self._drawer.spelt(place.shape, place.datum)
        constructor = self._random.choice(place.shape.family.branches)
        if not constructor.recursive:
            return self._redrawn(place, seed)
        parts = [self._filler(field, seed) for field in constructor.fields]
        parts[self._random.choice(constructor.recursive)] = place.datum
        return constructor(parts)

    def _hoisted(self, place: Place, seed: Input) -> Datum:
        constructor = place.datum.constructor
        if constructor is None or not constructor.recursive:
            return self._enclosed(place, seed)
        return place.datum.parts[self._random.choice(constructor.recursive)]

    def _reconstructed(self, place: Place, seed: Input) -> Datum:
        """Any constructor, over as many of the same parts as fit."""
        old, constructor = place.datum, self._random.choice(place.shape.family.constructors)
        assert old.constructor is not None
        spare = list(zip(old.constructor.fields, old.parts, strict=True))
        parts = []
        for field in constructor.fields:
            kept = next((each for each in spare if each[0] is field), None)
            if kept is not None:
                spare.remove(kept)
            parts.append(kept[1] if kept and self._roll() < 0.8 else self._filler(field, seed))
        return constructor(parts)

    def _swapped(self, place: Place, seed: Input) -> Datum:
        """Two subtrees, or two neighbours in a list, in each other's place."""
        outer, constructor = place.datum, place.datum.constructor
        if constructor is None or not constructor.recursive:
            return self._enclosed(place, seed)
        first, last = constructor.recursive[0], constructor.recursive[-1]
        inner = outer.parts[last]
        if first != last:
            return _with(_with(outer, first, inner), last, outer.parts[first])
        if inner.constructor is None or not inner.constructor.recursive:
            return inner
        slot = inner.constructor.recursive[-1]
        return _with(inner, slot, _with(outer, last, inner.parts[slot]))

    def _repeated(self, place: Place, seed: Input) -> Datum:
        """A stretch of a list, or a spine of a tree, several times over."""
        stretch, end = [], place.datum
        for _ in range(self._random.randint(1, 4)):
            if end.constructor is not None and end.constructor.recursive:
                stretch.append((end, self._random.choice(end.constructor.recursive)))
                end = end.parts[stretch[-1][1]]
        grown = place.datum
        for outer, slot in stretch[::-1] * self._random.choice((1, 1, 2, 4)):
            grown = _with(outer, slot, grown)
        return grown

    def _continued(self, place: Place, seed: Input) -> Datum:
        """An item over again, with its integers moved on each time: a chain, or rising keys."""
        outer, constructor = place.datum, place.datum.constructor
        if constructor is None or not constructor.recursive:
            return self._enclosed(place, seed)
        slot = self._random.choice(constructor.recursive)
        pairs = list(zip(constructor.fields, outer.parts, strict=True))
        own = [part for index, (_, part) in enumerate(pairs) if index not in constructor.recursive]
        inside = [each.value for part in own for each in part.parts if each.constructor is None]
        start, end = self._random.sample(inside, 2) if len(inside) > 1 else (0, 0)
        stride = end - start or self._random.choice((1, -1))
        grown = outer.parts[slot]
        for times in reversed(range(self._random.choice(_RUN_LENGTHS))):
            moved = constructor([_shifted(field, part, times * stride) for field, part in pairs])
            grown = _with(moved, slot, grown)
        return grown

    def _filler(self, shape: Shape, seed: Input) -> Datum:
        if self._roll() < 0.4 and (found := seed.places.get(shape.family)):
            datum = self._random.choice(found).datum
            if shape.admits(datum):
                return datum
        return self._drawer.draw(shape, int(self._roll() ** 2 * 2.5))


def _mirrored(old: Datum, new: Datum) -> Datum:
    """Arguments that were copies of one another stay so."""
    changes = {was: now for was, now in zip(old.parts, new.parts, strict=True) if was is not now}
    parts = [changes.get(part, part) for part in old.parts]
    assert new.constructor is not None
    return new if parts == new.parts else new.constructor(parts)


def _weighted(groups: list[list[Place]], roll: float) -> list[Place]:
    """The group of a place that is picked evenly from them all."""
    index = int(roll * sum(map(len, groups)))
    for group in groups:
        index -= len(group)
        if index < 0:
            break
    return group


def _with(whole: Datum, index: int, part: Datum) -> Datum:
    assert whole.constructor is not None
    return whole.constructor([*whole.parts[:index], part, *whole.parts[index + 1 :]])


def _renamed(shape: Shape, datum: Datum, old: Place, new: Datum) -> Datum:
    """With `new` for every leaf that is equal to `old`, wherever it is admitted."""
    constructor = datum.constructor
    if shape.family is old.shape.family and constructor is old.datum.constructor:
        is_equal = constructor is not None or datum.value == old.datum.value
        return new if is_equal and shape.admits(new) else datum
    if constructor is None or not datum.parts:
        return datum
    pairs = zip(constructor.fields, datum.parts, strict=True)
    changed = constructor([_renamed(field, part, old, new) for field, part in pairs])
    return changed if shape.admits(changed) else datum


def _shifted(shape: Shape, datum: Datum, by: int) -> Datum:
    """With `by` added to each integer that is admitted so, outside lists and trees."""
    constructor = datum.constructor
    if shape.family.can_grow or shape.family.is_character:
        return datum
    if constructor is None:
        changed = integer(datum.value + by)
    else:
        pairs = zip(constructor.fields, datum.parts, strict=True)
        changed = constructor([_shifted(field, part, by) for field, part in pairs])
    return changed if shape.admits(changed) else datum
