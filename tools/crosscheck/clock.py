"""A clock that stops while this process waits for a core, so that load changes no verdict."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

_STATISTICS = "/proc/self/schedstat"
"""Its second figure is the nanoseconds spent waiting. Without it, the wall clock is used."""


@contextmanager
def working_time() -> Iterator[None]:
    if not os.path.exists(_STATISTICS):
        yield
        return
    with open(_STATISTICS, "rb") as statistics:

        def clock() -> float:
            waited = int(os.pread(statistics.fileno(), 100, 0).split()[1])
            return time.perf_counter() - waited / 1e9

        with patch("time.monotonic", clock):
            yield
