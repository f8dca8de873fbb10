"""One range of offsets for all the files of a program, so that a span tells its file.

The main file starts at 0. Each other file has a window of negative offsets: first the library's
modules, and then the imported files, each after those that it imports. So the statements of a
linked program are in the order of their spans.
"""

from __future__ import annotations

from bluejay.syntax.dialects import LIBRARY_MODULES
from bluejay.syntax.limits import MAX_FILE_SIZE, MAX_IMPORTS
from bluejay.syntax.source import Source
from bluejay.syntax.tree import Span

_WINDOW = 2 * MAX_FILE_SIZE
_FIRST_IMPORT = -MAX_IMPORTS * _WINDOW


def library_base(module: str) -> int:
    return _FIRST_IMPORT + (LIBRARY_MODULES.index(module) - len(LIBRARY_MODULES)) * _WINDOW


def import_base(number: int) -> int:
    return _FIRST_IMPORT + number * _WINDOW


def in_library(offset: int) -> bool:
    return offset < _FIRST_IMPORT


def shifted(span: Span, base: int) -> Span:
    return span[0] + base, span[1] + base


class LinkedSource(Source):
    """`text` and `line` are the main file's."""

    __slots__ = ("_others",)

    def __init__(self, main: Source) -> None:
        super().__init__(main.text, main.is_garbled)
        self._others: dict[int, tuple[str, Source]] = {}

    def add(self, base: int, path: str, source: Source) -> None:
        self._others[base // _WINDOW] = path, source

    def position(self, offset: int) -> tuple[int, int]:
        if offset >= 0:
            return super().position(offset)
        return self._others[offset // _WINDOW][1].position(offset % _WINDOW)

    def text_of(self, span: Span) -> str:
        if span[0] >= 0:
            return super().text_of(span)
        window = span[0] // _WINDOW
        return self._others[window][1].text_of(shifted(span, -window * _WINDOW))

    def path_at(self, offset: int) -> str | None:
        return None if offset >= 0 else self._others[offset // _WINDOW][0]

    def in_library(self, offset: int) -> bool:
        return in_library(offset)
