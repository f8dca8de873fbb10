"""The core definitions that a translation starts with: just those that it needs."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from functools import cache

from bluejay.syntax.dialects import CURRENT
from bluejay.syntax.parser import parse
from bluejay.syntax.source import Source
from bluejay.syntax.traversal import children
from bluejay.syntax.tree import Binding, Let, Name, Node, Span

NOWHERE: Span = (-1, -1)
"""The span of code that is not the user's."""

_PARTS = ("operations.bjy", "equality.bjy", "types.bjy")
_NO_WRAP = "let $wrap _ v = v"


def definitions_for(statements: list[Let], wrap: bool) -> list[Let]:
    needed = _mentioned(statements)
    chosen = []
    for definition, mentioned in reversed(_definitions(wrap)):
        if any(binding.name in needed for binding in definition.bindings):
            chosen.append(definition)
            needed |= mentioned
    return chosen[::-1]


@cache
def _definitions(wrap: bool) -> tuple[tuple[Let, set[str]], ...]:
    """Each with the names that it mentions. It mentions none that comes after it."""
    definitions = [let for part in _PARTS for let in _parsed(_read(part))]
    if not wrap:
        (no_wrap,) = _parsed(_NO_WRAP)
        definitions = [no_wrap if let.bindings[0].name == "$wrap" else let for let in definitions]
    return tuple((definition, _mentioned([definition])) for definition in definitions)


def _read(name: str) -> str:
    with open(os.path.join(os.path.dirname(__file__), name), encoding="utf-8") as file:
        return file.read()


def _parsed(text: str) -> list[Let]:
    statements = parse(Source(text), CURRENT).statements
    for node in _nodes(statements):
        node.span = NOWHERE
        if isinstance(node, Binding):
            node.name_span = NOWHERE
    return statements


def _mentioned(statements: list[Let]) -> set[str]:
    return {node.name for node in _nodes(statements) if isinstance(node, Name)}


def _nodes(roots: Iterable[Node]) -> Iterator[Node]:
    pending = list(roots)
    while pending:
        node = pending.pop()
        yield node
        pending += children(node)
