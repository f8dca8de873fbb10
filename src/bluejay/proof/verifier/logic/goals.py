"""What is to be proved, and what a proof may take for granted."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from bluejay.proof.verifier.logic.terms import Function, Term


@dataclass(frozen=True, eq=False)
class Fact:
    """A formula that holds for all values of its variables: a law, a callee's type, a sign."""

    statement: Term
    name: str
    about: Function | None = None
    """The function whose calls it describes. Only searches read this."""


@dataclass(frozen=True, eq=False)
class Goal:
    """A formula to be shown for all values of its variables."""

    statement: Term
    facts: tuple[Fact, ...] = ()


@dataclass(frozen=True, eq=False)
class Cue:
    """Which instances of a formula the solver is to try. Only `variables` bears on its meaning."""

    variables: tuple[Term, ...]
    triggers: tuple[tuple[Term, ...], ...]
    """An instance is made wherever the solver has terms like all those of one trigger."""
    weight: int
    """Z3 adds up the weights along a chain of instances. It puts one off past 10, and drops it
    past 20."""


Axiom: TypeAlias = tuple[Term, Cue]
"""A formula that is taken to hold for all values of the cue's variables."""
