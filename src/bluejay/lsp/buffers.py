"""The files as the editor has them: an open one's unsaved text stands for what is on disk."""

from __future__ import annotations

import os
from typing import NamedTuple

from bluejay.loader import File, read_import


class Buffer(NamedTuple):
    uri: str
    text: str


class Buffers(dict[str, Buffer]):
    """The open files, by their real paths."""

    def read(self, path: str) -> File:
        buffer = self.get(real_path(path)) if path.endswith(".bjy") else None
        if buffer is None:
            return read_import(path)
        return File(os.path.normpath(path), real_path(path), buffer.text)


def real_path(path: str) -> str:
    # An import may spell a path that no file can have.
    return path if "\0" in path else os.path.realpath(path)
