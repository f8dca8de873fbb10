"""Small random values of any sort."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate, count
from random import Random
from typing import TypeAlias

from bluejay.proof.verifier.logic.sorts import BOOL, INT, Constructor, Sort


class Datum:
    """A value of a datatype. Equal ones are identical, so comparing and hashing take no time."""

    __slots__ = ("constructor", "fields")

    def __init__(self, constructor: Constructor, fields: tuple[Value, ...]) -> None:
        self.constructor = constructor
        self.fields = fields


Value: TypeAlias = int | Datum

_INTEGERS = (0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 4, -1, -2)
"""Few, so that two of them are often equal."""
_SIZES = (0, 1, 1, 2, 2, 2, 3, 3, 4)
_RISES = (0, 1, 1, 1, 1, 1, 2, 2)
_POOL = 96
_NO_MEMBER = 1_000
"""The height of a sort until one of its members has been found."""


class Values:
    def __init__(self) -> None:
        self.random = Random(0)
        self._makers: dict[Constructor, Callable[..., Datum]] = {}
        self._pools: dict[Sort, list[Value]] = {}
        self._heights: dict[Sort, int] = {INT: 0, BOOL: 0}

    def maker(self, constructor: Constructor) -> Callable[..., Datum]:
        if constructor not in self._makers:
            self._makers[constructor] = cache(lambda *fields: Datum(constructor, fields))
        return self._makers[constructor]

    def pool(self, sort: Sort) -> list[Value]:
        """The same values each time, so that the results of calls on them are remembered."""
        if sort not in self._pools:
            self._pools[sort] = [self.new(sort, self.random.choice(_SIZES)) for _ in range(_POOL)]
        return self._pools[sort]

    def pick(self, sort: Sort) -> Value:
        return self.pool(sort)[int(self.random.random() * _POOL)]

    def new(self, sort: Sort, size: int) -> Value:
        """A value in which constructors nest about `size` deep."""
        if sort is INT:
            return self.random.choice(_INTEGERS)
        if sort is BOOL:
            return self.random.random() < 0.5
        choices = sort.constructors
        if size <= 0:
            choices = [c for c in choices if self._height_with(c) == self._height(sort)]
        elif self.random.random() < 0.9:
            choices = [c for c in choices if _leads_back(c)] or choices
        constructor = self.random.choice(choices)
        size -= len(sort.constructors) > 1
        fields = [
            self.new(field.sort, size if field.sort is sort else self._share(size, field.sort))
            for field in constructor.selectors
        ]
        return self.maker(constructor)(*fields)

    def _share(self, size: int, sort: Sort) -> int:
        """The size of a field that is not the tail of a list, or the like."""
        if size < 0 or len(sort.constructors) == 1:
            return size
        return self.random.randint(0, min(size + 1, 2))

    def changed(self, value: Value, sort: Sort) -> Value:
        """A value like this one: with one part changed, or one constructor more or fewer."""
        random = self.random
        if not isinstance(value, Datum):
            return not value if sort is BOOL else value + random.choice((-2, -1, -1, 1, 1, 2))
        choice = random.random()
        fields = list(value.fields)
        if fields and (choice < 0.6 or len(sort.constructors) == 1):
            field = random.choice(value.constructor.selectors)
            fields[field.index] = self.changed(fields[field.index], field.sort)
            return self.maker(value.constructor)(*fields)
        if choice < 0.75:
            return random.choice(_parts(value, sort) or [self.pick(sort)])
        return self._around(value, sort, random.choice(sort.constructors))

    def rising(self, values: Sequence[Value]) -> list[Value]:
        """The values with their integers in rising order, as invariants so often demand."""
        numbers = accumulate(self.random.choice(_RISES) for _ in count())

        def renumbered(value: Value) -> Value:
            if not isinstance(value, Datum):
                return value if isinstance(value, bool) else next(numbers)
            fields = list(value.fields)
            for position in _in_order(value):
                fields[position] = renumbered(fields[position])
            return self.maker(value.constructor)(*fields)

        return [renumbered(value) for value in values]

    def _around(self, value: Value, sort: Sort, constructor: Constructor) -> Datum:
        """Made by the constructor, with the value in some of the places where it fits."""
        fields: list[Value] = []
        for field in constructor.selectors:
            if field.sort is sort and self.random.random() < 0.8:
                fields.append(value)
            elif len(field.sort.constructors) == 1:
                fields.append(self._around(value, sort, field.sort.constructors[0]))
            else:
                fields.append(self.new(field.sort, 1))
        return self.maker(constructor)(*fields)

    def _height_with(self, constructor: Constructor) -> int:
        return 1 + max((self._height(field.sort) for field in constructor.selectors), default=0)

    def _height(self, sort: Sort) -> int:
        """How deep the constructors of its smallest member nest."""
        if sort not in self._heights:
            new = [sort]
            self._heights[sort] = _NO_MEMBER
            for outer in new:
                for field in (f for made in outer.constructors for f in made.selectors):
                    if field.sort not in self._heights:
                        self._heights[field.sort] = _NO_MEMBER
                        new.append(field.sort)
            for _ in new:
                for each in new:
                    self._heights[each] = min(map(self._height_with, each.constructors))
        return self._heights[sort]


def _leads_back(constructor: Constructor) -> bool:
    """Whether it holds a value of its own sort, directly or in a record."""
    sorts = [field.sort for field in constructor.selectors]
    for sort in sorts:
        if len(sort.constructors) == 1:
            sorts += [field.sort for field in sort.constructors[0].selectors]
    return constructor.sort in sorts


def _in_order(value: Datum) -> list[int]:
    """The positions of its fields. As in a search tree, one of two subtrees comes first."""
    sorts = [field.sort for field in value.constructor.selectors]
    twins = [i for i, sort in enumerate(sorts) if sort.constructors and sorts.count(sort) > 1]
    return list(dict.fromkeys([*twins[:1], *range(len(sorts))]))


def _parts(value: Datum, sort: Sort) -> list[Value]:
    """Its nearest parts of this sort."""
    found: list[Value] = []
    for field in value.fields:
        if isinstance(field, Datum):
            if field.constructor.sort is sort:
                found.append(field)
            elif len(field.constructor.sort.constructors) == 1:
                found += _parts(field, sort)
    return found
