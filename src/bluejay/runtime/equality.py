"""When two values are surely the same, which is told for free and with no question."""

from __future__ import annotations

from typing import TYPE_CHECKING, assert_never

from bluejay.runtime.values import Cell, Scalar, Structured, Value, classified
from bluejay.smt.terms import SymBool, SymInt

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine

_MOST_COMPARISONS = 200
"""More would tell larger values to be the same, and so spare more work, but slow every try."""
_AUDITS_REMEMBERED = 24

Pairs = list[tuple[Value, Value]]


def identical(left: Value, right: Value, numbers: Pairs | None = None) -> bool:
    """True only if no program can tell them apart. It asks nothing, and may give up.

    Given `numbers`, it is true if they are the same but for the pairs of integers put there.
    """
    if left is right:
        return True
    waiting: Pairs = [(left, right)]
    assumed: set[tuple[int, int]] = set()
    for _ in range(_MOST_COMPARISONS):
        while waiting and waiting[-1][0] is waiting[-1][1]:
            waiting.pop()
        if not waiting:
            return True
        left, right = waiting.pop()
        kind = type(left)
        if numbers is not None and kind in (int, SymInt) and type(right) in (int, SymInt):
            numbers.append((left, right))
        elif kind is not type(right):
            return False
        elif kind is Cell and (id(left), id(right)) in assumed:
            continue
        elif isinstance(left, Structured):
            if kind is Cell:
                assumed.add((id(left), id(right)))
            if not match_parts(left, right, waiting):
                return False
        elif _as_term(classified(left)) != _as_term(right):  # type: ignore[arg-type]
            return False
    return False


def match_parts(left: Structured, right: Structured, waiting: Pairs) -> bool:
    """Whether two values of one class are alike outside. If so, their parts join `waiting`."""
    (left_label, left_parts), (right_label, right_parts) = left.structure(), right.structure()
    if left_label != right_label or len(left_parts) != len(right_parts):
        return False
    waiting += zip(reversed(left_parts), reversed(right_parts), strict=True)
    return True


def _as_term(scalar: Scalar) -> object:
    match scalar:
        case None | int():
            return scalar
        case SymInt():
            return scalar.term, scalar.offset
        case SymBool():
            return scalar.term, scalar.positive
        case _:
            assert_never(scalar)


def is_repeat(machine: Machine, audit: tuple[object, ...]) -> bool:
    """Whether this path has offered the side check that `audit` describes. If not, it now has."""
    if has_audited(machine, audit):
        return True
    if not machine.skipping:
        machine.audited.append(audit)
    return False


def has_audited(machine: Machine, audit: tuple[object, ...]) -> bool:
    """An audit lists values, which are compared by structure, and markers, which are not."""
    return any(
        len(earlier) == len(audit) and all(map(_same_entry, earlier, audit))
        for earlier in machine.audited[: -_AUDITS_REMEMBERED - 1 : -1]
    )


def _same_entry(left: object, right: object) -> bool:
    return left is right or (isinstance(left, Structured) and identical(left, right))
