"""The source lines of a diagnostic, with the expression at fault marked."""

from __future__ import annotations

from bluejay.report.style import BLUE, Style, display_width
from bluejay.results import Diagnostic
from bluejay.syntax.source import Source

_TAB = "    "
_CUT = "..."
_MOST_LINES = 5
_LONGEST_WHOLE_LINE = 160
_CONTEXT = 30
"""Characters kept on each side of each end of the mark, in a line too long to show whole."""


def excerpt(found: Diagnostic, source: Source, style: Style, colour: str) -> list[str]:
    """From the `|` above the source to the marks below it."""
    width = gutter_width(found)
    blank = style.paint(" " * width + " |", BLUE)
    numbers = _line_numbers(found)
    rows = [blank]
    for number in numbers:
        if number is None:
            rows.append(style.paint(_CUT, BLUE))
            continue
        line = source.line(number)
        start = found.column - 1 if number == found.line else len(line) - len(line.lstrip())
        end = found.end_column - 1 if number == found.end_line else len(line.rstrip())
        before, marked, after = (
            style.printable(part.replace("\t", _TAB)) for part in _split(line, start, end)
        )
        gutter = style.paint(f"{number:>{width}} |", BLUE)
        rows.append(f"{gutter} {before}{marked}{after}".rstrip())
        last = number == numbers[-1]
        if marked or last:
            marks = "^" * max(1, display_width(marked))
            if last and found.label:
                marks += f" {found.label}"
            rows.append(f"{blank} {' ' * display_width(before)}{style.paint(marks, colour)}")
    return rows


def gutter_width(found: Diagnostic) -> int:
    return len(str(found.end_line))


def _line_numbers(found: Diagnostic) -> list[int | None]:
    """`None` stands for the lines left out of a long span."""
    first, last = found.line, found.end_line
    if last > first and found.end_column == 1:
        last -= 1
    if last - first < _MOST_LINES:
        return list(range(first, last + 1))
    return [first, first + 1, None, last]


def _split(line: str, start: int, end: int) -> tuple[str, str, str]:
    end = max(start, end)
    before, marked, after = line[:start], line[start:end], line[end:]
    if len(line) > _LONGEST_WHOLE_LINE:
        if len(before) > _CONTEXT:
            before = _CUT + before[-_CONTEXT:]
        if len(marked) > 2 * _CONTEXT + len(_CUT):
            marked = marked[:_CONTEXT] + _CUT + marked[-_CONTEXT:]
        if len(after) > _CONTEXT:
            after = after[:_CONTEXT] + _CUT
    return before, marked, after
