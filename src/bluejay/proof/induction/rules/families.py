"""A recursive type indexed by integers is audited once, for all indices, not level by level."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.analysis.effects import FLAT, HOLDS_NO_TYPES
from bluejay.proof.induction.inspection import same
from bluejay.proof.induction.modes import Mode, Revised
from bluejay.runtime.signals import Failure, Undecided
from bluejay.runtime.types.recursive import MuType
from bluejay.smt.terms import SymInt

if TYPE_CHECKING:
    from bluejay.proof.induction.machine import ProofMachine


def is_harmless(machine: ProofMachine, instance: MuType) -> bool:
    """Assumes so, with a side check that one unfolding is plain data if the next ones are."""
    template, faulty = instance.body.template, machine.prover.guesses.faulty_families
    if template in faulty or not any(type(index) is SymInt for index in instance.arguments):
        return False
    is_index = [type(argument) in (int, SymInt) for argument in instance.arguments]
    pairs = list(zip(instance.arguments, is_index, strict=True))
    fixed = (instance.body, *[0 if varies else argument for argument, varies in pairs])
    offered = machine.offered.setdefault(template, [])
    if any(same(fixed, earlier) for earlier in offered):
        return True
    if machine.trail is not None:
        raise Undecided
    offered.append(fixed)

    def unfold_anywhere() -> None:
        arguments = tuple(
            machine.integer(machine.context.scope.child(place)) if varies else argument
            for place, (argument, varies) in enumerate(pairs)
        )
        try:
            unfolded = MuType(instance.body, instance.family, arguments).unfold(machine)
            if unfolded.has(machine, FLAT | HOLDS_NO_TYPES):
                return
        except Failure:
            pass
        faulty.add(template)
        raise Revised

    with machine.working(Mode()):
        machine.side_check("family", unfold_anywhere)
    return True
