"""Values that pass through predicates.

Sending values writes a clause whose head is a predicate of their terms. Receiving gives fresh
values of which that predicate holds. So whatever a run sends, it may also receive. There is one
predicate for each shape of what is sent, since the language is untyped.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from bluejay.proof.verifier.horn.encoding.paths import Output, Path
from bluejay.proof.verifier.horn.encoding.precision import Precision, Treatment
from bluejay.proof.verifier.horn.encoding.values import (
    Compound,
    Data,
    Form,
    Kind,
    Place,
    Summary,
    Value,
    Variant,
    is_constant,
    kind_of,
    make,
)
from bluejay.proof.verifier.logic.sorts import BOOL, Sort
from bluejay.proof.verifier.logic.terms import Function, Operator, Term, apply, integer, variable


class Port(NamedTuple):
    """A receiver gets what was sent to the same place and key, with an equal scope."""

    place: Place
    key: Hashable
    scope: tuple[Term, ...]


class _Open(NamedTuple):
    form: Form
    parts: tuple[_Shape, ...]


_Shape: TypeAlias = Compound | Term | Sort | _Open | Summary
"""A constant, a term that is an argument, a form with parts, or a summary that is made here."""


class Message(NamedTuple):
    predicate: Function
    shapes: tuple[_Shape, ...]
    reply: Port
    """Where the answer to this message goes."""
    summarised: list[tuple[Value, Compound]]
    """Values with the summaries that replace them. The sender must make each cover its value."""


class Tables:
    """What one pass over the program leaves for the next."""

    def __init__(self) -> None:
        self.predicates: dict[Hashable, dict[tuple[_Shape, ...], Function]] = {}
        self.tags: dict[Place, dict[str, None]] = {}
        """The constructors that each summarised variant may have."""
        self.tag_numbers: dict[str, Term] = {}
        self.has_grown = False
        """If so, a receiver may have missed something, and the pass must be repeated."""

    def number(self, tag: str) -> Term:
        return self.tag_numbers.setdefault(tag, integer(len(self.tag_numbers)))

    def allow(self, place: Place, tag: str) -> None:
        tags = self.tags.setdefault(place, {})
        self.has_grown |= tag not in tags
        tags[tag] = None


class Channels:
    def __init__(self, tables: Tables, precision: Precision, output: Output) -> None:
        self._tables = tables
        self._precision = precision
        self._output = output

    def send(self, port: Port, values: Sequence[Value], path: Path) -> Message:
        terms = list(port.scope)
        replaced: list[tuple[Value, Summary, tuple[Term, ...]]] = []

        def shape(value: Value, place: Place) -> _Shape:
            self._output.spend()
            treatment = self._precision.treatment(value, place)
            if treatment is Treatment.CONSTANT and is_constant(value):
                return value
            if isinstance(value, Term):
                terms.append(value)
                return value.sort
            if treatment is not Treatment.SUMMARY:
                return _Open(value.form, shapes_of(value.parts, place, value.form))
            summary = Summary(kind_of(value), place)
            measure = () if summary.kind is Kind.FUNCTION else (self.measure(value),)
            terms.extend(measure)
            replaced.append((value, summary, measure))
            return summary

        def shapes_of(parts: Sequence[Value], place: Place, key: Hashable) -> tuple[_Shape, ...]:
            return tuple([shape(part, place.part((key, i))) for i, part in enumerate(parts)])

        shapes = shapes_of(values, port.place, len(values))
        known = self._predicates(port)
        if shapes not in known:
            parameters = [variable("x", term.sort) for term in terms]
            known[shapes] = Function("P", parameters, BOOL)
            self._tables.has_grown = True
        predicate, scope = known[shapes], tuple(terms)
        self._output.add(path, apply(predicate, *scope))
        summarised = [(value, _summary(form, measure, scope)) for value, form, measure in replaced]
        return Message(predicate, shapes, _reply(port, predicate, scope), summarised)

    def receive(self, port: Port, path: Path) -> list[tuple[Path, list[Value], Port]]:
        """Everything that may have been sent, each with the port for its answer."""
        known = list(self._predicates(port).items())
        return [self.receive_one(port, predicate, shapes, path) for shapes, predicate in known]

    def receive_one(
        self, port: Port, predicate: Function, shapes: tuple[_Shape, ...], path: Path
    ) -> tuple[Path, list[Value], Port]:
        self._output.spend()
        fresh = [variable("v", each.sort) for each in predicate.parameters[len(port.scope) :]]
        scope, unused = (*port.scope, *fresh), iter(fresh)
        values = [_build(shape, unused, scope) for shape in shapes]
        return (*path, apply(predicate, *scope)), values, _reply(port, predicate, scope)

    def measure(self, value: Value) -> Term:
        """The length of a list, or the number of a variant's tag."""
        cells = 0
        while isinstance(value, Compound) and value.form is Data.CONS:
            cells, value = cells + 1, value.parts[1]
        match value:
            case Compound(Data.NIL):
                return integer(cells)
            case Compound(Summary(Kind.LIST | Kind.VARIANT), [Term() as measure, *_]):
                return apply(Operator.ADD, measure, integer(cells)) if cells else measure
            case Compound(Variant(tag)):
                return self._tables.number(tag)
        raise AssertionError("only a list or a variant has a measure")

    def _predicates(self, port: Port) -> dict[tuple[_Shape, ...], Function]:
        key = (port.place, port.key, *[term.sort for term in port.scope])
        return self._tables.predicates.setdefault(key, {})


def _reply(port: Port, predicate: Function, scope: tuple[Term, ...]) -> Port:
    return Port(port.place.part("reply"), predicate, scope)


def _summary(form: Summary, measure: tuple[Term, ...], scope: tuple[Term, ...]) -> Compound:
    return make(form, *measure, *(() if form.kind is Kind.VARIANT else scope))


def _build(shape: _Shape, unused: Iterator[Term], scope: tuple[Term, ...]) -> Value:
    """Takes the terms in the order in which `send` gave them."""
    if isinstance(shape, Sort):
        return next(unused)
    if isinstance(shape, _Open):
        return make(shape.form, *[_build(part, unused, scope) for part in shape.parts])
    if isinstance(shape, Summary):
        return _summary(shape, () if shape.kind is Kind.FUNCTION else (next(unused),), scope)
    return shape
