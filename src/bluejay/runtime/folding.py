"""Works out plain arithmetic without compiling it, since compiling costs far more than it does."""

from __future__ import annotations

import operator
from collections.abc import Mapping

from bluejay.runtime.values import Value
from bluejay.syntax import tree

_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_LARGEST = 1 << 60
"""Larger integers are left to the machine, which charges for their size and has a limit."""
_DEEPEST = 8


def folded(node: tree.Expr, known: Mapping[str, Value], depth: int = _DEEPEST) -> int | None:
    """The value of a small expression of plain integers, `+`, `-` and `*`. None for any other."""
    value: Value = None
    if isinstance(node, tree.Literal):
        value = node.value
    elif isinstance(node, tree.Name):
        value = known.get(node.name)
    elif isinstance(node, tree.Binary) and node.operator in _OPERATIONS and depth:
        left, right = folded(node.left, known, depth - 1), folded(node.right, known, depth - 1)
        if left is not None and right is not None:
            value = _OPERATIONS[node.operator](left, right)
    return value if type(value) is int and abs(value) < _LARGEST else None
