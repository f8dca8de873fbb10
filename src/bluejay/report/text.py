"""A diagnostic, as a person reads it at a terminal."""

from __future__ import annotations

from collections.abc import Iterator

from bluejay.report.excerpt import excerpt, gutter_width
from bluejay.report.style import BLUE, BOLD, DIM, RED, YELLOW, Style
from bluejay.results import Diagnostic
from bluejay.syntax.source import Source

_KEY_WIDTH = 10
_LONGEST_BESIDE_A_PLACE = 60


def render_diagnostic(found: Diagnostic, path: str, source: Source | None, style: Style) -> str:
    """Ends with an empty line. `source` is `None` for a file that could not be read."""
    colour = RED if found.severity == "error" else YELLOW
    margin = " " * gutter_width(found)
    rows = [
        style.paint(f"{found.severity}[{found.code}]", colour)
        + style.paint(f": {found.message}", BOLD)
    ]
    details = [
        f"{margin} {style.paint(key, BOLD)}{' ' * (_KEY_WIDTH - len(key))}{style.printable(text)}"
        + style.paint(f"{'     ' if text and place else ''}{place}", DIM)
        for key, text, place in details_of(found, path)
        if key != "actual" or found.expected or not (found.label or "").endswith(f" {text}")
    ]
    if source is not None:
        where = style.printable(f"{path}:{found.line}:{found.column}")
        rows.append(f"{margin}{style.paint('-->', BLUE)} {where}")
        rows += excerpt(found, source, style, colour)
        if details:
            rows.append(style.paint(f"{margin} |", BLUE))
    return "\n".join([*rows, *details, "", ""])


def details_of(found: Diagnostic, path: str) -> Iterator[tuple[str, str, str]]:
    """Rows of key, text and place. A row with no key continues the one above."""
    if found.call is not None:
        yield "call", found.call, ""
    for index, event in enumerate(found.events):
        yield "" if index else "where", event, ""
    widths = [len(call.text) for call in found.chain if len(call.text) <= _LONGEST_BESIDE_A_PLACE]
    for index, call in enumerate(found.chain):
        text = call.text.ljust(max(widths, default=0))
        yield "" if index else "through", text, f"at {path}:{call.line}:{call.column}"
    if found.expected is not None:
        place = ""
        if found.expected_line is not None:
            place = f"declared at {path}:{found.expected_line}:{found.expected_column}"
        if place and len(found.expected) > _LONGEST_BESIDE_A_PLACE:
            yield "expected", found.expected, ""
            yield "", "", place
        else:
            yield "expected", found.expected, place
    if found.actual is not None:
        yield "actual", found.actual, ""
    if found.hint is not None:
        yield "hint", found.hint, ""
