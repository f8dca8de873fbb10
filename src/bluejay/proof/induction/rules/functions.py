"""Recursive functions as a proof sees them: run for real if that is plain, and else assumed."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from bluejay.proof.induction.inspection import fingerprint, is_pure
from bluejay.proof.induction.modes import Blocked, Revised
from bluejay.proof.induction.rules.applications import Application, recall
from bluejay.proof.induction.rules.declared import Typing
from bluejay.runtime.calls import apply
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.values import Arguments, Closure, Function, Partial, Structure, Value
from bluejay.runtime.wrappers import check_argument

if TYPE_CHECKING:
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.runtime.bindings import Declared
    from bluejay.runtime.types.base import Type
    from bluejay.syntax.tree import Node

_MOST_STRICT_CALLS = 3000


class Recursive(Function):
    __slots__ = ("_fingerprint", "_is_pure", "binding", "entry", "inner", "machine", "type")

    def __init__(self, machine: ProofMachine, declared: Declared) -> None:
        self.machine = machine
        self.binding = declared.binding
        self.inner: Closure = declared.value
        self.type = declared.type
        self.arity = self.inner.arity
        self.code = _call
        self._is_pure: bool | None = None
        self._fingerprint: list[Hashable | None] = []
        self.entry: Value = self
        """What the function's name is bound to."""
        if isinstance(self.type, Arrow):
            self.entry = _Annotated(self, self.type, (), ())
        else:
            self.entry = machine.wrapped(self.type, self, self.binding)

    def unwrap(self) -> tuple[Function, Type | None] | None:
        return self.inner, None

    def structure(self) -> Structure:
        return None, (self.inner, self.type)

    def is_pure(self) -> bool:
        if self._is_pure is None:
            self._is_pure = is_pure(self.machine, [self])
        return self._is_pure

    def fingerprint(self) -> Hashable | None:
        if not self._fingerprint:
            tokens = fingerprint(self.machine, [self])
            self._fingerprint = [tokens and self.machine.prover.numbered(tokens)]
        return self._fingerprint[0]


class _Annotated(Function):
    """Does a wrapper's work, and so knows the result type when the last argument comes."""

    __slots__ = ("domains", "given", "inner", "recursive", "type")

    def __init__(
        self, recursive: Recursive, type: Arrow, given: Arguments, domains: tuple[Type, ...]
    ) -> None:
        self.recursive = recursive
        self.type = type
        self.given = given
        self.domains = domains
        self.inner = Partial(recursive, given) if given else recursive
        self.arity = 1
        self.code = _take_argument

    def unwrap(self) -> tuple[Function, Type | None] | None:
        return self.inner, self.type if self.recursive.machine.wraps else None

    def structure(self) -> Structure:
        return None, (self.inner, self.type)


def annotated(value: Value) -> Recursive | None:
    return value.recursive if isinstance(value, _Annotated) and not value.given else None


def _take_argument(function: _Annotated, where: Node, arguments: Arguments) -> Value:
    recursive, arrow = function.recursive, function.type
    machine, argument = recursive.machine, arguments[0]
    # The result type may be assumed only for checked arguments, even in another's statement.
    saved, machine.skipping = machine.skipping, machine.mode.trusted
    try:
        check_argument(machine, arrow, argument, where, recursive.binding)
    finally:
        machine.skipping = saved
    given = (*function.given, machine.wrapped(arrow.domain, argument, None))
    domains, rest = (*function.domains, arrow.domain), arrow.result(argument)
    if len(given) == recursive.arity:
        result = _call(recursive, where, given, Typing(domains, rest))
        return machine.wrapped(rest, result, recursive.binding)
    if isinstance(rest, Arrow):
        return _Annotated(recursive, rest, given, domains)
    return machine.wrapped(rest, Partial(recursive, given), recursive.binding)


def _call(
    function: Recursive, where: Node, arguments: Arguments, typing: Typing | None = None
) -> Value:
    machine = function.machine
    mode, prover = machine.mode, machine.prover
    if mode.strict:
        machine.strict_calls += 1
        if machine.strict_calls > _MOST_STRICT_CALLS:
            raise Blocked
        return apply(function.inner, where, arguments)
    earlier = recall(function, arguments)
    if earlier is not None:
        machine.note_question()
        return earlier.result
    if where not in prover.guesses.long_calls:
        machine.mode, machine.strict_calls = mode._replace(strict=True), 0
        try:
            return apply(function.inner, where, arguments)
        except Blocked:
            if machine.strict_calls > _MOST_STRICT_CALLS:
                prover.guesses.long_calls.add(where)
                raise Revised from None
        finally:
            machine.mode = mode
    repeats = function.is_pure() and is_pure(machine, arguments)
    return Application(function, where, arguments, typing, repeats).assume()
