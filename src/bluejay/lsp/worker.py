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

from bluejay.workers.task import Event, Parsed, Settled, Task, perform

HEADER_SIZE = 4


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

    while True:
        if (task := inbox.get()) is not None:
            try:
                send(perform(task, report))
            except _Outdated:
                pass
            send(None)


if __name__ == "__main__":
    _work()
