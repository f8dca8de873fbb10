"""`bluejay run`: evaluates a program, with its annotations as run-time contracts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Literal

from bluejay.analysis.outline import Outline
from bluejay.checker.explain.rejection import is_users, placed, rejected
from bluejay.checker.room import room_to_evaluate
from bluejay.checker.schedule.budget import Budget
from bluejay.loader import load
from bluejay.results import Diagnostic, RunResult
from bluejay.runtime.display import Display
from bluejay.runtime.hooks import Contracts
from bluejay.runtime.machine import Machine
from bluejay.runtime.oracle import Oracle
from bluejay.runtime.signals import Abandoned, Discarded, Failure, OutOfFuel
from bluejay.runtime.sites import Site
from bluejay.runtime.toplevel import TopLevel
from bluejay.syntax.source import Source

if TYPE_CHECKING:
    from collections.abc import Sequence

    from bluejay.runtime.types.base import Type

MOST_FRAMES = 3_500_000
MOST_OBJECTS = 20_000_000
_ENDLESS = 1 << 62
_LONGEST_TRACED = 100_000
_LONGEST_VALUE = 100_000_000


class _Reader(Oracle):
    """Reads `input`, runs every check to its end, and generates nothing."""

    def __init__(self, inputs: Iterator[int]) -> None:
        self.inputs = inputs
        self.read: list[int] = []

    def integer(self, site: Site) -> int:
        number = next(self.inputs, None)
        if number is None:
            raise Abandoned("no-input", "`input` is reached, and there is no number left to read")
        if len(self.read) <= _LONGEST_TRACED:
            self.read.append(number)
        return number

    def boolean(self, site: Site) -> bool:
        return self.integer(site) != 0

    def choose(self, site: Site, options: Sequence[int], source: Type) -> int:
        return options[self.integer(site) % len(options)]

    def side_check(self, machine: Machine, site: Site, check: Callable[[], object]) -> None:
        machine.enter(site, check)


def run_source(
    data: bytes | str, inputs: Iterator[int], *, path: str = "<string>", wrap: bool = True
) -> RunResult:
    """Imports are relative to the folder of `path`."""
    source, program, errors, *_ = load(data, path)
    if errors:
        return RunResult(status="invalid", diagnostic=rejected(source, errors[0]))
    with room_to_evaluate(MOST_FRAMES):
        reader = _Reader(inputs)
        budget = Budget(MOST_OBJECTS)
        top = TopLevel(Outline(program), Machine(budget.during_run, Contracts(), wrap))
        _start(top.machine, reader, _ENDLESS)
        try:
            last = top.run_all()
            value = None
            if last is not None and source.path_at(last.binding.span[0]) is None:
                value = Display(source).show(last.wrapped, _LONGEST_VALUE)
        except Failure as failure:
            return RunResult(status="failed", diagnostic=_explained(source, top, failure, reader))
        except Discarded as stop:
            message = "the run is discarded here, so it has no result"
            return RunResult(
                status="discarded", diagnostic=_stopped(source, top, "discarded", message, stop)
            )
        except Abandoned as stop:
            diagnostic = _stopped(source, top, stop.code, stop.reason, stop)
            return RunResult(status="stopped", diagnostic=diagnostic)
        except RecursionError:
            message = "the calls nest deeper than the recursion limit"
            diagnostic = _stopped(source, top, "limit", message, None)
            return RunResult(status="stopped", diagnostic=diagnostic)
    return RunResult(status="finished", value=value)


def _start(machine: Machine, reader: _Reader, fuel: int) -> None:
    machine.begin(reader, Site(), fuel)
    machine.contracts, machine.generates = True, False


def _explained(source: Source, top: TopLevel, failure: Failure, reader: _Reader) -> Diagnostic:
    """A short run is made again with its calls noted, for a better report."""
    from bluejay.checker.explain.explanation import Explanation
    from bluejay.checker.explain.recording import recording

    if _ENDLESS - top.machine.fuel_left() + top.machine.skipped <= _LONGEST_TRACED:
        traced = recording(top.outline, top.machine.clock, top.machine.wraps)
        _start(traced.machine, _Reader(iter(reader.read)), 20 * _LONGEST_TRACED)
        try:
            traced.run_all()
        except Failure as detailed:
            top, failure = traced, detailed
        except (Abandoned, Discarded, OutOfFuel, RecursionError):
            pass
    binding = top.outline.statements[top.current].bindings[0]
    return Explanation(source, failure, top.machine, binding).write()


def _stopped(
    source: Source, top: TopLevel, code: str, message: str, stop: Abandoned | Discarded | None
) -> Diagnostic:
    binding = top.outline.statements[top.current].bindings[0]
    where = stop and stop.where
    span = where.span if where and is_users(source, where) else binding.name_span
    severity: Literal["error", "warning"] = "warning" if code == "discarded" else "error"
    return placed(source, span, code, message, severity, declaration=binding.name)
