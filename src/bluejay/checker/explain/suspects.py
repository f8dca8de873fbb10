"""The calls of a failing run, ranked by how little passing runs nearby have in common with each.

A law fails at its own last line, but the fault is in something that it called. A function that
went a way in the failing run that it goes in no passing run is the first to look at.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from bluejay.checker.explain.recording import Frame, Recorder
from bluejay.results import Call
from bluejay.runtime.signals import OutOfTime
from bluejay.search.replay import Replay

if TYPE_CHECKING:
    from bluejay.runtime.sites import Plan
    from bluejay.search.problem import Problem
    from bluejay.search.shrinking import Replayed

_MOST_SHOWN = 4
_MOST_NEIGHBOURS = 40
_STEPS_FOR_NEIGHBOURS = 15_000
"""More of either ranks the calls better, and delays the report."""


class Suspect(NamedTuple):
    function: str
    call: Call
    turns: frozenset[Hashable]
    """The function, the arms that it took, and how each of its tests came out."""


def turns_of(frame: Frame) -> frozenset[Hashable]:
    tests = [(node, value) for node, value in frame.values.items() if type(value) is bool]
    return frozenset([frame.template.body, *frame.arms, *tests])


def ranked(suspects: list[Suspect], passing: list[set[Hashable]]) -> tuple[Call, ...]:
    """One call for each function. `passing` has, for each passing run, all the turns in it."""
    usual = Counter(turn for run in passing for turn in run)

    def likeness(suspect: Suspect) -> tuple[int, int]:
        return min(usual[turn] for turn in suspect.turns), usual[suspect.turns]

    first: dict[str, Call] = {}
    for suspect in sorted(suspects, key=likeness):
        first.setdefault(suspect.function, suspect.call)
    return tuple(first.values())[:_MOST_SHOWN]


def passing_runs(problem: Problem, found: Replayed) -> list[set[Hashable]]:
    """The turns of runs that pass, and differ from `found` in one choice.

    `problem` is on a recording machine. The work is counted in steps, so that reports repeat.
    """
    recorder = problem.machine.hooks
    assert isinstance(recorder, Recorder)
    runs, steps_left = [], _STEPS_FOR_NEIGHBOURS
    with suppress(OutOfTime):
        for plan, _ in zip(_neighbours(found), range(_MOST_NEIGHBOURS), strict=False):
            recorder.begin(problem.declaration.binding)
            ending = problem.attempt(Replay(plan, found.visits), found.finding.root, steps_left)
            if ending.kind == "passed":
                calls = {turns_of(frame) for frame in recorder.frames}
                runs.append(set[Hashable](calls).union(*calls))
            steps_left -= ending.steps
            if steps_left <= 0:
                break
    return runs


def _neighbours(found: Replayed) -> Iterator[Plan]:
    """Every choice is changed a little before any is changed more."""
    for change in (1, -1, 2, -2, 7):
        for site, value, options, _ in found.choices:
            if options is None:
                yield {**found.finding.plan, site: value + change}
            elif 0 <= (index := options.index(value) + change) < len(options):
                yield {**found.finding.plan, site: options[index]}
