"""Generated values as a report shows them: as Bluejay where possible, and else as events."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.runtime.display import Display
from bluejay.runtime.signals import Abandoned, Discarded, Failure, OutOfFuel, OutOfTime, Undecided
from bluejay.runtime.types.arrows import Generated
from bluejay.runtime.types.combined import Overloaded
from bluejay.runtime.values import Closure, Function, Lazy, Value
from bluejay.runtime.wrappers import Wrapped

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.syntax.source import Source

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
        machine.fuel, machine.reserve, machine.skipping, machine.forbidden = 0, 50_000, True, 0
        self._depth = 0
        self._names: dict[Generated, str] = {}
        self._happenings: list[str] = []
        self._inventing: list[object] = []

    def events(self) -> list[str]:
        """What the values shown so far could not say."""
        events = self._happenings[:_MOST_EVENTS]
        if len(self._happenings) > _MOST_EVENTS:
            events.append(f"and {len(self._happenings) - _MOST_EVENTS:,} more calls")
        for name in self.abstract.values():
            events.append(f"<{name}> is a type of which nothing is known")
        return events

    def opened(self, lazy: Lazy) -> Value:
        try:
            return self.machine.force(lazy)
        except _STOPS:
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
            if 0 <= start <= end <= start + _LONGEST_CODE:
                body = self.source.excerpt(template.body.span)
                return f"(fun {' '.join(template.parameters)} -> {body})"
        return super().function(function)

    def _generated(self, function: Generated) -> str:
        if function in self._names:
            return self._names[function]
        parameter = _PARAMETERS[self._depth % len(_PARAMETERS)] + "'" * (self._depth // 6)
        calls = [call for call in function.calls if len(call) == 2]
        self._depth += 1
        try:
            results = [self.show(result) for _, result in calls] or [self._any_result(function)]
        finally:
            self._depth -= 1
        if len(set(results)) == 1:
            return f"(fun _ -> {results[0]})"
        cases: dict[str | None, str] = {}
        for (argument, _), result in zip(calls, results, strict=True):
            test = self._test(parameter, argument)
            if test is None or cases.setdefault(test, result) != result:
                return self._listed(function, calls, results)
        otherwise = max(
            reversed(results), key=lambda text: (text in ("0", "false"), results.count(text))
        )
        branches = [
            f"if {test} then {text} else " for test, text in cases.items() if text != otherwise
        ]
        return f"(fun {parameter} -> {''.join(branches)}{otherwise})"

    def _overloaded(self, function: Overloaded) -> str:
        arms = []
        for shapes, case in function.cases:
            assert isinstance(case, Generated)
            for shape in sorted(shapes or (), key=repr) if case.calls else ():
                if isinstance(shape, tuple):
                    arms.append(f"| `{shape[1]} _ -> {self._generated(case)} x")
                elif shape in ("int", "bool"):
                    arms.append(f"| {shape} -> {self._generated(case)} x")
                else:
                    calls = [call for call in case.calls if len(call) == 2]
                    return self._listed(case, calls, [self.show(call[1]) for call in calls])
        if not arms:
            return self.function(function.cases[0][1])
        return f"(fun x -> match x with {' '.join(arms)} end)"

    def _any_result(self, function: Generated) -> str:
        """A function that was never called may do anything, even never return."""
        arrow = function.type
        is_known = arrow.delayed is None or arrow.delayed.arity == 0
        if is_known and arrow.node not in self._inventing:
            self._inventing.append(arrow.node)
            try:
                return self.show(arrow.result(None).generate(self.machine, function.site.child(0)))
            except _STOPS:
                pass
            finally:
                self._inventing.pop()
        return "assume false"

    def _test(self, parameter: str, argument: Value) -> str | None:
        if isinstance(argument, bool):
            return parameter if argument else f"not {parameter}"
        if isinstance(argument, int):
            return f"{parameter} == {self.show(argument)}"
        return None

    def _listed(self, function: Generated, calls: list[list[Value]], results: list[str]) -> str:
        key = function.site.key
        name = f"<{key if isinstance(key, str) and key.isidentifier() else 'function'}>"
        while name in self._names.values():
            name = name[:-1] + "'>"
        self._names[function] = name
        for (argument, _), result in zip(calls, results, strict=True):
            given = self.show(argument, _LONGEST_EVENT_VALUE, atomic=True)
            self._happenings.append(f"{name} {given} gives {result}")
        return name
