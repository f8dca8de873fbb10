"""The operators, and the primitives that the library is written over."""

import operator

from bluejay.syntax import tree
from tools.crosscheck.reference.combined import Intersection
from tools.crosscheck.reference.run import Discard, Error, OutOfFuel
from tools.crosscheck.reference.types import TupleType
from tools.crosscheck.reference.values import (
    Opaque,
    Record,
    Tuple,
    Type,
    Value,
    Variant,
    as_boolean,
    is_character,
    require,
)

_LARGEST = 4096
"""Bits or characters. Doubling in a loop would take all the memory before it took all the fuel."""


def _quotient(left: int, right: int) -> int:
    require(right != 0, "division by zero")
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


_ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _quotient,
    "%": lambda left, right: left - right * _quotient(left, right),
}
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_LOGIC = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}


def unary(symbol: tree.UnaryOperator, value: Value) -> Value:
    match symbol:
        case "-":
            _require_two(value, 0, int)
            return -value
        case "not":
            return not as_boolean(value)
        case "assert":
            return require(as_boolean(value), "an assertion fails")
        case "assume":
            if not as_boolean(value):
                raise Discard
            return None
    raise ValueError(symbol)


def binary(node: tree.Binary, left: Value, right: Value) -> Value:
    match symbol := node.operator:
        case "*" if isinstance(left, Type):
            return TupleType((*left.items, right) if node.chained else (left, right))
        case "+" | "-" | "*" | "/" | "%":
            _require_two(left, right, int)
            _require_room(left.bit_length() + right.bit_length())
            return _ARITHMETIC[symbol](left, right)
        case "<" | "<=" | ">" | ">=":
            _require_two(left, right, int, str)
            return _ORDERINGS[symbol](left, right)
        case "==" if type(left) is Opaque:
            return compare(left, right) == 0
        case "==" | "<>":
            _require_two(left, right, int, bool, str)
            return (left == right) == (symbol == "==")
        case "=":
            return compare(left, right) == 0
        case "^":
            _require_two(left, right, str)
            _require_room(len(left) + len(right))
            return left + right
        case "::":
            require(type(right) is tuple, "`::` needs a list")
            return (left, *right)
        case "&":
            return Intersection([left, right])
    return _LOGIC[symbol](as_boolean(left), as_boolean(right))


def _require_two(left: Value, right: Value, *kinds: type) -> None:
    require(type(left) is type(right) and type(left) in kinds, "an operand is of the wrong kind")


def _require_room(size: int) -> None:
    if size > _LARGEST:
        raise OutOfFuel


def compare(left: Value, right: Value) -> int:
    """-1, 0 or 1. It goes from left to right, and what follows a difference is not looked at."""
    require(type(left) is type(right), "values of different kinds are compared")
    match left:
        case None:
            return 0
        case int() | str():
            return (left > right) - (left < right)
        case Opaque() if left.identity is not None and left.type is right.type:
            return compare(left.identity, right.identity)
        case Variant():
            return compare((left.tag, left.payload), (right.tag, right.payload))
        case Tuple() if len(left.items) == len(right.items):
            return compare(left.items, right.items)
        case Record() if left.fields.keys() == right.fields.keys():
            labels = sorted(left.fields)
            return compare(*[tuple(map(side.fields.get, labels)) for side in (left, right)])
        case tuple():
            for pair in zip(left, right, strict=False):
                if order := compare(*pair):
                    return order
            return compare(len(left), len(right))
    raise Error("these values cannot be compared")


def to_list(text: Value) -> Value:
    require(type(text) is str, "a string is needed")
    return tuple(map(ord, text))


def of_list(codes: Value) -> Value:
    require(type(codes) is tuple and all(map(is_character, codes)), "characters are needed")
    return "".join(map(chr, codes))
