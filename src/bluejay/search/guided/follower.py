"""The oracles of a guided run, which follow a plan and draw whatever it leaves out."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any

from bluejay.runtime.signals import Finished
from bluejay.search.guided.genes import BOOLEAN, FORK, INTEGER, kind_of
from bluejay.search.sampler import Sampler

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Plan, Site
    from bluejay.runtime.types.base import Type
    from bluejay.smt.algebra import Algebra
    from bluejay.smt.terms import SymBool, SymInt
    from bluejay.syntax.tree import Node

_MOST_FACTS = 1500
_ROUTINE = ("audit", "unopened")
"""Side checks that are about a type, so come out alike whatever the input."""


class Follower(Sampler):
    """A side check that draws inputs of its own is a fork, which gets runs of its own.

    The plan has 1 for the fork that a run takes, and 0 for those that it goes past.
    """

    def begin(self, plan: Plan, turns: list[int]) -> None:
        self.plan = plan
        self.turns = turns
        self.kinds: dict[Site, Hashable] = {}
        """The sites that the run has asked about."""
        self.forks: list[Site] = []
        """Those that the plan did not know of."""
        self.last_choice: tuple[Site, Sequence[int]] | None = None
        """The latest pick of a constructor, unless a symbolic condition has been met since."""
        self._depth = 0
        self._planned = len(plan)

    @property
    def has_drawn(self) -> bool:
        return len(self.plan) > self._planned

    def integer(self, site: Site) -> int | SymInt:
        self.kinds[site] = INTEGER
        return super().integer(site)

    def boolean(self, site: Site) -> bool | SymBool:
        self.kinds[site] = BOOLEAN
        return super().boolean(site)

    def choose(self, site: Site, options: Sequence[int], source: Type) -> int:
        self.kinds[site] = kind_of(source)
        if len(options) > 1:
            self.last_choice = site, options
        return super().choose(site, options, source)

    def side_check(self, machine: Machine, site: Site, check: Callable[[], object]) -> None:
        if site.key[0] in _ROUTINE and self.random.random() < 0.9:  # type: ignore[index]
            return
        if site in self.plan and not self._depth:
            self.kinds[site] = FORK
            if self.plan[site]:
                machine.enter(site, check)
                raise Finished
            return
        turns = len(self.turns)
        self._depth += 1
        try:
            super().side_check(machine, site, check)
        finally:
            self._depth -= 1
        if site.children and not self._depth:
            del self.turns[turns:]
            self.kinds[site], self.plan[site] = FORK, 0
            self.forks.append(site)

    def answers(self) -> Plan:
        """The plan as a replay needs it."""
        plan = self.plan
        return {site: plan[site] for site, kind in self.kinds.items() if kind != FORK or plan[site]}


class SymbolicFollower(Follower):
    """Also notes the conditions on its integers and booleans, so that one can be flipped."""

    def watch(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self.path = algebra.begin()
        self.variables: list[Site] = []
        self.places: list[tuple[Node | None, bool]] = []
        """For each fact of the path, where it was learnt and which way the run went."""
        self._symbols: dict[Site, Any] = {}

    def integer(self, site: Site) -> Any:
        return self._symbol(site, super().integer(site), self.algebra.integer)

    def boolean(self, site: Site) -> Any:
        return self._symbol(site, super().boolean(site), self.algebra.boolean)

    def branch(self, condition: SymBool, where: Node | None) -> bool:
        if len(self.places) < _MOST_FACTS and self.path.implied(condition.term) is None:
            self.path.learn(condition.term, condition.value == condition.positive)
            self.places.append((where, condition.value))
            self.last_choice = None
        return condition.value

    def _symbol(self, site: Site, value: Any, variable: Callable[[Any], object]) -> object:
        """A site is asked again once a side check that opened it has been undone."""
        if site not in self._symbols:
            if len(self.variables) >= _MOST_FACTS:
                return value
            self._symbols[site] = variable(value)
            self.variables.append(site)
        return self._symbols[site]
