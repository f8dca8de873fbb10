"""Checks a batch in this process, until the work proves large enough to pay for workers."""

from __future__ import annotations

import os

from bluejay.checker.listener import Interrupted
from bluejay.workers.batch import Batch
from bluejay.workers.file_check import FileCheck
from bluejay.workers.task import Event, Lost, Task, Tried, perform

_MOMENT = 0.25
"""Seconds that a file runs before it may be moved or split. Its open searches then start anew."""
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


class _Outgrown(Exception):
    """The work is worth more processes than this one."""


def _check_here(batch: Batch, file: FileCheck, task: Task, *, movable: bool) -> FileCheck | None:
    """Returns the file if what is left of it should move to workers."""

    def receive(event: Event) -> None:
        batch.record(file, task, event)
        batch.tick()
        if movable and isinstance(event, Tried) and file.unsettled:
            has_company = len(file.unsettled) > 1 or batch.waiting
            if has_company and worth_restarting(task, file.seconds()):
                raise _Outgrown

    try:
        last = perform(task, receive)
    except _Outgrown:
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


def worth_restarting(task: Task, seconds_run: float) -> bool:
    """A second core soon wins back a moment's work, but not most of a timeout's."""
    return _MOMENT <= seconds_run <= task.options.timeout / 4
