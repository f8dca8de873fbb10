"""The kinds of value. Integers, booleans, strings and `()` are Python's; a list is a `tuple`."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from tools.crosscheck.reference.run import Discard, Error, FaultOfType, Run, Unspecified

Value = Any
Held = tuple[Value, Value]
"""A value, and the type at which its holder knows it."""
Structure = tuple[Hashable, Sequence[Value]]
"""A label and some parts. Two values of one class are equal arguments if these are equal."""


@dataclass(eq=False)
class Variant:
    tag: str
    payload: Value


@dataclass(eq=False)
class Tuple:
    items: tuple[Value, ...]


@dataclass(eq=False)
class Record:
    fields: dict[str, Value]


@dataclass(eq=False)
class Module:
    fields: dict[str, Value]


@dataclass(eq=False)
class Opaque:
    """A member of an abstract type, or of `top`, whose members have no `identity` to compare."""

    type: Type
    identity: int | None


class Function:
    def call(self, run: Run, argument: Value) -> Value:
        raise NotImplementedError

    def structure(self, run: Run) -> Structure:
        return id(self), ()


@dataclass(eq=False)
class Builtin(Function):
    compute: Callable[[Value], Value]

    def call(self, run, argument):
        return self.compute(argument)


@dataclass(eq=False)
class Wrapper(Function):
    """A function whose uses are checked against a type."""

    inner: Function
    type: Type


class Type:
    hides_fields = False
    has_new_types = False
    """Whether each member that it generates is a type that nothing else has named."""

    def generate(self, run: Run) -> Value:
        raise NotImplementedError

    def check(self, run: Run, value: Value) -> None:
        raise NotImplementedError

    def wrap(self, run: Run, value: Value) -> Value:
        """A value that would fail the check is left as it is."""
        return value

    def admits(self, run: Run, value: Value) -> bool:
        """Whether some member could have the outermost shape of this value."""
        raise NotImplementedError

    def structure(self, run: Run) -> Structure:
        return id(self), ()

    def wrapped_parts(self, run: Run) -> Sequence[Value]:
        """The types with which `wrap` may go on to wrap something."""
        return ()

    def contents(self, run: Run, value: Value) -> Sequence[Held]:
        """What code that knows only this type can get out of a member, in one step."""
        return ()


def require(condition: bool, problem: str) -> None:
    if not condition:
        raise Error(problem)


def apply(run: Run, function: Value, argument: Value) -> Value:
    require(isinstance(function, Function), "what is called is not a function")
    run.spend()
    return function.call(run, argument)


def as_boolean(value: Value) -> bool:
    require(type(value) is bool, "a boolean is needed")
    return value


def as_type(run: Run, value: Value) -> Type:
    """A type may hold any value as a part. That is an error only once the part is used."""
    run.spend()
    if not isinstance(value, Type):
        raise FaultOfType("what is used as a type is not one")
    return value


def generate(run: Run, of: Value) -> Value:
    return as_type(run, of).generate(run)


def check(run: Run, against: Value, value: Value) -> None:
    as_type(run, against).check(run, value)


def wrap(run: Run, at: Value, value: Value) -> Value:
    return as_type(run, at).wrap(run, value)


def admits(run: Run, of: Value, value: Value) -> bool:
    return as_type(run, of).admits(run, value)


def passes(run: Run, against: Value, value: Value) -> bool | None:
    """Whether the value passes the check. None if that cannot be told without a call."""
    untried = []
    try:
        with run.setting(untried=untried):
            check(run, against, value)
    except (FaultOfType, Discard):
        raise Unspecified from None
    except Error:
        return False
    return None if untried else True


def makes_new_types(of: Value) -> bool:
    return isinstance(of, Type) and of.has_new_types


def is_character(value: Value) -> bool:
    return type(value) is int and 0 <= value <= 0x10FFFF and not 0xD800 <= value <= 0xDFFF
