"""Use checking: a wrapped function checks its arguments and wraps its results."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bluejay.analysis.effects import FLAT, TRANSPARENT
from bluejay.runtime.equality import identical, is_repeat
from bluejay.runtime.signals import Failure
from bluejay.runtime.types.base import Type
from bluejay.runtime.values import Arguments, Closure, Function, Module, Structure, Value

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.types.arrows import Arrow
    from bluejay.syntax.tree import Binding, Node

_CALLS_BEFORE_FUSING = 50


class Wrapped(Function):
    __slots__ = ("calls", "env", "inner", "machine", "owner", "type")
    env: Arguments

    def __init__(self, machine: Machine, inner: Function, type: Arrow, owner: Binding | None):
        self.machine = machine
        self.inner = inner
        self.type = type
        self.owner = owner
        self.calls = 0
        self.arity = 1 if isinstance(inner, Wrapped) else min(inner.arity, type.chain)
        self.code = call_wrapped

    def unwrap(self) -> tuple[Function, Type | None] | None:
        return self.inner, self.type

    def structure(self) -> Structure:
        return None, (self.inner, self.type)

    def partly(self, where: Node, arguments: Arguments) -> Value:
        return call_wrapped(self, where, arguments)

    def waits(self, arguments: Arguments) -> bool:
        if len(arguments) >= self.arity:
            return False
        arrow: Any = self.type
        for argument in arguments:
            if type(argument) is not arrow.domain.native or arrow.codomain is None:
                return False
            arrow = arrow.codomain
        return True

    def postcondition(self, where: Node, arguments: Arguments) -> PendingPostcondition:
        """For fused code, whose signature is all native types."""
        arrow: Any = self.type
        for _ in arguments[1:]:
            arrow = arrow.codomain
        return PendingPostcondition(self, arrow.codomain, arrow.node.codomain, where, arguments)

    def fuse(self) -> None:
        """Compiles a signature of integers and booleans into the function's own code."""
        if type(self.inner) is not Closure or self.inner.arity != self.arity:
            return
        natives = []
        rest: Any = self.type
        for _ in range(self.arity):
            if rest.codomain is None or rest.domain.native not in (int, bool):
                return
            natives.append(rest.domain.native)
            rest = rest.codomain
        checked = self.machine.hooks.checks_results
        if rest.native in (int, bool) or (not checked and rest.has(self.machine, TRANSPARENT)):
            self.env = self.inner.env
            self.code = self.inner.template.fused(tuple(natives), rest.native if checked else None)


def call_wrapped(function: Wrapped, where: Node, arguments: Arguments) -> Value:
    machine = function.machine
    machine.spend()
    function.calls += 1
    if function.calls == _CALLS_BEFORE_FUSING and machine.hooks.fuses:
        function.fuse()
    rest: Any = function.type
    admitted = []
    for argument in arguments:
        arrow = rest
        if type(argument) is arrow.domain.native:
            admitted.append(argument)
        else:
            check_argument(machine, arrow, argument, where, function.owner)
            admitted.append(arrow.domain.wrap(machine, argument, None))
        rest = arrow.codomain or arrow.result(argument)
    if not machine.contracts and rest.has(machine, TRANSPARENT):
        return function.inner, where, tuple(admitted), None
    postcondition = PendingPostcondition(function, rest, arrow.node.codomain, where, arguments)
    return machine.hooks.owe(postcondition, tuple(admitted))


def check_argument(
    machine: Machine, arrow: Arrow, argument: Value, where: Node, owner: Binding | None
) -> None:
    try:
        check_or_fork(machine, arrow.domain, argument, arrow.node.domain)
    except Failure as failure:
        failure.claimed("argument", where, argument, arrow.node.domain, owner)
        raise


def check_or_fork(machine: Machine, expected: Type, value: Value, written: Node) -> None:
    """Checks a value so that the run can go on even if the check would not end."""
    if expected.forks_itself or expected.has(machine, FLAT):
        expected.check(machine, value)
        return
    passed_around = isinstance(value, Function | Module) and machine.generates
    repeated = passed_around and is_repeat(machine, (None, None, value, expected))
    machine.side_check(written.span, lambda: expected.check_last(machine, value), repeated)


class PendingPostcondition:
    """What a wrapper has still to do once the call that it passed on returns."""

    __slots__ = ("arguments", "checks", "function", "type", "where", "written")

    def __init__(
        self, function: Wrapped, type: Type, written: Node, where: Node, arguments: Arguments
    ) -> None:
        self.function = function
        self.type = type
        self.written = written
        self.where = where
        self.arguments = arguments
        self.checks = function.machine.contracts

    def changes_result(self) -> bool:
        return not self.type.has(self.function.machine, TRANSPARENT)

    def repeats(self, outer: PendingPostcondition) -> bool:
        """Whether wrapping for `outer` straight after this one does all that both would."""
        return identical(self.type, outer.type) and self.type.wraps_once(self.function.machine)

    def keep(self, result: Value) -> Value:
        if type(result) is self.type.native:
            return result
        machine, owner = self.function.machine, self.function.owner
        if self.checks:
            saved, machine.generates = machine.generates, False
            try:
                machine.side_check("result", lambda: self.type.check_last(machine, result))
            except Failure as failure:
                failure.claimed("result", self.where, result, self.written, owner)
                raise
            finally:
                machine.generates = saved
        return self.type.wrap(machine, result, owner)
