"""Runs genes on code that notes its turns, and keeps what is learnt from each run."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from copy import copy
from typing import TYPE_CHECKING, NamedTuple

from bluejay.search.coverage import Covered
from bluejay.search.guided.follower import Follower
from bluejay.search.guided.genes import BLANK, FORK, Gene, Seed, follow, gathered, planted
from bluejay.search.guided.harvest import Harvest
from bluejay.search.guided.mutations import Mutator
from bluejay.search.guided.stock import Stock
from bluejay.search.pool import Pool
from bluejay.search.problem import Ending, Finding, Problem, marked
from bluejay.search.replay import keys_to

if TYPE_CHECKING:
    from random import Random

    from bluejay.runtime.sites import Site
    from bluejay.search.constants import Constants

LEAST_FUEL = 20_000
_WORK_PER_RUN = 100
_MOST_TRIED = 200_000
_MOST_FORKS_WAITING = 100


class Trial(NamedTuple):
    root: Site
    oracle: Follower
    ending: Ending
    fuel: int

    def gene(self) -> Gene:
        """Just the choices that the run asked for."""
        return gathered(self.root, self.oracle.plan, self.oracle.kinds)

    @property
    def is_valid(self) -> bool:
        """Whether its inputs met their preconditions."""
        return self.ending.kind in ("passed", "aside")

    @property
    def is_discarded(self) -> bool:
        return self.ending.kind == "discarded"


class Lab:
    def __init__(
        self, problem: Problem, covered: Covered, random: Random, constants: Constants
    ) -> None:
        self.random = random
        self.constants = constants
        self.runs = self.work = 0
        self.finding: Finding | None = None
        self.valid, self.invalid = Pool[Seed](random), Pool[Seed](random)
        self.mutator, self.stock = Mutator(random, self.pick), Stock(random)
        self.tried: set[int] = set()
        """The digests of genes that would only give the same run again."""
        self.forks: deque[tuple[Problem, Gene]] = deque(maxlen=_MOST_FORKS_WAITING)
        """Runs that take a fork which no run has taken yet."""
        harvest = covered.machine.hooks
        assert isinstance(harvest, Harvest)
        self._covered, self._harvest = covered, harvest
        covered.machine.reached = problem.machine.reached
        self.problem = copy(problem)
        self.problem.top, self.problem.machine = covered.top, covered.machine

    @property
    def turns(self) -> list[int]:
        """Those of the last run."""
        return self._covered.turns

    def arms(self) -> frozenset[int]:
        return self._covered.arms()

    def pick(self) -> Seed:
        """An input that fails a precondition is now and then one change from a new way past it."""
        is_valid = not self.invalid or (self.valid and self.random.random() < 0.95)
        return (self.valid if is_valid else self.invalid).pick()

    def untried(self, genes: Iterator[Gene]) -> Gene | None:
        return next((gene for gene in genes if gene.digest not in self.tried), None)

    def test(self, gene: Gene, fuel: int, size: int = 0) -> Trial:
        """What the gene leaves out is drawn at about `size`."""
        trial = self.run(Follower(self.random, size, self.constants), gene, fuel)
        if not (size and trial.oracle.has_drawn):
            if len(self.tried) > _MOST_TRIED:
                self.tried.clear()
            self.tried.add(gene.digest)
        if self._admit(trial):
            self._queue_forks(self.problem, trial)
        return trial

    def cultivate(self, problem: Problem, gene: Gene, fuel: int, oracle: Follower) -> None:
        """Like `test`, but it keeps the results, and the declaration may be another."""
        trial = self.run(oracle, gene, fuel, problem)
        is_new = problem is self.problem and self._admit(trial)
        if is_new or gene is BLANK:
            self._queue_forks(problem, trial)
        if trial.is_valid and not oracle.forks:
            self.stock.learn(problem, gene, self._harvest)
            for kind, result in self._harvest.crop:
                self.stock.keep(kind, result)
                self.work += 2 * result.size

    def run(self, oracle: Follower, gene: Gene, fuel: int, grower: Problem | None = None) -> Trial:
        problem = grower or self.problem
        root, plan = planted(gene)
        self._harvest.reset(grower is not None)
        self._covered.clear()
        oracle.begin(plan, self.turns)
        ending = problem.attempt(oracle, root, fuel)
        self.runs += 1
        self.work += _WORK_PER_RUN + ending.steps + gene.size + 3 * len(oracle.kinds)
        if ending.kind == "failed" and ending.failure is not None and problem is self.problem:
            self.finding = Finding(root, marked(oracle.answers(), ending.failure), ending.steps)
        return Trial(root, oracle, ending, fuel)

    def _admit(self, trial: Trial) -> bool:
        if not trial.is_valid and self.valid and self.random.random() < 0.8:
            return False
        pool, oracle = self.valid if trial.is_valid else self.invalid, trial.oracle
        fuel = LEAST_FUEL + (0 if trial.ending.kind == "cut" else 4 * trial.ending.steps)
        # Of two inputs of one shape, that with more zeros fits better with parts of others.
        size = 1 + len(oracle.kinds) + (len(oracle.integers) - oracle.integers.count(0)) / 4
        seed = pool.offer(
            self.turns, self._covered.gaps, size, lambda: Seed(trial.gene(), fuel, self.arms())
        )
        if seed is None:
            return False
        self.work += 50 + 3 * seed.gene.size
        self.mutator.study(seed, trial.is_valid)
        return True

    def _queue_forks(self, problem: Problem, trial: Trial) -> None:
        forks = trial.oracle.forks
        whole = trial.gene() if forks else BLANK
        for site in self.random.sample(forks, min(len(forks), _MOST_FORKS_WAITING // 4)):
            fork = follow(whole, keys_to(site))
            self.forks.append((problem, fork.replaced(Gene(FORK, 1, fork.gene.parts))))
