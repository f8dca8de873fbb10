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
_UNITS_PER_STEP = 2
"""Z3's own count of its work (`rlimit`), in one step of ours."""
_GRACE_SECONDS = 2.0
_SLOWEST_STEPS_PER_SECOND = 100_000
"""Z3 fails to count some non-linear work, and is killed if it is slower than this. Higher loses
less time to that; lower keeps the answers the same on a busier machine."""
_QUICK_EFFORT = 300_000
_BIT_BLASTING = (
    "(check-sat-using (then simplify purify-arith propagate-values nla2bv simplify bit-blast sat))"
)
_EFFORT_WITHOUT_BITS = 100_000
_LEAST_BITS = 5
_BITS_PER_DOUBLING = 2
"""Of the effort. More reaches larger numbers sooner; fewer makes each query quicker."""
_WORK_PER_FLIP = 10
_WORK_PER_QUERY = 500
_WORK_PER_TERM = 25
_WORK_PER_RESET = 3000


class Solver:
    """`waiting` is called while Z3 works, and may raise to abandon the query.

    A query's `effort` bounds it in steps. These are counted, so its answer does not vary with load.
    """

    def __init__(self, waiting: Callable[[], None], constants: Sequence[int] = ()) -> None:
        self.constants = constants
        """Values worth trying before a hard question is put to Z3."""
        self.queries = 0
        self.work = 0
        """About a microsecond's worth is one. It is counted, not timed, so that it repeats."""
        self._waiting = waiting
        self._process: Z3Process | None = None
        self._units = 0
        self._answers: dict[frozenset[Fact], Answer] = {}
        self._cached = 0

    def flip(self, path: Path, index: int, effort: int) -> Answer:
        """Values under which the facts before `index` hold, and the one at it does not."""
        self.work += _WORK_PER_FLIP
        model = flip_alone(path, index)
        if model is not None:
            return model
        return self.violate(path, path.facts[index], effort, index)

    def violate(self, path: Path, fact: Fact, effort: int, count: int | None = None) -> Answer:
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
            answer = self._query(facts, ordered, path.values, effort)
            if answer != "unknown":
                self._remember(key, answer)
        return answer

    def smallest(self, path: Path, effort: int) -> list[int]:
        """Values for the same path, each in turn as near to zero as `effort` can bring it."""
        values = path.values.copy()
        last_work = self.work + effort
        fixed: list[Fact] = []
        for variable in subterms(path.facts):
            if variable.op != "int" or not variable.support & path.tangled:
                continue
            number = variable.args[0]
            facts = path.related(len(path.facts), variable.support)
            involved = set(subterms(facts))
            facts += [fact for fact in fixed if fact[0].args[0] in involved]
            low = 0
            while low < abs(values[number]) and self.work < last_work:
                bound = min((low + abs(values[number])) // 2, low * low * 4)
                within = [*facts, _bound(variable, bound, True), _bound(variable, ~bound, False)]
                answer = self._query(within, subterms(within), values, effort // 4)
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
        self, facts: list[Fact], ordered: list[Term], values: list[int], effort: int
    ) -> Answer:
        self.queries += 1
        if self.queries % _QUERIES_PER_PROCESS == 0:
            self.close()
        if effort > _EFFORT_WITHOUT_BITS and not all(term.linear for term, _ in facts):
            bounded = [*facts, *_box(ordered, effort)]
            model = self._check(_BIT_BLASTING, bounded, subterms(bounded), values, 3 * effort)
            # That no numbers of so many bits will do says nothing of larger ones.
            if not isinstance(model, str):
                return model
        # The incremental core answers easy questions soonest; a retry gets the full tactics.
        check = "(check-sat)" if effort <= _QUICK_EFFORT else "(check-sat-using default)"
        return self._check(check, facts, ordered, values, effort)

    def _check(
        self, check: str, facts: list[Fact], ordered: list[Term], values: list[int], effort: int
    ) -> Answer:
        from bluejay.smt import smtlib

        self.work += _WORK_PER_QUERY + _WORK_PER_TERM * len(ordered)
        asserted, names = smtlib.assertions(facts, ordered)
        commands = (
            f"(push)\n{asserted}\n(set-option :rlimit {effort * _UNITS_PER_STEP})\n{check}\n"
            f"(set-option :rlimit 0)\n(get-value ({' '.join(names)}))\n(pop)"
        )
        # What Z3 makes of a non-linear question depends much on those that it was asked before.
        afresh = not all(term.linear for term, _ in facts)
        verdict, _, rest = self._ask(commands, effort, afresh).partition("\n")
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

    def _ask(self, commands: str, effort: int, afresh: bool) -> str:
        """What Z3 prints, or nothing if it had to be stopped."""
        if afresh or self._process is None:
            from bluejay.smt.process import Z3Process
            from bluejay.smt.smtlib import PREAMBLE

            self._process, self._units = self._process or Z3Process(), 0
            commands = f"(reset)\n{PREAMBLE}{commands}"
            self.work += _WORK_PER_RESET * afresh
        deadline = time.monotonic() + _GRACE_SECONDS + effort / _SLOWEST_STEPS_PER_SECOND
        reply = None
        try:
            reply = self._process.ask(f"{commands}(get-info :rlimit)", deadline, self._waiting)
        finally:
            if reply is None:
                self.close()
        reply, has_count, count = (reply or "").rpartition("(:rlimit")
        if not has_count:
            self.work += effort
            return ""
        before, self._units = self._units, int(count.strip(" )"))
        self.work += (self._units - before) // _UNITS_PER_STEP
        return reply


def _bound(variable: Term, constant: int, truth: bool) -> Fact:
    return Term("<=", (variable, constant), variable.support, True, variable.serial + 1), truth


def _box(ordered: Sequence[Term], effort: int) -> list[Fact]:
    """Bounds on every integer. At first they just let a product of two reach the constants."""
    largest = max((abs(term.args[1]) for term in ordered if term.op in ("<=", "==")), default=0)
    doublings = max(0, (effort // _EFFORT_WITHOUT_BITS).bit_length() - 2)
    bits = max(_LEAST_BITS, (largest.bit_length() + 1) // 2) + _BITS_PER_DOUBLING * doublings
    size, integers = 2**bits - 1, [term for term in ordered if term.op == "int"]
    return [bound for x in integers for bound in (_bound(x, size, True), _bound(x, ~size, False))]
