"""Checks one file: its declarations take turns until each has a verdict or time is up."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Mapping
from heapq import heappop, heappush
from typing import TYPE_CHECKING, Protocol

from bluejay.checker.budget import Budget
from bluejay.checker.case import Case
from bluejay.checker.listener import Interrupted, Listener
from bluejay.checker.outcome import Counterexample, Outcome, assemble, excused, invalid
from bluejay.checker.rejection import rejected
from bluejay.checker.room import room_to_evaluate
from bluejay.runtime.outline import RESULT
from bluejay.runtime.signals import OutOfTime
from bluejay.syntax import tree
from bluejay.syntax.decode import decode
from bluejay.syntax.parser import parse
from bluejay.syntax.source import InvalidSource

if TYPE_CHECKING:
    from bluejay.checker.options import Options
    from bluejay.results import FileResult

MOST_FRAMES = 600_000
MOST_OBJECTS = 4_000_000
_TURN_WORK = 5000
SHARE_AFTER_AN_ERROR = 0.1
"""The part of the timeout that is left to the rest of a file once it is known to be wrong."""


class Investigation(Protocol):
    """The work on one declaration."""

    @property
    def work(self) -> int: ...

    @property
    def has_error(self) -> bool: ...

    def step(self) -> Outcome | None:
        """Does a little, and gives the outcome once there is one. May raise `OutOfTime`."""

    def so_far(self, why: str) -> Outcome:
        """The outcome if it stops here, for a reason such as `out of time`."""


def check_source(
    data: bytes | str,
    path: str,
    options: Options,
    listener: Listener | None = None,
    *,
    positions: Collection[int] | None = None,
    hints: Mapping[str, Counterexample] | None = None,
    edited_lines: Collection[int] = (),
) -> FileResult:
    """`positions` picks declarations. `hints` are counterexamples to try first, by name.

    Declarations on `edited_lines` get the first turns, and then those that have a hint.
    """
    started = time.monotonic()
    source = decode(data)
    try:
        program = parse(source, options.dialect)
    except InvalidSource as error:
        return invalid(path, rejected(source, error), time.monotonic() - started)
    listener = listener or Listener()
    with room_to_evaluate(MOST_FRAMES):
        budget = Budget(started + options.timeout, listener, MOST_OBJECTS)
        case = Case(source, program, options, budget)
        selected = _selected(case, positions)
        turns = _Turns(case, listener, selected, _opener(case, selected, hints or {}))
        try:
            turns.take(_urgency(case, edited_lines, hints or {}))
        except KeyboardInterrupt:
            turns.listener = Listener()
            turns.stop("interrupted")
            result = assemble(path, turns.outcomes.values(), time.monotonic() - started)
            raise Interrupted(result) from None
        finally:
            case.solver.close()
    return assemble(path, turns.outcomes.values(), time.monotonic() - started)


def _selected(case: Case, positions: Collection[int] | None) -> list[int]:
    outline, only = case.outline, case.options.only
    wanted = None if positions is None else set(positions)
    selected = []
    for position, unit in enumerate(outline.units):
        binding = unit.binding
        is_plain = isinstance(binding.value, tree.Name | tree.Literal)
        if binding.name == RESULT and is_plain and not outline.unbound[unit.statement]:
            continue
        if (wanted is None or position in wanted) and (not only or binding.name in only):
            selected.append(position)
    return selected


def _urgency(
    case: Case, edited_lines: Collection[int], hinted: Collection[str]
) -> Callable[[int], int]:
    def rank(position: int) -> int:
        binding = case.outline.units[position].binding
        if edited_lines:
            first, last = (case.source.position(offset)[0] for offset in binding.span)
            if any(line in edited_lines for line in range(first, last + 1)):
                return 0
        return 1 if binding.name in hinted else 2

    return rank


def _opener(
    case: Case, selected: list[int], hints: Mapping[str, Counterexample]
) -> Callable[[int], Investigation]:
    if case.options.engine == "paper":
        from bluejay.checker.paper_engine import paper_investigations

        return paper_investigations(case, selected)

    from bluejay.checker.inquiry import Inquiry

    units = case.outline.units
    return lambda position: Inquiry(case, position, hints.get(units[position].binding.name))


class _Turns:
    """The declaration that has had the least work goes next, so a hard one starves none."""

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
        self._held: dict[int, list[Outcome]] = {}
        """Errors that may turn out to be an earlier declaration's, by that declaration."""
        self._has_error = False
        self._hurried = False

    def take(self, rank: Callable[[int], int]) -> None:
        case = self.case
        waiting = "not checked yet"
        self.listener.started([case.outcome(i, "inconclusive", reason=waiting) for i in self._open])
        queue = sorted((0, rank(position), position) for position in self._open)
        try:
            while queue:
                work, urgency, position = heappop(queue)
                if work and self._has_error:
                    self._hurry()
                investigation = self._open[position] = self._open[position] or self._start(position)
                if not self._take_turn(position, investigation):
                    heappush(queue, (investigation.work, urgency, position))
        except OutOfTime:
            pass
        self.stop("stopped early for the file's errors" if self._hurried else "out of time")

    def stop(self, why: str) -> None:
        for position, investigation in list(self._open.items()):
            if investigation is None:
                self._settle(self.case.outcome(position, "inconclusive", reason=f"{why} before it"))
            else:
                self._settle(investigation.so_far(why))

    def _hurry(self) -> None:
        """Called once each declaration has had a turn, so that a long file is not cut short."""
        soon = time.monotonic() + SHARE_AFTER_AN_ERROR * self.case.options.timeout
        if soon < self.case.budget.deadline:
            self.case.budget.deadline, self._hurried = soon, True

    def _take_turn(self, position: int, investigation: Investigation) -> bool:
        budget = self.case.budget
        until = investigation.work + _TURN_WORK
        outcome = None
        while outcome is None and investigation.work < until:
            budget.between_runs()
            outcome = investigation.step()
        self._has_error |= investigation.has_error
        if outcome is not None:
            self._settle(outcome)
        return outcome is not None

    def _settle(self, outcome: Outcome) -> None:
        self._open.pop(outcome.position, None)
        culprit = outcome.culprit
        if culprit is not None and culprit in self._selected:
            if culprit not in self.outcomes:
                self._held.setdefault(culprit, []).append(outcome)
                return
            outcome = excused(outcome, self.outcomes[culprit])
        self.outcomes[outcome.position] = outcome
        self.listener.settled(outcome)
        for held in self._held.pop(outcome.position, ()):
            self._settle(held)
