"""Abstract interpretation: which constructors a value may have, and where."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from bluejay.proof.induction.inference.generation import Alternatives, Builder
from bluejay.runtime.types.atoms import AbstractType, Atom, BottomType
from bluejay.runtime.types.base import Type
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.types.records import RecordType
from bluejay.runtime.types.recursive import MuType
from bluejay.runtime.types.refinements import Refinement
from bluejay.runtime.types.unions import Union
from bluejay.runtime.types.variants import VariantType
from bluejay.runtime.values import (
    NIL,
    SCALAR_SHAPES,
    Cons,
    Lazy,
    Opaque,
    Record,
    Value,
    Variant,
)

if TYPE_CHECKING:
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.runtime.sites import Site

_DEEPEST = 6
_MOST_TYPES = 300


class Shape:
    """A union. It only grows, and its depth is bounded, so it stops growing."""

    def __init__(self, depth: int) -> None:
        self.depth = depth
        self.is_anything = False
        self.atoms: dict[Hashable, None] = {}
        """`int`, `bool`, `unit`, and the names of abstract types."""
        self.item: Shape | None = None
        self.fields: dict[str, Shape] | None = None
        self.tags: dict[str, None] = {}


class Grammar:
    """A shape whose constructors each have one payload shape, wherever they occur."""

    def __init__(self) -> None:
        self.root = Shape(0)
        self.payloads: dict[str, Shape] = {}
        self.is_exact = True
        """Whether it has taken in nothing but plain data of unrefined types."""
        self.is_first_order = True

    def absorb(self, machine: ProofMachine, value: Value) -> bool:
        """Grows to hold a value, and says whether it had to."""
        return _Absorption(machine, self).run(self.root, value)

    def is_data(self) -> bool:
        root = self.root
        is_other = root.is_anything or root.atoms or root.fields is not None
        return (root.item is None) == bool(root.tags) and not is_other

    def generate(self, machine: ProofMachine, site: Site) -> Value:
        key = (self, len(machine.abstracts))
        if key not in machine.builders:
            machine.builders[key] = Builder(machine, self)
        return machine.builders[key].build(self.root).generate(machine, site)


class _Absorption:
    def __init__(self, machine: ProofMachine, grammar: Grammar) -> None:
        self.machine = machine
        self.grammar = grammar
        self.grew = False

    def run(self, root: Shape, whole: Value) -> bool:
        machine = self.machine
        values: list[tuple[Shape, Value]] = [(root, whole)]
        while values:
            machine.spend()
            shape, value = values.pop()
            if isinstance(value, Lazy):
                for made_by in value.types:
                    self._take_types(shape, made_by)
            elif not shape.is_anything:
                values += self._take_value(shape, value)
        return self.grew

    def _take_value(self, shape: Shape, value: Value) -> list[tuple[Shape, Value]]:
        kind = type(value)
        if kind in SCALAR_SHAPES:
            self._add(shape.atoms, SCALAR_SHAPES[kind])
        elif kind is Opaque and value.identity is not None:
            self._take_abstract(shape, value.type)
        elif kind is Cons:
            return [(shape, value.tail), (self._item(shape), value.head)]
        elif value is NIL:
            self._item(shape)
        elif kind is Variant:
            return [(self._payload(shape, value.tag), value.payload)]
        elif kind is Record:
            return self._fields(shape, value.fields)
        else:
            self._give_up(shape)
        return []

    def _take_types(self, root: Shape, whole: Type) -> None:
        seen: set[tuple[Shape, Type]] = set()
        waiting = [(root, whole)]
        while waiting:
            shape, given = pair = waiting.pop()
            if len(seen) > _MOST_TYPES:
                self._give_up(shape)
            elif pair not in seen and not shape.is_anything:
                seen.add(pair)
                waiting += self._take_type(shape, given)

    def _take_type(self, shape: Shape, given: Type) -> list[tuple[Shape, Type]]:
        if isinstance(given, ListType):
            return [(self._item(shape), given.item)]
        if isinstance(given, VariantType):
            return [(self._payload(shape, tag), part) for tag, part in given.payloads.items()]
        if isinstance(given, RecordType):
            return self._fields(shape, given.fields)
        self.grammar.is_exact &= not isinstance(given, Refinement | Union)
        parts = (
            given.parts(self.machine)
            if isinstance(given, Alternatives | MuType | Refinement | Union)
            else None
        )
        if parts is not None:
            return [(shape, part) for part in parts]
        if isinstance(given, AbstractType):
            self._take_abstract(shape, given)
        elif isinstance(given, Atom) and given.native in SCALAR_SHAPES:
            self._add(shape.atoms, given.word)
        elif not isinstance(given, BottomType):
            self._give_up(shape)
        return []

    def _take_abstract(self, shape: Shape, abstract: AbstractType) -> None:
        name = self.machine.name_of(abstract)
        if name is None:
            self._give_up(shape)
        else:
            self._add(shape.atoms, name)

    def _add(self, members: dict[Hashable, None] | dict[str, None], member: Value) -> None:
        self.grew |= member not in members
        members[member] = None

    def _give_up(self, shape: Shape) -> None:
        self.grew |= not shape.is_anything
        shape.is_anything = True
        self.grammar.is_exact = self.grammar.is_first_order = False

    def _below(self, shape: Shape) -> Shape:
        self.grew = True
        inner = Shape(shape.depth + 1)
        if inner.depth > _DEEPEST:
            self._give_up(inner)
        return inner

    def _item(self, shape: Shape) -> Shape:
        shape.item = shape.item or self._below(shape)
        return shape.item

    def _payload(self, shape: Shape, tag: str) -> Shape:
        self._add(shape.tags, tag)
        return self.grammar.payloads.setdefault(tag, Shape(0))

    def _fields(self, shape: Shape, parts: dict[str, Value]) -> list[tuple[Shape, Value]]:
        if shape.fields is None:
            self.grew = True
            shape.fields = {label: self._below(shape) for label in parts}
        if shape.fields.keys() != parts.keys():
            self._give_up(shape)
            return []
        return [(shape.fields[label], part) for label, part in parts.items()]
