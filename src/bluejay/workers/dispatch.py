"""Keeps an executor busy: with whole files first, then with the declarations of slow ones."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Sequence

from bluejay.workers.batch import Batch
from bluejay.workers.driver import worth_restarting
from bluejay.workers.executor import Executor
from bluejay.workers.file_check import FileCheck
from bluejay.workers.task import Began, Event, Failed, Finished, Lost, Task

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 1.5
"""How long past its timeout a task may take to wind up before it is stopped."""


def dispatch(batch: Batch, executor: Executor, begun: FileCheck | None = None) -> None:
    """Finishes the batch, starting with what is left of `begun`, and closes the executor."""
    try:
        _Dispatcher(batch, executor).run(begun)
    finally:
        executor.close()


class _Dispatcher:
    def __init__(self, batch: Batch, executor: Executor) -> None:
        self._batch = batch
        self._executor = executor
        self._parts: deque[tuple[FileCheck, Sequence[int]]] = deque()
        self._running: dict[Task, FileCheck] = {}
        self._began: dict[Task, float] = {}

    def run(self, begun: FileCheck | None) -> None:
        if begun is not None:
            ways = 1 if self._batch.waiting else self._executor.slots()
            self._divide(begun, begun.open_among(None), ways)
        self._fill_slots()
        while self._running:
            # Printing may block for long, so a task is judged as of when its news was fetched.
            now = time.monotonic()
            for task, event in self._executor.events(_POLL_SECONDS):
                if task in self._running:
                    self._receive(task, event)
            self._stop_overdue(now)
            self._split_a_slow_task()
            self._fill_slots()
            self._batch.tick()

    def _idle_slots(self) -> int:
        return self._executor.slots() - len(self._running)

    def _fill_slots(self) -> None:
        while self._idle_slots() > 0:
            if self._parts:
                self._submit_part(*self._parts.popleft())
            elif taken := self._batch.take():
                self._submit(*taken)
            else:
                break

    def _submit_part(self, file: FileCheck, positions: Sequence[int]) -> None:
        seconds_left = self._batch.options.timeout - file.seconds()
        if seconds_left > 0 and file.data is not None:
            options = self._batch.options._replace(timeout=seconds_left)
            self._submit(file, Task(file.data, file.path, options, positions))
        else:
            self._close_if_done(file)

    def _submit(self, file: FileCheck, task: Task) -> None:
        self._running[task] = file
        self._executor.submit(task)

    def _receive(self, task: Task, event: Event) -> None:
        file = self._running[task]
        self._batch.record(file, task, event)
        if isinstance(event, Began):
            self._began[task] = time.monotonic()
        elif isinstance(event, Lost):
            self._recover(file, task, event.reason)
        if isinstance(event, Finished | Failed | Lost):
            self._retire(task)

    def _recover(self, file: FileCheck, task: Task, reason: str) -> None:
        """Dividing the suspects each time finds the one that kills, and spares the rest."""
        suspects = file.open_among(task.positions)
        if len(suspects) > 1:
            self._divide(file, suspects, max(2, self._executor.slots()))
        else:
            file.give_up(suspects, reason)

    def _stop_overdue(self, now: float) -> None:
        for task, began in list(self._began.items()):
            if now - began > task.options.timeout + _GRACE_SECONDS:
                self._executor.cancel(task)
                self._retire(task)

    def _split_a_slow_task(self) -> None:
        idle = self._idle_slots()
        if idle <= 0 or self._parts or self._batch.waiting:
            return
        now = time.monotonic()
        for task, began in self._began.items():
            file = self._running[task]
            positions = file.open_among(task.positions)
            if len(positions) > 1 and worth_restarting(task, now - began):
                self._executor.cancel(task)
                self._divide(file, positions, idle + 1)
                self._retire(task)
                return

    def _divide(self, file: FileCheck, positions: list[int], ways: int) -> None:
        ways = min(ways, len(positions))
        self._parts.extend((file, positions[first::ways]) for first in range(ways))

    def _retire(self, task: Task) -> None:
        self._began.pop(task, None)
        self._close_if_done(self._running.pop(task))

    def _close_if_done(self, file: FileCheck) -> None:
        if file not in self._running.values() and all(file is not of for of, _ in self._parts):
            self._batch.close(file)
