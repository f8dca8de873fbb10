"""Builds an argument up by the program's own operations, and tests the claim along the way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from bluejay.search.direct.claims import STOPS
from bluejay.search.direct.operations import Operation
from bluejay.search.direct.shapes import Datum, Known, integer

if TYPE_CHECKING:
    from bluejay.search.direct.trials import Trials
    from bluejay.search.engine import Steps

_LENGTHS = (8, 12, 20, 30, 50)
_PATIENCE = 5
"""How many operations may change nothing, or break a precondition, before a build is given up."""
_TEST_CHANCE = 0.4
"""A test costs far more than an operation. More tests each state; less reaches more states."""
_SHORT_RUN = 0.6
"""A test with this part of the last one's steps has likely stopped at a premise of the claim."""
_RARE_COUNT = 8
"""An operation is tested for sure the first so many times that it takes two arms in a row."""
_WORK_PER_OPERATION = 25
_WORK_PER_PROSPECT = 150


class Builder:
    def __init__(self, trials: Trials, prospects: Iterator[Operation | None]) -> None:
        self._trials = trials
        self._drawer = trials.drawer
        self._random = trials.drawer.random
        self._prospects = prospects
        self._operations: list[Operation] = []
        self._has_prospected = False
        self._pairs: Counter[tuple[int, int]] = Counter()

    @property
    def reach(self) -> float:
        """How many arms the claim takes on what the best operation builds, or may do so."""
        if not self._has_prospected:
            return self._trials.valid.arms
        return max((each.worth() for each in self._operations if each.tries), default=0)

    def build(self) -> Steps:
        """Tries one more function as an operation, or makes one build once all are tried."""
        trials, random = self._trials, self._random
        for prospect in self._prospects:
            trials.work += _WORK_PER_PROSPECT + trials.bench.steps()
            self._operations += [prospect] if prospect else []
            yield
            return
        self._has_prospected = True
        growing = [each for each in self._operations if each.growth >= 0 or not each.tries]
        if not growing or trials.valid.smallest is None:
            return
        main = self._promising(growing)
        kin = [each for each in self._operations if each.family is main.family]
        second = self._promising(kin, besides=main) if random.random() < 0.5 else main
        start = trials.valid.smallest if random.random() < 0.7 else trials.valid.pick()
        arms = [0]
        for reached in self._walk(start.top.datum, main, second):
            arms += [] if reached is None else [reached]
            yield
        # What keeps the invariant takes the claim past its precondition, and so through more code.
        for operation in dict.fromkeys((main, second)):
            operation.tries += 1
            operation.gain += sum(sorted(arms)[-3:]) / 3

    def _walk(self, start: Datum, main: Operation, second: Operation) -> Iterator[int | None]:
        """After each test, gives the number of arms that it took.

        Most states are not tested. But if an operation breaks the invariant, the next test stops
        at its precondition, and the claim is then tried on each step since the test before.
        """
        trials, random = self._trials, self._random
        fields = trials.claim.arguments.fields
        index = random.choice([i for i, field in enumerate(fields) if field.family is main.family])
        state = sound = start.parts[index]
        length, known, setbacks, usual = random.choice(_LENGTHS), Known(), 0, 0.0
        untested: list[tuple[Datum, list[int]]] = []
        self._drawer.form_building_habits(length)
        for operation in self._plan(length, main, second):
            if state.size > trials.room() and operation.growth >= 0:
                continue
            after, integers, is_rare = self._operate(operation, state, known)
            if is_rare or random.random() < _TEST_CHANCE:
                given = integers if is_rare else ()
                passed = trials.test(partial(self._around, start, index, state, given), True)
                effort = trials.bench.steps() / state.size
                yield len(trials.bench.arms()) if passed else 0
                if not passed or effort < _SHORT_RUN * usual:
                    for earlier, given in untested:
                        trials.test(partial(self._around, start, index, earlier, given), True)
                        yield None
                untested, usual = [], effort if passed else usual
                if not passed:
                    state, after = sound, None
                elif state is not sound:
                    sound, setbacks = state, 0
            setbacks += after is None or after.size == state.size
            untested += [(state, integers)] if after else []
            state = after or state
            if setbacks == _PATIENCE:
                return
            yield None

    def _plan(self, length: int, main: Operation, second: Operation) -> Iterator[Operation]:
        """If the second operation removes, it goes on to take apart what the first has built."""
        for _ in range(length):
            yield main if self._random.random() < 0.75 else second
        yield from [second] * (length // 2 if second.growth < 0 else 0)

    def _operate(
        self, operation: Operation, state: Datum, known: Known
    ) -> tuple[Datum | None, list[int], bool]:
        """The next state, the integers given, and whether the operation went an unusual way."""
        bench = self._trials.bench
        bench.begin()
        bench.clear()
        after, integers = None, []
        try:
            arguments = operation.arguments(state, self._drawer)
            # An operation that removes has an effect only on what is there.
            if self._random.random() < (0.85 if operation.growth < 0 else 0.05):
                held = self._integer_in(state)
                arguments = [held if type(each) is int else each for each in arguments]
            integers = [each for each in arguments if type(each) is int]
            after = operation.result(arguments, known)
        except STOPS:
            pass
        operation.growth += after.size - state.size if after else 0
        pairs = set(pairwise(bench.turns))
        self._pairs.update(pairs)
        self._trials.work += _WORK_PER_OPERATION + (bench.steps() + len(bench.turns)) // 2
        return (
            after,
            integers,
            min(map(self._pairs.__getitem__, pairs), default=_RARE_COUNT) < _RARE_COUNT,
        )

    def _around(self, start: Datum, index: int, state: Datum, given: Sequence[int]) -> Datum:
        """A call on the state. Its integers are those given, or mostly at or beside the state's."""
        random, call = self._random, self._trials.claim.arguments
        parts, unused = list(start.parts), list(given)
        parts[index] = state
        for position, field in enumerate(call.fields):
            if not field.family.can_grow:
                parts[position] = self._drawer.draw(field, 0)
            if not field.family.constructors and (unused or random.random() < 0.8):
                near = (
                    unused.pop(0)
                    if unused
                    else self._integer_in(state) + random.choice((0, 0, 0, 1, -1))
                )
                parts[position] = integer(near) if field.admits(integer(near)) else parts[position]
        return call(parts)

    def _promising(
        self, operations: list[Operation], besides: Operation | None = None
    ) -> Operation:
        others = [each for each in operations if each is not besides] or operations
        rivals = self._random.choice((1, len(others), 3 * len(others), 3 * len(others)))
        return max(self._random.choices(others, k=rivals), key=Operation.worth)

    def _integer_in(self, datum: Datum) -> int:
        """Of the integers in one node, the largest is likeliest to be a key and not a size."""
        while True:
            below = [part for part in datum.parts if part.parts]
            own = [part.value for part in datum.parts if part.constructor is None]
            roll = self._random.random() * datum.size
            for part in below:
                roll -= part.size
                if roll < 0 or (part is below[-1] and not own):
                    datum = part
                    break
            else:
                is_any = self._random.random() < 0.3
                return self._random.choice(own) if own and is_any else max(own, key=abs, default=0)
