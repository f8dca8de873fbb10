"""Hooks for the one replay that a report is made from."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.runtime.bindings import Declared, uphold
from bluejay.runtime.calls import apply
from bluejay.runtime.hooks import Hooks
from bluejay.runtime.signals import Failure
from bluejay.runtime.values import Arguments, Function, Value

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.wrappers import PendingPostcondition
    from bluejay.syntax.tree import Apply, Binding


class Blaming(Hooks):
    """Checks what earlier declarations give, so that the first promise to be broken fails."""

    checks_results = True

    def __init__(self) -> None:
        self.on_trial: Binding | None = None
        """The annotation being checked, which therefore promises nothing yet."""

    def begin(self, on_trial: Binding) -> None:
        """Called before each run."""
        self.on_trial = on_trial

    def provided(self, machine: Machine, group: list[Declared]) -> None:
        machine.skipping = machine.generates = False
        try:
            for declared in group:
                uphold(machine, declared)
        finally:
            machine.skipping = machine.generates = True


class Tracing(Blaming):
    """Also notes the calls that a failure unwinds through, which suits only a short run."""

    traces = True
    fuses = False

    def call(self, function: Value, node: Apply, arguments: Arguments) -> Value:
        """Applies the last of `arguments`; `function` has had the others."""
        if not isinstance(function, Function):
            message = "{} is called, but is not a function"
            if len(arguments) > 1:
                message = "there are too many arguments: what is left to call is {}"
            failure = Failure("not-a-function", message, node, function)
            failure.surplus = len(arguments) - 1
            raise failure
        try:
            return apply(function, node.arguments[len(arguments) - 1], arguments[-1:])
        except Failure as failure:
            failure.calls.append((node, arguments))
            raise

    def read(self, machine: Machine, number: Value) -> None:
        machine.inputs.append(number)

    def owe(self, postcondition: PendingPostcondition, arguments: Arguments) -> Value:
        owner, machine = postcondition.function.owner, postcondition.function.machine
        machine.origin = None
        try:
            result = apply(postcondition.function.inner, postcondition.where, arguments)
        except Failure as failure:
            if owner is not None:
                failure.owners.append(owner)
            raise
        postcondition.where = machine.origin or postcondition.where
        postcondition.checks = postcondition.checks and (
            owner is None or owner is not self.on_trial
        )
        return postcondition.keep(result)
