"""`--engine paper`: one search of the whole embedded program, which ends at its first error."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

from bluejay.checker.explain.rejection import placed
from bluejay.checker.outcome import Reason
from bluejay.paper.runs import CoreProgram, Finding, Replayer
from bluejay.paper.search import PaperSearch
from bluejay.paper.translate import translate_program
from bluejay.results import Diagnostic
from bluejay.runtime.hooks import Hooks
from bluejay.syntax.integers import format_integer

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.checker.outcome import Outcome
    from bluejay.syntax.tree import Binding

PARAMETRICITY_HINT = (
    "this run uses a generated polymorphic function, which the paper's method allows to return "
    "what no real one could; the default engine does not"
)
_WORK_OF_A_RUN = 500
_MOST_INTEGERS_SHOWN = 20


def paper_investigations(case: Case, selected: Collection[int]) -> Callable[[int], _Share]:
    hunt = _Hunt(case, selected)
    return lambda position: _Share(hunt, position)


class _Hunt:
    """An error in a declaration that is not `selected` is passed over."""

    def __init__(self, case: Case, selected: Collection[int]) -> None:
        self.case = case
        self.refuted: Outcome | None = None
        self._selected = selected
        core = translate_program(case.program, case.options.wrap)
        budget = case.budget
        self._replayer = Replayer(core, budget.during_run)
        program = CoreProgram(core, budget.during_run, Hooks())
        self.search = PaperSearch(program, case.solver, case.options.seed, budget.between_runs)

    def step(self) -> None:
        self.case.budget.runs += 1
        picks = self.search.step()
        if picks is None:
            return
        finding = self._replayer.finding(picks)
        if finding is None:
            self.search.leave_out("an error was found that did not recur when it was replayed")
            return
        position = self.case.position_of(finding.places[0])
        binding = self.case.outline.declarations[position].binding
        if position in self._selected:
            diagnostic = self._diagnostic(binding, finding)
            self.refuted = self.case.outcome(position, "refuted", (diagnostic,))
        else:
            self.search.leave_out(f"some runs end at an error in `{binding.name}`")

    def _diagnostic(self, binding: Binding, finding: Finding) -> Diagnostic:
        spans = [place.span for place in finding.places]
        outside = [span for span in spans if not self.case.source.in_library(span[0])]
        code, span = finding.failure.code, (outside or spans)[-1]
        message = f"in `{binding.name}`, {finding.failure.message.replace('{}', 'a value')}"
        if code == "wrong-type" and span == binding.name_span:
            message = f"`{binding.name}` does not have its declared type"
        return placed(
            self.case.source,
            span,
            code,
            message,
            declaration=binding.name,
            events=_events(finding.integers),
            hint=PARAMETRICITY_HINT if finding.invented else None,
        )


class _Share:
    """What the one search says of one declaration."""

    def __init__(self, hunt: _Hunt, position: int) -> None:
        self.work = 0
        self._hunt = hunt
        self._position = position

    def step(self) -> Outcome | None:
        hunt = self._hunt
        if hunt.refuted is None and not hunt.search.exhausted:
            self.work += _WORK_OF_A_RUN
            hunt.step()
        if hunt.refuted is not None:
            return self._after(hunt.refuted)
        if not hunt.search.exhausted:
            return None
        if hunt.search.gap is not None:
            return self._inconclusive(Reason(obstacles=(hunt.search.gap,)))
        return hunt.case.outcome(self._position, "proved", proof="all paths")

    def so_far(self, why: str) -> Outcome:
        if self._hunt.refuted is not None:
            return self._after(self._hunt.refuted)
        return self._inconclusive(Reason(why, self._hunt.case.budget.runs))

    def _after(self, refuted: Outcome) -> Outcome:
        if refuted.position == self._position:
            return refuted
        ended = f"the search ended at the error in `{refuted.declaration.name}`"
        return self._inconclusive(Reason(ended))

    def _inconclusive(self, reason: Reason) -> Outcome:
        return self._hunt.case.outcome(self._position, "inconclusive", reason=reason)


def _events(integers: list[int]) -> tuple[str, ...]:
    shown = [format_integer(number) for number in integers[:_MOST_INTEGERS_SHOWN]]
    if len(integers) > len(shown):
        shown.append("...")
    return (f"the integers drawn were {', '.join(shown)}",) if shown else ()
