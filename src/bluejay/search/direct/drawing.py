"""Random data. The parts of one input share habits, since evenly mixed ones reach little."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate, cycle
from typing import TYPE_CHECKING

from bluejay.search.direct.shapes import Constructor, Datum, Shape, integer

if TYPE_CHECKING:
    from random import Random

    from bluejay.search.constants import Constants

_TRIES = 6
"""More finds a member of a narrow type more often; fewer falls back on a known one sooner."""
_MOST_EXAMPLES = 50
_LARGEST_ITEM = 3
"""The size of what a list or a tree holds. More leaves less of a run's time for the whole."""
_NARROW_PALETTES = ((0, 1), (0, 1), (0, 1, 2), (1, 2), (0, 1, 2, 3), (-1, 0, 1), (0,))
_WIDE_PALETTES = (range(1000), range(-1000, 0))
_LITERAL_CHANCE = 0.3
"""More matches the keywords of a parser sooner; less tries more strings that it does not name."""
_STRIDES = (-1, 0, 0, 1, 1, 2)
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
        self._is_monotonous = False
        """Whether every enumeration takes its first value."""
        self._strides: list[int] = []

    def form_habits(self, size: int, known: Sequence[int] = ()) -> None:
        """`known` are the integers of an input that the new parts will join."""
        random, roll = self.random, self._roll
        self._shunned = random.getrandbits(16) & random.getrandbits(16) if roll() < 0.6 else 0
        self._is_monotonous = roll() < 0.25
        self._strides = []
        habit = roll()
        if known and roll() < 0.7:
            self._choose_from(known)
        elif habit < 0.42:
            self._choose_from(random.choice(_NARROW_PALETTES))
        elif habit < 0.55:
            self._choose_from(range(size + 3))
        elif habit < 0.67:
            self._choose_from(random.choice((range(-size - 2, 2 * size + 10), *_WIDE_PALETTES)))
        elif habit < 0.85:
            self._strides = random.choices(_STRIDES, k=random.choice((1, 2, 2, 3)))
            self._count_from(0)
        else:
            self._next_integer = self.unusual_integer

    def form_building_habits(self, size: int) -> None:
        """Keys are mostly far apart, so that there is room for another between any two."""
        self.form_habits(size)
        habit = self._roll()
        if habit < 0.4:
            self._choose_from(_WIDE_PALETTES[0])
        elif habit < 0.8:
            # A walk that drifts makes lopsided trees, which evenly spread keys seldom do.
            drift = self.random.choice((-30, -10, 10, 30))
            steps = iter(lambda: drift + int(self._roll() * 100) - 50, None)
            self._strides, self._next_integer = [], accumulate(steps, initial=500).__next__

    def arguments(self, call: Constructor, size: int) -> Datum:
        """Now and then, those of one type are equal."""
        parts = [self._field(field, size) for field in call.fields]
        if self._roll() < 0.15:
            large = [each for each in zip(call.fields, parts, strict=True) if each[1].parts]
            shared = dict(large[::-1])
            parts = [shared.get(*each) for each in zip(call.fields, parts, strict=True)]
        return call(parts)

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

    def spelt(self, shape: Shape, rest: Datum) -> Datum:
        """One of the program's strings, and then `rest`."""
        cons = shape.family.constructors[1]
        for letter in reversed(self.random.choice(self.constants.strings)):
            self.work += 1
            rest = cons([integer(ord(letter)), rest])
        return rest

    def _member(self, shape: Shape, size: int) -> Datum:
        family, roll = shape.family, self._roll
        self.work += 1
        if not family.constructors:
            return integer(
                self.constants.character(self.random)
                if family.is_character
                else self._next_integer()
            )
        if family.is_string and self.constants.strings and roll() < _LITERAL_CHANCE:
            return self.spelt(shape, self._member(shape, size // 2 * (roll() < 0.5)))
        options = family.branches if size > 0 else family.leaves
        constructor = options[int(roll() * len(options))]
        if self._is_monotonous and not family.can_grow:
            constructor = options[0]
        elif self._shunned and len(options) > 1:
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
        return self.draw(shape, size if self._roll() < 0.3 else int(self._roll() * size + 0.5))

    def _choose_from(self, palette: Sequence[int]) -> None:
        roll = self._roll
        self._next_integer = lambda: palette[int(roll() * len(palette))]

    def _count_from(self, start: int) -> None:
        """Strides such as 1, 0 make a chain: (0, 1), (1, 2), (2, 3)."""
        self._next_integer = accumulate(cycle(self._strides), initial=start).__next__
