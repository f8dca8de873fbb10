"""The built-in operations on data."""

from __future__ import annotations

from collections.abc import Sequence

from bluejay.proof.verifier.logic.terms import Operator
from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate import shapes
from bluejay.proof.verifier.translate import values as v
from bluejay.proof.verifier.translate.context import Context
from bluejay.proof.verifier.translate.declines import Declined, Limit
from bluejay.proof.verifier.translate.drafts import TRUE, Draft, Duty, Place
from bluejay.proof.verifier.translate.membership import (
    among,
    are_characters,
    code_points,
    head_and_tail,
)
from bluejay.proof.verifier.translate.shapes import BOOL, INT, ITEM, STRING, Kind, Shape
from bluejay.proof.verifier.translate.values import Value, as_data, as_type
from bluejay.syntax import tree

ARITIES = {"list": 1, "singletype": 1, "subtype": 1, **tree.PRIMITIVES}


def primitive(context: Context, word: str, arguments: Sequence[Value]) -> Value:
    first = arguments[0]
    match word:
        case "list":
            return v.ListType(None, as_type(first))
        case "singletype":
            return v.Singleton(None, as_type(first))
        case "%to_list":
            return _code_points(context, first)
        case "%of_list":
            are_valid = are_characters(context, as_data(first))
            context.require(are_valid, Place(Duty.CODE_POINTS, context.where))
            return Draft(d.Plain.CAST, (as_data(first),), STRING)
        case "%compare":
            return Draft(d.Plain.COMPARE, _alike(context, first, arguments[1], shapes.USABLE), INT)
    raise Declined(Limit.SUBTYPE)


def list_of(context: Context, items: Sequence[Value]) -> Draft:
    result = Draft(d.Make(d.NIL), (), context.shapes.compound(Kind.LIST, {ITEM: Shape()}))
    for item in reversed(items):
        result = _cons(context, item, result)
    return result


def string_of(context: Context, text: str) -> Draft:
    codes = list_of(context, [d.literal(ord(each)) for each in text])
    return Draft(d.Plain.CAST, (codes,), STRING)


def binary(context: Context, node: tree.Binary, left: Value, right: Value) -> Value:
    """An operator whose operands are both evaluated."""
    match word := node.operator:
        case "*" if isinstance(left, v.Type):
            parts = [*left.parts] if node.chained else [left]
            labels = v.positions(len(parts) + 1)
            return v.Product(v.Fields(Kind.TUPLE, labels), *parts, as_type(right))
        case "+" | "-" | "*" | "/" | "%":
            first, second = context.data(left, INT), context.data(right, INT)
            if word in "/%":
                is_zero = d.operation(Operator.EQ, second, d.literal(0))
                context.require(d.negation(is_zero), Place(Duty.DIVISOR, node.right))
            return d.operation(Operator(word), first, second)
        case "<" | "<=":
            return _ordered(context, Operator(word), left, right)
        case ">" | ">=":
            return _ordered(context, Operator.LT if word == ">" else Operator.LE, right, left)
        case "==" | "<>" | "=":
            kinds = {"==": shapes.EQUATABLE, "<>": shapes.UNEQUATABLE, "=": shapes.USABLE}[word]
            same = d.operation(Operator.EQ, *_alike(context, left, right, kinds))
            return d.negation(same) if word == "<>" else same
        case "and" | "or" | "xor":
            first, second = context.data(left, BOOL), context.data(right, BOOL)
            if word == "and":
                return d.both(first, second)
            return d.ite(first, TRUE if word == "or" else d.negation(second), second)
        case "::":
            return _cons(context, left, right)
        case "^":
            joined = _append(context, _code_points(context, left), _code_points(context, right))
            return Draft(d.Plain.CAST, (joined,), STRING)
    raise Declined(Limit.INTERSECTION)


def _alike(
    context: Context, left: Value, right: Value, kinds: frozenset[Kind]
) -> tuple[Draft, Draft]:
    first = as_data(left)
    second = context.data(right, first.shape)
    context.shapes.restrict(first.shape, kinds)
    return first, second


def _ordered(context: Context, operator: Operator, left: Value, right: Value) -> Draft:
    operands = _alike(context, left, right, shapes.ORDERED)
    if operands[0].shape.root is STRING:
        return d.operation(operator, Draft(d.Plain.COMPARE, operands, INT), d.literal(0))
    return d.operation(operator, context.data(left, INT), operands[1])


def _cons(context: Context, head: Value, tail: Value) -> Draft:
    item = as_data(head)
    rest = context.data(tail, context.shapes.compound(Kind.LIST, {ITEM: item.shape}))
    return Draft(d.Make(d.CONS), (item, rest), rest.shape)


def _code_points(context: Context, text: Value) -> Draft:
    return code_points(context.data(text, STRING))


def _append(context: Context, front: Value, back: Value) -> Draft:
    def body(_: d.Definition, own: list[Value]) -> Value:
        head, tail = head_and_tail(context, as_data(own[0]))
        return context.branch(
            among(as_data(own[0]), d.NIL),
            lambda: own[1],
            lambda: _cons(context, head, _append(context, tail, own[1])),
        )

    return context.call(*context.define("^", "^", [front, back], body))
