"""The tactics of the direct search: draw an input, mutate one, or build one up by operations."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from random import Random
from typing import TYPE_CHECKING

from bluejay.search.direct.building import Builder
from bluejay.search.direct.claims import STOPS, Claim
from bluejay.search.direct.drawing import Drawer
from bluejay.search.direct.mutations import Input, Mutator
from bluejay.search.direct.operations import Prospector
from bluejay.search.direct.shapes import Datum
from bluejay.search.direct.survey import Survey
from bluejay.search.direct.trials import Trials
from bluejay.search.engine import Breeder, Steps

if TYPE_CHECKING:
    from bluejay.search.constants import Constants
    from bluejay.search.direct.claims import Bench
    from bluejay.search.problem import Finding, Problem

_WORK_PER_STEP = 2000
"""More spends less on scheduling; less hands over to the other engines sooner."""
_WORK_OF_A_PASS = 30
"""Charged to a tactic that has nothing to do, so that the others get to work."""
_WORK_BEFORE_OPERATIONS = 10_000
"""Less finds large inputs sooner; more spares a shallow error the search for operations."""
_MUTANTS_PER_PICK = 6
"""More spends less on picking; fewer moves on to a newly found input sooner."""
_SMALL_SIZES = (1, 2, 2, 3, 3, 4, 5, 6)
_BUILDING_ADVANTAGE = 2.5
"""Building is favoured if it takes so many times the arms that a large random input does, since
that shows a precondition that chance seldom meets."""


class DirectSearch(Breeder):
    """It proves nothing. It is `finished` from the start if no claim takes only plain data."""

    def __init__(self, problem: Problem, bench: Bench, seed: int, constants: Constants) -> None:
        super().__init__(problem)
        drawer = Drawer(Random(f"direct {seed} {problem.declaration.binding.name}"), constants)
        survey = Survey(bench.top)
        self._steps: dict[Trials, Steps] = {}
        for subject in bench.subjects(problem):
            bench.begin()
            with suppress(*STOPS):
                claim = Claim(bench, survey, drawer, subject)
                trials = Trials(problem, bench, drawer, claim)
                prospects = Prospector(bench, survey, drawer, claim).operations(problem.declaration)
                self._steps[trials] = _Tactics(trials, Builder(trials, prospects)).steps()
        self.finished = not self._steps

    @property
    def has_valid_input(self) -> bool:
        return any(each.valid for each in self._steps)

    def step(self) -> Finding | None:
        trials = min(self._steps, key=lambda each: each.work)
        work, runs, trials.finding = trials.work, trials.runs, None
        while trials.work < work + _WORK_PER_STEP and trials.finding is None:
            next(self._steps[trials])
        self.work += trials.work - work
        self.runs += trials.runs - runs
        self.note_breadth(sum(each.valid.breadth for each in self._steps))
        return trials.finding


class _Tactics:
    def __init__(self, trials: Trials, builder: Builder) -> None:
        self._trials = trials
        self._drawer = trials.drawer
        self._random = trials.drawer.random
        self._claim = trials.claim
        self._mutator = Mutator(trials.drawer, trials.pick)
        self._builder = builder
        self._random_reach = 0.0
        self._large_samples = 0
        """How many arms the claim takes on a large random input, on average."""

    def steps(self) -> Steps:
        trials = self._trials
        # The shares of the work in general, and behind a strict precondition.
        shares: dict[Callable[[], Steps], tuple[float, float]] = {
            self._sample_small: (1.5, 0.5),
            self._sample_large: (1, 0.2),
            self._mutate: (4, 2.5),
            self._builder.build: (0.8, 5),
        }
        spent = dict.fromkeys(shares, 0.0)
        spent[self._builder.build] = _WORK_BEFORE_OPERATIONS / sum(s for s, _ in shares.values())
        is_strict = False
        while True:
            tactic, before = min(spent, key=spent.__getitem__), trials.work
            yield from tactic()
            spent[tactic] += max(trials.work - before, _WORK_OF_A_PASS) / shares[tactic][is_strict]
            if tactic == self._builder.build:
                is_strict = self._builder.reach > _BUILDING_ADVANTAGE * self._random_reach

    def _sample_small(self) -> Steps:
        self._sample(self._random.choice(_SMALL_SIZES))
        yield

    def _sample_large(self) -> Steps:
        size = _SMALL_SIZES[-1] + int(self._random.random() ** 2 * self._trials.room() / 3)
        arms = len(self._trials.bench.arms()) if self._sample(size) else 0
        self._large_samples += 1
        self._random_reach += (arms - self._random_reach) / self._large_samples
        yield

    def _sample(self, size: int) -> Datum | None:
        self._drawer.form_habits(size)
        return self._trials.test(partial(self._drawer.arguments, self._claim.arguments, size))

    def _mutate(self) -> Steps:
        trials = self._trials
        if trials.valid or trials.invalid:
            seed = trials.pick()
            for _ in range(_MUTANTS_PER_PICK if seed.changeable else 0):
                trials.test(partial(self._mutant, seed))
                yield

    def _mutant(self, seed: Input) -> Datum | None:
        mutant = self._mutator.mutate(seed)
        while mutant is not None and self._random.random() < 0.2:
            self._trials.work += mutant.size
            mutant = self._mutator.mutate(Input(self._claim.shape, mutant))
        return mutant if mutant and mutant.size <= max(self._trials.room(), seed.size) else None
