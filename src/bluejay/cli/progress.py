"""One line on a terminal that says how a slow check is going, and then goes away."""

from __future__ import annotations

import os
import stat
import sys
from typing import TYPE_CHECKING

from bluejay.cli.terminal import Terminal
from bluejay.workers.batch import Batch

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live

_SECONDS_BEFORE_SHOWING = 0.5
_SECONDS_BETWEEN_FRAMES = 0.1


class Progress:
    def __init__(self, terminal: Terminal) -> None:
        self._enabled = terminal.err.is_interactive and not _feeds_a_pipe(terminal)
        self._next_frame = _SECONDS_BEFORE_SHOWING
        self._live: Live | None = None

    def is_due(self, batch: Batch) -> bool:
        return self._enabled and batch.seconds() >= self._next_frame

    def show(self, batch: Batch) -> None:
        self._next_frame = batch.seconds() + _SECONDS_BETWEEN_FRAMES
        if self._live is None:
            from rich.console import Console
            from rich.live import Live

            # No refresh thread: workers are forked from this process.
            self._live = Live(
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
        self._live.update(_frame(batch), refresh=True)

    def hide(self) -> None:
        if self._live is not None:
            self._live.stop()
            self._live = None


def _feeds_a_pipe(terminal: Terminal) -> bool:
    """The program at the other end, such as a pager, may be drawing on the same terminal."""
    return not terminal.out.closed and stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)


def _frame(batch: Batch) -> RenderableType:
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    running = [file for file in batch.unreported if file.result is None]
    declarations = batch.declarations_done + sum(len(file.unsettled) for file in running)
    seconds_left = max((file.seconds_left for file in running), default=0.0)
    counts = (
        f"{batch.files_done:,}/{batch.size:,} files, "
        f"{batch.declarations_done:,}/{declarations:,} declarations, {batch.runs:,} runs, "
        f"{seconds_left:.0f} s left{' for this file' if batch.waiting else ''}"
    )
    done = batch.files_done + sum(
        file.seconds() / (file.seconds() + file.seconds_left) for file in running if file.seconds()
    )
    row = Table.grid(padding=(0, 1))
    row.add_row(
        ProgressBar(total=batch.size, completed=done, width=12),
        Text(counts, no_wrap=True, overflow="crop"),
    )
    return row
