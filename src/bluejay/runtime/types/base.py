"""What every type can do, and the conditions on which work at a type may be left out."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import (
    FIRST_ORDER,
    INERT,
    KEEPS_FIELDS,
    NO_EFFECT,
    SEES_ONLY_WRAPPED,
    TRANSPARENT,
    Effect,
)
from bluejay.runtime.signals import Failure
from bluejay.runtime.values import Structure, Structured, reachable

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Arguments, Closure, Value, Writer
    from bluejay.syntax.tree import Binding, Node

NO_MEMBER = float("inf")
UNKNOWN_SIZE = 100
"""The size of a type that was not looked into. A smaller size shows that there is a member."""
_MOST_TYPES_SURVEYED = 60
"""More would show the traits of larger types, and cost more on those that unfold without end."""


class Type(Structured):
    __slots__ = ("effects", "is_surveyed", "listed")

    is_atomic = False
    forks_itself = False
    """Whether its check, by itself, leaves all that may not end to a side check."""
    native: type | None = None
    """A Python class whose instances all pass the check, and are not wrapped."""

    def __init__(self, effects: int, parts: Iterable[Type] = ()) -> None:
        """`effects` are its own. It has those of its parts too."""
        self.listed: Type | None = None
        self.is_surveyed = True
        """Until it is, `effects` lacks those of parts that have not been evaluated."""
        for part in parts:
            effects |= part.effects
            self.is_surveyed &= part.is_surveyed
        self.effects: int = effects

    @abstractmethod
    def generate(self, machine: Machine, site: Site) -> Value:
        raise NotImplementedError

    def construct(self, machine: Machine, site: Site) -> Value:
        """Makes the outermost constructor of a value that `generate` left lazy."""
        raise NotImplementedError

    def check(self, machine: Machine, value: Value) -> None:
        """Raises `Failure`, or offers what may never end as a side check."""
        raise NotImplementedError

    def check_last(self, machine: Machine, value: Value) -> None:
        """`check`, where nothing follows that it could hide."""
        self.check(machine, value)

    def admits(self, machine: Machine, value: Value) -> bool | None:
        """Whether a value passes the check; None if that cannot be told without calling it.

        Unlike a check, it runs predicates then and there, and the run waits for the answer.
        """
        raise NotImplementedError

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        """`owner` made the promise. A value that would fail the check is left as it is."""
        return value

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        """The types that its effects come from; None if they cannot be seen without a choice."""
        return ()

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        """Roughly that of its smallest member. `NO_MEMBER` only if it surely has none."""
        return UNKNOWN_SIZE

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        """The shapes of its members; None if they can have any."""
        raise NotImplementedError

    def itself(self) -> Type:
        """The type that the program takes it for."""
        return self

    def outer_shape(self) -> Hashable:
        return "type"

    def write(self, out: Writer) -> None:
        out.put(out.written_type(self.node))  # type: ignore[attr-defined]

    def has(self, machine: Machine, trait: int) -> bool:
        """Whether it is shown to have a trait of `analysis.effects`."""
        if not (self.is_surveyed or self.effects & trait):
            self.effects, self.is_surveyed = self._survey(machine), True
        return not self.effects & trait

    def surely_generates(self, machine: Machine) -> bool:
        """Whether it has a member, and making one can neither fail nor loop."""
        return self.has(machine, INERT) and self.size(machine, []) < UNKNOWN_SIZE

    def wraps_once(self, machine: Machine) -> bool:
        """Whether wrapping a value that it has wrapped already changes nothing.

        A second wrapper on a function checks an argument that the first has wrapped. So
        `{ r : { p : int } | has_q r } -> int` passes `{ p = 1; q = 1 }` once, but not twice.
        """
        return self.has(machine, FIRST_ORDER) or self.has(machine, SEES_ONLY_WRAPPED)

    def wrap_keeps_generated(self, machine: Machine) -> bool:
        """Whether wrapping a value that it has generated changes nothing.

        A generated function checks its arguments as a wrapper would, but hides no fields. Only
        a `-->` function can tell: it compares what it is given.
        """
        if not self.wraps_once(machine):
            return False
        if self.has(machine, FIRST_ORDER) or self.has(machine, KEEPS_FIELDS):
            return True
        return not machine.analysis.of_program() & (Effect.COMPARES_FUNCTIONS | Effect.UNKNOWN)

    def can_reach(self, machine: Machine, target: Structured) -> bool:
        """Whether its code may get at a generated value."""
        if self.has(machine, INERT):
            return False
        return any(each is target for each in reachable([self], machine.closed))

    def _survey(self, machine: Machine) -> int:
        effects = NO_EFFECT
        seen: set[Type] = {self}
        waiting: list[Type] = [self]
        while waiting and not effects & Effect.UNKNOWN:
            current = waiting.pop()
            parts = () if current.is_surveyed else current.parts(machine)
            effects |= current.effects
            if parts is None or len(seen) > _MOST_TYPES_SURVEYED:
                return effects | Effect.UNKNOWN
            waiting += [part for part in parts if part not in seen]
            seen.update(waiting)
        may_run_code = effects & Effect.DISPATCHES and effects & TRANSPARENT
        return effects | Effect.UNKNOWN if may_run_code else effects


class Marker(Type):
    """Stands among the parts of a type for effects that no real part accounts for."""

    __slots__ = ()

    def generate(self, machine: Machine, site: Site) -> Value:
        raise NotImplementedError

    def structure(self) -> Structure:
        return id(self), ()


class NotAType(Type):
    """Stands where a type was needed. It is an error only once it is used as one."""

    __slots__ = ("value", "where")

    def __init__(self, value: Value, where: Node) -> None:
        super().__init__(Effect.UNKNOWN)
        self.value = value
        self.where = where

    def generate(self, machine: Machine, site: Site) -> Value:
        raise self._failure()

    def check(self, machine: Machine, value: Value) -> None:
        raise self._failure()

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        raise self._failure()

    def admits(self, machine: Machine, value: Value) -> bool | None:
        raise self._failure()

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        raise self._failure()

    def structure(self) -> Structure:
        return None, (self.value,)

    def write(self, out: Writer) -> None:
        out.write(self.value)

    def _failure(self) -> Failure:
        return Failure("not-a-type", "{} is used as a type, but is not one", self.where, self.value)


def all_admit(machine: Machine, pairs: Iterable[tuple[Type, Value]]) -> bool | None:
    answer: bool | None = True
    for expected, value in pairs:
        machine.spend()
        admitted = expected.admits(machine, value)
        if admitted is False:
            return False
        answer = answer and admitted
    return answer


def dispatching(members: list[Type]) -> int:
    """The effect of wrapping by whichever of some types a value turns out to be in."""
    if not all(member.is_surveyed for member in members):
        return Effect.DISPATCHES
    return Effect.UNKNOWN if any(member.effects & TRANSPARENT for member in members) else NO_EFFECT


def seen_by_code(given: Type) -> int:
    """The effect of handing a member to a predicate or a dependent type, before it is wrapped."""
    is_plain = given.is_surveyed and not given.effects & TRANSPARENT
    return NO_EFFECT if is_plain else Effect.SEES_UNWRAPPED


def delayed_type(code: Closure, arguments: Arguments) -> Type:
    """Evaluates a codomain, or the type of a member of a signature."""
    template = code.template
    machine = template.compiler.machine
    return as_type(machine.evaluate_type(code, template.body, arguments), template.body)


def delayed_parts(machine: Machine, code: Closure) -> list[Type] | None:
    """The `parts` of every type that a codomain or a member of a signature can come to."""
    if not code.arity:
        evaluated = machine.peek(lambda: delayed_type(code, ()))
        return None if evaluated is None else [evaluated]
    written = machine.analysis.of_type(code.template.body)
    captured = dict(zip(code.template.captured, code.env, strict=True))
    named = [part for name in written.names if isinstance(part := captured.get(name), Type)]
    return [Marker(written.effects), *named] if len(named) == len(written.names) else None


def as_type(value: Value, where: Node) -> Type:
    return value if isinstance(value, Type) else NotAType(value, where)
