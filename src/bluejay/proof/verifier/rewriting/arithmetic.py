"""A normal form for linear arithmetic, so that `1 + n` matches `n + 1`. Z3 does the reasoning."""

from __future__ import annotations

from functools import partial, reduce

from bluejay.proof.verifier.logic.terms import Literal, Operator, Term, apply, integer, negation

_ONE = integer(1)
_SUMS = (Operator.ADD, Operator.SUB, Operator.MUL)
_LARGEST = 400
"""A larger term is left alone, since reading it as a sum loses the sharing of its parts."""


def normal_arithmetic(term: Term) -> Term:
    """The normal form of an operator on integers, whose operands are in normal form."""
    if term.size > _LARGEST:
        return term
    coefficients: dict[Term, int] = {}
    if term.head in _SUMS:
        _collect(term, 1, coefficients)
        added, taken = _side(coefficients, 1), _side(coefficients, -1)
        return added if taken is integer(0) else apply(Operator.SUB, added, taken)
    if term.head is Operator.LT:
        return negation(apply(Operator.LE, *reversed(term.args)))
    if term.head is Operator.LE or term.head is Operator.EQ:
        _collect(term.args[0], 1, coefficients)
        _collect(term.args[1], -1, coefficients)
        return apply(term.head, _side(coefficients, 1), _side(coefficients, -1))
    return term


def _collect(term: Term, factor: int, coefficients: dict[Term, int]) -> None:
    head = term.head
    if isinstance(head, Literal):
        term, factor = _ONE, factor * head.value
    elif head is Operator.ADD or head is Operator.SUB:
        _collect(term.args[0], factor, coefficients)
        _collect(term.args[1], factor if head is Operator.ADD else -factor, coefficients)
        return
    elif head is Operator.MUL:
        for scale, rest in (term.args, term.args[::-1]):
            if isinstance(scale.head, Literal):
                _collect(rest, factor * scale.head.value, coefficients)
                return
    coefficients[term] = coefficients.get(term, 0) + factor


def _side(coefficients: dict[Term, int], sign: int) -> Term:
    """The sum of the terms whose coefficients have this sign, with the constant last."""
    summands = []
    for term in sorted(coefficients, key=lambda term: (term is _ONE, term.serial)):
        factor = sign * coefficients[term]
        if factor > 0:
            summands.append(term if factor == 1 else apply(Operator.MUL, integer(factor), term))
    return reduce(partial(apply, Operator.ADD), summands) if summands else integer(0)
