"""Reads a recursion over a list as a statement about its items.

`all p l` says that every member of `l` satisfies `p`; if it is false, some member is to blame. With
a function for membership and one that names the culprit, Z3 can reason so without induction.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.solver import Solver
from bluejay.proof.verifier.logic.sorts import BOOL, Constructor, Form, Sort
from bluejay.proof.verifier.logic.terms import FALSE, TRUE, Function, Term
from bluejay.proof.verifier.logic.traversal import substitute
from bluejay.proof.verifier.translate.auxiliaries import auxiliary


class ListSort(NamedTuple):
    nil: Constructor
    cons: Constructor

    @property
    def item(self) -> Sort:
        return self.cons.selectors[0].sort

    def of(self, *items: Term) -> Term:
        return t.apply(self.cons, items[0], self.of(*items[1:])) if items else t.apply(self.nil)

    def is_empty(self, subject: Term) -> Term:
        return t.apply(self.nil.tester, subject)

    def head(self, subject: Term) -> Term:
        return t.apply(self.cons.selectors[0], subject)

    def tail(self, subject: Term) -> Term:
        return t.apply(self.cons.selectors[1], subject)


def as_list(sort: Sort) -> ListSort | None:
    made = {each.form: each for each in sort.constructors}
    is_list = made.keys() == {Form.NIL, Form.CONS}
    return ListSort(made[Form.NIL], made[Form.CONS]) if is_list else None


class Quantifier(NamedTuple):
    """A predicate that keeps its value on the empty list, unless some item upsets it."""

    subject: Term
    """The parameter that is the list."""
    item: Term
    is_usual: Term
    """That the call has the value which it has on the empty list."""
    upsets: Term
    """A formula in `item` and the other parameters."""


def as_quantifier(function: Function) -> Quantifier | None:
    if function.sort is not BOOL or not function.total or len(function.measured) != 1:
        return None
    subject = function.parameters[function.measured[0]]
    shape = as_list(subject.sort)
    if shape is None or function.body is None or not function.sites:
        return None
    call, item = t.apply(function, *function.parameters), t.variable("item", shape.item)
    again = substitute(call, {subject: shape.tail(subject)})
    usual = substitute(function.body, {subject: shape.of()})
    is_cons = t.apply(shape.cons.tester, subject)
    test = {is_cons: TRUE} if t.negated(is_cons) is None else {shape.is_empty(subject): FALSE}
    step, upset = substitute(function.body, test), t.negation(usual)
    kept = substitute(step, {again: usual, shape.head(subject): item})
    if usual not in (TRUE, FALSE) or subject in kept.variables:
        return None
    if substitute(step, {again: upset}) is not upset:
        return None
    return Quantifier(subject, item, t.equal(call, usual), t.equal(kept, upset))


class Vocabulary:
    """The functions that the program lacks, each made once."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._functions: dict[tuple[str, object], Function] = {}

    def member(self, shape: ListSort) -> Function:
        item, subject = t.variable("x", shape.item), t.variable("l", shape.nil.sort)

        def body(own: Function) -> Term:
            here, later = t.equal(item, shape.head(subject)), shape.tail(subject)
            found = t.disjunction([here, t.apply(own, item, later)])
            return t.ite(shape.is_empty(subject), FALSE, found)

        return self._made("member", shape, (item, subject), BOOL, body)

    def last(self, shape: ListSort) -> Function:
        subject = t.variable("l", shape.nil.sort)
        return self._finder("last", shape, (subject,), subject, shape.is_empty(shape.tail(subject)))

    def culprit(self, function: Function, quantifier: Quantifier) -> Function:
        subject = quantifier.subject
        shape = as_list(subject.sort)
        assert shape is not None
        stops = substitute(quantifier.upsets, {quantifier.item: shape.head(subject)})
        return self._finder("culprit", function, function.parameters, subject, stops)

    def _finder(
        self, name: str, key: object, parameters: tuple[Term, ...], subject: Term, stops: Term
    ) -> Function:
        """The first item at which `stops` holds, and if there is none, any value."""
        shape = as_list(subject.sort)
        assert shape is not None

        def body(own: Function) -> Term:
            later = substitute(t.apply(own, *parameters), {subject: shape.tail(subject)})
            return t.ite(
                t.disjunction([shape.is_empty(subject), stops]), shape.head(subject), later
            )

        return self._made(name, key, parameters, shape.item, body)

    def _made(
        self,
        name: str,
        key: object,
        parameters: tuple[Term, ...],
        sort: Sort,
        body: Callable[[Function], Term],
    ) -> Function:
        if (name, key) not in self._functions:
            self._functions[name, key] = auxiliary(self._solver, name, parameters, sort, body)
        return self._functions[name, key]

    def is_finder(self, function: Function) -> bool:
        """Whether it only names an item, so that its lemma says all that there is to know."""
        return function in self._functions.values() and function.name != "member"

    def is_member(self, function: Function) -> bool:
        return function in self._functions.values() and function.name == "member"
