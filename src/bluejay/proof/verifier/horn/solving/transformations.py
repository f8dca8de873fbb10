"""Easier sets of clauses, whose solutions give solutions of the original ones."""

from __future__ import annotations

from bluejay.proof.verifier.horn.clauses import Clause, Solution, interpret, is_atom
from bluejay.proof.verifier.logic.sorts import INT
from bluejay.proof.verifier.logic.terms import (
    FALSE,
    TRUE,
    Head,
    Literal,
    Operator,
    Term,
    apply,
    conjunction,
    equal,
    implies,
    integer,
    ite,
    negation,
    variable,
)
from bluejay.proof.verifier.logic.traversal import substitute, subterms

_ZERO = integer(0)
_MOST_BOUNDED = 12
"""Products and quotients in one clause. The bounds of each add cases for the solver."""


def variables_of(clause: Clause) -> list[Term]:
    found = {each for term in (*clause.body, clause.head) for each in term.variables}
    return sorted(found, key=lambda each: each.serial)


def relevant(clauses: list[Clause]) -> list[Clause]:
    """The clauses that an error depends on. The other predicates may be true."""
    defining: dict[Head, list[Clause]] = {}
    for clause in clauses:
        defining.setdefault(clause.head.head, []).append(clause)
    kept = defining.pop(FALSE.head, [])
    for clause in kept:
        for atom in filter(is_atom, clause.body):
            kept += defining.pop(atom.head, [])
    wanted = set(kept)
    return [clause for clause in clauses if clause in wanted]


def strengthened(clause: Clause, invariants: Solution) -> Clause:
    """Assumes what is known of the predicates. A solution must then be joined with that."""
    known = (interpret(atom, invariants) for atom in filter(is_atom, clause.body))
    return Clause((*clause.body, *[fact for fact in known if fact is not TRUE]), clause.head)


def without_context(clause: Clause) -> Clause:
    """Says what a function returns for any arguments, not only for those that it is given."""
    if clause.body and is_atom(clause.body[0]) and is_atom(clause.head):
        given, returned = clause.body[0], clause.head
        if given.head is not returned.head and returned.args[: len(given.args)] == given.args:
            return Clause(clause.body[1:], returned)
    return clause


def linear(clause: Clause) -> Clause:
    """Spacer knows only linear arithmetic, so a product becomes a variable with bounds."""
    terms = subterms(*clause.body, clause.head)
    names = {term: variable("nonlinear", INT) for term in terms if _is_nonlinear(term)}
    bounds = [_bounds(term) for term in list(names)[:_MOST_BOUNDED]]
    body = tuple(substitute(term, names) for term in (*clause.body, *bounds))
    return Clause(body, substitute(clause.head, names))


def _is_nonlinear(term: Term) -> bool:
    if term.head is Operator.MUL:
        return not any(isinstance(factor.head, Literal) for factor in term.args)
    if term.head is Operator.DIV or term.head is Operator.MOD:
        return not isinstance(term.args[1].head, Literal)
    return False


def _bounds(term: Term) -> Term:
    left, right = term.args
    size, left_size, right_size = map(_magnitude, (term, left, right))
    is_zero = equal(term, _ZERO)
    signed = equal(_below(term, _ZERO), negation(equal(_below(left, _ZERO), _below(right, _ZERO))))
    if term.head is Operator.MUL:
        has_zero = ite(equal(left, _ZERO), TRUE, equal(right, _ZERO))
        least = apply(Operator.SUB, apply(Operator.ADD, left_size, right_size), integer(1))
        return ite(has_zero, is_zero, conjunction([signed, apply(Operator.LE, least, size)]))
    facts = [apply(Operator.LE, size, left_size)]
    if term.head is Operator.DIV:
        facts.append(ite(_below(left_size, right_size), is_zero, ite(is_zero, FALSE, signed)))
    else:
        like_left = equal(_below(term, _ZERO), _below(left, _ZERO))
        facts += [_below(size, right_size), ite(is_zero, TRUE, like_left)]
    return implies(negation(equal(right, _ZERO)), conjunction(facts))


def _below(left: Term, right: Term) -> Term:
    return apply(Operator.LT, left, right)


def _magnitude(term: Term) -> Term:
    return ite(_below(term, _ZERO), apply(Operator.SUB, _ZERO, term), term)
