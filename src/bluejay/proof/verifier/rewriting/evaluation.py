"""Evaluates terms, to test conjectures. Terms become closures, and calls are remembered."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, TypeAlias, assert_never

from bluejay.proof.verifier.logic.sorts import INT, Constructor, Selector, Sort, Tester
from bluejay.proof.verifier.logic.terms import (
    Function,
    Literal,
    Operator,
    Term,
    Variable,
    calculate,
)
from bluejay.proof.verifier.rewriting.values import Datum, Value, Values
from bluejay.proof.verifier.rewriting.work import Tally

Assignment: TypeAlias = dict[Term, Value]
Code: TypeAlias = Callable[[Assignment], Any]
Operation: TypeAlias = Callable[..., Any]

_DEEPEST_CALL = 48
_MOST_CALLS = 400
_MOST_BITS = 256
"""Bounds on one evaluation. A test that exceeds one shows nothing."""
_LARGE = 40
"""The value of a larger term is stored in the assignment, since the term may be shared."""
_STEPS_PER_CALL = 4
_STEPS_PER_COMPILED_TERM = 3

_OPERATIONS: dict[Operator, Operation] = {
    Operator.EQ: operator.eq,
    Operator.LT: operator.lt,
    Operator.LE: operator.le,
    Operator.ADD: operator.add,
    Operator.SUB: operator.sub,
}


class TooCostly(Exception):
    """An evaluation went past its bounds."""


class Evaluator:
    """What the logic leaves unspecified is given a random value, the same each time."""

    def __init__(self, values: Values, tally: Tally) -> None:
        self._values = values
        self._tally = tally
        self._code: dict[Term, Code] = {}
        self._functions: dict[Function, Operation] = {}
        self._unspecified: dict[tuple[object, ...], Value] = {}
        self._depth = 0
        self._calls = 0

    def code(self, term: Term) -> Code:
        """The term as a function of an assignment, to which it may add entries."""
        code = self._code.get(term)
        if code is None:
            self._tally.steps += _STEPS_PER_COMPILED_TERM
            code = self._compile(term)
            if term.size > _LARGE:
                code = partial(_stored, term, code)
            self._code[term] = code
        return code

    def operation(self, head: Operator | Constructor | Tester | Selector | Function) -> Operation:
        match head:
            case Function():
                if head not in self._functions:
                    self._functions[head] = cache(partial(self._call, head))
                return self._functions[head]
            case Constructor():
                return self._values.maker(head)
            case Tester(constructor=constructor):
                return lambda subject: subject.constructor is constructor
            case Selector():
                return partial(self._select, head)
            case Operator():
                return _OPERATIONS.get(head) or partial(self._calculate, head)
            case _:
                assert_never(head)

    def _compile(self, term: Term) -> Code:
        head = term.head
        if isinstance(head, Variable):
            return operator.itemgetter(term)
        if isinstance(head, Literal):
            value = head.value
            return lambda _: value
        args = [self.code(arg) for arg in term.args]
        if head is Operator.ITE:
            condition, then, otherwise = args
            return lambda given: then(given) if condition(given) else otherwise(given)
        return _applied(self.operation(head), args)

    def _call(self, function: Function, *args: Value) -> Any:
        if function.body is None:
            return self._any(function.sort, function, *args)
        self._tally.steps += _STEPS_PER_CALL
        self._calls = self._calls + 1 if self._depth else 0
        if self._depth > _DEEPEST_CALL or self._calls > _MOST_CALLS:
            raise TooCostly
        self._depth += 1
        try:
            return self.code(function.body)(dict(zip(function.parameters, args, strict=True)))
        except RecursionError:
            raise TooCostly from None
        finally:
            self._depth -= 1

    def _select(self, selector: Selector, subject: Datum) -> Value:
        if subject.constructor is selector.constructor:
            return subject.fields[selector.index]
        return self._any(selector.sort, selector, subject)

    def _calculate(self, operation: Operator, left: int, right: int) -> Value:
        result = calculate(operation, left, right)
        if result is None:
            return self._any(INT, operation, left)
        if result.bit_length() > _MOST_BITS:
            raise TooCostly
        return result

    def _any(self, sort: Sort, *key: object) -> Value:
        if key not in self._unspecified:
            self._unspecified[key] = self._values.pick(sort)
        return self._unspecified[key]


def _applied(operation: Operation, args: Sequence[Code]) -> Code:
    match args:
        case [only]:
            return lambda given: operation(only(given))
        case [first, second]:
            return lambda given: operation(first(given), second(given))
    return lambda given: operation(*[arg(given) for arg in args])


def _stored(term: Term, code: Code, given: Assignment) -> Value:
    if term not in given:
        given[term] = code(given)
    return given[term]
