"""Horn clauses, and the trusted check of a solution."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from bluejay.proof.verifier.certificates import Lemma, Solve
from bluejay.proof.verifier.checker import Checker, Rejected
from bluejay.proof.verifier.logic.goals import Goal
from bluejay.proof.verifier.logic.solver import Solver
from bluejay.proof.verifier.logic.terms import Function, Term, conjunction, implies
from bluejay.proof.verifier.logic.traversal import functions_in, substitute

Solution: TypeAlias = Mapping[Function, Term]
"""For each predicate, a formula over its parameters."""


class Clause(NamedTuple):
    """For all values of the variables, the body implies the head.

    An atom is a predicate applied to terms. The body has atoms and formulas without predicates.
    The head is an atom, or `FALSE` where the body is the condition of an error.
    """

    body: tuple[Term, ...]
    head: Term


def is_atom(term: Term) -> bool:
    return isinstance(term.head, Function)


def predicates(clauses: Iterable[Clause]) -> list[Function]:
    heads = (term.head for clause in clauses for term in (*clause.body, clause.head))
    return list(dict.fromkeys(head for head in heads if isinstance(head, Function)))


def interpret(term: Term, solution: Solution) -> Term:
    """An atom's meaning in a solution. Any other formula stands for itself."""
    if not isinstance(term.head, Function):
        return term
    return substitute(solution[term.head], dict(zip(term.head.parameters, term.args, strict=True)))


def solves(solution: Solution, clauses: list[Clause], solver: Solver) -> bool:
    """Whether the solution is shown to make every clause true."""
    for predicate in predicates(clauses):
        formula = solution.get(predicate)
        # A formula that mentioned a clause's own variable would mean something else in each atom.
        if formula is None or not formula.variables <= set(predicate.parameters):
            return False
        if functions_in(formula):
            return False
    checker = Checker(solver)
    for clause in clauses:
        body = conjunction(interpret(term, solution) for term in clause.body)
        statement = implies(body, interpret(clause.head, solution))
        try:
            checker.check(Goal(statement), Lemma(statement, Solve()))
        except Rejected:
            return False
    return True
