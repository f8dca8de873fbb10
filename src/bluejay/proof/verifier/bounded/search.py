"""Asks for an input that breaks a formula, within bounds that keep growing."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeAlias

from bluejay.proof.verifier.bounded.evaluation import Evaluation, Paused
from bluejay.proof.verifier.bounded.inputs import in_model
from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.solver import EFFORT, Answer, Query, Solver
from bluejay.proof.verifier.logic.terms import FALSE, Operator, Term
from bluejay.proof.verifier.logic.traversal import subterms

Model: TypeAlias = Callable[[Sequence[Term]], list[Term] | None]
"""Gives the values of terms, or None if it cannot."""

_SIZES = (1, 3, 5, 7, 11, 15, 23, 31, 47, 63)
_STEPS_PER_TURN = 5000
_MOST_STEPS = 600_000
"""At one size. More reaches larger inputs, and takes more memory."""
_WORK_PER_STEP = 2
_EFFORTS = (8 * EFFORT, 30 * EFFORT, 100 * EFFORT)
_EFFORTS_IF_NOT_LINEAR = (EFFORT, 5 * EFFORT, 25 * EFFORT)
"""A query cannot be broken off to give other engines a turn, so it is first tried briefly."""


class BoundedSearch:
    def __init__(self, solver: Solver, formula: Term) -> None:
        self.work = 0
        """Apart from the solver's."""
        self._solver = solver
        self._formula = formula
        self.models = self._models()
        """Gives None after each short piece of work that found nothing."""

    def _models(self) -> Iterator[Model | None]:
        sorts = {each.sort for each in self._formula.variables}
        for size in _SIZES:
            evaluation, result = Evaluation(size, sorts), None
            while result is None:
                before = evaluation.steps
                if before > _MOST_STEPS:
                    return
                try:
                    result = evaluation.evaluate(self._formula, _STEPS_PER_TURN)
                except Paused:
                    pass
                self.work += (evaluation.steps - before) * _WORK_PER_STEP
                yield None
            holds, is_cut = result
            broken = t.ite(is_cut, FALSE, t.negation(holds)) if isinstance(holds, Term) else FALSE
            if broken is not FALSE:
                yield from self._solve(evaluation, broken)
            if not (evaluation.is_cut or evaluation.inputs.is_cut):
                return

    def _solve(self, evaluation: Evaluation, broken: Term) -> Iterator[Model | None]:
        query = Query(self._solver, broken)
        query.is_plain = all(map(_is_linear, subterms(broken)))
        for effort in _EFFORTS if query.is_plain else _EFFORTS_IF_NOT_LINEAR:
            answer = query.check(effort)
            variables = [each for each in evaluation.inputs.variables if each in broken.variables]
            values = query.values(variables) if answer is Answer.SAT else None
            if values is not None:
                yield partial(_values, evaluation, dict(zip(variables, values, strict=True)))
            yield None
            if answer is not Answer.UNKNOWN:
                return


def _values(
    evaluation: Evaluation, model: dict[Term, Term], terms: Sequence[Term]
) -> list[Term] | None:
    found = [in_model(evaluation.evaluate(term, _MOST_STEPS)[0], model) for term in terms]
    return None if None in found else [each for each in found if each is not None]


def _is_linear(term: Term) -> bool:
    if term.head is Operator.MUL:
        return not all(each.variables for each in term.args)
    return term.head not in (Operator.DIV, Operator.MOD)
