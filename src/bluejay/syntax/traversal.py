"""Walking a tree without knowing each kind of node."""

from __future__ import annotations

from bluejay.syntax.tree import Expr, Node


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


def expression_below(root: Node, depth: int) -> Expr | None:
    """An expression that has `depth` others above it, if there is one."""
    pending = [(root, 0)]
    while pending:
        node, above = pending.pop()
        if isinstance(node, Expr):
            if above == depth:
                return node
            above += 1
        for child in children(node):
            pending.append((child, above))
    return None
