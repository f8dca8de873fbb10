"""A fault in an imported declaration is reported once, however many files meet it."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Sequence

from bluejay.results import Diagnostic, FileResult


class Reported:
    """The faults that one command has reported so far."""

    def __init__(self) -> None:
        self._first_met_in: dict[Hashable, str] = {}

    def unseen(self, diagnostics: Iterable[Diagnostic], path: str) -> list[Diagnostic]:
        """Those from the check of `path` that no other file's check has reported."""
        return [found for found in diagnostics if self._is_first(found, path)]

    def _is_first(self, found: Diagnostic, path: str) -> bool:
        if found.declaration is None:
            return True
        # An importer knows `share` as `Money.share`.
        name = found.declaration.rpartition(".")[2]
        place = os.path.realpath(found.path or path), found.line, found.column
        first = self._first_met_in.setdefault((place, found.code, name), path)
        # Two files' own declarations may each misuse one imported helper, and those are two faults.
        is_misuse = not _is_imported(found) and found.path not in (None, path)
        return first == path or is_misuse


def without_repeats(results: Sequence[FileResult]) -> list[FileResult]:
    """A fault stays with its own file if that is among the results, and else with the first."""
    reported = Reported()
    for result in results:
        reported.unseen((d for d in result.diagnostics if not _is_imported(d)), result.path)
    return [
        result._replace(diagnostics=tuple(reported.unseen(result.diagnostics, result.path)))
        for result in results
    ]


def _is_imported(found: Diagnostic) -> bool:
    return "." in (found.declaration or "")
