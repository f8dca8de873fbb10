"""The interpreter settings that evaluation needs, for as long as it needs them."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from bluejay.syntax.limits import recursion_room

_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000
"""At Python's default, most of a deep recursion's time goes to tracing its live values."""


@contextmanager
def room_to_evaluate(frames: int) -> Iterator[None]:
    thresholds = gc.get_threshold()
    is_outermost = 0 < thresholds[0] < _ALLOCATIONS_BETWEEN_COLLECTIONS
    if is_outermost:
        gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS, 3, 3)
    try:
        with recursion_room(frames):
            yield
    finally:
        if is_outermost:
            gc.set_threshold(*thresholds)
