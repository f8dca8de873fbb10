"""`subtype t`, and the types that it generates, which bounded polymorphism is checked with."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import OF_TYPES, Effect
from bluejay.runtime.arguments import equal
from bluejay.runtime.equality import identical
from bluejay.runtime.signals import mismatch
from bluejay.runtime.types.atoms import AbstractType
from bluejay.runtime.types.base import Type, as_type
from bluejay.runtime.types.singletons import check_inclusion, is_included

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure, Value, Writer
    from bluejay.syntax.tree import Node


class Subtype(Type):
    __slots__ = ("bound", "where")

    def __init__(self, bound: Value, where: Node) -> None:
        super().__init__(OF_TYPES | Effect.SAMPLES_TYPES | Effect.RUNS_CODE)
        self.bound = as_type(bound, where)
        self.where = where

    def generate(self, machine: Machine, site: Site) -> Value:
        machine.allow_draw()
        machine.hooks.made_subtype(self.where)
        return Bounded(self.bound, site.key if isinstance(site.key, str) else None)

    def check(self, machine: Machine, value: Value) -> None:
        if not isinstance(value, Type):
            raise mismatch(value, "is not a type")
        check_inclusion(machine, value, self.bound, "it has")

    def admits(self, machine: Machine, value: Value) -> bool | None:
        return isinstance(value, Type) and (is_included(machine, value, self.bound) or None)

    def structure(self) -> Structure:
        return None, (self.bound,)

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return {"type"}

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        return 1

    def write(self, out: Writer) -> None:
        out.put("subtype ")
        out.write(self.bound, atomic=True)


class Bounded(Type):
    """Its members are the values that it has generated: its bound's, with hidden extra fields."""

    __slots__ = ("bound", "extra", "members")
    is_atomic = True

    def __init__(self, bound: Type, name: str | None) -> None:
        super().__init__(Effect.RUNS_CODE | Effect.LACKS_EQUALITY)
        self.bound = bound
        self.extra = AbstractType(name)
        """The type of the hidden field. Reports call the subtype by its name."""
        self.members: list[Value] = []

    def generate(self, machine: Machine, site: Site) -> Value:
        context = machine.context
        outer, context.origin = context.origin, context.origin._replace(extra=self.extra)
        try:
            member = self.bound.generate(machine, site)
        finally:
            context.origin = outer
        self.members.append(member)
        if machine.trail is not None:
            machine.trail.append(self)
        return member

    def undo(self) -> None:
        self.members.pop()

    def check(self, machine: Machine, value: Value) -> None:
        if not self.admits(machine, value):
            known_as = f"`{self.extra.name}`" if self.extra.name else "asked for"
            raise mismatch(value, f"need not be in the subtype {known_as}")

    def admits(self, machine: Machine, value: Value) -> bool | None:
        members = list(self.members)
        return any(identical(member, value) for member in members) or any(
            equal(machine, member, value) for member in members
        )

    def structure(self) -> Structure:
        return id(self), (self.bound, *self.members)

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return self.bound.shapes(machine)

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        return self.bound.size(machine, enclosing)

    def write(self, out: Writer) -> None:
        out.write(self.extra)
