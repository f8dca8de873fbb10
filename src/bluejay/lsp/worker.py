"""The process that runs the server's checks, one at a time, for as long as its input is open.

Each message is a pickle after its length. In come tasks, and `None` to stop the one that is
running. Out go a task's events, and then `None` when the worker is free.
"""

from __future__ import annotations

import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import BinaryIO

from bluejay.checker.cache import Cache
from bluejay.workers.task import Event, Finished, Parsed, Settled, Task, perform

HEADER_SIZE = 4
_MOST_CACHES = 4
"""More lets more files resume their checks when the user comes back, and costs memory."""


def frame(message: Task | Event | None) -> bytes:
    body = pickle.dumps(message)
    return len(body).to_bytes(HEADER_SIZE) + body


class _Outdated(Exception):
    pass


def _receive(stream: BinaryIO, inbox: SimpleQueue[Task | None]) -> None:
    try:
        while header := stream.read(HEADER_SIZE):
            inbox.put(pickle.loads(stream.read(int.from_bytes(header))))
    finally:
        # The pipe closes however the server ends, even if it is killed.
        os._exit(0)


def _work() -> None:
    inbox: SimpleQueue[Task | None] = SimpleQueue()
    threading.Thread(target=_receive, args=(sys.stdin.buffer, inbox), daemon=True).start()

    def send(event: Event | None) -> None:
        try:
            sys.stdout.buffer.write(frame(event))
            sys.stdout.buffer.flush()
        except OSError:
            os._exit(0)

    def report(event: Event) -> None:
        if not inbox.empty():
            raise _Outdated
        if isinstance(event, Parsed | Settled):
            send(event)

    caches: dict[str, Cache] = {}
    while True:
        if (task := inbox.get()) is not None:
            task.cache = _cache_for(task.path, caches)
            try:
                last = perform(task, report)
                if isinstance(last, Finished):
                    last = Finished(last.result, (), None)
                else:
                    caches.pop(task.path).close()
                send(last)
            except _Outdated:
                pass
            send(None)


def _cache_for(path: str, caches: dict[str, Cache]) -> Cache:
    """Keeps `caches` in the order of their last use, and drops the oldest."""
    caches[path] = caches.pop(path) if path in caches else Cache()
    if len(caches) > _MOST_CACHES:
        caches.pop(next(iter(caches))).close()
    return caches[path]


if __name__ == "__main__":
    _work()
