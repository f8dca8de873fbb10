"""Terms over numbered variables, and the values that carry one beside a concrete value."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any


class Term:
    """Terms are interned, so two of one run are equal only if they are the same object.

    | `op`                | `args`                                                   |
    | `int`, `bool`       | the variable's number                                    |
    | `sum`               | (term, coefficient) pairs, none of whose terms is a sum  |
    | `*`, `/`, `%`       | two (term or None, offset) pairs                         |
    | `<=`, `==`          | a term and a constant                                    |
    | `and`, `or`, `xor`  | two (term, positive) pairs                               |
    """

    __slots__ = ("args", "linear", "op", "serial", "support")

    def __init__(
        self, op: str, args: tuple[Any, ...], support: int, linear: bool, serial: int
    ) -> None:
        self.op = op
        self.args = args
        self.support = support
        """One bit for each variable that the term mentions."""
        self.linear = linear
        self.serial = serial
        """Larger than that of any of its parts."""

    def parts(self) -> list[Term]:
        if self.op in ("int", "bool"):
            return []
        if self.op in ("<=", "=="):
            return [self.args[0]]
        return [part for part, _ in self.args if part is not None]


class SymInt:
    """An integer that is `value` in this run, and `term + offset` in every run on this path."""

    __slots__ = ("offset", "term", "value")

    def __init__(self, value: int, term: Term, offset: int) -> None:
        self.value = value
        self.term = term
        self.offset = offset


class SymBool:
    """A boolean that is `value` in this run. It is `term`, or its negation if not `positive`."""

    __slots__ = ("positive", "term", "value")

    def __init__(self, value: bool, term: Term, positive: bool) -> None:
        self.value = value
        self.term = term
        self.positive = positive


SORTS: dict[type, str] = {int: "int", SymInt: "int", bool: "bool", SymBool: "bool"}
"""What an integer or a boolean is, by its class, whether or not it is symbolic."""

Fact = tuple[Term, bool]
"""A boolean term and the truth value that it has."""


def quotient(left: int, right: int) -> int:
    """Bluejay truncates toward zero, where Python floors."""
    magnitude = abs(left) // abs(right)
    return magnitude if (left < 0) == (right < 0) else -magnitude


def remainder(left: int, right: int) -> int:
    magnitude = abs(left) % abs(right)
    return -magnitude if left < 0 else magnitude


def subterms(facts: Sequence[Fact]) -> list[Term]:
    """Every term in the facts, once each, with parts before the terms made of them."""
    seen = {term for term, _ in facts}
    waiting = list(seen)
    while waiting:
        for part in waiting.pop().parts():
            if part not in seen:
                seen.add(part)
                waiting.append(part)
    return sorted(seen, key=lambda term: term.serial)


_LARGEST_PRODUCT_BITS = 100_000


def evaluate(ordered: Sequence[Term], values: Sequence[int]) -> dict[Term, int] | None:
    """The value of each of `subterms`; None on a division by zero or a huge product."""
    known: dict[Term, int] = {}
    for term in ordered:
        op, args = term.op, term.args
        if op in ("int", "bool"):
            result = values[args[0]]
        elif op == "<=":
            result = known[args[0]] <= args[1]
        elif op == "==":
            result = known[args[0]] == args[1]
        elif op == "sum":
            result = sum([known[part] * coefficient for part, coefficient in args])
        elif op in ("and", "or", "xor"):
            left, right = (known[part] == positive for part, positive in args)
            result = left & right if op == "and" else left | right if op == "or" else left ^ right
        else:
            first, second = (known.get(part, 0) + offset for part, offset in args)
            if op == "*":
                result = first * second
                if result.bit_length() > _LARGEST_PRODUCT_BITS:
                    return None
            elif second == 0:
                return None
            else:
                result = quotient(first, second) if op == "/" else remainder(first, second)
        known[term] = result
    return known
