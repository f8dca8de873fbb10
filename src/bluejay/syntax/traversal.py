"""Walking a tree without knowing each kind of node."""

from __future__ import annotations

from bluejay.syntax.tree import Node


def children(node: Node) -> list[Node]:
    """The nodes directly under this one, in no particular order."""
    found: list[Node] = []
    pending = [getattr(node, field) for field in node.__slots__]
    while pending:
        value = pending.pop()
        if isinstance(value, Node):
            found.append(value)
        elif isinstance(value, (list, tuple)):
            pending += value
    return found
