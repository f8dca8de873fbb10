"""Looks for a proof by unfolding, with and without induction, in ever deeper rounds."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import NamedTuple

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.logic.solver import EFFORT, Solver
from bluejay.proof.verifier.logic.terms import Term, implies
from bluejay.proof.verifier.unfolding.schemes import schemes
from bluejay.proof.verifier.unfolding.triggers import Triggers
from bluejay.proof.verifier.unfolding.unroller import Progress, Unroller


class Depth(NamedTuple):
    rounds: int
    calls: int
    effort: int
    schemes: int
    rounds_per_scheme: int


SHALLOW = Depth(4, 120, EFFORT, 4, 2)
DEEPER = (Depth(10, 250, 4 * EFFORT, 10, 4), Depth(30, 600, 30 * EFFORT, 6, 7))
"""Each costs about ten times the last. Most proofs that unfolding finds at all are shallow."""


class UnfoldingSearch:
    def __init__(self, solver: Solver, formula: Term, facts: Sequence[Triggers]) -> None:
        self.is_false = False
        """Whether the formula has a counterexample, so that no search can prove it."""
        self._solver = solver
        self._formula = formula
        self._facts = facts

    def attempt(self, depth: Depth) -> Generator[int, None, c.Lemma | None]:
        """Yields its own work, apart from the solver's, after each round."""
        formula = self._formula
        if any(each.speaks_of_predicates for each in self._facts):
            unroller = Unroller(self._solver, formula, self._facts)
            if (yield from _instantiated(unroller, depth)):
                return c.Lemma(formula, c.Solve(tuple(unroller.hints)))
        unroller = Unroller(self._solver, formula, self._facts)
        progress = yield from _unrolled(unroller, depth, depth.rounds)
        if progress is Progress.PROVED:
            return c.Lemma(formula, c.Solve(tuple(unroller.hints)))
        self.is_false = progress is Progress.REFUTED
        if progress is not Progress.OPEN:
            return None
        for scheme in schemes(formula)[: depth.schemes]:
            step = implies(scheme.hypotheses(formula), formula)
            unroller = Unroller(self._solver, step, self._facts)
            if (yield from _unrolled(unroller, depth, depth.rounds_per_scheme)) is Progress.PROVED:
                hypotheses = [c.Hypothesis(substitution) for _, substitution in scheme.steps]
                return c.Lemma(formula, c.Solve((*hypotheses, *unroller.hints)), scheme.order)
        return None


def _instantiated(unroller: Unroller, depth: Depth) -> Generator[int, None, bool]:
    """Relies on the facts. Blind unfolding would give them many calls to match, few of any use."""
    unroller.effort = depth.effort
    while (progress := unroller.settle()) is Progress.OPEN and unroller.rounds < 2 * depth.rounds:
        before = unroller.work
        if unroller.size > 2 * depth.calls or not unroller.instantiate():
            break
        yield unroller.work - before
    return progress is Progress.PROVED


def _unrolled(unroller: Unroller, depth: Depth, rounds: int) -> Generator[int, None, Progress]:
    unroller.effort = depth.effort
    progress = Progress.OPEN if unroller.has_recursion else unroller.settle()
    while unroller.rounds < rounds and unroller.size < depth.calls:
        # An unfolding may settle what the solver could not, but seldom does so later on.
        if progress is not Progress.OPEN and (
            progress is not Progress.UNDECIDED or unroller.rounds
        ):
            break
        before = unroller.work
        progress = unroller.deepen()
        if progress is Progress.OPEN:
            progress = unroller.settle()
        yield unroller.work - before
    return progress
