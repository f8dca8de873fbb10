"""The entry point: proof attempts and lemma discovery take turns, in deepening rounds."""

from __future__ import annotations

from collections import Counter

from bluejay.proof.verifier.certificates import Lemma
from bluejay.proof.verifier.logic.goals import Goal
from bluejay.proof.verifier.logic.solver import Solver
from bluejay.proof.verifier.logic.terms import Function, Term
from bluejay.proof.verifier.logic.traversal import functions_in, reachable_functions
from bluejay.proof.verifier.rewriting.exploration import Explorer
from bluejay.proof.verifier.rewriting.generalisation import Refuted
from bluejay.proof.verifier.rewriting.leaves import Queries
from bluejay.proof.verifier.rewriting.matching import is_instance
from bluejay.proof.verifier.rewriting.prover import Bounds, Prover
from bluejay.proof.verifier.rewriting.signature import Signature
from bluejay.proof.verifier.rewriting.testing import Examples
from bluejay.proof.verifier.rewriting.theory import Theory
from bluejay.proof.verifier.rewriting.work import Meter, Search, Tally
from bluejay.proof.verifier.rewriting.workbench import Workbench

_ROUNDS = (
    Bounds(lemmas=2, splits=1, generations=2, allowance=50_000),
    Bounds(lemmas=3, splits=2, generations=3, allowance=120_000),
    Bounds(lemmas=3, splits=2, generations=3, allowance=300_000),
    Bounds(lemmas=3, splits=3, generations=4, allowance=800_000),
    Bounds(lemmas=4, splits=3, generations=4, allowance=2_000_000),
    Bounds(lemmas=4, splits=4, generations=5, allowance=6_000_000),
)
"""Early rounds are cheap, so that a hard goal does not starve an easy one."""
_LEMMAS_PER_ATTEMPT = 2
_LEMMAS_PER_EXPLORATION = 4
"""What each half of a round may spend, in allowances of one lemma."""
_MOST_FAILURES = 3
"""How often one round goes back to a pattern, each time with new lemmas."""
_STEPS_PER_ENUMERATED_TERM = 100
"""A round enumerates one term for this much of its allowance."""


class Rewriter:
    """Keeps the lemmas that it discovers, for the other goals of a file."""

    def __init__(self, solver: Solver, examples: Examples | None = None) -> None:
        examples = examples or Examples(Tally())
        self._bench = Workbench(
            examples, Queries(solver, examples.tally), Signature(examples.tally)
        )

    def attempt(self, goal: Goal) -> Search[Lemma | None]:
        """A lemma that states the goal, for the checker; or None, when nothing is left to try."""
        bench, tally = self._bench, self._bench.examples.tally
        meter = Meter(tally)
        theory = Theory(goal.facts, bench.signature, tally)
        prover = Prover(bench, theory, meter)
        functions = _explorable(reachable_functions([goal.statement]), theory)
        explorer = Explorer(functions, bench, theory, meter)
        for number, bounds in enumerate(_ROUNDS):
            prover.catch_up()
            theory.hide(frozenset() if number % 2 else _described(goal))
            attempt = prover.prove(goal.statement, bounds)
            try:
                lemma = yield from meter.within(_LEMMAS_PER_ATTEMPT * bounds.allowance, attempt)
            except Refuted:
                return None
            if lemma is not None:
                return lemma
            exploration = _explore(explorer, prover, bounds, growth=number + 1)
            yield from meter.within(_LEMMAS_PER_EXPLORATION * bounds.allowance, exploration)
        return None


def _explorable(functions: list[Function], theory: Theory) -> list[Function]:
    """Those with accumulators come last, so that the others are preferred in conjectures."""
    usable = [f for f in functions if f.total and f.recursive]
    return sorted(usable, key=lambda function: theory.signature.profile(function).level)


def _described(goal: Goal) -> frozenset[Function]:
    """The functions that are not recursive, and that a fact may say enough about."""
    mentioned = functions_in(*[fact.statement for fact in goal.facts])
    return frozenset(function for function in mentioned if not function.recursive)


def _explore(explorer: Explorer, prover: Prover, bounds: Bounds, growth: int) -> Search[None]:
    """Proves conjectures, smallest first. Those that fail are tried again with what was learnt."""
    brief = Bounds(2, 1, bounds.generations, max(_ROUNDS[0].allowance // 2, bounds.allowance // 4))
    breadth = bounds.allowance // _STEPS_PER_ENUMERATED_TERM
    done: set[Term] = set()
    failures: Counter[Term] = Counter()
    while pattern := next((p for p in explorer.patterns(prover.stuck) if p not in done), None):
        done.add(pattern)
        # A special case of an open conjecture is seldom easier.
        if any(other is not pattern and is_instance(pattern, other) for other in failures):
            continue
        for conjecture in (yield from explorer.conjectures(pattern, breadth, growth)):
            if (yield from prover.conjecture(conjecture, brief)):
                del failures[pattern]
                done -= {each for each, count in failures.items() if count < _MOST_FAILURES}
                break
            failures[pattern] += 1
