"""What is to be shown on one branch of a proof, and its simplification."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

from bluejay.proof.verifier.certificates import Hint
from bluejay.proof.verifier.logic.sorts import Selector
from bluejay.proof.verifier.logic.terms import FALSE, TRUE, Function, Operator, Term, negated
from bluejay.proof.verifier.logic.traversal import substitute, subterms
from bluejay.proof.verifier.rewriting.formulas import (
    as_conjunction,
    as_equation,
    as_implication,
    solved_variable,
)
from bluejay.proof.verifier.rewriting.induction import Induction
from bluejay.proof.verifier.rewriting.normalisation import Normaliser
from bluejay.proof.verifier.rewriting.theory import Theory

_MOST_REVISIONS = 200
"""Premises that keep rewriting one another are left as they are after this many changes."""
_LARGEST_ORDERED = 200
"""The sides of a larger equation are compared by size, which costs less."""
_STEPS_PER_PREMISE = 25


@dataclass(frozen=True)
class _Premise:
    rewrites: tuple[tuple[Term, Term], ...]
    """The terms that it lets the normaliser replace, each with its replacement."""
    mentions: Collection[Term]
    """The terms that were looked at to normalise it. News of any other cannot simplify it."""


@dataclass(frozen=True)
class Sequent:
    """The conclusion is to follow from the premises, and the hypotheses of any induction."""

    conclusion: Term
    induction: Induction | None = None
    premises: dict[Term, _Premise] = field(default_factory=dict)
    """In normal form, by the theory's `version`."""
    version: int = -1
    pending: tuple[Term, ...] = ()
    """Premises that are still to be normalised."""
    reduced: tuple[Term, ...] = ()
    """Calls that rewriting has removed, kept since a fact may be about them."""

    def assuming(self, premise: Term) -> Sequent:
        return replace(self, pending=(*self.pending, premise))

    def showing(self, conclusion: Term) -> Sequent:
        return replace(self, conclusion=conclusion)

    def where(self, unknown: Term, value: Term) -> Sequent:
        """The sequent with a value in place of a variable."""
        change = {unknown: value}
        stale = [premise for premise in self.premises if unknown in premise.variables]
        return Sequent(
            substitute(self.conclusion, change),
            self.induction and self.induction.where(unknown, value),
            {term: premise for term, premise in self.premises.items() if term not in stale},
            self.version,
            tuple(_changed(term, unknown, value) for term in (*stale, *self.pending)),
            tuple(_changed(term, unknown, value) for term in self.reduced),
        )

    def normaliser(self, theory: Theory) -> Normaliser:
        known = {old: new for premise in self.premises.values() for old, new in premise.rewrites}
        return Normaliser(theory, known)


def _changed(term: Term, unknown: Term, value: Term) -> Term:
    return substitute(term, {unknown: value}) if unknown in term.variables else term


def simplify(sequent: Sequent, theory: Theory, hints: list[Hint]) -> Sequent | None:
    """An equivalent sequent in normal form, or None if it is plainly true. Adds to `hints`."""
    if sequent.version != theory.version:
        pending = (*sequent.premises, *sequent.pending)
        sequent = replace(sequent, premises={}, pending=pending, version=theory.version)
    revisions = 0
    while True:
        theory.tally.steps += _STEPS_PER_PREMISE
        normaliser = sequent.normaliser(theory)
        raw = sequent.pending[0] if sequent.pending else sequent.conclusion
        # Taking a formula apart first lets each of its parts simplify the later ones.
        parts = as_conjunction(raw) if sequent.pending else as_implication(raw)
        formula = raw if parts else normaliser.normal(raw)
        hints += normaliser.hints(raw)
        if normaliser.reduced:
            reduced = tuple(dict.fromkeys((*sequent.reduced, *normaliser.reduced)))
            sequent = replace(sequent, reduced=reduced)
        if sequent.pending:
            if formula is FALSE:
                return None
            revisions += 1
            sequent = replace(sequent, pending=sequent.pending[1:])
            sequent = _absorb(sequent, formula, normaliser, theory, revisions < _MOST_REVISIONS)
        elif formula is TRUE:
            return None
        elif parts := as_implication(formula):
            sequent = sequent.assuming(parts[0]).showing(parts[1])
        elif (denied := negated(formula)) and solved_variable(denied):
            sequent = sequent.assuming(denied).showing(FALSE)
        else:
            return sequent.showing(formula)


def _absorb(
    sequent: Sequent, premise: Term, normaliser: Normaliser, theory: Theory, revising: bool
) -> Sequent:
    if premise is TRUE or premise in sequent.premises:
        return sequent
    if parts := as_conjunction(premise):
        return replace(sequent, pending=(*parts, *sequent.pending))
    if solution := solved_variable(premise):
        return sequent.where(*solution)
    rewrites = tuple(_rewrites(premise, theory))
    stale = [
        term
        for term, other in sequent.premises.items()
        if revising and any(old in other.mentions for old, _ in rewrites)
    ]
    premises = {term: other for term, other in sequent.premises.items() if term not in stale}
    premises[premise] = _Premise(rewrites, normaliser.visited)
    return replace(sequent, premises=premises, pending=(*stale, *sequent.pending))


def _rewrites(premise: Term, theory: Theory) -> Iterator[tuple[Term, Term]]:
    atom = negated(premise)
    yield (premise, TRUE) if atom is None else (atom, FALSE)
    if premise.head is Operator.EQ:
        left, right = as_equation(premise)
        is_small = premise.size < _LARGEST_ORDERED
        if theory.signature.greater(right, left) if is_small else right.size > left.size:
            left, right = right, left
        for old, new in ((left, right), (right, left)):
            if isinstance(old.head, Function | Selector) and old not in subterms(new):
                yield old, new
                return
