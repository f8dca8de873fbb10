"""What programs compute with. Integers and booleans are Python's, and `()` is None.

Every other value is `Structured`, and its class gives its parts, its shape and how it is written.
Equality, purity and display are all worked out from those, so a new kind is added in one place.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from bluejay.smt.terms import SORTS, SymBool, SymInt

if TYPE_CHECKING:
    from bluejay.runtime.compile.templates import Template
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.types.base import Type
    from bluejay.runtime.types.parametric import Supply
    from bluejay.syntax.tree import Expr, Node

Value = Any
"""A `Scalar` or a `Structured`. Compiled code is not typed, so `classified` checks that."""
Scalar = int | bool | SymInt | SymBool | None
Arguments = tuple[Value, ...]
Code = Callable[[Any, "Node", Arguments], Value]
"""Takes the function itself, the call and `arity` arguments. A tuple result is a tail call."""
Structure = tuple[Hashable, Sequence[Value]]

SCALAR_SHAPES: dict[type, str] = {**SORTS, type(None): "unit"}
EXTRA = "#extra"
"""The hidden field of a member of a generated subtype. No program can name it."""


class Origin(NamedTuple):
    """Who is generating a value. A lazy value keeps this until it is made."""

    is_answer: bool = False
    """Whether it is part of a generated function's result."""
    supply: Supply | None = None
    """What that function has been given, if it is polymorphic."""
    extra: Type | None = None
    """In a member of a generated subtype, the type of the hidden field that each record has."""


INPUT_ORIGIN = Origin()


class Writer(Protocol):
    """Where a value writes itself. `Display` is one."""

    def put(self, text: str) -> None: ...
    def write(self, value: Value, atomic: bool = False) -> None: ...
    def opened(self, lazy: Lazy) -> Value: ...
    def function(self, function: Function) -> str: ...
    def opaque(self, member: Opaque) -> str: ...
    def abstract_name(self, abstract: Any) -> str: ...
    def written_type(self, node: Expr) -> str: ...


class Structured:
    __slots__ = ()
    is_atomic = True
    """Whether its text can stand as an argument with no brackets."""

    @abstractmethod
    def structure(self) -> Structure:
        """A label, and every value that it holds.

        Two values of one class are the same if these are. The label of a value that is the same
        only as itself is its `id`.
        """
        raise NotImplementedError

    @abstractmethod
    def outer_shape(self) -> Hashable:
        """Its outermost form, by which an intersection of functions picks a part."""
        raise NotImplementedError

    @abstractmethod
    def write(self, out: Writer) -> None:
        raise NotImplementedError


def classified(value: Value) -> Scalar | Structured:
    """The value itself. One of an unknown kind is a fault in Bluejay, and gets no default."""
    if isinstance(value, Structured) or type(value) in SCALAR_SHAPES:
        return value  # type: ignore[no-any-return]
    raise TypeError(f"{type(value).__name__} is no kind of Bluejay value")


class Data(Structured):
    """Is nothing but its label and its parts."""

    __slots__ = ()


class Nil(Data):
    __slots__ = ()

    def structure(self) -> Structure:
        return None, ()

    def outer_shape(self) -> Hashable:
        return "list"

    def write(self, out: Writer) -> None:
        out.put("[]")


NIL = Nil()


class Cons(Data):
    """`checked` and `wrapped` name a type at which that work is known to change nothing."""

    __slots__ = ("checked", "head", "tail", "wrapped")

    def __init__(self, head: Value, tail: Value) -> None:
        self.head = head
        self.tail = tail
        self.checked: Type | None = None
        self.wrapped: Type | None = None

    def structure(self) -> Structure:
        return None, (self.head, self.tail)

    def outer_shape(self) -> Hashable:
        return "list"

    def write(self, out: Writer) -> None:
        rest: Value = self
        while type(rest) is Cons:
            out.put("[" if rest is self else "; ")
            out.write(rest.head)
            rest = out.opened(rest.tail) if isinstance(rest.tail, Lazy) else rest.tail
        out.put("; ...]" if rest is None else "]")


class Variant(Data):
    __slots__ = ("checked", "payload", "tag", "wrapped")
    is_atomic = False

    def __init__(self, tag: str, payload: Value) -> None:
        self.tag = tag
        self.payload = payload
        self.checked: Type | None = None
        self.wrapped: Type | None = None

    def structure(self) -> Structure:
        return self.tag, (self.payload,)

    def outer_shape(self) -> Hashable:
        return "variant", self.tag

    def write(self, out: Writer) -> None:
        out.put(f"`{self.tag} ")
        out.write(self.payload, atomic=True)


class Tuple(Data):
    __slots__ = ("items",)

    def __init__(self, items: Arguments) -> None:
        self.items = items

    def structure(self) -> Structure:
        return None, self.items

    def outer_shape(self) -> Hashable:
        return "tuple", len(self.items)

    def write(self, out: Writer) -> None:
        for index, item in enumerate(self.items):
            out.put(", " if index else "(")
            out.write(item)
        out.put(")")


class Text(Data):
    """A string: a list of code points, which may be symbolic and may end in a lazy list."""

    __slots__ = ("codes", "known_length")

    def __init__(self, codes: Value, known_length: int) -> None:
        self.codes = codes
        self.known_length = known_length
        """It is at least this long."""

    def structure(self) -> Structure:
        return None, (self.codes,)

    def outer_shape(self) -> Hashable:
        return "string"

    def write(self, out: Writer) -> None:
        from bluejay.syntax.strings import quote

        characters, rest = [], self.codes
        while type(rest := out.opened(rest) if isinstance(rest, Lazy) else rest) is Cons:
            characters.append(chr(rest.head if type(rest.head) is int else rest.head.value))
            rest = rest.tail
        out.put(quote("".join(characters)) + " ^ _" * (rest is None))


