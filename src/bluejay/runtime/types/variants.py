"""Variant types."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import NO_EFFECT, TRANSPARENT
from bluejay.runtime.signals import Failure, Step, mismatch
from bluejay.runtime.types.base import NO_MEMBER, Type, as_type
from bluejay.runtime.types.lazy import LazyType
from bluejay.runtime.values import Arguments, Lazy, Value, Variant

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure
    from bluejay.syntax.tree import Binding, Labelled


class VariantType(LazyType):
    __slots__ = ("_sizes", "_tags", "node", "payloads")
    makes_lists = False

    def __init__(self, node: Labelled, payloads: Arguments) -> None:
        self.node = node
        self.payloads: dict[str, Type] = {}
        for (tag, written), payload in zip(node.parts, payloads, strict=True):
            self.payloads.setdefault(tag, as_type(payload, written))
        self._tags = tuple(self.payloads)
        self._sizes: dict[int, float] | None = None
        super().__init__(NO_EFFECT, self.payloads.values())

    def construct(self, machine: Machine, site: Site) -> Value:
        index = machine.oracle.choose(site, tuple(self.sizes(machine)), self)
        tag = self._tags[index]
        return Variant(tag, self.payloads[tag].generate(machine, site.child(tag)))

    def sizes(self, machine: Machine) -> dict[int, float]:
        """The size of each constructor's smallest payload, smallest first."""
        if self._sizes is None:
            # The first pass finds the smallest member, from which the recursive ones are built.
            for _ in range(2):
                found = [payload.size(machine, [self]) for payload in self.payloads.values()]
                self._sizes = dict(sorted(enumerate(found), key=lambda pair: pair[1]))
        assert self._sizes is not None
        return self._sizes

    def check(self, machine: Machine, value: Value) -> None:
        if isinstance(value, Lazy) and not value.is_list:
            value = self.opened_for_check(machine, value)
            if value is None:
                return
        if type(value) is not Variant:
            raise mismatch(value, "is not a variant")
        if value.checked is self:
            return
        payload_type = self.payloads.get(value.tag)
        if payload_type is None:
            raise mismatch(value, f"has the constructor `{value.tag}`, which the type lacks")
        try:
            payload_type.check(machine, value.payload)
        except Failure as failure:
            failure.steps.append(Step("payload", value.tag, value.payload))
            raise
        if self.may_stamp(machine):
            value.checked = self

    def admits(self, machine: Machine, value: Value) -> bool | None:
        if isinstance(value, Lazy) and not value.is_list:
            if self.surely_admits(machine, value):
                return True
            value = machine.force(value)
        is_listed = type(value) is Variant and value.tag in self.payloads
        return is_listed and self.payloads[value.tag].admits(machine, value.payload)

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        if self.has(machine, TRANSPARENT):
            return value
        if isinstance(value, Lazy):
            return self.wrap_lazy(machine, value, owner)
        if type(value) is not Variant or value.wrapped is self or value.tag not in self.payloads:
            return value
        payload = self.payloads[value.tag].wrap(machine, value.payload, owner)
        if payload is not value.payload:
            value = Variant(value.tag, payload)
        if self.wraps_once(machine):
            value.wrapped = self
        return value

    def parts(self, machine: Machine) -> Iterable[Type] | None:
        return self.payloads.values()

    def structure(self) -> Structure:
        tags = tuple(sorted(self.payloads))
        return tags, tuple(self.payloads[tag] for tag in tags)

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        if not enclosing or self._sizes is not None:
            return 1 + next(iter(self.sizes(machine).values()), NO_MEMBER)
        if self in enclosing:
            return NO_MEMBER
        machine.spend()
        inside = [*enclosing, self]
        return 1 + min([payload.size(machine, inside) for payload in self.payloads.values()])

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return {("variant", tag) for tag in self.payloads}
