"""Runs a counterexample again, on plain values and with no solver."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from bluejay.runtime.oracle import Oracle
from bluejay.runtime.sites import Plan, Site
from bluejay.search.problem import Finding

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.types.base import Type

_VISIT_FUEL = 2000

Flat = tuple[tuple[int, object, int | None], ...]
"""A plan as plain data: each site's parent (0 is the root), its key, and its answer if any."""


class Choice(NamedTuple):
    site: Site
    value: int
    options: Sequence[int] | None
    """None for an integer."""
    source: Type | None = None


class Replay(Oracle):
    """Gives the smallest answer wherever the plan has none.

    It runs the side checks that the plan names. If it `visits`, it gives each of the others a
    little fuel too, so that a promise broken earlier on the same input is the one that fails.
    """

    def __init__(self, plan: Plan, visits: bool) -> None:
        self.plan = plan
        self.visits = visits
        self.choices: dict[Site, Choice] = {}

    def integer(self, site: Site) -> int:
        return self._answer(Choice(site, self.plan.get(site, 0), None))

    def boolean(self, site: Site) -> bool:
        return bool(self._answer(Choice(site, int(self.plan.get(site, 0) != 0), (0, 1))))

    def choose(self, site: Site, options: Sequence[int], source: Type) -> int:
        planned = self.plan.get(site)
        value = planned if planned is not None and planned in options else options[0]
        return self._answer(Choice(site, value, options, source))

    def side_check(self, machine: Machine, site: Site, check: Callable[[], object]) -> None:
        if site in self.plan:
            machine.excursion(site, check, machine.fuel_left())
        elif self.visits:
            machine.excursion(site, check, min(_VISIT_FUEL, machine.fuel_left() // 2))

    def wants(self, site: Site) -> bool:
        return site in self.plan

    def _answer(self, choice: Choice) -> int:
        choice.site.keep()
        self.choices[choice.site] = choice
        return choice.value


def keys_to(site: Site) -> tuple[Hashable, ...]:
    keys = []
    while site.parent is not None:
        keys.append(site.key)
        site = site.parent
    return tuple(reversed(keys))


def flatten(finding: Finding) -> Flat:
    numbers = {finding.root: 0}
    rows = []
    for answered in finding.plan:
        site, unnumbered = answered, []
        while site not in numbers and site.parent is not None:
            unnumbered.append(site)
            site = site.parent
        parent = numbers.get(site, 0)
        for below in reversed(unnumbered):
            rows.append((parent, below.key, finding.plan.get(below)))
            parent = numbers[below] = len(rows)
    return tuple(rows)


def unflatten(rows: Flat, steps: int) -> Finding:
    sites = [Site()]
    plan: Plan = {}
    for parent, key, value in rows:
        sites.append(sites[parent].child(key))
        if value is not None:
            plan[sites[-1]] = value
    return Finding(sites[0], plan, steps)
