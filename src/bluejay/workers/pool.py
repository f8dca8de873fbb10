"""Worker processes on this machine, each of which can be killed or lost alone."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from multiprocessing.connection import Connection, wait

from bluejay.workers.executor import Executor, ExecutorError
from bluejay.workers.task import Erred, Event, Failed, Finished, Lost, Task, perform

_MOST_WORKERS_ON_WINDOWS = 61
"""One wait there takes at most 63 handles, and Python keeps two for itself."""


class Pool(Executor):
    """Workers start when first needed, by the start method that `multiprocessing` is set to."""

    def __init__(self, jobs: int) -> None:
        self._jobs = min(jobs, _MOST_WORKERS_ON_WINDOWS) if sys.platform == "win32" else jobs
        self._idle: list[_Worker] = []
        self._busy: dict[Task, _Worker] = {}

    def slots(self) -> int:
        return self._jobs

    def submit(self, task: Task) -> None:
        while self._idle and not self._idle[-1].process.is_alive():
            self._idle.pop().kill()
        if self._idle:
            self._busy[task] = self._idle.pop()
            self._busy[task].send(task)
            return
        try:
            self._busy[task] = _Worker(task)
        except OSError as error:
            raise ExecutorError(f"cannot start a worker ({error}); try --jobs 1") from error

    def tell_of_error(self, task: Task) -> None:
        if task in self._busy:
            self._busy[task].send(Erred())

    def cancel(self, task: Task) -> None:
        self._busy.pop(task).kill()

    def events(self, seconds: float) -> list[tuple[Task, Event]]:
        ready = wait([worker.connection for worker in self._busy.values()], seconds)
        news = []
        for task, worker in list(self._busy.items()):
            has_news = worker.connection in ready
            while has_news:
                news.append((task, self._receive(task, worker)))
                has_news = task in self._busy and worker.connection.poll()
        return news

    def close(self) -> None:
        for worker in (*self._idle, *self._busy.values()):
            worker.kill()
        self._idle.clear()
        self._busy.clear()

    def _receive(self, task: Task, worker: _Worker) -> Event:
        try:
            event: Event = worker.connection.recv()
        except (EOFError, OSError):
            self.cancel(task)
            return Lost(_cause_of_death(worker.process.exitcode))
        if isinstance(event, Lost):
            self.cancel(task)
        elif isinstance(event, Finished | Failed):
            self._idle.append(self._busy.pop(task))
        return event


class _Worker:
    def __init__(self, first: Task) -> None:
        """A fork inherits its first task, and with that any check that was paused here."""
        self.connection, theirs = multiprocessing.Pipe()
        self.process = multiprocessing.Process(target=_serve, args=(theirs, first), daemon=True)
        with _interruptions_held():
            self.process.start()
        theirs.close()

    def send(self, message: Task | Erred) -> None:
        with contextlib.suppress(OSError):  # If it has just died, `events` will say so.
            self.connection.send(message)

    def kill(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


@contextlib.contextmanager
def _interruptions_held() -> Iterator[None]:
    """A new process inherits this, so Ctrl-C cannot reach it before it is set to ignore it."""
    if sys.platform == "win32":
        yield
    else:
        held_before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, held_before)


def _cause_of_death(exit_code: int | None) -> str:
    if sys.platform != "win32" and exit_code == -signal.SIGKILL:
        return "its worker was killed, perhaps for want of memory"
    return "its worker died"


def _serve(connection: Connection, first: Task) -> None:
    # Ctrl-C is for the parent, which knows what has been found and then kills its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()

    def has_error_elsewhere() -> bool:
        return connection.poll() and isinstance(connection.recv(), Erred)

    message: Task | Erred = first
    with contextlib.suppress(EOFError, OSError):
        while True:
            if isinstance(message, Task):
                last = perform(message, connection.send, has_error_elsewhere=has_error_elsewhere)
                connection.send(last)
            message = connection.recv()


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
