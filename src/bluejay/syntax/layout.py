"""Breaking nested groups of text into lines, in one pass."""

from __future__ import annotations

WIDTH = 100
_DEEPEST_INDENT = 60
# Room for the brackets and keywords that follow a group, which it cannot see.
_MARGIN = 4


class Break:
    """`flat` if its group fits on the line; else a new line, `indent` in from the group's first."""

    __slots__ = ("flat", "indent")

    def __init__(self, indent: int, flat: str = " ") -> None:
        self.indent = indent
        self.flat = flat


class Group:
    """Parts whose own breaks are all taken, or none. A `tall` group always takes them."""

    __slots__ = ("parts", "width")

    def __init__(self, parts: list[Part], tall: bool = False) -> None:
        width = WIDTH if tall else 0
        for part in parts:
            if isinstance(part, Group):
                width += part.width
            else:
                width += len(part if isinstance(part, str) else part.flat)
        self.parts = parts
        self.width: int = width


Part = str | Break | Group


def render(root: Part) -> str:
    output: list[str] = []
    column = line_indent = 0
    pending = [(root, 0, False)]
    while pending:
        part, base, flat = pending.pop()
        if isinstance(part, Group):
            fits = flat or column + part.width + _MARGIN <= WIDTH
            pending += [(inner, line_indent, fits) for inner in reversed(part.parts)]
        elif isinstance(part, Break) and not flat:
            column = line_indent = min(base + part.indent, _DEEPEST_INDENT)
            output.append("\n" + " " * column)
        else:
            text = part if isinstance(part, str) else part.flat
            output.append(text)
            column += len(text)
    return "".join(output)
