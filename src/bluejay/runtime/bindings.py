"""What an annotation on a `let` does."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from bluejay.runtime.calls import apply
from bluejay.runtime.signals import Discarded, Failure
from bluejay.runtime.types.base import Type, as_type
from bluejay.runtime.types.records import RecordType, Signature
from bluejay.runtime.wrappers import check_or_fork

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.values import Cell, Closure, Value
    from bluejay.syntax.tree import Binding, Let


class Declared(NamedTuple):
    """A name whose value has not been checked yet."""

    binding: Binding
    value: Value
    type: Type | None
    wrapped: Value


def declare(machine: Machine, binding: Binding, value: Value, annotation: Value) -> Declared:
    if binding.annotation is None:
        return Declared(binding, value, None, value)
    expected = as_type(annotation, binding.annotation)
    try:
        wrapped = expected.wrap(machine, value, binding) if machine.wraps else value
    except Discarded:
        # The check comes before the wrapping, which is done first only so that it can be kept.
        if not machine.skipping:
            uphold(machine, Declared(binding, value, expected, value))
        raise
    return Declared(binding, value, expected, wrapped)


def tie(
    machine: Machine, statement: Let, cells: tuple[Cell, ...], types: Closure | None, passes: int
) -> list[Declared]:
    """Wraps the functions of a `let rec`. `types` gives a list of their annotations.

    Annotations that mention the group take two passes, so that they too see it wrapped.
    """
    functions = [cell.value for cell in cells]
    for _ in range(passes):
        rest = types and apply(types, statement, ())
        group = []
        for binding, function in zip(statement.bindings, functions, strict=True):
            annotation = None
            if binding.annotation is not None:
                annotation, rest = rest.head, rest.tail  # type: ignore[union-attr]
            declared = declare(machine, binding, function, annotation)
            group.append(machine.hooks.recursive(machine, declared))
        for cell, declared in zip(cells, group, strict=True):
            cell.value = declared.wrapped
    return group


def uphold(machine: Machine, declared: Declared, last: bool = False) -> Value:
    """Checks a value against its annotation. The `last` check of a run needs no fork."""
    binding, value, expected, wrapped = declared
    if expected is None or binding in machine.muted:
        return wrapped
    assert binding.annotation is not None
    machine.reached.add(binding)
    try:
        if not last:
            check_or_fork(machine, expected, value, binding.annotation)
        elif isinstance(expected, RecordType | Signature):
            expected.check(machine, value, machine.muted)
        else:
            expected.check_last(machine, value)
    except Failure as failure:
        failure.claimed("annotation", binding.value, value, binding.annotation, binding)
        raise
    return wrapped
