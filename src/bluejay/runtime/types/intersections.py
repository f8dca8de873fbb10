"""`a & b`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, TypeVar, cast

from bluejay.analysis.effects import TRANSPARENT, Effect
from bluejay.runtime.equality import identical
from bluejay.runtime.signals import Abandoned, Cause, mismatch
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.types.atoms import TopType
from bluejay.runtime.types.base import Type, all_admit, as_type, dispatching
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.types.records import RecordType, Signature, member_type
from bluejay.runtime.types.recursive import outermost
from bluejay.runtime.types.refinements import Refinement
from bluejay.runtime.types.tuples import TupleType
from bluejay.runtime.types.unions import Union, shape_of
from bluejay.runtime.values import Arguments, Function, Module, Value
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure, Writer
    from bluejay.syntax.tree import Binary, Binding, Node

Part = TypeVar("Part", bound=Type)


def intersection(node: Binary, left: Value, right: Value) -> Intersection:
    return Intersection(node, [as_type(left, node.left), as_type(right, node.right)])


class Intersection(Type):
    __slots__ = ("members", "node")

    def __init__(self, node: Node, sides: Sequence[Type]) -> None:
        self.node = node
        self.members: list[Type] = []
        for side in sides:
            self.members += side.members if isinstance(side, Intersection) else [side]
        super().__init__(Effect.RUNS_CODE | dispatching(self.members), self.members)

    def generate(self, machine: Machine, site: Site) -> Value:
        parts, refinements = self._flattened(machine)
        value = self._generate_unrefined(machine, parts, site)
        for refinement in refinements:
            machine.require(refinement, value)
        return value

    def check(self, machine: Machine, value: Value) -> None:
        for member in self.members:
            member.check(machine, value)

    def admits(self, machine: Machine, value: Value) -> bool | None:
        return all_admit(machine, [(member, value) for member in self.members])

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        if self.has(machine, TRANSPARENT):
            return value
        parts = [part for part in self._flattened(machine)[0] if not part.has(machine, TRANSPARENT)]
        if len(parts) < 2:
            return parts[0].wrap(machine, value, owner) if parts else value
        if arrows := _all_of(Arrow, parts):
            return self._wrap_function(machine, arrows, value, owner)
        if signatures := _all_of(Signature, parts):
            return self._wrap_module(machine, signatures, value, owner)
        merged = self._merged(parts)
        if merged is None and isinstance(value, Function):
            raise self.unsupported()
        return value if merged is None else merged.wrap(machine, value, owner)

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        return self.members

    def structure(self) -> Structure:
        return None, self.members

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        """A guess, for ordering constructors. No intersection is inert, so nothing rests on it."""
        return 1

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        known = [member.shapes(machine) for member in self.members]
        limited = [shapes for shapes in known if shapes is not None]
        return set.intersection(*limited) if limited else None

    def write(self, out: Writer) -> None:
        for index, member in enumerate(self.members):
            out.put(" & " * bool(index))
            out.write(member, atomic=True)

    def unsupported(self) -> Abandoned:
        reason = "whether a value is in a part of an intersection cannot be told without a call"
        return Abandoned("unsupported", reason, self.node)

    def _flattened(self, machine: Machine) -> tuple[list[Type], list[Refinement]]:
        """The distinct parts under all recursion and refinements, and those refinements."""
        parts: list[Type] = []
        refinements: list[Refinement] = []
        waiting = self.members[::-1]
        while waiting:
            part, around = outermost(machine, waiting.pop())
            refinements += reversed(around)
            if isinstance(part, Intersection):
                waiting += part.members[::-1]
            elif not any(identical(part, earlier) for earlier in parts):
                parts.append(part)
        return [part for part in parts if type(part) is not TopType] or parts, refinements

    def _generate_unrefined(self, machine: Machine, parts: list[Type], site: Site) -> Value:
        first, *others = parts
        if not others:
            return first.generate(machine, site)
        if arrows := _all_of(Arrow, parts):
            return self._generate_function(machine, arrows, site)
        if signatures := _all_of(Signature, parts):
            return self._generate_module(machine, signatures, site)
        if records := _all_of(RecordType, parts):
            return self._merged_records(records).generate(machine, site)
        value = first.generate(machine, site)
        machine.hooks.dispatching(value)
        admitted = all_admit(machine, [(other, value) for other in others])
        if admitted is None:
            raise self.unsupported()
        if not admitted:
            machine.discard(Cause.PRECONDITION)
        return value

    def _generate_function(self, machine: Machine, arrows: list[Arrow], site: Site) -> Value:
        domains = _distinct_shapes(machine, arrows)
        if domains is not None:
            cases = [each.generate(machine, site.child(index)) for index, each in enumerate(arrows)]
            return Overloaded(machine, self, list(zip(domains, cases, strict=True)), None)
        if len({arrow.node.deterministic for arrow in arrows}) > 1:
            reason = "an intersection has `->` and `-->` parts whose domains may overlap"
            raise Abandoned("unsupported", reason, self.node)
        return _JointArrow(machine, self, arrows).generate(machine, site)

    def _wrap_function(
        self, machine: Machine, arrows: list[Arrow], value: Value, owner: Binding | None
    ) -> Value:
        if not isinstance(value, Function):
            return value
        domains = _distinct_shapes(machine, arrows)
        if domains is None:
            return _JointArrow(machine, self, arrows).wrap(machine, value, owner)
        cases = [arrow.wrap(machine, value, owner) for arrow in arrows]
        return Overloaded(machine, self, list(zip(domains, cases, strict=True)), value)

    def _generate_module(self, machine: Machine, signatures: list[Signature], site: Site) -> Module:
        fields: dict[str, Value] = {}
        for label in _labels(signature.members for signature in signatures):
            expected = self._member(signatures, label, fields)
            fields[label] = expected.generate(machine, site.child(label))
        return Module(machine.extended(fields, site))

    def _wrap_module(
        self, machine: Machine, signatures: list[Signature], value: Value, owner: Binding | None
    ) -> Value:
        labels = _labels(signature.members for signature in signatures)
        if type(value) is not Module or not all(label in value.fields for label in labels):
            return value
        wrapped: dict[str, Value] = {}
        for label in labels:
            expected = self._member(signatures, label, wrapped)
            wrapped[label] = expected.wrap(machine, value.fields[label], owner)
        return Module(wrapped)

    def _member(self, signatures: list[Signature], label: str, earlier: dict[str, Value]) -> Type:
        members = [each.members[label] for each in signatures if label in each.members]
        if not all(name in earlier for member in members for name in member.template.parameters):
            reason = "the signatures of an intersection list their members in clashing orders"
            raise Abandoned("unsupported", reason, self.node)
        return self._of([member_type(member, earlier) for member in members])

    def _merged(self, parts: list[Type]) -> Type | None:
        """One type that wraps data as all of the parts do, hiding only what none of them lists."""
        if records := _all_of(RecordType, parts):
            return self._merged_records(records)
        if lists := _all_of(ListType, parts):
            return ListType(self._of([each.item for each in lists]))
        tuples = _all_of(TupleType, parts)
        if len({len(each.items) for each in tuples}) == 1:
            return TupleType(tuple(map(self._of, zip(*(t.items for t in tuples), strict=True))))
        return None

    def _merged_records(self, records: list[RecordType]) -> RecordType:
        written = {label: part for record in records for label, part in record.node.parts}
        node = tree.Labelled(self.node.span, "record type", list(written.items()))
        fields = [
            [each.fields[label] for each in records if label in each.fields] for label in written
        ]
        return RecordType(node, tuple(map(self._of, fields)))

    def _of(self, parts: Sequence[Type]) -> Type:
        return parts[0] if len(parts) == 1 else Intersection(self.node, parts)


class _JointArrow(Arrow):
    """Overlapping function types as one. Each applies to the arguments in its own domain."""

    __slots__ = ("arrows", "domains", "machine")

    def __init__(self, machine: Machine, whole: Intersection, arrows: list[Arrow]) -> None:
        self.machine, self.arrows = machine, arrows
        self.domains = _Domains(whole, [arrow.domain for arrow in arrows])
        self.combine(arrows[0].node, self.domains)

    def result(self, argument: Value) -> Type:
        passed = self.domains.passed(self.machine, argument)
        # If none is passed, the check of the argument fails, and nothing is known of the result.
        codomains = [self.arrows[index].result(argument) for index in passed] or [TopType()]
        return Intersection(self.domains.node, codomains)

    def structure(self) -> Structure:
        return None, self.arrows


class _Domains(Union):
    """An argument must pass one of them, and is wrapped by all that it passes."""

    __slots__ = ("sides", "whole")

    def __init__(self, whole: Intersection, sides: list[Type]) -> None:
        super().__init__(whole.node, sides)
        self.whole, self.sides = whole, sides

    def passed(self, machine: Machine, argument: Value) -> list[int]:
        machine.hooks.dispatching(argument)
        answers = [side.admits(machine, argument) for side in self.sides]
        possible = [index for index, answer in enumerate(answers) if answer is not False]
        # If just one domain is left, the check of the argument holds it to that one.
        if None in answers and len(possible) > 1:
            raise self.whole.unsupported()
        return possible

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        if self.has(machine, TRANSPARENT):
            return value
        passed = [self.sides[index] for index in self.passed(machine, value)]
        return Intersection(self.node, passed).wrap(machine, value, owner)


class Overloaded(Function):
    """Picks one of several functions by the shape of its argument."""

    __slots__ = ("cases", "inner", "machine", "type")

    def __init__(
        self,
        machine: Machine,
        type: Intersection,
        cases: list[tuple[set[Hashable], Function]],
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
    if isinstance(shape, Type):
        # The real type that an abstract one stands for may be in another part's domain too.
        function.machine.hooks.dispatching(arguments[0])
    for shapes, case in function.cases:
        if shape in shapes:
            return case, where, arguments, None
    failure = mismatch(arguments[0], "fits no part of the intersection")
    failure.claimed("argument", where, arguments[0], function.type.node, None)
    raise failure


def _distinct_shapes(machine: Machine, arrows: list[Arrow]) -> list[set[Hashable]] | None:
    """The shapes of each domain, if no two domains share one."""
    domains = [arrow.domain.shapes(machine) for arrow in arrows]
    shapes = [shape for domain in domains for shape in domain or ()]
    is_distinct = None not in domains and len(set(shapes)) == len(shapes)
    return cast("list[set[Hashable]]", domains) if is_distinct else None


def _all_of(kind: type[Part], parts: list[Type]) -> list[Part]:
    """The parts, if each is of this class, and else none."""
    found = [part for part in parts if isinstance(part, kind)]
    return found if len(found) == len(parts) else []


def _labels(groups: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(label for group in groups for label in group))
