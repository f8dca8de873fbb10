"""What the search needs to know of sorts and functions, and an order on terms."""

from __future__ import annotations

from dataclasses import dataclass

from bluejay.proof.verifier.logic.sorts import Constructor, Selector, Sort, Tester
from bluejay.proof.verifier.logic.terms import Function, Literal, Operator, Term, Variable
from bluejay.proof.verifier.logic.traversal import functions_in
from bluejay.proof.verifier.rewriting.formulas import is_variable, whole_of
from bluejay.proof.verifier.rewriting.work import Tally

_ACCUMULATOR_LEVELS = 3
"""Raises a function with an accumulator above the plain one that it is to be rewritten to."""
_STEPS_PER_COMPARISON = 4
_OPERATORS = {operator: rank for rank, operator in enumerate(Operator)}


@dataclass(frozen=True)
class Profile:
    """How a function recurs."""

    structural: tuple[int, ...]
    """Parameters of which each recursive call shrinks one and grows none. Empty if none do."""
    accumulates: bool
    """Whether a recursive call builds up an argument of the result's sort."""
    level: int
    """Above the levels of the functions that it calls."""


class Signature:
    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self._profiles: dict[Function, Profile] = {}
        self._recursive: dict[Sort, bool] = {}
        self._greater: dict[tuple[Term, Term, bool], bool] = {}

    def is_recursive(self, sort: Sort) -> bool:
        if sort not in self._recursive:
            reached = _field_sorts(sort)
            for part in reached:
                reached += [inner for inner in _field_sorts(part) if inner not in reached]
            self._recursive[sort] = sort in reached
        return self._recursive[sort]

    def profile(self, function: Function) -> Profile:
        if function not in self._profiles:
            # The function's own calls, direct or not, find this entry and add no level.
            self._profiles[function] = Profile((), accumulates=False, level=-1)
            callees = [] if function.body is None else functions_in(function.body)
            level = 1 + max((self.profile(callee).level for callee in callees), default=-1)
            accumulates = any(
                parameter.sort is function.sort
                and whole_of(argument) is not parameter
                and parameter in argument.variables
                and position not in function.measured
                for _, arguments in function.sites
                for position, (parameter, argument) in enumerate(
                    zip(function.parameters, arguments, strict=True)
                )
            )
            self._profiles[function] = Profile(
                _structural(function), accumulates, level + _ACCUMULATOR_LEVELS * accumulates
            )
        return self._profiles[function]

    def greater(self, left: Term, right: Term, *, ground: bool = True) -> bool:
        """The lexicographic path order, in which rewriting goes down.

        If `ground`, variables are constants and the order is total. If not, a yes holds for every
        instance.
        """
        key = (left, right, ground)
        if key not in self._greater:
            self._greater[key] = left is not right and self._compare(left, right, ground)
        return self._greater[key]

    def _compare(self, left: Term, right: Term, ground: bool) -> bool:
        self._tally.steps += _STEPS_PER_COMPARISON
        if not ground and (is_variable(left) or is_variable(right)):
            return right in left.variables
        if left.head is right.head:
            first = [a is b for a, b in zip(left.args, right.args, strict=True)].index(False)
            is_ahead = self.greater(left.args[first], right.args[first], ground=ground)
        else:
            is_ahead = self._precedence(left) > self._precedence(right)
        if is_ahead:
            return all(self.greater(left, arg, ground=ground) for arg in right.args)
        return any(arg is right or self.greater(arg, right, ground=ground) for arg in left.args)

    def _precedence(self, term: Term) -> tuple[int, ...]:
        match term.head:
            case Literal() as literal:
                return (0, literal.value)
            case Constructor() as constructor:
                return (1, constructor.serial)
            case Variable() as unknown:
                return (2, unknown.serial)
            case Operator() as operator:
                return (3, _OPERATORS[operator])
            case Selector() | Tester() as accessor:
                return (4, accessor.serial)
            case Function() as function:
                # `length` and `filter` are to be moved inside `append`, not out of it.
                operands = sum(p.sort is function.sort for p in function.parameters)
                return (5, self.profile(function).level, -operands, function.serial)


def _field_sorts(sort: Sort) -> list[Sort]:
    return list(dict.fromkeys(field.sort for made in sort.constructors for field in made.selectors))


def _structural(function: Function) -> tuple[int, ...]:
    calls = [arguments for _, arguments in function.sites]
    positions = tuple(
        position
        for position, parameter in enumerate(function.parameters)
        if all(whole_of(arguments[position]) is parameter for arguments in calls)
        and any(arguments[position] is not parameter for arguments in calls)
    )
    shrinks = all(
        any(arguments[i] is not function.parameters[i] for i in positions) for arguments in calls
    )
    return positions if shrinks else ()
