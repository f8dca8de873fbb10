"""Operators and patterns, on values that have been evaluated."""

from __future__ import annotations

from collections.abc import Sequence
from typing import assert_never

from bluejay.proof.verifier.horn.encoding.paths import (
    Declined,
    Obstacle,
    Outcomes,
    Output,
    Path,
    assuming,
)
from bluejay.proof.verifier.horn.encoding.values import (
    NIL,
    STRING,
    UNIT,
    Compound,
    Data,
    FieldsType,
    Kind,
    Opaque,
    Value,
    Variant,
    fields_of,
    kind_of,
    make,
    positions,
    with_fields,
)
from bluejay.proof.verifier.logic.sorts import BOOL, INT
from bluejay.proof.verifier.logic.terms import (
    FALSE,
    TRUE,
    Literal,
    Operator,
    Term,
    apply,
    equal,
    integer,
    ite,
    negation,
    variable,
)
from bluejay.syntax import tree

_MOST_BITS = 4096
"""Constants are multiplied out, and a few squarings would take all the memory."""
_COMPARISONS = ("==", "<>", "=", "<", "<=", ">", ">=")


def unary(node: tree.Unary, operand: Value, path: Path, output: Output) -> Outcomes:
    if not isinstance(operand, Term) or operand.sort is not (INT if node.operator == "-" else BOOL):
        return output.fail(path)
    match node.operator:
        case "-":
            return [(path, apply(Operator.SUB, integer(0), operand))]
        case "not":
            return [(path, negation(operand))]
        case "assert":
            output.require(operand, path)
            return [(after, UNIT) for after in assuming(operand, path)]
        case "assume":
            return [(after, UNIT) for after in assuming(operand, path)]
        case _:
            assert_never(node.operator)


def binary(node: tree.Binary, left: Value, right: Value, path: Path, output: Output) -> Outcomes:
    """Any operator that evaluates both of its operands."""
    if node.operator in ("/", "%") and isinstance(right, Term) and right.sort is INT:
        divisible = negation(equal(right, integer(0)))
        output.require(divisible, path)
        paths = assuming(divisible, path)
    else:
        paths = [path]
    value = _result(node, left, right)
    return output.fail(path) if value is None else [(after, value) for after in paths]


def _result(node: tree.Binary, left: Value, right: Value) -> Value | None:
    """None if the operands are of the wrong kinds."""
    operator = node.operator
    if isinstance(left, Term) and isinstance(right, Term):
        if left.sort is not right.sort:
            return None
        return (
            _on_integers(node, left, right) if left.sort is INT else _on_booleans(node, left, right)
        )
    if operator == "::":
        return make(Data.CONS, left, right) if kind_of(right) is Kind.LIST else None
    if left is STRING and right is STRING:
        if operator in _COMPARISONS:
            return variable("comparison", BOOL)
        return STRING if operator == "^" else None
    match left, right:
        case Compound(Opaque() as one, [Term() as first]), Compound(other, [Term() as second]):
            return equal(first, second) if operator in ("==", "=") and one == other else None
    if operator == "*" and kind_of(left) is kind_of(right) is Kind.TYPE:
        assert isinstance(left, Compound)
        items = (*left.parts, right) if node.chained else (left, right)
        return make(FieldsType(Kind.TUPLE, positions(len(items))), *items)
    if operator in ("=", "&"):
        raise Declined(Obstacle.UNKNOWN_CONSTRUCT, node)
    return None


def _on_integers(node: tree.Binary, left: Term, right: Term) -> Term | None:
    match node.operator:
        case "+" | "-" | "*" | "/" | "%" | "<" | "<=":
            result = apply(Operator(node.operator), left, right)
            if isinstance(result.head, Literal) and result.head.value.bit_length() > _MOST_BITS:
                raise Declined(Obstacle.TOO_LARGE, node)
            return result
        case ">":
            return apply(Operator.LT, right, left)
        case ">=":
            return apply(Operator.LE, right, left)
        case "==" | "=":
            return equal(left, right)
        case "<>":
            return negation(equal(left, right))
    return None


def _on_booleans(node: tree.Binary, left: Term, right: Term) -> Term | None:
    match node.operator:
        case "and":
            return ite(left, right, FALSE)
        case "or":
            return ite(left, TRUE, right)
        case "==" | "=":
            return equal(left, right)
        case "<>" | "xor":
            return negation(equal(left, right))
    return None


def project(node: tree.Project, subject: Value, path: Path, output: Output) -> Outcomes:
    fields = fields_of(subject, Kind.RECORD, Kind.MODULE) or {}
    return [(path, fields[node.field])] if node.field in fields else output.fail(path)


def update(node: tree.Update, old: Value, new: list[Value], path: Path, output: Output) -> Outcomes:
    fields, labels = fields_of(old, Kind.RECORD), [label for label, _ in node.parts]
    if fields is None or not fields.keys() >= set(labels):
        return output.fail(path)
    return [(path, with_fields(Kind.RECORD, [*fields.items(), *zip(labels, new, strict=True)]))]


def bound_by(pattern: tree.Pattern, value: Value) -> Sequence[Value] | None:
    """What the pattern binds, or None if it does not fit. The value's constructor is known."""
    form, parts = (value.form, value.parts) if isinstance(value, Compound) else (None, ())
    match pattern.kind:
        case "any":
            return [value]
        case "nil":
            return () if value is NIL else None
        case "cons":
            return parts if form is Data.CONS else None
        case "variant":
            return parts if form == Variant(pattern.labels[0]) else None
        case "tuple":
            return selected(value, Kind.TUPLE, positions(len(pattern.names)), is_exact=True)
        case "record" | "exact":
            return selected(value, Kind.RECORD, pattern.labels, pattern.kind == "exact")
        case "int" | "bool" | "unit" | "string" | "fun":
            return () if kind_of(value) is _TESTED_KINDS[pattern.kind] else None
        case _:
            assert_never(pattern.kind)


_TESTED_KINDS = {
    "int": Kind.INTEGER,
    "bool": Kind.BOOLEAN,
    "unit": Kind.UNIT,
    "string": Kind.STRING,
    "fun": Kind.FUNCTION,
}


def selected(value: Value, kind: Kind, labels: Sequence[str], is_exact: bool) -> list[Value] | None:
    """The value's fields with these labels, if it is of the kind and has them."""
    fields = fields_of(value, kind)
    if fields is None or not fields.keys() >= set(labels):
        return None
    return None if is_exact and fields.keys() != set(labels) else [fields[each] for each in labels]
