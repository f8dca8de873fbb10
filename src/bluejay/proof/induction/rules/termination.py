"""Shows that the functions which predicates use always end: some argument keeps shrinking."""

from __future__ import annotations

from itertools import islice, product
from typing import TYPE_CHECKING

from bluejay.proof.induction.inspection import is_inside
from bluejay.proof.induction.modes import Stuck
from bluejay.proof.induction.validity import always_true
from bluejay.smt.terms import SymInt

if TYPE_CHECKING:
    from bluejay.proof.induction.inference.contracts import Contract
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.proof.induction.rules.applications import Application
    from bluejay.proof.induction.rules.lemmas import Frame
    from bluejay.runtime.values import Value

_FLOOR = -(10**9)
"""Any bound will do to show that a falling integer cannot fall for ever."""
_MOST_RANKINGS_TRIED = 2000

Descent = tuple[int, int, int | None]
"""The caller's argument, the callee's, and the slot that they climb toward if they don't fall."""


class CallGraph:
    def __init__(self) -> None:
        self._descents: dict[Contract, dict[Contract, list[Descent]]] = {}
        """For a caller and a callee, what has shrunk in every call so far."""

    def add(self, frame: Frame, call: Application) -> None:
        """Raises `Stuck` unless every cycle of calls still has a ranking."""
        caller, callee = frame.contract, call.contract
        edges = self._descents.setdefault(caller, {})
        before = edges.get(callee)
        edges[callee] = _descents(frame, call, _hopes(frame, call) if before is None else before)
        if edges[callee] != before and not self._is_ranked(self._cycle_through(callee)):
            raise Stuck(f"`{callee.name}` is used in a predicate, and could not be shown to end")

    def _cycle_through(self, start: Contract) -> list[Contract]:
        return [other for other in self._reached(start) if start in self._reached(other)]

    def _reached(self, start: Contract) -> dict[Contract, None]:
        reached: dict[Contract, None] = {}
        waiting = list(self._descents.get(start, ()))
        while waiting:
            contract = waiting.pop()
            if contract not in reached:
                reached[contract] = None
                waiting += self._descents.get(contract, ())
        return reached

    def _is_ranked(self, cycle: list[Contract]) -> bool:
        """Whether each function has an argument that is smaller at every call within the cycle."""
        if len(cycle) <= 1:
            return all(
                any(outer == inner for outer, inner, _ in self._descents[only][only])
                for only in cycle
            )
        edges = [(one, other) for one in cycle for other in self._descents[one] if other in cycle]
        for picks in islice(product(*[range(one.arity) for one in cycle]), _MOST_RANKINGS_TRIED):
            ranked = dict(zip(cycle, picks, strict=True))
            if all((ranked[a], ranked[b], None) in self._descents[a][b] for a, b in edges):
                return True
        return False


def _hopes(frame: Frame, call: Application) -> list[Descent]:
    outer, inner = range(frame.function.arity), range(call.function.arity)
    hopes: list[Descent] = [(old, new, None) for old in outer for new in inner]
    if call.contract is frame.contract:
        slots = range(len(outer) + len(frame.function.inner.env))
        hopes += [(low, low, high) for low in outer for high in slots if high != low]
    return hopes


def _descents(frame: Frame, call: Application, hopes: list[Descent]) -> list[Descent]:
    if frame.arguments is None:
        # The call is made by the caller's own type, not by its body.
        return []
    outer = (*frame.arguments, *frame.function.inner.env)
    inner = (*call.arguments, *call.function.inner.env)
    shrinks = [_shrinks(call.machine, hope, outer, inner) for hope in hopes]
    valid = always_true(call.machine, shrinks)
    return [hope for hope, truth in zip(hopes, shrinks, strict=True) if id(truth) in valid]


def _shrinks(
    machine: ProofMachine, hope: Descent, outer: tuple[Value, ...], inner: tuple[Value, ...]
) -> Value:
    old, new, goal = outer[hope[0]], inner[hope[1]], hope[2]
    numbers = (old, new) if goal is None else (old, new, outer[goal], inner[goal])
    if not all(type(number) in (int, SymInt) for number in numbers):
        return goal is None and is_inside(new, old)
    algebra = machine.oracle.algebra
    if goal is not None:
        old, new = algebra.add(outer[goal], old, -1), algebra.add(inner[goal], new, -1)
    return algebra.all_of([algebra.compare("<", new, old), algebra.compare(">", old, _FLOOR)])
