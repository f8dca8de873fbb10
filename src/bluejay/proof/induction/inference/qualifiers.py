"""Predicates on integers that a shape may find to hold of all the integers in some place."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.proof.induction.validity import always_true
from bluejay.runtime.machine import INPUT
from bluejay.runtime.signals import Failure
from bluejay.runtime.values import Arguments, Function, Primitive, Value

if TYPE_CHECKING:
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.runtime.compile.templates import Template
    from bluejay.syntax.tree import Node


def signs(machine: ProofMachine) -> list[Function]:
    """Those that are tried even if the program's own types do not mention them."""

    def at_least(bound: int) -> Function:
        return Primitive(
            f">= {bound}",
            1,
            lambda _, where, given: machine.oracle.algebra.compare(">=", given[0], bound),
        )

    return [at_least(0), at_least(1)]


def in_context(machine: ProofMachine, template: Template) -> Function:
    """A predicate that captures values of the path. Where there is none, nothing meets it."""

    def code(qualifier: Primitive, where: Node, given: Arguments) -> Value:
        predicate = machine.predicates.setdefault(template, None)
        is_usable = predicate is not None and machine.prover.is_pure(predicate)
        return (predicate, where, given, None) if is_usable else False

    return Primitive(f"at {template.body.span}", 1, code)


def satisfied(machine: ProofMachine, qualifiers: list[Function], number: Value) -> list[Function]:
    """Those that the path implies of an integer."""
    verdicts = []
    for qualifier in qualifiers:
        try:
            verdicts.append(machine.call_predicate(qualifier, machine.nowhere, (number,), INPUT))
        except Failure:
            verdicts.append(False)
    valid = always_true(machine, verdicts)
    return [one for one, verdict in zip(qualifiers, verdicts, strict=True) if id(verdict) in valid]
