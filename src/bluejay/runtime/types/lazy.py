"""What list and variant types share: members that are made when first looked at."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.runtime.equality import is_repeat
from bluejay.runtime.signals import Discarded
from bluejay.runtime.types.base import INERT, NO_MEMBER, Type
from bluejay.runtime.values import Lazy, Value

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.syntax.tree import Binding


class View(Lazy):
    """A lazy value, wrapped at another type than the one that made it."""

    __slots__ = ("owner",)

    def __init__(self, source: Lazy, wrapper: Type, owner: Binding | None) -> None:
        super().__init__((*source.types, wrapper), source.site.peek("view"), source.is_list)
        self.source, self.supply = source, source.supply
        self.owner = owner

    def open(self, machine: Machine) -> Value:
        assert self.source is not None
        return self.types[-1].wrap(machine, machine.force(self.source), self.owner)


class LazyType(Type):
    __slots__ = ()
    makes_lists: bool

    def generate(self, machine: Machine, site: Site) -> Value:
        machine.note_draw()
        machine.draws += 1
        lazy = Lazy((self,), site, self.makes_lists)
        lazy.supply = machine.supply
        inert = self.has(machine, INERT)
        if inert and self.size(machine, []) == NO_MEMBER:
            raise Discarded
        if not inert:
            if not self.makes_lists:
                machine.unopened.append(lazy)
            # Making a member may itself fail, whether or not the program looks at this one.
            repeated = is_repeat(machine, (self, lazy.supply))
            specimen = machine.specimen(lazy, made_here=True)
            assert specimen is not None
            machine.side_check("audit", lambda: machine.force(specimen()), repeated)
        return lazy

    def opened_for_check(self, machine: Machine, lazy: Lazy) -> Value:
        """What there is to check now; None if it passes, or is left to a side check.

        Unopened values of one type are all alike, so one side check on a path does for them all.
        """
        made_here = len(lazy.types) == 1 and machine.alike(lazy.types[0], self)
        if made_here and self.has(machine, INERT):
            return None
        specimen = machine.specimen(lazy, made_here)
        if specimen is None:
            return machine.force(lazy)
        repeated = is_repeat(machine, (*lazy.types, self, lazy.supply))
        machine.side_check(
            "unopened", lambda: self.check(machine, machine.force(specimen())), repeated
        )
        return None

    def wrap_lazy(self, machine: Machine, lazy: Lazy, owner: Binding | None) -> Value:
        if lazy.is_list != self.makes_lists or machine.alike(lazy.types[-1], self):
            return lazy
        return View(lazy, self, owner)
