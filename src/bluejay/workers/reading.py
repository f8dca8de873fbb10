"""Reading a program, and saying why one cannot be read."""

from __future__ import annotations

from typing import BinaryIO

from bluejay.results import Diagnostic
from bluejay.syntax.limits import MAX_FILE_SIZE


def read_file(path: str) -> bytes:
    with open(path, "rb") as file:
        return read_stream(file)


def read_stream(stream: BinaryIO) -> bytes:
    """Stops just past the limit on size, so that an endless stream is refused like a large file."""
    return stream.read(MAX_FILE_SIZE + 1)


def unreadable(path: str, error: OSError) -> Diagnostic:
    cause = error.strerror or str(error)
    return Diagnostic(
        severity="error",
        code="unreadable",
        message=f"cannot read {path}: {cause[:1].lower()}{cause[1:]}",
        line=1,
        column=1,
        end_line=1,
        end_column=1,
    )
