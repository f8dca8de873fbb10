"""Record types and module signatures."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import NO_EFFECT, Effect
from bluejay.runtime.signals import Failure, Step, mismatch
from bluejay.runtime.types.base import Type, all_admit, as_type, delayed_parts, delayed_type
from bluejay.runtime.values import Arguments, Closure, Module, Record, Value

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure
    from bluejay.syntax.tree import Binding, Labelled


class RecordType(Type):
    __slots__ = ("fields", "node")

    def __init__(self, node: Labelled, fields: Arguments) -> None:
        self.node = node
        self.fields = {
            label: as_type(field, written)
            for (label, written), field in zip(node.parts, fields, strict=True)
        }
        super().__init__(Effect.HIDES_FIELDS, self.fields.values())

    def generate(self, machine: Machine, site: Site) -> Value:
        machine.spend()
        fields = self.fields.items()
        made = {label: part.generate(machine, site.child(label)) for label, part in fields}
        return Record(machine.extended(made, site))

    def check(self, machine: Machine, value: Value, omitted: Collection[object] = ()) -> None:
        if type(value) is not Record:
            raise mismatch(value, "is not a record")
        machine.spend()
        for label, part in self.fields.items():
            if label in omitted:
                continue
            if label not in value.fields:
                raise mismatch(value, f"has no field `{label}`")
            field = value.fields[label]
            try:
                if type(field) is not part.native:
                    part.check(machine, field)
            except Failure as failure:
                failure.steps.append(Step("field", label, field, dict(self.node.parts)[label]))
                raise

    def admits(self, machine: Machine, value: Value) -> bool | None:
        if type(value) is not Record or not self.fields.keys() <= value.fields.keys():
            return False
        pairs = [(part, value.fields[label]) for label, part in self.fields.items()]
        return all_admit(machine, pairs)

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        if type(value) is not Record:
            return value
        machine.spend()
        old = value.fields
        changed = False
        fields = {}
        for label, part in self.fields.items():
            if label in old:
                fields[label] = wrapped = part.wrap(machine, old[label], owner)
                changed = changed or wrapped is not old[label]
        return Record(fields) if changed or len(fields) != len(old) else value

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        return self.fields.values()

    def structure(self) -> Structure:
        labels = tuple(sorted(self.fields))
        return labels, tuple(self.fields[label] for label in labels)

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        machine.spend()
        return sum([part.size(machine, enclosing) for part in self.fields.values()])

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return {"record"}


class Signature(Type):
    """Each member is a function from the earlier members that it mentions to its type."""

    __slots__ = ("members", "node")

    def __init__(self, node: Labelled, members: tuple[Closure, ...]) -> None:
        seen = Effect.SEES_UNWRAPPED if any(member.arity for member in members) else NO_EFFECT
        super().__init__(Effect.HIDES_FIELDS | Effect.RUNS_CODE | Effect.LACKS_EQUALITY | seen)
        self.is_surveyed = False
        self.node = node
        self.members = {
            label: member for (label, _), member in zip(node.parts, members, strict=True)
        }

    def generate(self, machine: Machine, site: Site) -> Value:
        fields: dict[str, Value] = {}
        for label, member in self.members.items():
            fields[label] = member_type(member, fields).generate(machine, site.child(label))
        return Module(machine.extended(fields, site))

    def check(self, machine: Machine, value: Value, omitted: Collection[object] = ()) -> None:
        if type(value) is not Module:
            raise mismatch(value, "is not a module")
        for label, member in self.members.items():
            if label in omitted or any(name in omitted for name in member.template.parameters):
                continue
            if label not in value.fields:
                raise mismatch(value, f"has no member `{label}`")
            field = value.fields[label]
            part = member_type(member, value.fields)
            try:
                part.check(machine, field)
            except Failure as failure:
                failure.steps.append(Step("member", label, field, member.template.body))
                raise

    def admits(self, machine: Machine, value: Value) -> bool | None:
        if type(value) is not Module or not self.members.keys() <= value.fields.keys():
            return False
        fields, members = value.fields, self.members.items()
        pairs = ((member_type(member, fields), fields[label]) for label, member in members)
        return all_admit(machine, pairs)

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        if type(value) is not Module or not self.members.keys() <= value.fields.keys():
            return value
        wrapped: dict[str, Value] = {}
        for label, member in self.members.items():
            wrapped[label] = member_type(member, wrapped).wrap(machine, value.fields[label], owner)
        return Module(wrapped)

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        found: list[Type] = []
        for member in self.members.values():
            parts = delayed_parts(machine, member)
            if parts is None:
                return None
            found += parts
        return found

    def structure(self) -> Structure:
        needs = tuple((label, *part.template.parameters) for label, part in self.members.items())
        return needs, tuple(self.members.values())

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return {"module"}

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        """A guess, for ordering constructors. No signature is inert, so nothing rests on it."""
        return 1


def member_type(member: Closure, earlier: dict[str, Value]) -> Type:
    return delayed_type(member, tuple([earlier[name] for name in member.template.parameters]))
