"""Primitive operations, on whatever compiled code has no fast path for."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, NoReturn

from bluejay.runtime.signals import Abandoned, Cause, Failure
from bluejay.runtime.types.base import Type, as_type
from bluejay.runtime.values import Cons, Lazy, Module, Nil, Opaque, Record, Text, Value
from bluejay.smt.algebra import negated
from bluejay.smt.terms import SymBool, SymInt, quotient, remainder

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.syntax.tree import Binary, Match, Name, Node, Project, Unary, Update

MOST_INTEGER_BITS = 1_000_000

_INTEGERS = (int, SymInt)
_BOOLEANS = (bool, SymBool)
_ORDERINGS = ("<", "<=", ">", ">=")
_CONCRETE = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": quotient,
    "%": remainder,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "<>": operator.ne,
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
}


def arithmetic(machine: Machine, node: Binary, left: Value, right: Value) -> Value:
    """`+ - * / %` and the orderings."""
    op = node.operator
    if type(left) not in _INTEGERS:
        if op == "*" and isinstance(left, Type):
            from bluejay.runtime.types.tuples import product

            return product(node, left, right)
        if type(left) is Text and op in _ORDERINGS:
            return _compare_strings(machine, node, left, right)
        wrong_kind(f"`{op}` needs integers", node.left, left, op)
    if type(right) not in _INTEGERS:
        wrong_kind(f"`{op}` needs integers", node.right, right, op)
    if op in "*/%":
        _charge(machine, node, left, right)
        if op != "*" and not machine.insist(_equal(machine, "<>", right, 0), node):
            raise Failure("division-by-zero", "division by zero", node.right, right)
    if type(left) is int and type(right) is int:
        return _CONCRETE[op](left, right)
    algebra = machine.oracle.algebra
    if op in "+-":
        return algebra.add(left, right, 1 if op == "+" else -1)
    if op == "*":
        return algebra.multiply(left, right)
    return algebra.divide(op, left, right) if op in "/%" else algebra.compare(op, left, right)


def _charge(machine: Machine, node: Binary, left: Value, right: Value) -> None:
    """One operation on huge integers can take as long as many calls."""
    bits = sum((side if type(side) is int else side.value).bit_length() for side in (left, right))
    if bits > 4096:
        if bits > MOST_INTEGER_BITS:
            reason = f"an integer grew past the limit of {MOST_INTEGER_BITS:,} bits"
            raise Abandoned("limit", reason, node)
        machine.spend(bits >> 6)


def equality(machine: Machine, node: Binary, left: Value, right: Value) -> Value:
    op = node.operator
    if type(left) is Text:
        return _compare_strings(machine, node, left, right)
    for kinds in (_INTEGERS, _BOOLEANS):
        if type(left) in kinds:
            if type(right) in kinds:
                return _equal(machine, op, left, right)
            break
    else:
        if op == "<>" or type(left) is not Opaque or not has_equality(left):
            wrong_kind(f"`{op}` compares integers, booleans or strings", node.left, left, op)
        if type(right) is Opaque and right.type is left.type:
            return are_equal(machine, left.identity, right.identity)
    wrong_kind(f"`{op}` needs two values of one kind", node.right, right)


def _compare_strings(machine: Machine, node: Binary, left: Text, right: Value) -> bool:
    from bluejay.runtime.comparison import are_equal_data, order

    op = node.operator
    if type(right) is not Text:
        wrong_kind(f"`{op}` needs two values of one kind", node.right, right)
    if op in _ORDERINGS:
        return bool(_CONCRETE[op](order(machine, node, left, right), 0))
    return bool(are_equal_data(machine, node, left, right) == (op == "=="))


def is_less(machine: Machine, left: Value, right: Value) -> Value:
    """Takes two integers."""
    if type(left) is int and type(right) is int:
        return left < right
    return machine.oracle.algebra.compare("<", left, right)


def has_equality(member: Opaque) -> bool:
    return member.identity is not None and member.type.is_comparable


def are_equal(machine: Machine, left: Value, right: Value) -> Value:
    """Takes two integers, two booleans or two units."""
    return left is None or _equal(machine, "==", left, right)


def _equal(machine: Machine, op: str, left: Value, right: Value) -> Value:
    if isinstance(left, int) and isinstance(right, int):
        return _CONCRETE[op](left, right)
    if type(left) in _INTEGERS:
        return machine.oracle.algebra.compare(op, left, right)
    differ = machine.oracle.algebra.connect("xor", left, right)
    return differ if op == "<>" else negated(differ)


def logic(machine: Machine, node: Binary, left: Value, right: Value) -> Value:
    """The 2024 dialect's `and`, `or` and `xor`."""
    boolean(node, node.left, left)
    boolean(node, node.right, right)
    if type(left) is bool and type(right) is bool:
        return _CONCRETE[node.operator](left, right)
    return machine.oracle.algebra.connect(node.operator, left, right)


