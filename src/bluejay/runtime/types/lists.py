"""`list t`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import FLAT, NO_EFFECT, TRANSPARENT
from bluejay.runtime.signals import Failure, Step, mismatch
from bluejay.runtime.types.base import Type, all_admit, as_type
from bluejay.runtime.types.lazy import LazyType
from bluejay.runtime.values import NIL, Cons, Lazy, Value

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure, Writer
    from bluejay.syntax.tree import Binding, Node

_EMPTY_FIRST = (0, 1)


def list_type(item: Value, where: Node) -> Type:
    item_type = as_type(item, where)
    if item_type.listed is None:
        item_type.listed = ListType(item_type)
    return item_type.listed


class ListType(LazyType):
    __slots__ = ("item",)
    makes_lists = True

    def __init__(self, item: Type) -> None:
        super().__init__(NO_EFFECT, [item])
        self.item = item

    def construct(self, machine: Machine, site: Site) -> Value:
        if machine.oracle.choose(site, _EMPTY_FIRST, self) == 0:
            return NIL
        head = self.item.generate(machine, site.child(0))
        return Cons(head, self.generate(machine, site.child(1)))

    def check(self, machine: Machine, value: Value) -> None:
        flat = self.has(machine, FLAT)
        item, native = self.item, self.item.native
        cells: list[Cons] = []
        rest = value
        while rest is not NIL:
            if type(rest) is Cons:
                if rest.checked is self:
                    break
                if not flat:
                    machine.spend()
                if type(rest.head) is not native:
                    try:
                        item.check(machine, rest.head)
                    except Failure as failure:
                        failure.steps.append(Step("item", len(cells), rest.head))
                        raise
                cells.append(rest)
                rest = rest.tail
            elif isinstance(rest, Lazy) and rest.is_list:
                rest = self.opened_for_check(machine, rest) or NIL
            else:
                raise mismatch(value, "is not a list")
        if self.may_stamp(machine):
            for cell in cells:
                cell.checked = self

    def admits(self, machine: Machine, value: Value) -> bool | None:
        answer: bool | None = True
        while answer is not False:
            if isinstance(value, Lazy) and value.is_list:
                value = NIL if self.surely_admits(machine, value) else machine.force(value)
            if type(value) is not Cons:
                return value is NIL and answer
            admitted = all_admit(machine, [(self.item, value.head)])
            answer, value = answer if admitted else admitted, value.tail
        return False

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        if self.has(machine, TRANSPARENT):
            return value
        heads = []
        while type(value) is Cons and value.wrapped is not self:
            heads.append(self.item.wrap(machine, value.head, owner))
            value = value.tail
        if isinstance(value, Lazy):
            value = self.wrap_lazy(machine, value, owner)
        machine.spend(len(heads))
        stamp = self if heads and self.wraps_once(machine) else None
        for head in reversed(heads):
            value = Cons(head, value)
            value.wrapped = stamp
        return value

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        return (self.item,)

    def structure(self) -> Structure:
        return None, (self.item,)

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return {"list"}

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        return 1

    def write(self, out: Writer) -> None:
        out.put("list ")
        out.write(self.item, atomic=True)
