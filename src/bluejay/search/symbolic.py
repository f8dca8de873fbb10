"""The oracle of a concolic run: it follows a plan, and notes where the run could have differed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from bluejay.runtime.oracle import Oracle
from bluejay.runtime.signals import Finished, OutOfFuel, Undecided

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Plan, Site
    from bluejay.runtime.types.base import Type
    from bluejay.smt.algebra import Algebra
    from bluejay.smt.terms import SymBool, SymInt
    from bluejay.syntax.tree import Node

_PROBE_FUEL = 300
_MOST_VARIABLES = 20_000


class Event(NamedTuple):
    """A point at which a run went one way of several."""

    place: Hashable
    """What it is in the program, which other runs may come to as well."""
    taken: int
    others: Sequence[int]
    choices: int
    """How many choices had been made before it."""
    subject: Any
    """The `Site` of a constructor or side check, or the number of a fact on the path."""


class Symbolic(Oracle):
    def __init__(self, algebra: Algebra, plan: Plan, most_events: int) -> None:
        self.algebra = algebra
        self.path = algebra.begin()
        self.plan = plan
        self.choices: list[tuple[Site, int]] = []
        self.variables: list[Site] = []
        self.events: list[Event] = []
        self._most_events = most_events
        self._probing = False

    def integer(self, site: Site) -> SymInt:
        return self.algebra.integer(self._draw(site))

    def boolean(self, site: Site) -> SymBool:
        return self.algebra.boolean(bool(self._draw(site)))

    def choose(self, site: Site, options: Sequence[int], source: Type) -> int:
        if self._probing:
            raise Undecided
        site.keep()
        taken = self.plan.get(site, options[0])
        if taken not in options:
            taken = options[0]
        if len(options) > 1:
            others = [option for option in options if option != taken]
            self._note(
                Event(getattr(source, "node", "list"), taken, others, len(self.choices), site)
            )
        self.choices.append((site, taken))
        return taken

    def branch(self, condition: SymBool, where: Node | None) -> bool:
        if self._probing and self.path.implied(condition.term) is None:
            raise Undecided
        return self.insist(condition, where)

    def insist(self, condition: SymBool, where: Node | None) -> bool:
        value, path = condition.value, self.path
        if path.implied(condition.term) is None:
            self._note(Event(where, value, (not value,), len(self.choices), len(path.facts)))
            path.learn(condition.term, value == condition.positive)
        return value

    def side_check(self, machine: Machine, site: Site, check: Callable[[], object]) -> None:
        """A check that is short, and has no branch but to fail, is not worth a run of its own."""
        if self._probing:
            machine.enter(site, check)
            return
        self._probing = True
        try:
            if machine.excursion(site, check, _PROBE_FUEL):
                return
        finally:
            self._probing = False
        site.keep()
        taken = self.plan.get(site, 0)
        self._note(Event(site.key[0], taken, (1,), len(self.choices), site))  # type: ignore[index]
        if taken:
            self.choices.append((site, 1))
            machine.enter(site, check)
            raise Finished

    def _draw(self, site: Site) -> int:
        if self._probing:
            raise Undecided
        if len(self.variables) > min(_MOST_VARIABLES, 4 * self._most_events):
            raise OutOfFuel
        site.keep()
        value = self.plan.get(site, 0)
        self.variables.append(site)
        self.choices.append((site, value))
        return value

    def _note(self, event: Event) -> None:
        if len(self.events) >= self._most_events and not self._probing:
            raise OutOfFuel
        self.events.append(event)
