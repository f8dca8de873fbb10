"""The time and the memory that a check may use."""

from __future__ import annotations

import os
import sys
import time

from bluejay.checker.listener import Listener
from bluejay.runtime.signals import Abandoned, OutOfTime

_TICK_SECONDS = 0.02
_REPORTING_SECONDS = 1.0
_SECONDS_BETWEEN_WEIGHINGS = 0.05
_BYTES_PER_OBJECT = 100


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
        self._weight_before: tuple[int, int] | None = None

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
        self._weight_before = None
        self._next_weighing = self.poll() + _SECONDS_BETWEEN_WEIGHINGS

    def during_run(self) -> None:
        now = self.poll()
        if now > self._next_weighing:
            self._next_weighing = now + _SECONDS_BETWEEN_WEIGHINGS
            self._weigh()

    def _weigh(self) -> None:
        objects, resident = sys.getallocatedblocks(), _resident_bytes()
        self._weight_before = self._weight_before or (objects, resident)
        if objects - self._weight_before[0] > self._most_objects:
            reason = f"a run holds more than the limit of {self._most_objects:,} values"
            raise Abandoned("limit", reason)
        most_bytes = self._most_objects * _BYTES_PER_OBJECT
        if resident - self._weight_before[1] > most_bytes:
            reason = f"a run holds more than the limit of {most_bytes // 10**6:,} MB"
            raise Abandoned("limit", reason)


def _resident_bytes() -> int:
    """A few huge integers can fill the memory too. It is 0 where there is no `/proc`."""
    try:
        with open("/proc/self/statm", "rb") as figures:
            return int(figures.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0
