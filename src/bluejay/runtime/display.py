"""Values written as Bluejay."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, cast

from bluejay.runtime.types.atoms import AbstractType, Atom
from bluejay.runtime.types.base import NotAType, Type
from bluejay.runtime.types.combined import Singleton
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.types.recursive import MuFamily, MuType
from bluejay.runtime.values import (
    Cons,
    Function,
    Lazy,
    Module,
    Nil,
    Opaque,
    Primitive,
    Record,
    Value,
    Variant,
)
from bluejay.smt.terms import SymBool, SymInt
from bluejay.syntax.integers import format_integer

if TYPE_CHECKING:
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
            self._write(value, atomic)
        except _Full:
            return "".join(self._pieces)[: int(limit)].rstrip() + " ..."
        else:
            return "".join(self._pieces)
        finally:
            self._pieces, self._room = outer

    def opened(self, lazy: Lazy) -> Value:
        return lazy.value

    def function(self, function: Function) -> str:
        return function.name if isinstance(function, Primitive) else "<function>"

    def written_type(self, node: Expr) -> str:
        return self.source.excerpt(node.span)

    def _put(self, text: str) -> None:
        self._pieces.append(text)
        self._room -= len(text)
        if self._room < 0:
            raise _Full

    def _write(self, value: Value, atomic: bool = False) -> None:
        if isinstance(value, Lazy):
            value = self.opened(value)
            if value is None:
                self._put("_")
                return
        if isinstance(value, SymInt | SymBool):
            value = value.value
        kind = type(value)
        enclose = atomic and (
            kind in (Variant, Module)
            or (kind is int and value < 0)
            or (isinstance(value, Type) and not isinstance(value, Atom | AbstractType))
        )
        self._put("(" * enclose)
        if kind is Cons or kind is Nil:
            self._list(value)
        elif kind is Variant:
            self._put(f"`{value.tag} ")
            self._write(value.payload, True)
        elif kind is Record:
            self._parts("{ ", value.fields.items(), "{} = ", "; ", " }" if value.fields else "}")
        elif kind is Module:
            self._parts("struct", value.fields.items(), " let {} = ", "", " end")
        elif isinstance(value, Type):
            self._type(value)
        else:
            self._put(self._leaf(value))
        self._put(")" * enclose)

    def _leaf(self, value: Value) -> str:
        if value is None:
            return "()"
        if isinstance(value, bool):
            return "true" if value else "false"
        if isinstance(value, int):
            return format_integer(value)
        if isinstance(value, MuFamily):
            return "<type family>"
        if isinstance(value, Function):
            return self.function(value)
        if type(value) is not Opaque:
            return "<cell>"  # The one value that only the untyped core has.
        if value.identity is None:
            self.has_top = True
            return "<any value>"
        members = self._members.setdefault(value.type, [])
        if value.identity not in members:
            members.append(value.identity)
        return f"<{self._name(value.type)} #{members.index(value.identity) + 1}>"

    def _name(self, abstract: AbstractType) -> str:
        if abstract not in self.abstract:
            name = abstract.name or "abstract"
            while name in self.abstract.values():
                name += "'"
            self.abstract[abstract] = name
        return self.abstract[abstract]

    def _list(self, rest: Value) -> None:
        separator = ""
        self._put("[")
        while type(rest) is Cons:
            self._put(separator)
            self._write(rest.head)
            separator = "; "
            rest = self.opened(rest.tail) if isinstance(rest.tail, Lazy) else rest.tail
        self._put("; ...]" if rest is None else "]")

    def _parts(
        self, opener: str, parts: Iterable[tuple[str, Value]], label: str, gap: str, closer: str
    ) -> None:
        self._put(opener)
        for index, (name, part) in enumerate(parts):
            self._put((gap if index else "") + label.format(name))
            self._write(part)
        self._put(closer)

    def _type(self, shown: Any) -> None:
        if hasattr(shown, "inner"):
            self._write(shown.inner)
        elif isinstance(shown, Atom):
            self._put(shown.word)
        elif isinstance(shown, AbstractType):
            self._put(f"<{self._name(shown)}>")
        elif isinstance(shown, ListType | Singleton):
            self._put("list " if isinstance(shown, ListType) else "singletype ")
            self._write(shown.structure()[1][0], True)
        elif isinstance(shown, NotAType):
            self._write(shown.value)
        elif isinstance(shown, MuType):
            template = shown.body.template
            body = self.written_type(cast("Expr", template.body))
            self._put(f"mu {' '.join(template.parameters)}. {body}")
        else:
            self._put(self.written_type(shown.node))
