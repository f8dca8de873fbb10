"""Declarations take turns, and the one that has had the least work goes next."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from heapq import heappop, heappush
from typing import TYPE_CHECKING, Protocol

from bluejay.checker.outcome import Outcome, Reason, excused, reconciled
from bluejay.runtime.signals import OutOfTime

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.checker.listener import Listener

_TURN_WORK = 5000


class Investigation(Protocol):
    """The work on one declaration."""

    @property
    def work(self) -> int: ...

    def step(self) -> Outcome | None:
        """Does a little, and gives the outcome once there is one. May raise `OutOfTime`."""

    def so_far(self, why: str) -> Outcome:
        """The outcome if it stops here, for a reason such as `out of time`."""


class Turns:
    def __init__(
        self,
        case: Case,
        listener: Listener,
        selected: list[int],
        start: Callable[[int], Investigation],
    ) -> None:
        self.case = case
        self.listener = listener
        self.outcomes: dict[int, Outcome] = {}
        self._start = start
        self._selected = set(selected)
        self._open: dict[int, Investigation | None] = dict.fromkeys(selected)
        self._held: dict[int | None, list[Outcome]] = {}
        """Outcomes that the verdict on another declaration may change; under None, on any."""

    def take(self, rank: Callable[[int], int]) -> None:
        case = self.case
        waiting = Reason("not checked yet")
        self.listener.started([case.outcome(i, "inconclusive", reason=waiting) for i in self._open])
        queue = sorted((0, rank(position), position) for position in self._open)
        with suppress(OutOfTime):
            while queue:
                _, urgency, position = heappop(queue)
                investigation = self._open[position] = self._open[position] or self._start(position)
                if not self._take_turn(investigation):
                    heappush(queue, (investigation.work, urgency, position))
        self.stop("out of time")

    def stop(self, why: str) -> None:
        for position, investigation in list(self._open.items()):
            if investigation is None:
                reason = Reason(f"{why} before its turn came")
                self._settle(self.case.outcome(position, "inconclusive", reason=reason))
            else:
                self._settle(investigation.so_far(why))
        if self._held:
            held = [outcome for outcomes in self._held.values() for outcome in outcomes]
            for outcome in reconciled([*self.outcomes.values(), *held]):
                if outcome.position not in self.outcomes:
                    self._announce(outcome)

    def _take_turn(self, investigation: Investigation) -> bool:
        until = investigation.work + _TURN_WORK
        outcome = None
        while outcome is None and investigation.work < until:
            self.case.budget.between_runs()
            outcome = investigation.step()
        if outcome is not None:
            self._settle(outcome)
        return outcome is not None

    def _settle(self, first: Outcome) -> None:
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
            self._open.pop(outcome.position, None)

    def _announce(self, outcome: Outcome) -> None:
        self.outcomes[outcome.position] = outcome
        self._open.pop(outcome.position, None)
        self.listener.settled(outcome)
