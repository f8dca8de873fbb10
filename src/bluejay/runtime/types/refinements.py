"""`{ t | p }`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import Effect
from bluejay.runtime.machine import INPUT
from bluejay.runtime.signals import Failure
from bluejay.runtime.types.base import Type, as_type, seen_by_code
from bluejay.smt.terms import SymBool

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure, Value
    from bluejay.syntax.tree import Binding, Refine


class Refinement(Type):
    __slots__ = ("base", "node", "predicate")

    def __init__(self, node: Refine, base: Value, predicate: Value) -> None:
        self.node = node
        self.base = as_type(base, node.base)
        self.predicate = predicate
        super().__init__(Effect.RUNS_CODE | seen_by_code(self.base), [self.base])

    def generate(self, machine: Machine, site: Site) -> Value:
        value = self.base.generate(machine, site)
        machine.require(self, value)
        return value

    def check(self, machine: Machine, value: Value) -> None:
        self.base.check(machine, value)
        machine.side_check(self.node.span[0], lambda: self._demand(machine, value))

    def check_last(self, machine: Machine, value: Value) -> None:
        self.base.check(machine, value)
        self._demand(machine, value)

    def admits(self, machine: Machine, value: Value) -> bool | None:
        admitted = self.base.admits(machine, value)
        return admitted and machine.decide(self.verdict(machine, value), self.node.predicate)

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        return self.base.wrap(machine, value, owner)

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        return (self.base,)

    def structure(self) -> Structure:
        return None, (self.base, self.predicate)

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        return self.base.size(machine, enclosing)

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return self.base.shapes(machine)

    def verdict(self, machine: Machine, value: Value) -> Value:
        """What the predicate says of a value: a boolean, which may be symbolic."""
        answer = machine.call_predicate(self.predicate, self.node.predicate, (value,), INPUT)
        if type(answer) is not bool and type(answer) is not SymBool:
            message = "a predicate must give a boolean, but gives {}"
            failure = Failure("wrong-operand", message, self.node.predicate, answer)
            failure.is_fault_of_type = True
            raise failure
        return answer

    def _demand(self, machine: Machine, value: Value) -> None:
        if not machine.insist(self.verdict(machine, value), self.node):
            raise Failure("mismatch", "does not satisfy", self.node, value, self.predicate)


def unrefined(refined: Type) -> tuple[Type, list[Refinement]]:
    """The type under all outer refinements, and those refinements, outermost first."""
    refinements = []
    while isinstance(refined, Refinement):
        refinements.append(refined)
        refined = refined.base
    return refined, refinements