def boolean(node: Binary | Unary, operand: Node, value: Value) -> Value:
    if type(value) not in _BOOLEANS:
        wrong_kind(f"`{node.operator}` needs a boolean", operand, value)
    return value


def either(node: Binary, left: Value, right: Value) -> Value:
    """The result of `||` whose left side is a type, or is false."""
    if not isinstance(left, Type):
        return boolean(node, node.right, right)
    from bluejay.runtime.types.unions import Union

    return Union(node, [left, as_type(right, node.right)])


def unary(machine: Machine, node: Unary, value: Value) -> Value:
    op = node.operator
    if op == "-":
        if type(value) not in _INTEGERS:
            wrong_kind("`-` needs an integer", node.operand, value)
        return -value if type(value) is int else machine.oracle.algebra.multiply(value, -1)
    boolean(node, node.operand, value)
    if op == "not":
        return negated(value)
    if op == "assume":
        if not machine.decide(value, node):
            machine.discard(Cause.ASSUMPTION, node)
    elif not machine.insist(value, node):
        raise Failure("assertion", "an assertion fails", node.operand, False)
    return None


def test(machine: Machine, condition: Node, value: Value) -> bool:
    if type(value) is not SymBool:
        wrong_kind("a condition must be a boolean", condition, value)
    return machine.decide(value, condition)


def prepend(node: Binary, head: Value, tail: Value) -> Cons:
    if not (type(tail) in (Cons, Nil) or (isinstance(tail, Lazy) and tail.is_list)):
        wrong_kind("`::` needs a list on its right", node.right, tail)
    return Cons(head, tail)


def project(node: Project, subject: Value) -> Value:
    if type(subject) not in (Record, Module):
        wrong_kind(f"`.{node.field}` needs a record or a module", node.subject, subject)
    if node.field not in subject.fields:
        raise _missing(node.field, node.subject, subject)
    return subject.fields[node.field]


def updated(node: Update, subject: Value, parts: dict[str, Value]) -> Record:
    if type(subject) is not Record:
        wrong_kind("`with` needs a record", node.subject, subject)
    for label in parts:
        if label not in subject.fields:
            raise _missing(label, node.subject, subject)
    return Record(subject.fields | parts)


def _missing(label: str, where: Node, subject: Value) -> Failure:
    part = "field" if type(subject) is Record else "member"
    failure = Failure("missing-field", f"there is no {part} `{label}`", where, subject)
    failure.label = label
    return failure


def unmatched(node: Match, subject: Value) -> NoReturn:
    if type(subject) is Opaque:
        message = "a value whose type is abstract cannot be matched on"
        raise Failure("opaque-match", message, node.subject, subject)
    raise Failure("no-match", "no pattern matches {}", node.subject, subject)


def unbound(node: Name) -> NoReturn:
    raise Failure("unbound-name", f"`{node.name}` is not defined", node)


def halt(machine: Machine, node: Node, word: str) -> NoReturn:
    if word == "mzero":
        machine.discard(Cause.ASSUMPTION, node)
    raise Failure("assertion", "`ERROR` is reached", node)


def wrong_kind(rule: str, where: Node, value: Value, op: str | None = None) -> NoReturn:
    """`op` is given where a report may suggest another operator, such as `=` for `==`."""
    failure = Failure("wrong-operand", rule + ", but gets {}", where, value)
    failure.label = op
    raise failure
