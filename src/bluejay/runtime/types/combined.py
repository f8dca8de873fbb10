"""`singletype t` and `a & b`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import INERT, TRANSPARENT, Effect
from bluejay.runtime.equality import identical, is_repeat
from bluejay.runtime.signals import Abandoned, Failure, Step, mismatch
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.types.base import NotAType, Type, as_type
from bluejay.runtime.types.recursive import MuType
from bluejay.runtime.values import (
    SCALAR_SHAPES,
    Arguments,
    Function,
    Lazy,
    Structured,
    Value,
    classified,
)

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure, Writer
    from bluejay.syntax.tree import Binary, Binding, Node


class Singleton(Type):
    __slots__ = ("member", "where")

    def __init__(self, member: Value, where: Node) -> None:
        self.member = as_type(member, where)
        self.where = where
        super().__init__(Effect.HOLDS_TYPES | Effect.SAMPLES_TYPES, [self.member])

    def generate(self, machine: Machine, site: Site) -> Value:
        return self.member.value if isinstance(self.member, NotAType) else self.member

    def check(self, machine: Machine, value: Value) -> None:
        if not isinstance(value, Type):
            raise mismatch(value, "is not a type")
        same = identical(value, self.member)
        if not machine.generates or (same and value.has(machine, INERT)):
            return
        self._include(machine, value, self.member, "it has")
        if not same:
            self._include(machine, self.member, value, "it lacks")

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        return (self.member,)

    def structure(self) -> Structure:
        return None, (self.member,)

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return {"type"}

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        return 1

    def write(self, out: Writer) -> None:
        out.put("singletype ")
        out.write(self.member, atomic=True)

    def _include(self, machine: Machine, source: Type, target: Type, direction: str) -> None:
        def check_sample() -> None:
            sample = source.generate(machine, machine.context.scope.child(0))
            try:
                target.check_last(machine, sample)
            except Failure as failure:
                failure.steps.append(Step("sample", direction, sample))
                raise

        machine.side_check(direction, check_sample, is_repeat(machine, (None, source, target)))


class Intersection(Type):
    __slots__ = ("members", "node")

    def __init__(self, node: Binary, left: Value, right: Value) -> None:
        self.node = node
        self.members: list[Type] = []
        for side in (as_type(left, node.left), as_type(right, node.right)):
            self.members += side.members if isinstance(side, Intersection) else [side]
        super().__init__(Effect.RUNS_CODE, self.members)
        if not (self.is_surveyed and not self.effects & TRANSPARENT):
            self.effects |= Effect.UNKNOWN

    def generate(self, machine: Machine, site: Site) -> Value:
        arrows = self._arrows(machine)
        domains = [arrow.domain.shapes(machine) for arrow in arrows or ()]
        shapes = [shape for domain in domains for shape in domain or ()]
        if arrows is None or None in domains or len(set(shapes)) < len(shapes):
            raise self.unsupported("generated")
        cases = [arrow.generate(machine, site.child(index)) for index, arrow in enumerate(arrows)]
        return Overloaded(machine, self, list(zip(domains, cases, strict=True)), None)

    def check(self, machine: Machine, value: Value) -> None:
        for member in self.members:
            member.check(machine, value)

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        if not isinstance(value, Function) or self.has(machine, TRANSPARENT):
            return value
        arrows = self._arrows(machine)
        if arrows is None:
            raise self.unsupported("used")
        cases = [(part.domain.shapes(machine), part.wrap(machine, value, owner)) for part in arrows]
        return Overloaded(machine, self, cases, value)

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        return self.members

    def structure(self) -> Structure:
        return None, tuple(self.members)

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        known = [member.shapes(machine) for member in self.members]
        limited = [shapes for shapes in known if shapes is not None]
        return set.intersection(*limited) if limited else None

    def unsupported(self, action: str) -> Abandoned:
        reason = (
            f"an intersection can be {action} only if its parts are functions "
            "whose domains differ in outermost shape"
        )
        return Abandoned("unsupported", reason, self.node)

    def _arrows(self, machine: Machine) -> list[Arrow] | None:
        arrows: list[Arrow] = []
        waiting = self.members[::-1]
        while waiting:
            member = waiting.pop()
            if isinstance(member, MuType):
                waiting.append(member.unfold(machine))
            elif isinstance(member, Intersection):
                waiting += member.members[::-1]
            elif not isinstance(member, Arrow):
                return None
            elif not any(identical(member, arrow) for arrow in arrows):
                arrows.append(member)
        return arrows


class Overloaded(Function):
    """Picks one of several functions by the shape of its argument."""

    __slots__ = ("cases", "inner", "machine", "type")

    def __init__(
        self,
        machine: Machine,
        type: Intersection,
        cases: list[tuple[set[Hashable] | None, Function]],
        inner: Function | None,
    ) -> None:
        self.machine = machine
        self.type = type
        self.cases = cases
        self.inner = inner
        """The function that the cases wrap, unless they are generated."""
        self.arity = 1
        self.code = _dispatch

    def unwrap(self) -> tuple[Function, Type | None] | None:
        return None if self.inner is None else (self.inner, self.type)

    def structure(self) -> Structure:
        return None, (self.type, *[case for _, case in self.cases])


def _dispatch(function: Overloaded, where: Node, arguments: Arguments) -> Value:
    shape = shape_of(function.machine, arguments[0])
    picked = [case for shapes, case in function.cases if shapes is None or shape in shapes]
    if len(picked) > 1:
        raise function.type.unsupported("used")
    if not picked:
        failure = mismatch(arguments[0], "fits no part of the intersection")
        failure.claimed("argument", where, arguments[0], function.type.node, None)
        raise failure
    return picked[0], where, arguments, None


def shape_of(machine: Machine, value: Value) -> Hashable:
    if isinstance(value, Lazy) and not value.is_list:
        machine.force(value)
    known = classified(value)
    return known.outer_shape() if isinstance(known, Structured) else SCALAR_SHAPES[type(known)]
