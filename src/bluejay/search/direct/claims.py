"""The functions that a declaration's check would call, and a quick way to call one."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from contextlib import suppress
from enum import Enum, auto
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

from bluejay.runtime.calls import apply
from bluejay.runtime.hooks import Hooks
from bluejay.runtime.oracle import Oracle
from bluejay.runtime.signals import Abandoned, Discarded, Failure, OutOfFuel, Undecided
from bluejay.runtime.sites import Plan, Site
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.types.recursive import outermost
from bluejay.search.coverage import Covered
from bluejay.search.direct.drawing import NoMember
from bluejay.search.direct.shapes import Constructor, Datum, Family, Shape, write
from bluejay.search.problem import Finding, Problem, marked
from bluejay.search.replay import Replay, keys_to

if TYPE_CHECKING:
    from bluejay.analysis.outline import Outline
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.types.base import Type
    from bluejay.runtime.values import Value
    from bluejay.search.direct.drawing import Drawer
    from bluejay.search.direct.survey import Survey

STOPS = (Abandoned, Discarded, Failure, NoMember, OutOfFuel, RecursionError, Undecided)
"""All the ways in which the program's code, or a draw, can end with no value."""

_SETUP_FUEL = 100_000
"""More lets this search run after a costly top level; less gives up on an endless one sooner."""
_MOST_PARAMETERS = 16
_REPLAY_FACTOR = 200
"""How many times the steps of a direct call an ordinary run may take, with all its checks."""


class Subject(NamedTuple):
    """A function, with the type that it is checked at, and the site of that check."""

    function: Value
    arrow: Arrow
    keys: tuple[Hashable, ...]


class _Interception(Hooks):
    """Notes each function that is about to be checked, and stops its check."""

    def __init__(self) -> None:
        self.subjects: list[Subject] = []

    def exercising(self, machine: Machine, arrow: Arrow, function: Value) -> None:
        self.subjects.append(Subject(function, arrow, keys_to(machine.context.scope)))
        raise Undecided


class _Visiting(Oracle):
    def side_check(self, machine: Machine, site: Site, check: Callable[[], object]) -> None:
        machine.excursion(site, check, machine.fuel_left() // 2)


class _Inline(Oracle):
    def side_check(self, machine: Machine, site: Site, check: Callable[[], object]) -> None:
        check()


class _ThoroughReplay(_Visiting, Replay):
    """Runs every side check, since a direct call does not say which one failed."""


class Bench(Covered):
    """The program without wrappers, which all the declarations of a file share."""

    def __init__(self, outline: Outline, clock: Callable[[], None]) -> None:
        self._interception = _Interception()
        super().__init__(outline, clock, self._interception, wraps=False)
        self._oracle = _Inline()
        self._fuel = 0

    def subjects(self, problem: Problem) -> list[Subject]:
        machine, self._fuel = self.machine, _SETUP_FUEL
        found = self._interception.subjects = []
        machine.begin(_Visiting(), Site(), _SETUP_FUEL)
        machine.generates, machine.muted = True, problem.muted
        with suppress(*STOPS):
            self.top.run(problem.declaration)
        machine.generates = False
        return found

    def begin(self, fuel: int = _SETUP_FUEL) -> None:
        self._fuel = fuel
        self.machine.begin(self._oracle, Site(), fuel)

    def steps(self) -> int:
        """Since `begin`."""
        return self._fuel - self.machine.fuel_left()


class Answer(Enum):
    PASSED = auto()
    FAILED = auto()
    REJECTED = auto()
    """By a precondition."""
    UNFINISHED = auto()


class Claim:
    """That a function maps plain data to its result type. Making one may raise any of `STOPS`."""

    def __init__(self, bench: Bench, survey: Survey, drawer: Drawer, subject: Subject) -> None:
        self.subject = subject
        self.checks_whole_types = False
        """Needed only if the parts of one argument's type depend on another argument."""
        self._machine = bench.machine
        fields: list[tuple[tuple[Hashable, ...], Shape]] = []
        rest: Type = subject.arrow
        again: Type = subject.arrow
        while isinstance(rest, Arrow) and isinstance(again, Arrow):
            if len(fields) == _MOST_PARAMETERS:
                raise Undecided
            base, refinements = outermost(self._machine, rest.domain)
            # A refinement that is made anew for each call may depend on the other arguments. One
            # on data is left to the run too, whose turns then guide the search into it.
            lasting = [r for r in outermost(self._machine, again.domain)[1] if r in refinements]
            shape = survey.shape(base, ())
            shape = shape if shape.family.constructors else survey.shape(base, lasting)
            fields.append(((*[1] * len(fields), rest.node.parameter or 0), shape))
            sample = drawer.draw(shape, 0).value
            rest, again = rest.result(sample), again.result(sample)
        self.arguments = Constructor(None, tuple, lambda _: None, fields)
        self.shape = Shape(Family())
        self.shape.family.constructors = [self.arguments]

    def call(self, arguments: Datum) -> Answer:
        machine, values = self._machine, arguments.value
        expected: Value = self.subject.arrow
        try:
            for value in values:
                if not isinstance(expected, Arrow) or not self._admits(expected.domain, value):
                    return Answer.REJECTED
                expected = expected.result(value)
            expected.check_last(
                machine, apply(self.subject.function, self.subject.arrow.node, values)
            )
        except Failure:
            return Answer.FAILED
        except Discarded:
            return Answer.REJECTED
        except STOPS:
            return Answer.UNFINISHED
        return Answer.PASSED

    def confirm(self, problem: Problem, arguments: Datum, steps: int) -> tuple[Finding | None, int]:
        """Makes an ordinary run on the arguments. Gives its failure, if any, and its steps."""
        root, plan = Site(), Plan()
        write(self.shape.family, arguments, reduce(Site.child, self.subject.keys, root), plan)
        oracle = _ThoroughReplay(plan, visits=True)
        ending = problem.attempt(oracle, root, _SETUP_FUEL + _REPLAY_FACTOR * steps)
        if ending.kind != "failed" or ending.failure is None:
            return None, ending.steps
        return Finding(root, marked(plan, ending.failure), ending.steps), ending.steps

    def _admits(self, domain: Type, value: Value) -> bool:
        if self.checks_whole_types:
            try:
                domain.check(self._machine, value)
            except Failure:
                return False
            return True
        for refinement in reversed(outermost(self._machine, domain)[1]):
            if not refinement.verdict(self._machine, value):
                return False
        return True
