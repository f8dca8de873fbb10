"""`singletype t`: the type whose members are the types with just the members of `t`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import INERT, OF_TYPES, Effect
from bluejay.runtime.equality import identical, is_repeat
from bluejay.runtime.signals import Failure, Step, mismatch
from bluejay.runtime.types.base import NotAType, Type, as_type

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure, Value, Writer
    from bluejay.syntax.tree import Node


class Singleton(Type):
    __slots__ = ("member",)

    def __init__(self, member: Value, where: Node) -> None:
        self.member = as_type(member, where)
        super().__init__(OF_TYPES | Effect.SAMPLES_TYPES, [self.member])

    def generate(self, machine: Machine, site: Site) -> Value:
        return self.member.value if isinstance(self.member, NotAType) else self.member

    def check(self, machine: Machine, value: Value) -> None:
        if not isinstance(value, Type):
            raise mismatch(value, "is not a type")
        check_inclusion(machine, value, self.member, "it has")
        if not identical(value, self.member):
            check_inclusion(machine, self.member, value, "it lacks")

    def admits(self, machine: Machine, value: Value) -> bool | None:
        return isinstance(value, Type) and (is_included(machine, value, self.member) or None)

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        return (self.member,)

    def structure(self) -> Structure:
        return None, (self.member,)

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return {"type"}

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        return 1

    def write(self, out: Writer) -> None:
        out.put("singletype ")
        out.write(self.member, atomic=True)


def is_included(machine: Machine, source: Type, target: Type) -> bool:
    """Whether it is plain, with nothing generated, that what `source` generates passes `target`."""
    return identical(source, target) and source.has(machine, INERT)


def check_inclusion(machine: Machine, source: Type, target: Type, direction: str) -> None:
    """`direction` is how a report speaks of a member that fails."""

    def check_sample() -> None:
        sample = source.generate(machine, machine.context.scope.child(0))
        try:
            target.check_last(machine, sample)
        except Failure as failure:
            failure.steps.append(Step("sample", direction, sample))
            raise

    if machine.generates and not is_included(machine, source, target):
        machine.side_check(direction, check_sample, is_repeat(machine, (None, source, target)))
