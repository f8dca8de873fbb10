"""Candidate facts are assumed until a call is found that breaks them (Houdini's method)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from bluejay.proof.induction.inference.candidates import Atom, Candidate, weaker
from bluejay.proof.induction.validity import always_true, is_linear
from bluejay.smt.algebra import negated

if TYPE_CHECKING:
    from bluejay.proof.induction.inference.features import Feature, Reading
    from bluejay.runtime.values import Value


class Facts:
    """`given` are the features that may guard a claim that has failed; it may be empty."""

    def __init__(self, claims: Iterable[Atom], given: list[Feature]) -> None:
        self.candidates = [Candidate((), claim) for claim in dict.fromkeys(claims)]
        self._given = given

    def assume(self, reading: Reading) -> None:
        truths = [truth for truth in self._truths(self.candidates, reading) if truth is not None]
        for linear in (True, False):
            batch = [truth for truth in truths if is_linear(truth) == linear]
            reading.machine.assume(reading.machine.oracle.algebra.all_of(batch))

    def retain(self, reading: Reading) -> bool:
        """Drops those that need not hold on this path, and says whether there were any."""
        kept = self._holding(self.candidates, reading)
        if len(kept) == len(self.candidates):
            return False
        survivors = set(kept)
        dropped = [candidate for candidate in self.candidates if candidate not in survivors]
        if self._given:
            guarded = [new for old in dropped for new in weaker(old, self._given)]
            kept += self._holding(guarded, reading)
        self.candidates = kept
        return True

    def _holding(self, candidates: list[Candidate], reading: Reading) -> list[Candidate]:
        truths = dict(zip(candidates, self._truths(candidates, reading), strict=True))
        valid = always_true(reading.machine, [t for t in truths.values() if t is not None])
        return [candidate for candidate, truth in truths.items() if id(truth) in valid]

    @staticmethod
    def _truths(candidates: list[Candidate], reading: Reading) -> list[Value]:
        """None for a candidate that speaks of a feature that this call lacks."""
        algebra = reading.machine.oracle.algebra
        atoms: dict[Atom, Value] = {}
        truths = []
        for guards, claim in candidates:
            for atom in (*guards, claim):
                if atom not in atoms:
                    atoms[atom] = _truth(atom, reading)
            truth = atoms[claim]
            for guard in guards:
                if truth is not None:
                    is_known = atoms[guard] is not None
                    truth = (
                        algebra.connect("or", negated(atoms[guard]), truth) if is_known else None
                    )
            truths.append(truth)
        reading.machine.prover.work += 3 * len(candidates) + 10 * len(atoms)
        return truths


def _truth(atom: Atom, reading: Reading) -> Value:
    algebra = reading.machine.oracle.algebra
    values = [reading.get(feature) for feature in atom.features]
    if any(value is None for value in values):
        return None
    if atom.op == "is":
        return values[0] if atom.constant else negated(values[0])
    if atom.op == "iff":
        return negated(algebra.connect("xor", *values))
    if atom.op == "*":
        return algebra.compare("==", values[0], algebra.multiply(*values[1:]))
    total: Value = atom.constant
    for weight, value in zip(atom.weights, values, strict=True):
        total = algebra.add(total, value, weight)
    return algebra.compare("<=", total, 0)
