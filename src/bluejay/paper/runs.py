"""Running a core program from top to bottom, and replaying a failing run to see where it fails."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from bluejay.analysis.scoping import Scopes
from bluejay.paper.prelude import NOWHERE
from bluejay.runtime.calls import apply
from bluejay.runtime.compile.compiler import Compiler
from bluejay.runtime.compile.templates import Template
from bluejay.runtime.hooks import Hooks
from bluejay.runtime.intrinsics import Reference, StandIn
from bluejay.runtime.machine import Machine
from bluejay.runtime.oracle import Oracle
from bluejay.runtime.signals import Abandoned, Discarded, Failure, OutOfFuel
from bluejay.runtime.sites import Site
from bluejay.runtime.values import Arguments, Closure, Module, Value, Variant
from bluejay.syntax import tree

_STATEMENTS_IN_A_STAGE = 200


class CoreProgram:
    MAX_STEPS = 50_000
    """A step is a call of a core function."""

    def __init__(self, program: tree.Program, clock: Callable[[], None], hooks: Hooks) -> None:
        self._machine = Machine(clock, hooks, wraps=False)
        self._body = _in_stages(program.statements)
        compiler = Compiler(self._machine, Scopes())
        self._main = Closure(Template(compiler, [], self._body, [], frozenset()), ())

    def run(self, oracle: Oracle, steps: int = MAX_STEPS) -> None:
        self._machine.begin(oracle, Site(), steps)
        apply(self._main, self._body, ())


def _in_stages(statements: list[tree.Let]) -> tree.Expr:
    """A function is compiled whole, blind to the clock, so a long program becomes several."""
    unit = tree.Literal(NOWHERE, None)
    rest: tree.Expr = unit
    for start in reversed(range(0, len(statements), _STATEMENTS_IN_A_STAGE)):
        stage = tree.Block(NOWHERE, statements[start : start + _STATEMENTS_IN_A_STAGE], rest)
        rest = tree.Apply(NOWHERE, tree.Lambda(NOWHERE, ["_"], stage), [unit])
    return rest


class Finding(NamedTuple):
    failure: Failure
    places: list[tree.Node]
    """The user's expressions that were being evaluated, outermost first."""
    integers: list[int]
    invented: bool
    """Whether a generated polymorphic function was used, which may do what no real one can."""


class _Tracer(Hooks):
    traces = True

    def __init__(self) -> None:
        self.invented = False

    def call(self, function: Value, where: tree.Apply, arguments: Arguments) -> Value:
        argument = arguments[-1]
        try:
            result = apply(function, where, (argument,))
        except Failure as failure:
            failure.calls.append((where, arguments))
            raise
        if _is_generated_and_dependent(function) and not _is_type(result):
            given = argument.fields.values() if isinstance(argument, Module) else [argument]
            self.invented |= any(map(_is_type, given))
        return result


def _is_generated_and_dependent(function: Value) -> bool:
    """A generated function stands for a cell, which says whether its type names its argument."""
    identity = function.original if isinstance(function, StandIn) else None
    return isinstance(identity, Reference) and identity.content is True


def _is_type(value: Value) -> bool:
    return isinstance(value, Variant) and value.tag == "$Type"


class _Replay(Oracle):
    def __init__(self, picks: list[int]) -> None:
        self.integers: list[int] = []
        self._picks = iter(picks)

    def integer(self, site: Site) -> int:
        self.integers.append(next(self._picks, 0))
        return self.integers[-1]

    def boolean(self, site: Site) -> bool:
        return bool(next(self._picks, 0))


class Replayer:
    """Runs on plain values, with no solver."""

    def __init__(self, program: tree.Program, clock: Callable[[], None]) -> None:
        self._tracer = _Tracer()
        self._program = CoreProgram(program, clock, self._tracer)

    def finding(self, picks: list[int]) -> Finding | None:
        oracle, self._tracer.invented = _Replay(picks), False
        try:
            self._program.run(oracle, 2 * CoreProgram.MAX_STEPS)
        except Failure as failure:
            nodes = [*(call for call, _ in reversed(failure.calls)), failure.where]
            places = [node for node in nodes if node is not None and node.span != NOWHERE]
            return Finding(failure, places, oracle.integers, self._tracer.invented)
        except (Discarded, OutOfFuel, Abandoned):
            pass
        return None
