"""A program's text, and the lines and columns of offsets into it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

from bluejay.syntax.tree import Span


class Source:
    """Decoded text whose only line ending is a line feed."""

    __slots__ = ("_line_starts", "is_garbled", "text")

    def __init__(self, text: str, is_garbled: bool = False) -> None:
        self.text = text
        self.is_garbled = is_garbled
        """Whether the bytes fitted no one encoding, so that only ASCII is sure to be as written."""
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

    def text_of(self, span: Span) -> str:
        return self.text[span[0] : span[1]]

    def excerpt(self, span: Span) -> str:
        """The text of a span, on one line."""
        text = self.text_of(span)
        if '"' not in text and "'" not in text:
            return " ".join(text.split())
        # The spaces in a literal matter, and a literal holds no line end.
        return " ".join(filter(None, [line.strip(" \t") for line in text.split("\n")]))

    def path_at(self, offset: int) -> str | None:
        """The imported or library file that holds an offset, or `None` for the program's own."""
        return None

    def in_library(self, offset: int) -> bool:
        return False

    def _starts(self) -> list[int]:
        if not self._line_starts:
            offset = 0
            for line in self.text.split("\n"):
                self._line_starts.append(offset)
                offset += len(line) + 1
        return self._line_starts


class InvalidSource(Exception):
    """Text that is not a program. `code` is `syntax`, `encoding`, `limit` or `import`."""

    def __init__(
        self,
        code: str,
        message: str,
        span: Span,
        hint: str | None = None,
        imports: Sequence[Span] = (),
    ) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.span = span
        self.hint = hint
        self.imports = imports
        """The import statements that lead to its file, starting with the main file's."""
