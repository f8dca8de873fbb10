"""Evaluates a formula on bounded inputs, merging the branches of each condition."""

from __future__ import annotations

from collections.abc import Collection
from typing import TypeAlias

from bluejay.proof.verifier.bounded.inputs import Inputs
from bluejay.proof.verifier.bounded.values import Merged, Value, Values
from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.sorts import Constructor, Selector, Sort, Tester
from bluejay.proof.verifier.logic.terms import FALSE, TRUE, Function, Literal, Operator, Term

Result: TypeAlias = tuple[Value, Term]
"""A value, and the condition on which it needs a recursion that was cut off."""

_CUT: Result = None, TRUE
_LEAST_DEPTH = 8
_DEEPEST_ON_CONSTANTS = 2000


class Paused(Exception):
    """The allowance is used up. The calls that have returned are kept for the next try."""


class Evaluation:
    def __init__(self, size: int, sorts: Collection[Sort]) -> None:
        self.size = size
        self._values = Values()
        self.inputs = Inputs(self._values, size, sorts)
        self.is_cut = False
        self._steps = self._last_step = self._branches = 0
        self._unknowns: dict[object, Value] = {}
        self._calls: dict[tuple[object, ...], Result] = {}
        self._running: dict[object, list[int]] = {}
        """For the calls that have not returned, the number of open branches at each."""

    @property
    def steps(self) -> int:
        return self._steps + self._values.work

    def evaluate(self, term: Term, allowance: int) -> Result:
        """Raises `Paused`."""
        self._last_step, self._branches = self.steps + allowance, 0
        self._running.clear()
        return self._visit(term, {})

    def _visit(self, term: Term, known: dict[Term, Result]) -> Result:
        result = known.get(term)
        if result is None:
            self._steps += 1
            result = known[term] = self._node(term, known)
        return result

    def _node(self, term: Term, known: dict[Term, Result]) -> Result:
        head = term.head
        if head is Operator.ITE:
            return self._conditional(term, known)
        if isinstance(head, Literal):
            return term, FALSE
        args, cut = [], FALSE
        for arg in term.args:
            value, needs = self._visit(arg, known)
            args.append(value)
            cut = _any(cut, needs)
        first = args[0] if args else None
        if isinstance(head, Selector):
            return first.field(head.constructor, head.index) if type(first) is Merged else None, cut
        if isinstance(head, Constructor):
            return self._values.made(head, args), cut
        if None in args:
            return None, cut
        if isinstance(head, Tester):
            assert isinstance(first, Merged)
            return first.guards.get(head.constructor, FALSE), cut
        if head is Operator.EQ:
            return self._values.equal(*args), cut
        if isinstance(head, Operator):
            return t.apply(head, *[arg for arg in args if isinstance(arg, Term)]), cut
        if isinstance(head, Function) and head.body is not None:
            value, needs = self._call(head, head.body, args)
            return value, _any(cut, needs)
        key = (head, *args)
        if key not in self._unknowns:
            self._unknowns[key] = self.inputs.any_of(term.sort)
        return self._unknowns[key], cut

    def _conditional(self, term: Term, known: dict[Term, Result]) -> Result:
        test, then, otherwise = term.args
        condition, cut = self._visit(test, known)
        if not isinstance(condition, Term):
            return None, cut
        if condition is TRUE or condition is FALSE:
            value, needs = self._visit(then if condition is TRUE else otherwise, known)
            return value, _any(cut, needs)
        self._branches += 1
        first, if_first = self._visit(then, known)
        second, if_second = self._visit(otherwise, known)
        self._branches -= 1
        needs = t.ite(condition, if_first, if_second)
        return self._values.either(condition, first, second), _any(cut, needs)

    def _call(self, function: Function, body: Term, args: list[Value]) -> Result:
        key = (function, *args)
        if key in self._calls:
            return self._calls[key]
        if self.steps > self._last_step:
            raise Paused
        # A recursion on the same data counts a number, and would never end if that is unknown.
        on_data = (function, *[args[at] for at in self._data_of(function)])
        outer, alike = (self._running.setdefault(each, []) for each in (function, on_data))
        if self._is_too_deep(outer, 2 * self.size + _LEAST_DEPTH) or self._is_too_deep(
            alike, self.size.bit_length() + 1
        ):
            self.is_cut = True
            return _CUT
        outer.append(self._branches)
        alike.append(self._branches)
        known = {p: (arg, FALSE) for p, arg in zip(function.parameters, args, strict=True)}
        result = self._calls[key] = self._visit(body, known)
        outer.pop()
        alike.pop()
        return result

    def _data_of(self, function: Function) -> list[int]:
        sorts = [(at, function.parameters[at].sort) for at in function.measured]
        return [at for at, sort in sorts if self.inputs.is_recursive(sort)]

    def _is_too_deep(self, running: list[int], most: int) -> bool:
        """Only the calls made under a condition that is not known count toward `most`."""
        return len(running) > most and (
            len(set(running)) > most or len(running) > _DEEPEST_ON_CONSTANTS
        )


def _any(first: Term, second: Term) -> Term:
    return second if first is FALSE else t.ite(first, TRUE, second)
