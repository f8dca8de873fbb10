"""From the paths on a command line to the programs that they stand for."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from bluejay.workers.reading import read_file, read_stream

Reader = Callable[[], bytes]
"""Raises `OSError` if the program cannot be read."""


def find_programs(paths: Sequence[str]) -> list[tuple[str, Reader]]:
    """Each program once, under the name by which it was first met."""
    programs: dict[str, tuple[str, Reader]] = {}
    for path in paths:
        is_folder = path != "-" and os.path.isdir(path)
        for name, read in _programs_under(path) if is_folder else [one_program(path)]:
            programs.setdefault(path if path == "-" else os.path.abspath(name), (name, read))
    return list(programs.values())


def one_program(path: str) -> tuple[str, Reader]:
    return ("<stdin>", _read_standard_input) if path == "-" else (path, partial(read_file, path))


def is_program(name: str) -> bool:
    """Hidden files are left out, such as the lock files of editors."""
    return name.lower().endswith(".bjy") and not name.startswith(".")


def _programs_under(folder: str) -> list[tuple[str, Reader]]:
    nothing = partial(_fail, OSError("there is no .bjy file in this folder"))
    return list(_walk(folder)) or [(folder, nothing)]


def _walk(folder: str) -> Iterator[tuple[str, Reader]]:
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError as error:
        yield folder, partial(_fail, error)
        return
    for entry in entries:
        path = entry.name if folder == os.curdir else entry.path
        if entry.is_dir(follow_symlinks=False):
            if not entry.name.startswith("."):
                yield from _walk(path)
        # Reading a named pipe could wait for ever, but a broken link should be reported.
        elif is_program(entry.name) and (os.path.isfile(path) or not os.path.exists(path)):
            yield path, partial(read_file, path)


def _read_standard_input() -> bytes:
    if sys.stdin is None:
        raise OSError("standard input is closed")
    return read_stream(sys.stdin.buffer)


def _fail(error: OSError) -> bytes:
    raise error
