"""Property-based testing over the native types, with no solver."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random
from typing import TYPE_CHECKING

from bluejay.runtime.oracle import Oracle
from bluejay.runtime.sites import Plan, Site
from bluejay.search.engine import Engine
from bluejay.search.problem import Finding, Problem, marked

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.types.base import Type

_FIRST_FUEL = 10_000
_GROWTH = 4
_LARGEST_SIZE = 100
_ASIDES_ALWAYS_VISITED = 30
_EDGES = (0, 1, -1, 2**31 - 1, -(2**31), 2**63)


class Sampler(Oracle):
    """Draws values of about `size` constructors, and favours edges and given constants."""

    def __init__(self, random: Random, size: int, constants: Sequence[int]) -> None:
        self.random = random
        self.size = size
        self.constants = constants or (0,)
        self.plan: Plan = {}
        self.thorough = True
        """Whether every side check ran to its end."""
        self._integers: list[int] = []
        self._room = size
        self._asides = 0
        self._tame = random.random() < 0.6

    def integer(self, site: Site) -> int:
        if site not in self.plan:
            site.keep()
            self.plan[site] = self._any_integer()
            self._integers.append(self.plan[site])
        return self.plan[site]

    def boolean(self, site: Site) -> bool:
        site.keep()
        return bool(self.plan.setdefault(site, self.random.getrandbits(1)))

    def choose(self, site: Site, options: Sequence[int], source: Type) -> int:
        site.keep()
        self._room -= 1
        if self.plan.get(site) not in options:
            grows = self._room > 0 and len(options) > 1 and self.random.random() < 0.75
            stops = self._room < -self.size or self.random.random() < 0.7
            pool = options[1:] if grows else options[:1] if stops else options
            self.plan[site] = self.random.choice(pool)
        return self.plan[site]

    def aside(self, machine: Machine, site: Site, check: Callable[[], object]) -> None:
        self._asides += 1
        visits = self._asides <= _ASIDES_ALWAYS_VISITED or self.random.random() < 0.2
        room, self._room = self._room, self.size
        if not (visits and machine.excursion(site, check, machine.fuel_left() // 2)):
            self.thorough = False
        self._room = room

    def _any_integer(self) -> int:
        random, roll = self.random, self.random.random()
        if roll < 0.15 and self._integers:
            return random.choice(self._integers) + random.choice((0, 0, 1, -1))
        if roll < 0.35:
            return random.choice(self.constants) + random.choice((0, 0, 1, -1))
        if roll < 0.6:
            return random.randint(0, self.size)
        if roll < 0.9 or self._tame:
            return random.randint(-self.size, self.size)
        if roll < 0.93:
            return random.choice(_EDGES)
        return random.choice((1, -1)) * random.getrandbits(random.randint(4, 20))


class RandomSearch(Engine):
    def __init__(self, problem: Problem, seed: int, constants: Sequence[int]) -> None:
        super().__init__(problem)
        self._random = Random(f"{seed} {problem.unit.binding.name}")
        self._constants = constants
        self._long_fuel = _FIRST_FUEL * _GROWTH
        self._long_work = 0
        self._was_cut = False

    def step(self) -> Finding | None:
        size = 1 + self._random.randint(0, min(_LARGEST_SIZE, int(self.runs**0.5)))
        is_long = self._was_cut and 2 * self._long_work + self._long_fuel // 4 <= self.work
        oracle = Sampler(self._random, size, self._constants)
        root = Site()
        ending = self.problem.attempt(oracle, root, self._long_fuel if is_long else _FIRST_FUEL)
        self.count(ending)
        self.work += 10 * len(oracle.plan)
        self._was_cut = ending.kind == "cut" or not oracle.thorough
        if is_long:
            self._long_work += ending.steps
            self._long_fuel *= _GROWTH if 4 * ending.steps > self._long_fuel else 1
        self.finished = not oracle.plan and not self._was_cut
        if ending.failure is None:
            return None
        finding = Finding(root, marked(oracle.plan, ending.failure), ending.steps)
        if ending.kind == "failed":
            return finding
        self.blocked = self.blocked or finding
        return None
