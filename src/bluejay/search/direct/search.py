"""The tactics of the direct search: draw an input, mutate one, or build one up by operations."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import isqrt
from random import Random
from typing import TYPE_CHECKING

from bluejay.search.direct.claims import STOPS, Claim
from bluejay.search.direct.drawing import Drawer
from bluejay.search.direct.mutations import Input, Mutator
from bluejay.search.direct.operations import Operation, Prospector
from bluejay.search.direct.shapes import Datum, integer
from bluejay.search.direct.survey import Survey
from bluejay.search.direct.trials import Trials
from bluejay.search.engine import Breeder, Steps

if TYPE_CHECKING:
    from collections.abc import Iterator

    from bluejay.search.constants import Constants
    from bluejay.search.direct.claims import Bench
    from bluejay.search.problem import Finding, Problem

_WORK_PER_STEP = 2000
"""More spends less on scheduling; less hands over to the other engines sooner."""
_WORK_OF_A_PASS = 30
"""Charged to a tactic that has nothing to do, so that the others get to work."""
_WORK_BEFORE_OPERATIONS = 15_000
"""Less finds large inputs sooner; more spares a shallow error the search for operations."""
_MUTANTS_PER_PICK = 6
"""More spends less on picking; fewer moves on to a newly found input sooner."""
_SMALL_SIZES = (1, 2, 2, 3, 3, 4, 5, 6)
_BUILD_LENGTHS = (6, 10, 16, 24, 40)
_BUILD_PATIENCE = 3
"""How many operations in a row may change nothing, or break a precondition, in one build."""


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
                self._steps[trials] = _Tactics(trials, prospects).steps()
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
    def __init__(self, trials: Trials, prospects: Iterator[Operation | None]) -> None:
        self._trials = trials
        self._drawer = trials.drawer
        self._random = trials.drawer.random
        self._claim = trials.claim
        self._mutator = Mutator(trials.drawer, trials.pick)
        self._prospects = prospects
        self._operations: list[Operation] = []

    def steps(self) -> Steps:
        trials = self._trials
        shares: dict[Callable[[], Steps], float] = {
            self._sample_small: 1,
            self._sample_large: 0.7,
            self._mutate: 3.5,
            self._build: 2,
        }
        spent = dict.fromkeys(shares, 0.0)
        spent[self._build] = _WORK_BEFORE_OPERATIONS / sum(shares.values())
        while True:
            tactic, before = min(spent, key=spent.__getitem__), trials.work
            trials.tactic = tactic.__name__
            yield from tactic()
            spent[tactic] += max(trials.work - before, _WORK_OF_A_PASS) / shares[tactic]

    def _sample_small(self) -> Steps:
        return self._sample(self._random.choice(_SMALL_SIZES))

    def _sample_large(self) -> Steps:
        return self._sample(_SMALL_SIZES[-1] + int(self._random.random() ** 2 * self._room() / 2))

    def _sample(self, size: int) -> Steps:
        self._drawer.form_habits(size)
        self._trials.test(partial(self._drawer.arguments, self._claim.arguments, size))
        yield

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
        return mutant if mutant and mutant.size <= max(self._room(), seed.size) else None

    def _build(self) -> Steps:
        """Applies operations to one argument again and again, and tests each result."""
        trials, random = self._trials, self._random
        for prospect in self._prospects:
            trials.work += _WORK_OF_A_PASS + trials.bench.steps()
            self._operations += [prospect] if prospect else []
            yield
        if not self._operations or trials.valid.smallest is None:
            return
        main = self._promising(self._operations)
        kin = [each for each in self._operations if each.family is main.family]
        second = self._promising(kin) if random.random() < 0.5 else main
        fields = self._claim.arguments.fields
        index = random.choice([i for i, field in enumerate(fields) if field.family is main.family])
        start = trials.valid.smallest if random.random() < 0.6 else trials.valid.pick()
        current, length = start.top.datum, random.choice(_BUILD_LENGTHS)
        self._drawer.form_building_habits(length)
        setbacks = arms = 0
        for _ in range(length):
            operation = main if random.random() < 0.75 else second
            grown = trials.test(partial(self._operated, current, index, operation), is_large=True)
            yield
            if grown is not None and grown.parts[index].size != current.parts[index].size:
                current, setbacks, arms = grown, 0, max(arms, len(trials.bench.arms()))
            elif (setbacks := setbacks + 1) == _BUILD_PATIENCE:
                break
        # What keeps the invariant takes the claim past its precondition, and so through more code.
        for operation in dict.fromkeys((main, second)):
            operation.tries += 1
            operation.gain += arms

    def _promising(self, operations: list[Operation]) -> Operation:
        rivals = self._random.choice((1, len(operations), 3 * len(operations)))
        return max(self._random.choices(operations, k=rivals), key=Operation.worth)

    def _operated(self, arguments: Datum, index: int, operation: Operation) -> Datum | None:
        """The scalar arguments are drawn anew, mostly at or beside the integers in the result."""
        random, constructor = self._random, self._claim.arguments
        part = operation(arguments.parts[index], self._drawer)
        if part is None or part.size > self._room():
            return None
        self._trials.work += 2 * part.size
        parts = list(arguments.parts)
        parts[index] = part
        for position, field in enumerate(constructor.fields):
            if not field.family.can_grow:
                parts[position] = self._drawer.draw(field, 0)
                if not field.family.constructors and random.random() < 0.8:
                    near = integer(self._integer_in(part) + random.choice((0, 0, 0, 1, -1)))
                    parts[position] = near if field.admits(near) else parts[position]
        return constructor(parts)

    def _integer_in(self, datum: Datum) -> int:
        """Each of its integers is about as likely as another."""
        while datum.parts:
            holders = [part for part in datum.parts if part.parts or part.constructor is None]
            if not holders:
                break
            datum = self._random.choices(holders, [part.size + 2 for part in holders])[0]
        return datum.value if datum.constructor is None else 0

    def _room(self) -> int:
        """The most parts that an input may have. It grows slowly, since large ones run slowly."""
        return 60 + isqrt(self._trials.work) // 5
