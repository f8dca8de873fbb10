"""What is assumed of one recursive function, and weakened until its lemma bears it out."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from bluejay.proof.induction.inference.shapes import Grammar
from bluejay.proof.induction.inspection import same, summarised
from bluejay.proof.induction.modes import Revised
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.values import NIL, Arguments, Lazy, Value

if TYPE_CHECKING:
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.proof.induction.rules.applications import Application
    from bluejay.proof.induction.rules.functions import Recursive
    from bluejay.runtime.machine import Forbidden
    from bluejay.runtime.sites import Site

Role = Literal["fixed", "typed", "shaped"]
"""A parameter is passed on unchanged, is always of its first value's type, or has a shape."""


class Situation(NamedTuple):
    """What a lemma is proved under, and so must be the same at each call that it covers."""

    declared: bool
    """Whether the annotation gives the types. If not, they are inferred."""
    in_predicate: bool
    forbidden: Forbidden
    incomparable: frozenset[int] = frozenset()
    """The places of the type parameters that may be given a type with no `==`."""


class Contract:
    def __init__(self, function: Recursive, situation: Situation) -> None:
        self.name = function.binding.name
        self.situation = situation
        self.declared = situation.declared
        self.in_predicate = situation.in_predicate
        self.roles: list[Role] = []
        self.arity = function.arity
        self.shapes = [Grammar() for _ in range(self.arity)]
        self.result = Grammar()

    def admit(self, call: Application, outer: Arguments | None) -> Arguments:
        """Makes room for a call, and gives what its lemma must hold fixed.

        `outer` is what is held fixed by the lemma that the call is made in, if it is recursive.
        """
        if self.declared:
            return ()
        arguments, machine = call.arguments, call.machine
        revised = not self.roles
        self.roles = self.roles or [_first_role(machine, argument) for argument in arguments]
        fixed = []
        for index, argument in enumerate(arguments):
            held = argument if self.roles[index] == "fixed" else None
            if self.roles[index] == "typed":
                is_empty = argument is NIL and outer and isinstance(outer[index], ListType)
                held = outer[index] if outer and is_empty else _type_of(machine, argument)
            is_lost = self.roles[index] == "typed" and held is None
            if is_lost or (outer is not None and not same([held], [outer[index]])):
                self.roles[index], revised = "shaped", True
            if self.roles[index] == "shaped":
                revised |= self.shapes[index].absorb(machine, argument)
            fixed.append(held)
        if revised:
            raise Revised
        return tuple(fixed)

    def any_arguments(self, function: Recursive, fixed: Arguments, site: Site) -> Arguments:
        machine, arguments = function.machine, []
        for index, (role, held) in enumerate(zip(self.roles, fixed, strict=True)):
            source = self.shapes[index] if role == "shaped" else held
            arguments.append(
                held if role == "fixed" else source.generate(machine, site.child(index))
            )
        return tuple(arguments)

    def returned(self, machine: ProofMachine, result: Value) -> None:
        if self.result.absorb(machine, result):
            raise Revised


def _first_role(machine: ProofMachine, argument: Value) -> Role:
    grammar = summarised(machine, argument)
    if not grammar.is_exact and _type_of(machine, argument) is not None:
        return "typed"
    return "shaped" if grammar.is_first_order else "fixed"


def _type_of(machine: ProofMachine, value: Value) -> Value:
    """The type that generated a list or a variant, if one did and nothing has wrapped it."""
    lazy = value if isinstance(value, Lazy) or value is NIL else machine.origins.get(id(value))
    return lazy.types[0] if isinstance(lazy, Lazy) and lazy.source is None else None
