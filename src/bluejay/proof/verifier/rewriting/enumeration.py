"""Enumerates terms by size, and groups those that have the same values on some tests."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import and_, or_, sub
from typing import Any, TypeAlias

from bluejay.proof.verifier.logic.sorts import BOOL, INT, Constructor, Sort
from bluejay.proof.verifier.logic.terms import (
    FALSE,
    TRUE,
    Function,
    Operator,
    Term,
    apply,
    conjunction,
    disjunction,
    equal,
    integer,
    negation,
)
from bluejay.proof.verifier.rewriting.evaluation import TooCostly
from bluejay.proof.verifier.rewriting.testing import Examples
from bluejay.proof.verifier.rewriting.work import Meter, Search

Column: TypeAlias = tuple[Any, ...]
"""The values of a term, one for each test."""
_Entry: TypeAlias = tuple[Term, Column]

_TESTS = 36
"""More tell more terms apart, and make each term cost more."""
_LARGEST = 11
_MEMBERS_PER_CLASS = 10
_OPERANDS = 40
"""How many of the smallest terms are tried as an operand of `+`, `&&` or `||`."""
_STEPS_PER_TERM = 16


class Enumeration:
    """Only the first term of each class is used to build larger ones."""

    def __init__(
        self,
        unknowns: Sequence[Term],
        functions: Sequence[Function],
        examples: Examples,
    ) -> None:
        self._evaluator = examples.evaluator
        self._tally = examples.tally
        self._tests = [examples.completed({}, unknowns) for _ in range(_TESTS)]
        self._classes: dict[Sort, dict[Column, list[Term]]] = {}
        self._by_size: dict[tuple[Sort, int], list[_Entry]] = {}
        self._count = 0
        self._size = 1
        sorts = dict.fromkeys(s for f in functions for s in (f.sort, *_argument_sorts(f)))
        constructors = [made for sort in sorts for made in sort.constructors]
        constants = [constant for made in constructors if (constant := _constant(made))]
        for term in (TRUE, FALSE, integer(0), integer(1)):
            self._classes.setdefault(term.sort, {})[self._column(term)] = [term]
        for term in (*unknowns, *constants):
            self._offer(term, self._column(term), 1)
        builders = [made for made in constructors if not _constant(made)]
        self._applications = self._all_applications([*builders, *functions])
        self._comparisons = [
            (atom, self._column(atom))
            for position, left in enumerate(unknowns)
            for right in unknowns[:position]
            if left.sort is right.sort
            for atom in (equal(left, right), negation(equal(left, right)))
        ]

    def extend(self, count: int, largest: int, meter: Meter) -> Search[None]:
        """Goes on until this many terms have been seen, or all up to this size."""
        while self._count < count and self._size <= largest:
            yield from meter.pause()
            application = next(self._applications, None)
            if application is None:
                return
            head, args, self._size = application
            self._count += 1
            self._tally.steps += _STEPS_PER_TERM
            try:
                column = tuple(map(self._evaluator.operation(head), *[arg[1] for arg in args]))
            except TooCostly:
                continue
            self._offer(apply(head, *[arg[0] for arg in args]), column, self._size)

    def equal_to(self, term: Term) -> Iterator[Term]:
        """Terms that agree with this one on the tests. Raises `TooCostly`."""
        column = self._column(term)
        classes = self._classes.get(term.sort, {})
        yield from classes.get(column, ())
        if term.sort not in (INT, BOOL):
            return
        operands = [(members[0], other) for other, members in classes.items() if other != column]
        self._tally.steps += _STEPS_PER_TERM * _OPERANDS
        if term.sort is INT:
            for first, other in operands[:_OPERANDS]:
                if any(other) and (rest := classes.get(tuple(map(sub, column, other)))):
                    yield apply(Operator.ADD, first, rest[0])
            return
        operands = [*self._comparisons, *operands]
        for combine, connective in ((and_, conjunction), (or_, disjunction)):
            usable = [o for o in operands if tuple(map(combine, o[1], column)) == column]
            for position, (second, right) in enumerate(usable[:_OPERANDS]):
                for first, left in usable[:position]:
                    if tuple(map(combine, left, right)) == column:
                        yield connective([first, second])

    def _column(self, term: Term) -> Column:
        code = self._evaluator.code(term)
        self._tally.steps += _TESTS
        return tuple([code(dict(test)) for test in self._tests])

    def _offer(self, term: Term, column: Column, size: int) -> None:
        members = self._classes.setdefault(term.sort, {}).setdefault(column, [])
        if not members:
            self._by_size.setdefault((term.sort, size), []).append((term, column))
        if len(members) < _MEMBERS_PER_CLASS:
            members.append(term)

    def _all_applications(
        self, operations: Sequence[Function | Constructor]
    ) -> Iterator[tuple[Function | Constructor, tuple[_Entry, ...], int]]:
        for size in range(2, _LARGEST + 1):
            for head in operations:
                for args in self._arguments(_argument_sorts(head), size - 1):
                    yield head, args, size

    def _arguments(self, sorts: Sequence[Sort], size: int) -> Iterator[tuple[_Entry, ...]]:
        """The choices of a term for each sort whose sizes add up to `size`."""
        if len(sorts) == 1:
            yield from ((entry,) for entry in self._by_size.get((sorts[0], size), ()))
        elif sorts:
            for own in range(1, size - len(sorts) + 2):
                entries = self._by_size.get((sorts[0], own), ())
                rests = list(self._arguments(sorts[1:], size - own)) if entries else []
                yield from ((entry, *rest) for entry in entries for rest in rests)


def _argument_sorts(head: Function | Constructor) -> list[Sort]:
    parts = head.parameters if isinstance(head, Function) else head.selectors
    return [part.sort for part in parts]


def _constant(constructor: Constructor) -> Term | None:
    """The one value that it makes, if it makes only one."""
    fields = []
    for field in constructor.selectors:
        only = field.sort.constructors
        if len(only) != 1 or only[0].selectors:
            return None
        fields.append(apply(only[0]))
    return apply(constructor, *fields)
