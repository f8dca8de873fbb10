"""Random data. The parts of one input share habits, since evenly mixed ones reach little."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate, cycle
from typing import TYPE_CHECKING

from bluejay.search.direct.shapes import Datum, Shape, integer

if TYPE_CHECKING:
    from random import Random

    from bluejay.search.constants import Constants

_TRIES = 6
"""More finds a member of a narrow type more often; fewer falls back on a known one sooner."""
_MOST_EXAMPLES = 50
_LARGEST_ITEM = 3
"""The size of what a list or a tree holds. More leaves less of a run's time for the whole."""
_NARROW_PALETTES = ((0, 1), (0, 1), (0, 1, 2), (1, 2), (0, 1, 2, 3), (-1, 0, 1), (0,))
_STRIDES = (-1, 0, 1, 1, 2)
_NUDGES = (0, 0, 1, -1)


class NoMember(Exception):
    """No value was found that passes a refinement."""


class Drawer:
    def __init__(self, random: Random, constants: Constants) -> None:
        self.random = random
        self.constants = constants
        self.work = 0
        self._roll = random.random
        self._next_integer: Callable[[], int] = lambda: 0
        self._shunned = 0
        """A constructor is avoided if the bit of its number is set."""
        self._strides: list[int] = []

    def form_habits(self, size: int, known: Sequence[int] = ()) -> None:
        """`known` are the integers of an input that the new parts will join."""
        random, roll = self.random, self._roll
        self._shunned = random.getrandbits(16) & random.getrandbits(16) if roll() < 0.6 else 0
        self._strides = []
        habit = roll()
        palette: Sequence[int]
        if known and roll() < 0.7:
            palette = known
        elif habit < 0.45:
            palette = random.choice(_NARROW_PALETTES)
        elif habit < 0.6:
            palette = range(size + 3)
        elif habit < 0.7:
            palette = range(-size - 2, 2 * size + 10)
        elif habit < 0.82:
            self._strides = random.choices(_STRIDES, k=random.choice((1, 2, 2, 3)))
            self._count_from(0)
            return
        else:
            self._next_integer = self.unusual_integer
            return
        self._next_integer = lambda: palette[int(roll() * len(palette))]

    def unusual_integer(self) -> int:
        random, roll = self.random, self._roll()
        if roll < 0.6:
            return random.choice(self.constants.integers) + random.choice(_NUDGES)
        return random.getrandbits(random.randint(1, 24)) * (1 if roll < 0.9 else -1)

    def draw(self, shape: Shape, size: int) -> Datum:
        """A member with about `size` recursive constructors. May raise `NoMember`."""
        if shape.test is None:
            return self._member(shape, size)
        for attempt in range(_TRIES if shape.examples else _TRIES**2):
            is_stuck = attempt >= _TRIES and not shape.family.constructors
            datum = integer(self.unusual_integer()) if is_stuck else self._member(shape, size)
            if shape.test(datum.value):
                if len(shape.examples) == _MOST_EXAMPLES:
                    del shape.examples[int(self._roll() * _MOST_EXAMPLES)]
                shape.examples.append(datum)
                return datum
            size //= 2
        if not shape.examples:
            raise NoMember
        return self.random.choice(shape.examples)

    def _member(self, shape: Shape, size: int) -> Datum:
        family, roll = shape.family, self._roll
        self.work += 1
        if not family.constructors:
            return integer(self._character() if family.is_character else self._next_integer())
        options = family.branches if size > 0 else family.leaves
        constructor = options[int(roll() * len(options))]
        if self._shunned and len(options) > 1:
            for _ in range(3):
                if self._shunned >> (constructor.choice or 0) & 1:
                    constructor = options[int(roll() * len(options))]
        fields, recursive = constructor.fields, constructor.recursive
        if not recursive:
            return constructor([self._field(field, size) for field in fields])
        parts, left = [], size - 1
        for index, field in enumerate(fields):
            if index == recursive[-1]:
                share = left
            elif index in recursive:
                share = int(roll() * (left + 1))
                left -= share
            else:
                share = int(roll() ** 2 * (min(size - 1, _LARGEST_ITEM) + 1))
            parts.append(self.draw(field, share))
        return constructor(parts)

    def _field(self, shape: Shape, size: int) -> Datum:
        """Of a record, whose fields are as free as the arguments of a function."""
        if self._strides and shape.family.can_grow:
            self._count_from(0)
        return self.draw(shape, int(self._roll() * size + 0.5))

    def _count_from(self, start: int) -> None:
        """Strides such as 1, 0 make a chain: (0, 1), (1, 2), (2, 3)."""
        self._next_integer = accumulate(cycle(self._strides), initial=start).__next__

    def _character(self) -> int:
        return self.constants.character(self.random)
