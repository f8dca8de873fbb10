"""What can be told about values by looking, with no question to the oracle."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from bluejay.analysis.effects import FLAT, Effect
from bluejay.proof.induction.inference.shapes import Grammar
from bluejay.runtime.equality import identical, match_parts
from bluejay.runtime.types.arrows import Arrow, Generated
from bluejay.runtime.types.atoms import AbstractType, TopType
from bluejay.runtime.values import (
    NIL,
    Closure,
    Cons,
    Data,
    Lazy,
    Structured,
    Value,
    Variant,
    classified,
    reachable,
)
from bluejay.smt.terms import SymBool, SymInt

if TYPE_CHECKING:
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.runtime.types.base import Type
    from bluejay.runtime.values import Structure


def known(value: Value) -> Value:
    """A lazy value's contents, if it has been opened."""
    return value.value if isinstance(value, Lazy) and value.value is not None else value


def unwrapped(value: Value) -> Value:
    """As far as is known, ignoring wrappers on lazy values."""
    while isinstance(value, Lazy) and value.value is None and value.source is not None:
        value = value.source
    return known(value)


def is_list_or_variant(value: Value) -> bool:
    return value is NIL or isinstance(value, Lazy | Cons | Variant)


def data_parts(value: Value) -> list[Value]:
    return list(value.structure()[1]) if isinstance(value, Data) else []


def same(lefts: Sequence[Value], rights: Sequence[Value]) -> bool:
    """Like `identical`, but sees what opened lazy values hold."""
    waiting = list(zip(lefts, rights, strict=True))
    while waiting:
        left, right = map(known, waiting.pop())
        if left is right:
            continue
        if type(left) is not type(right):
            return False
        if isinstance(left, Lazy):
            if left.source is None or not identical(left.types[-1], right.types[-1]):
                return False
            waiting.append((left.source, right.source))
        elif isinstance(left, Data):
            if not match_parts(left, right, waiting):
                return False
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
    for value in reachable(values):
        machine.spend()
        if not _adds_no_draw(machine, value):
            return False
    return True


def _adds_no_draw(machine: ProofMachine, value: Structured) -> bool:
    if type(value) is Closure:
        effects = machine.analysis.of_code(value.template.body)
        return not effects & (Effect.DRAWS | Effect.UNKNOWN)
    if type(value) is Generated:
        return _is_deterministic(machine, value.type)
    if isinstance(value, Lazy):
        return summarised(machine, value).is_first_order
    return True


def _is_deterministic(machine: ProofMachine, result: Type | None) -> bool:
    while isinstance(result, Arrow) and result.node.deterministic:
        result = result.codomain
    return result is not None and result.has(machine, FLAT)


def may_hold_anything(value: Value) -> bool:
    """Whether it may hold a member of `top`, which a shape uses for any value at all."""
    return any(type(part) is TopType for part in reachable([value]))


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
    found: list[Value] = []
    places: dict[int, int] = {}

    def placed(parts: Sequence[Value]) -> list[int]:
        for part in parts:
            if places.setdefault(id(part), len(found)) == len(found):
                found.append(part)
        return [places[id(part)] for part in parts]

    tokens: list[Hashable] = [tuple(placed(values))]
    for value in found:
        machine.spend()
        structure = _structure_in_any_run(machine, value)
        if structure is None:
            return None
        tokens.append((type(value), structure[0], *placed(structure[1])))
    return tuple(tokens)


def _structure_in_any_run(machine: ProofMachine, value: Value) -> Structure | None:
    subject = classified(value)
    if isinstance(subject, SymInt | SymBool):
        return None
    if not isinstance(subject, Structured):
        return subject, ()
    if isinstance(subject, AbstractType):
        name = machine.name_of(subject)
        return None if name is None else (name, ())
    if type(subject) is Generated and not subject.type.node.deterministic:
        return None, (subject.type,)
    label, parts = subject.structure()
    return None if label == id(subject) else (label, parts)
