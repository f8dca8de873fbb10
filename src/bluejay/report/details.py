"""The rows under a diagnostic, which the terminal, the editor and SARIF all give."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from bluejay.results import Call, Diagnostic


class Place(NamedTuple):
    relation: str
    """The words that lead up to it, such as `declared at`."""
    path: str | None
    line: int
    column: int


class Row(NamedTuple):
    key: str
    """Empty in a row that continues the one above."""
    text: str
    place: Place | None = None


def headline(found: Diagnostic) -> str:
    """For where the source is not shown with a mark."""
    return f"{found.message}: {found.label}" if found.label else found.message


def details_of(found: Diagnostic) -> list[Row]:
    return [row for section in sections_of(found) for row in section]


def sections_of(found: Diagnostic) -> list[list[Row]]:
    declared = None
    if found.expected_line is not None and found.expected_column is not None:
        declared = Place(
            "declared at", found.expected_path, found.expected_line, found.expected_column
        )
    return [
        _section("call", [(found.call, None)]),
        _section("where", [(event, None) for event in found.events]),
        _section("example", [(found.example, None)]),
        _section("through", _placed(found.chain)),
        _section("expected", [(found.expected, declared)]),
        _section("actual", [(found.actual, None)]),
        _section(
            "because", _placed(found.because, Place("at", found.path, found.line, found.column))
        ),
        _section("calls", _placed(found.calls)),
        _section("hint", [(found.hint, None)]),
    ]


def _section(key: str, rows: Iterable[tuple[str | None, Place | None]]) -> list[Row]:
    return [
        Row("" if index else key, text, place)
        for index, (text, place) in enumerate(rows)
        if text is not None
    ]


def _placed(
    calls: Iterable[Call], above: Place | None = None
) -> list[tuple[str | None, Place | None]]:
    """A place is left out if it is just the one shown above it."""
    rows: list[tuple[str | None, Place | None]] = []
    for call in calls:
        place = Place("at", call.path, call.line, call.column)
        rows.append((call.text, None if place == above else place))
        above = place
    return rows
