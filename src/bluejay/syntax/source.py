"""A program's text, and the lines and columns of offsets into it."""

from __future__ import annotations

from bisect import bisect_right

from bluejay.syntax.tree import Span


class Source:
    """Decoded text whose only line ending is a line feed."""

    __slots__ = ("_line_starts", "text")

    def __init__(self, text: str) -> None:
        self.text = text
        self._line_starts: list[int] = []

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset. Both start at 1 and count characters."""
        starts = self._starts()
        line = bisect_right(starts, offset)
        return line, offset - starts[line - 1] + 1

    def line(self, number: int) -> str:
        start = self._starts()[number - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]

    def excerpt(self, span: Span) -> str:
        """The text of a span, on one line."""
        return " ".join(self.text[span[0] : span[1]].split())

    def _starts(self) -> list[int]:
        if not self._line_starts:
            offset = 0
            for line in self.text.split("\n"):
                self._line_starts.append(offset)
                offset += len(line) + 1
        return self._line_starts


class InvalidSource(Exception):
    """Text that is not a program. `code` is `syntax`, `encoding` or `limit`."""

    def __init__(self, code: str, message: str, span: Span, hint: str | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.span = span
        self.hint = hint
