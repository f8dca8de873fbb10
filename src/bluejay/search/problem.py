"""One declaration to be searched, and one run of it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from bluejay.runtime.signals import Abandoned, Cause, Discarded, Failure, Finished, OutOfFuel

if TYPE_CHECKING:
    from bluejay.analysis.outline import Declaration
    from bluejay.runtime.machine import Progress
    from bluejay.runtime.oracle import Oracle
    from bluejay.runtime.sites import Plan, Site
    from bluejay.runtime.toplevel import TopLevel
    from bluejay.syntax.tree import Binding, Node


class Ending(NamedTuple):
    """`aside` is a run that took a side check and passed it. `cut` ran out of fuel."""

    kind: Literal["passed", "aside", "failed", "discarded", "cut", "abandoned"]
    steps: int
    failure: Failure | None = None
    """Unless `kind` is `failed`, an error that no whole run was shown to reach."""
    signal: Discarded | Abandoned | None = None


class Finding(NamedTuple):
    """The choices of a run that failed."""

    root: Site
    plan: Plan
    steps: int


class Problem:
    def __init__(self, top: TopLevel, declaration: Declaration) -> None:
        self.top = top
        self.machine = top.machine
        self.declaration = declaration
        self.muted: frozenset[str | Binding] = frozenset()
        self.is_parametric = False
        self.is_alone = False
        """Whether a failure counts even if the statements before it have not been seen to end."""
        self.progress: dict[Node, Progress] = {}
        self.has_passed = False
        self.assumption: Node | None = None
        """The first `assume` at which a run was discarded."""

    def on(self, top: TopLevel) -> Problem:
        """The same problem, on another machine."""
        copy = Problem(top, self.declaration)
        copy.muted, copy.is_parametric, copy.is_alone = (
            self.muted,
            self.is_parametric,
            self.is_alone,
        )
        return copy

    def attempt(self, oracle: Oracle, root: Site, fuel: int) -> Ending:
        machine = self.machine
        machine.begin(oracle, root, fuel)
        machine.muted, machine.is_parametric = self.muted, self.is_parametric
        machine.progress = self.progress
        failure = None
        try:
            try:
                self.top.run(self.declaration)
            except Failure as caught:
                failure = caught.with_traceback(None)
            if failure is not None:
                self._make_real(failure)
        except Finished:
            return Ending("aside", fuel - machine.fuel_left())
        except OutOfFuel:
            return Ending("cut", fuel, failure)
        except Discarded as signal:
            if not signal.cause.closes_path:
                doubt = Abandoned("speculation", "a type may stop at an `assume`", signal.where)
                return Ending("abandoned", fuel - machine.fuel_left(), None, doubt)
            if signal.cause is Cause.ASSUMPTION:
                self.assumption = self.assumption or signal.where
            return Ending("discarded", fuel - machine.fuel_left(), None, _light(signal))
        except Abandoned as signal:
            return Ending("abandoned", fuel - machine.fuel_left(), failure, _light(signal))
        except RecursionError:
            too_deep = Abandoned("limit", "the calls nest deeper than the recursion limit")
            return Ending("abandoned", fuel - machine.fuel_left(), failure, too_deep)
        if failure is not None and machine.doubt is not None:
            return Ending("abandoned", fuel - machine.fuel_left(), None, machine.doubt)
        self.has_passed = True
        return Ending("failed" if failure else "passed", fuel - machine.fuel_left(), failure)

    def _make_real(self, failure: Failure) -> None:
        """Does what the run left undone, since that may show that there is no such run."""
        machine = self.machine
        machine.skipping = True
        for lazy in machine.unfinished:
            try:
                # What is left of a value whose making failed would have come after the failure.
                if lazy not in failure.interrupted:
                    machine.force(lazy)
            except Failure:
                continue
        if not self.is_alone:
            self.top.pass_earlier(self.declaration)


def _light(signal: Discarded | Abandoned) -> Discarded | Abandoned:
    """A traceback would keep every frame of the run alive."""
    signal.__context__ = None
    return signal.with_traceback(None)


def marked(plan: Plan, failure: Failure) -> Plan:
    """The plan, with the side checks that the failure was in."""
    for site in failure.entered:
        site.keep()
        plan[site] = 1
    return plan
