"""What list and variant types share: members that are made when first looked at."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import FLAT, INERT, WRAPS_QUIETLY
from bluejay.runtime.equality import has_audited, is_repeat
from bluejay.runtime.hooks import Stamps
from bluejay.runtime.signals import Cause
from bluejay.runtime.types.base import NO_MEMBER, Type
from bluejay.runtime.values import Lazy, Value

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.syntax.tree import Binding


class View(Lazy):
    """A lazy value, wrapped at another type than the one that made it."""

    __slots__ = ("owner",)

    def __init__(self, source: Lazy, wrapper: Type, owner: Binding | None) -> None:
        super().__init__(
            (*source.types, wrapper), source.site.peek("view"), source.is_list, source.origin
        )
        self.source = source
        self.owner = owner

    def open(self, machine: Machine) -> Value:
        assert self.source is not None
        return self.types[-1].wrap(machine, machine.force(self.source), self.owner)


class LazyType(Type):
    __slots__ = ()
    makes_lists: bool

    def generate(self, machine: Machine, site: Site) -> Value:
        machine.allow_draw()
        machine.note_question()
        lazy = Lazy((self,), site, self.makes_lists, machine.context.origin)
        inert = self.has(machine, INERT)
        if inert and self.size(machine, []) == NO_MEMBER:
            machine.discard(Cause.PRECONDITION)
        if not (self.makes_lists or self.surely_generates(machine)):
            machine.unfinished.append(lazy)
        if not inert:
            # Making a member may itself fail, whether or not the program looks at this one.
            repeated = is_repeat(machine, (self, lazy.origin.supply, lazy.origin.extra))
            specimen = machine.specimen(lazy, made_here=True)
            assert specimen is not None
            machine.side_check("audit", lambda: machine.force(specimen()), repeated)
        return lazy

    def opened_for_check(self, machine: Machine, lazy: Lazy) -> Value:
        """What there is to check now; None if it passes, or is left to a side check.

        Unopened values of one type are all alike, so one side check on a path does for them all.
        """
        made_here = self._has_made(machine, lazy)
        if made_here and self.has(machine, INERT):
            return None
        audit = _audit(lazy, self)
        specimen = self._specimen(machine, lazy, audit, made_here)
        if specimen is None:
            return machine.force(lazy)
        machine.side_check(
            "unopened",
            lambda: self.check(machine, machine.force(specimen())),
            is_repeat(machine, audit),
        )
        return None

    def wrap_lazy(self, machine: Machine, lazy: Lazy, owner: Binding | None) -> Value:
        if lazy.is_list != self.makes_lists or self._is_wrapped(machine, lazy):
            return lazy
        if self.has(machine, WRAPS_QUIETLY):
            return View(lazy, self, owner)
        # The wrapping runs code. That may fail, which a fork finds out here and now, under what
        # is forbidden here. Or it may discard the run, which is seen to before any report.
        forbidden = machine.context.forbidden
        audit = (*_audit(lazy, self), forbidden)
        specimen = self._specimen(machine, lazy, audit, made_here=False)
        if specimen is None:
            return self.wrap(machine, machine.force(lazy), owner)

        def wrap_now() -> None:
            value = machine.force(specimen())
            machine.context.forbidden = forbidden
            self.wrap(machine, value, owner)

        machine.side_check("wrapping", wrap_now, is_repeat(machine, audit))
        view = View(lazy, self, owner)
        machine.unfinished.append(view)
        return view

    def may_stamp(self, machine: Machine) -> bool:
        """Whether data may remember that it has passed this type's check."""
        stamps = machine.hooks.stamps
        return stamps is Stamps.ALWAYS or (stamps is Stamps.IF_FLAT and self.has(machine, FLAT))

    def surely_admits(self, machine: Machine, lazy: Lazy) -> bool:
        return self._has_made(machine, lazy) and self.has(machine, INERT)

    def _has_made(self, machine: Machine, lazy: Lazy) -> bool:
        return len(lazy.types) == 1 and machine.alike(lazy.types[0], self)

    def _is_wrapped(self, machine: Machine, lazy: Lazy) -> bool:
        if not machine.alike(lazy.types[-1], self):
            return False
        if lazy.source is not None:
            return self.wraps_once(machine)
        return lazy.origin.extra is None and self.wrap_keeps_generated(machine)

    def _specimen(
        self, machine: Machine, lazy: Lazy, audit: tuple[object, ...], made_here: bool
    ) -> Callable[[], Lazy] | None:
        """A value that stands for `lazy` and for all of its types, in the audit described."""
        if machine.is_catching:
            # The next part of a union must be tried on every value that fails, not just on one.
            return None
        specimen = machine.specimen(lazy, made_here)
        if specimen is None or has_audited(machine, audit):
            return specimen
        return specimen if machine.is_specimen_typical(lazy, self) else None


def _audit(lazy: Lazy, expected: Type) -> tuple[object, ...]:
    return *lazy.types, expected, lazy.origin.supply, lazy.origin.extra
