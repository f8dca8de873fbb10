"""The errors of one declaration: each is replayed, shrunk, traced and blamed."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from bluejay.checker.explain.explanation import Explanation
from bluejay.checker.explain.lints import forgotten_deps
from bluejay.checker.explain.suspects import passing_runs, ranked
from bluejay.runtime.signals import OutOfTime
from bluejay.runtime.toplevel import NeedsFailed
from bluejay.runtime.tracing import Blaming
from bluejay.search.problem import Finding, Problem
from bluejay.search.replay import Replay, flatten
from bluejay.search.shrinking import Replayed, confirm, shrink
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.checker.outcome import Outcome
    from bluejay.results import Diagnostic
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.signals import Failure

_SECONDS_TO_EXPLAIN = 0.4
"""Near the deadline, shrinking leaves this long for the report. More leaves less for shrinking."""
_LONGEST_TRACED = 150_000


def blocked_error(
    case: Case, problem: Problem, position: int, finding: Finding
) -> Diagnostic | None:
    """No run reaches an error behind a statement that never ends, but it is worth knowing of."""
    alone = problem.on(problem.top)
    alone.is_alone = True
    errors = Errors(case, alone, position)
    errors.add(finding)
    if not errors.own:
        return None
    warning = errors.own[0]
    warning.severity, warning.code = "warning", "blocked"
    warning.hint = "this is an error once it is reached, but an earlier statement may never end"
    return warning


class Errors:
    def __init__(self, case: Case, problem: Problem, position: int) -> None:
        self.case = case
        self.problem = problem
        self.position = position
        self.own: list[Diagnostic] = []
        self.is_complete = False
        """Whether there can be no other error that is independent of those found."""
        self._first: Finding | None = None
        self._borrowed: tuple[Diagnostic, int] | None = None
        """An error that comes from another declaration, and that declaration."""

    @property
    def found(self) -> bool:
        return self._first is not None

    def add(self, finding: Finding) -> bool:
        """False if the finding does not fail when it is replayed."""
        budget = self.case.budget
        budget.reporting = True
        try:
            found = confirm(self.problem, finding)
            if found and self.problem.machine.was_polymorphic and not self.problem.is_parametric:
                # Letting such a function invent values covers more runs with less search, so
                # the rule against that is applied only once it could matter.
                self.problem.is_parametric = True
                found = confirm(self.problem, finding)
            if found is None:
                return False
            if self._borrowed is None or self._culprit(self._traced(found)[0]) is None:
                if not self.problem.is_alone:
                    budget.note_error()
                self._record(shrink(self.problem, found, budget.last_moment - _SECONDS_TO_EXPLAIN))
            return True
        finally:
            budget.reporting = False

    def outcome(self) -> Outcome:
        assert self._first is not None
        errors, culprit = sorted(self.own, key=lambda error: (error.line, error.column)), None
        if not errors and self._borrowed is not None:
            errors, culprit = [self._borrowed[0]], self._borrowed[1]
        choices = flatten(self._first)
        diagnostics = (*errors, *forgotten_deps(self.case, self.position))
        return self.case.outcome(
            self.position, "refuted", diagnostics, counterexample=choices, culprit=culprit
        )

    def _record(self, found: Replayed) -> None:
        failure, machine = self._traced(found)
        culprit = self._culprit(failure)
        shown = failure.failure if isinstance(failure, NeedsFailed) else failure
        root = self.problem.declaration.binding
        explanation = Explanation(self.case.source, shown, machine, root)
        diagnostic = explanation.write()
        if culprit is not None:
            self._first = self._first or found.finding
            self._borrowed = self._borrowed or (diagnostic, culprit)
            return
        places = {(error.line, error.column, error.code) for error in self.own}
        echoes = bool(self.own) and any(claim.kind == "result" for claim in shown.claims)
        if not echoes and (diagnostic.line, diagnostic.column, diagnostic.code) not in places:
            self._first = self._first if self.own else found.finding
            self.own.append(diagnostic)
            if len(diagnostic.calls) > 1:
                passing = passing_runs(self.problem.on(self.case.traced), found)
                diagnostic.calls = ranked(explanation.suspects, passing)
        part = self._part(found.failure)
        self.is_complete = part is None or part in self.problem.muted
        if part is not None:
            self.problem.muted |= {part}

    def _part(self, failure: Failure) -> str | tree.Binding | None:
        """The member of a module or record that failed, if the others can be checked without it."""
        binding = self.problem.declaration.binding
        claim = failure.claims[-1] if failure.claims else None
        if claim is None or claim.kind != "annotation":
            return None
        if claim.owner is not binding:
            return claim.owner if isinstance(binding.value, tree.Struct | tree.Lambda) else None
        if claim.steps and claim.steps[0].kind in ("field", "member"):
            label: str = claim.steps[0].detail
            return label
        return None

    def _traced(self, found: Replayed) -> tuple[Failure | NeedsFailed, Machine]:
        """The same run with earlier promises checked; or as it was, if that takes too long."""
        case, finding, declaration = self.case, found.finding, self.problem.declaration
        length = found.length + self.problem.top.lengths.get(self.problem.declaration.statement, 0)
        is_short = length <= _LONGEST_TRACED
        if is_short or case.outline.relies_on_promises(declaration.statement):
            problem = self.problem.on(case.traced if is_short else case.blamed)
            hooks = problem.machine.hooks
            assert isinstance(hooks, Blaming)
            hooks.begin(declaration.binding)
            problem.machine.contracts = True
            oracle = Replay(finding.plan, found.visits)
            with suppress(OutOfTime):
                steps = length if is_short else finding.steps
                ending = problem.attempt(oracle, finding.root, 20 * steps + 200_000)
                if isinstance(ending.signal, NeedsFailed):
                    return ending.signal, problem.machine
                if ending.failure is not None:
                    return ending.failure, problem.machine
        return found.failure, self.problem.machine

    def _culprit(self, failure: Failure | NeedsFailed) -> int | None:
        """The other declaration whose promise was broken first, if there is one."""
        case = self.case
        if isinstance(failure, NeedsFailed):
            return case.position_of(case.outline.statements[failure.statement].bindings[0])
        suspects = [claim.owner for claim in failure.claims if claim.kind == "result"]
        place = failure.claims[0].where if failure.code == "mismatch" else failure.where
        if place is not None and case.position_of(place) != self.position:
            suspects += failure.owners
        others = [case.position_of(owner) for owner in suspects if owner is not None]
        return next((position for position in others if position != self.position), None)
