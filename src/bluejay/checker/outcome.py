"""What is known about one declaration, and how a file's result is made from that."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from bluejay.results import Declaration, Diagnostic, FileResult, FileVerdict

Counterexample = tuple[tuple[int, object, int | None], ...]
"""The choices of a failing run, as plain data that can cross a process boundary."""


class Outcome(NamedTuple):
    position: int
    """The declaration's place among all those of its file, from 0."""
    declaration: Declaration
    diagnostics: tuple[Diagnostic, ...] = ()
    counterexample: Counterexample | None = None


def assemble(path: str, outcomes: Iterable[Outcome], seconds: float) -> FileResult:
    """The same result whatever order the outcomes came in."""
    ordered = sorted(outcomes, key=lambda outcome: outcome.position)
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
