"""The integers and booleans that facts about a call can speak of."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from bluejay.proof.induction.inspection import known
from bluejay.runtime.machine import INPUT
from bluejay.runtime.values import NIL, Cons, Lazy, Record, Value, Variant
from bluejay.smt.terms import SORTS

if TYPE_CHECKING:
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.proof.induction.rules.functions import Recursive

RESULT = -1


class Feature(NamedTuple):
    slot: int
    """Among the arguments, then what the function captures; or `RESULT`."""
    field: str | None
    measure: str | Recursive | None
    """None for the value itself, `length`, or a function that the program's predicates use."""
    sort: str


class Reading:
    """The features of one call. `values` end with the result, if there is one."""

    def __init__(self, machine: ProofMachine, values: Sequence[Value]) -> None:
        self.machine = machine
        self.values = values
        self._read: dict[Feature, Value] = {}

    def get(self, feature: Feature) -> Value:
        """None if this call has no such feature."""
        if feature not in self._read:
            value = self.values[feature.slot]
            if feature.field is not None:
                value = value.fields.get(feature.field) if type(value) is Record else None
            value = self._measured(value, feature.measure)
            self._read[feature] = value if SORTS.get(type(value)) == feature.sort else None
        return self._read[feature]

    def features(self, slot: int, with_measures: bool) -> Iterator[Feature]:
        value = self.values[slot]
        parts = value.fields.items() if type(value) is Record else [(None, value)]
        measures = self.machine.prover.hints.measures if with_measures else ()
        for field, part in parts:
            for measure in (None, "length", *measures):
                sort = SORTS.get(type(self._measured(part, measure)))
                if sort is not None:
                    yield Feature(slot, field, measure, sort)

    def _measured(self, value: Value, measure: str | Recursive | None) -> Value:
        machine = self.machine
        if measure is None:
            return value
        if isinstance(measure, str):
            return machine.length(value) if kind_of(value) == "list" else None
        if kind_of(value) is None or not machine.prover.hints.fits(measure, value):
            return None
        return machine.call_predicate(measure.entry, measure.binding, (value,), INPUT)


def kind_of(value: Value) -> str | None:
    value = known(value)
    if isinstance(value, Lazy):
        return "list" if value.is_list else "variant"
    if value is NIL or type(value) is Cons:
        return "list"
    return "variant" if type(value) is Variant else None
