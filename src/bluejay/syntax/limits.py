"""The stated limits on a program's text, and room to recurse over a tree within them."""

from __future__ import annotations

import sys
from _thread import allocate_lock

MAX_FILE_SIZE = 8 * 1024 * 1024
"""Bytes, or characters of text that came already decoded."""

MAX_TOKENS = 600_000

MAX_DEPTH = 20_000
"""Bounds both the nesting of the text and the expressions on any path down its tree."""

MAX_DIGITS = 100_000

MAX_STRING_LENGTH = 1_000_000
"""Characters, in a literal or in a string that a run builds."""

MAX_PATTERN_SIZE = 5_000
"""The tests and names in all the arms of one `match` whose patterns nest."""

MAX_IMPORTS = 1_000
"""Files, counting those imported by others. Together they are at most `MAX_FILE_SIZE`."""

MAX_IMPORT_DEPTH = 100

MAX_ERRORS = 20
"""The syntax errors that are reported for one file."""


class _RecursionLimit:
    """The claims on the interpreter's recursion limit, which all threads share."""

    def __init__(self) -> None:
        self._lock = allocate_lock()
        self._claims: list[int] = []
        self._original = 0

    def claim(self, frames: int) -> None:
        with self._lock:
            if not self._claims:
                self._original = sys.getrecursionlimit()
            self._claims.append(frames)
            sys.setrecursionlimit(self._original + sum(self._claims))

    def release(self, frames: int) -> None:
        # The limit falls only with the last claim: another thread may be deep in this one's room.
        with self._lock:
            self._claims.remove(frames)
            if not self._claims:
                sys.setrecursionlimit(self._original)


_LIMIT = _RecursionLimit()


class recursion_room:
    """Allows `frames` more Python calls inside a `with` block, and then restores the limit.

    A call from Python to Python takes no C stack. Recursion through `map`, `sorted`, a generator,
    `f(*arguments)` or an operator does take some, and is not made safe by this.
    """

    def __init__(self, frames: int) -> None:
        self._frames = frames

    def __enter__(self) -> None:
        _LIMIT.claim(self._frames)

    def __exit__(self, *exception: object) -> None:
        _LIMIT.release(self._frames)
