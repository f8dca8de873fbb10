"""`t || u`. Its check catches the failure of one part, and goes on to the next in the same run."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

from bluejay.analysis.effects import FLAT, TRANSPARENT
from bluejay.runtime.signals import Abandoned, Failure, mismatch
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.types.base import NO_MEMBER, Type, dispatching
from bluejay.runtime.types.recursive import outermost
from bluejay.runtime.values import SCALAR_SHAPES, Function, Lazy, Structured, classified
from bluejay.runtime.wrappers import Wrapped

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure, Value, Writer
    from bluejay.syntax.tree import Binding, Node


class Union(Type):
    __slots__ = ("members", "node")
    forks_itself = True

    def __init__(self, node: Node, sides: Sequence[Type]) -> None:
        self.node = node
        self.members: list[Type] = []
        for side in sides:
            self.members += side.members if type(side) is Union else [side]
        super().__init__(dispatching(self.members), self.members)

    def generate(self, machine: Machine, site: Site) -> Value:
        machine.allow_draw()
        machine.note_question()
        sizes = [member.size(machine, [self]) for member in self.members]
        index = machine.oracle.choose(site, sorted(range(len(sizes)), key=sizes.__getitem__), self)
        return self.members[index].generate(machine, site.child(("part", index)))

    def check(self, machine: Machine, value: Value) -> None:
        if self.has(machine, FLAT):
            self.check_last(machine, value)
        else:
            machine.side_check(self.node.span, lambda: self.check_last(machine, value))

    def check_last(self, machine: Machine, value: Value) -> None:
        *others, last = self.fitting(machine, value) or [self.members[-1]]
        failures = []
        for member in others:
            failure = _failure_of(machine, member, value)
            if failure is None:
                return
            failures.append(failure)
        try:
            last.check(machine, value)
        except Failure as failure:
            raise _joined([*failures, failure], value) from None

    def admits(self, machine: Machine, value: Value) -> bool | None:
        answer: bool | None = False
        for member in self.fitting(machine, value):
            admitted = member.admits(machine, value)
            if admitted:
                return True
            answer = None if admitted is None else answer
        return answer

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        if self.has(machine, TRANSPARENT):
            return value
        left = self._left_for(machine, value)
        if len(left) < 2:
            return left[0].wrap(machine, value, owner) if left else value
        parts = [outermost(machine, member)[0] for member in left]
        arrows = [part for part in parts if isinstance(part, Arrow)]
        if not (arrows and isinstance(value, Function)):
            reason = "which part of a union holds these functions cannot be told without a call"
            raise Abandoned("unsupported", reason, self.node)
        return Wrapped(machine, value, _CommonArrow(self.node, arrows), owner)

    def fitting(self, machine: Machine, value: Value) -> list[Type]:
        """The parts that a value does not fail by its outermost form alone."""
        machine.hooks.dispatching(value)
        shape = shape_of(machine, value)
        known = [(member, member.shapes(machine)) for member in self.members]
        return [member for member, shapes in known if shapes is None or shape in shapes]

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        return self.members

    def structure(self) -> Structure:
        return None, self.members

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        if self in enclosing:
            return NO_MEMBER
        machine.spend()
        return min([member.size(machine, [*enclosing, self]) for member in self.members])

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        machine.spend()
        known = [member.shapes(machine) for member in self.members]
        return None if None in known else {shape for shapes in known for shape in shapes or ()}

    def write(self, out: Writer) -> None:
        for index, member in enumerate(self.members):
            out.put(" || " * bool(index))
            out.write(member, atomic=True)

    def _left_for(self, machine: Machine, value: Value) -> list[Type]:
        """The parts that the value may pass, up to the first that it surely does."""
        fitting = self.fitting(machine, value)
        if len(fitting) == 1:
            return fitting
        left = []
        for member in fitting:
            admitted = member.admits(machine, value)
            if admitted is not False:
                left.append(member)
            if admitted:
                break
        return left


class _CommonArrow(Arrow):
    """How a function may be used if it has one of several types, and nobody knows which."""

    __slots__ = ("arrows", "where")

    def __init__(self, where: Node, arrows: list[Arrow]) -> None:
        from bluejay.runtime.types.intersections import Intersection

        self.where, self.arrows = where, arrows
        self.combine(arrows[0].node, Intersection(where, [arrow.domain for arrow in arrows]))

    def result(self, argument: Value) -> Type:
        return Union(self.where, [arrow.result(argument) for arrow in self.arrows])

    def structure(self) -> Structure:
        return None, self.arrows


def shape_of(machine: Machine, value: Value) -> Hashable:
    if isinstance(value, Lazy) and not value.is_list:
        machine.force(value)
    known = classified(value)
    return known.outer_shape() if isinstance(known, Structured) else SCALAR_SHAPES[type(known)]


def _failure_of(machine: Machine, member: Type, value: Value) -> Failure | None:
    """Checks a value at one part. A side check that fails on a fork comes back here too."""
    audited, was_catching = len(machine.audited), machine.is_catching
    machine.is_catching = True
    try:
        member.check(machine, value)
    except Failure as failure:
        if failure.is_fault_of_type:
            raise
        return failure
    finally:
        # A check whose failure was no error does not stand for a later one.
        del machine.audited[audited:]
        machine.is_catching = was_catching
    return None


def _joined(failures: list[Failure], value: Value) -> Failure:
    """One failure for them all. Its replay must enter the side checks of each."""
    shown = failures[-1]
    if len(failures) == 1 and shown.steps:
        return shown
    if not (shown.is_fault_of_type or any(step.kind == "call" for step in shown.steps)):
        shown = mismatch(value, "is in no part of the union")
    shown.entered = [site for failure in failures for site in failure.entered]
    return shown
