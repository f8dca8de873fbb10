"""Queries to one Z3 process.

A query is bounded by Z3's own count of its work, so that its answer does not vary with the load.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from enum import Enum

from bluejay.proof.verifier.logic import smtlib
from bluejay.proof.verifier.logic.goals import Axiom
from bluejay.proof.verifier.logic.terms import FALSE, TRUE, SortError, Term, conjunction, negation
from bluejay.smt.process import Z3Process

EFFORT = 100_000
"""The usual bound on one query, in Z3's units: about a twentieth of a second."""

_UNITS_PER_STEP = 2
"""Z3's units in one step of an engine's work, which is about a microsecond."""
_PLAIN_UNITS_PER_STEP = 5
"""Likewise for a query on booleans and linear arithmetic alone, whose units take less time."""
_STEPS_PER_EXCHANGE = 400
_STEPS_PER_CHARACTER = 0.4
_GRACE_SECONDS = 3.0
_SLOWEST_UNITS_PER_SECOND = 100_000
"""Z3 fails to count some non-linear work. It is killed if it is slower than this."""
_OPTIONS = "(set-option :produce-unsat-cores true)(set-option :smt.mbqi false)"
"""Z3 is to make only the instances that cues ask for, and so to give up soon."""


class Answer(Enum):
    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"


class Solver:
    """Starts Z3 when first asked. `waiting` is called while Z3 works, and may raise."""

    def __init__(self, waiting: Callable[[], None] = lambda: None) -> None:
        self.waiting = waiting
        self.work = 0
        """What all queries have cost so far, in the steps by which engines share time."""
        self._process: Z3Process | None = None
        self._holder: Query | None = None
        """The query whose assertions Z3 now holds."""
        self._units = 0
        self._texts: dict[Axiom, tuple[list[Term], str]] = {}
        """The symbols and the text of each axiom, since most are sent many times."""

    def valid(self, formula: Term, effort: int = EFFORT, axioms: Sequence[Axiom] = ()) -> bool:
        """Whether the formula is shown to hold, for all functions that satisfy the axioms."""
        if formula is TRUE or formula is FALSE:
            return formula is TRUE
        return Query(self, negation(formula), axioms=axioms).check(effort) is Answer.UNSAT

    def close(self) -> None:
        """Ends the process. A later query starts another."""
        process, self._process, self._holder = self._process, None, None
        self._units = 0
        if process is not None:
            process.close()

    def _written(self, axiom: Axiom) -> tuple[list[Term], str]:
        if axiom not in self._texts:
            body, cue = axiom
            patterns = [term for trigger in cue.triggers for term in trigger]
            self._texts[axiom] = smtlib.symbols(body, *patterns), smtlib.axiom(body, cue)
        return self._texts[axiom]

    def _ask(
        self, commands: str, effort: int, rate: int = _UNITS_PER_STEP
    ) -> list[smtlib.Expression] | None:
        """The replies, or None if Z3 gave up or was stopped."""
        if self._process is None:
            self._process = Z3Process()
            commands = f"{_OPTIONS}(push){commands}"
        self.work += _STEPS_PER_EXCHANGE + int(len(commands) * _STEPS_PER_CHARACTER)
        deadline = time.monotonic() + _GRACE_SECONDS + effort / _SLOWEST_UNITS_PER_SECOND
        reply = None
        try:
            reply = self._process.ask(f"{commands}(get-info :rlimit)", deadline, self.waiting)
        finally:
            # After an error, Z3 may hold other assertions than we think.
            if reply is None or "(error" in reply:
                self.close()
        if reply is None or "(error" in reply:
            if reply is not None and ("Sort" in reply or "unknown constant" in reply):
                raise SortError(reply)
            self.work += effort // _UNITS_PER_STEP
            return None
        *replies, count = smtlib.parse(reply)
        before, self._units = self._units, int(str(count[1]))
        self.work += (self._units - before) // rate
        return replies


class Query:
    """A growing set of assertions. Queries may take turns: each sees only its own."""

    def __init__(self, solver: Solver, *assertions: Term, axioms: Sequence[Axiom] = ()) -> None:
        self.is_plain = False
        self._solver = solver
        self._axioms = axioms
        self._assertions = list(assertions)
        self._sent = 0
        self._declarations = smtlib.Declarations()
        self._assumed: Sequence[Term] = ()
        self._divides = False

    def add(self, assertion: Term) -> None:
        if assertion is not TRUE:
            self._assertions.append(assertion)

    def check(self, effort: int = EFFORT, assuming: Sequence[Term] = ()) -> Answer:
        """Whether the assertions can hold together with `assuming`, some boolean variables."""
        answer = self._check(effort, assuming, "")
        if answer is Answer.UNKNOWN and self._divides and not self._axioms:
            # Z3's older solver for arithmetic decides some divisions that the newer does not.
            self._solver.close()
            try:
                return self._check(effort, assuming, "(set-option :smt.arith.solver 2)")
            finally:
                self._solver.close()
        return answer

    def core(self) -> list[Term] | None:
        """Straight after `UNSAT`: assumptions that suffice for it."""
        replies = self._follow_up("(get-unsat-core)")
        if replies is None:
            return None
        names = set(map(str, replies[0]))
        return [term for term in self._assumed if smtlib.formula(term) in names]

    def values(self, terms: Sequence[Term]) -> list[Term] | None:
        """Straight after `SAT`: what the terms are in the model."""
        if not terms:
            return []
        declarations = "".join(map(self._declarations.needed_by, terms))
        commands = "".join(f"(eval {smtlib.formula(term)} :completion true)" for term in terms)
        replies = self._follow_up(declarations + commands)
        if replies is None:
            return None
        try:
            return [smtlib.value(v, term.sort) for v, term in zip(replies, terms, strict=True)]
        except SortError:
            # Z3 leaves a selector of the wrong constructor, or a division by zero, unevaluated.
            return None

    def _follow_up(self, commands: str) -> list[smtlib.Expression] | None:
        return self._solver._ask(commands, EFFORT) if self._solver._holder is self else None

    def _check(self, effort: int, assuming: Sequence[Term], options: str) -> Answer:
        solver = self._solver
        commands = [options]
        if solver._holder is not self:
            self._sent, self._declarations = 0, smtlib.Declarations()
            commands.append("(pop)(push)")
            for symbols, text in map(solver._written, self._axioms):
                commands += (self._declarations.of(symbols), f"(assert {text})")
        # As one formula, the new assertions share their common parts.
        assertion = conjunction(self._assertions[self._sent :])
        commands.append(self._declarations.needed_by(assertion))
        commands.append(f"(assert {smtlib.formula(assertion)})")
        self._divides = self._divides or "(div " in commands[-1] or "(mod " in commands[-1]
        commands += map(self._declarations.needed_by, assuming)
        self._sent, self._assumed, solver._holder = len(self._assertions), assuming, self
        literals = " ".join(map(smtlib.formula, assuming))
        commands.append(
            f"(set-option :rlimit {effort})(check-sat-assuming ({literals}))(set-option :rlimit 0)"
        )
        rate = _PLAIN_UNITS_PER_STEP if self.is_plain else _UNITS_PER_STEP
        replies = solver._ask("".join(commands), effort, rate)
        return Answer.UNKNOWN if replies is None else Answer(replies[0])
