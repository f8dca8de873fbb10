"""Values written as Bluejay."""

from __future__ import annotations

from typing import TYPE_CHECKING, assert_never

from bluejay.runtime.values import (
    Function,
    Lazy,
    Opaque,
    Primitive,
    Scalar,
    Structured,
    Value,
    classified,
)
from bluejay.smt.terms import SymBool, SymInt
from bluejay.syntax.integers import format_integer

if TYPE_CHECKING:
    from bluejay.runtime.types.atoms import AbstractType
    from bluejay.syntax.source import Source
    from bluejay.syntax.tree import Expr


class _Full(Exception):
    """The text has reached its limit."""


class Display:
    """Abstract types and their members have no literals, and are written in angle brackets."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.abstract: dict[AbstractType, str] = {}
        self.has_top = False
        self._members: dict[AbstractType, list[int]] = {}
        self._pieces: list[str] = []
        self._room: float = 0

    def show(self, value: Value, limit: float = float("inf"), atomic: bool = False) -> str:
        """`atomic` asks for text that can stand as an argument."""
        outer = self._pieces, self._room
        self._pieces, self._room = [], limit
        try:
            self.write(value, atomic)
        except _Full:
            return "".join(self._pieces)[: int(limit)].rstrip() + " ..."
        else:
            return "".join(self._pieces)
        finally:
            self._pieces, self._room = outer

    def put(self, text: str) -> None:
        self._pieces.append(text)
        self._room -= len(text)
        if self._room < 0:
            raise _Full

    def write(self, value: Value, atomic: bool = False) -> None:
        shown = classified((self.opened(value) or value) if isinstance(value, Lazy) else value)
        if isinstance(shown, Structured):
            enclose = atomic and not shown.is_atomic
            self.put("(" * enclose)
            shown.write(self)
            self.put(")" * enclose)
        else:
            text = _literal(shown)
            self.put(f"({text})" if atomic and text.startswith("-") else text)

    def opened(self, lazy: Lazy) -> Value:
        """None if it is not known."""
        return lazy.value

    def function(self, function: Function) -> str:
        return function.name if isinstance(function, Primitive) else "<function>"

    def written_type(self, node: Expr) -> str:
        return self.source.excerpt(node.span)

    def opaque(self, member: Opaque) -> str:
        if member.identity is None:
            self.has_top = True
            return "<any value>"
        members = self._members.setdefault(member.type, [])
        if member.identity not in members:
            members.append(member.identity)
        return f"<{self.abstract_name(member.type)} #{members.index(member.identity) + 1}>"

    def abstract_name(self, abstract: AbstractType) -> str:
        if abstract not in self.abstract:
            name = abstract.name or "abstract"
            while name in self.abstract.values():
                name += "'"
            self.abstract[abstract] = name
        return self.abstract[abstract]


def _literal(scalar: Scalar) -> str:
    match scalar:
        case None:
            return "()"
        case bool():
            return "true" if scalar else "false"
        case int():
            return format_integer(scalar)
        case SymInt() | SymBool():
            return _literal(scalar.value)
        case _:
            assert_never(scalar)
