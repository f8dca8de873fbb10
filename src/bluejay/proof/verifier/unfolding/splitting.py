"""Splits a formula into smaller ones, which together imply it and can be proved apart."""

from __future__ import annotations

from collections.abc import Sequence

from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.terms import FALSE, TRUE, Function, Operator, Term
from bluejay.proof.verifier.logic.traversal import reachable_functions, substitute, subterms

_MOST_SPLITS = 40
"""Cases multiply, and past this a merged formula is the cheaper."""


def pieces(formula: Term, by_cases: bool = True) -> list[Term]:
    """One implication for each conjunct; `by_cases`, also for each branch that a call is given."""
    found: dict[Term, None] = {}
    pending: list[tuple[tuple[Term, ...], Term]] = [((), formula)]
    splits = 0
    while pending:
        premises, conclusion = pending.pop()
        if conclusion is TRUE:
            continue
        is_ite = conclusion.head is Operator.ITE and t.negated(conclusion) is None
        if is_ite and TRUE in conclusion.args[1:]:
            condition, then, otherwise = conclusion.args
            premise = condition if otherwise is TRUE else t.negation(condition)
            pending.append(((*premises, premise), then if otherwise is TRUE else otherwise))
        elif is_ite and FALSE in conclusion.args[1:]:
            condition, then, otherwise = conclusion.args
            first = condition if otherwise is FALSE else t.negation(condition)
            pending += [(premises, then if otherwise is FALSE else otherwise), (premises, first)]
        elif by_cases and splits < _MOST_SPLITS and (atom := _deciding(conclusion)) is not None:
            splits += 1
            for value, premise in ((FALSE, t.negation(atom)), (TRUE, atom)):
                decided = (premise, *[substitute(each, {atom: value}) for each in premises])
                pending.append((decided, substitute(conclusion, {atom: value})))
        else:
            found[implication(premises, conclusion)] = None
    found.pop(TRUE, None)
    return list(found)


def implication(premises: Sequence[Term], conclusion: Term) -> Term:
    for premise in reversed(premises):
        conclusion = t.implies(premise, conclusion)
    return conclusion


def conclusion_of(piece: Term) -> Term:
    while piece.head is Operator.ITE and t.negated(piece) is None and TRUE in piece.args[1:]:
        piece = piece.args[1] if piece.args[2] is TRUE else piece.args[2]
    return piece


def _deciding(formula: Term) -> Term | None:
    """The first test of the outermost choice between data structures that a call is given."""
    calls = [term for term in subterms(formula) if isinstance(term.head, Function)]
    calls = [x for x in calls if any(each.recursive for each in reachable_functions([x]))]
    for term in reversed(subterms(*calls)):
        if term.head is Operator.ITE and term.sort.constructors:
            test = term.args[0]
            while test.head is Operator.ITE:
                test = test.args[0]
            return test
    return None
