"""When the check of a file ends. No other decision of the scheduler looks at the clock."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bluejay.checker.options import Options

OUT_OF_TIME = "out of time"
ENDED_EARLY = "stopped early, since an error was found"

_SECONDS_AFTER_AN_ERROR = 1.0
"""More finds further errors in the same check; less gets the first one to its reader sooner."""
_SECONDS_FOR_A_FIRST_TURN = 1.0
"""A turn is counted in steps, and takes far less. This stops one whose steps are very slow."""
_SECONDS_PER_OPEN_DECLARATION = 0.05
"""More settles more of a large file by default; less ends its check sooner."""


class Deadline:
    def __init__(self, options: Options, elapsed: float = 0.0) -> None:
        """`elapsed` is how many seconds the file has had already."""
        self._options = options
        self._began = time.monotonic() - elapsed
        self._limit = self._began + options.timeout
        self._after_error = float("inf")
        self._first_turn_limit = 0.0

    @property
    def moment(self) -> float:
        return max(min(self._limit, self._after_error), self._first_turn_limit)

    @property
    def is_early(self) -> bool:
        """Whether an error has brought it forward."""
        return self._after_error < self._limit

    @property
    def cause(self) -> str:
        return ENDED_EARLY if self.is_early else OUT_OF_TIME

    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def note_error(self) -> None:
        """An error that was slow to find suggests that the next one will be too."""
        if self._options.fail_fast:
            self._after_error = time.monotonic() + max(_SECONDS_AFTER_AN_ERROR, self.elapsed())

    def begin_first_turn(self) -> None:
        if self._options.timeout_grows:
            self._first_turn_limit = time.monotonic() + _SECONDS_FOR_A_FIRST_TURN

    def end_first_round(self, still_open: int) -> None:
        """Every declaration has had a turn, and so many are not settled."""
        self._first_turn_limit = 0.0
        if self._options.timeout_grows:
            seconds = _SECONDS_FOR_A_FIRST_TURN + still_open * _SECONDS_PER_OPEN_DECLARATION
            self._limit = max(self._limit, time.monotonic() + seconds)
