"""Standard output and standard error, whatever they are connected to."""

from __future__ import annotations

import errno
import os
import sys
from typing import TextIO

from bluejay.cli.status import UsageError
from bluejay.report.style import Style


class Output:
    """Once its reader has gone, it drops what is written, and `closed` is true."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self.is_terminal = stream is not None and stream.isatty()
        self.is_interactive = self.is_terminal and os.environ.get("TERM") != "dumb"
        self._encoding: str = getattr(stream, "encoding", None) or "utf-8"
        colour = self.is_interactive and not os.environ.get("NO_COLOR")
        self.style = Style(colour=colour, encoding=self._encoding)

    @property
    def closed(self) -> bool:
        return self._stream is None

    def write(self, text: str) -> None:
        stream = self._stream
        if stream is None:
            return
        try:
            stream.write(text.encode(self._encoding, "backslashreplace").decode(self._encoding))
            stream.flush()
        except OSError as error:
            self._stream = None
            # Python flushes again as it exits, and would complain of the same failure.
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
            if error.errno not in (errno.EPIPE, errno.EINVAL) and stream is sys.stdout:
                raise UsageError(f"cannot write the output: {error.strerror}") from error


class Terminal:
    def __init__(self) -> None:
        self.out = Output(sys.stdout)
        self.err = Output(sys.stderr)

    def complain(self, message: str) -> None:
        self.err.write(f"bluejay: {self.err.style.printable(message)}\n")
