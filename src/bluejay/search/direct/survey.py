"""Finds the shapes of the run-time types that describe plain data."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from bluejay.runtime.equality import identical
from bluejay.runtime.signals import Undecided
from bluejay.runtime.types.atoms import BoolType, IntType, TypeType, UnitType
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.types.records import RecordType
from bluejay.runtime.types.recursive import outermost
from bluejay.runtime.types.strings import CharType, StringType, is_character
from bluejay.runtime.types.tuples import TupleType
from bluejay.runtime.types.variants import VariantType
from bluejay.runtime.values import NIL, Cons, Record, Text, Tuple, Value, Variant
from bluejay.search.direct.shapes import Constructor, Family, Shape

if TYPE_CHECKING:
    from bluejay.runtime.toplevel import TopLevel
    from bluejay.runtime.types.base import Type
    from bluejay.runtime.types.refinements import Refinement

_MOST_FAMILIES = 100
"""A type such as `mu t a. ... t (list a)` has no end of them. More admits larger programs."""
_FILLED_LEAF_WEIGHT = 3
"""The odds of a leaf that holds something, against one that is always the same."""
_VERDICTS_KEPT = 4096


class Survey:
    """Its methods run the program's code. They raise `Undecided` for a type that is not data."""

    def __init__(self, top: TopLevel) -> None:
        self._machine = top.machine
        self._int = top.compiler.keyword("int")
        self.integers = Shape(Family())
        self._characters = Family(is_character=True)
        self._families: list[tuple[Type, Family]] = []
        self._shapes: dict[tuple[object, ...], Shape] = {(self.integers.family,): self.integers}

    def shape(self, base: Type, refinements: Sequence[Refinement]) -> Shape:
        known = len(self._families)
        try:
            shape = self._refined(base, refinements)
            _sort_constructors([family for _, family in self._families[known:]])
        except Exception:
            del self._families[known:]
            raise
        return shape

    def _field(self, source: Type) -> Shape:
        return self._refined(*outermost(self._machine, source))

    def _refined(self, base: Type, refinements: Sequence[Refinement]) -> Shape:
        family = self._family(base)
        key = (family, *refinements)
        if key not in self._shapes:
            has_test = refinements or family.is_character
            self._shapes[key] = Shape(family, self._test(family, refinements) if has_test else None)
        return self._shapes[key]

    def _test(self, family: Family, refinements: Sequence[Refinement]) -> Callable[[Value], bool]:
        machine = self._machine

        def test(value: Value) -> bool:
            if family.is_character and not is_character(machine, value):
                return False
            return all(each.verdict(machine, value) for each in reversed(refinements))

        is_scalar = family is self.integers.family or family.is_character
        return lru_cache(_VERDICTS_KEPT)(test) if is_scalar else test

    def _family(self, source: Type) -> Family:
        if isinstance(source, IntType):
            return self.integers.family
        if isinstance(source, CharType):
            return self._characters
        for known, family in self._families:
            if identical(known, source):
                return family
        if len(self._families) == _MOST_FAMILIES:
            raise Undecided
        family = Family()
        self._families.append((source, family))
        family.constructors = self._constructors(source)
        return family

    def _constructors(self, source: Type) -> list[Constructor]:
        if isinstance(source, BoolType):
            return [_constant(0, False), _constant(1, True)]
        if isinstance(source, UnitType):
            return [_constant(None, None)]
        if isinstance(source, TypeType):
            # A member of a generated type is drawn as an integer, so `int` can stand for it.
            return [_constant(None, self._int)]
        if isinstance(source, ListType):
            fields = [((0,), self._field(source.item)), ((1,), self._field(source))]
            return [_constant(0, NIL), Constructor(1, lambda two: Cons(*two), _split_cons, fields)]
        if isinstance(source, VariantType):
            cases = enumerate(source.payloads.items())
            return [self._case(index, tag, payload) for index, (tag, payload) in cases]
        return [self._product(source)]

    def _product(self, source: Type) -> Constructor:
        if isinstance(source, RecordType):
            labels = list(source.fields)
            return Constructor(
                None,
                lambda values: Record(dict(zip(labels, values, strict=True))),
                lambda value: _split_record(labels, value),
                [((label,), self._field(part)) for label, part in source.fields.items()],
            )
        if isinstance(source, TupleType):
            width = len(source.items)
            return Constructor(
                None,
                lambda values: Tuple(tuple(values)),
                lambda value: _split_tuple(width, value),
                [((index,), self._field(part)) for index, part in enumerate(source.items)],
            )
        if isinstance(source, StringType):
            return Constructor(
                None,
                lambda codes: Text(codes[0], 0),
                lambda value: [value.codes] if type(value) is Text else None,
                [((), self._field(source.codes))],
            )
        raise Undecided

    def _case(self, index: int, tag: str, payload: Type) -> Constructor:
        """A plain record's or tuple's fields are the constructor's own, as in `Node of {...}`."""
        base, refinements = outermost(self._machine, payload)
        if isinstance(base, UnitType) and not refinements:
            inner = _constant(None, None)
        elif isinstance(base, RecordType | TupleType) and not refinements:
            inner = self._product(base)
        else:
            field: tuple[tuple[Hashable, ...], Shape] = ((), self._refined(base, refinements))
            inner = Constructor(None, lambda one: one[0], lambda value: [value], [field])
        build, split = inner.build, inner.split
        return Constructor(
            index,
            lambda values: Variant(tag, build(values)),
            lambda held: split(held.payload) if type(held) is Variant and held.tag == tag else None,
            [((tag, *keys), shape) for keys, shape in zip(inner.keys, inner.fields, strict=True)],
        )


