"""The points at which tracing, proving and plain running differ from searching."""

from __future__ import annotations

from enum import Enum, auto
from typing import TYPE_CHECKING

from bluejay.runtime.types.refinements import Refinement

if TYPE_CHECKING:
    from bluejay.runtime.bindings import Declared
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.types.arrows import Arrow, Generated
    from bluejay.runtime.types.atoms import AbstractType
    from bluejay.runtime.types.base import Type
    from bluejay.runtime.types.recursive import MuType
    from bluejay.runtime.values import Arguments, Value
    from bluejay.runtime.wrappers import PendingPostcondition
    from bluejay.syntax.tree import Node, Refine


class Stamps(Enum):
    """When data remembers a check that it has passed, so that it is not checked again."""

    NEVER = auto()
    IF_FLAT = auto()
    ALWAYS = auto()
    """Right only where nothing is generated, so that a check gives the same answer each time."""


class Hooks:
    """As a search needs them."""

    stamps = Stamps.IF_FLAT
    traces = False
    """Whether code is compiled to note its calls, at the cost of proper tail calls."""
    checks_results = False
    fuses = True

    def read(self, machine: Machine, number: Value) -> None:
        """`input` gave a number."""

    def owe(self, postcondition: PendingPostcondition, arguments: Arguments) -> Value:
        """A wrapper passes a call on."""
        return postcondition.function.inner, postcondition.where, arguments, postcondition

    def exercising(self, machine: Machine, arrow: Arrow, function: Value) -> None:
        """A function is about to be checked, by a call on a generated argument."""

    def returned(
        self, machine: Machine, arrow: Arrow, site: Site, expected: Type, result: Value
    ) -> None:
        """A function has been called on the argument generated at `site`, and has passed."""

    def provided(self, machine: Machine, group: list[Declared]) -> None:
        """A statement has been evaluated for the sake of a later one."""

    def refinement(self, node: Refine, base: Value, predicate: Value) -> Refinement:
        return Refinement(node, base, predicate)

    def recursive(self, machine: Machine, bound: Declared) -> Declared:
        """A function of a `let rec` is about to be bound."""
        return bound

    def answering(self, machine: Machine, function: Generated, codomain: Type) -> None:
        """A generated function is about to generate a result."""

    def supplying(self) -> None:
        """A generated function is about to be held to parametricity."""

    def made_abstract(self, machine: Machine, abstract: AbstractType) -> None:
        """An abstract type has been generated."""

    def made_subtype(self, bound: Node) -> None:
        """A subtype is about to be generated."""

    def dispatching(self, value: Value) -> None:
        """What happens next depends on which types a value is in."""

    def is_harmless(self, machine: Machine, instance: MuType) -> bool:
        """Whether a recursive type is known to be plain data without being unfolded."""
        return False


class Contracts(Hooks):
    """For `bluejay run`, where annotations are checked as values flow through them."""

    stamps = Stamps.ALWAYS
    checks_results = True
