"""The state of the partial evaluator: where events go, and under what condition."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate.declines import Declined, Limit
from bluejay.proof.verifier.translate.drafts import FALSE, TRUE, Draft, Duty, Place
from bluejay.proof.verifier.translate.shapes import INT, Kind, Shape, Unifier
from bluejay.proof.verifier.translate.values import (
    Bundle,
    Choice,
    Environment,
    Fields,
    Recursive,
    Skeletons,
    Static,
    Value,
    as_data,
    holes,
    refilled,
)

if TYPE_CHECKING:
    from bluejay.syntax.tree import Expr, Node

_MOST_STEPS = 40_000
"""For one claim. Functions with no type are inlined, which can take exponentially many."""
_MOST_NESTED_COPIES = 3
"""More copies of a function within itself mean that a closure or a type grows at each call."""


@dataclass
class Frame:
    events: list[d.Event] = field(default_factory=list)
    guard: Draft = TRUE
    needs: d.Needs = field(default_factory=d.Needs)
    effects: d.Effects = field(default_factory=d.Effects)
    owner: d.Definition | None = None
    is_once: bool = False
    """Whether the code runs once in a run, so that what it draws is a constant."""
    forbids_draws: bool = False


class Context(ABC):
    def __init__(self, minds_characters: bool) -> None:
        self.minds_characters = minds_characters
        """Whether a `string` is known, and has to be shown, to be of characters alone. If not,
        it is any list of integers, which spares an induction wherever a string is made."""
        self.shapes = Unifier()
        self.skeletons = Skeletons()
        self.frame = Frame()
        self.where: Node | None = None
        """The call or the binding that is being translated."""
        self.steps = 0
        self.deadline = _MOST_STEPS
        self.types_passed = 0
        """Goes up whenever a check may let a type pass between a caller and its callee."""
        self.definitions: list[d.Definition] = []
        self.copies: dict[d.Definition, tuple[Hashable, Sequence[Value]]] = {}
        """The code and the values for which each definition was made."""
        self.trials: dict[d.Claim, list[Value]] = {}
        """The arguments that were generated for each claim."""
        self.data_types: dict[Hashable, bool] = {}
        self.undefinable: set[Hashable] = set()
        """The typed functions whose bodies were declined."""
        self.unproved: list[Recursive] = []
        """The recursive functions whose own types are being checked."""
        self._active: dict[Hashable, tuple[Hashable, d.Definition]] = {}
        self._finished: dict[Hashable, d.Definition] = {}

    @abstractmethod
    def evaluate(self, node: Expr, environment: Environment) -> Value: ...

    @abstractmethod
    def apply(self, function: Value, argument: Value) -> Value: ...

    def spend(self) -> None:
        self.steps += 1
        if self.steps > self.deadline:
            raise Declined(Limit.TOO_LARGE)

    def renew_allowance(self) -> None:
        self.deadline = self.steps + _MOST_STEPS

    @contextmanager
    def within(self, frame: Frame) -> Iterator[list[d.Event]]:
        saved, self.frame = self.frame, frame
        try:
            yield frame.events
        finally:
            self.frame = saved

    @contextmanager
    def under(self, condition: Draft) -> Iterator[None]:
        frame, saved = self.frame, self.frame.guard
        frame.guard = d.both(saved, condition)
        try:
            yield
        finally:
            frame.guard = saved

    def aside(self) -> Frame:
        """A frame like this one, whose events are kept apart."""
        return replace(self.frame, events=[], guard=TRUE)

    @contextmanager
    def trial(self) -> Iterator[None]:
        """For a check that generates values, which the run then goes on without."""
        outer = self.frame
        with self.within(Frame(needs=outer.needs, owner=outer.owner)) as events:
            yield
        if events:
            outer.events.append(d.Scope(outer.guard, events))

    @contextmanager
    def drawing_nothing(self) -> Iterator[None]:
        with self.within(replace(self.frame, forbids_draws=True)):
            yield

    @contextmanager
    def surely_returning(self) -> Iterator[None]:
        """What would be assumed must be shown, since a run may skip this code or repeat it."""
        events, start = self.frame.events, len(self.frame.events)
        place = Place(Duty.TERMINATION, self.where)
        yield
        for position, event in enumerate(events[start:], start):
            if isinstance(event, d.Assumption):
                events[position] = d.Assertion(event.guard, event.condition, place)

    def holds_unproved(self, *values: Value) -> bool:
        """Whether one of `unproved` is among the values, or their parts at any depth."""
        wanted = {self.skeletons.number(each) for each in self.unproved}
        pending, seen = list(values) if wanted else [], set()
        while pending:
            value = pending.pop()
            # A skeleton's number is higher than those of its parts.
            if isinstance(value, Static) and (number := self.skeletons.number(value)) not in seen:
                seen.add(number)
                pending += value.parts if number > min(wanted) else ()
        return not seen.isdisjoint(wanted)

    def require(self, condition: Draft, place: Place) -> None:
        if condition is not TRUE:
            self.frame.events.append(d.Assertion(self.frame.guard, condition, place))

    def assume(self, condition: Draft) -> None:
        if condition is not TRUE:
            self.frame.events.append(d.Assumption(self.frame.guard, condition))

    def note_draw(self) -> None:
        self.frame.effects.draws = True
        if self.frame.forbids_draws:
            self.require(FALSE, Place(Duty.PURITY, self.where))

    def fresh(self, name: str, shape: Shape) -> Draft:
        frame = self.frame
        return Draft(d.Unknown(name) if frame.is_once else d.Fresh(name, frame.owner), (), shape)

    def data(self, value: Value, shape: Shape) -> Draft:
        draft = as_data(value)
        self.shapes.unify(draft.shape, shape)
        return draft

    def branch(
        self, condition: Draft, then: Callable[[], Value], otherwise: Callable[[], Value]
    ) -> Value:
        """Evaluates both sides, each under its condition, and merges their values."""
        if isinstance(condition.head, d.Known):
            return then() if condition.head.value else otherwise()
        with self.under(condition):
            first = then()
        with self.under(d.negation(condition)):
            second = otherwise()
        if isinstance(first, Draft) and isinstance(second, Draft):
            return d.ite(condition, first, self.data(second, first.shape))
        return first if first is second else Choice(None, condition, first, second)

    def each(self, value: Value, action: Callable[[Value], Value]) -> Value:
        """Does something to each of the values that a `Choice` may be."""
        if isinstance(value, Draft) and value.head is d.Plain.UNDEFINED:
            return d.undefined()
        if not isinstance(value, Choice):
            return action(value)
        self.spend()
        condition, first, second = value.parts
        return self.branch(
            d.unsettled(as_data(condition)),
            lambda: self.each(first, action),
            lambda: self.each(second, action),
        )

    def bundle(self, kind: Kind | None, fields: dict[str, Value]) -> Value:
        """A record or a tuple, as data if it can be; or with no kind, a module."""
        parts = {label: part for label, part in fields.items() if isinstance(part, Draft)}
        if kind is None or len(parts) < len(fields):
            return Bundle(Fields(kind, tuple(fields)), *fields.values())
        shape = self.shapes.compound(kind, {at: p.shape for at, p in parts.items()}, closed=True)
        return Draft(d.Make(d.WHOLE), tuple(parts[label] for label in sorted(parts)), shape)

    def part(self, whole: Draft, kind: Kind, tag: str, label: str) -> Draft:
        return Draft(d.Part(tag, label), (whole,), self.shapes.part(whole.shape, kind, label))

    def define(
        self,
        name: str,
        code: Hashable,
        values: Sequence[Value],
        fill: Callable[[d.Definition, list[Value]], Value],
        is_typed: bool = False,
    ) -> tuple[d.Definition, tuple[Draft, ...]]:
        """The copy of some recursive code for these values, with the arguments of the call.

        `fill` is given the values with parameters in their holes, and gives the body. Code with no
        type is copied for each use, so that it can be used at several sorts.
        """
        values = [d.unsettled(value) if isinstance(value, Draft) else value for value in values]
        arguments = tuple(hole for value in values for hole in holes(value))
        key = (code, *map(self.skeletons.of, values))
        sorted_key = key if is_typed else (key, *[argument.shape.root for argument in arguments])
        definition = self._active[key][1] if key in self._active else self._finished.get(sorted_key)
        if definition is None:
            if sum(code == other for other, _ in self._active.values()) >= _MOST_NESTED_COPIES:
                raise Declined(Limit.GROWING_RECURSION)
            parameters = tuple(Draft(d.Plain.PARAMETER, (), each.shape) for each in arguments)
            definition = d.Definition(name, parameters, Shape(), is_typed)
            self.definitions.append(definition)
            self.shapes.on_undo(self.definitions.pop)
            self.copies[definition] = code, values
            self._active[key] = code, definition
            try:
                self._fill(definition, values, fill)
            finally:
                del self._active[key]
            self._finished[sorted_key] = definition
            self.shapes.on_undo(lambda: self._finished.pop(sorted_key, None))
        for parameter, argument in zip(definition.parameters, arguments, strict=True):
            self.shapes.unify(argument.shape, parameter.shape)
        return definition, arguments

    def _fill(
        self,
        definition: d.Definition,
        values: Sequence[Value],
        fill: Callable[[d.Definition, list[Value]], Value],
    ) -> None:
        parameters = iter(definition.parameters)
        inner = [refilled(value, lambda _: next(parameters)) for value in values]
        frame = Frame(definition.events, TRUE, definition.needs, definition.effects, definition)
        where = self.where
        with self.within(frame):
            body = fill(definition, inner)
        self.where = where
        if isinstance(body, Static):
            raise Declined(Limit.FUNCTION_AS_DATA)
        definition.body = self.data(body, definition.shape)
        definition.is_finished = True

    def call(self, definition: d.Definition, arguments: tuple[Draft, ...]) -> Draft:
        """The value of a call. What follows it may assume that it returned."""
        frame = self.frame
        arguments = (*arguments, self.fresh("seed", INT))

        def aspect(which: d.Aspect) -> Draft:
            shape = definition.shape if which is d.Aspect.VALUE else TRUE.shape
            return Draft(d.Call(definition, which), arguments, shape)

        frame.effects.callees[definition] = frame.needs.called[definition] = None
        frame.needs.recurs |= definition.needs.recurs or not definition.is_finished
        if frame.owner is not None:
            frame.owner.mentions[definition] = None
        if frame.forbids_draws:
            self.require(aspect(d.Aspect.PURE), Place(Duty.PURITY, self.where))
        if not definition.is_typed:
            place = Place(Duty.HELPER, self.where, name=definition.name)
            self.require(aspect(d.Aspect.SAFE), place)
        self.assume(aspect(d.Aspect.RETURNS))
        return aspect(d.Aspect.VALUE)
