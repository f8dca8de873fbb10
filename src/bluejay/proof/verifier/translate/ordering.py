"""The order of data, which the library's maps and sets are sorted by."""

from __future__ import annotations

from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.sorts import BOOL, INT, Constructor, Sort
from bluejay.proof.verifier.logic.terms import TRUE, Function, Operator, Term
from bluejay.proof.verifier.logic.traversal import guarded_calls

_LESS, _SAME, _MORE = t.integer(-1), t.integer(0), t.integer(1)


class Ordering:
    def __init__(self) -> None:
        self._functions: dict[Sort, Function] = {}

    def compare(self, left: Term, right: Term) -> Term:
        """-1, 0 or 1. Equality is asked first, so that 0 means equal without an induction."""
        return t.ite(t.equal(left, right), _SAME, t.ite(self._less(left, right), _LESS, _MORE))

    def _less(self, left: Term, right: Term) -> Term:
        """For two values that differ."""
        sort = left.sort
        if sort is INT:
            return t.apply(Operator.LT, left, right)
        if sort is BOOL:
            return right
        if sort not in self._functions:
            first, second = t.variable("left", sort), t.variable("right", sort)
            function = self._functions[sort] = Function("precedes", (first, second), BOOL)
            # A sort lists its constructors in the order of data, and a record its fields.
            body = t.FALSE
            for made in reversed(sort.constructors):
                is_first, is_second = t.apply(made.tester, first), t.apply(made.tester, second)
                alike = self._fields(made, first, second)
                body = t.ite(
                    is_first, t.ite(is_second, alike, TRUE), t.ite(is_second, t.FALSE, body)
                )
            function.body, function.domain = body, TRUE
            calls = guarded_calls(body)
            function.sites = tuple((guard, c.args) for c, guard in calls if c.head is function)
            function.recursive = bool(calls)
        return t.apply(self._functions[sort], left, right)

    def _fields(self, made: Constructor, left: Term, right: Term) -> Term:
        result = t.FALSE
        for selector in reversed(made.selectors):
            first, second = t.apply(selector, left), t.apply(selector, right)
            result = t.ite(t.equal(first, second), result, self._less(first, second))
        return result
