"""Predicates that stand for recursive calls, and for functions, lists and variants."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeAlias

from bluejay.proof.verifier.horn.encoding.channels import Channels, Message, Port, Tables
from bluejay.proof.verifier.horn.encoding.paths import (
    Context,
    Forbidden,
    Outcomes,
    Output,
    Path,
    assuming,
)
from bluejay.proof.verifier.horn.encoding.precision import Precision
from bluejay.proof.verifier.horn.encoding.values import (
    NIL,
    Compound,
    Data,
    Kind,
    Place,
    Summary,
    Value,
    Variant,
    make,
    terms_in,
)
from bluejay.proof.verifier.logic.sorts import INT
from bluejay.proof.verifier.logic.terms import (
    Function,
    Operator,
    Term,
    apply,
    equal,
    integer,
    variable,
)

Body: TypeAlias = Callable[[list[Value], Path, Context], Outcomes]
Apply: TypeAlias = Callable[[Value, Sequence[Value], Path, Context], Outcomes]
Item: TypeAlias = tuple[Path, Term, Value]
"""An item of a list, with its position: the length of the list that starts with it."""

_MOST_OUTCOMES = 4
"""Each outcome runs all that follows once more, and each predicate needs an invariant."""


class Summaries:
    def __init__(self, tables: Tables, precision: Precision, output: Output, call: Apply) -> None:
        self._tables = tables
        self._channels = Channels(tables, precision, output)
        self._precision = precision
        self._apply = call
        self._answered: set[Function] = set()
        self._included: set[tuple[Place, Place]] = set()

    def call(
        self, code: Hashable, body: Body, values: Sequence[Value], path: Path, context: Context
    ) -> Outcomes:
        """Runs `body` through one predicate for its inputs and one for its results.

        Calls with the same `code` share the predicates, so they must have the same `body`.
        """
        place = context.summarised.get(code) or context.site.site(code)
        ghosts = context.ghosts
        if ghosts is None:
            ghosts = terms_in(*values) if self._precision.with_ghosts else ()
        message = self._send(Port(place, context.forbidden, ghosts), values, path, context)
        if message.predicate not in self._answered:
            self._answered.add(message.predicate)
            summarised = {**context.summarised, code: place}
            port = Port(place, context.forbidden, tuple(variable("ghost", g.sort) for g in ghosts))
            inside = Context(place, (), summarised, port.scope, context.forbidden, repeats=True)
            start, inputs, reply = self._channels.receive_one(
                port, message.predicate, message.shapes, ()
            )
            self._answer(reply, body(inputs, start, inside), inside)
        return self._answers(message.reply, path)

    def call_function(
        self, function: Compound, arguments: Sequence[Value], path: Path, context: Context
    ) -> Outcomes:
        """Calls a summarised function."""
        message = self._send(_port(function, context.forbidden), arguments, path, context)
        return self._answers(message.reply, path)

    def join(
        self, outcomes: Outcomes, inputs: Iterable[Value], path: Path, context: Context
    ) -> Outcomes:
        """Outcomes that went on from `path`. If they are many, one predicate stands for them."""
        if len(outcomes) <= _MOST_OUTCOMES:
            return outcomes
        port = Port(context.site.site("join"), None, terms_in(*inputs))
        self._answer(port, outcomes, context)
        return self._answers(port, path)

    def items(self, value: Value, path: Path) -> list[Item]:
        found: list[Item] = []
        while isinstance(value, Compound) and value.form is Data.CONS:
            found.append((path, self.length(value), value.parts[0]))
            value = value.parts[1]
        if isinstance(value, Compound) and isinstance(value.form, Summary):
            position = variable("position", INT)
            for within in _between(position, self.length(value), path):
                port = _port(value, None, position)
                found += [(after, position, item) for after, item in self._answers(port, within)]
        return found

    def length(self, value: Value) -> Term:
        return self._channels.measure(value)

    def new_list(
        self, length: Term, scope: tuple[Term, ...], items: list[Item], context: Context
    ) -> Compound:
        summary = make(Summary(Kind.LIST, context.site.site(Kind.LIST)), length, *scope)
        self._fill(summary, items, context)
        return summary

    def opened(self, value: Value, path: Path) -> Outcomes:
        """The value, with its outermost constructor known if it is a list or a variant."""
        match value:
            case Compound(Summary(Kind.LIST) as form, [Term() as length, *scope]):
                empty = assuming(apply(Operator.LE, length, integer(0)), path)
                tail = make(form, apply(Operator.SUB, length, integer(1)), *scope)
                cells = [
                    (after, make(Data.CONS, head, tail))
                    for longer in assuming(apply(Operator.LT, integer(0), length), path)
                    for after, head in self._answers(_port(value, None, length), longer)
                ]
                return [*[(each, NIL) for each in empty], *cells]
            case Compound(Summary(Kind.VARIANT, place), [Term() as number]):
                return [
                    (after, make(Variant(tag), payload))
                    for tag in list(self._tables.tags.get(place, ()))
                    for chosen in assuming(equal(number, self._tables.number(tag)), path)
                    for after, payload in self._answers(Port(place.payload(tag), None, ()), chosen)
                ]
        return [(path, value)]

    def _send(self, port: Port, values: Sequence[Value], path: Path, context: Context) -> Message:
        message = self._channels.send(port, values, path)
        for value, summary in message.summarised:
            match summary.form:
                case Summary(Kind.LIST):
                    self._fill(summary, self.items(value, path), context)
                case Summary(Kind.VARIANT, place):
                    self._cover_variant(place, value, path, context)
                case Summary(Kind.FUNCTION, place):
                    self._cover_function(summary, value, path, context.at(place))
                case _:
                    raise AssertionError("no other kind of value has a summary")
        return message

    def _cover_function(
        self, summary: Compound, function: Value, path: Path, context: Context
    ) -> None:
        """Has the function answer every call that is made of the summary."""
        for forbidden in Forbidden:
            inside = context._replace(forbidden=forbidden, repeats=True)
            for start, arguments, reply in self._channels.receive(_port(summary, forbidden), path):
                self._answer(reply, self._apply(function, arguments, start, inside), inside)

    def _cover_variant(self, place: Place, value: Value, path: Path, context: Context) -> None:
        if isinstance(value, Compound) and isinstance(value.form, Summary):
            # Including all of another summary, on any path, needs doing only once.
            if (value.form.place, place) in self._included:
                return
            self._included.add((value.form.place, place))
            value, path = make(value.form, variable("tag", INT)), ()
        for after, variant in self.opened(value, path):
            assert isinstance(variant, Compound) and isinstance(variant.form, Variant)
            tag = variant.form.tag
            self._tables.allow(place, tag)
            self._send(Port(place.payload(tag), None, ()), variant.parts, after, context)

    def _fill(self, summary: Compound, items: list[Item], context: Context) -> None:
        for path, position, item in items:
            self._send(_port(summary, None, position), [item], path, context)

    def _answer(self, reply: Port, outcomes: Outcomes, context: Context) -> None:
        for path, result in outcomes:
            self._send(reply, [result], path, context)

    def _answers(self, port: Port, path: Path) -> Outcomes:
        return [(after, value) for after, (value,), _ in self._channels.receive(port, path)]


def _port(summary: Compound, key: Hashable, *position: Term) -> Port:
    """Where a function's arguments go, or a list's item at a position."""
    assert isinstance(summary.form, Summary)
    parts = summary.parts[1:] if summary.form.kind is Kind.LIST else summary.parts
    scope = tuple(part for part in parts if isinstance(part, Term))
    return Port(summary.form.place.part(summary.form.kind), key, (*scope, *position))


def _between(position: Term, length: Term, path: Path) -> list[Path]:
    positive = (*path, apply(Operator.LT, integer(0), position))
    return assuming(apply(Operator.LE, position, length), positive)
