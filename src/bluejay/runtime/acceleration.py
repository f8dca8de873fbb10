"""Skips to near the end of a long counting loop, with the very result that running it would give.

One round is run on symbolic integers. If it comes back to the same function with each integer
moved by a fixed stride, or by a sum of those that are, then every later round does the same for as
long as its comparisons keep their outcome, and that is a matter of division.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import TRANSPARENT
from bluejay.runtime.calls import begin
from bluejay.runtime.equality import identical
from bluejay.runtime.oracle import Oracle
from bluejay.runtime.signals import Failure, Undecided
from bluejay.runtime.values import Arguments, Closure
from bluejay.smt.algebra import Algebra, summands
from bluejay.smt.terms import SymBool, SymInt, Term, subterms

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.syntax.tree import Node

_ROUND_FUEL = 200
_FEWEST_ROUNDS_SKIPPED = 100
_ROUNDS_LEFT = 2
"""The last rounds are run, so that whatever they owe to a wrapper is still done."""


def accelerate(machine: Machine, function: Closure, where: Node, arguments: Arguments) -> Arguments:
    """Arguments that a call of `function` on these would come to by tail calls alone."""
    integers = [index for index, argument in enumerate(arguments) if type(argument) is int]
    trial = _Round(machine, function, where, arguments, integers)
    if trial.after is None:
        return arguments
    # Those that stay the same may be multiplied or divided by, once they are plain again.
    after = [new.value if type(new) is SymInt else new for new in trial.after]
    moving = [index for index in integers if after[index] != arguments[index]]
    if moving != integers:
        trial = _Round(machine, function, where, arguments, moving)
    try:
        return trial.far_end()
    except Undecided:
        return arguments


class _Round(Oracle):
    """One round, with the arguments at `symbolic` as variables. It leaves no trace in the run."""

    def __init__(
        self, machine: Machine, function: Closure, where: Node, now: Arguments, symbolic: list[int]
    ) -> None:
        self.algebra = Algebra()
        self.after: Arguments | None = None
        self._machine = machine
        self._now = now
        self._variables = {index: self.algebra.integer(now[index]) for index in symbolic}
        self._values = {variable.term: variable.value for variable in self._variables.values()}
        self._strides: dict[Term, int] = {}
        self._counts: dict[Hashable, int] = {}
        saved = machine.oracle, machine.questions
        machine.oracle = self
        try:
            if symbolic:
                machine.excursion(
                    machine.context.scope, lambda: self._try(function, where), _ROUND_FUEL
                )
        finally:
            machine.oracle, machine.questions = saved

    def branch(self, condition: SymBool, where: Node | None) -> bool:
        if self.algebra.path.implied(condition.term) is None:
            self.algebra.path.learn(condition.term, condition.value == condition.positive)
        return condition.value

    def side_check(self, machine: Machine, site: Site, check: Callable[[], object]) -> None:
        machine.enter(site, check)

    def far_end(self) -> Arguments:
        """Raises `Undecided` if this is no counting loop, or is an endless or a short one."""
        changes = self._changes()
        limits = [self._rounds_alike(term) for term in subterms(self.algebra.path.facts)]
        rounds = min([limit for limit in limits if limit is not None], default=0) - _ROUNDS_LEFT
        if rounds < _FEWEST_ROUNDS_SKIPPED:
            raise Undecided
        far = list(self._now)
        for index, change in changes.items():
            if isinstance(change, int):
                far[index] += rounds * change
            else:
                rise = self._line(change.term)[1]
                far[index] += rounds * change.value + rise * rounds * (rounds - 1) // 2
        machine = self._machine
        machine.skipped += rounds
        for key, count in self._counts.items():
            counts = machine.context.counts
            counts[key] = counts.get(key, 0) + rounds * count
        return tuple(far)

    def _try(self, function: Closure, where: Node) -> None:
        try:
            self._run(function, where)
        except Failure:
            # An excursion that fails is not undone, and would leave symbolic values in the run.
            raise Undecided from None

    def _run(self, function: Closure, where: Node) -> None:
        machine = self._machine
        arguments = tuple(self._variables.get(i, value) for i, value in enumerate(self._now))
        # A twin, because the function itself would make its tail calls in a loop of its own.
        twin = Closure(function.template, function.env)
        call = twin.code(twin, where, arguments)
        while type(call) is tuple:
            callee, where, arguments, postcondition = call
            if postcondition is not None and not postcondition.type.has(machine, TRANSPARENT):
                return
            if callee is function and len(arguments) == function.arity:
                self.after, self._counts = (
                    None if machine.trail else arguments,
                    machine.context.counts,
                )
                return
            call = begin(callee, where, arguments)

    def _changes(self) -> dict[int, int | SymInt]:
        if self.after is None:
            raise Undecided
        changes = {}
        for index, (old, new) in enumerate(zip(self._now, self.after, strict=True)):
            variable = self._variables.get(index)
            if variable is not None and type(new) in (int, SymInt):
                change = changes[index] = self.algebra.add(new, variable, -1)
                if isinstance(change, int):
                    self._strides[variable.term] = change
            elif variable is not None or not identical(new, old):
                raise Undecided
        return changes

    def _line(self, term: Term) -> tuple[int, int]:
        """A term's value now, and what each round adds to it."""
        parts = summands(term)
        if any(atom not in self._strides for atom, _ in parts):
            raise Undecided
        now = sum(self._values[atom] * weight for atom, weight in parts)
        return now, sum(self._strides[atom] * weight for atom, weight in parts)

    def _rounds_alike(self, term: Term) -> int | None:
        """For how many rounds, this one included, a comparison has the outcome that it has now."""
        if term.op == "bool":
            raise Undecided
        if term.op not in ("<=", "=="):
            return None
        now, rise = self._line(term.args[0])
        gap: int = term.args[1] - now
        if rise == 0:
            return None
        if term.op == "==":
            return max(1, gap // rise) if gap % rise == 0 and gap // rise >= 0 else None
        if gap >= 0:
            return gap // rise + 1 if rise > 0 else None
        return (gap + 1) // rise + 1 if rise < 0 else None
