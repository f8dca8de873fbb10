"""The time and the memory that a check may use."""

from __future__ import annotations

import os
import sys
import time
from typing import TYPE_CHECKING

from bluejay.checker.listener import Listener
from bluejay.runtime.signals import Abandoned, OutOfTime

if TYPE_CHECKING:
    from bluejay.checker.schedule.deadline import Deadline

_TICK_SECONDS = 0.02
"""Less makes a check answer sooner to its listener; more costs it less."""
_REPORTING_SECONDS = 1.0
"""How long past the deadline an error that has been found may take to be explained."""
_PATIENCE_SECONDS = 0.1
"""How long a step may run undisturbed. More ends a check later; less breaks off more steps, whose
searches then cannot go on in the next check."""
_SECONDS_BETWEEN_WEIGHINGS = 0.05
_BYTES_PER_OBJECT = 100


class Budget:
    """There is no limit on time until `begin` sets one."""

    deadline: Deadline

    def __init__(self, most_objects: int) -> None:
        self.listener = Listener()
        self.reporting = False
        """Whether an error is being replayed and explained."""
        self.runs = self.errors = 0
        self._most_objects = most_objects
        self._next_tick = float("inf")
        self._next_weighing = time.monotonic() + _SECONDS_BETWEEN_WEIGHINGS
        self._undisturbed_until = float("inf")
        self._weight_before: tuple[int, int] | None = None

    def begin(self, deadline: Deadline, listener: Listener) -> None:
        self.deadline, self.listener, self.runs = deadline, listener, 0
        self._next_tick = time.monotonic() + _TICK_SECONDS
        self._undisturbed_until = 0.0

    @property
    def last_moment(self) -> float:
        return self.deadline.moment + _REPORTING_SECONDS

    def note_error(self) -> None:
        self.errors += 1
        self.deadline.note_error()
        self.listener.found_error()

    def between_steps(self) -> None:
        """Like the two below, it raises `OutOfTime` if it is, and whatever the listener raises."""
        self._undisturbed_until = 0.0
        self.between_runs()
        self._undisturbed_until = time.monotonic() + _PATIENCE_SECONDS

    def between_runs(self) -> None:
        self._weight_before = None
        self._next_weighing = self._poll() + _SECONDS_BETWEEN_WEIGHINGS

    def during_run(self) -> None:
        now = self._poll()
        if now > self._next_weighing:
            self._next_weighing = now + _SECONDS_BETWEEN_WEIGHINGS
            self._weigh()

    def _poll(self) -> float:
        now = time.monotonic()
        if now < self._undisturbed_until:
            return now
        if now > self._next_tick:
            self._next_tick = now + _TICK_SECONDS
            self.listener.tick(self.runs, max(0.0, self.deadline.moment - now))
            if self.listener.has_error_elsewhere():
                self.deadline.note_error()
        if now > (self.last_moment if self.reporting else self.deadline.moment):
            raise OutOfTime
        return now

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
