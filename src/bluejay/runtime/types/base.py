"""What every type can do."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.runtime.signals import Failure

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Arguments, Closure, Value
    from bluejay.syntax.tree import Binding, Node

INERT = 1
"""No user code runs when it generates or checks, so what it generates passes its check."""
FLAT = 2
"""Inert, and its check calls nothing, so the check ends."""
TRANSPARENT = 4
"""Wrapping changes nothing."""
EVERY_TRAIT = INERT | FLAT | TRANSPARENT

NO_MEMBER = float("inf")
_MOST_TYPES_SURVEYED = 60


class Type:
    __slots__ = ("listed", "traits")

    own_traits = EVERY_TRAIT
    """The traits that it has if all of its parts do."""
    forks_itself = False
    """Whether its check, by itself, leaves all that may not end to a side check."""
    native: type | None = None
    """A Python class whose instances all pass the check, and are not wrapped."""

    def __init__(self, parts: Iterable[Type] = ()) -> None:
        self.listed: Type | None = None
        self.traits: int | None = None
        """None until a recursive part has been looked into."""
        traits = self.own_traits
        for part in parts:
            if part.traits is None:
                return
            traits &= part.traits
        self.traits = traits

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

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        """`owner` made the promise. A value that would fail the check is left as it is."""
        return value

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        """The types that its traits rest on; None if they cannot be seen without a choice."""
        return ()

    def structure(self) -> tuple[Hashable, tuple[Value, ...]]:
        """Two types of one class are the same if their labels and these values are."""
        return id(self), ()

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        """Roughly that of its smallest member. `NO_MEMBER` only if it surely has none."""
        return 1

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        """The `shape_of` its members; None if they can have any."""
        raise NotImplementedError

    def has(self, machine: Machine, trait: int) -> bool:
        traits = self.traits
        if traits is None:
            traits = self.traits = self._survey(machine)
        return traits & trait != 0

    def _survey(self, machine: Machine) -> int:
        traits = EVERY_TRAIT
        seen: set[Type] = {self}
        waiting: list[Type] = [self]
        while waiting and traits:
            current = waiting.pop()
            if current.traits is not None:
                traits &= current.traits
                continue
            parts = current.parts(machine)
            if parts is None or len(seen) > _MOST_TYPES_SURVEYED:
                return 0
            traits &= current.own_traits
            waiting += [part for part in parts if part not in seen]
            seen.update(waiting)
        return traits


class NotAType(Type):
    """Stands where a type was needed. It is an error only once it is used as one."""

    __slots__ = ("value", "where")
    own_traits = 0

    def __init__(self, value: Value, where: Node) -> None:
        super().__init__()
        self.value = value
        self.where = where

    def generate(self, machine: Machine, site: Site) -> Value:
        raise self._failure()

    def check(self, machine: Machine, value: Value) -> None:
        raise self._failure()

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        raise self._failure()

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        raise self._failure()

    def structure(self) -> tuple[Hashable, tuple[Value, ...]]:
        return None, (self.value,)

    def _failure(self) -> Failure:
        return Failure("not-a-type", "{} is used as a type, but is not one", self.where, self.value)


def delayed_type(code: Closure, arguments: Arguments) -> Type:
    """Evaluates a codomain, or the type of a member of a signature."""
    template = code.template
    machine = template.compiler.machine
    return as_type(machine.evaluate_type(code, template.body, arguments), template.body)


def as_type(value: Value, where: Node) -> Type:
    return value if isinstance(value, Type) else NotAType(value, where)
