"""Reading formulas as premises and conclusions, and finding things in terms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from bluejay.proof.verifier.logic.sorts import Selector
from bluejay.proof.verifier.logic.terms import (
    FALSE,
    TRUE,
    Function,
    Operator,
    Term,
    Variable,
    implies,
    ite,
    negated,
    negation,
)
from bluejay.proof.verifier.logic.traversal import subterms


def is_variable(term: Term) -> bool:
    return isinstance(term.head, Variable)


def is_call(term: Term) -> bool:
    return isinstance(term.head, Function)


def variables_in(*terms: Term) -> list[Term]:
    """In order of appearance. `Term.variables` is a set, whose order varies from run to run."""
    return [term for term in subterms(*terms) if isinstance(term.head, Variable)]


def calls_in(*terms: Term) -> list[Term]:
    return [term for term in subterms(*terms) if isinstance(term.head, Function)]


def outermost_first(*roots: Term) -> Iterator[Term]:
    """Every subterm, before its own subterms, from left to right."""
    seen = set()
    pending = list(reversed(roots))
    while pending:
        term = pending.pop()
        if term not in seen:
            seen.add(term)
            yield term
            pending += reversed(term.args)


def whole_of(term: Term) -> Term:
    """What is left when the selectors at the root are taken off."""
    while isinstance(term.head, Selector):
        term = term.args[0]
    return term


def is_compound(formula: Term) -> bool:
    """Whether it is more than an atom or the negation of one."""
    return formula.head is Operator.ITE and negated(formula) is None


def first_atom(formula: Term) -> Term:
    """The condition that is evaluated first."""
    while formula.head is Operator.ITE:
        formula = formula.args[0]
    return formula


def opposite(formula: Term) -> Term:
    """The negation, moved inward by one connective."""
    if formula.head is Operator.ITE:
        condition, then, otherwise = formula.args
        return ite(condition, negation(then), negation(otherwise))
    return negation(formula)


def _pushed(formula: Term) -> Term:
    inner = negated(formula)
    return formula if inner is None else opposite(inner)


def as_conjunction(formula: Term) -> tuple[Term, Term] | None:
    formula = _pushed(formula)
    if is_compound(formula):
        condition, then, otherwise = formula.args
        if otherwise is FALSE:
            return condition, then
        if then is FALSE:
            return negation(condition), otherwise
    return None


def as_implication(formula: Term) -> tuple[Term, Term] | None:
    formula = _pushed(formula)
    if is_compound(formula):
        condition, then, otherwise = formula.args
        if otherwise is TRUE:
            return condition, then
        if then is TRUE:
            return negation(condition), otherwise
    return None


def clauses(
    formula: Term, premises: tuple[Term, ...] = ()
) -> Iterator[tuple[tuple[Term, ...], Term]]:
    """Premises and conclusions of implications that together say what the formula does."""
    if both := as_conjunction(formula):
        for part in both:
            yield from clauses(part, premises)
    elif implication := as_implication(formula):
        yield from clauses(implication[1], (*premises, implication[0]))
    else:
        yield premises, formula


def clause(premises: Sequence[Term], conclusion: Term) -> Term:
    for premise in reversed(premises):
        conclusion = implies(premise, conclusion)
    return conclusion


def as_equation(literal: Term) -> tuple[Term, Term]:
    """The sides of an equation. Any other literal equates its atom with a truth value."""
    if literal.head is Operator.EQ:
        return literal.args[0], literal.args[1]
    atom = negated(literal)
    return (literal, TRUE) if atom is None else (atom, FALSE)


def solved_variable(literal: Term) -> tuple[Term, Term] | None:
    """A variable, and the term free of it that the literal says it equals."""
    left, right = as_equation(literal)
    for unknown, value in ((right, left), (left, right)):
        if is_variable(unknown) and unknown not in value.variables:
            return unknown, value
    return None
