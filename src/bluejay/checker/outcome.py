"""What is known about one declaration, and how a file's result is made from that."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple

from bluejay.analysis.outline import RESULT
from bluejay.results import Call, Declaration, Diagnostic, FileResult, FileVerdict
from bluejay.syntax.tree import is_hidden

Counterexample = tuple[tuple[int, object, int | None], ...]
"""The choices of a failing run, as plain data that can cross a process boundary."""


class Reason(NamedTuple):
    """Why a declaration is inconclusive. Code reads the fields; only people read the words."""

    stopped: str | None = None
    """What cut the work short, such as `out of time`."""
    runs: int | None = None
    """How many runs had been made by then."""
    failed: str | None = None
    """A declaration that this one relies on, and that fails."""
    obstacles: tuple[str, ...] = ()
    """What else kept the searches or the provers from a verdict, a clause each."""
    assumes: tuple[str, ...] = ()
    """There is a proof, but it takes the types of these unproved declarations on trust."""

    def causes(self) -> tuple[str, ...]:
        """Clauses that other declarations may have in common with this one."""
        causes = [self.stopped] if self.stopped else []
        if self.failed is not None:
            causes.append(f"it relies on `{self.failed}`, which fails")
        if self.assumes:
            names = " and ".join(f"`{name}`" for name in self.assumes)
            verb = "does, which is" if len(self.assumes) == 1 else "do, which are"
            causes.append(f"it holds if {names} {verb} not proved")
        return (*causes, *self.obstacles)

    def words(self) -> str:
        causes = list(self.causes())
        if self.stopped and self.runs is not None:
            causes[0] += f" after {self.runs:,} run{'s' * (self.runs != 1)}"
        return "; ".join(causes)


class Outcome(NamedTuple):
    position: int
    """The declaration's place among all those of its file, from 0."""
    declaration: Declaration
    diagnostics: tuple[Diagnostic, ...] = ()
    counterexample: Counterexample | None = None
    culprit: int | None = None
    """Another declaration, whose error this one's may be. See `excused`."""
    reason: Reason | None = None
    members: tuple[Declaration, ...] = ()
    """For a module, the verdict on each of its members."""
    is_whole: bool = True
    """False if only some members were asked for, so that `declaration` is not reported."""

    def entries(self) -> tuple[Declaration, ...]:
        """The verdicts to report. What the file does not itself name is told only if unproved."""
        own = self.declaration
        is_named = own.path is None and (own.name == RESULT or not is_hidden(own.name))
        entries = (own, *self.members) if self.is_whole else self.members
        return tuple(each for each in entries if is_named or each.verdict != "proved")

    def may_change(self) -> bool:
        """Whether `reconciled` could drop a diagnostic, in view of other declarations."""
        codes = [found.code for found in self.diagnostics]
        return self.culprit is not None or "unreached-unbound" in codes

    def left_open(self, reason: Reason) -> Outcome:
        """Inconclusive for `reason`, as are those of its members that are not proved."""
        members = [
            each if each.verdict == "proved" else left_open(each, reason) for each in self.members
        ]
        return self._replace(
            declaration=left_open(self.declaration, reason),
            members=tuple(members),
            reason=reason,
            diagnostics=(),
            counterexample=None,
            culprit=None,
        )


def left_open(declaration: Declaration, reason: Reason) -> Declaration:
    return declaration._replace(
        verdict="inconclusive",
        proof=None,
        reason=reason.words(),
        causes=reason.causes(),
        assumes=reason.assumes,
    )


def excused(outcome: Outcome, culprit: Outcome | None) -> Outcome:
    """An error that comes from another declaration is reported once: there, if it was found."""
    if culprit is None or not _fails(culprit):
        return outcome._replace(culprit=None)
    return outcome.left_open(Reason(failed=culprit.declaration.name))


def _fails(outcome: Outcome) -> bool:
    """Whether its error is reported, at itself or at a declaration that it relies on."""
    is_excused = outcome.reason is not None and outcome.reason.failed is not None
    return is_excused or outcome.declaration.verdict == "refuted"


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
    proved = _proved_assumptions(final.values())
    ordered = []
    for outcome in map(final.__getitem__, sorted(present)):
        kept = tuple(
            each
            for each in outcome.diagnostics
            if each.code != "unreached-unbound" or (each.line, each.column) not in reached
        )
        told = outcome if kept == outcome.diagnostics else outcome._replace(diagnostics=kept)
        ordered.append(_assuming_less(told, proved))
    return ordered


def _proved_assumptions(outcomes: Collection[Outcome]) -> set[str]:
    assumed = {name for each in outcomes for name in each.declaration.assumes}
    named = [
        each
        for outcome in outcomes
        if assumed
        for each in outcome.entries()
        if each.name in assumed
    ]
    return {each.name for each in named} - {each.name for each in named if each.verdict != "proved"}


def _assuming_less(outcome: Outcome, proved: set[str]) -> Outcome:
    """The verifier builds only on its own proofs, so it may lack one that another engine found."""
    reason = outcome.reason
    if reason is None or proved.isdisjoint(reason.assumes):
        return outcome
    names = " and ".join(f"`{name}`" for name in reason.assumes if name in proved)
    clause = f"the verifier cannot reuse the proof of {names} (give its helpers types)"
    assumes = tuple(name for name in reason.assumes if name not in proved)
    reason = reason._replace(assumes=assumes, obstacles=(*reason.obstacles, clause))
    return outcome._replace(declaration=left_open(outcome.declaration, reason), reason=reason)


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
        declarations=tuple(each for outcome in ordered for each in outcome.entries()),
        diagnostics=tuple(
            with_paths(found, path) for outcome in ordered for found in outcome.diagnostics
        ),
    )


def invalid(path: str, found: Diagnostic | Iterable[Diagnostic], seconds: float) -> FileResult:
    diagnostics = [found] if isinstance(found, Diagnostic) else found
    return FileResult(
        path=path,
        verdict="invalid",
        seconds=seconds,
        declarations=(),
        diagnostics=tuple(with_paths(each, path) for each in diagnostics),
    )


def with_paths(found: Diagnostic, path: str) -> Diagnostic:
    """While a file is checked, a place in that file has no path. This gives it `path`."""

    def placed(calls: tuple[Call, ...]) -> tuple[Call, ...]:
        return tuple(call._replace(path=call.path or path) for call in calls)

    return found._replace(
        path=found.path or path,
        expected_path=(found.expected_path or path) if found.expected_line else None,
        chain=placed(found.chain),
        because=placed(found.because),
        calls=placed(found.calls),
    )
