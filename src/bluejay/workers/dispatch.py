"""Keeps an executor busy: with whole files first, then with the declarations of slow ones."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Sequence

from bluejay.workers.batch import Batch
from bluejay.workers.executor import Executor
from bluejay.workers.file_check import FileCheck
from bluejay.workers.task import Began, Erred, Event, Failed, Finished, Lost, Task, Tried

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 1.5
"""How long past its timeout a task may take to wind up before it is stopped."""
_SECONDS_TO_BEGIN = 5
"""Added to the time of a task that has not begun, since a new worker may have to start Python."""
_SLOWEST_BYTES_PER_SECOND = 20_000
"""A task sends no news while it parses. Lower is kinder to a slow machine; higher stops a stuck
worker sooner."""
_RESTARTABLE_FRACTION = 0.25
"""Of the timeout. A second core soon wins back a moment's work, but not most of a timeout's."""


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
        self._due: dict[Task, float] = {}
        """When each task should end, but for those that wait in a queue."""
        self._divisible: dict[Task, None] = {}

    def run(self, begun: FileCheck | None) -> None:
        if begun is not None:
            ways = 1 if self._batch.waiting else self._executor.slots()
            self._divide(begun, begun.open_among(None), ways)
        self._fill_slots()
        if begun is not None:
            begun.session = None  # It is out of date as soon as a worker goes on with it.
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
        options, elapsed = self._batch.options, file.seconds()
        if file.data is not None and (options.timeout_grows or elapsed < options.timeout):
            task = Task(
                file.data,
                file.path,
                options,
                positions,
                elapsed=elapsed,
                session=file.session,
                imports=file.imports,
            )
            self._submit(file, task)
        else:
            self._close_if_done(file)

    def _submit(self, file: FileCheck, task: Task) -> None:
        self._running[task] = file
        self._executor.submit(task)
        if not self._executor.has_queue:
            self._due[task] = time.monotonic() + _SECONDS_TO_BEGIN + _seconds_allowed(task)

    def _receive(self, task: Task, event: Event) -> None:
        file = self._running[task]
        self._batch.record(file, task, event)
        if isinstance(event, Began):
            self._due[task] = time.monotonic() + _seconds_allowed(task)
        elif isinstance(event, Tried):
            self._note_progress(file, task, event)
        elif isinstance(event, Erred):
            for other, its_file in self._running.items():
                if its_file is file and other is not task:
                    self._executor.tell_of_error(other)
        elif isinstance(event, Lost):
            self._recover(file, task, event.reason)
        if isinstance(event, Finished | Failed | Lost):
            self._retire(task)

    def _note_progress(self, file: FileCheck, task: Task, event: Tried) -> None:
        self._due[task] = time.monotonic() + event.seconds_left
        if task.positions is not None and file.deadline is not None and file.deadline.is_early:
            # A task on a cluster does not hear of the errors that others find.
            self._due[task] = min(self._due[task], file.deadline.moment)
        if event.is_divisible and file.cache is None:
            self._divisible[task] = None

    def _recover(self, file: FileCheck, task: Task, reason: str) -> None:
        """Dividing the suspects each time finds the one that kills, and spares the rest."""
        suspects = file.open_among(task.positions)
        if len(suspects) > 1:
            self._divide(file, suspects, max(2, self._executor.slots()))
        else:
            file.give_up(suspects, reason)

    def _stop_overdue(self, now: float) -> None:
        for task, due in list(self._due.items()):
            if now > due + _GRACE_SECONDS:
                self._executor.cancel(task)
                self._retire(task)

    def _split_a_slow_task(self) -> None:
        idle = self._idle_slots()
        if idle <= 0 or self._parts or self._batch.waiting:
            return
        for task in self._divisible:
            file = self._running[task]
            positions = file.open_among(task.positions)
            if len(positions) > 1 and _is_worth_restarting(file, task):
                self._executor.cancel(task)
                self._divide(file, positions, idle + 1)
                self._retire(task)
                return

    def _divide(self, file: FileCheck, positions: list[int], ways: int) -> None:
        ways = min(ways, len(positions))
        self._parts.extend((file, positions[first::ways]) for first in range(ways))

    def _retire(self, task: Task) -> None:
        self._due.pop(task, None)
        self._divisible.pop(task, None)
        self._close_if_done(self._running.pop(task))

    def _close_if_done(self, file: FileCheck) -> None:
        if file not in self._running.values() and all(file is not of for of, _ in self._parts):
            self._batch.close(file)


def _seconds_allowed(task: Task) -> float:
    """Until the task itself says how long it has."""
    seconds = max(0.0, task.options.timeout - task.elapsed)
    return seconds + task.options.timeout_grows * len(task.data) / _SLOWEST_BYTES_PER_SECOND


def _is_worth_restarting(file: FileCheck, task: Task) -> bool:
    is_ending = file.deadline is not None and file.deadline.is_early
    return not is_ending and file.seconds() <= task.options.timeout * _RESTARTABLE_FRACTION
