"""Diagnostics as text, each with the lines of the file that it lies in."""

from __future__ import annotations

from collections.abc import Iterable

from bluejay.loader import read_import
from bluejay.report.style import Style
from bluejay.report.text import render_diagnostic
from bluejay.results import Diagnostic
from bluejay.syntax.decode import decode
from bluejay.syntax.source import Source


class Excerpts:
    """For the program at `path`. `data` is None if it could not be read."""

    def __init__(self, path: str, data: bytes | None) -> None:
        self._path = path
        self._sources = {path: None if data is None else decode(data)}

    def rendered(self, diagnostics: Iterable[Diagnostic], style: Style) -> str:
        return "".join(
            render_diagnostic(found, self._path, self._source_of(found), style)
            for found in diagnostics
        )

    def _source_of(self, found: Diagnostic) -> Source | None:
        """An imported file is read again, and may have shrunk or gone since it was checked."""
        path = found.path or self._path
        if path not in self._sources:
            try:
                self._sources[path] = decode(read_import(path).data)
            except OSError:
                self._sources[path] = None
        source = self._sources[path]
        return source if source and found.end_line <= source.text.count("\n") + 1 else None
