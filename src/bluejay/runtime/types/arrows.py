"""Function types, and the functions that they generate."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import INERT, OF_FUNCTIONS, Effect
from bluejay.runtime.calls import apply
from bluejay.runtime.equality import identical, is_repeat
from bluejay.runtime.machine import CALLED, EVERY_DRAW, NOTHING, RETURNED, TRIED
from bluejay.runtime.signals import Failure, Step, mismatch
from bluejay.runtime.types.base import (
    Type,
    as_type,
    delayed_parts,
    delayed_type,
    seen_by_code,
)
from bluejay.runtime.values import Arguments, Closure, Function, Module, Origin, Value
from bluejay.runtime.wrappers import Wrapped, check_argument

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure
    from bluejay.syntax import tree
    from bluejay.syntax.tree import Binding, Node


class Arrow(Type):
    """Has a `codomain` if that can be evaluated ahead of any call, and else `delayed`."""

    __slots__ = ("chain", "codomain", "delayed", "domain", "node")
    forks_itself = True

    def __init__(
        self, node: tree.Arrow, domain: Value, codomain: Value, delayed: Closure | None, chain: int
    ) -> None:
        self.node = node
        self.domain = as_type(domain, node.domain)
        self.codomain = None if delayed else as_type(codomain, node.codomain)
        self.delayed = delayed
        self.chain = chain
        """How many arguments can be taken at once, with no code run between them."""
        super().__init__(OF_FUNCTIONS, [self.domain, self.codomain or self.domain])
        if delayed:
            self.effects |= Effect.RUNS_CODE | (seen_by_code(self.domain) if delayed.arity else 0)
            self.is_surveyed = False

    def combine(self, node: tree.Arrow, domain: Type) -> None:
        """Sets up a subclass that is made of several function types, and has its own `result`."""
        Type.__init__(self, OF_FUNCTIONS | Effect.UNKNOWN)
        self.node, self.domain, self.codomain, self.delayed, self.chain = (
            node,
            domain,
            None,
            None,
            1,
        )

    def result(self, argument: Value) -> Type:
        if self.codomain is not None:
            return self.codomain
        assert self.delayed is not None
        return delayed_type(self.delayed, (argument,)[: self.delayed.arity])

    def generate(self, machine: Machine, site: Site) -> Value:
        if self.node.deterministic:
            machine.allow_draw()  # Its answers are fixed now, though they are drawn later.
        return Generated(machine, self, site)

    def check(self, machine: Machine, value: Value) -> None:
        repeated = self._is_repeat(machine, value)
        if repeated is not None:
            machine.side_check(self.node.span[0], lambda: self._exercise(machine, value), repeated)

    def check_last(self, machine: Machine, value: Value) -> None:
        repeated = self._is_repeat(machine, value)
        if repeated is False or (repeated and machine.oracle.wants(machine.context.scope.peek(1))):
            self._exercise(machine, value)

    def admits(self, machine: Machine, value: Value) -> bool | None:
        return isinstance(value, Function) and (self._has_generated(machine, value) or None)

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        if not isinstance(value, Function):
            return value
        if isinstance(value, Wrapped) and self._has_wrapped(machine, value):
            return value
        is_own = isinstance(value, Generated) and identical(value.type, self)
        if is_own and self.wrap_keeps_generated(machine):
            return value
        return Wrapped(machine, value, self, owner)

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        if self.codomain is not None:
            return self.domain, self.codomain
        assert self.delayed is not None
        codomain = delayed_parts(machine, self.delayed)
        return None if codomain is None else (self.domain, *codomain)

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        return 1

    def structure(self) -> Structure:
        return self.node.deterministic, (self.domain, self.codomain or self.delayed)

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return {"function"}

    def _has_generated(self, machine: Machine, function: Function) -> bool:
        """Whether it generated this function, which therefore passes its check."""
        is_own = isinstance(function, Generated) and identical(function.type, self)
        return is_own and self.has(machine, INERT)

    def _is_typical(self, machine: Machine, function: Generated) -> bool:
        """Whether its check here says as much of every other function of its type.

        A `-->` function is told from the others by its answers, once anything else can see them.
        """
        if not function.type.node.deterministic:
            return True
        return not (function.calls or machine.is_catching or self.can_reach(machine, function))

    def _has_wrapped(self, machine: Machine, function: Wrapped) -> bool:
        return identical(function.type, self) and self.wraps_once(machine)

    def _is_repeat(self, machine: Machine, value: Value) -> bool | None:
        """Whether this path has called such a function at this type; None if none need to."""
        if not isinstance(value, Function):
            raise mismatch(value, "is not a function")
        if not machine.generates:
            return None
        if isinstance(value, Generated):
            if self._has_generated(machine, value):
                return None
            if self._is_typical(machine, value):
                return is_repeat(machine, (value.type, self, value.supply))
        if isinstance(value, Wrapped) and self._has_wrapped(machine, value):
            value = value.inner
        return is_repeat(machine, (value, self))

    def _exercise(self, machine: Machine, function: Function) -> None:
        node = self.node
        machine.hooks.exercising(machine, self, function)
        site = machine.context.scope.child(node.parameter or 0)
        machine.advance(node, TRIED)
        argument = self.domain.generate(machine, site)
        machine.advance(node, CALLED)
        result = origin = None
        outer = machine.context
        context = machine.context = outer.at(outer.scope.child(1))
        try:
            expected = self.result(argument)
            context.forbidden = EVERY_DRAW if node.deterministic else NOTHING
            machine.origin = None
            result = apply(function, node, (argument,))
            context.forbidden, origin = NOTHING, machine.origin
            machine.advance(node, RETURNED)
            expected.check_last(machine, result)
            machine.hooks.returned(machine, self, site, expected, result)
        except Failure as failure:
            failure.steps.append(Step("call", argument, result, node.codomain, origin))
            failure.entered.append(context.scope)
            raise
        finally:
            machine.context = outer


class Generated(Function):
    """Any function of its type. `calls` has each argument with the result that it got."""

    __slots__ = ("calls", "machine", "site", "supply", "type")

    def __init__(self, machine: Machine, type: Arrow, site: Site) -> None:
        self.machine = machine
        self.type = type
        self.site = site
        self.supply = machine.context.origin.supply
        self.calls: list[list[Value]] = []
        self.arity = 1
        self.code = _answer

    def undo(self) -> None:
        self.calls.pop()

    def structure(self) -> Structure:
        remembered = self.calls if self.type.node.deterministic else []
        supplied = self.supply.values() if self.supply else ()
        return id(self), (self.type, *[part for call in remembered for part in call], *supplied)

    def answer(self, argument: Value) -> Value:
        machine = self.machine
        site = self.site.child(len(self.calls))
        call = [argument]
        self.calls.append(call)
        if machine.trail is not None:
            machine.trail.append(self)
        arrow, context = self.type, machine.context
        outer, context.origin = context.origin, Origin(True, self.supply)
        try:
            if self.supply is not None or (arrow.delayed and _may_be_type(argument)):
                from bluejay.runtime.types.parametric import any_member_covers, receive

                machine.was_polymorphic = True
                if machine.is_parametric or self.supply or not any_member_covers(machine, argument):
                    machine.hooks.supplying()
                    supply, argument = receive(self.supply, arrow, argument)
                    context.origin = Origin(True, supply)
            codomain = arrow.result(argument)
            machine.hooks.answering(machine, self, codomain)
            call.append(codomain.generate(machine, site))
        finally:
            context.origin = outer
        return call[1]


def _may_be_type(argument: Value) -> bool:
    return isinstance(argument, Type | Module)


def _answer(function: Generated, where: Node, arguments: Arguments) -> Value:
    machine, arrow, argument = function.machine, function.type, arguments[0]
    machine.spend(5)
    machine.side_checks += 1
    check_argument(machine, arrow, argument, where, None)
    context = machine.context
    saved = context.forbidden
    try:
        if arrow.node.deterministic:
            from bluejay.runtime.arguments import equal

            context.forbidden = NOTHING
            for call in function.calls:
                if len(call) == 2 and equal(machine, call[0], argument):
                    return call[1]
        return function.answer(argument)
    except Failure as failure:
        if failure.code == "nondeterminism" and failure.where is None:
            failure.where = where
        raise
    finally:
        context.forbidden = saved
