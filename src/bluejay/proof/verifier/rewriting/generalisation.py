"""Turns a stuck case into conjectures that induction has a better chance with.

A case is a list of formulas that are to be shown contradictory: its premises, and last the
negation of its conclusion. Tests choose the few that matter, and the terms that can be variables.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from bluejay.proof.verifier.logic.sorts import BOOL, Constructor
from bluejay.proof.verifier.logic.terms import Function, Literal, Operator, Term, apply, negation
from bluejay.proof.verifier.logic.traversal import substitute, subterms
from bluejay.proof.verifier.rewriting.formulas import (
    calls_in,
    clause,
    is_call,
    is_variable,
    solved_variable,
)
from bluejay.proof.verifier.rewriting.names import Names
from bluejay.proof.verifier.rewriting.signature import Signature
from bluejay.proof.verifier.rewriting.testing import Examples
from bluejay.proof.verifier.rewriting.work import Meter, Search

_LARGEST_CORE = 7
"""Tests rarely satisfy more formulas than this at once, so their failing to would say nothing."""
_MOST_TRIALS = 24
_STEPS_PER_FORMULA = 40


class Refuted(Exception):
    """Values were found that satisfy all the formulas of a case."""


@dataclass(frozen=True)
class Case:
    formulas: tuple[Term, ...]
    core: tuple[int, ...]
    """The positions of those that seem contradictory on their own."""
    originals: tuple[tuple[Term, Term], ...] = ()
    """Each variable that generalising brought in, with the term whose place it took."""

    @property
    def chosen(self) -> list[Term]:
        return [self.formulas[position] for position in self.core]

    def statement(self) -> Term:
        """That the core is contradictory, with variables that it solves for eliminated."""
        *premises, last = self.chosen
        for position in reversed(range(len(premises))):
            if solution := solved_variable(premises[position]):
                del premises[position]
                *premises, last = (substitute(f, dict([solution])) for f in (*premises, last))
        return clause(premises, negation(last))

    def original(self, term: Term) -> Term:
        for stand_in, replaced in reversed(self.originals):
            term = substitute(term, {stand_in: replaced})
        return term


class Generaliser:
    def __init__(
        self, examples: Examples, signature: Signature, names: Names, meter: Meter
    ) -> None:
        self._examples = examples
        self._signature = signature
        self._names = names
        self._meter = meter

    def narrowed(self, formulas: Sequence[Term]) -> Case | None:
        """The case with a small core, if one is found. Raises `Refuted`."""
        return self._grown(Case(tuple(formulas), (len(formulas) - 1,)), None, briefly=False)

    def generalised(self, case: Case) -> Search[Case]:
        """The most general form of the case that passes the tests."""
        chain = [case]
        tried: set[tuple[Term, bool]] = set()
        while len(tried) < _MOST_TRIALS:
            yield from self._meter.pause()
            trial = next((t for t in self._candidates(chain[-1]) if t not in tried), None)
            if trial is not None:
                tried.add(trial)
                chain += filter(None, [self._without(chain[-1], *trial)])
            elif confirmed := self._confirmed(chain):
                return confirmed
        return self._confirmed(chain) or case

    def _confirmed(self, chain: list[Case]) -> Case | None:
        """The last case, tested thoroughly. If it fails, the first false step is taken back."""
        try:
            if case := self._grown(chain[-1], None, briefly=False):
                return case
        except Refuted:
            pass
        chain.pop()
        while len(chain) > 1 and self._examples.satisfying(chain[-1].chosen) is not None:
            chain.pop()
        return None

    def _candidates(self, case: Case) -> Iterator[tuple[Term, bool]]:
        """Terms to replace: everywhere, or only where a function recurs on them."""
        terms = subterms(*case.chosen)
        # Replacing a side of an equation that the core does without only rewrites by it.
        sides = {
            side
            for position, formula in enumerate(case.formulas)
            if formula.head is Operator.EQ and position not in case.core
            for side in formula.args
        }
        for term in sorted(terms, key=lambda term: -term.size):
            record = isinstance(term.head, Constructor) and len(term.sort.constructors) == 1
            atomic = is_variable(term) or isinstance(term.head, Literal)
            if not (term.sort is BOOL or record or atomic or term in sides):
                yield term, False
        for call in calls_in(*case.chosen):
            for position in self._recurring(call):
                yield call.args[position], True

    def _recurring(self, term: Term) -> tuple[int, ...]:
        head = term.head
        return self._signature.profile(head).structural if isinstance(head, Function) else ()

    def _without(self, case: Case, term: Term, apart: bool) -> Case | None:
        self._meter.steps += _STEPS_PER_FORMULA * len(case.formulas)
        stand_in = self._names.stand_in(term, "some")
        if any(stand_in is taken for taken, _ in case.originals):
            return None
        if apart:
            formulas = self._apart(case.formulas, term, stand_in)
            if term not in subterms(*[formulas[position] for position in case.core]):
                return None
        else:
            formulas = tuple(substitute(formula, {term: stand_in}) for formula in case.formulas)
        general = Case(formulas, case.core, (*case.originals, (stand_in, term)))
        try:
            return self._grown(general, stand_in, briefly=True)
        except Refuted:
            return None

    def _apart(self, formulas: Sequence[Term], term: Term, stand_in: Term) -> tuple[Term, ...]:
        done: dict[Term, Term] = {}
        for part in subterms(*formulas):
            args = [done.get(arg, arg) for arg in part.args]
            for position in self._recurring(part):
                if part.args[position] is term:
                    args[position] = stand_in
            if args:
                done[part] = apply(part.head, *args)
        return tuple(done.get(formula, formula) for formula in formulas)

    def _grown(self, case: Case, new: Term | None, *, briefly: bool) -> Case | None:
        """Adds to the core a formula that rules out each example, until no example is found."""
        examples, formulas, core = self._examples, case.formulas, list(case.core)
        example = None
        while True:
            chosen = [formulas[position] for position in core]
            example = examples.satisfying(chosen, briefly=briefly, near=example)
            if example is None:
                grown = replace(case, core=tuple(sorted(core)))
                return self._shrunk(grown) if len(core) > len(case.core) else grown
            known = frozenset(example)
            example = examples.completed(example, formulas)
            failing = [
                position
                for position, formula in enumerate(formulas)
                if position not in core
                and (new is None or new in formula.variables or formula.variables <= known)
                and not examples.holds(formula, example)
            ]
            if not failing:
                raise Refuted
            if len(core) >= _LARGEST_CORE:
                return None
            calls = set(calls_in(*chosen))
            core.append(min(failing, key=lambda p: _distance(formulas[p], known, calls)))

    def _shrunk(self, case: Case) -> Case:
        for position in sorted(case.core, key=lambda position: -case.formulas[position].size):
            smaller = replace(case, core=tuple(other for other in case.core if other != position))
            if smaller.core and self._examples.satisfying(smaller.chosen) is None:
                case = smaller
        return case


def _distance(formula: Term, known: frozenset[Term], calls: set[Term]) -> tuple[int, ...]:
    """Least for the formula that has most to do with these variables and calls."""
    shares = any(term in calls for term in subterms(formula) if is_call(term))
    return (
        known.isdisjoint(formula.variables),
        len(formula.variables - known),
        not shares,
        formula.size,
    )
