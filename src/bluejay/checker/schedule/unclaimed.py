"""Declarations that claim nothing and plainly cannot fail, so need not be run."""

from __future__ import annotations

from enum import Enum, auto
from typing import TYPE_CHECKING

from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.analysis.outline import Declaration
    from bluejay.runtime.toplevel import TopLevel


class _Kind(Enum):
    INTEGER = auto()
    OTHER = auto()


class Unclaimed:
    """Ask in the order of the file: a declaration is judged by what is known of those it uses."""

    def __init__(self, top: TopLevel) -> None:
        self._top = top
        self._kinds: dict[tree.Binding, _Kind] = {}
        """Of the declarations that were found to be harmless."""

    def is_harmless(self, declaration: Declaration) -> bool:
        """Whether it has no type on it or in it, and is sure to evaluate without an error."""
        outline, index = self._top.outline, declaration.statement
        group = outline.statements[index].bindings
        if any(each.annotation is not None for each in group) or outline.unbound[index]:
            return False
        names = {name: self._kind_of(used) for name, used in outline.uses[index].items()}
        kind = None if None in names.values() else _kind(declaration.binding.value, names)
        if kind is None or outline.annotated_within(declaration):
            return False
        self._kinds[declaration.binding] = kind
        return True

    def _kind_of(self, used: Declaration) -> _Kind | None:
        kind = self._kinds.get(used.binding)
        if kind is None and (group := self._top.kept(used.statement)):
            return _Kind.INTEGER if type(group[used.member].wrapped) is int else _Kind.OTHER
        return kind


def _kind(node: tree.Expr, names: dict[str, _Kind | None]) -> _Kind | None:
    """None unless evaluating it is sure to give a value."""
    if isinstance(node, tree.Name):
        return names.get(node.name)
    if isinstance(node, tree.Literal):
        return _Kind.INTEGER if type(node.value) is int else _Kind.OTHER
    if isinstance(node, tree.Binary) and node.operator in ("+", "-", "*"):
        are_integers = _kind(node.left, names) is _kind(node.right, names) is _Kind.INTEGER
        return _Kind.INTEGER if are_integers else None
    return _Kind.OTHER if isinstance(node, tree.Lambda) else None
