"""Reading the files that a program imports."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Callable
from typing import NamedTuple

from bluejay.syntax.limits import MAX_FILE_SIZE


class File(NamedTuple):
    path: str
    """As reports name it. Its own imports are relative to this."""
    identity: str
    """The same for every path that leads to this file."""
    data: bytes | str


Reader = Callable[[str], File]
"""Raises `OSError`, whose `strerror` is the cause to report."""


def read_import(path: str) -> File:
    try:
        mode = os.stat(path).st_mode
    except ValueError:
        raise OSError(errno.EINVAL, "no file can have this name") from None
    # Checked before opening, since opening a pipe or a device can block or have an effect.
    if stat.S_ISDIR(mode):
        raise OSError(errno.EISDIR, "it is a folder")
    if not stat.S_ISREG(mode):
        raise OSError(errno.EINVAL, "it is a device, a pipe or a socket, and not a regular file")
    if not path.endswith(".bjy"):
        raise OSError(errno.EINVAL, "its name does not end in `.bjy`")
    with open(path, "rb") as file:
        data = file.read(MAX_FILE_SIZE + 1)
    identity, shorter = os.path.realpath(path), os.path.normpath(path)
    # Dropping a `..` changes the meaning of a path that goes through a link.
    return File(shorter if os.path.realpath(shorter) == identity else path, identity, data)


class Snapshot(dict[str, File | tuple[int | None, str | None]]):
    """What a reader answered for each path: the file, or the number and the words of an error."""

    def read(self, path: str) -> File:
        answer = self.get(path, (errno.ENOENT, os.strerror(errno.ENOENT)))
        if not isinstance(answer, File):
            raise OSError(*answer)
        return answer

    def recording(self, read: Reader) -> Reader:
        def record(path: str) -> File:
            try:
                self[path] = read(path)
            except OSError as error:
                self[path] = error.errno, error.strerror or str(error)
            return self.read(path)

        return record
