"""What every way of searching has in common."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from bluejay.runtime.signals import Abandoned, Discarded

if TYPE_CHECKING:
    from bluejay.search.problem import Ending, Finding, Problem

WORK_PER_RUN = 60
"""Turns are shared out by work, in steps, so that their order does not vary with the machine."""
_WORK_TO_SETTLE = 30_000
"""More is patient with a search that has found nothing new; less hands its time to others."""

Steps = Iterator[None]
"""Work that pauses after each run."""


class Engine:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.work = 0
        self.runs = 0
        self.finished = False
        """Whether it has nothing left to try."""
        self.obstacle: Abandoned | None = None
        """The first reason why finishing would not be a proof."""
        self.discarded: Discarded | None = None
        self.blocked: Finding | None = None
        """A failure that lies behind a statement that was not seen to end."""

    @property
    def idle_work(self) -> int:
        """What it has done since it last came nearer to a proof."""
        return self.work

    def step(self) -> Finding | None:
        """Does a little work, such as one run."""
        raise NotImplementedError

    def obstruct(self, code: str, reason: str) -> None:
        self.obstacle = self.obstacle or Abandoned(code, reason)

    def count(self, ending: Ending) -> None:
        self.runs += 1
        self.work += WORK_PER_RUN + ending.steps
        if isinstance(ending.signal, Abandoned):
            self.obstacle = self.obstacle or ending.signal
        elif ending.signal is not None and (self.discarded is None or ending.signal.always):
            self.discarded = ending.signal


class Breeder(Engine):
    """An engine that is led by the branches that its inputs take."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._breadth = self._work_at_discovery = 0

    @property
    def has_valid_input(self) -> bool:
        raise NotImplementedError

    @property
    def staleness(self) -> float:
        """Below 1 while it has lately made the program take a new branch."""
        return self.work / (2 * self._work_at_discovery + _WORK_TO_SETTLE)

    def note_breadth(self, breadth: int) -> None:
        """So many different branches have been taken by now."""
        if breadth > self._breadth:
            self._breadth, self._work_at_discovery = breadth, self.work
