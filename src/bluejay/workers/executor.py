"""What local workers and a cluster have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod

from bluejay.workers.task import Event, Task


class ExecutorError(Exception):
    """No work can be handed out. The message says why, in the user's terms."""


class Executor(ABC):
    has_queue = False
    """Whether a task may rightly wait for any length of time before it begins."""

    @abstractmethod
    def slots(self) -> int:
        """How many tasks can run at once."""

    @abstractmethod
    def submit(self, task: Task) -> None:
        """Its last event will be `Finished`, `Failed` or `Lost`, unless it is cancelled."""

    @abstractmethod
    def cancel(self, task: Task) -> None:
        """Stops a task and frees its slot."""

    def tell_of_error(self, task: Task) -> None:  # noqa: B027  A cluster cannot reach a task.
        """Another task has found an error in the same file, which may move this one's deadline."""

    @abstractmethod
    def events(self, seconds: float) -> list[tuple[Task, Event]]:
        """All the news, after waiting at most so long for some. Its task may have ended since."""

    @abstractmethod
    def close(self) -> None:
        """Stops every task and leaves nothing running."""
