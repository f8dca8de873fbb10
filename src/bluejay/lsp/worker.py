"""The process that runs the server's checks, one at a time, for as long as its input is open."""

from __future__ import annotations

import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import BinaryIO

from bluejay.checker.cache import Cache
from bluejay.checker.explain.rejection import rejected
from bluejay.loader import load
from bluejay.lsp.buffers import real_path
from bluejay.lsp.messages import HEADER_SIZE, Job, Read, frame
from bluejay.workers.task import Event, Finished, Parsed, Settled, Task, perform

_MOST_CACHES = 4
"""More lets more files resume their checks when the user comes back, and costs memory."""


class _Outdated(Exception):
    pass


def _receive(stream: BinaryIO, inbox: SimpleQueue[Job | None]) -> None:
    try:
        while header := stream.read(HEADER_SIZE):
            inbox.put(pickle.loads(stream.read(int.from_bytes(header))))
    finally:
        # The pipe closes however the server ends, even if it is killed.
        os._exit(0)


def _work() -> None:
    inbox: SimpleQueue[Job | None] = SimpleQueue()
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
        if (job := inbox.get()) is not None:
            loaded = load(job.data, job.path, read=job.buffers.read)
            errors = tuple(rejected(loaded.source, error) for error in loaded.errors)
            send(Read(errors, frozenset(map(real_path, loaded.sought))))
            # The statements that no error touches are checked all the same.
            task = Task(job.data, job.path, job.options, loaded=loaded._replace(errors=[]))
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
