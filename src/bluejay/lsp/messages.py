"""What the server and its worker say to each other. Each message is a pickle after its length.

To the worker go jobs, and `None` to stop the one that is running. Back come a job's events, and
then `None` when the worker is free.
"""

from __future__ import annotations

import pickle
from typing import NamedTuple

from bluejay.checker.options import Options
from bluejay.lsp.buffers import Buffers
from bluejay.results import Diagnostic
from bluejay.workers.task import Event

HEADER_SIZE = 4


class Job(NamedTuple):
    data: bytes
    path: str
    options: Options
    buffers: Buffers


class Read(Event):
    """The text and its imports have been parsed. `sought` has the real path of each import."""

    def __init__(self, errors: tuple[Diagnostic, ...], sought: frozenset[str]) -> None:
        self.errors = errors
        self.sought = sought


def frame(message: Job | Event | None) -> bytes:
    body = pickle.dumps(message)
    return len(body).to_bytes(HEADER_SIZE) + body
