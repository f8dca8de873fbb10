"""A Dask cluster as an executor. Tasks carry source text, so it needs no shared disk."""

from __future__ import annotations

import contextlib
import logging
import pickle
import queue
import time
import uuid
from typing import Any

from bluejay.workers.executor import Executor, ExecutorError
from bluejay.workers.task import Event, Lost, Task, perform

_CONNECT_SECONDS = 4
_SECONDS_BETWEEN_CENSUSES = 1.0
_LONGEST_WAIT_FOR_A_WORKER = 30.0


class Cluster(Executor):
    has_queue = True

    def __init__(self, address: str) -> None:
        self._address = address
        self._client = _connect(address)
        self._tasks: dict[str, Task] = {}
        self._futures: dict[Task, Any] = {}
        self._news: queue.SimpleQueue[tuple[str, bytes | None]] = queue.SimpleQueue()
        """Filled by Dask's threads: a key with a pickled event, or with `None` when it is done."""
        self._threads = 0
        self._last_census = self._last_staffed = time.monotonic()
        self._count_threads()
        # The scheduler forgets a topic that is named after a client some time after it leaves.
        self._client.subscribe_topic(self._client.id, self._overhear)

    def slots(self) -> int:
        # One task is submitted even to an empty cluster, which an adaptive one takes as demand.
        return max(1, self._threads)

    def submit(self, task: Task) -> None:
        self._require_scheduler()
        key = f"bluejay-{uuid.uuid4().hex}"
        self._tasks[key] = task
        future = self._client.submit(_perform_remotely, task, key, self._client.id, key=key)
        future.add_done_callback(lambda _: self._news.put((key, None)))
        self._futures[task] = future

    def cancel(self, task: Task) -> None:
        future = self._futures.pop(task)
        del self._tasks[future.key]
        future.release()

    def events(self, seconds: float) -> list[tuple[Task, Event]]:
        if time.monotonic() - self._last_census > _SECONDS_BETWEEN_CENSUSES:
            self._count_threads()
        news: list[tuple[Task, Event]] = []
        with contextlib.suppress(queue.Empty):
            while True:
                key, pickled = self._news.get(timeout=0 if news else seconds)
                if task := self._tasks.get(key):
                    news.append(
                        (task, pickle.loads(pickled) if pickled else self._last_event(task))
                    )
        return news

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)

    def _overhear(self, entry: tuple[float, Any]) -> None:
        _, message = entry
        if "event" in message:
            self._news.put((message["key"], message["event"]))

    def _last_event(self, task: Task) -> Event:
        from distributed import KilledWorker

        try:
            event: Event = self._futures[task].result()
        except KilledWorker:
            event = Lost("its worker died")
        except Exception as error:
            self._require_scheduler()
            raise ExecutorError(
                f"the cluster at {self._address} cannot run a check ({error!r}); "
                "its scheduler and workers need this version of Bluejay installed"
            ) from error
        self.cancel(task)
        return event

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise ExecutorError(f"lost the scheduler at {self._address}")

    def _count_threads(self) -> None:
        self._require_scheduler()
        try:
            self._threads = sum(self._client.nthreads(callback_timeout=_CONNECT_SECONDS).values())
        except OSError as error:
            raise ExecutorError(f"lost the scheduler at {self._address}") from error
        self._last_census = time.monotonic()
        if self._threads:
            self._last_staffed = self._last_census
        elif self._last_census - self._last_staffed > _LONGEST_WAIT_FOR_A_WORKER:
            raise ExecutorError(f"the scheduler at {self._address} has no workers")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise ExecutorError("--scheduler needs Dask: install Bluejay's `dask` extra") from error
    # Dask logs a traceback for each failure that it also raises.
    logging.disable()
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise ExecutorError(f"cannot reach a scheduler at {address}: {error}") from error


def _perform_remotely(task: Task, key: str, topic: str) -> Event:
    from distributed import get_worker

    worker = get_worker()

    def send(event: Event) -> None:
        # Dask cannot stop a running thread; it only marks the task as cancelled.
        state = worker.state.tasks.get(key)
        if state is None or state.state == "cancelled":
            raise KeyboardInterrupt
        worker.log_event(topic, {"key": key, "event": pickle.dumps(event)})

    try:
        return perform(task, send)
    except KeyboardInterrupt:
        return Lost("its check was cancelled")
