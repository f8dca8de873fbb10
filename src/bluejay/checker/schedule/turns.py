"""Declarations take turns, and the one that has had the least work goes next."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Collection, Sequence
from heapq import heapify, heappop, heappush
from typing import TYPE_CHECKING, Protocol

from bluejay.checker.outcome import Outcome, Reason, excused, reconciled
from bluejay.checker.schedule.deadline import ENDED_EARLY
from bluejay.runtime.signals import OutOfTime

if TYPE_CHECKING:
    from bluejay.checker.case import Case

_TURN_WORK = 5000
"""More settles more declarations in their first turn; less gets round a large file sooner."""
_WORK_BEFORE_SHARING = 200_000
"""Less puts a second core to use sooner; more spares a short check the cost of starting one."""


class Investigation(Protocol):
    """The work on one declaration."""

    @property
    def work(self) -> int: ...

    def step(self) -> Outcome | None:
        """Does a little, and gives the outcome once there is one. May raise `OutOfTime`."""

    def so_far(self, why: str) -> Outcome:
        """The outcome if it stops here, for a reason such as `out of time`."""


class Turns:
    """`selected` is in the order of the first turns. `start` may know the outcome at once."""

    def __init__(
        self, case: Case, selected: Sequence[int], start: Callable[[int], Investigation | Outcome]
    ) -> None:
        self.case = case
        self.outcomes: dict[int, Outcome] = {}
        self._start = start
        self._selected = set(selected)
        self._unstarted = deque(selected)
        self._open: dict[int, Investigation] = {}
        self._queue: list[tuple[int, int]] = []
        self._later_work = 0
        """What has been done since the first round."""
        self._held: dict[int | None, list[Outcome]] = {}
        """Outcomes that the verdict on another declaration may change; under None, on any."""

    def take(self) -> bool:
        """Says whether the check is over. If the listener paused it, another call goes on."""
        budget = self.case.budget
        try:
            while self._unstarted or self._queue:
                if self._unstarted:
                    self._take_first_turn()
                else:
                    self._later_work += self._take_turn(heappop(self._queue)[1])
                if self._queue and budget.listener.should_pause(self._is_divisible()):
                    return False
        except OutOfTime:
            pass
        self.stop(budget.deadline.cause)
        return True

    def narrow(self, positions: Collection[int]) -> None:
        """Leaves the other declarations to other processes."""
        kept = self._selected = set(positions)
        self._unstarted = deque(position for position in self._unstarted if position in kept)
        self._open = {position: each for position, each in self._open.items() if position in kept}
        self._queue = [entry for entry in self._queue if entry[1] in kept]
        heapify(self._queue)
        held, self._held = self._all_held(), {}
        for outcome in held:
            if outcome.position in kept:
                self._settle(outcome)

    def stop(self, why: str) -> None:
        for investigation in list(self._open.values()):
            self._settle(_cut_short(investigation, why))
        waiting = Reason(why if why == ENDED_EARLY else f"{why} before its turn came")
        while self._unstarted:
            self._settle(self.case.outcome(self._unstarted.pop(), "inconclusive", reason=waiting))
        if self._held:
            for outcome in reconciled([*self.outcomes.values(), *self._all_held()]):
                if outcome.position not in self.outcomes:
                    self._announce(outcome)

    def _is_divisible(self) -> bool:
        """It is decided by counts, so that a file is divided at the same point every time."""
        is_one_search = self.case.options.engine == "paper"
        return len(self._open) > 1 and self._later_work > _WORK_BEFORE_SHARING and not is_one_search

    def _take_first_turn(self) -> None:
        budget = self.case.budget
        budget.deadline.begin_first_turn()
        budget.between_steps()
        position = self._unstarted[0]
        started = self._start(position)
        self._unstarted.popleft()
        if isinstance(started, Outcome):
            self._settle(started)
        else:
            self._open[position] = started
            try:
                self._take_turn(position)
            except OutOfTime:
                # One declaration's slow turn must not cost the others theirs.
                self._settle(_cut_short(started, budget.deadline.cause))
        if not self._unstarted:
            budget.deadline.end_first_round(len(self._open))

    def _take_turn(self, position: int) -> int:
        """Gives the work that it did."""
        investigation = self._open[position]
        before, outcome = investigation.work, None
        while outcome is None and investigation.work < before + _TURN_WORK:
            self.case.budget.between_steps()
            outcome = investigation.step()
        if outcome is None:
            heappush(self._queue, (investigation.work, position))
        else:
            self._settle(outcome)
        return investigation.work - before

    def _settle(self, first: Outcome) -> None:
        self._open.pop(first.position, None)
        ready = [first]
        while ready:
            outcome = ready.pop()
            culprit = outcome.culprit
            may_be_reached = any(each.code == "unreached-unbound" for each in outcome.diagnostics)
            if culprit in self._selected and culprit not in self.outcomes:
                self._held.setdefault(culprit, []).append(outcome)
            elif may_be_reached and self.case.outline.may_run_later(outcome.position):
                self._held.setdefault(None, []).append(outcome)
            else:
                if culprit is not None and culprit in self.outcomes:
                    outcome = excused(outcome, self.outcomes[culprit])
                self._announce(outcome)
                ready += self._held.pop(outcome.position, ())

    def _all_held(self) -> list[Outcome]:
        return [outcome for outcomes in self._held.values() for outcome in outcomes]

    def _announce(self, outcome: Outcome) -> None:
        self.outcomes[outcome.position] = outcome
        self.case.budget.listener.settled(outcome)


def _cut_short(investigation: Investigation, why: str) -> Outcome:
    outcome = investigation.so_far(why)
    if why != ENDED_EARLY or outcome.declaration.verdict != "inconclusive":
        return outcome
    # How far the search had got depends on the clock, and would make each report differ.
    return outcome.left_open(Reason(ENDED_EARLY))._replace(diagnostics=outcome.diagnostics)
