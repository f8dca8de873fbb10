"""`mu t a. e`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, cast

from bluejay.analysis.effects import INERT, NO_EFFECT, TRANSPARENT, Effect
from bluejay.runtime.equality import is_repeat
from bluejay.runtime.machine import EVERY_DRAW
from bluejay.runtime.signals import Cause
from bluejay.runtime.types.base import NO_MEMBER, UNKNOWN_SIZE, Marker, Type, as_type
from bluejay.runtime.types.refinements import Refinement, unrefined
from bluejay.runtime.values import Arguments, Closure, Function, Value

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure, Writer
    from bluejay.syntax.tree import Binding, Expr, Node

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

    def structure(self) -> Structure:
        return None, (self.body,)

    def write(self, out: Writer) -> None:
        out.put("<type family>")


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
        super().__init__(NO_EFFECT)
        self.is_surveyed = False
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
        asked = machine.questions + machine.side_checks
        arguments = (self.family or self, *self.arguments)
        unfolded = as_type(
            machine.call_predicate(self.body, written, arguments, EVERY_DRAW), written
        )
        if machine.questions + machine.side_checks == asked:
            self._unfolded = unfolded
        return unfolded

    def generate(self, machine: Machine, site: Site) -> Value:
        unfolded = self.unfold(machine)
        if self._empty is None:
            self._empty = self.size(machine, []) == NO_MEMBER
        # Where draws are forbidden, the first one fails before the type is found to be empty.
        if self._empty and machine.context.forbidden is not EVERY_DRAW:
            if not self.has(machine, INERT):
                # It has no member, but the attempt to make one may still fail.
                repeated = is_repeat(machine, (self,))
                machine.side_check("audit", lambda: unfolded.generate(machine, site), repeated)
            machine.discard(Cause.PRECONDITION)
        return unfolded.generate(machine, site)

    def check(self, machine: Machine, value: Value) -> None:
        self.unfold(machine).check(machine, value)

    def check_last(self, machine: Machine, value: Value) -> None:
        self.unfold(machine).check_last(machine, value)

    def admits(self, machine: Machine, value: Value) -> bool | None:
        return self.unfold(machine).admits(machine, value)

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        if self.has(machine, TRANSPARENT):
            return value
        return self.unfold(machine).wrap(machine, value, owner)

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        if machine.hooks.is_harmless(machine, self):
            return (Marker(Effect.HIDES_FIELDS | Effect.LACKS_EQUALITY),)
        unfolded = self._peek(machine)
        if isinstance(unfolded, MuType):
            # As in `mu t. t`, the check may go round without consuming the value.
            return (unfolded, Marker(Effect.RUNS_CODE))
        return None if unfolded is None else (unfolded,)

    def structure(self) -> Structure:
        return None, (self.body, *self.arguments)

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        if self in enclosing:
            return NO_MEMBER
        unfolded = self._peek(machine) if len(enclosing) < _DEEPEST_SIZING else None
        return UNKNOWN_SIZE if unfolded is None else unfolded.size(machine, [*enclosing, self])

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return self.unfold(machine).shapes(machine)

    def write(self, out: Writer) -> None:
        template = self.body.template
        body = out.written_type(cast("Expr", template.body))
        out.put(f"mu {' '.join(template.parameters)}. {body}")

    def _peek(self, machine: Machine) -> Type | None:
        """The unfolding, if it can be had quickly, asking nothing and failing nowhere."""
        if self._unfolded is None and not self._is_peeking:
            self._is_peeking = True
            try:
                machine.peek(lambda: self.unfold(machine))
            finally:
                self._is_peeking = False
        return self._unfolded


def outermost(machine: Machine, whole: Type) -> tuple[Type, list[Refinement]]:
    """The type under all outer recursion and refinements, and those refinements."""
    inner, refinements = unrefined(whole)
    while isinstance(inner, MuType):
        inner, more = unrefined(inner.unfold(machine))
        refinements += more
    return inner, refinements
