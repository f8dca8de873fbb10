"""Abstract interpretation of first-order data: which constructors a value may have, where."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.runtime.signals import Discarded
from bluejay.runtime.types.atoms import AbstractType, Atom, BottomType
from bluejay.runtime.types.base import INERT, NO_MEMBER, Type
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.types.records import RecordType
from bluejay.runtime.types.recursive import MuType
from bluejay.runtime.types.refinements import Refinement
from bluejay.runtime.types.variants import VariantType
from bluejay.runtime.values import NIL, Cons, Lazy, Opaque, Record, Value, Variant
from bluejay.smt.terms import SymBool, SymInt
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.proof.machine import ProofMachine
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site

_ATOMS = {int: "int", SymInt: "int", bool: "bool", SymBool: "bool", type(None): "unit"}
_DEEPEST = 6
_MOST_TYPES = 300
_NOWHERE = (-1, -1)


class Shape:
    """A union. It only grows, and its depth is bounded, so it stops growing."""

    __slots__ = ("atoms", "depth", "fields", "is_anything", "item", "tags")

    def __init__(self, depth: int = 0) -> None:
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
        self.root = Shape()
        self.payloads: dict[str, Shape] = {}
        self.is_exact = True
        """Whether it has taken in nothing but plain data of unrefined types."""
        self.is_first_order = True
        self._grew = False

    def absorb(self, machine: ProofMachine, value: Value) -> bool:
        """Grows to hold a value, and says whether it had to."""
        self._grew = False
        seen: set[tuple[Shape, Type]] = set()
        values: list[tuple[Shape, Value]] = [(self.root, value)]
        types: list[tuple[Shape, Type]] = []
        while values:
            machine.spend()
            shape, value = values.pop()
            if isinstance(value, Lazy):
                types += [(shape, made_by) for made_by in value.types]
            elif not shape.is_anything:
                values += self._take_value(machine, shape, value)
        while types:
            pair = types.pop()
            if len(seen) > _MOST_TYPES:
                self._give_up(pair[0])
            elif pair not in seen and not pair[0].is_anything:
                seen.add(pair)
                types += self._take_type(machine, *pair)
        return self._grew

    def is_data(self) -> bool:
        root = self.root
        is_lazy = (root.item is None) == bool(root.tags)
        return is_lazy and not (root.is_anything or root.atoms or root.fields is not None)

    def generate(self, machine: ProofMachine, site: Site) -> Value:
        key = (self, len(machine.abstracts))
        if key not in machine.built:
            machine.built[key] = _Builder(machine, self).build(self.root)
        return machine.built[key].generate(machine, site)

    def _take_value(
        self, machine: ProofMachine, shape: Shape, value: Value
    ) -> list[tuple[Shape, Value]]:
        kind = type(value)
        if kind in _ATOMS:
            self._add(shape.atoms, _ATOMS[kind])
        elif kind is Opaque and value.identity is not None:
            self._add(shape.atoms, machine.name_of(value.type))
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

    def _take_type(
        self, machine: ProofMachine, shape: Shape, given: Type
    ) -> list[tuple[Shape, Type]]:
        if isinstance(given, ListType):
            return [(self._item(shape), given.item)]
        if isinstance(given, VariantType):
            return [(self._payload(shape, tag), part) for tag, part in given.payloads.items()]
        if isinstance(given, RecordType):
            return self._fields(shape, given.fields)
        if isinstance(given, MuType | Refinement | _Union):
            self.is_exact &= not isinstance(given, Refinement)
            parts = given.parts(machine)
            if parts is not None:
                return [(shape, part) for part in parts]
        if isinstance(given, AbstractType):
            self._add(shape.atoms, machine.name_of(given))
        elif isinstance(given, Atom) and given.native is not None:
            self._add(shape.atoms, given.word)
        elif not isinstance(given, BottomType):
            self._give_up(shape)
        return []

    def _add(self, members: dict[Hashable, None] | dict[str, None], member: Value) -> None:
        if member not in members:
            members[member] = None
            self._grew = True

    def _give_up(self, shape: Shape) -> None:
        self._grew |= not shape.is_anything
        shape.is_anything = True
        self.is_exact = self.is_first_order = False

    def _below(self, shape: Shape) -> Shape:
        self._grew = True
        inner = Shape(shape.depth + 1)
        if inner.depth > _DEEPEST:
            self._give_up(inner)
        return inner

    def _item(self, shape: Shape) -> Shape:
        shape.item = shape.item or self._below(shape)
        return shape.item

    def _payload(self, shape: Shape, tag: str) -> Shape:
        self._add(shape.tags, tag)
        return self.payloads.setdefault(tag, Shape())

    def _fields(self, shape: Shape, parts: dict[str, Value]) -> list[tuple[Shape, Value]]:
        if shape.fields is None:
            self._grew = True
            shape.fields = {label: self._below(shape) for label in parts}
        if shape.fields.keys() != parts.keys():
            self._give_up(shape)
            return []
        return [(shape.fields[label], part) for label, part in parts.items()]


class _Union(Type):
    """Only ever generates."""

    __slots__ = ("members",)
    own_traits = INERT

    def __init__(self) -> None:
        super().__init__()
        self.members: list[Type] = []

    def generate(self, machine: Machine, site: Site) -> Value:
        if not self.members:
            raise Discarded
        if len(self.members) == 1:
            return self.members[0].generate(machine, site)
        machine.draws += 1
        index = machine.oracle.choose(site, range(len(self.members)), self)
        return self.members[index].generate(machine, site.child(("member", index)))

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        return self.members

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        """A shape is grown from values that exist, so a rough size will do."""
        return 1 if self.members else NO_MEMBER


class _Builder:
    def __init__(self, machine: ProofMachine, grammar: Grammar) -> None:
        self.machine = machine
        self.grammar = grammar
        self._built: dict[Shape, _Union] = {}
        self._variants: dict[frozenset[str], Type] = {}

    def build(self, shape: Shape) -> Type:
        if shape not in self._built:
            union = self._built[shape] = _Union()
            union.members = self._members(shape)
        return self._built[shape]

    def _members(self, shape: Shape) -> list[Type]:
        machine = self.machine
        atoms = [machine.type_named(name) for name in shape.atoms]
        members = [atom for atom in atoms if atom is not None]
        if shape.is_anything or len(members) < len(atoms):
            # No operation works on a member of `top`, so it stands for any value.
            return [machine.compiler.keyword("top")]
        if shape.item is not None:
            members.append(ListType(self.build(shape.item)))
        if shape.fields is not None:
            parts = tuple(self.build(part) for part in shape.fields.values())
            members.append(RecordType(_written("record type", shape.fields), parts))
        if shape.tags:
            parts = tuple(self.build(self.grammar.payloads[tag]) for tag in shape.tags)
            variant = VariantType(_written("variant type", shape.tags), parts)
            members.append(self._variants.setdefault(frozenset(shape.tags), variant))
        return members


def _written(kind: str, labels: Iterable[str]) -> tree.Labelled:
    return tree.Labelled(_NOWHERE, kind, [(label, tree.Name(_NOWHERE, label)) for label in labels])
