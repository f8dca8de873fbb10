"""The order of data, for structural `=`, comparisons of strings and the library's maps."""

from __future__ import annotations

from typing import TYPE_CHECKING, NoReturn

from bluejay.analysis.effects import COMPARABLE
from bluejay.runtime.operators import are_equal, has_equality, is_less
from bluejay.runtime.signals import Failure
from bluejay.runtime.values import (
    SCALAR_SHAPES,
    Cons,
    Lazy,
    Nil,
    Opaque,
    Record,
    Text,
    Tuple,
    Value,
    Variant,
)

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.syntax.tree import Node

_KINDS = {
    **SCALAR_SHAPES,
    Nil: "list",
    Cons: "list",
    Variant: "variant",
    Text: "string",
    Tuple: "tuple",
    Record: "record",
    Opaque: "opaque",
}
"""What can be compared. It is an error to come to a value of any other class."""


def are_equal_data(machine: Machine, where: Node, left: Value, right: Value) -> Value:
    """`left = right`, which may be symbolic."""
    if SCALAR_SHAPES.get(type(left), "") == SCALAR_SHAPES.get(type(right)):
        return are_equal(machine, left, right)
    return _first_difference(machine, where, left, right) is None


def order(machine: Machine, where: Node, left: Value, right: Value) -> int:
    """-1, 0 or 1. A prefix comes first, `false` before `true`, and variants by constructor."""
    difference = _first_difference(machine, where, left, right)
    if difference is None:
        return 0
    first, second = difference
    if isinstance(first, str):
        is_before: Value = first < second
    else:
        is_before = second if _KINDS[type(first)] == "bool" else is_less(machine, first, second)
    return -1 if machine.decide(is_before, where) else 1


def _first_difference(
    machine: Machine, where: Node, left: Value, right: Value
) -> tuple[Value, Value] | None:
    """Two unequal integers, booleans or constructors' names, from left to right."""
    waiting = [(left, right)]
    while waiting:
        machine.spend()
        left, right = waiting.pop()
        if left is right and isinstance(left, Lazy) and _equals_itself(machine, left):
            continue
        left, right = _opened(machine, left), _opened(machine, right)
        kind = _common_kind(where, left, right)
        if kind == "opaque":
            waiting.append((left.identity, right.identity))
        elif type(left) in SCALAR_SHAPES:
            if not machine.decide(are_equal(machine, left, right), where):
                return left, right
        elif kind == "list" and type(left) is not type(right):
            return type(left) is Cons, type(right) is Cons
        elif kind == "variant" and left.tag != right.tag:
            return left.tag, right.tag
        else:
            waiting += zip(left.structure()[1][::-1], right.structure()[1][::-1], strict=True)
    return None


def _common_kind(where: Node, left: Value, right: Value) -> str:
    for side in (left, right):
        if type(side) not in _KINDS or (type(side) is Opaque and not has_equality(side)):
            _refuse("only data can be compared, but this comes to {}", where, side)
    kind = _KINDS[type(left)]
    if kind != _KINDS[type(right)] or (kind == "opaque" and left.type is not right.type):
        _refuse("values of different kinds are compared, of which one is {}", where, right)
    if kind == "tuple" and len(left.items) != len(right.items):
        _refuse("tuples of different widths are compared, of which one is {}", where, right)
    if kind == "record" and left.fields.keys() != right.fields.keys():
        _refuse("records with different fields are compared, of which one is {}", where, right)
    return kind


def _equals_itself(machine: Machine, lazy: Lazy) -> bool:
    return lazy.types[0].has(machine, COMPARABLE)


def _opened(machine: Machine, value: Value) -> Value:
    return machine.force(value) if isinstance(value, Lazy) else value


def _refuse(message: str, where: Node, value: Value) -> NoReturn:
    raise Failure("wrong-operand", message, where, value)
