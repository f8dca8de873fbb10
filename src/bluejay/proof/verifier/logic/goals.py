"""What is to be proved, and what a proof may take for granted."""

from __future__ import annotations

from dataclasses import dataclass

from bluejay.proof.verifier.logic.terms import Term


@dataclass(frozen=True, eq=False)
class Fact:
    """A formula that holds for all values of its variables: a law, a callee's type, a sign."""

    statement: Term
    name: str


@dataclass(frozen=True, eq=False)
class Goal:
    """A formula to be shown for all values of its variables."""

    statement: Term
    facts: tuple[Fact, ...] = ()
