"""`mu t a. e`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.runtime.equality import is_repeat
from bluejay.runtime.machine import EVERY_DRAW
from bluejay.runtime.oracle import Oracle
from bluejay.runtime.signals import Discarded, Failure
from bluejay.runtime.types.base import INERT, NO_MEMBER, TRANSPARENT, Type, as_type
from bluejay.runtime.values import Arguments, Closure, Function, Value

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.syntax.tree import Binding, Node

_PEEK_FUEL = 500
_DEEPEST_SIZING = 10
_MOST_INSTANCES = 10_000


def recursive_type(machine: Machine, body: Closure) -> Value:
    """`body` takes the whole, then the parameters."""
    key = (body.template, *map(id, body.env))
    made = machine.instances.get(key)
    if made is None:
        made = MuType(body, None, ()) if body.arity == 1 else MuFamily(machine, body)
        _remember(machine, key, made)
    return made


def _remember(machine: Machine, key: Hashable, made: Value) -> None:
    """`made` keeps alive the values whose ids are in `key`."""
    if len(machine.instances) > _MOST_INSTANCES:
        machine.instances.clear()
    machine.instances[key] = made


class MuFamily(Function):
    """A recursive type that still needs its parameters."""

    __slots__ = ("body", "machine")

    def __init__(self, machine: Machine, body: Closure) -> None:
        self.machine = machine
        self.body = body
        self.arity = body.arity - 1
        self.code = _instantiate


def _instantiate(family: MuFamily, where: Node, arguments: Arguments) -> Value:
    key = (family, *map(id, arguments))
    made = family.machine.instances.get(key)
    if made is None:
        made = MuType(family.body, family, arguments)
        _remember(family.machine, key, made)
    return made


class MuType(Type):
    __slots__ = ("_empty", "_is_peeking", "_unfolded", "arguments", "body", "family")

    def __init__(self, body: Closure, family: MuFamily | None, arguments: Arguments) -> None:
        super().__init__()
        self.traits = None
        self.body = body
        self.family = family
        self.arguments = arguments
        self._unfolded: Type | None = None
        self._empty: bool | None = None
        self._is_peeking = False

    def unfold(self, machine: Machine) -> Type:
        machine.spend()
        if self._unfolded is not None:
            return self._unfolded
        written = self.body.template.body
        asked = machine.draws + machine.side_checks
        arguments = (self.family or self, *self.arguments)
        unfolded = as_type(
            machine.call_predicate(self.body, written, arguments, EVERY_DRAW), written
        )
        if machine.draws + machine.side_checks == asked:
            self._unfolded = unfolded
        return unfolded

    def generate(self, machine: Machine, site: Site) -> Value:
        unfolded = self.unfold(machine)
        if self._empty is None:
            self._empty = self.size(machine, []) == NO_MEMBER
        if self._empty:
            if not self.has(machine, INERT):
                # It has no member, but the attempt to make one may still fail.
                repeated = is_repeat(machine, (self,))
                machine.side_check("audit", lambda: unfolded.generate(machine, site), repeated)
            raise Discarded
        return unfolded.generate(machine, site)

    def check(self, machine: Machine, value: Value) -> None:
        self.unfold(machine).check(machine, value)

    def check_last(self, machine: Machine, value: Value) -> None:
        self.unfold(machine).check_last(machine, value)

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        if self.has(machine, TRANSPARENT):
            return value
        return self.unfold(machine).wrap(machine, value, owner)

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        if machine.hooks.is_harmless(machine, self):
            return (_Harmless(),)
        unfolded = self._peek(machine)
        if isinstance(unfolded, MuType):
            return (unfolded, _Unproductive())
        return None if unfolded is None else (unfolded,)

    def structure(self) -> tuple[Hashable, tuple[Value, ...]]:
        return None, (self.body, *self.arguments)

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        if self in enclosing:
            return NO_MEMBER
        unfolded = self._peek(machine) if len(enclosing) < _DEEPEST_SIZING else None
        return 100 if unfolded is None else unfolded.size(machine, [*enclosing, self])

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return self.unfold(machine).shapes(machine)

    def _peek(self, machine: Machine) -> Type | None:
        """The unfolding, if it can be had quickly, asking nothing and failing nowhere."""
        if self._unfolded is None and not self._is_peeking:
            # It costs no fuel, so that what is cached does not change how far a run gets.
            machine.clock()
            saved = (
                machine.oracle,
                machine.fuel,
                machine.draws,
                machine.side_checks,
                machine.skipping,
            )
            refusing = Oracle()
            if hasattr(machine.oracle, "algebra"):
                refusing.algebra = machine.oracle.algebra
            machine.oracle, machine.skipping, self._is_peeking = refusing, False, True
            try:
                machine.excursion(machine.scope, lambda: self.unfold(machine), _PEEK_FUEL)
            except Failure:
                return None
            finally:
                machine.oracle, machine.fuel, machine.draws = saved[:3]
                machine.side_checks, machine.skipping = saved[3:]
                self._is_peeking = False
        return self._unfolded


class _Unproductive(Type):
    """Marks a type such as `mu t. t`, whose check may go round without consuming the value."""

    __slots__ = ()
    own_traits = TRANSPARENT


class _Harmless(Type):
    """Marks a type that is known to be inert, though it cannot be unfolded without a choice."""

    __slots__ = ()
    own_traits = INERT
