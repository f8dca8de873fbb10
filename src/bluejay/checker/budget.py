"""The time and the memory that a check may use."""

from __future__ import annotations

import sys
import time

from bluejay.checker.listener import Listener
from bluejay.runtime.signals import Abandoned, OutOfTime

_TICK_SECONDS = 0.02
_REPORTING_SECONDS = 1.0
_SECONDS_BETWEEN_WEIGHINGS = 0.1


class Budget:
    def __init__(self, deadline: float, listener: Listener, most_objects: int) -> None:
        self.deadline = deadline
        self.last_moment = deadline + _REPORTING_SECONDS
        """An error that has been found may take until now to be replayed and explained."""
        self.reporting = False
        self.runs = 0
        self._listener = listener
        self._most_objects = most_objects
        self._next_tick = time.monotonic() + _TICK_SECONDS
        self._next_weighing = self._next_tick + _SECONDS_BETWEEN_WEIGHINGS
        self._objects_before: int | None = None

    def poll(self) -> float:
        """Raises `OutOfTime` if it is."""
        now = time.monotonic()
        if now > (self.last_moment if self.reporting else self.deadline):
            raise OutOfTime
        if now > self._next_tick:
            self._next_tick = now + _TICK_SECONDS
            self._listener.tick(self.runs, max(0.0, self.deadline - now))
        return now

    def between_runs(self) -> None:
        self._objects_before = None
        self._next_weighing = self.poll() + _SECONDS_BETWEEN_WEIGHINGS

    def during_run(self) -> None:
        now = self.poll()
        if now > self._next_weighing:
            self._next_weighing = now + _SECONDS_BETWEEN_WEIGHINGS
            objects = sys.getallocatedblocks()
            if self._objects_before is None:
                self._objects_before = objects
            elif objects - self._objects_before > self._most_objects:
                reason = f"a run holds more than the limit of {self._most_objects:,} values"
                raise Abandoned("limit", reason)
