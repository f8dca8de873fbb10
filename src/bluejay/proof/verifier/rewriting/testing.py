"""Looks for values that satisfy formulas. Finding none is a reason to try a proof, and no more."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from bluejay.proof.verifier.logic.terms import Term
from bluejay.proof.verifier.rewriting.evaluation import Assignment, Evaluator, TooCostly
from bluejay.proof.verifier.rewriting.formulas import solved_variable, variables_in
from bluejay.proof.verifier.rewriting.values import Value, Values
from bluejay.proof.verifier.rewriting.work import Tally

_RANDOM_TESTS = 25
_REPAIRS_BEFORE_RESTART = 25
_THOROUGHNESS = 4
"""More tests let fewer false conjectures through, and make each true one cost more."""
_STEPS_PER_TEST = 3
_NODES_PER_STEP = 4
_LARGEST_CHARGE = 100


class Examples:
    def __init__(self, tally: Tally) -> None:
        self.values = Values()
        self.evaluator = Evaluator(self.values, tally)
        self.tally = tally
        self._variables: dict[Term, list[Term]] = {}
        self._found: dict[frozenset[Term], Assignment] = {}
        self._rounds: Counter[frozenset[Term]] = Counter()

    def satisfying(
        self, formulas: Sequence[Term], *, briefly: bool = False, near: Assignment | None = None
    ) -> Assignment | None:
        """Values for the variables of the formulas that make them all true, if any are found."""
        key = frozenset(formulas)
        while key not in self._found and self._rounds[key] < (1 if briefly else _THOROUGHNESS):
            self._rounds[key] += 1
            found = self._search(formulas, near)
            if found is not None:
                self._found[key] = found
        return self._found.get(key)

    def holds(self, formula: Term, assignment: Assignment) -> bool:
        self.tally.steps += 1 + min(formula.size, _LARGEST_CHARGE) // _NODES_PER_STEP
        try:
            return bool(self.evaluator.code(formula)(dict(assignment)))
        except TooCostly:
            return False

    def completed(self, assignment: Assignment, formulas: Sequence[Term]) -> Assignment:
        """The assignment, with random values for the other variables of the formulas."""
        unknowns = (unknown for formula in formulas for unknown in self._variables_of(formula))
        return self._random([u for u in unknowns if u not in assignment]) | assignment

    def _variables_of(self, formula: Term) -> list[Term]:
        if formula not in self._variables:
            self._variables[formula] = variables_in(formula)
        return self._variables[formula]

    def _random(self, unknowns: Sequence[Term]) -> Assignment:
        self.tally.steps += _STEPS_PER_TEST
        return {unknown: self.values.pick(unknown.sort) for unknown in unknowns}

    def _search(self, formulas: Sequence[Term], near: Assignment | None) -> Assignment | None:
        unknowns = list(self.completed({}, formulas))
        if near and (found := self._repaired({u: near[u] for u in unknowns}, formulas)):
            return found
        for _ in range(_RANDOM_TESTS if unknowns else 1):
            assignment = self._random(unknowns)
            if all(self.holds(formula, assignment) for formula in formulas):
                return assignment
        for restart in range(len(formulas)):
            start = self._random(unknowns)
            if restart % 2:
                start = dict(zip(start, self.values.rising(list(start.values())), strict=True))
            if found := self._repaired(start, formulas):
                return found
        return None

    def _repaired(self, assignment: Assignment, formulas: Sequence[Term]) -> Assignment | None:
        """A local search, since random values rarely satisfy several premises at once."""
        random = self.values.random
        failing = [formula for formula in formulas if not self.holds(formula, assignment)]
        for _ in range(_REPAIRS_BEFORE_RESTART):
            if not failing:
                break
            culprit = random.choice(failing)
            if not culprit.variables:
                break
            unknown, value = self._change(culprit, assignment)
            changed = assignment | {unknown: value}
            after = [
                formula
                for formula in formulas
                if (
                    not self.holds(formula, changed)
                    if unknown in formula.variables
                    else formula in failing
                )
            ]
            if len(after) <= len(failing) or random.random() < 0.1:
                assignment, failing = changed, after
        return None if failing else assignment

    def _change(self, culprit: Term, assignment: Assignment) -> tuple[Term, Value]:
        self.tally.steps += 2 * _STEPS_PER_TEST
        random = self.values.random
        choice = random.random()
        if choice < 0.6 and (solution := solved_variable(culprit)):
            try:
                return solution[0], self.evaluator.code(solution[1])(dict(assignment))
            except TooCostly:
                pass
        unknown = random.choice(self._variables_of(culprit))
        if choice < 0.5:
            return unknown, self.values.changed(assignment[unknown], unknown.sort)
        others = [v for u, v in assignment.items() if u.sort is unknown.sort and u is not unknown]
        if choice < 0.7 and others:
            return unknown, random.choice(others)
        return unknown, self.values.pick(unknown.sort)
