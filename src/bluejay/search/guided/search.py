"""The tactics of the guided search, which share its work in fixed proportions."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from random import Random
from typing import TYPE_CHECKING

from bluejay.search.engine import Breeder, Steps
from bluejay.search.guided.follower import Follower
from bluejay.search.guided.genes import BLANK, INTEGER, Anatomy, Gene, Seed
from bluejay.search.guided.lab import LEAST_FUEL, Lab, Trial
from bluejay.search.guided.mending import Mender, retouch
from bluejay.search.guided.settings import Settings
from bluejay.search.problem import Finding, Problem

if TYPE_CHECKING:
    from bluejay.search.constants import Constants
    from bluejay.search.coverage import Covered
    from bluejay.search.guided.mutations import Change
    from bluejay.smt.algebra import Algebra
    from bluejay.smt.solver import Solver

_SHARES = {
    "sample": (0.5, 0.5),
    "mutate": (5, 4),
    "trim": (1.5, 0.5),
    "cross": (5, 2),
    "feed": (12, 16),
    "climb": (1, 6),
    "sweep": (6, 6),
    "flip": (0.5, 1.5),
    "repair": (0.6, 1.5),
}
"""While new turns are being found, and once they no longer are."""
_WORK_OF_A_PASS = 100
"""Charged to a tactic that has nothing to do, so that the others get their turns."""
_MOST_SUPPLIERS = 8
_PATIENCE = 30


class GuidedSearch(Breeder):
    """It never finishes, so it proves nothing. With no `solver`, it relies on chance alone."""

    def __init__(
        self,
        problem: Problem,
        covered: Covered,
        seed: int,
        constants: Constants,
        solver: tuple[Solver, Algebra] | None,
    ) -> None:
        super().__init__(problem)
        self._random = Random(f"guided {seed} {problem.declaration.binding.name}")
        self._lab = lab = Lab(problem, covered, self._random, constants)
        self._mender = solver and Mender(lab, *solver)
        self._suppliers = _suppliers(lab.problem)
        self._settings = Settings(self._random, lab.valid)
        self._winning_change: Change | None = None
        self._sweep_count = count()
        self._steps = self._use_tactics()

    def step(self) -> Finding | None:
        lab = self._lab
        lab.finding = None
        next(self._steps)
        self.runs, self.work = lab.runs, lab.work
        self.note_breadth(lab.valid.breadth)
        return lab.finding

    @property
    def has_valid_input(self) -> bool:
        return bool(self._lab.valid)

    def _use_tactics(self) -> Steps:
        lab = self._lab
        tactics: dict[str, Callable[[], Steps]] = {
            "sample": self._sample,
            "mutate": self._mutate,
            "trim": self._trim,
            "cross": self._cross,
            "feed": self._feed,
            "climb": self._climb,
            "sweep": self._sweep,
        }
        if self._mender is not None:
            tactics |= {"flip": self._mender.flip, "repair": lambda: self._mutate(repairs=True)}
        lab.test(BLANK, LEAST_FUEL)
        yield
        due = dict.fromkeys(tactics, 0.0)
        while True:
            name, before = min(due, key=due.__getitem__), lab.work
            yield from tactics[name]()
            due[name] += max(lab.work - before, _WORK_OF_A_PASS) / _SHARES[name][self.staleness > 1]

    def _sample(self) -> Steps:
        lab, random = self._lab, self._random
        problem, gene = lab.forks.popleft() if lab.forks else (lab.problem, BLANK)
        if gene is BLANK and self._suppliers and random.random() < 0.3:
            problem = random.choice(self._suppliers)
        oracle = Follower(random, random.choice((1, 2, 3, 4, 6, 10)), lab.constants)
        lab.cultivate(problem, gene, LEAST_FUEL, oracle)
        yield

    def _feed(self) -> Steps:
        lab, random = self._lab, self._random
        served = lab.stock.serve()
        if served is not None:
            oracle = Follower(random, random.choice((1, 1, 2, 4)), lab.constants)
            oracle.spread = random.choice((10, 100, 100, 1000))
            lab.cultivate(*served, 5 * LEAST_FUEL, oracle)
            yield

    def _mutate(self, repairs: bool = False) -> Steps:
        seed = self._lab.pick()
        trial = self._test(seed, self._mutant(seed))
        yield
        yield from self._mend(trial, repairs)

    def _trim(self) -> Steps:
        """Whatever a seed does not need draws mutations away from what it does."""
        lab = self._lab
        if lab.valid:
            seed = lab.valid.pick()
            seed.reductions = seed.reductions or lab.mutator.reductions(seed.anatomy)
            gene = lab.untried(seed.reductions)
            if gene is not None:
                lab.test(gene, seed.fuel)
                yield

    def _cross(self) -> Steps:
        lab = self._lab
        setting = self._settings.pick() if lab.valid else None
        if setting is None:
            return
        for _ in range(5):
            guest = lab.valid.pick()
            gene = lab.untried(setting.fillings(guest, lab.mutator))
            if gene is not None:
                trial = lab.test(gene, guest.fuel + setting.host.fuel)
                self._settings.judge(setting, guest, lab.arms() if trial.is_valid else frozenset())
                yield
                yield from retouch(lab, trial)
                return
        setting.tries += 1

    def _climb(self) -> Steps:
        """Stays with an input that came nearest to turning a comparison, while it makes headway."""
        lab, random = self._lab, self._random
        misses = list(lab.valid.nearest.items())
        if not misses:
            return
        place, seed = min(random.choices(misses, k=3), key=lambda miss: miss[1].climbs)
        if random.random() * seed.climbs < _PATIENCE:
            seed.climbs += 1
            change = self._winning_change if random.random() < 0.5 else None
            trial = self._test(seed, self._mutant(seed, change))
            change = lab.mutator.last
            yield
            yield from self._mend(trial, random.random() < 0.5)
            if lab.valid.nearest.get(place) is not seed:
                self._winning_change = change

    def _sweep(self) -> Steps:
        """Where the input is one integer, tries each in turn: nothing else gets through a hash."""
        lab = self._lab
        seed = lab.valid.smallest
        if seed is None or seed.anatomy.constructors or len(seed.anatomy.scalars) != 1:
            return
        locus = seed.anatomy.scalars[0]
        if locus.gene.kind == INTEGER:
            fifths, rest = divmod(next(self._sweep_count), 5)
            value = 4 * fifths + rest if rest < 4 else ~fifths
            gene = locus.replaced(Gene(INTEGER, value, {}))
            lab.run(Follower(self._random, 0, lab.constants), gene, seed.fuel)
            yield

    def _mutant(self, seed: Seed, change: Change | None = None) -> Gene:
        lab, random = self._lab, self._random.random
        gene = lab.mutator.mutate(seed.anatomy, change)
        while random() < (0.9 if gene.digest in lab.tried else 0.1):
            gene = lab.mutator.mutate(seed.anatomy if random() < 0.6 else Anatomy(gene))
            lab.work += 20 + gene.size
        return gene

    def _test(self, seed: Seed, gene: Gene) -> Trial:
        return self._lab.test(gene, seed.fuel, self._lab.mutator.room())

    def _mend(self, trial: Trial, solves: bool) -> Steps:
        return self._mender.repair(trial) if solves and self._mender else retouch(self._lab, trial)


def _suppliers(problem: Problem) -> list[Problem]:
    """The nearest declarations whose types name what this one's does, so may make its inputs."""
    outline, own = problem.top.outline, problem.declaration
    if own.binding.annotation is None:
        return []
    names = outline.scopes.free(own.binding.annotation).keys()
    related = [
        declaration
        for declaration in outline.declarations
        if declaration != own
        and declaration.binding.annotation is not None
        and not names.isdisjoint(outline.scopes.free(declaration.binding.annotation))
    ]
    related.sort(key=lambda declaration: abs(declaration.statement - own.statement))
    return [Problem(problem.top, declaration) for declaration in related[:_MOST_SUPPLIERS]]
