"""When two values are the same: surely and for free, or as a `-->` function sees them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bluejay.runtime.calls import apply
from bluejay.runtime.operators import are_equal
from bluejay.runtime.types.base import Type, as_type
from bluejay.runtime.values import (
    Cell,
    Closure,
    Cons,
    Function,
    Lazy,
    Module,
    Opaque,
    Partial,
    Record,
    Value,
    Variant,
)
from bluejay.smt.terms import SymBool, SymInt

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine

_MOST_COMPARISONS = 200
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
        elif kind is Cell:
            if (id(left), id(right)) not in assumed:
                assumed.add((id(left), id(right)))
                waiting.append((left.value, right.value))
        elif not _identical_outside(left, right, waiting):
            return False
    return False


def _identical_outside(left: Any, right: Any, waiting: Pairs) -> bool:
    kind = type(left)
    if kind is int:
        return bool(left == right)
    if kind is SymInt:
        return left.term is right.term and left.offset == right.offset
    if kind is SymBool:
        return left.term is right.term and left.positive == right.positive
    if kind is Closure:
        waiting += zip(left.env, right.env, strict=False)
        return left.template is right.template
    if isinstance(left, Function) and getattr(left, "inner", None) is not None:
        wrapper: Any = left
        waiting += ((wrapper.inner, right.inner), (wrapper.type, right.type))
        return True
    return _same_constructor(left, right, waiting)


def _same_constructor(left: Any, right: Any, waiting: Pairs) -> bool:
    """For two values of one class. Adds their parts to `waiting`."""
    kind = type(left)
    if kind is Cons:
        waiting += ((left.tail, right.tail), (left.head, right.head))
        return True
    if kind is Variant:
        waiting.append((left.payload, right.payload))
        return bool(left.tag == right.tag)
    if kind is Record or kind is Module:
        if left.fields.keys() != right.fields.keys():
            return False
        waiting += [(field, right.fields[label]) for label, field in reversed(left.fields.items())]
        return True
    if kind is Partial:
        waiting += zip(left.arguments, right.arguments, strict=False)
        waiting.append((left.function, right.function))
        return bool(left.arity == right.arity)
    if kind is Opaque:
        waiting.append((left.identity, right.identity))
        return left.type is right.type and left.identity is not None
    if isinstance(left, Type):
        (left_label, left_parts), (right_label, right_parts) = left.structure(), right.structure()
        waiting += zip(left_parts, right_parts, strict=False)
        return left_label == right_label and len(left_parts) == len(right_parts)
    if isinstance(left, Function) and hasattr(left, "body"):
        waiting.append((left.body, right.body))
        return True
    return False


def is_repeat(machine: Machine, audit: tuple[Value, ...]) -> bool:
    """Whether this path has offered the side check that `audit` describes. If not, it now has."""
    for earlier in machine.audited[: -_AUDITS_REMEMBERED - 1 : -1]:
        if len(earlier) == len(audit) and all(map(identical, earlier, audit)):
            return True
    if not machine.skipping:
        machine.audited.append(audit)
    return False


def equal(machine: Machine, left: Value, right: Value) -> bool:
    """Data by structure, types by their parts, and functions by their code and what it captures."""
    waiting: Pairs = [(left, right)]
    assumed: dict[tuple[int, int], Value] = {}
    conditions: list[Value] = []
    while waiting:
        machine.spend()
        left, right = map(_bare, waiting.pop())
        if left is right or _are_wrapped_alike(left, right) or (id(left), id(right)) in assumed:
            continue
        if isinstance(left, Lazy) or isinstance(right, Lazy):
            if not all(machine.decide(condition, None) for condition in conditions):
                return False
            conditions = []
            if not (_is_data(left) and _is_data(right) and machine.may_compare(left, right)):
                return False
            waiting.append((_opened(machine, left), _opened(machine, right)))
        elif _kind(left) is not _kind(right):
            return False
        elif _kind(left) in (int, bool):
            conditions.append(are_equal(machine, left, right))
            if conditions[-1] is False:
                return False
        elif _kind(left) is Closure:
            assumed[id(left), id(right)] = left, right
            (left_code, left_uses), (right_code, right_uses) = described(left), described(right)
            if left_code != right_code:
                return False
            waiting += zip(left_uses, right_uses, strict=True)
        elif not _same_constructor(_evaluated(left), _evaluated(right), waiting):
            return False
    return all(machine.decide(condition, None) for condition in conditions)


def _are_wrapped_alike(left: Value, right: Value) -> bool:
    """Whether they are the very same lazy value, each wrapped at the same type."""
    while isinstance(left, Lazy) and isinstance(right, Lazy) and left is not right:
        if not identical(left.types[-1], right.types[-1]):
            return False
        left, right = left.source, right.source
    return left is right and left is not None


def _bare(value: Value) -> Value:
    """A wrapper is no part of what a function is."""
    while True:
        if type(value) is Cell:
            value = value.value
        elif getattr(value, "inner", None) is not None:
            value = value.inner
        else:
            return value


def _kind(value: Value) -> type:
    if type(value) is Partial and type(_applied(value)[0]) is Closure:
        return Closure
    return int if type(value) is SymInt else bool if type(value) is SymBool else type(value)


def _is_data(value: Value) -> bool:
    return not isinstance(value, Function | Type | int | SymInt | SymBool | Opaque | Record)


def _opened(machine: Machine, value: Value) -> Value:
    return machine.force(value) if isinstance(value, Lazy) else value


def _applied(function: Value) -> tuple[Value, tuple[Value, ...]]:
    arguments: tuple[Value, ...] = ()
    while type(function) is Partial:
        function, arguments = _bare(function.function), function.arguments + arguments
    return function, arguments


def described(function: Value) -> tuple[object, list[Value]]:
    closure, arguments = _applied(function)
    template = closure.template
    tokens, names = template.shape(len(arguments))
    known = dict(zip(template.captured, closure.env, strict=True))
    known.update(zip(template.parameters, arguments, strict=False))
    unbound = tuple(None if name in known else name for name in names)
    return (tokens, unbound), [known[name] for name in names if name in known]


def _evaluated(value: Any) -> Value:
    """A function type with its codomain in plain sight, if that ignores the argument."""
    delayed = getattr(value, "delayed", None)
    if delayed is None or delayed.arity:
        return value
    codomain = as_type(apply(delayed, value.node, ()), value.node.codomain)
    return type(value)(value.node, value.domain, codomain, None, 1)
