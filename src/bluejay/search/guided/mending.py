"""Changes one answer of a run so that it goes another way, and keeps the rest of its input."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING

from bluejay.search.guided.follower import Follower, SymbolicFollower
from bluejay.search.guided.genes import Gene, follow
from bluejay.search.replay import keys_to

if TYPE_CHECKING:
    from bluejay.runtime.sites import Site
    from bluejay.search.engine import Steps
    from bluejay.search.guided.lab import Lab, Trial
    from bluejay.smt.algebra import Algebra
    from bluejay.smt.solver import Solver

_MOST_REPAIRS = 10
_QUERY_EFFORT = 30_000
_RIVALS = 10
_ECHO_CHANCE = 0.6
_RETOUCH_CHANCE = 0.7


def retouch(lab: Lab, trial: Trial) -> Steps:
    """Values are made as they are looked at, so a predicate objects to the one made last."""
    while trial.is_discarded and trial.oracle.last_choice and lab.random.random() < _RETOUCH_CHANCE:
        gene = lab.untried(_echoes(trial, trial.oracle.last_choice[0]))
        if gene is None:
            _rechoose(trial.oracle)
        trial = lab.test(gene or trial.gene(), trial.fuel)
        yield


def _echoes(trial: Trial, site: Site) -> Iterator[Gene]:
    """With a value made like the one beside it, for the many predicates that want two to agree."""
    locus = follow(trial.gene(), keys_to(site))
    if locus.above is not None and trial.oracle.random.random() < _ECHO_CHANCE:
        for other in locus.above.gene.parts.values():
            if other.kind == locus.gene.kind and other.value != locus.gene.value:
                yield locus.replaced(other)


def _rechoose(oracle: Follower) -> bool:
    if oracle.last_choice is None:
        return False
    site, options = oracle.last_choice
    others = [option for option in options if option != oracle.plan[site]]
    oracle.plan[site] = oracle.random.choice(others)
    return True


class Mender:
    """Gives mutants the exact integers that chance would not."""

    def __init__(self, lab: Lab, solver: Solver, algebra: Algebra) -> None:
        self.lab = lab
        self.solver = solver
        self.algebra = algebra
        self._flips: Counter[Hashable] = Counter()

    def flip(self) -> Steps:
        """Solves for the other side of a condition that has seldom been flipped."""
        lab = self.lab
        seed = lab.pick()
        trial, oracle = self._watch(seed.gene, seed.fuel)
        yield
        places = oracle.places
        if places:
            rivals = lab.random.choices(range(len(places)), k=_RIVALS)
            index = min(rivals, key=lambda rival: self._flips[places[rival]])
            self._flips[places[index]] += 1
            if self._solve(oracle, index):
                trial = lab.test(trial.gene(), seed.fuel, 2)
                yield
                yield from self.repair(trial)

    def repair(self, trial: Trial) -> Steps:
        """Changes whatever a precondition looked at last, until it holds."""
        for _ in range(_MOST_REPAIRS if trial.is_discarded else 0):
            trial, oracle = self._watch(trial.gene(), trial.fuel)
            yield
            if not trial.is_discarded:
                self.lab.test(trial.gene(), trial.fuel)
                yield
                return
            latest = range(len(oracle.places))[:-3:-1]
            if not (_rechoose(oracle) or any(self._solve(oracle, index) for index in latest)):
                return

    def _watch(self, gene: Gene, fuel: int) -> tuple[Trial, SymbolicFollower]:
        lab = self.lab
        oracle = SymbolicFollower(lab.random, 1, lab.constants)
        oracle.watch(self.algebra)
        trial = lab.run(oracle, gene, fuel)
        lab.work += 8 * len(oracle.places) + trial.ending.steps
        return trial, oracle

    def _solve(self, oracle: SymbolicFollower, index: int) -> bool:
        before = self.solver.work
        answer = self.solver.flip(oracle.path, index, _QUERY_EFFORT)
        self.lab.work += self.solver.work - before
        if isinstance(answer, str):
            return False
        oracle.plan.update((oracle.variables[number], value) for number, value in answer.items())
        return True
