"""Generated values as a report shows them: as Bluejay where possible, and else as events."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.analysis.scoping import Scopes
from bluejay.checker.explain.recording import Recorder
from bluejay.checker.explain.rejection import on_line
from bluejay.checker.explain.tables import Row, as_code, pattern_for
from bluejay.runtime.display import Display
from bluejay.runtime.signals import Abandoned, Discarded, Failure, OutOfFuel, OutOfTime, Undecided
from bluejay.runtime.types.arrows import Generated
from bluejay.runtime.types.intersections import Overloaded
from bluejay.runtime.types.subtypes import Bounded
from bluejay.runtime.values import Closure, Function, Lazy, Value
from bluejay.runtime.wrappers import Wrapped

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.syntax.source import Source
    from bluejay.syntax.tree import Expr

_STOPS = (Abandoned, Discarded, Failure, OutOfFuel, OutOfTime, Undecided)
_PARAMETERS = "xyzuvw"
_LONGEST_CODE = 60
_LONGEST_EVENT_VALUE = 200
_MOST_EVENTS = 12


class Witness(Display):
    """`machine` has just finished the run that the values come from."""

    def __init__(self, source: Source, machine: Machine) -> None:
        super().__init__(source)
        self.machine = machine
        machine.linger(50_000)
        self.is_pasted = False
        """Whether what is being shown is part of the call."""
        self.parameter = "function"
        """What the program calls the argument that is being shown."""
        self._gaps = 0
        """How many lazy values could not be made."""
        self._names: dict[Generated, str] = {}
        self._happenings: list[str] = []
        self._notes: dict[str, None] = {}
        self._subtypes: dict[object, Bounded] = {}
        """The generated subtypes, by the abstract types that name them."""
        self._inventing: list[object] = []

    def events(self) -> list[str]:
        """What the values shown so far could not say."""
        events = self._happenings[:_MOST_EVENTS]
        if len(self._happenings) > _MOST_EVENTS:
            events.append(f"and {len(self._happenings) - _MOST_EVENTS:,} more calls")
        for key, name in list(self.abstract.items()):
            if key in self._subtypes:
                bound = self.show(self._subtypes[key].bound, _LONGEST_EVENT_VALUE)
                events.append(f"<{name}> is some subtype of {bound}; `...` is any further fields")
        unknown = [f"<{name}>" for key, name in self.abstract.items() if key not in self._subtypes]
        *others, last = unknown or [""]
        if others:
            events.append(f"{', '.join(others)} and {last} are types of which nothing is known")
        elif last:
            events.append(f"{last} is a type of which nothing is known")
        if self.has_top:
            events.append("<any value> is a member of `top`, on which no operation works")
        return [*events, *self._notes]

    def subtypes(self) -> dict[str, tuple[str, list[str]]]:
        """For each generated subtype that was shown, its bound and its members as Bluejay."""
        return {
            self.abstract_name(each.extra): (
                self.show(each.bound),
                list(dict.fromkeys(self.show(member, atomic=True) for member in each.members)),
            )
            for each in list(self._subtypes.values())
        }

    def opened(self, lazy: Lazy) -> Value:
        try:
            return self.machine.force(lazy)
        except _STOPS:
            self._gaps += 1
            return None

    def function(self, function: Function) -> str:
        while isinstance(function, Wrapped | Overloaded) and function.inner is not None:
            function = function.inner
        if isinstance(function, Overloaded):
            return self._overloaded(function)
        if isinstance(function, Generated):
            return self._generated(function)
        if isinstance(function, Closure):
            template = function.template
            start, end = template.body.span
            if end <= start + _LONGEST_CODE and not self.source.in_library(start):
                body = self.source.excerpt(template.body.span)
                return f"(fun {' '.join(template.parameters)} -> {body})"
        return self.name_of(function) or super().function(function)

    def name_of(self, value: Value) -> str | None:
        """What the program calls a function, if the run was recorded."""
        while isinstance(value, Function) and (unwrapped := value.unwrap()):
            value = unwrapped[0]
        hooks = self.machine.hooks
        if isinstance(value, Closure) and isinstance(hooks, Recorder):
            return hooks.functions.get(value.template.body, (None,))[0]
        return None

    def write(self, value: Value, atomic: bool = False) -> None:
        if isinstance(value, Bounded):
            self._subtypes[value.extra] = value
        super().write(value, atomic)

    def written_type(self, node: Expr) -> str:
        if self.is_pasted and Scopes().free(node):
            text, line = self.source.excerpt(node.span), on_line(self.source, node)
            self._notes[f"the names in {text} mean what they do{line or ' in the library'}"] = None
        return super().written_type(node)

    def _generated(self, function: Generated) -> str:
        if function in self._names:
            return self._names[function]
        rows = self._rows(function)
        if not rows:
            rest = self._any_result(function)
            return f"(fun _ {rest[5:]}" if rest.startswith("(fun _ ") else f"(fun _ -> {rest})"
        names = [_parameter(index) for index in range(len(rows[0].arguments))]
        if all(len(row.arguments) == len(names) for row in rows):
            body = as_code(rows, names, self)
            if body is not None:
                used = set(body.replace(".", " ").replace("(", " ").replace(")", " ").split())
                return f"(fun {' '.join(n if n in used else '_' for n in names)} -> {body})"
        return self._listed(function, rows)

    def _rows(self, function: Generated) -> list[Row]:
        """Its calls, with those of the functions that it returned as further arguments."""
        rows = []
        for argument, result in (call for call in function.calls if len(call) == 2):
            if type(result) is Generated and result.site.parent is function.site:
                rows += [Row([argument, *rest], text) for rest, text in self._rows(result)]
            else:
                rows.append(Row([argument], self.show(result)))
        return rows

    def _overloaded(self, function: Overloaded) -> str:
        cases = [case for _, case in function.cases if isinstance(case, Generated)]
        arms = []
        for (shapes, _), case in zip(function.cases, cases, strict=True):
            for shape in sorted(shapes or (), key=repr) if case.calls else ():
                pattern = pattern_for(shape)
                if pattern is None:
                    return self._listed(case, [row for one in cases for row in self._rows(one)])
                arms.append(f"| {pattern} -> {self._generated(case)} x")
        return (
            f"(fun x -> match x with {' '.join(arms)} end)" if arms else "(fun _ -> assume false)"
        )

    def _any_result(self, function: Generated) -> str:
        """A function that was never called may do anything, even never return."""
        arrow, gaps = function.type, self._gaps
        is_known = arrow.delayed is None or arrow.delayed.arity == 0
        if is_known and arrow.node not in self._inventing:
            self._inventing.append(arrow.node)
            try:
                made = arrow.result(None).generate(self.machine, function.site.child(0))
                text = self.show(made)
                if self._gaps == gaps:
                    return text
            except _STOPS:
                pass
            finally:
                self._inventing.pop()
                self._gaps = gaps
        return "assume false"

    def _listed(self, function: Generated, rows: list[Row]) -> str:
        key = function.site.key
        name = f"<{key if isinstance(key, str) and key.isidentifier() else self.parameter}>"
        while name in self._names.values():
            name = name[:-1] + "'>"
        self._names[function] = name
        for arguments, result in rows:
            given = [self.show(each, _LONGEST_EVENT_VALUE, atomic=True) for each in arguments]
            self._happenings.append(f"{name} {' '.join(given)} gives {result}")
        return name


def _parameter(index: int) -> str:
    rounds, letter = divmod(index, len(_PARAMETERS))
    return _PARAMETERS[letter] + "'" * rounds
