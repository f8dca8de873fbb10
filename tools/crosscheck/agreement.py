"""Holds the engines to the reference interpreter, both ways, and to each other."""

import time
import traceback
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

import bluejay
from bluejay.checker.paper_engine import PARAMETRICITY_HINT
from bluejay.loader import load
from tools.crosscheck.clock import working_time
from tools.crosscheck.corpus import Sample
from tools.crosscheck.minimise import minimise
from tools.crosscheck.reference.search import Finding, Search, declarations

_FIRST_STEPS = 1200
"""The reference's work on a declaration. More finds deeper errors, in fewer programs."""
_STEPS_TO_REPRODUCE = (4000, 40_000, 400_000, 4_000_000)
"""Only a refutation that is hard to reproduce pays for the later rounds."""
_SECONDS_TO_MINIMISE = 4
_PRELUDE_SECONDS = 0.12
"""Time for the paper's engine to compile its prelude."""

Place = tuple[int, int]


class Kind(Enum):
    FALSE_PROOF = "is proved, but some run reaches an error"
    FALSE_ALARM = "is refuted, but the reference tried every run and none reaches an error"
    NOT_REPRODUCED = "is refuted, but the reference finds no error"
    CONTRADICTION = "is proved, but another engine refutes it"
    INVALID = "is refused"
    CRASH = "makes the checker fail"


class Evidence(Enum):
    """What the reference made of a verdict with which it finds no fault."""

    EXHAUSTED = "proofs confirmed"
    UNREFUTED = "proofs not refuted within its bounds"
    REPRODUCED = "errors reproduced"
    LEFT_OPEN = "errors that the language leaves open"


class Fault(NamedTuple):
    kind: Kind
    engine: str
    subject: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.engine}: {self.subject} {self.kind.value}: {self.detail}".removesuffix(": ")


def check(
    sample: Sample, engine: str, timeout: float, only: Sequence[str] = ()
) -> bluejay.FileResult:
    seconds = timeout + _PRELUDE_SECONDS * (engine == "paper")
    with working_time():
        return bluejay.check(
            sample.text, engine=engine, timeout=seconds, wrap=sample.wrap, only=only
        )


