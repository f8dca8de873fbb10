"""What is known about one declaration, and how a file's result is made from that."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from bluejay.results import Declaration, Diagnostic, FileResult, FileVerdict

Counterexample = tuple[tuple[int, object, int | None], ...]
"""The choices of a failing run, as plain data that can cross a process boundary."""

_RELIES = "it relies on"


class Outcome(NamedTuple):
    position: int
    """The declaration's place among all those of its file, from 0."""
    declaration: Declaration
    diagnostics: tuple[Diagnostic, ...] = ()
    counterexample: Counterexample | None = None
    culprit: int | None = None
    """Another declaration, whose error this one's may be. See `excused`."""


def excused(outcome: Outcome, culprit: Outcome | None) -> Outcome:
    """An error that comes from another declaration is reported once: there, if it was found."""
    own, earlier = outcome.declaration, culprit and culprit.declaration
    if not earlier or not (earlier.verdict == "refuted" or _RELIES in (earlier.reason or "")):
        return outcome._replace(culprit=None)
    declaration = Declaration(
        name=own.name,
        line=own.line,
        column=own.column,
        verdict="inconclusive",
        reason=f"{_RELIES} `{earlier.name}`, which fails",
    )
    return Outcome(outcome.position, declaration)


def reconciled(outcomes: Iterable[Outcome]) -> list[Outcome]:
    """In order, with each fault mentioned once."""
    waiting = sorted(outcomes, key=lambda outcome: outcome.position)
    present = {outcome.position for outcome in waiting}
    final: dict[int | None, Outcome] = {}
    while waiting:
        stalled = []
        for outcome in waiting:
            if outcome.culprit in present and outcome.culprit not in final:
                stalled.append(outcome)
            else:
                final[outcome.position] = excused(outcome, final.get(outcome.culprit))
        if len(stalled) == len(waiting):
            # Functions that blame each other cannot all be excused.
            stalled[0] = stalled[0]._replace(culprit=None)
        waiting = stalled
    found = [each for outcome in final.values() for each in outcome.diagnostics]
    reached = {(each.line, each.column) for each in found if each.code == "unbound-name"}
    ordered = []
    for outcome in map(final.__getitem__, sorted(present)):
        kept = tuple(
            each
            for each in outcome.diagnostics
            if each.code != "unreached-unbound" or (each.line, each.column) not in reached
        )
        ordered.append(outcome._replace(diagnostics=kept))
    return ordered


def assemble(path: str, outcomes: Iterable[Outcome], seconds: float) -> FileResult:
    """The same result whatever order the outcomes came in."""
    ordered = reconciled(outcomes)
    verdicts = {outcome.declaration.verdict for outcome in ordered}
    verdict: FileVerdict = "proved"
    if "refuted" in verdicts:
        verdict = "refuted"
    elif "inconclusive" in verdicts:
        verdict = "inconclusive"
    return FileResult(
        path=path,
        verdict=verdict,
        seconds=seconds,
        declarations=tuple(outcome.declaration for outcome in ordered),
        diagnostics=tuple(found for outcome in ordered for found in outcome.diagnostics),
    )


def invalid(path: str, diagnostic: Diagnostic, seconds: float) -> FileResult:
    return FileResult(
        path=path, verdict="invalid", seconds=seconds, declarations=(), diagnostics=(diagnostic,)
    )
