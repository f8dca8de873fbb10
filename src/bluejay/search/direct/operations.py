"""The program's own functions as a way to build large inputs that keep a strict invariant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from bluejay.runtime.calls import apply
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.types.records import Signature, member_type
from bluejay.runtime.values import Closure, Module, Record, Tuple, Value, Variant
from bluejay.search.direct.claims import STOPS, Claim, Subject
from bluejay.search.direct.shapes import Datum, Family, Known, Shape, read
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.analysis.outline import Declaration
    from bluejay.runtime.types.base import Type
    from bluejay.search.direct.claims import Bench
    from bluejay.search.direct.drawing import Drawer
    from bluejay.search.direct.survey import Survey

_MOST_DECLARATIONS = 60
"""More finds operations further off in a large file; fewer starts to use them sooner."""
_MOST_PARAMETERS = 4
_PROBE_SIZES = (0, 0, 1, 2, 3)
_PROBE_FUEL = 1500


class Operation:
    """A function that takes a member of a family at `index`, and has been seen to give another."""

    def __init__(self, function: Closure, parameters: Sequence[Shape], index: int) -> None:
        self.function = function
        self.parameters = parameters
        self.index = index
        self.family = parameters[index].family
        self.tries = 0
        self.gain = 0.0
        self.growth = 0
        """How many parts it has added so far, less those that it has removed."""

    def worth(self) -> float:
        return self.gain / self.tries if self.tries else float("inf")

    def arguments(self, state: Datum, drawer: Drawer) -> list[Value]:
        """Like `result`, it may raise any of `STOPS`."""
        return [
            (state if index == self.index else drawer.draw(shape, drawer.random.randrange(3))).value
            for index, shape in enumerate(self.parameters)
        ]

    def result(self, arguments: list[Value], known: Known) -> Datum | None:
        value = apply(self.function, self.function.template.body, tuple(arguments))
        return _within(self.family, value, known)


def _within(family: Family, result: Value, known: Known, depth: int = 2) -> Datum | None:
    """The result, or a part of it, as in `Ok { state = ...; log = ... }`."""
    found = read(family, result, known)
    if found is None and depth and isinstance(result, Variant | Record | Tuple):
        for part in result.structure()[1]:
            found = found or _within(family, part, known, depth - 1)
    return found


class Prospector:
    """Tries functions on a claim's arguments. One with no type is guessed to take integers too."""

    def __init__(self, bench: Bench, survey: Survey, drawer: Drawer, claim: Claim) -> None:
        self._bench = bench
        self._survey = survey
        self._drawer = drawer
        shapes = {shape.family: shape for shape in claim.arguments.fields}
        self._wanted = [shape for family, shape in shapes.items() if family.can_grow]
        self._others = list({**shapes, survey.integers.family: survey.integers}.values())

    def operations(self, own: Declaration) -> Iterator[Operation | None]:
        """Gives None after each try that finds nothing, so that the caller can count its steps."""
        near = sorted(
            self._bench.top.outline.declarations if self._wanted else (),
            key=lambda declaration: abs(declaration.statement - own.statement),
        )
        for declaration in near[:_MOST_DECLARATIONS]:
            for function, declared in self._functions(declaration):
                for parameters in self._signatures(function, declared):
                    for index, shape in enumerate(parameters):
                        if any(shape.family is wanted.family for wanted in self._wanted):
                            operation = Operation(function, parameters, index)
                            yield operation if self._changes_size(operation) else None

    def _functions(self, declaration: Declaration) -> list[tuple[Closure, Type | None]]:
        found: list[tuple[Value, Type | None]] = []
        if isinstance(declaration.binding.value, tree.Lambda | tree.Struct):
            self._bench.begin()
            with suppress(*STOPS):
                _, value, declared, _ = self._bench.top.reach(declaration)
                found.append((value, declared))
                types = declared.members if isinstance(declared, Signature) else {}
                for name, member in value.fields.items() if isinstance(value, Module) else ():
                    found.append(
                        (member, member_type(types[name], value.fields) if name in types else None)
                    )
        return [(value, declared) for value, declared in found if isinstance(value, Closure)]

    def _signatures(self, function: Closure, declared: Type | None) -> list[list[Shape]]:
        if isinstance(declared, Arrow):
            self._bench.begin()
            with suppress(*STOPS):
                subject = Subject(function, declared, ())
                return [Claim(self._bench, self._survey, self._drawer, subject).arguments.fields]
            return []
        arity = function.arity
        others = {1: self._wanted[:1], 2: self._others}.get(arity, [self._survey.integers])
        return [
            [wanted if position == index else other for position in range(arity)]
            for wanted in self._wanted
            for other in others
            for index in range(arity if arity <= _MOST_PARAMETERS else 0)
        ]

    def _changes_size(self, operation: Operation) -> bool:
        self._bench.begin(_PROBE_FUEL)
        for size in _PROBE_SIZES:
            self._drawer.form_habits(size)
            with suppress(*STOPS):
                before = self._drawer.draw(operation.parameters[operation.index], size)
                after = operation.result(operation.arguments(before, self._drawer), Known())
                if after is None:
                    return False
                if after.size != before.size:
                    operation.growth = after.size - before.size
                    return True
        return False
