"""The tactics of the direct search: draw an input, mutate one, or build one up by operations."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import isqrt
from random import Random
from typing import TYPE_CHECKING

from bluejay.search.coverage import ARM_MASK
from bluejay.search.direct.claims import STOPS, Answer, Claim
from bluejay.search.direct.drawing import Drawer
from bluejay.search.direct.mutations import Input, Mutator
from bluejay.search.direct.operations import Operation, Prospector
from bluejay.search.direct.shapes import Datum, integer
from bluejay.search.direct.survey import Survey
from bluejay.search.engine import Breeder
from bluejay.search.pool import Pool

if TYPE_CHECKING:
    from bluejay.search.constants import Constants
    from bluejay.search.direct.claims import Bench
    from bluejay.search.problem import Finding, Problem

Steps = Iterator[None]
"""Work that pauses after each run."""

_WORK_PER_STEP = 2000
"""More spends less on scheduling; less hands over to the other engines sooner."""
_WORK_PER_RUN = 30
_STEPS_PER_WORK = 2
"""A step with no wrappers and no symbolic values is cheaper than those of the other engines."""
_FUEL = 10_000
_WORK_BEFORE_OPERATIONS = 20_000
"""Less finds large inputs sooner; more spares a shallow error the search for operations."""
_MUTANTS_PER_PICK = 6
"""More spends less on picking; fewer moves on to a newly found input sooner."""
_MOST_UNCONFIRMED = 5
"""Failures that an ordinary run does not repeat, after which a claim's failures are ignored."""
_LONGEST_BUILDS = (6, 10, 16, 30)


class DirectSearch(Breeder):
    """It proves nothing. It is `finished` from the start if no claim takes only plain data."""

    def __init__(self, problem: Problem, bench: Bench, seed: int, constants: Constants) -> None:
        super().__init__(problem)
        drawer = Drawer(Random(f"direct {seed} {problem.declaration.binding.name}"), constants)
        survey = Survey(bench.top)
        self._testers: list[_Tester] = []
        for subject in bench.subjects(problem):
            bench.begin()
            with suppress(*STOPS):
                claim = Claim(bench, survey, drawer, subject)
                self._testers.append(_Tester(problem, bench, survey, drawer, claim))
        self.finished = not self._testers

    @property
    def has_valid_input(self) -> bool:
        return any(each.valid for each in self._testers)

    def step(self) -> Finding | None:
        tester = min(self._testers, key=lambda each: each.work)
        work, runs, tester.finding = tester.work, tester.runs, None
        while tester.work < work + _WORK_PER_STEP and tester.finding is None:
            next(tester.steps)
        self.work += tester.work - work
        self.runs += tester.runs - runs
        self.note_breadth(sum(each.valid.breadth for each in self._testers))
        return tester.finding


