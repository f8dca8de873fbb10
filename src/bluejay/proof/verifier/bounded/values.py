"""Data whose constructors depend on conditions, kept so that a query needs no datatypes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.sorts import Constructor
from bluejay.proof.verifier.logic.terms import FALSE, TRUE, Term


class Merged:
    """Exactly one of the `guards` holds. A constructor's fields are made when first asked for."""

    __slots__ = ("_fields", "_make", "guards")

    def __init__(
        self, guards: dict[Constructor, Term], make: Callable[[Constructor, int], Value]
    ) -> None:
        self.guards = guards
        self._make = make
        self._fields: dict[tuple[Constructor, int], Value] = {}

    def field(self, constructor: Constructor, index: int) -> Value:
        if constructor not in self.guards:
            return None
        if (constructor, index) not in self._fields:
            self._fields[constructor, index] = self._make(constructor, index)
        return self._fields[constructor, index]


Value: TypeAlias = Term | Merged | None
"""A term is an integer or a boolean. None is a value that no run within the bounds uses."""


class Values:
    """Shares equal values, so that calls on them are evaluated once."""

    def __init__(self) -> None:
        self.work = 0
        self._known: dict[tuple[object, ...], Merged] = {}
        self._equal: dict[tuple[Merged, Merged], Term] = {}

    def made(self, constructor: Constructor, fields: Sequence[Value]) -> Merged:
        key = (constructor, *fields)
        if key not in self._known:
            self._known[key] = Merged({constructor: TRUE}, lambda _, index: fields[index])
        return self._known[key]

    def either(self, condition: Term, then: Value, otherwise: Value) -> Value:
        if then is otherwise or otherwise is None:
            return then
        if then is None:
            return otherwise
        self.work += 1
        if isinstance(then, Term):
            assert isinstance(otherwise, Term)
            return t.ite(condition, then, otherwise)
        assert isinstance(otherwise, Merged)
        key = (condition, then, otherwise)
        if key not in self._known:
            first, second = then.guards, otherwise.guards
            self.work += len(first) + len(second)
            guards = {
                each: t.ite(condition, first.get(each, FALSE), second.get(each, FALSE))
                for each in first | second
            }
            self._known[key] = Merged(
                guards, lambda *at: self.either(condition, then.field(*at), otherwise.field(*at))
            )
        return self._known[key]

    def equal(self, left: Value, right: Value) -> Term:
        self.work += 1
        if left is right or left is None or right is None:
            return TRUE
        if isinstance(left, Term):
            assert isinstance(right, Term)
            return t.equal(left, right)
        assert isinstance(right, Merged)
        if (left, right) not in self._equal:
            self._equal[left, right] = t.disjunction(
                t.conjunction([guard, right.guards[each], *self._equal_fields(each, left, right)])
                for each, guard in left.guards.items()
                if each in right.guards
            )
        return self._equal[left, right]

    def _equal_fields(self, constructor: Constructor, left: Merged, right: Merged) -> list[Term]:
        places = range(len(constructor.selectors))
        return [self.equal(left.field(constructor, i), right.field(constructor, i)) for i in places]
