"""The program's own predicates, as a source of guesses about its functions."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from bluejay.proof.induction.inference.features import kind_of
from bluejay.proof.induction.inference.qualifiers import in_context, signs
from bluejay.proof.induction.inspection import fingerprint, is_pure, summarised
from bluejay.runtime.values import Closure

if TYPE_CHECKING:
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.proof.induction.rules.functions import Recursive
    from bluejay.proof.induction.strategies import Strategy
    from bluejay.runtime.compile.templates import Template
    from bluejay.runtime.values import Arguments, Function, Value
    from bluejay.syntax.tree import Node

_MOST_MEASURES = 3
_MOST_QUALIFIERS = 8


class Hints:
    """Holds nothing that belongs to one path, since later runs call what it holds."""

    def __init__(self, machine: ProofMachine) -> None:
        self.machine = machine
        self.measures: dict[Recursive, frozenset[Hashable]] = {}
        """Functions of one list or variant, each with the look of what it was given."""
        self.qualifiers = signs(machine)
        self.contextual: dict[Template, Function] = {}
        """Qualifiers that mean, in each run, what their predicate first means in it."""
        self._seen: set[Node] = {machine.nowhere}

    def copy(self) -> Hints:
        copied = Hints(self.machine)
        copied.measures, copied.qualifiers = dict(self.measures), list(self.qualifiers)
        copied.contextual = dict(self.contextual)
        return copied

    def note_measure(self, function: Recursive, arguments: Arguments) -> None:
        is_measure = (
            self.machine.mode.in_predicate and len(arguments) == 1 and kind_of(arguments[0])
        )
        if is_measure and function.binding not in self._seen and self._look_of(arguments[0]):
            self._seen.add(function.binding)
            if (
                function.fingerprint()
                and function.is_pure()
                and len(self.measures) < _MOST_MEASURES
            ):
                self.measures[function] = self._look_of(arguments[0])

    def note_qualifier(self, predicate: Value, where: Node) -> None:
        if where not in self._seen and type(predicate) is Closure and predicate.arity == 1:
            self._seen.add(where)
            is_closed = fingerprint(self.machine, [predicate]) is not None
            has_room = len(self.qualifiers) + len(self.contextual) < _MOST_QUALIFIERS
            if has_room and is_closed and is_pure(self.machine, [predicate]):
                self.qualifiers.append(predicate)
            elif has_room and not is_closed:
                self.contextual[predicate.template] = in_context(self.machine, predicate.template)

    def qualifiers_for(self, strategy: Strategy) -> list[Function] | None:
        if not strategy.rich_shapes:
            return None
        return [*self.qualifiers, *(self.contextual.values() if strategy.in_context else ())]

    def fits(self, measure: Recursive, value: Value) -> bool:
        """Whether a value looks like what a measure has been seen to take."""
        look = self._look_of(value)
        is_list = kind_of(value) == "list"
        if not look:
            return is_list and any(isinstance(part, tuple) for part in self.measures[measure])
        return bool(look & self.measures[measure])

    def _look_of(self, value: Value) -> frozenset[Hashable]:
        root = summarised(self.machine, value).root
        if root.item is None:
            return frozenset(root.tags)
        item = root.item
        parts = [*item.atoms, *item.tags, *(item.fields or ()), *["list"] * bool(item.item)]
        return frozenset(("item", part) for part in parts)
