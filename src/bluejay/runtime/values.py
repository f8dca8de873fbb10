"""What programs compute with. Integers and booleans are Python's, and `()` is None."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bluejay.runtime.compile.templates import Template
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.types.base import Type
    from bluejay.runtime.types.parametric import Supply
    from bluejay.syntax.tree import Node

Value = Any
Arguments = tuple[Value, ...]
Code = Callable[[Any, "Node", Arguments], Value]
"""Takes the function itself, the call and `arity` arguments. A tuple result is a tail call."""


class Nil:
    __slots__ = ()


NIL = Nil()


class Cons:
    """`checked` and `wrapped` name a type at which that work is known to change nothing."""

    __slots__ = ("checked", "head", "tail", "wrapped")

    def __init__(self, head: Value, tail: Value) -> None:
        self.head = head
        self.tail = tail
        self.checked: Type | None = None
        self.wrapped: Type | None = None


class Variant:
    __slots__ = ("checked", "payload", "tag", "wrapped")

    def __init__(self, tag: str, payload: Value) -> None:
        self.tag = tag
        self.payload = payload
        self.checked: Type | None = None
        self.wrapped: Type | None = None


class Record:
    __slots__ = ("fields",)

    def __init__(self, fields: dict[str, Value]) -> None:
        self.fields = fields


class Module:
    __slots__ = ("fields",)

    def __init__(self, fields: dict[str, Value]) -> None:
        self.fields = fields


class Opaque:
    """A member of an abstract type, equal to those with its `identity`; or of `top`, with none."""

    __slots__ = ("identity", "type")

    def __init__(self, type: Any, identity: Value) -> None:
        self.type = type
        self.identity = identity


class Lazy:
    """A list or variant that is not made until something looks at it."""

    __slots__ = ("is_list", "site", "source", "supply", "types", "value")

    def __init__(self, types: tuple[Type, ...], site: Site, is_list: bool) -> None:
        self.types = types
        """The type that generates it, then any that it has been wrapped at."""
        self.site = site
        self.is_list = is_list
        self.source: Lazy | None = None
        """The lazy value that this one wraps."""
        self.supply: Supply | None = None
        self.value: Cons | Nil | Variant | None = None

    def open(self, machine: Machine) -> Value:
        return self.types[0].construct(machine, self.site)

    def undo(self) -> None:
        self.value = None


class Cell:
    """Holds a recursive function, so that its own body sees it wrapped."""

    __slots__ = ("value",)
    value: Value


class Function:
    __slots__ = ("arity", "code")
    arity: int
    code: Code

    def partly(self, where: Node, arguments: Arguments) -> Value:
        """The result of a call with too few arguments."""
        return Partial(self, arguments)

    def waits(self, arguments: Arguments) -> bool:
        """Whether nothing happens when it gets only these arguments."""
        return len(arguments) < self.arity


class Closure(Function):
    __slots__ = ("env", "template")

    def __init__(self, template: Template, env: Arguments) -> None:
        self.template = template
        self.env = env
        self.arity = template.arity
        self.code = template.code


class Partial(Function):
    __slots__ = ("arguments", "function")

    def __init__(self, function: Function, arguments: Arguments) -> None:
        self.function = function
        self.arguments = arguments
        self.arity = function.arity - len(arguments)
        self.code = _complete


def _complete(partial: Partial, where: Node, arguments: Arguments) -> Value:
    function = partial.function
    return function.code(function, where, partial.arguments + arguments)


class Primitive(Function):
    """A function written in Python."""

    __slots__ = ("name",)

    def __init__(self, name: str, arity: int, code: Code) -> None:
        self.name = name
        self.arity = arity
        self.code = code


def list_of(items: list[Value] | Arguments, tail: Value = NIL) -> Value:
    for item in reversed(items):
        tail = Cons(item, tail)
    return tail
