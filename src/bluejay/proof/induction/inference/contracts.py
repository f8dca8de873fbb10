"""What is assumed of one recursive function, and weakened until its lemma bears it out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from bluejay.analysis.scoping import Scopes
from bluejay.proof.induction.inference import candidates
from bluejay.proof.induction.inference.facts import Facts
from bluejay.proof.induction.inference.features import RESULT, Feature, Reading
from bluejay.proof.induction.inference.shapes import Grammar
from bluejay.proof.induction.inspection import same, summarised
from bluejay.proof.induction.strategies import GUARDED_FACTS, NO_FACTS, Revised
from bluejay.runtime.signals import Cause
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.values import NIL, Arguments, Lazy, Value
from bluejay.smt.terms import SymInt

if TYPE_CHECKING:
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.proof.induction.rules.applications import Application
    from bluejay.proof.induction.rules.functions import Recursive
    from bluejay.runtime.machine import Forbidden
    from bluejay.runtime.sites import Site

_MOST_FEATURES = 6
_MOST_SLOPES = 2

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
        self.declared = declared = situation.declared
        self.in_predicate = in_predicate = situation.in_predicate
        self.roles: list[Role] = []
        self.arity = function.arity
        prover = function.machine.prover
        qualifiers = None if in_predicate else prover.hints.qualifiers_for(prover.strategy)
        self.is_contextual = prover.strategy.in_context and not (in_predicate or declared)
        self.shapes = [Grammar(qualifiers) for _ in range(self.arity)]
        self.result = Grammar(qualifiers)
        self.before: Facts | None = None
        self.after: Facts | None = None
        """None until the function has been seen to return."""

    def admit(self, call: Application, outer: Arguments | None) -> Arguments:
        """Makes room for a call, and gives what its lemma must hold fixed.

        `outer` is what is held fixed by the lemma that the call is made in, if it is recursive.
        """
        if self.declared:
            return ()
        function, arguments, machine = call.function, call.arguments, call.machine
        revised = not self.roles
        self.roles = self.roles or [self._first_role(machine, argument) for argument in arguments]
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
        if self._has_facts(machine):
            reading = self._reading(function, arguments)
            if self.before is None:
                given = self._given(reading, len(reading.values))
                starts = {one: reading.get(one) for one in given if type(reading.get(one)) is int}
                self.before, revised = Facts(candidates.about_arguments(given, starts), []), True
            if revised or not call.is_made_by_own_lemma():
                revised |= self.before.retain(reading)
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
        if self.before is not None:
            self.before.assume(self._reading(function, arguments))
        return tuple(arguments)

    def returned(self, function: Recursive, arguments: Arguments, result: Value) -> None:
        machine = function.machine
        revised = not self.declared and self.result.absorb(machine, result)
        if self._has_facts(machine):
            reading = self._reading(function, arguments, result)
            if self.after is None:
                given = self._given(reading, len(reading.values) - 1)
                results = list(reading.features(RESULT, not self.in_predicate))[:_MOST_FEATURES]
                is_rich = machine.prover.strategy.facts == GUARDED_FACTS
                claims = candidates.about_result(results, given, is_rich, _slopes(function))
                self.after, revised = Facts(claims, given if is_rich else []), True
            revised |= self.after.retain(reading)
        if revised:
            raise Revised

    def assume_returned(self, function: Recursive, arguments: Arguments, result: Value) -> None:
        if self._has_facts(function.machine):
            if self.after is None:
                function.machine.discard(Cause.PROVED_FACT)
            self.after.assume(self._reading(function, arguments, result))

    def _first_role(self, machine: ProofMachine, argument: Value) -> Role:
        if self.is_contextual and type(argument) in (int, SymInt):
            return "fixed"
        grammar = summarised(machine, argument)
        if not grammar.is_exact and _type_of(machine, argument) is not None:
            return "typed"
        return "shaped" if grammar.is_first_order else "fixed"

    def _has_facts(self, machine: ProofMachine) -> bool:
        return machine.prover.strategy.facts != NO_FACTS

    def _reading(self, function: Recursive, arguments: Sequence[Value], *result: Value) -> Reading:
        return Reading(function.machine, (*arguments, *function.inner.env, *result))

    def _given(self, reading: Reading, slots: int) -> list[Feature]:
        # A predicate's own facts mention no predicate, so that none can vouch for itself.
        found = [
            one for slot in range(slots) for one in reading.features(slot, not self.in_predicate)
        ]
        return found[:_MOST_FEATURES]


def _type_of(machine: ProofMachine, value: Value) -> Value:
    """The type that generated a list or a variant, if one did and nothing has wrapped it."""
    lazy = value if isinstance(value, Lazy) or value is NIL else machine.origins.get(id(value))
    return lazy.types[0] if isinstance(lazy, Lazy) and lazy.source is None else None


def _slopes(function: Recursive) -> list[int]:
    """What a function's result may be an argument times: minus one, or one of its constants."""
    scopes = Scopes()
    scopes.free(function.binding.value)
    return [-1, *[constant for constant in scopes.constants if abs(constant) > 1][:_MOST_SLOPES]]
