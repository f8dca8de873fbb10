"""Copying a statement into a linked program: its spans move, and its free names are resolved."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from bluejay.syntax import tree
from bluejay.syntax.tree import Expr, Let, Node

_N = TypeVar("_N", bound=Node)

Resolver = Callable[[tree.Name, list[tree.Project]], tuple[str, int]]
"""From a free name and the fields read from it, to a linked name and the fields that it covers."""


class Relocation:
    def __init__(self, base: int, resolve: Resolver) -> None:
        self._base = base
        self._resolve = resolve
        self._times_bound: dict[str, int] = {}
        self._scope: list[str] = []
        self._copies: dict[Expr, Expr] = {}
        """So that a node which stands at several places is copied once."""

    def statement(self, statement: Let) -> Let:
        """A top-level one, whose own names are left to the resolver."""
        return self._copy(statement)

    def _expression(self, node: Expr) -> Expr:
        if isinstance(node, tree.Name | tree.Project):
            return self._path(node)
        if node not in self._copies:
            mark = len(self._scope)
            self._copies[node] = self._scoped(node)
            self._unbind(mark)
        return self._copies[node]

    def _scoped(self, node: Expr) -> Expr:
        """Leaves what the node binds in scope."""
        match node:
            case tree.Lambda():
                self._bind(node.parameters)
            case tree.Mu():
                self._bind([node.name, *node.parameters])
            case tree.Arrow():
                domain = self._expression(node.domain)
                self._bind([node.parameter] if node.parameter else [])
                return self._copy(node, domain=domain)
            case tree.Match():
                return self._copy(node, arms=[self._arm(*arm) for arm in node.arms])
            case tree.Block() | tree.Struct():
                return self._copy(node, statements=[self._local(let) for let in node.statements])
            case tree.Labelled(kind="sig"):
                parts = []
                for label, part in node.parts:
                    parts.append((label, self._expression(part)))
                    self._bind([label])
                return self._copy(node, parts=parts)
        return self._copy(node)

    def _arm(self, pattern: tree.Pattern, body: Expr) -> tuple[tree.Pattern, Expr]:
        mark = len(self._scope)
        self._bind(pattern.names)
        arm = self._copy(pattern), self._expression(body)
        self._unbind(mark)
        return arm

    def _local(self, statement: Let) -> Let:
        names = [binding.name for binding in statement.bindings]
        self._bind(names if statement.recursive else [])
        copy = self._copy(statement)
        self._bind([] if statement.recursive else names)
        return copy

    def _path(self, node: Expr) -> Expr:
        """A name, or any expression, with the fields that are read from it."""
        fields: list[tree.Project] = []
        while isinstance(node, tree.Project):
            fields.append(node)
            node = node.subject
        fields.reverse()
        copy: Expr
        if not isinstance(node, tree.Name):
            copy = self._expression(node)
        elif self._times_bound.get(node.name):
            copy = self._copy(node)
        else:
            name, covered = self._resolve(node, fields)
            copy = tree.Name(self._moved((fields[covered - 1] if covered else node).span), name)
            del fields[:covered]
        for field in fields:
            copy = self._copy(field, subject=copy)
        return copy

    def _copy(self, node: _N, **ready: object) -> _N:
        """With each part copied in the present scope, but for those that are `ready`."""
        copy = object.__new__(type(node))
        copy.span = self._moved(node.span)
        for field in node.__slots__:
            setattr(
                copy, field, ready[field] if field in ready else self._part(getattr(node, field))
            )
        if isinstance(copy, tree.Binding):
            copy.name_span = self._moved(copy.name_span)
        return copy

    def _part(self, part: Any) -> object:
        if isinstance(part, tree.Binding):
            return self._copy(part)
        if isinstance(part, Expr):
            return self._expression(part)
        if isinstance(part, list | tuple):
            return type(part)([self._part(each) for each in part])
        return part

    def _moved(self, span: tree.Span) -> tree.Span:
        return span[0] + self._base, span[1] + self._base

    def _bind(self, names: Iterable[str]) -> None:
        for name in names:
            self._scope.append(name)
            self._times_bound[name] = self._times_bound.get(name, 0) + 1

    def _unbind(self, mark: int) -> None:
        while len(self._scope) > mark:
            self._times_bound[self._scope.pop()] -= 1
