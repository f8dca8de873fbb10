"""What list and variant types share: members that are made when first looked at."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.runtime.equality import identical, is_repeat
from bluejay.runtime.signals import Discarded
from bluejay.runtime.types.base import INERT, NO_MEMBER, Type
from bluejay.runtime.values import Lazy, Value

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.syntax.tree import Binding


class View(Lazy):
    """A lazy value, wrapped at another type than the one that made it."""

    __slots__ = ("owner", "source")

    def __init__(self, source: Lazy, wrapper: Type, owner: Binding | None) -> None:
        super().__init__((*source.types, wrapper), source.site.peek("view"), source.is_list)
        self.source = source
        self.owner = owner

    def open(self, machine: Machine) -> Value:
        return self.types[-1].wrap(machine, machine.force(self.source), self.owner)


class LazyType(Type):
    __slots__ = ()
    makes_lists: bool

    def generate(self, machine: Machine, site: Site) -> Value:
        machine.note_draw()
        machine.draws += 1
        lazy = Lazy((self,), site, self.makes_lists)
        inert = self.has(machine, INERT)
        if inert and self.size(machine, []) == NO_MEMBER:
            raise Discarded
        if not inert:
            if not self.makes_lists:
                machine.unopened.append(lazy)
            # Making a member may itself fail, whether or not the program looks at this one.
            machine.aside("audit", lambda: machine.force(lazy), is_repeat(machine, (self,)))
        return lazy

    def opened_for_check(self, machine: Machine, lazy: Lazy) -> Value:
        """What there is to check now; None if it passes, or is left to a side check.

        Unopened values of one type are all alike, so one side check on a path does for them all.
        """
        made_here = len(lazy.types) == 1 and identical(lazy.types[0], self)
        if made_here and self.has(machine, INERT):
            return None
        if lazy.value is not None:
            return lazy.value
        if isinstance(lazy, View) and not _is_untouched(lazy):
            return machine.force(lazy)

        def check_opened() -> None:
            self.check(machine, machine.force(lazy))

        machine.aside("unopened", check_opened, is_repeat(machine, (*lazy.types, self)))
        return None

    def wrap_lazy(self, machine: Machine, lazy: Lazy, owner: Binding | None) -> Value:
        if lazy.is_list != self.makes_lists or identical(lazy.types[-1], self):
            return lazy
        return View(lazy, self, owner)


def _is_untouched(lazy: Lazy) -> bool:
    while isinstance(lazy, View) and lazy.value is None:
        lazy = lazy.source
    return lazy.value is None
