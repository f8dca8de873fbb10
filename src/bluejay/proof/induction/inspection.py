"""What can be told about values by looking, with no question to the oracle."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING

from bluejay.proof.induction.inference.generation import Unknown
from bluejay.proof.induction.inference.shapes import Grammar
from bluejay.runtime.equality import identical
from bluejay.runtime.types.arrows import Arrow, Generated
from bluejay.runtime.types.atoms import AbstractType
from bluejay.runtime.types.base import FLAT, Type
from bluejay.runtime.types.combined import Overloaded
from bluejay.runtime.types.recursive import MuFamily
from bluejay.runtime.values import (
    Cell,
    Closure,
    Cons,
    Function,
    Lazy,
    Module,
    Opaque,
    Partial,
    Primitive,
    Record,
    Value,
    Variant,
)
from bluejay.smt.terms import SymBool, SymInt

if TYPE_CHECKING:
    from bluejay.proof.induction.machine import ProofMachine


def known(value: Value) -> Value:
    """A lazy value's contents, if it has been opened."""
    return value.value if isinstance(value, Lazy) and value.value is not None else value


def unwrapped(value: Value) -> Value:
    """As far as is known, ignoring wrappers on lazy values."""
    while isinstance(value, Lazy) and value.value is None and value.source is not None:
        value = value.source
    return known(value)


def data_parts(value: Value) -> list[Value]:
    kind = type(value)
    if kind is Cons:
        return [value.head, value.tail]
    if kind is Variant:
        return [value.payload]
    return list(value.fields.values()) if kind in (Record, Module) else []


def same(lefts: Sequence[Value], rights: Sequence[Value]) -> bool:
    """Like `identical`, but sees what opened lazy values hold."""
    waiting = list(zip(lefts, rights, strict=True))
    while waiting:
        left, right = map(known, waiting.pop())
        if left is right:
            continue
        if type(left) is not type(right) or _label(left) != _label(right):
            return False
        if isinstance(left, Lazy):
            if left.source is None or not identical(left.types[-1], right.types[-1]):
                return False
            waiting.append((left.source, right.source))
        elif type(left) in (Cons, Variant):
            waiting += zip(data_parts(left), data_parts(right), strict=True)
        elif type(left) in (Record, Module):
            waiting += [(part, right.fields[label]) for label, part in left.fields.items()]
        elif not identical(left, right):
            return False
    return True


def is_inside(part: Value, whole: Value) -> bool:
    """Whether `part` is reached from `whole` by taking off at least one constructor."""
    part = unwrapped(part)
    waiting = data_parts(unwrapped(whole))
    seen: set[int] = set()
    while waiting:
        value = unwrapped(waiting.pop())
        if value is part:
            return True
        if id(value) not in seen:
            seen.add(id(value))
            waiting += data_parts(value)
    return False


def is_pure(machine: ProofMachine, values: Sequence[Value]) -> bool:
    """Whether a call made of these values gives the same result each time."""
    for value, _ in _reachable(machine, values):
        if type(value) is Closure and machine.prover.draws_in(value.template.body):
            return False
        if type(value) is Unknown:
            return False
        if type(value) is Generated and not _is_deterministic(machine, value.type):
            return False
        if isinstance(value, Lazy) and not summarised(machine, value).is_first_order:
            return False
    return True


def summarised(machine: ProofMachine, value: Value) -> Grammar:
    key = value.types if isinstance(value, Lazy) else None
    grammar = machine.summarised.get(key)
    if grammar is None:
        grammar = Grammar()
        grammar.absorb(machine, value)
        if key is not None:
            machine.summarised[key] = grammar
    return grammar


def fingerprint(machine: ProofMachine, values: Sequence[Value]) -> Hashable | None:
    """Equal in any two runs only for values that behave alike; None if the path bears on them."""
    tokens: list[Hashable] = []
    for value, parts in _reachable(machine, values):
        has_memory = type(value) is Generated and value.type.node.deterministic
        if has_memory or isinstance(value, Lazy | SymInt | SymBool | Opaque | Unknown):
            return None
        label = machine.name_of(value) if isinstance(value, AbstractType) else _label(value)
        if label == id(value):
            return None
        tokens.append((type(value), label, *parts))
    return tuple(tokens)


def _is_deterministic(machine: ProofMachine, result: Type | None) -> bool:
    while isinstance(result, Arrow) and result.node.deterministic:
        result = result.codomain
    return result is not None and result.has(machine, FLAT)


def _label(value: Value) -> Hashable:
    kind = type(value)
    if kind in (Record, Module):
        return frozenset(value.fields)
    if kind is Variant:
        return str(value.tag)
    if kind is Closure:
        return id(value.template)
    if kind is Primitive:
        return str(value.name)
    if isinstance(value, Type):
        return value.structure()[0]
    return value if isinstance(value, int) else None


def _parts(value: Value) -> Sequence[Value]:
    kind = type(value)
    if kind in (Record, Module):
        return [value.fields[label] for label in sorted(value.fields)]
    if kind is Closure:
        return list(value.env)
    if kind is Cell:
        return [value.value]
    if kind is Partial:
        return [value.function, *value.arguments]
    if kind is MuFamily:
        return [value.body]
    if kind is Overloaded:
        return [value.type, *[case for _, case in value.cases]]
    if isinstance(value, Lazy):
        return value.types
    if isinstance(value, Function):
        return [getattr(value, "inner", None), getattr(value, "type", None)]
    return value.structure()[1] if isinstance(value, Type) else data_parts(value)


def _reachable(machine: ProofMachine, roots: Sequence[Value]) -> Iterator[tuple[Value, list[int]]]:
    """Each value once, with the places in this order of its parts. The roots come as a tuple."""
    found: list[Value] = [tuple(roots)]
    places: dict[int, int] = {}
    for value in found:
        machine.spend()
        parts = value if type(value) is tuple else _parts(value)
        for part in parts:
            if places.setdefault(id(part), len(found)) == len(found):
                found.append(part)
        yield value, [places[id(part)] for part in parts]
