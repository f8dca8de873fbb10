"""Types that generate any value of a shape. They never check or wrap."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import OF_FUNCTIONS, Effect
from bluejay.runtime.signals import Cause
from bluejay.runtime.types.base import NO_MEMBER, Type
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.types.records import RecordType
from bluejay.runtime.types.variants import VariantType
from bluejay.runtime.values import Structure, Value
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.proof.induction.inference.shapes import Grammar, Shape
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site

_OF_ANY_SHAPE = Effect.HIDES_FIELDS | OF_FUNCTIONS
"""A shape that has given up is `top`, which stands for records and functions too."""


class Builder:
    def __init__(self, machine: ProofMachine, grammar: Grammar) -> None:
        self.machine = machine
        self.grammar = grammar
        self._built: dict[Shape, Alternatives] = {}
        self._variants: dict[frozenset[str], Type] = {}

    def build(self, shape: Shape) -> Type:
        if shape not in self._built:
            alternatives = self._built[shape] = Alternatives()
            alternatives.members = self._members(shape)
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
            members.append(RecordType(self._written("record type", shape.fields), parts))
        if shape.tags:
            parts = tuple(self.build(self.grammar.payloads[tag]) for tag in shape.tags)
            variant = VariantType(self._written("variant type", shape.tags), parts)
            members.append(self._variants.setdefault(frozenset(shape.tags), variant))
        return members

    def _written(self, kind: tree.LabelledKind, labels: Iterable[str]) -> tree.Labelled:
        nowhere = self.machine.nowhere
        return tree.Labelled(nowhere.span, kind, [(label, nowhere) for label in labels])


class Alternatives(Type):
    __slots__ = ("members",)

    def __init__(self) -> None:
        super().__init__(_OF_ANY_SHAPE)
        self.members: list[Type] = []

    def generate(self, machine: Machine, site: Site) -> Value:
        if not self.members:
            machine.discard(Cause.PROVED_FACT)
        if len(self.members) == 1:
            return self.members[0].generate(machine, site)
        index = machine.choose(site, len(self.members), self)
        return self.members[index].generate(machine, site.child(("member", index)))

    def structure(self) -> Structure:
        return id(self), self.members

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        return self.members

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        """A shape is grown from values that exist, so a rough size will do."""
        return 1 if self.members else NO_MEMBER
