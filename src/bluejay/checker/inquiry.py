"""The work on one declaration: its engines share the turns, and the first to be sure decides."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.search.concolic import ConcolicSearch
from bluejay.search.problem import Finding, Problem

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.checker.errors import Errors
    from bluejay.checker.outcome import Counterexample, Outcome
    from bluejay.search.engine import Engine

_HEAD_START = 4000
"""The work that the concolic search gets by itself, which settles most declarations."""
_RANDOM_SHARE = 0.3
_WORK_FOR_FURTHER_ERRORS = 100_000
_HINT_STEPS = 50_000


class Inquiry:
    def __init__(self, case: Case, position: int, hint: Counterexample | None) -> None:
        self.case = case
        self.position = position
        self.problem = Problem(case.top, case.outline.units[position])
        self.errors: Errors | None = None
        self.work = 0
        self._hint = hint
        self._runs = 0
        self._last_work = float("inf")
        self._start()

    @property
    def has_error(self) -> bool:
        return self.errors is not None and bool(self.errors.own)

    def step(self) -> Outcome | None:
        engine = self._next_engine()
        work, runs = engine.work, engine.runs
        finding = self._hinted() or engine.step()
        self.work += 1 + engine.work - work
        self._runs += engine.runs - runs
        self.case.budget.runs += engine.runs - runs
        if finding is not None and self._is_last_error(finding, engine):
            return self.so_far("")
        if self.work > self._last_work:
            return self.so_far("")
        if engine.discarded is not None and engine.discarded.always:
            return self._proved(engine)
        if not engine.finished or engine not in self._shares:
            return None
        if self.errors is not None and self.errors.found:
            return self.so_far("")
        if engine.obstacle is None:
            return self._proved(engine)
        return self._obstructed(engine)

    def so_far(self, why: str) -> Outcome:
        if self.errors is not None and self.errors.found:
            return self.errors.outcome()
        from bluejay.checker.reasons import unfinished

        return unfinished(self.case, self.problem, self.position, why, self._runs, self._tried)

    def _start(self) -> None:
        case, name = self.case, self.case.options.engine
        self._tried: list[Engine] = []
        self._shares: dict[Engine, float] = {}
        self._has_company = name != "auto"
        if name == "random":
            self._add_random()
        else:
            self._add(ConcolicSearch(self.problem, case.solver, case.algebra), 1)

    def _add(self, engine: Engine, share: float) -> None:
        self._tried.append(engine)
        self._shares[engine] = share

    def _add_random(self) -> None:
        from bluejay.search.random_search import RandomSearch

        case = self.case
        self._add(RandomSearch(self.problem, case.options.seed, case.constants), _RANDOM_SHARE)

    def _next_engine(self) -> Engine:
        if not self._has_company and self._tried[0].work > _HEAD_START:
            self._has_company = True
            self._add_random()
        return min(self._shares, key=lambda engine: engine.work / self._shares[engine])

    def _hinted(self) -> Finding | None:
        if self._hint is None:
            return None
        from bluejay.search.replay import unflatten
        from bluejay.search.shrinking import confirm

        hint, self._hint = self._hint, None
        found = confirm(self.problem, unflatten(hint, _HINT_STEPS))
        return found and found.finding

    def _is_last_error(self, finding: Finding, engine: Engine) -> bool:
        from bluejay.checker.errors import Errors

        self.errors = self.errors or Errors(self.case, self.problem, self.position)
        muted = self.problem.muted
        if not self.errors.add(finding):
            engine.obstruct("unconfirmed", "a run failed, but did not fail again when replayed")
            return False
        if self.errors.is_complete:
            return True
        if self.problem.muted != muted:
            self._last_work = self.work + _WORK_FOR_FURTHER_ERRORS
            self._start()
        self.work += _WORK_FOR_FURTHER_ERRORS // 100
        self._last_work = min(self._last_work, self.work + _WORK_FOR_FURTHER_ERRORS)
        return False

    def _proved(self, engine: Engine) -> Outcome:
        return self.case.outcome(self.position, "proved", (), proof="all paths")

    def _obstructed(self, engine: Engine) -> Outcome:
        from bluejay.checker.reasons import obstructed

        return obstructed(self.case, self.problem, self.position, engine)
