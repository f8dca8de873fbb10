"""Makes a program smaller for as long as it keeps a property."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from bluejay.syntax import tree
from bluejay.syntax.decode import decode
from bluejay.syntax.parser import parse
from bluejay.syntax.printer import print_program
from bluejay.syntax.source import InvalidSource
from bluejay.syntax.traversal import children

_PLAINEST = ("0", "()", "int", "true")


def minimise(text: str, keeps: Callable[[str], bool]) -> str:
    text, tried = _tidy(text) or text, set()
    start = 0
    while True:
        # It resumes where it last succeeded, since the edits before that mostly fail again.
        edits = sorted(_edits(text), key=lambda edit: (edit[0] < start, edit[0], -edit[1]))
        for start, end, replacement in edits:
            smaller = _tidy(text[:start] + replacement + text[end:])
            if smaller and _size(smaller) < _size(text) and smaller not in tried:
                tried.add(smaller)
                if keeps(smaller):
                    text = smaller
                    break
        else:
            return text


def _size(text: str) -> int:
    return len("".join(text.split()))


def _tidy(text: str) -> str | None:
    try:
        return print_program(parse(decode(text)))
    except InvalidSource:
        return None


def _edits(text: str) -> Iterator[tuple[int, int, str]]:
    """Drops a statement or a labelled part, or puts something plainer for an expression."""
    waiting: list[tree.Node] = [parse(decode(text))]
    while waiting:
        node = waiting.pop()
        inside = children(node)
        waiting += inside
        start, end = node.span
        if isinstance(node, tree.Let):
            yield start, end, ""
            yield start, text.find("in", end) + len("in"), ""
        elif isinstance(node, tree.Expr):
            parts = [part for child in inside for part in (child, *children(child))]
            for part in parts:
                if isinstance(part, tree.Expr):
                    yield start, end, f"({text[part.span[0] : part.span[1]]})"
            yield from ((start, end, plain) for plain in _PLAINEST)
        if isinstance(node, tree.Labelled):
            ends = [part.span[1] for _, part in node.parts]
            yield from ((before, after, "") for before, after in pairwise(ends))
