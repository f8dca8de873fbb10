"""When two arguments of a generated `-->` function are equal, so that they get one result."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING, Any

from bluejay.analysis.effects import KEEPS_FIELDS, Effect
from bluejay.runtime.calls import apply
from bluejay.runtime.equality import Pairs, identical, match_parts
from bluejay.runtime.operators import are_equal
from bluejay.runtime.signals import Abandoned
from bluejay.runtime.types.base import Type, as_type
from bluejay.runtime.values import (
    SCALAR_SHAPES,
    Cell,
    Closure,
    Cons,
    Function,
    Lazy,
    Nil,
    Partial,
    Value,
    Variant,
    classified,
)

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine


def equal(machine: Machine, left: Value, right: Value) -> bool:
    """Data by structure, types by their parts, and functions by their code and what it captures."""
    return _Comparison(machine, left, right).run()


class _Comparison:
    def __init__(self, machine: Machine, left: Value, right: Value) -> None:
        self.machine = machine
        self.waiting: Pairs = [(left, right)]
        self.assumed: dict[tuple[int, int], Value] = {}
        """The pairs of functions under comparison, which a recursive one comes back to."""
        self.conditions: list[Value] = []
        self.doubtful: Type | None = None
        """The type of a wrapper that only one side has, and that may or may not hide fields."""

    def run(self) -> bool:
        while self.waiting:
            self.machine.spend()
            if not self._step(*map(_contents, self.waiting.pop())):
                return False
        if not self._conditions_hold():
            return False
        if self.doubtful is not None:
            reason = "it cannot be told whether a wrapper changes an argument of a `-->` function"
            raise Abandoned("unsupported", reason, getattr(self.doubtful, "node", None))
        return True

    def _step(self, left: Value, right: Value) -> bool:
        if left is right or _are_wrapped_alike(left, right):
            return True
        if isinstance(left, Lazy) or isinstance(right, Lazy):
            return self._open(left, right)
        if isinstance(left, Function) and isinstance(right, Function):
            return self._functions(left, right)
        sort = SCALAR_SHAPES.get(type(classified(left)))
        if sort is not None:
            if sort != SCALAR_SHAPES.get(type(right)):
                return False
            self.conditions.append(are_equal(self.machine, left, right))
            return self.conditions[-1] is not False
        is_alike = type(left) is type(right)
        return is_alike and match_parts(_evaluated(left), _evaluated(right), self.waiting)

    def _open(self, left: Value, right: Value) -> bool:
        machine = self.machine
        sides = (left, right)
        if not all(isinstance(side, Lazy | Cons | Nil | Variant) for side in sides):
            return False
        if not (self._conditions_hold() and machine.may_compare(left, right)):
            return False
        left, right = (machine.force(side) if isinstance(side, Lazy) else side for side in sides)
        self.waiting.append((left, right))
        return True

    def _functions(self, left: Function, right: Function) -> bool:
        if (id(left), id(right)) in self.assumed:
            return True
        self.assumed[id(left), id(right)] = left, right
        (left, left_types), (right, right_types) = self._peeled(left), self._peeled(right)
        if not self._wrappers(left_types, right_types):
            return False
        if left is right:
            return True
        if type(_applied(left)[0]) is Closure and type(_applied(right)[0]) is Closure:
            (left_code, left_uses), (right_code, right_uses) = described(left), described(right)
            if left_code == right_code:
                self.waiting += zip(left_uses, right_uses, strict=True)
            return left_code == right_code
        return type(left) is type(right) and match_parts(left, right, self.waiting)

    def _peeled(self, function: Function) -> tuple[Function, list[Type]]:
        """The function inside all wrappers, and the types of those that may hide fields.

        Any other wrapper can make a call fail, but cannot change what is seen or returned. Nor
        can one directly around a wrapper of the same type.
        """
        types: list[Type] = []
        while (layer := function.unwrap()) is not None:
            function, wrapper = layer
            is_part = wrapper is not None and not wrapper.has(self.machine, KEEPS_FIELDS)
            if wrapper is not None and is_part and not (types and identical(types[-1], wrapper)):
                types.append(wrapper)
        return function, types

    def _wrappers(self, lefts: list[Type], rights: list[Type]) -> bool:
        if len(lefts) == len(rights) and all(map(identical, lefts, rights)):
            return True
        lefts, rights = self._without_repeats(lefts), self._without_repeats(rights)
        unsure = [each for each in (*lefts, *rights) if not each.effects & Effect.HIDES_FIELDS]
        if unsure:
            self.doubtful = unsure[0]
            return True
        self.waiting += zip(lefts, rights, strict=False)
        return len(lefts) == len(rights)

    def _without_repeats(self, types: list[Type]) -> list[Type]:
        """A type that is written twice is one type, though `identical` may not see that."""
        later = [each for before, each in pairwise(types) if not equal(self.machine, before, each)]
        return [*types[:1], *later]

    def _conditions_hold(self) -> bool:
        conditions, self.conditions = self.conditions, []
        return all(self.machine.decide(condition, None) for condition in conditions)


def described(function: Value) -> tuple[object, list[Value]]:
    """A closure's code, up to the names of its variables, and the values that it uses."""
    closure, arguments = _applied(function)
    template = closure.template
    tokens, names = template.shape(len(arguments))
    known = dict(zip(template.captured, closure.env, strict=True))
    known.update(zip(template.parameters, arguments, strict=False))
    unbound = tuple(None if name in known else name for name in names)
    return (tokens, unbound), [known[name] for name in names if name in known]


def _applied(function: Value) -> tuple[Value, tuple[Value, ...]]:
    arguments: tuple[Value, ...] = ()
    while type(function) is Partial:
        function, arguments = function.function, function.arguments + arguments
        # A wrapper takes its arguments as they come, so only a proof's stand-in is found here.
        while (layer := function.unwrap()) is not None:
            function = layer[0]
    return function, arguments


def _contents(value: Value) -> Value:
    if type(value) is Cell:
        return value.value
    return value.itself() if isinstance(value, Type) else value


def _are_wrapped_alike(left: Value, right: Value) -> bool:
    """Whether they are the very same lazy value, each wrapped at the same type."""
    while isinstance(left, Lazy) and isinstance(right, Lazy) and left is not right:
        if not identical(left.types[-1], right.types[-1]):
            return False
        left, right = left.source, right.source
    return left is right and left is not None


def _evaluated(value: Any) -> Value:
    """A function type with its codomain in plain sight, if that ignores the argument."""
    delayed = getattr(value, "delayed", None)
    if delayed is None or delayed.arity:
        return value
    codomain = as_type(apply(delayed, value.node, ()), value.node.codomain)
    return type(value)(value.node, value.domain, codomain, None, 1)
