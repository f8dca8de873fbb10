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
    """An earlier declaration whose error this one's may be. See `excused`."""


def excused(outcome: Outcome, culprit: Outcome) -> Outcome:
    """An error that comes from an earlier declaration is reported once: there, if it was found."""
    own, earlier = outcome.declaration, culprit.declaration
    if earlier.verdict != "refuted" and not (earlier.reason or "").startswith(_RELIES):
        return outcome._replace(culprit=None)
    declaration = Declaration(
        name=own.name,
        line=own.line,
        column=own.column,
        verdict="inconclusive",
        reason=f"{_RELIES} `{earlier.name}`, which fails",
    )
    return Outcome(outcome.position, declaration)


def assemble(path: str, outcomes: Iterable[Outcome], seconds: float) -> FileResult:
    """The same result whatever order the outcomes came in."""
    settled: dict[int | None, Outcome] = {}
    for outcome in sorted(outcomes, key=lambda outcome: outcome.position):
        culprit = settled.get(outcome.culprit)
        settled[outcome.position] = excused(outcome, culprit) if culprit else outcome
    ordered = settled.values()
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
