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
from bluejay.workers.task import Event, Failed, Finished, Lost, Task, perform


class Pool(Executor):
    """Workers start when first needed, by the start method that `multiprocessing` is set to."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._idle: list[_Worker] = []
        self._busy: dict[Task, _Worker] = {}

    def slots(self) -> int:
        return self._jobs

    def submit(self, task: Task) -> None:
        while self._idle and not self._idle[-1].process.is_alive():
            self._idle.pop().kill()
        try:
            worker = self._idle.pop() if self._idle else _Worker()
        except OSError as error:
            raise ExecutorError(f"cannot start a worker ({error}); try --jobs 1") from error
        self._busy[task] = worker
        with contextlib.suppress(OSError):  # If it has just died, `events` will say so.
            worker.connection.send(task)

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
    def __init__(self) -> None:
        self.connection, theirs = multiprocessing.Pipe()
        self.process = multiprocessing.Process(target=_serve, args=(theirs,), daemon=True)
        with _interruptions_held():
            self.process.start()
        theirs.close()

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


def _serve(connection: Connection) -> None:
    # Ctrl-C is for the parent, which knows what has been found and then kills its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()

    with contextlib.suppress(EOFError, OSError):
        while True:
            connection.send(perform(connection.recv(), connection.send))


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
