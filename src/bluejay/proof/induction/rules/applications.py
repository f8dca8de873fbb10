"""A call that is not made, but assumed: its result is an unknown, unfolded a step when need be."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from bluejay.proof.induction.inspection import (
    data_parts,
    is_inside,
    is_list_or_variant,
    same,
    unwrapped,
)
from bluejay.proof.induction.modes import Blocked, Mode
from bluejay.proof.induction.rules import lemmas
from bluejay.runtime.calls import apply
from bluejay.runtime.operators import are_equal
from bluejay.runtime.signals import Undecided
from bluejay.runtime.types.lazy import LazyType
from bluejay.runtime.types.recursive import MuType
from bluejay.runtime.types.refinements import Refinement, unrefined
from bluejay.runtime.values import Arguments, Lazy, Record, Tuple, Value
from bluejay.smt.terms import SORTS

if TYPE_CHECKING:
    from bluejay.proof.induction.inference.contracts import Contract
    from bluejay.proof.induction.rules.declared import Typing
    from bluejay.proof.induction.rules.functions import Recursive
    from bluejay.syntax.tree import Node


def recall(function: Recursive, arguments: Arguments) -> Application | None:
    """An earlier call of a pure function on the same arguments."""
    earlier = function.machine.applications.get(function, ())
    return next((call for call in earlier if same(call.arguments, arguments)), None)


class Application:
    """`typing` is None if the function has no annotation."""

    def __init__(
        self,
        function: Recursive,
        where: Node,
        arguments: Arguments,
        typing: Typing | None,
        is_pure: bool,
    ) -> None:
        machine = function.machine
        if machine.trail is not None:
            raise Undecided
        self.machine = machine
        self.function = function
        self.where = where
        self.arguments = arguments
        self.typing = typing
        self.is_pure = is_pure
        self.mode = machine.mode
        self.forbidden = machine.context.forbidden
        self.result: Value = None
        self._is_lazy = False
        self._site = machine.next_site(("call", where.span[0]))
        outer = self.mode.caller
        while outer is not None and outer.function is not function:
            outer = outer.mode.caller
        self.depth: int = 0 if outer is None else outer.depth + (not self._descends_from(outer))
        """How many of the unfoldings that led here consumed no data."""
        self.contract: Contract = machine.prover.contract_for(self, outer)
        self.promised = typing.result if typing and self.contract.declared else None
        """The declared type of the result, if that stands in for the call."""

    def assume(self) -> Value:
        machine = self.machine
        machine.note_question()
        with machine.working(Mode(self.mode.in_predicate, caller=self.mode.caller)):
            lemmas.offer(self.function, self.contract, machine.prover.admit(self))
        with machine.working(Mode(self.mode.in_predicate, self.mode.trusted, caller=self)):
            self._is_lazy = self._has_lazy_result()
            try:
                if self._is_lazy or not self._may_unfold():
                    raise Blocked
                self.result = self._unfold()
            except Blocked as blocked:
                self._generate(blocked.lazy)
            else:
                self._assume_postcondition()
            if self.is_pure:
                machine.applications.setdefault(self.function, []).append(self)
        return self.result

    def _assume_postcondition(self) -> None:
        """Takes the result to satisfy the outer predicates of a type that it is known to have."""
        predicates = unrefined(self.promised)[1] if self.promised else []
        mode = Mode(self.mode.in_predicate, trusted=True, caller=self)
        with suppress(Blocked), self.machine.working(mode):
            for refinement in reversed(predicates):
                self.machine.assume(refinement.verdict(self.machine, self.result))

    def waits_for(self, lazy: Lazy) -> bool:
        """A measure of a value that has not been looked at stays unknown until it is."""
        return not self._is_lazy and any(unwrapped(given) is lazy for given in self.arguments)

    def _descends_from(self, outer: Application) -> bool:
        pairs = zip(self.arguments, outer.arguments, strict=True)
        return any(_is_data(old) and _is_data(new) and is_inside(new, old) for new, old in pairs)

    def _may_unfold(self) -> bool:
        """Only a measure is: a pure function of data, in a recursion that consumes the data."""
        return self.is_pure and self.depth == 0 and any(map(_is_data, self.arguments))

    def _has_lazy_result(self) -> bool:
        if not self.contract.declared:
            return self.contract.result.is_data()
        base = self.promised
        for _ in range(10):
            if isinstance(base, Refinement | MuType):
                base = next(iter(base.parts(self.machine) or ()), None)
        return isinstance(base, LazyType)

    def _generate(self, blocker: Lazy | None) -> None:
        machine = self.machine
        machine.assumed_sites.add(self._site)
        if self._is_lazy:
            machine.definitions[self._site] = self._look
        if self.promised is not None:
            self.result = self.promised.generate(machine, self._site)
        else:
            self.result = self.contract.result.generate(machine, self._site)
        if blocker is not None and type(self.result) in SORTS:
            if blocker.value is None:
                machine.watchers.setdefault(blocker, []).append(self._resume)
            else:
                self._resume()

    def _unfold(self) -> Value:
        machine = self.machine
        outer = machine.context
        if not self._is_lazy:
            machine.context = outer.at(machine.next_site("unfolding"))
        mode = Mode(self.mode.in_predicate, trusted=True, unfolding=self, caller=self)
        try:
            with machine.working(mode, self.forbidden):
                result = apply(self.function.inner, self.where, self.arguments)
                return machine.wrapped(self.promised, result, self.function.binding)
        finally:
            machine.context = outer

    def _look(self) -> Value:
        """The outermost constructor of a lazy result."""
        result = self._unfold()
        if not is_list_or_variant(result):
            raise Blocked
        with self.machine.working(Mode(trusted=True)):
            return self.machine.force(result) if isinstance(result, Lazy) else result

    def _resume(self) -> None:
        """The value that blocked the unfolding has been looked at."""
        machine = self.machine
        calls = machine.applications.get(self.function, [])
        if self in calls:
            calls.remove(self)
        twin = recall(self.function, self.arguments) if self.is_pure else None
        actual = twin.result if twin else None
        if twin is None:
            try:
                actual = self._unfold()
            except Blocked as blocked:
                if blocked.lazy is not None:
                    machine.watchers.setdefault(blocked.lazy, []).append(self._resume)
                return
            finally:
                if self.is_pure:
                    calls.append(self)
        if SORTS.get(type(actual)) == SORTS[type(self.result)]:
            with machine.working(Mode()):
                machine.assume(are_equal(machine, self.result, actual))


def _is_data(value: Value) -> bool:
    """Whether it is a list or a variant, or a record or tuple that holds one."""
    waiting = [value]
    while waiting:
        value = waiting.pop()
        if is_list_or_variant(value):
            return True
        if type(value) in (Record, Tuple):
            waiting += data_parts(value)
    return False
