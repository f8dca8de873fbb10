"""Property-based testing over the native types, with no solver."""

from __future__ import annotations

import math
from random import Random

from bluejay.runtime.sites import Site
from bluejay.search.constants import Constants
from bluejay.search.engine import Engine
from bluejay.search.problem import Finding, Problem, marked
from bluejay.search.sampler import Sampler

_FIRST_FUEL = 10_000
_GROWTH = 4
_LARGEST_SIZE = 100
_RUNS_BEFORE_LARGE = 30
_LARGEST_RARE_SIZE = 20_000


class RandomSearch(Engine):
    def __init__(self, problem: Problem, seed: int, constants: Constants) -> None:
        super().__init__(problem)
        self._random = Random(f"{seed} {problem.declaration.binding.name}")
        self._constants = constants
        self._long_fuel = _FIRST_FUEL * _GROWTH
        self._long_work = 0
        self._large_work = 0
        self._was_cut = False

    def step(self) -> Finding | None:
        size = 1 + self._random.randint(0, min(_LARGEST_SIZE, int(self.runs**0.5)))
        is_long = self._was_cut and 2 * self._long_work + self._long_fuel // 4 <= self.work
        is_large = self._large_work < self.work // 3 and self.runs > _RUNS_BEFORE_LARGE
        if is_large:
            size = self._large_size()
        fuel = (self._long_fuel if is_long else _FIRST_FUEL) + 50 * size
        before = self.work
        oracle = Sampler(self._random, size, self._constants)
        root = Site()
        ending = self.problem.attempt(oracle, root, fuel)
        self.count(ending)
        self.work += 10 * len(oracle.plan)
        self._large_work += (self.work - before) * is_large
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

    def _large_size(self) -> int:
        """A limit that the program sets on a length is likely to be one of its constants."""
        ceiling = min(_LARGEST_RARE_SIZE, self.work // 5)
        limits = [limit for limit in self._constants.integers if self.runs**0.5 < limit < ceiling]
        if limits and self._random.random() < 0.7:
            return self._random.choice(limits) + self._random.choice((-1, 0, 1, 1, 2))
        return round(math.pow(ceiling, self._random.random()))
