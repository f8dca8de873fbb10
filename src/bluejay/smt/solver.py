"""Finds values that send a run the other way at one condition. Z3 is the last resort."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal

from bluejay.smt.guesses import Model, flip_alone, guess, holds
from bluejay.smt.path import Path
from bluejay.smt.terms import Fact, Term, subterms

if TYPE_CHECKING:
    from bluejay.smt.process import Z3Process

Answer = Model | Literal["unsat", "unknown"]

_MOST_FACTS_CACHED = 500_000
_QUERIES_PER_PROCESS = 20_000
"""Z3 leaks, so it is replaced now and then."""
_GRACE_SECONDS = 0.5
_QUICK_SECONDS = 0.3
_WORK_PER_FLIP = 10
_WORK_PER_QUERY = 500
_WORK_PER_TERM = {True: 25, False: 300}
"""By whether the query is linear."""


class Solver:
    """`waiting` is called while Z3 works, and may raise to abandon the query."""

    def __init__(self, waiting: Callable[[], None], constants: Sequence[int] = ()) -> None:
        self.constants = constants
        """Values worth trying before a hard question is put to Z3."""
        self.queries = 0
        self.work = 0
        """About a microsecond's worth is one. It is counted, not timed, so that it repeats."""
        self._waiting = waiting
        self._process: Z3Process | None = None
        self._limit = 0
        self._answers: dict[frozenset[Fact], Answer] = {}
        self._cached = 0

    def flip(self, path: Path, index: int, seconds: float) -> Answer:
        """Values under which the facts before `index` hold, and the one at it does not."""
        self.work += _WORK_PER_FLIP
        model = flip_alone(path, index)
        if model is not None:
            return model
        return self.violate(path, path.facts[index], seconds, index)

    def violate(self, path: Path, fact: Fact, seconds: float, count: int | None = None) -> Answer:
        """Values under which the path's first `count` facts hold, and `fact` no longer does."""
        term, truth = fact
        before = path.related(len(path.facts) if count is None else count, term.support)
        facts = [*before, (term, not truth)]
        self.work += len(path.facts) // 4 + len(facts)
        key = frozenset(facts)
        answer = self._answers.get(key)
        if answer is None:
            ordered = subterms(facts)
            self.work += 3 * len(ordered)
            model = guess(facts, ordered, path.values, self.constants)
            if model is not None:
                return model
            answer = self._query(facts, ordered, path.values, seconds)
            if answer == "unknown":
                self.work += round(seconds * 1e6)
            else:
                rate = _WORK_PER_TERM[all(term.linear for term, _ in facts)]
                self.work += _WORK_PER_QUERY + rate * len(ordered)
                self._remember(key, answer)
        return answer

    def smallest(self, path: Path, seconds: float) -> list[int]:
        """Values for the same path, each in turn as near to zero as Z3 can bring it in time."""
        values = path.values.copy()
        if self._process is None:
            return values
        deadline = time.monotonic() + seconds
        fixed: list[Fact] = []
        for variable in subterms(path.facts):
            if variable.op != "int" or not variable.support & path.tangled:
                continue
            number = variable.args[0]
            facts = path.related(len(path.facts), variable.support)
            involved = set(subterms(facts))
            facts += [fact for fact in fixed if fact[0].args[0] in involved]
            low = 0
            while low < abs(values[number]) and time.monotonic() < deadline:
                bound = min((low + abs(values[number])) // 2, low * low * 4)
                within = [*facts, _bound(variable, bound, True), _bound(variable, ~bound, False)]
                answer = self._query(within, subterms(within), values, seconds / 2)
                if isinstance(answer, str):
                    low = bound + 1
                else:
                    for changed, value in answer.items():
                        values[changed] = value
            size = abs(values[number])
            fixed += [_bound(variable, size, True), _bound(variable, ~size, False)]
        return values

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.close()

    def _remember(self, key: frozenset[Fact], answer: Answer) -> None:
        self._cached += len(key) + 4
        if self._cached > _MOST_FACTS_CACHED:
            self._answers, self._cached = {}, 0
        self._answers[key] = answer

    def _query(
        self, facts: list[Fact], ordered: list[Term], values: list[int], seconds: float
    ) -> Answer:
        from bluejay.smt import smtlib

        self.queries += 1
        if self.queries % _QUERIES_PER_PROCESS == 0:
            self.close()
        asserted, names = smtlib.assertions(facts, ordered)
        # The incremental core answers easy questions soonest; a retry gets the full tactics.
        check = "(check-sat)" if seconds <= _QUICK_SECONDS else "(check-sat-using default)"
        commands = f"(push)\n{asserted}\n{check}\n(get-value ({' '.join(names)}))\n(pop)"
        verdict, _, rest = self._ask(commands, seconds).partition("\n")
        if verdict.strip() == "unsat":
            return "unsat"
        if verdict.strip() != "sat" or "error" in rest:
            if verdict.strip() != "unknown" or "pop" in rest:
                self.close()
            return "unknown"
        model = smtlib.read_model(rest)
        trial = values.copy()
        for number, value in model.items():
            trial[number] = value
        return model if holds(facts, ordered, trial) else "unknown"

    def _ask(self, commands: str, seconds: float) -> str:
        if self._process is None:
            from bluejay.smt.process import Z3Process
            from bluejay.smt.smtlib import PREAMBLE

            self._process, self._limit = Z3Process(), 0
            commands = PREAMBLE + commands
        limit = max(1, round(seconds * 1000))
        if limit != self._limit:
            self._limit = limit
            commands = f"(set-option :timeout {limit})\n{commands}"
        deadline = time.monotonic() + seconds + _GRACE_SECONDS
        reply = None
        try:
            reply = self._process.ask(commands, deadline, self._waiting)
        finally:
            if reply is None:
                self.close()
        return reply or ""


def _bound(variable: Term, constant: int, truth: bool) -> Fact:
    return Term("<=", (variable, constant), variable.support, True, variable.serial + 1), truth
