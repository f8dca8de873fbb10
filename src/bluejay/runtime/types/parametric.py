"""A generated polymorphic function returns, at its type parameter, only what it can get."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import GENERATES_ALL, Effect
from bluejay.runtime.calls import apply
from bluejay.runtime.machine import EVERY_DRAW
from bluejay.runtime.signals import Abandoned, Cause
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.types.atoms import AbstractType, Atom, TypeType
from bluejay.runtime.types.base import Type
from bluejay.runtime.types.intersections import Intersection
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.types.records import RecordType, Signature, member_type
from bluejay.runtime.types.recursive import MuType
from bluejay.runtime.types.refinements import Refinement
from bluejay.runtime.types.singletons import Singleton
from bluejay.runtime.types.subtypes import Subtype
from bluejay.runtime.types.tuples import TupleType
from bluejay.runtime.types.unions import Union
from bluejay.runtime.types.variants import VariantType
from bluejay.runtime.values import (
    Cons,
    Function,
    Lazy,
    Module,
    Record,
    Tuple,
    Value,
    Variant,
    reachable,
)

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Structure, Writer
    from bluejay.syntax.tree import Binding

Source = tuple[Value, Type]

_MOST_TYPES_SEARCHED = 100
_PLAIN_CONTAINERS = (
    *(Atom, Intersection, ListType, MuType, RecordType),
    *(Refinement, TupleType, Union, VariantType),
)


class Supply:
    """The arguments that a polymorphic function has had so far, each with its type."""

    __slots__ = ("parameters", "sources")

    def __init__(self, parameters: tuple[Parameter, ...], sources: tuple[Source, ...]) -> None:
        self.parameters = parameters
        self.sources = sources

    def values(self) -> list[Value]:
        return [part for source in self.sources for part in source]


def any_member_covers(machine: Machine, argument: Value) -> bool:
    """Whether a function that may return any member of these types does all that it really can.

    It does not at `{ p : int }`: it may have been given `{ p = 0; q = 1 }`, and return that.
    """
    given = argument.fields.values() if type(argument) is Module else [argument]
    return all(each.has(machine, GENERATES_ALL) for each in given if isinstance(each, Type))


def receive(supply: Supply | None, arrow: Arrow, argument: Value) -> tuple[Supply, Value]:
    """The supply with one more argument, and that argument as the codomain should see it."""
    parameters, sources = (supply.parameters, supply.sources) if supply else ((), ())
    new: list[Parameter] = []
    argument = _as_declared(arrow.domain, argument, new)
    if not isinstance(argument, Type):
        sources = (*sources, (argument, arrow.domain))
    return Supply((*parameters, *new), sources), argument


def _as_declared(declared: Type, value: Value, parameters: list[Parameter]) -> Value:
    """The value to code that knows only its type. For `val s = list t`, `s` is `list t`."""
    if isinstance(declared, TypeType | Subtype) and isinstance(value, Type):
        bound = declared.bound if isinstance(declared, Subtype) else None
        parameters.append(Parameter(value, bound))
        return parameters[-1]
    if isinstance(declared, Singleton) and isinstance(value, Type):
        return declared.member
    if not (isinstance(declared, Signature) and type(value) is Module):
        return value
    fields = dict(value.fields)
    for label, member in declared.members.items():
        if label not in fields:
            break
        if isinstance(fields[label], Type):
            fields[label] = _as_declared(member_type(member, fields), fields[label], parameters)
    return Module(fields)


class Parameter(Type):
    """A type argument, as the function that got it sees it. To everyone else it is `inner`."""

    __slots__ = ("inner", "known_as")

    def __init__(self, inner: Type, bound: Type | None = None) -> None:
        super().__init__(Effect.UNKNOWN)
        self.inner = inner
        self.known_as = (inner,) if bound is None else (inner, bound)
        """The types by which its members may be taken apart."""

    def generate(self, machine: Machine, site: Site) -> Value:
        supply, forbidden = machine.context.origin.supply, machine.context.forbidden
        if supply is None or self not in supply.parameters or forbidden is EVERY_DRAW:
            return self.inner.generate(machine, site)
        sources = list(supply.sources)
        while True:
            machine.spend()
            sources = [source for source in sources if self._may_be_in(machine, source[1])]
            # What is at hand comes first, so that the smallest run does not search for ever.
            sources.sort(key=lambda source: source[1] is not self)
            if not sources:
                machine.discard(Cause.PRECONDITION)
            site = site.child("source")
            value, held_as = sources[machine.choose(site, len(sources), self)]
            if held_as is self:
                return value
            inside = _contents(machine, self, (value, held_as), site)
            if inside is None:
                return self._invent(machine, site.child("any"))
            sources = inside

    def check(self, machine: Machine, value: Value) -> None:
        self.inner.check(machine, value)

    def admits(self, machine: Machine, value: Value) -> bool | None:
        return self.inner.admits(machine, value)

    def wrap(self, machine: Machine, value: Value, owner: Binding | None) -> Value:
        return self.inner.wrap(machine, value, owner)

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return self.inner.shapes(machine)

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        return 1

    def itself(self) -> Type:
        return self.inner.itself()

    def structure(self) -> Structure:
        return id(self), (self.inner,)

    def write(self, out: Writer) -> None:
        out.write(self.inner)

    def _invent(self, machine: Machine, site: Site) -> Value:
        """Any member, for want of knowing which the function can get. That can only prove."""
        if not self.inner.has(machine, GENERATES_ALL):
            raise unknown_supply()
        machine.doubt = unknown_supply()
        return self.inner.generate(machine, site)

    def _may_be_in(self, machine: Machine, container: Type) -> bool:
        seen, waiting = {container}, [container]
        while waiting:
            parts = self._holdings(machine, waiting.pop())
            if parts is None or self in seen or len(seen) > _MOST_TYPES_SEARCHED:
                return True
            waiting += [part for part in parts if part not in seen]
            seen.update(waiting)
        return False

    def _holdings(self, machine: Machine, container: Type) -> Iterable[Type] | None:
        """The types of what can be got out of a member; None if that cannot be told."""
        if isinstance(container, AbstractType):
            # Only a function that was given the parameter can have built a type from it.
            return None if container.is_answer else ()
        if isinstance(container, Parameter):
            return container.known_as
        if isinstance(container, Singleton):
            # Inside data, later types that name it get the caller's type, not the parameter.
            return None if self in reachable([container]) else ()
        if isinstance(container, Arrow):
            return None if container.codomain is None else (container.codomain,)
        if isinstance(container, _PLAIN_CONTAINERS):
            return container.parts(machine)
        return None


def unknown_supply() -> Abandoned:
    return Abandoned("parametric", "what a polymorphic argument can return could not be told")


def _contents(
    machine: Machine, wanted: Parameter, source: Source, site: Site
) -> list[Source] | None:
    """What one step gets out of a value. None if that cannot be told."""
    value, held_as = source
    if isinstance(held_as, Refinement):
        return [(value, held_as.base)]
    if isinstance(held_as, MuType):
        return [(value, held_as.unfold(machine))]
    if isinstance(held_as, Parameter):
        return [(value, known) for known in held_as.known_as]
    if isinstance(held_as, Intersection):
        return [(value, member) for member in held_as.members]
    if isinstance(held_as, AbstractType) and held_as.maker and wanted in held_as.maker.parameters:
        return next((list(supply.sources) for made, supply in held_as.made if made is value), None)
    if isinstance(value, Lazy):
        value = machine.force(value)
    if isinstance(held_as, ListType):
        return [(value.head, held_as.item), (value.tail, held_as)] if type(value) is Cons else []
    if isinstance(held_as, VariantType):
        fits = type(value) is Variant and value.tag in held_as.payloads
        return [(value.payload, held_as.payloads[value.tag])] if fits else []
    if isinstance(held_as, TupleType):
        items = value.items if type(value) is Tuple else ()
        return list(zip(items, held_as.items, strict=False))
    if isinstance(held_as, RecordType):
        fields = value.fields if type(value) is Record else {}
        return [(fields[label], part) for label, part in held_as.fields.items() if label in fields]
    if isinstance(held_as, Signature):
        if type(value) is not Module or not held_as.members.keys() <= value.fields.keys():
            return []
        members = held_as.members.items()
        return [(value.fields[label], member_type(part, value.fields)) for label, part in members]
    if not isinstance(held_as, Arrow):
        return None
    if not isinstance(value, Function):
        return []
    argument: Value
    if not _takes_types(held_as):
        argument = held_as.domain.generate(machine, site.child("argument"))
    elif isinstance(held_as.domain, TypeType) and not machine.choose(site.child("use"), 2, wanted):
        # A polymorphic source can be used at the parameter itself, and in ways not followed here.
        argument = wanted
    else:
        return None
    result_type = held_as.result(argument)
    return [(apply(value, held_as.node, (argument,)), result_type)]


def _takes_types(arrow: Arrow) -> bool:
    is_dependent = arrow.delayed is not None and arrow.delayed.arity > 0
    return is_dependent and arrow.domain.native is None
