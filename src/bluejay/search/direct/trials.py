"""Runs a claim on inputs, and keeps those that made the program do something new."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import isqrt
from typing import TYPE_CHECKING

from bluejay.search.direct.claims import STOPS, Answer
from bluejay.search.direct.mutations import Input
from bluejay.search.pool import Pool

if TYPE_CHECKING:
    from bluejay.search.direct.claims import Bench, Claim
    from bluejay.search.direct.drawing import Drawer
    from bluejay.search.direct.shapes import Datum
    from bluejay.search.problem import Finding, Problem

_WORK_PER_RUN = 35
_WORK_PER_PART = 2
_LEAST_ROOM = 20
_AMPLE_FUEL = 10_000
_LEAST_FUEL = 200
_FUEL_FACTOR = 6
"""Most runs get so many times the usual steps. More cuts off fewer of the long ones; less wastes
less on inputs for which the program never ends."""
_RUNS_PER_AMPLE_RUN = 16
_MOST_ENDLESS = 0.1
"""The part of the work that may go on runs that hold a negative number and do not end."""
_MOST_UNCONFIRMED = 5
"""Failures that an ordinary run does not repeat, after which a claim's failures are ignored."""
_STEPS_PER_PART = 30
"""How many steps make an input count as one part larger, since a slow one is a poor parent."""


class Trials:
    def __init__(self, problem: Problem, bench: Bench, drawer: Drawer, claim: Claim) -> None:
        self.bench = bench
        self.drawer = drawer
        self.claim = claim
        self.work = self.runs = 0
        self.finding: Finding | None = None
        self.valid, self.invalid = Pool[Input](drawer.random), Pool[Input](drawer.random)
        self._problem = problem
        self._usual_steps = 0.0
        self._unconfirmed = self._endless_work = 0

    def pick(self) -> Input:
        """An input that fails a precondition is now and then one change from a new way past it."""
        is_valid = not self.invalid or (self.valid and self.drawer.random.random() < 0.9)
        return (self.valid if is_valid else self.invalid).pick()

    def room(self) -> int:
        """The most parts that an input may have. It grows slowly, since large ones run slowly."""
        return _LEAST_ROOM + isqrt(self.work) // 4

    def test(self, make: Callable[[], Datum | None], is_large: bool = False) -> Datum | None:
        """Gives the input that `make` made, if the claim held of it."""
        bench, drawn = self.bench, self.drawer.work
        bench.begin(_AMPLE_FUEL)
        try:
            arguments = make()
        except STOPS:
            arguments = None
        self.work += _WORK_PER_RUN + bench.steps() + _WORK_PER_PART * (self.drawer.work - drawn)
        if arguments is None or self._is_likely_endless(arguments):
            return None
        answer = self._call(arguments, is_large)
        if answer is Answer.FAILED:
            self._confirm(arguments, bench.steps())
        elif answer is Answer.PASSED:
            self._usual_steps += (bench.steps() - self._usual_steps) / _RUNS_PER_AMPLE_RUN
            self._offer(self.valid, arguments)
            return arguments
        elif answer is Answer.REJECTED and (not self.valid or self.drawer.random.random() < 0.1):
            self._offer(self.invalid, arguments)
        elif answer is Answer.UNFINISHED and _has_negative(arguments):
            self._endless_work += bench.steps()
        return None

    def _is_likely_endless(self, arguments: Datum) -> bool:
        """A recursion that counts down to zero never ends on a negative number."""
        return self._endless_work > _MOST_ENDLESS * self.work and _has_negative(arguments)

    def _call(self, arguments: Datum, is_large: bool) -> Answer:
        bench = self.bench
        if is_large or not self.valid or self.runs % _RUNS_PER_AMPLE_RUN == 0:
            bench.begin(_AMPLE_FUEL + self.work // 50)
        else:
            bench.begin(_LEAST_FUEL + int(_FUEL_FACTOR * self._usual_steps))
        bench.clear()
        answer = self.claim.call(arguments)
        self.runs += 1
        self.work += (bench.steps() + len(bench.turns)) // 2
        return answer

    def _offer(self, pool: Pool[Input], arguments: Datum) -> None:
        bench = self.bench
        size = arguments.size + bench.steps() // _STEPS_PER_PART
        pool.offer(bench.turns, bench.gaps, size, partial(self._kept, arguments))
        self.work += pool.take_work()

    def _kept(self, arguments: Datum) -> Input:
        self.work += arguments.size
        return Input(self.claim.shape, arguments, self.bench.distances())

    def _confirm(self, arguments: Datum, steps: int) -> None:
        if self._unconfirmed < _MOST_UNCONFIRMED:
            self.finding, work = self.claim.confirm(self._problem, arguments, steps)
            self.work += work
            if self.finding is None:
                self._unconfirmed += 1
                self.claim.checks_whole_types = True


def _has_negative(datum: Datum) -> bool:
    parts = [datum]
    for part in parts:
        if part.constructor is None and part.value < 0:
            return True
        parts += part.parts
    return False