class Trial:
    """One program, with what the reference and the engines have said of it."""

    def __init__(self, sample: Sample, patience: int = len(_STEPS_TO_REPRODUCE)) -> None:
        self.sample = sample
        self.results: dict[str, bluejay.FileResult] = {}
        self.faults: list[Fault] = []
        self.evidence: list[Evidence] = []
        self._rounds = _STEPS_TO_REPRODUCE[:patience]
        loaded = load(sample.text, "<string>")
        self._program = loaded.program
        self._positions = {
            loaded.source.position(binding.name_span[0]): index
            for index, (_, binding) in enumerate(declarations(loaded.program))
            if binding.name_span[0] < len(loaded.source.text)
        }
        """Those of the program's own declarations, which follow those of the library."""
        self._searches: dict[Place, Search] = {}

    @property
    def is_decided(self) -> bool:
        return any(result.verdict in ("proved", "refuted") for result in self.results.values())

    def run(self, engines: Sequence[str], timeout: float) -> "Trial":
        for engine in engines:
            if result := self.attempt(engine, timeout):
                self.judge(engine, result)
        return self

    def attempt(
        self, engine: str, timeout: float, only: Sequence[str] = ()
    ) -> bluejay.FileResult | None:
        try:
            self.results[engine] = check(self.sample, engine, timeout, only)
        except Exception:  # noqa: BLE001 - a crash is a finding, and the hunt goes on
            self.faults.append(Fault(Kind.CRASH, engine, "it", traceback.format_exc(limit=-4)))
        return self.results.get(engine)

    def judge(self, engine: str, result: bluejay.FileResult) -> None:
        self.results[engine] = result
        if result.verdict == "invalid":
            self.faults.append(Fault(Kind.INVALID, engine, "it", result.diagnostics[0].message))
        for declaration in result.declarations:
            place, detail = (declaration.line, declaration.column), ""
            if declaration.member_of is not None or declaration.verdict == "inconclusive":
                continue
            if declaration.verdict == "refuted":
                outcome = self._reproduce(engine, place, result.diagnostics)
            else:
                search = self.search(place)
                outcomes = {Finding.ERROR: Kind.FALSE_PROOF, Finding.NO_ERROR: Evidence.EXHAUSTED}
                outcome, detail = outcomes.get(search.finding, Evidence.UNREFUTED), search.error
            if isinstance(outcome, Kind):
                self.faults.append(Fault(outcome, engine, f"`{declaration.name}`", detail or ""))
            elif declaration.annotated or declaration.verdict == "refuted":
                self.evidence.append(outcome)
        self.faults = self.faults or self._contradictions()

    def search(self, place: Place) -> Search:
        if place not in self._searches:
            search = Search(self._program, self._positions[place], self.sample.wrap)
            search.enumerate(_FIRST_STEPS)
            search.sample(_FIRST_STEPS, hint=self.sample.text)
            self._searches[place] = search
        return self._searches[place]

    def _reproduce(
        self, engine: str, place: Place, diagnostics: Sequence[bluejay.Diagnostic]
    ) -> Evidence | Kind:
        errors = [found for found in diagnostics if found.severity == "error"]
        hints = [" ".join([found.call or "", *found.events, found.message]) for found in errors]
        hints.append(self.sample.text)
        # The paper's engine blames the declaration whose text was running, not the one checked.
        searches = [
            self.search(each) for each in (self._positions if engine == "paper" else [place])
        ]
        is_known_alarm = any(found.hint == PARAMETRICITY_HINT for found in errors)
        for steps in () if is_known_alarm else self._rounds:
            if not any(search.has_failed for search in searches):
                for search in searches:
                    for hint in hints:
                        search.sample(steps // len(hints), hint, seed=steps)
                    search.enumerate(steps // 2)
        findings = {search.finding for search in searches}
        if any(search.has_failed for search in searches):
            return Evidence.REPRODUCED
        if is_known_alarm or Finding.UNSPECIFIED in findings:
            return Evidence.LEFT_OPEN
        # The checker reports errors past a statement that fails. The reference skips the checks of
        # such a statement, and may then be discarded in it.
        earlier = [self.search(each) for each in self._positions if each < place]
        if not self.search(place).is_reached and any(each.has_failed for each in earlier):
            return Evidence.LEFT_OPEN
        return Kind.FALSE_ALARM if findings == {Finding.NO_ERROR} else Kind.NOT_REPRODUCED

    def _contradictions(self) -> list[Fault]:
        """An error that is too deep for the reference may be within reach of another engine."""
        refuters = {
            (each.line, each.column): engine
            for engine, result in self.results.items()
            for each in result.declarations
            if each.verdict == "refuted" and engine != "paper"
        }
        return [
            Fault(Kind.CONTRADICTION, engine, f"`{each.name}`", refuter)
            for engine, result in self.results.items()
            for each in result.declarations
            if each.verdict == "proved" and (refuter := refuters.get((each.line, each.column)))
        ]


def minimised(trial: Trial, timeout: float) -> Sample:
    """A smaller program with the trial's first fault."""
    fault = trial.faults[0]
    engines = list(trial.results) if fault.kind is Kind.CONTRADICTION else [fault.engine]
    deadline = time.process_time() + _SECONDS_TO_MINIMISE
    alarms = {Kind.FALSE_ALARM, Kind.NOT_REPRODUCED}

    def has_fault(text: str) -> bool:
        if time.process_time() > deadline:
            return False
        found = Trial(trial.sample._replace(text=text), patience=1).run(engines, timeout).faults
        return any({each.kind, fault.kind} <= alarms or each.kind is fault.kind for each in found)

    return trial.sample._replace(text=minimise(trial.sample.text, has_fault))
