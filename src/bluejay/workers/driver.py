"""Checks a batch in this process, until the work proves large enough to pay for workers."""

from __future__ import annotations

import os

from bluejay.checker.listener import Interrupted
from bluejay.checker.session import Paused
from bluejay.workers.batch import Batch
from bluejay.workers.file_check import FileCheck
from bluejay.workers.task import Event, Lost, Task, perform

_SECONDS_BEFORE_MAKING_WAY = 0.25
"""How long a file may keep others waiting. Less starts them sooner; more spares a short command
the cost of starting workers."""
_SMALL_BATCH_SECONDS = 0.05


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def check_locally(batch: Batch, jobs: int) -> None:
    moved = None
    while batch.waiting and moved is None:
        if jobs > 1 and len(batch.waiting) > 1 and batch.seconds() > _SMALL_BATCH_SECONDS:
            break
        if taken := batch.take():
            moved = _check_here(batch, *taken, movable=jobs > 1)
    if batch.waiting or moved:
        from bluejay.workers.dispatch import dispatch
        from bluejay.workers.pool import Pool

        dispatch(batch, Pool(jobs), moved)


def check_on_cluster(batch: Batch, address: str) -> None:
    from bluejay.workers.cluster import Cluster
    from bluejay.workers.dispatch import dispatch

    dispatch(batch, Cluster(address))


def _check_here(batch: Batch, file: FileCheck, task: Task, *, movable: bool) -> FileCheck | None:
    """Returns the file if what is left of it should move to workers."""

    def receive(event: Event) -> None:
        batch.record(file, task, event)
        batch.tick()

    def should_pause(is_divisible: bool) -> bool:
        if batch.waiting:
            return movable and file.seconds() > _SECONDS_BEFORE_MAKING_WAY
        # Unfinished searches can go on in the next check only if they stay in this process.
        return movable and is_divisible and file.cache is None

    try:
        last = perform(task, receive, should_pause=should_pause)
    except Paused as pause:
        file.session = pause.session
        return file
    except Interrupted as interruption:
        file.result = interruption.result
        raise
    batch.record(file, task, last)
    if isinstance(last, Lost):
        if len(file.unsettled) > 1:
            return file
        file.give_up(None, last.reason)
    batch.close(file)
    return None
