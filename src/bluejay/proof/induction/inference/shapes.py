"""Abstract interpretation: which constructors a value may have, and where."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import partial
from typing import TYPE_CHECKING

from bluejay.proof.induction.inference.generation import (
    Alternatives,
    Builder,
    FunctionShape,
    Unknown,
)
from bluejay.proof.induction.inference.qualifiers import satisfied
from bluejay.proof.induction.strategies import Revised
from bluejay.runtime.calls import apply
from bluejay.runtime.equality import identical, is_repeat
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.types.atoms import AbstractType, Atom, BottomType, IntType
from bluejay.runtime.types.base import Type
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.types.records import RecordType
from bluejay.runtime.types.recursive import MuType
from bluejay.runtime.types.refinements import Refinement, unrefined
from bluejay.runtime.types.unions import Union
from bluejay.runtime.types.variants import VariantType
from bluejay.runtime.values import (
    NIL,
    SCALAR_SHAPES,
    Cons,
    Function,
    Lazy,
    Opaque,
    Record,
    Value,
    Variant,
)

if TYPE_CHECKING:
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.runtime.sites import Site

_DEEPEST = 6
_MOST_TYPES = 300


class Shape:
    """A union. It only grows, and its depth is bounded, so it stops growing."""

    def __init__(self, depth: int, qualifiers: list[Function]) -> None:
        self.depth = depth
        self.is_anything = False
        self.atoms: dict[Hashable, None] = {}
        """`int`, `bool`, `unit`, and the names of abstract types."""
        self.qualifiers = qualifiers
        """The predicates that all of its integers meet."""
        self.item: Shape | None = None
        self.fields: dict[str, Shape] | None = None
        self.tags: dict[str, None] = {}
        self.arrow: tuple[Shape, Shape] | None = None
        """All that its functions are called on, and all that they then return."""


class Grammar:
    """A shape whose constructors each have one payload shape, wherever they occur.

    With `qualifiers` it describes integers and functions too, which takes side checks.
    """

    def __init__(self, qualifiers: list[Function] | None = None) -> None:
        self.is_rich = qualifiers is not None
        self._qualifiers = qualifiers or []
        self.root = self.new_shape(0)
        self.payloads: dict[str, Shape] = {}
        self.is_exact = True
        """Whether it has taken in nothing but plain data of unrefined types."""
        self.is_first_order = True

    def new_shape(self, depth: int) -> Shape:
        return Shape(depth, self._qualifiers)

    def absorb(self, machine: ProofMachine, value: Value, shape: Shape | None = None) -> bool:
        """Grows to hold a value, and says whether it had to."""
        return _Absorption(machine, self).run(shape or self.root, value)

    def is_data(self) -> bool:
        root = self.root
        is_other = root.is_anything or root.atoms or root.arrow or root.fields is not None
        return (root.item is None) == bool(root.tags) and not is_other

    def generate(self, machine: ProofMachine, site: Site, shape: Shape | None = None) -> Value:
        key = (self, len(machine.abstracts))
        if key not in machine.builders:
            machine.builders[key] = Builder(machine, self)
        return machine.builders[key].build(shape or self.root).generate(machine, site)


class _Absorption:
    def __init__(self, machine: ProofMachine, grammar: Grammar) -> None:
        self.machine = machine
        self.grammar = grammar
        self.grew = False
        self._side_checks: list[tuple[Shape, Value, Callable[[], None]]] = []

    def run(self, root: Shape, whole: Value) -> bool:
        machine = self.machine
        values: list[tuple[Shape, Value]] = [(root, whole)]
        while values:
            machine.spend()
            shape, value = values.pop()
            if isinstance(value, Lazy):
                for made_by in value.types:
                    self._take_types(shape, made_by, is_wrapped=len(value.types) > 1)
            elif not shape.is_anything:
                values += self._take_value(shape, value)
        for shape, subject, check in () if self.grew else self._side_checks:
            machine.side_check("shape", check, is_repeat(machine, (shape, subject)))
        return self.grew

    def _take_value(self, shape: Shape, value: Value) -> list[tuple[Shape, Value]]:
        kind = type(value)
        if kind in SCALAR_SHAPES:
            self._add(shape.atoms, SCALAR_SHAPES[kind])
            if SCALAR_SHAPES[kind] == "int" and shape.qualifiers:
                self._qualify(shape, satisfied(self.machine, shape.qualifiers, value))
        elif kind is Opaque and value.identity is not None:
            self._take_abstract(shape, value.type)
        elif kind is Cons:
            return [(shape, value.tail), (self._item(shape), value.head)]
        elif value is NIL:
            self._item(shape)
        elif kind is Variant:
            return [(self._payload(shape, value.tag), value.payload)]
        elif kind is Record:
            return self._fields(shape, value.fields)
        elif isinstance(value, Function) and self.grammar.is_rich:
            if shape.arrow is None:
                shape.arrow = (self._below(shape), self._below(shape))
            if not (isinstance(value, Unknown) and value.shape is shape):
                self._side_checks.append((shape, value, partial(self._call, shape.arrow, value)))
        else:
            self._give_up(shape)
        return []

    def _take_types(self, root: Shape, whole: Type, is_wrapped: bool) -> None:
        seen: set[tuple[Shape, Type]] = set()
        waiting = [(root, whole)]
        while waiting:
            shape, given = pair = waiting.pop()
            is_function = isinstance(given, Arrow | FunctionShape)
            if len(seen) > _MOST_TYPES or (
                is_function and (is_wrapped or not self.grammar.is_rich)
            ):
                self._give_up(shape)
            elif pair not in seen and not shape.is_anything:
                seen.add(pair)
                if is_function or _may_qualify(shape, given):
                    self._side_checks.append((shape, given, partial(self._sample, shape, given)))
                else:
                    waiting += self._take_type(shape, given)

    def _take_type(self, shape: Shape, given: Type) -> list[tuple[Shape, Type]]:
        if isinstance(given, ListType):
            return [(self._item(shape), given.item)]
        if isinstance(given, VariantType):
            return [(self._payload(shape, tag), part) for tag, part in given.payloads.items()]
        if isinstance(given, RecordType):
            return self._fields(shape, given.fields)
        self.grammar.is_exact &= not isinstance(given, Refinement | Union)
        base, predicates = unrefined(given)
        if isinstance(base, IntType):
            self._add(shape.atoms, "int")
            self._qualify(shape, _among(shape.qualifiers, predicates))
            return []
        parts = (
            given.parts(self.machine)
            if isinstance(given, Alternatives | MuType | Refinement | Union)
            else None
        )
        if parts is not None:
            return [(shape, part) for part in parts]
        if isinstance(given, AbstractType):
            self._take_abstract(shape, given)
        elif isinstance(given, Atom) and given.native in SCALAR_SHAPES:
            self._add(shape.atoms, given.word)
        elif not isinstance(given, BottomType):
            self._give_up(shape)
        return []

    def _take_abstract(self, shape: Shape, abstract: AbstractType) -> None:
        name = self.machine.name_of(abstract)
        if name is None:
            self._give_up(shape)
        else:
            self._add(shape.atoms, name)

    def _call(self, arrow: tuple[Shape, Shape], function: Function) -> None:
        machine = self.machine
        machine.is_summarising = True
        argument = self.grammar.generate(machine, machine.context.scope.child(0), arrow[0])
        if self.grammar.absorb(machine, apply(function, machine.nowhere, (argument,)), arrow[1]):
            raise Revised

    def _sample(self, shape: Shape, given: Type) -> None:
        machine = self.machine
        machine.is_summarising = True
        if self.grammar.absorb(
            machine, given.generate(machine, machine.context.scope.child(0)), shape
        ):
            raise Revised

    def _qualify(self, shape: Shape, kept: list[Function]) -> None:
        self.grew |= len(kept) < len(shape.qualifiers)
        shape.qualifiers = kept

    def _add(self, members: dict[Hashable, None] | dict[str, None], member: Value) -> None:
        self.grew |= member not in members
        members[member] = None

    def _give_up(self, shape: Shape) -> None:
        self.grew |= not shape.is_anything
        shape.is_anything = True
        self.grammar.is_exact = self.grammar.is_first_order = False

    def _below(self, shape: Shape) -> Shape:
        self.grew = True
        inner = self.grammar.new_shape(shape.depth + 1)
        if inner.depth > _DEEPEST:
            self._give_up(inner)
        return inner

    def _item(self, shape: Shape) -> Shape:
        shape.item = shape.item or self._below(shape)
        return shape.item

    def _payload(self, shape: Shape, tag: str) -> Shape:
        self._add(shape.tags, tag)
        return self.grammar.payloads.setdefault(tag, self.grammar.new_shape(0))

    def _fields(self, shape: Shape, parts: dict[str, Value]) -> list[tuple[Shape, Value]]:
        if shape.fields is None:
            self.grew = True
            shape.fields = {label: self._below(shape) for label in parts}
        if shape.fields.keys() != parts.keys():
            self._give_up(shape)
            return []
        return [(shape.fields[label], part) for label, part in parts.items()]


def _among(qualifiers: list[Function], refinements: list[Refinement]) -> list[Function]:
    return [one for one in qualifiers if any(identical(one, it.predicate) for it in refinements)]


def _may_qualify(shape: Shape, given: Type) -> bool:
    """Whether a type's members may meet more of the shape's qualifiers than it names."""
    base, predicates = unrefined(given)
    is_refined_integer = bool(predicates) and isinstance(base, IntType)
    return is_refined_integer and _among(shape.qualifiers, predicates) != shape.qualifiers
