"""Between our columns, which count characters, and the editor's, which count code units."""

from __future__ import annotations

from functools import cached_property
from itertools import accumulate

from lsprotocol.types import Position, PositionEncodingKind, Range

from bluejay.syntax.source import Source
from bluejay.syntax.tree import Span

_CODECS: dict[str, tuple[str, int]] = {
    PositionEncodingKind.Utf8: ("utf-8", 1),
    PositionEncodingKind.Utf16: ("utf-16-le", 2),
    PositionEncodingKind.Utf32: ("utf-32-le", 4),
}


class Positions:
    """Unlike the class that pygls has for this, it does not end a line at a form feed."""

    def __init__(self, source: Source, encoding: str) -> None:
        self._source = source
        self._codec, self._unit_size = _CODECS[encoding]

    @cached_property
    def _lines(self) -> list[str]:
        return self._source.text.split("\n")

    def position(self, line: int, column: int) -> Position:
        """From a line and a column that start at 1."""
        # Another file may have shrunk since the check that points into it.
        text = self._lines[min(line, len(self._lines)) - 1]
        if text.isascii():
            return Position(line - 1, min(column - 1, len(text)))
        return Position(line - 1, self._units(text[: column - 1]))

    def line_end(self, line: int) -> Position:
        return self.position(line, len(self._lines[line - 1]) + 1)

    def range(self, span: Span) -> Range:
        start, end = (self.position(*self._source.position(offset)) for offset in span)
        return Range(start, end)

    def offset(self, position: Position) -> int:
        """A position past the end of its line, or of the text, means that end."""
        if position.line >= len(self._lines):
            return len(self._source.text)
        start = sum(map(len, self._lines[: position.line])) + position.line
        ends = accumulate(map(self._units, self._lines[position.line][: position.character]))
        return start + sum(end <= position.character for end in ends)

    def _units(self, text: str) -> int:
        return len(text.encode(self._codec, "surrogatepass")) // self._unit_size