class _Tester:
    def __init__(
        self, problem: Problem, bench: Bench, survey: Survey, drawer: Drawer, claim: Claim
    ) -> None:
        self.work = self.runs = 0
        self.finding: Finding | None = None
        self.valid: Pool[Input] = Pool(drawer.random)
        self._invalid: Pool[Input] = Pool(drawer.random)
        self._problem = problem
        self._bench = bench
        self._drawer = drawer
        self._random = drawer.random
        self._claim = claim
        self._mutator = Mutator(drawer, self._pick)
        self._prospects = Prospector(bench, survey, drawer, claim).operations(problem.declaration)
        self._operations: list[Operation] = []
        self._unconfirmed = 0
        self.steps = self._use_tactics()

    def _use_tactics(self) -> Steps:
        shares: dict[Callable[[], Steps], float] = {
            self._sample: 1,
            self._mutate: 3,
            self._build: 2,
        }
        spent = dict.fromkeys(shares, 0.0)
        spent[self._build] = _WORK_BEFORE_OPERATIONS / sum(shares.values())
        while True:
            tactic, before = min(spent, key=spent.__getitem__), self.work
            self.tactic = tactic.__name__
            yield from tactic()
            spent[tactic] += max(self.work - before, _WORK_PER_RUN) / shares[tactic]

    def _sample(self) -> Steps:
        """Half the inputs are tiny, since those are cheap and most errors have a tiny cause."""
        size = 1 + int(self._random.random() ** 3 * self._largest() / 3)
        self._drawer.form_habits(size)
        for _ in range(_MUTANTS_PER_PICK):
            self._test(partial(self._drawer.draw, self._claim.shape, size))
            yield

    def _mutate(self) -> Steps:
        seed = self._pick() if self.valid or self._invalid else None
        for _ in range(_MUTANTS_PER_PICK if seed and seed.changeable else 0):
            assert seed is not None
            self._test(partial(self._mutant, seed))
            yield

    def _mutant(self, seed: Input) -> Datum | None:
        mutant = self._mutator.mutate(seed)
        while mutant is not None and self._random.random() < 0.25:
            self.work += mutant.size
            mutant = self._mutator.mutate(Input(self._claim.shape, mutant))
        return (
            mutant
            if mutant is not None and mutant.size <= max(self._largest(), seed.size)
            else None
        )

    def _build(self) -> Steps:
        """Applies operations to one argument again and again, and tests each result."""
        for prospect in self._prospects:
            self.work += _WORK_PER_RUN + self._bench.steps()
            self._operations += [prospect] if prospect else []
            yield
        random, smallest = self._random, self.valid.smallest
        if not self._operations or smallest is None:
            return
        main = max(
            random.choices(self._operations, k=random.choice((1, 4, 12))), key=Operation.worth
        )
        kin = [each for each in self._operations if each.family is main.family]
        second = (
            max(random.choices(kin, k=3), key=Operation.worth) if random.random() < 0.5 else main
        )
        fields = self._claim.arguments.fields
        index = random.choice([i for i, field in enumerate(fields) if field.family is main.family])
        current = (smallest if random.random() < 0.7 else self.valid.pick()).top.datum
        length, failures, arms = random.choice(_LONGEST_BUILDS), 0, 0
        self._drawer.form_habits(2 * length)
        for _ in range(length):
            operation = main if random.random() < 0.75 else second
            grown = self._test(partial(self._operated, current, index, operation))
            yield
            if grown is not None and grown.parts[index].size != current.parts[index].size:
                current, failures = grown, 0
                arms = max(arms, len(set(map(ARM_MASK.__and__, self._bench.turns))))
            elif (failures := failures + 1) > 2:
                break
        # What keeps the invariant takes the claim past its precondition, and so through more code.
        for operation in (main, second):
            operation.tries += 1
            operation.gain += arms

    def _operated(self, arguments: Datum, index: int, operation: Operation) -> Datum | None:
        """The other scalar arguments are drawn anew, mostly from the integers in the result."""
        part = operation(arguments.parts[index], self._drawer)
        if part is None or part.size > self._largest():
            return None
        self.work += part.size
        parts = list(arguments.parts)
        parts[index] = part
        known = Input(self._claim.shape, self._claim.arguments(parts)).integers
        for position, field in enumerate(self._claim.arguments.fields):
            if not field.family.can_grow:
                parts[position] = self._drawer.draw(field, 0)
                if not field.family.constructors and self._random.random() < 0.6:
                    parts[position] = integer(self._random.choice(known))
        return self._claim.arguments(parts)

    def _test(self, make: Callable[[], Datum | None]) -> Datum | None:
        """Gives the input that `make` made, if it was valid."""
        bench, drawn = self._bench, self._drawer.work
        bench.begin(_FUEL + self.work // 50)
        try:
            arguments = make()
        except STOPS:
            arguments = None
        answer = None
        if arguments is not None:
            bench.clear()
            answer = self._claim.call(arguments)
            self.runs += 1
        self.work += _WORK_PER_RUN + bench.steps() // _STEPS_PER_WORK + self._drawer.work - drawn
        if arguments is None:
            return None
        if answer is Answer.FAILED:
            self._confirm(arguments, bench.steps())
        elif answer is Answer.PASSED or not self.valid or self._random.random() < 0.1:
            pool = self.valid if answer is Answer.PASSED else self._invalid
            pool.offer(bench.turns, bench.gaps, arguments.size, partial(self._kept, arguments))
            self.work += pool.take_work()
        return arguments if answer is Answer.PASSED else None

    def _kept(self, arguments: Datum) -> Input:
        self.work += arguments.size
        return Input(self._claim.shape, arguments, self._bench.distances())

    def _confirm(self, arguments: Datum, steps: int) -> None:
        if self._unconfirmed < _MOST_UNCONFIRMED:
            self.finding, work = self._claim.confirm(self._problem, arguments, steps)
            self.work += work
            if self.finding is None:
                self._unconfirmed += 1
                self._claim.checks_whole_types = True

    def _pick(self) -> Input:
        """An input that fails a precondition is now and then one change from a new way past it."""
        is_valid = not self._invalid or (self.valid and self._random.random() < 0.9)
        return (self.valid if is_valid else self._invalid).pick()

    def _largest(self) -> int:
        """The most parts that an input may have. It grows slowly, since large ones run slowly."""
        return 40 + isqrt(self.work) // 5
