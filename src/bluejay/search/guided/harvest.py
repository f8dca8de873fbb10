"""Turns the results of checked functions back into genes, so that they can serve as inputs."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from typing import TYPE_CHECKING

from bluejay.runtime.hooks import Hooks
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.types.records import RecordType
from bluejay.runtime.types.recursive import MuType
from bluejay.runtime.types.refinements import Refinement
from bluejay.runtime.types.strings import SIMPLEST_CHARACTER, CharType, StringType
from bluejay.runtime.types.tuples import TupleType
from bluejay.runtime.types.variants import VariantType
from bluejay.runtime.values import NIL, Cons, Lazy, Opaque, Record, Text, Tuple, Value, Variant
from bluejay.search.guided.genes import BLANK, BOOLEAN, INTEGER, Gene, kind_of

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.types.arrows import Arrow
    from bluejay.runtime.types.base import Type

_MOST_PARTS = 1500
_DEEPEST_CROP = 3


class _TooLarge(Exception):
    pass


class Harvest(Hooks):
    def __init__(self) -> None:
        self.reset(False)

    def reset(self, gathers: bool) -> None:
        self.gathers = gathers
        self.arguments: dict[Site, Hashable] = {}
        """The kind of each argument that a check has generated."""
        self.crop: list[tuple[Hashable, Gene]] = []
        """The data in and near the top of each result that passed its check, with its kind."""
        self._room = _MOST_PARTS

    def returned(
        self, machine: Machine, arrow: Arrow, site: Site, expected: Type, result: Value
    ) -> None:
        if self.gathers:
            self.arguments[site] = kind_of(arrow.domain)
            with suppress(_TooLarge):
                self._gene(machine, expected, result, ())

    def _gene(
        self, machine: Machine, source: Type, value: Value, outer: tuple[Hashable, ...]
    ) -> Gene:
        """What would make `source` generate a value. Functions and modules are left to chance."""
        self._room -= 1
        if self._room < 0:
            raise _TooLarge
        value = value.value if isinstance(value, Lazy) else value
        value = value.identity if type(value) is Opaque else value
        if isinstance(source, CharType) and type(value) is int:
            return Gene(INTEGER, value - SIMPLEST_CHARACTER, {})
        if isinstance(source, StringType) and type(value) is Text:
            return self._gene(machine, source.codes, value.codes, outer)
        if isinstance(value, int) and not isinstance(source, Refinement):
            return Gene(BOOLEAN if type(value) is bool else INTEGER, int(value), {})
        if isinstance(source, Refinement | MuType):
            inner = next(iter(source.parts(machine) or ()), None)
            return BLANK if inner is None else self._gene(machine, inner, value, outer)
        kind = kind_of(source)
        choice: int | None = None
        parts: list[tuple[Hashable, Type, Value]] = []
        if isinstance(source, ListType) and type(value) is Cons:
            choice, parts = 1, [(0, source.item, value.head), (1, source, value.tail)]
        elif isinstance(source, ListType) and value is NIL:
            choice = 0
        elif isinstance(source, VariantType) and type(value) is Variant:
            if value.tag not in source.payloads:
                return BLANK
            choice = list(source.payloads).index(value.tag)
            parts = [(value.tag, source.payloads[value.tag], value.payload)]
        elif isinstance(source, RecordType) and type(value) is Record:
            parts = [(name, part, value.fields.get(name)) for name, part in source.fields.items()]
        elif isinstance(source, TupleType) and type(value) is Tuple:
            pairs = enumerate(zip(source.items, value.items, strict=False))
            parts = [(index, part, held) for index, (part, held) in pairs]
        else:
            return BLANK
        is_near_top = len(outer) < _DEEPEST_CROP
        inside = (*outer, kind) if is_near_top else outer
        genes = {key: self._gene(machine, part, held, inside) for key, part, held in parts}
        gene = Gene(None if choice is None else kind, choice, genes)
        if is_near_top and kind not in outer:
            self.crop.append((kind, gene))
        return gene
