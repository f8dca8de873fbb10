"""`--engine paper`: one search of the whole embedded program, which ends at its first error."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence

from bluejay.checker.options import Options
from bluejay.checker.outcome import Outcome
from bluejay.paper.runs import CoreProgram, Finding, Replayer
from bluejay.paper.search import PaperSearch
from bluejay.paper.translate import translate_program
from bluejay.results import Declaration, Diagnostic, Verdict
from bluejay.runtime.hooks import Hooks
from bluejay.runtime.outline import Outline
from bluejay.runtime.signals import OutOfTime
from bluejay.smt.solver import Solver
from bluejay.syntax.integers import format_integer
from bluejay.syntax.limits import recursion_room
from bluejay.syntax.source import Source
from bluejay.syntax.tree import Binding, Program

PARAMETRICITY_HINT = (
    "this run uses a generated polymorphic function, which the paper's method allows to return "
    "what no real one could; the default engine does not"
)
_FRAMES_PER_STEP = 12
_MOST_INTEGERS_SHOWN = 20


class PaperCheck:
    """`clock` is called often, and raises `OutOfTime` to end the search."""

    def __init__(
        self, source: Source, program: Program, options: Options, clock: Callable[[], None]
    ) -> None:
        self._source = source
        self._bindings = [unit.binding for unit in Outline(program).units]
        self._starts = [min(each.span[0], each.name_span[0]) for each in self._bindings]
        core = translate_program(program, options.wrap)
        self._solver = Solver(clock)
        self._replayer = Replayer(core, clock)
        self.search = PaperSearch(
            CoreProgram(core, clock, Hooks()), self._solver, options.seed, clock
        )

    def outcomes(self, positions: Sequence[int]) -> list[Outcome]:
        """A verdict on each of these declarations. An error in any other is passed over."""
        try:
            with recursion_room(CoreProgram.MAX_STEPS * _FRAMES_PER_STEP):
                refuted, reason = self._first_error(positions)
        except OutOfTime:
            refuted, reason = None, f"out of time after {self.search.runs:,} runs"
        finally:
            self._solver.close()
        verdict: Verdict = "inconclusive" if reason else "proved"
        return [
            refuted
            if refuted is not None and refuted.position == position
            else Outcome(position, self._declaration(position, verdict, reason))
            for position in positions
        ]

    def _first_error(self, positions: Sequence[int]) -> tuple[Outcome | None, str | None]:
        """The error, and why the declarations without one are not proved."""
        reason = None
        for picks in self.search.failing_runs():
            finding = self._replayer.finding(picks)
            if finding is None:
                reason = "an error was found that did not recur when it was replayed"
                continue
            position = bisect_right(self._starts, finding.places[0][0]) - 1
            binding = self._bindings[position]
            if position in positions:
                declaration = self._declaration(position, "refuted", None)
                refuted = Outcome(position, declaration, (self._diagnostic(binding, finding),))
                return refuted, f"the search ended at the error in `{binding.name}`"
            reason = f"some runs end at an error in `{binding.name}`"
        return None, reason or self.search.gap

    def _declaration(self, position: int, verdict: Verdict, reason: str | None) -> Declaration:
        binding = self._bindings[position]
        line, column = self._source.position(binding.name_span[0])
        proof = "all paths" if verdict == "proved" else None
        return Declaration(
            name=binding.name, line=line, column=column, verdict=verdict, reason=reason, proof=proof
        )

    def _diagnostic(self, binding: Binding, finding: Finding) -> Diagnostic:
        code, span = finding.failure.code, finding.places[-1]
        message = f"in `{binding.name}`, {finding.failure.message.replace('{}', 'a value')}"
        if code == "wrong-type" and span == binding.name_span:
            message = f"`{binding.name}` does not have its declared type"
        line, column = self._source.position(span[0])
        end_line, end_column = self._source.position(span[1])
        return Diagnostic(
            severity="error",
            code=code,
            message=message,
            declaration=binding.name,
            line=line,
            column=column,
            end_line=end_line,
            end_column=end_column,
            events=_events(finding.integers),
            hint=PARAMETRICITY_HINT if finding.invented else None,
        )


def _events(integers: list[int]) -> tuple[str, ...]:
    shown = [format_integer(number) for number in integers[:_MOST_INTEGERS_SHOWN]]
    if len(integers) > len(shown):
        shown.append("...")
    return (f"the integers drawn were {', '.join(shown)}",) if shown else ()
