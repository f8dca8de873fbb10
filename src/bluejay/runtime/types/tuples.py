"""`t * u`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import NO_EFFECT
from bluejay.runtime.signals import Failure, Step, mismatch
from bluejay.runtime.types.base import Type, all_admit, as_type
from bluejay.runtime.values import Tuple

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure, Value, Writer
    from bluejay.syntax.tree import Binary, Binding


def product(node: Binary, left: Type, right: Value) -> TupleType:
    firsts = left.items if node.chained and isinstance(left, TupleType) else (left,)
    return TupleType((*firsts, as_type(right, node.right)))


class TupleType(Type):
    __slots__ = ("items",)

    def __init__(self, items: tuple[Type, ...]) -> None:
        super().__init__(NO_EFFECT, items)
        self.items = items

    def generate(self, machine: Machine, site: Site) -> Value:
        machine.spend()
        made = [item.generate(machine, site.child(index)) for index, item in enumerate(self.items)]
        return Tuple(tuple(made))

    def check(self, machine: Machine, value: Value) -> None:
        if not self._fits(value):
            raise mismatch(value, f"is no tuple of {len(self.items)} items")
        machine.spend()
        for index, (item, part) in enumerate(zip(self.items, value.items, strict=True)):
            try:
                item.check(machine, part)
            except Failure as failure:
                failure.steps.append(Step("component", (index, len(self.items)), part))
                raise

    def admits(self, machine: Machine, value: Value) -> bool | None:
        return self._fits(value) and all_admit(machine, zip(self.items, value.items, strict=True))

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        if not self._fits(value):
            return value
        machine.spend()
        pairs = zip(self.items, value.items, strict=True)
        wrapped = tuple([item.wrap(machine, part, owner) for item, part in pairs])
        is_same = all(new is old for new, old in zip(wrapped, value.items, strict=True))
        return value if is_same else Tuple(wrapped)

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        return self.items

    def structure(self) -> Structure:
        return None, self.items

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        machine.spend()
        return sum([item.size(machine, enclosing) for item in self.items])

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return {("tuple", len(self.items))}

    def write(self, out: Writer) -> None:
        for index, item in enumerate(self.items):
            out.put(" * " * bool(index))
            out.write(item, atomic=True)

    def _fits(self, value: Value) -> bool:
        return type(value) is Tuple and len(value.items) == len(self.items)
