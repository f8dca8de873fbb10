"""Application. A tail call is returned as (function, call, arguments, promise) and made here."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.runtime.signals import Failure
from bluejay.runtime.values import Arguments, Function, Structure, Value

if TYPE_CHECKING:
    from bluejay.runtime.wrappers import PendingPostcondition
    from bluejay.syntax.tree import Node


def apply(function: Value, where: Node, arguments: Arguments) -> Value:
    result = begin(function, where, arguments)
    return settle(result) if type(result) is tuple else result


def begin(function: Value, where: Node, arguments: Arguments) -> Value:
    """Like `apply`, but may return a tail call."""
    used = 0
    while True:
        if not isinstance(function, Function):
            raise Failure("not-a-function", "{} is called, but is not a function", where, function)
        end = used + function.arity
        if end == len(arguments):
            return function.code(function, where, arguments[used:])
        if end > len(arguments):
            return function.partly(where, arguments[used:])
        function = function.code(function, where, arguments[used:end])
        if type(function) is tuple:
            function = settle(function)
        used = end


def settle(call: Value) -> Value:
    """Makes tail calls until there is a value, in constant space even through wrappers."""
    while True:
        function, where, arguments, postcondition = call
        if postcondition is not None:
            return _settle_postconditions(call)
        if isinstance(function, Function) and function.arity == len(arguments):
            call = function.code(function, where, arguments)
        else:
            call = begin(function, where, arguments)
        if type(call) is not tuple:
            return call


def _settle_postconditions(call: Value) -> Value:
    """A loop's result is checked for its first call alone, so that it takes constant space."""
    owed: list[PendingPostcondition] = []
    written: set[Node] = set()
    innermost: PendingPostcondition | None = None
    while type(call) is tuple:
        function, where, arguments, pending = call
        if pending is not None:
            changes = pending.changes_result()
            is_new = changes and not (innermost and pending.repeats(innermost))
            if is_new or pending.written not in written:
                written.add(pending.written)
                owed.append(pending)
                innermost = pending if changes else innermost
        call = begin(function, where, arguments)
    for pending in reversed(owed):
        call = pending.keep(call)
    return call


class _Started(Function):
    """Stands for a function whose first `skipped` arguments have been applied already."""

    __slots__ = ("result", "skipped")

    def __init__(self, result: Value, skipped: int) -> None:
        self.result = result
        self.skipped = skipped
        self.arity = skipped + 1
        self.code = _resume

    def structure(self) -> Structure:
        return self.skipped, (self.result,)


def _resume(started: _Started, where: Node, arguments: Arguments) -> Value:
    return started.result, where, arguments[started.skipped :], None


def start(function: Value, where: Node, arguments: Arguments) -> Value:
    """Does what is due before the next argument of a call is evaluated.

    The result is called with all of the arguments, these included.
    """
    if isinstance(function, Function) and function.waits(arguments):
        return function
    return _Started(apply(function, where, arguments), len(arguments))
