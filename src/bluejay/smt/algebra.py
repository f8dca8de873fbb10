"""Arithmetic and logic on values that may be symbolic."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import Any

from bluejay.smt.path import Path
from bluejay.smt.terms import SymBool, SymInt, Term, quotient, remainder

Integer = int | SymInt
Boolean = bool | SymBool

_MOST_TERMS_KEPT = 200_000
_LONGEST_SUM = 64


class Algebra:
    """Builds normalised terms, and plain values wherever the current path allows only one."""

    def __init__(self) -> None:
        self.path = Path()
        self._terms: dict[tuple[str, tuple[Any, ...]], Term] = {}
        self._serial = 0

    def begin(self) -> Path:
        """Starts a run. Terms are shared between runs, so that answers can be cached."""
        if len(self._terms) > _MOST_TERMS_KEPT:
            self._terms = {}
        self.path = Path()
        return self.path

    def integer(self, value: int) -> SymInt:
        return SymInt(value, self._variable("int", value), 0)

    def boolean(self, value: bool) -> SymBool:
        return SymBool(value, self._variable("bool", value), True)

    def settled(self, number: Integer) -> Integer:
        if isinstance(number, SymInt) and number.term in self.path.pinned:
            return number.value
        return number

    def add(self, left: Integer, right: Integer, sign: int = 1) -> Integer:
        """`left + sign * right`."""
        left, right = self.settled(left), self.settled(right)
        if isinstance(right, int):
            if isinstance(left, int):
                return left + sign * right
            return SymInt(left.value + sign * right, left.term, left.offset + sign * right)
        if isinstance(left, int):
            return self.add(self._scaled(right, sign), left)
        coefficients = dict(summands(left.term))
        for atom, coefficient in summands(right.term):
            coefficients[atom] = coefficients.get(atom, 0) + sign * coefficient
        value = left.value + sign * right.value
        pairs = sorted(
            [pair for pair in coefficients.items() if pair[1]], key=lambda pair: pair[0].serial
        )
        if not pairs:
            return value
        term = self._sum(pairs)
        if len(pairs) > _LONGEST_SUM:
            # Sealed as one atom, or a running total would take quadratic time.
            term = self._term("*", ((term, 0), (None, 1)), term.support, term.linear)
        return SymInt(value, term, left.offset + sign * right.offset)

    def multiply(self, left: Integer, right: Integer) -> Integer:
        left, right = self.settled(left), self.settled(right)
        if isinstance(left, int):
            return left * right if isinstance(right, int) else self._scaled(right, left)
        if isinstance(right, int):
            return self._scaled(left, right)
        if (left.term.serial, left.offset) > (right.term.serial, right.offset):
            left, right = right, left
        return self._operation("*", left, right, left.value * right.value)

    def divide(self, op: str, left: Integer, right: Integer) -> Integer:
        """`/` or `%`, on a path that has ruled out a zero divisor."""
        left, right = self.settled(left), self.settled(right)
        value = (quotient if op == "/" else remainder)(concrete(left), concrete(right))
        if isinstance(left, int) and (isinstance(right, int) or left == 0):
            return value
        return self._operation(op, left, right, value)

    def compare(self, op: str, left: Integer, right: Integer) -> Boolean:
        if op in (">", ">="):
            op, left, right = op.replace(">", "<"), right, left
        gap = self.settled(self.add(left, right, -1))
        slack = -1 if op == "<" else 0
        equality = op in ("==", "<>")
        positive = op != "<>"
        value = (concrete(gap) == 0) == positive if equality else concrete(gap) <= slack
        if isinstance(gap, int):
            return value
        subject, constant = gap.term, slack - gap.offset
        if subject.op == "sum":
            factor = gcd(*[coefficient for _, coefficient in subject.args])
            if equality and constant % factor:
                return value
            constant //= factor
            if subject.args[0][1] < 0:
                factor = -factor
                constant, positive = (-constant, positive) if equality else (-constant - 1, False)
            if factor != 1:
                subject = self._sum([(atom, weight // factor) for atom, weight in subject.args])
        op = "==" if equality else "<="
        if self.path.compared(op, subject, constant) is not None:
            return value
        term = self._term(op, (subject, constant), subject.support, subject.linear)
        return SymBool(value, term, positive)

    def connect(self, op: str, left: Boolean, right: Boolean) -> Boolean:
        """`and`, `or` or `xor`."""
        if isinstance(left, bool):
            left, right = right, left
        if isinstance(right, bool):
            if op == "xor":
                return negated(left) if right else left
            return left if right == (op == "and") else right
        assert isinstance(left, SymBool)
        first, second = left.value, right.value
        value = first & second if op == "and" else first | second if op == "or" else first ^ second
        if left.term is right.term:
            return left if op != "xor" and left.positive == right.positive else value
        args = ((left.term, left.positive), (right.term, right.positive))
        support = left.term.support | right.term.support
        term = self._term(op, args, support, left.term.linear and right.term.linear)
        return SymBool(value, term, True)

    def all_of(self, truths: Sequence[Boolean]) -> Boolean:
        every: Boolean = True
        seen: set[tuple[Term, bool]] = set()
        for truth in truths:
            if isinstance(truth, bool) or (truth.term, truth.positive) not in seen:
                every = self.connect("and", every, truth)
            if isinstance(truth, SymBool):
                seen.add((truth.term, truth.positive))
        return every

    def _variable(self, op: str, value: int) -> Term:
        number = len(self.path.values)
        self.path.values.append(value)
        return self._term(op, (number,), 1 << number, True)

    def _scaled(self, number: SymInt, factor: int) -> Integer:
        if factor in (0, 1):
            return number if factor else 0
        term = self._sum([(atom, weight * factor) for atom, weight in summands(number.term)])
        return SymInt(number.value * factor, term, number.offset * factor)

    def _sum(self, pairs: list[tuple[Term, int]]) -> Term:
        if len(pairs) == 1 and pairs[0][1] == 1:
            return pairs[0][0]
        support, linear = 0, True
        for atom, _ in pairs:
            support |= atom.support
            linear &= atom.linear
        return self._term("sum", tuple(pairs), support, linear)

    def _operation(self, op: str, left: Integer, right: Integer, value: int) -> SymInt:
        args = tuple(
            (None, side) if isinstance(side, int) else (side.term, side.offset)
            for side in (left, right)
        )
        support, linear = 0, isinstance(right, int)
        for part, _ in args:
            if part is not None:
                support |= part.support
                linear &= part.linear
        return SymInt(value, self._term(op, args, support, linear), 0)

    def _term(self, op: str, args: tuple[Any, ...], support: int, linear: bool) -> Term:
        term = self._terms.get((op, args))
        if term is None:
            self._serial += 1
            term = self._terms[op, args] = Term(op, args, support, linear, self._serial)
        return term


def concrete(number: Integer) -> int:
    return number if isinstance(number, int) else number.value


def negated(truth: Boolean) -> Boolean:
    if isinstance(truth, bool):
        return not truth
    return SymBool(not truth.value, truth.term, not truth.positive)


def summands(term: Term) -> tuple[tuple[Term, int], ...]:
    return term.args if term.op == "sum" else ((term, 1),)
