"""The core definitions that a translation starts with: just those that it needs."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from functools import cache

from bluejay.syntax.dialects import CURRENT
from bluejay.syntax.parser import parse
from bluejay.syntax.source import Source
from bluejay.syntax.traversal import children
from bluejay.syntax.tree import Binding, Let, Name, Node, Program, Span

NOWHERE: Span = (-1, -1)
"""The span of code that is not the user's."""

_PARTS = ("operations.bjy", "equality.bjy", "types.bjy", "combinations.bjy", "order.bjy")
_NO_WRAP = "let $wrap _ v = v"


def with_prelude(span: Span, statements: list[Let], wrap: bool) -> Program:
    needed = _mentioned(statements)
    chosen = []
    for definition, mentioned in reversed(_definitions(wrap)):
        if any(binding.name in needed for binding in definition.bindings):
            chosen.append(definition)
            needed |= mentioned
    program = Program(span, CURRENT, chosen[::-1] + statements, None)
    program.written = _prelude().written
    return program


@cache
def _definitions(wrap: bool) -> tuple[tuple[Let, set[str]], ...]:
    """Each with the names that it mentions. It mentions none that comes after it."""
    definitions = _prelude().statements
    if not wrap:
        (no_wrap,) = _parsed(_NO_WRAP).statements
        definitions = [no_wrap if let.bindings[0].name == "$wrap" else let for let in definitions]
    return tuple((definition, _mentioned([definition])) for definition in definitions)


@cache
def _prelude() -> Program:
    return _parsed("".join(map(_read, _PARTS)))


def _read(name: str) -> str:
    with open(os.path.join(os.path.dirname(__file__), name), encoding="utf-8") as file:
        return file.read()


def _parsed(text: str) -> Program:
    program = parse(Source(text), CURRENT)
    for node in _nodes(program.statements):
        node.span = NOWHERE
        if isinstance(node, Binding):
            node.name_span = NOWHERE
    return program


def _mentioned(statements: list[Let]) -> set[str]:
    return {node.name for node in _nodes(statements) if isinstance(node, Name)}


def _nodes(roots: Iterable[Node]) -> Iterator[Node]:
    pending = list(roots)
    while pending:
        node = pending.pop()
        yield node
        pending += children(node)