def _constant(choice: int | None, value: Value) -> Constructor:
    return Constructor(choice, lambda _: value, lambda other: () if other is value else None)


def _split_cons(value: Value) -> Sequence[Value] | None:
    return (value.head, value.tail) if type(value) is Cons else None


def _split_record(labels: list[str], value: Value) -> Sequence[Value] | None:
    if type(value) is not Record or len(value.fields) != len(labels):
        return None
    return [value.fields.get(label, Record) for label in labels]


def _split_tuple(width: int, value: Value) -> Sequence[Value] | None:
    return value.items if type(value) is Tuple and len(value.items) == width else None


def _sort_constructors(families: list[Family]) -> None:
    """Fills in how each of some new families grows, and how it stops growing."""
    bounded = _founded(families, lambda family, ready: all(map(ready, family.constructors)), True)
    for family in families:
        family.can_grow = family not in bounded
    finite = _founded(families, lambda family, ready: any(map(ready, family.constructors)), False)
    if len(finite) < len(families):
        raise Undecided
    for family in families:
        for constructor in family.constructors:
            fields = [field.family for field in constructor.fields]
            constructor.recursive = [index for index, each in enumerate(fields) if each is family]
            if all(finite.get(each, -1) < finite[family] or not each.can_grow for each in fields):
                family.leaves += [constructor] * (_FILLED_LEAF_WEIGHT if fields else 1)
        recursive = [each for each in family.constructors if each.recursive]
        rest = [each for each in family.constructors if each not in family.leaves]
        family.branches = (rest if recursive else None) or family.constructors


def _founded(
    families: list[Family],
    holds: Callable[[Family, Callable[[Constructor], bool]], bool],
    must_be_bounded: bool,
) -> dict[Family, int]:
    """The least set in which each family `holds`, given which constructors use only that set.

    Each has the round in which it joined. Families that were sorted before are in from the start.
    """
    rounds: dict[Family, int] = {}
    new = set(families)

    def is_ready(constructor: Constructor) -> bool:
        return all(
            field.family in rounds
            if field.family in new
            else not (must_be_bounded and field.family.can_grow)
            for field in constructor.fields
        )

    for number in range(len(families)):
        joining = [each for each in families if each not in rounds and holds(each, is_ready)]
        if not joining:
            break
        rounds.update(dict.fromkeys(joining, number))
    return rounds
