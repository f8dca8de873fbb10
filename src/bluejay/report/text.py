"""A diagnostic, as a person reads it at a terminal."""

from __future__ import annotations

from collections.abc import Iterator

from bluejay.report.details import sections_of
from bluejay.report.excerpt import excerpt, gutter_width
from bluejay.report.style import BLUE, BOLD, DIM, RED, YELLOW, Style
from bluejay.results import Diagnostic
from bluejay.syntax.source import Source

_KEY_WIDTH = 10
_LONGEST_BESIDE_A_PLACE = 60


def render_diagnostic(found: Diagnostic, path: str, source: Source | None, style: Style) -> str:
    """Ends with an empty line. `source` is the text that it lies in, if that could be read."""
    colour = RED if found.severity == "error" else YELLOW
    margin = " " * gutter_width(found)
    rows = [
        style.paint(f"{found.severity}[{found.code}]", colour)
        + style.paint(f": {found.message}", BOLD)
    ]
    details = [
        f"{margin} {style.paint(key, BOLD)}{' ' * (_KEY_WIDTH - len(key))}"
        + style.printable(style.pastable(text) if key in ("call", "example") else text)
        + style.paint(f"{'     ' if text and place else ''}{place}", DIM)
        for key, text, place in _columns(found, path)
    ]
    if source is not None:
        where = style.printable(f"{found.path or path}:{found.line}:{found.column}")
        rows.append(f"{margin}{style.paint('-->', BLUE)} {where}")
        rows += excerpt(found, source, style, colour)
        if details:
            rows.append(style.paint(f"{margin} |", BLUE))
    return "\n".join([*rows, *details, "", ""])


def _columns(found: Diagnostic, path: str) -> Iterator[tuple[str, str, str]]:
    """Key, text and place, with the places of each section one above another."""
    for section in sections_of(found):
        lengths = [len(row.text) for row in section if row.place]
        width = max((n for n in lengths if n <= _LONGEST_BESIDE_A_PLACE), default=0)
        for key, text, at in section:
            is_marked = key == "actual" and (found.label or "").endswith(f" {text}")
            if is_marked and not found.expected:
                continue
            place = f"{at.relation} {at.path or path}:{at.line}:{at.column}" if at else ""
            if place and key == "expected" and len(text) > _LONGEST_BESIDE_A_PLACE:
                yield key, text, ""
                yield "", "", place
            else:
                yield key, text.ljust(width) if place else text, place