class _Fielded(Data):
    __slots__ = ("fields",)

    def __init__(self, fields: dict[str, Value]) -> None:
        self.fields = fields

    def structure(self) -> Structure:
        labels = tuple(sorted(self.fields))
        return labels, [self.fields[label] for label in labels]


class Record(_Fielded):
    __slots__ = ()

    def outer_shape(self) -> Hashable:
        return "record"

    def write(self, out: Writer) -> None:
        out.put("{")
        for index, (label, field) in enumerate(self.fields.items()):
            out.put(";" * bool(index) + (" ..." if label == EXTRA else f" {label} = "))
            if label != EXTRA:
                out.write(field)
        out.put(" }")


class Module(_Fielded):
    __slots__ = ()
    is_atomic = False

    def outer_shape(self) -> Hashable:
        return "module"

    def write(self, out: Writer) -> None:
        out.put("struct")
        for label, member in self.fields.items():
            out.put(" ..." if label == EXTRA else f" let {label} = ")
            if label != EXTRA:
                out.write(member)
        out.put(" end")


class Opaque(Structured):
    """A member of an abstract type, equal to those with its `identity`; or of `top`, with none."""

    __slots__ = ("identity", "type")

    def __init__(self, type: Any, identity: Value) -> None:
        self.type = type
        self.identity = identity

    def structure(self) -> Structure:
        return id(self) if self.identity is None else None, (self.type, self.identity)

    def outer_shape(self) -> Hashable:
        shape: Hashable = self.type
        return shape

    def write(self, out: Writer) -> None:
        out.put(out.opaque(self))


class Lazy(Structured):
    """A list or variant that is not made until something looks at it."""

    __slots__ = ("is_list", "origin", "site", "source", "types", "value")

    def __init__(self, types: tuple[Type, ...], site: Site, is_list: bool, origin: Origin) -> None:
        self.types = types
        """The type that generates it, then any that it has been wrapped at."""
        self.site = site
        self.is_list = is_list
        self.source: Lazy | None = None
        """The lazy value that this one wraps."""
        self.origin = origin
        self.value: Cons | Nil | Variant | None = None

    def open(self, machine: Machine) -> Value:
        return self.types[0].construct(machine, self.site)

    def undo(self) -> None:
        self.value = None

    def structure(self) -> Structure:
        supplied = self.origin.supply.values() if self.origin.supply else ()
        return id(self), (*self.types, self.source, self.value, *supplied)

    def outer_shape(self) -> Hashable:
        """A variant has none until it is opened."""
        if self.is_list:
            return "list"
        assert self.value is not None
        return self.value.outer_shape()

    def write(self, out: Writer) -> None:
        out.put("_")


class Cell(Structured):
    """Holds a recursive function, so that its own body sees it wrapped."""

    __slots__ = ("value",)
    value: Function

    def structure(self) -> Structure:
        return None, (self.value,)

    def outer_shape(self) -> Hashable:
        return self.value.outer_shape()

    def write(self, out: Writer) -> None:
        out.write(self.value)


class Function(Structured):
    __slots__ = ("arity", "code")
    arity: int
    code: Code

    def partly(self, where: Node, arguments: Arguments) -> Value:
        """The result of a call with too few arguments."""
        return Partial(self, arguments)

    def waits(self, arguments: Arguments) -> bool:
        """Whether nothing happens when it gets only these arguments."""
        return len(arguments) < self.arity

    def unwrap(self) -> tuple[Function, Type | None] | None:
        """If it passes its calls on: to which function, and at which type it wraps them."""
        return None

    def outer_shape(self) -> Hashable:
        return "function"

    def write(self, out: Writer) -> None:
        out.put(out.function(self))


class Closure(Function):
    __slots__ = ("env", "template")

    def __init__(self, template: Template, env: Arguments) -> None:
        self.template = template
        self.env = env
        self.arity = template.arity
        self.code = template.code

    def structure(self) -> Structure:
        return self.template, self.env


class Partial(Function):
    __slots__ = ("arguments", "function")

    def __init__(self, function: Function, arguments: Arguments) -> None:
        self.function = function
        self.arguments = arguments
        self.arity = function.arity - len(arguments)
        self.code = _complete

    def structure(self) -> Structure:
        return None, (self.function, *self.arguments)


def _complete(partial: Partial, where: Node, arguments: Arguments) -> Value:
    function = partial.function
    return function.code(function, where, partial.arguments + arguments)


class Primitive(Function):
    """A function written in Python. Its name tells it from every other."""

    __slots__ = ("name",)

    def __init__(self, name: str, arity: int, code: Code) -> None:
        self.name = name
        self.arity = arity
        self.code = code

    def structure(self) -> Structure:
        return self.name, ()


def list_of(items: list[Value] | Arguments, tail: Value = NIL) -> Value:
    for item in reversed(items):
        tail = Cons(item, tail)
    return tail


def text_of(literal: str) -> Text:
    return Text(list_of([ord(character) for character in literal]), len(literal))


def reachable(roots: Iterable[Value], closed: Container[int] = ()) -> Iterable[Structured]:
    """The roots and all that they hold, once each, but for scalars and the `closed` ids."""
    waiting = list(roots)
    seen: set[int] = set()
    while waiting:
        value = classified(waiting.pop())
        if isinstance(value, Structured) and id(value) not in seen and id(value) not in closed:
            seen.add(id(value))
            yield value
            waiting += value.structure()[1]
