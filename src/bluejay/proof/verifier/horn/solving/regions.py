"""A set of points, kept as linear equations and as bounds on variables and their differences."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import permutations
from math import gcd

from bluejay.syntax.integers import format_integer

Point = Sequence[int]
"""The arguments of a predicate. A boolean is a `bool`."""

_DIFFERENCES = (-1, 0, 1)
"""The bounds that a difference may have. Each costs queries, and Spacer finds the others."""
_MOST_RELAXATIONS = 3
"""Of one bound, before it is dropped. A counter would else visit every constant in the program."""


class Region:
    """Includes every point that it was given. It can grow only finitely often."""

    def __init__(self, point: Point, constants: Sequence[int], slopes: Sequence[int] = ()) -> None:
        """A variable's bounds are among the sorted `constants`, or `slopes` times another."""
        self._constants = constants
        self._booleans = {i: value for i, value in enumerate(point) if isinstance(value, bool)}
        integers = [index for index in range(len(point)) if index not in self._booleans]
        # The two extra coordinates of a point are 1, for constant terms, and 0, for plain bounds.
        self._one, self._zero = len(point), len(point) + 1
        self._equations = {index: {index: 1, self._one: -point[index]} for index in integers}
        """Each variable that the others determine, with coefficients of a sum that is zero."""
        ends = [*integers, self._zero]
        self._bounds: dict[tuple[int, int], tuple[int | None, int]] = {
            (left, right): (None, 0) for left in ends for right in ends if left != right
        }
        """The most that `left - right` can be, and how often that was raised."""
        self._slopes = [
            {left: sign * slope, right: -sign}
            for left, right in permutations(integers, 2)
            for slope in slopes
            for sign in (1, -1)
        ]
        """The coefficients of sums that are at most zero."""
        self.include(point)

    def include(self, point: Point) -> None:
        values = [*point, 1, 0]
        self._booleans = {i: value for i, value in self._booleans.items() if values[i] == value}
        self._relax_equations(values)
        self._slopes = [
            each for each in self._slopes if sum(k * values[i] for i, k in each.items()) <= 0
        ]
        for (left, right), (bound, raised) in list(self._bounds.items()):
            difference = values[left] - values[right]
            if bound is None or difference > bound:
                allowed = self._constants if self._zero in (left, right) else _DIFFERENCES
                index = bisect_left(allowed, difference)
                if raised >= _MOST_RELAXATIONS:
                    index = max(index, len(allowed) - 1)
                if index < len(allowed):
                    self._bounds[left, right] = allowed[index], raised + 1
                else:
                    del self._bounds[left, right]

    def formula(self) -> str:
        """SMT-LIB text over `x0`, `x1` and so on."""
        facts = [f"x{i}" if value else f"(not x{i})" for i, value in self._booleans.items()]
        facts += [f"(= {self._sum(each)} 0)" for each in self._equations.values()]
        copies = {index for index, equation in self._equations.items() if self._is_copy(equation)}
        facts += [f"(<= {self._sum(each)} 0)" for each in self._slopes if copies.isdisjoint(each)]
        bounds = {
            pair: bound
            for pair, (bound, _) in self._bounds.items()
            if bound is not None and copies.isdisjoint(pair)
        }
        for (left, right), bound in list(bounds.items()):
            if self._follows(left, right, bounds):
                del bounds[left, right]
            else:
                facts.append(f"(<= {self._sum({left: 1, right: -1})} {_number(bound)})")
        return f"(and true {' '.join(facts)})"

    def _relax_equations(self, values: list[int]) -> None:
        """Drops one broken equation, and mends each of the others with a multiple of it."""
        errors = {
            index: error
            for index, equation in self._equations.items()
            if (error := sum(factor * values[i] for i, factor in equation.items()))
        }
        if not errors:
            return
        freed = min(errors)
        pivot, pivot_error = self._equations.pop(freed), errors.pop(freed)
        for index, error in errors.items():
            equation = self._equations[index]
            mended = {
                i: equation.get(i, 0) * pivot_error - pivot.get(i, 0) * error
                for i in sorted(equation.keys() | pivot.keys())
            }
            divisor = gcd(*mended.values())
            self._equations[index] = {i: each // divisor for i, each in mended.items() if each}

    def _is_copy(self, equation: dict[int, int]) -> bool:
        """Whether it makes a variable a constant or equal to another, so that it needs no bound."""
        factors = [factor for index, factor in equation.items() if index != self._one]
        is_equality = len(factors) == 2 and sum(factors) == 0 and not equation.get(self._one)
        return len(factors) == 1 or is_equality

    def _follows(self, left: int, right: int, bounds: dict[tuple[int, int], int]) -> bool:
        return any(
            bounds[left, middle] + bounds[middle, right] <= bounds[left, right]
            for middle in range(self._zero + 1)
            if (left, middle) in bounds and (middle, right) in bounds
        )

    def _sum(self, factors: dict[int, int]) -> str:
        parts = [
            _number(factor) if index == self._one else f"(* {_number(factor)} x{index})"
            for index, factor in factors.items()
            if index != self._zero
        ]
        return f"(+ 0 {' '.join(parts)})"


def _number(value: int) -> str:
    return format_integer(value) if value >= 0 else f"(- {format_integer(-value)})"
