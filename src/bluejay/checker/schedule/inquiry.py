"""The work on one declaration: its engines share that work, and the first to be sure decides."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.checker.explain.cautions import cautions, vacuity
from bluejay.checker.schedule.portfolio import Portfolio
from bluejay.search.problem import Finding, Problem

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.checker.errors import Errors
    from bluejay.checker.outcome import Counterexample, Outcome
    from bluejay.results import Diagnostic
    from bluejay.search.engine import Engine
    from bluejay.syntax.tree import Binding

_WORK_FOR_FURTHER_ERRORS = 100_000
_WORK_PER_ERROR = 1000
_HINT_STEPS = 50_000
_WORK_BEFORE_HINT = 20_000
"""An error found within this is reported just as by a fresh check. Less finds a deep one sooner."""


class Inquiry:
    def __init__(
        self,
        case: Case,
        position: int,
        hint: Counterexample | None,
        muted: frozenset[str | Binding] = frozenset(),
    ) -> None:
        self.case = case
        self.position = position
        self.problem = Problem(case.top, case.outline.declarations[position])
        self.problem.muted = muted
        self.errors: Errors | None = None
        self.work = 0
        self._portfolio = Portfolio(case, self.problem)
        self._hint = hint
        self._runs = 0
        self._blocked: Diagnostic | None = None
        self._last_work = float("inf")

    def step(self) -> Outcome | None:
        if self._hint is not None and self.work >= _WORK_BEFORE_HINT:
            from bluejay.search.replay import unflatten

            hint, self._hint = self._hint, None
            return self._weigh(unflatten(hint, _HINT_STEPS), None)
        portfolio = self._portfolio
        engine = portfolio.next()
        runs = engine.runs
        finding = engine.step()
        self.work += portfolio.charge(engine)
        self._runs += engine.runs - runs
        self.case.budget.runs += engine.runs - runs
        if finding is not None and self.case.options.engine != "prove":
            outcome = self._weigh(finding, None if engine in portfolio.provers else engine)
            if outcome is not None or portfolio is not self._portfolio:
                return outcome
        if engine.blocked is not None and self._blocked is None:
            from bluejay.checker.errors import blocked_error

            finding, engine.blocked = engine.blocked, None
            self._blocked = blocked_error(self.case, self.problem, self.position, finding)
        if self.work > self._last_work:
            return self.so_far("")
        if engine.discarded is not None and engine.discarded.always:
            return self._proved(engine)
        if not engine.finished:
            return None
        if engine.obstacle is None:
            return self._proved(engine)
        # One engine's obstacle may be none to another, but a statement that fails stops them all.
        is_shared = engine.obstacle.code in ("dependency", "unsupported")
        return None if not is_shared and portfolio.dismiss(engine) else self.so_far("")

    def so_far(self, why: str) -> Outcome:
        if self.errors is not None and self.errors.found:
            return self.errors.outcome()
        from bluejay.checker.explain.reasons import reason

        case, position = self.case, self.position
        warnings = (self._blocked,) if self._blocked else cautions(case, position, None)
        told = reason(case, self._portfolio, why, self._runs, self._blocked is not None)
        return case.outcome(position, "inconclusive", warnings, reason=told)

    def _weigh(self, finding: Finding, finder: Engine | None) -> Outcome | None:
        """A finding with no `finder` is only a hint."""
        from bluejay.checker.errors import Errors

        errors = self.errors = self.errors or Errors(self.case, self.problem, self.position)
        rules = self.problem.muted, self.problem.is_parametric
        is_real = errors.add(finding)
        if errors.is_complete:
            return errors.outcome()
        if is_real:
            self.work += _WORK_PER_ERROR
            self._last_work = min(self._last_work, self.work + _WORK_FOR_FURTHER_ERRORS)
        if rules != (self.problem.muted, self.problem.is_parametric):
            self._portfolio = Portfolio(self.case, self.problem)
            if is_real:
                self._last_work = self.work + _WORK_FOR_FURTHER_ERRORS
        elif finder is not None and not is_real:
            finder.obstruct("unconfirmed", "a run failed, but did not fail again when replayed")
        return None

    def _proved(self, engine: Engine) -> Outcome:
        if self.errors is not None and self.errors.found:
            return self.errors.outcome()
        case, induction = self.case, self._portfolio.induction
        by_induction = engine is induction and induction is not None and induction.has_assumed
        verification = self._portfolio.verification
        if verification is not None and engine is verification:
            by_induction, warnings = verification.is_inductive, cautions(case, self.position, None)
        else:
            hollow = vacuity(case, self.position, engine.problem)
            warnings = hollow or cautions(case, self.position, engine.problem)
        proof = "by induction" if by_induction else "all paths"
        return case.outcome(self.position, "proved", warnings, proof=proof)
