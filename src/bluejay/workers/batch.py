"""The files of one command: their progress, and their results in the order given."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Sequence

from bluejay.checker.options import Options
from bluejay.checker.outcome import Outcome
from bluejay.checker.schedule.deadline import OUT_OF_TIME, Deadline
from bluejay.workers.file_check import FileCheck
from bluejay.workers.task import Began, Erred, Event, Failed, Finished, Parsed, Settled, Task, Tried


class Observer:
    """Follows a batch. Ignores everything."""

    def found(self, file: FileCheck, outcome: Outcome) -> None:
        """A declaration has its verdict. These come in no fixed order."""

    def finished(self, file: FileCheck) -> None:
        """A file has its result, and so have all before it."""

    def tick(self, batch: Batch) -> None:
        """Time has passed."""


class Batch:
    def __init__(self, files: Sequence[FileCheck], options: Options, observer: Observer) -> None:
        self.options = options
        self.size = len(files)
        self.waiting = deque(files)
        self.unreported: deque[FileCheck] = deque()
        """Taken from `waiting`, and not yet handed to the observer."""
        self.files_done = 0
        self.declarations_done = 0
        self.runs = 0
        self._observer = observer
        self._began = time.monotonic()

    def seconds(self) -> float:
        return time.monotonic() - self._began

    def take(self) -> tuple[FileCheck, Task] | None:
        """The next file that needs a check, with the task that checks all of it."""
        while self.waiting:
            file = self.waiting.popleft()
            self.unreported.append(file)
            data = file.read(self.options.dialect)
            if data is not None:
                return file, Task(
                    data, file.path, self.options, cache=file.cache, imports=file.imports
                )
            self.close(file)
        return None

    def record(self, file: FileCheck, task: Task, event: Event) -> None:
        if isinstance(event, Began):
            file.deadline = file.deadline or Deadline(self.options)
        elif isinstance(event, Parsed):
            file.expect(event.pending)
        elif isinstance(event, Settled):
            self._settle(file, event.outcome)
        elif isinstance(event, Tried):
            self.runs += event.runs
            file.seconds_left = event.seconds_left
        elif isinstance(event, Erred) and file.deadline is not None:
            file.deadline.note_error()
        elif isinstance(event, Failed):
            file.fault = event.fault
            file.give_up(task.positions, "the checker failed")
        elif isinstance(event, Finished):
            for outcome in event.outcomes:
                self._settle(file, outcome)
            if task.positions is None:
                file.result, file.cache = event.result, event.cache

    def tick(self) -> None:
        self._observer.tick(self)

    def close(self, file: FileCheck) -> None:
        """No task of this file is left."""
        if file.result is None:
            file.conclude(file.deadline.cause if file.deadline else OUT_OF_TIME)
        self.files_done += 1
        self._report()

    def cut_short(self, reason: str) -> None:
        """Reports the files that were begun, as far as they got."""
        for file in self.unreported:
            if file.result is None:
                file.conclude(reason)
        self._report()

    def _settle(self, file: FileCheck, outcome: Outcome) -> None:
        if outcome.position not in file.settled:
            file.settle(outcome)
            self.declarations_done += 1
            if outcome.culprit is None:  # Otherwise it may yet be excused, when all are assembled.
                self._observer.found(file, outcome)

    def _report(self) -> None:
        while self.unreported and self.unreported[0].result is not None:
            self._observer.finished(self.unreported.popleft())
