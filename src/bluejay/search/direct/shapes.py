"""Types of plain data as sums of products, and values that know how they were constructed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, reduce
from typing import TYPE_CHECKING

from bluejay.runtime.sites import Plan, Site
from bluejay.runtime.types.strings import SIMPLEST_CHARACTER

if TYPE_CHECKING:
    from bluejay.runtime.values import Value


class Datum:
    """A value with its parts. It is immutable, so a mutant shares all but one path with it."""

    __slots__ = ("constructor", "parts", "size", "value")

    def __init__(
        self, constructor: Constructor | None, parts: Sequence[Datum], value: Value, size: int
    ) -> None:
        self.constructor = constructor
        """None for an integer."""
        self.parts = parts
        self.value = value
        self.size = size


def integer(value: int) -> Datum:
    return Datum(None, (), value, 1)


class Constructor:
    """`build` makes the value from those of its fields. `split` undoes that, or gives None."""

    def __init__(
        self,
        choice: int | None,
        build: Callable[[list[Value]], Value],
        split: Callable[[Value], Sequence[Value] | None],
        fields: Sequence[tuple[tuple[Hashable, ...], Shape]] = (),
    ) -> None:
        self.choice = choice
        """What an oracle answers to pick it, unless it is its type's only one."""
        self.build = build
        self.split = split
        self.keys = [keys for keys, _ in fields]
        """For each field, the way from the site of the whole to its own."""
        self.fields = [shape for _, shape in fields]
        self.recursive: list[int] = []
        """The fields that are of the type itself."""

    def __call__(self, parts: Sequence[Datum]) -> Datum:
        size, values = 1, []
        for part in parts:
            size += part.size
            values.append(part.value)
        return Datum(self, parts, self.build(values), size)


class Family:
    """A type without its outer refinements. With no constructors, it is integers or characters."""

    def __init__(self, is_character: bool = False) -> None:
        self.is_character = is_character
        self.constructors: list[Constructor] = []
        self.leaves: list[Constructor] = []
        """Those to use when there is no room to grow."""
        self.branches: list[Constructor] = []
        """Those to use when there is."""
        self.can_grow = False
        """Whether it has members of every size."""

    @cached_property
    def is_string(self) -> bool:
        """Whether it is lists of characters."""
        cons = self.constructors[-1] if len(self.constructors) == 2 else None
        return cons is not None and cons.keys == [(0,), (1,)] and cons.fields[0].family.is_character


class Shape:
    """A family, and the `test` that a member must pass."""

    def __init__(self, family: Family, test: Callable[[Value], bool] | None = None) -> None:
        self.family = family
        self.test = test
        self.examples: list[Datum] = []
        """Members that have passed, to fall back on when a draw does not."""

    def admits(self, datum: Datum) -> bool:
        return self.test is None or self.test(datum.value)


Known = dict[tuple[Family, int], Datum]
"""Data by the `id` of their values, which they keep alive."""


def read(family: Family, value: Value, known: Known) -> Datum | None:
    """The datum of a value that the program made, or None if it is not of the family."""
    if not family.constructors:
        return integer(value) if type(value) is int else None
    if datum := known.get((family, id(value))):
        return datum
    for constructor in family.constructors:
        values = constructor.split(value)
        if values is not None:
            parts, size = [], 1
            for field, held in zip(constructor.fields, values, strict=True):
                part = read(field.family, held, known)
                if part is None or not field.admits(part):
                    return None
                parts.append(part)
                size += part.size
            datum = known[family, id(value)] = Datum(constructor, parts, value, size)
            return datum
    return None


def write(family: Family, datum: Datum, site: Site, plan: Plan) -> None:
    """Adds the answers that make the datum's type generate it at `site`."""
    constructor = datum.constructor
    if constructor is None:
        plan[site] = datum.value - (SIMPLEST_CHARACTER if family.is_character else 0)
        return
    if constructor.choice is not None:
        plan[site] = constructor.choice
    for keys, field, part in zip(constructor.keys, constructor.fields, datum.parts, strict=True):
        write(field.family, part, reduce(Site.child, keys, site), plan)
