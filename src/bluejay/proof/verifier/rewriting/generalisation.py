"""Turns a stuck case into conjectures that induction has a better chance with.

A case is a list of formulas that are to be shown contradictory: its premises, and last the
negation of its conclusion. Tests choose the few that matter, and the terms that can be variables.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from bluejay.proof.verifier.logic.sorts import BOOL, Constructor
from bluejay.proof.verifier.logic.terms import Function, Literal, Operator, Term, apply, negation
from bluejay.proof.verifier.logic.traversal import substitute, subterms
from bluejay.proof.verifier.rewriting.formulas import (
    calls_in,
    clause,
    is_variable,
    solved_variable,
)
from bluejay.proof.verifier.rewriting.names import Names
from bluejay.proof.verifier.rewriting.signature import Signature
from bluejay.proof.verifier.rewriting.testing import Examples
from bluejay.proof.verifier.rewriting.work import Meter, Search

_LARGEST_CORE = 7
"""Tests rarely satisfy more formulas than this at once, so their failing to would say nothing."""
_MOST_GROWTH = 12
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
    def __init__(self, examples: Examples, signature: Signature, names: Names) -> None:
        self._examples = examples
        self._signature = signature
        self._names = names
        self._tally = examples.tally

    def narrowed(self, formulas: Sequence[Term]) -> Case | None:
        """The case with a small core, if one is found. Raises `Refuted`."""
        return self._grown(Case(tuple(formulas), (len(formulas) - 1,)), briefly=True)

    def abstracted(self, formulas: Sequence[Term]) -> Case | None:
        """Like `narrowed`, with a variable for each call that the conclusion shares with a premise.

        This is often the right lemma, and it is much easier to test than the case itself.
        """
        shared = set(calls_in(*formulas[:-1]))
        terms = [
            arg
            for call in calls_in(formulas[-1])
            for arg in calls_in(*call.args)
            if arg in shared and arg.sort.constructors and not calls_in(*arg.args)
        ]
        stand_ins = {term: self._names.stand_in(term, "some") for term in terms}
        if not stand_ins:
            return None
        self._tally.steps += _STEPS_PER_FORMULA * len(formulas)
        case = Case(
            tuple(substitute(formula, stand_ins) for formula in formulas),
            (len(formulas) - 1,),
            tuple((stand_in, term) for term, stand_in in stand_ins.items()),
        )
        return self._attempted(case, None)

    def generalised(self, case: Case, meter: Meter) -> Search[Case | None]:
        """The most general form of the case that passes thorough tests."""
        chain = [case]
        tried: set[tuple[Term, bool]] = set()
        while chain:
            yield from meter.pause()
            trial = next((t for t in self._candidates(chain[-1]) if t not in tried), None)
            if trial is not None and len(tried) < _MOST_TRIALS:
                tried.add(trial)
                chain += filter(None, [self._without(chain[-1], *trial)])
                continue
            confirmed = None
            with suppress(Refuted):
                confirmed = self._grown(chain[-1], briefly=False)
            if confirmed is not None:
                if confirmed.core == chain[-1].core:
                    return confirmed
                chain[-1] = confirmed
                continue
            # Brief tests let a false step through. Take back all from that one on.
            chain.pop()
            while chain and self._examples.satisfying(chain[-1].chosen) is not None:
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
        equated = {side for f in case.chosen[:-1] if f.head is Operator.EQ for side in f.args}
        for term in sorted(terms, key=lambda term: -term.size):
            record = isinstance(term.head, Constructor) and len(term.sort.constructors) == 1
            atomic = is_variable(term) or isinstance(term.head, Literal)
            if not (record or atomic or term in sides) and (
                term.sort is not BOOL or term in equated
            ):
                yield term, False
        for call in calls_in(*case.chosen):
            for position in self._recurring(call):
                yield call.args[position], True

    def _recurring(self, term: Term) -> tuple[int, ...]:
        head = term.head
        return self._signature.profile(head).structural if isinstance(head, Function) else ()

    def _without(self, case: Case, term: Term, apart: bool) -> Case | None:
        self._tally.steps += _STEPS_PER_FORMULA * len(case.formulas)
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
        return self._attempted(general, stand_in)

    def _attempted(self, case: Case, new: Term | None) -> Case | None:
        """Grows the core only by formulas that mention the new variable, or no other ones."""

        def is_related(formula: Term, known: frozenset[Term]) -> bool:
            if new is None:
                return not known.isdisjoint(formula.variables)
            return new in formula.variables or formula.variables <= known

        with suppress(Refuted):
            return self._grown(case, is_related, briefly=True)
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

    def _grown(
        self,
        case: Case,
        admits: Callable[[Term, frozenset[Term]], bool] = lambda *_: True,
        *,
        briefly: bool,
    ) -> Case | None:
        """Adds to the core a formula that rules out each example, until no example is found."""
        examples, formulas = self._examples, case.formulas
        near, has_grown = None, False
        for _ in range(_MOST_GROWTH):
            example = examples.satisfying(case.chosen, briefly=True, near=near)
            if example is None:
                case = self._shrunk(case) if has_grown else case
                example = examples.satisfying(case.chosen, briefly=briefly)
                if example is None:
                    return case
            known = frozenset().union(*[formula.variables for formula in case.chosen])
            near, has_grown = examples.completed(example, formulas), True
            calls = set(calls_in(*case.chosen))
            others = [
                position
                for position, formula in enumerate(formulas)
                if position not in case.core and admits(formula, known)
            ]
            others.sort(key=lambda position: _distance(formulas[position], known, calls))
            failing = next((p for p in others if not examples.holds(formulas[p], near)), None)
            if failing is None:
                raise Refuted
            if len(case.core) >= _LARGEST_CORE:
                break
            case = replace(case, core=tuple(sorted((*case.core, failing))))
        return None

    def _shrunk(self, case: Case) -> Case:
        for position in sorted(case.core, key=lambda position: -case.formulas[position].size):
            smaller = replace(case, core=tuple(other for other in case.core if other != position))
            if smaller.core and self._examples.satisfying(smaller.chosen, briefly=True) is None:
                case = smaller
        return case


def _distance(formula: Term, known: frozenset[Term], calls: set[Term]) -> tuple[int, ...]:
    """Least for the formula that has most to do with these variables and calls."""
    own = calls_in(formula)
    return (
        known.isdisjoint(formula.variables),
        calls.isdisjoint(own) and not formula.variables <= known,
        bool(own) and {call.head for call in calls}.isdisjoint(call.head for call in own),
        len(formula.variables - known),
        formula.size,
    )
