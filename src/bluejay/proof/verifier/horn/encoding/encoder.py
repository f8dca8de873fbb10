"""Passes over a declaration, until a pass learns nothing new about the shapes of its values."""

from __future__ import annotations

from collections.abc import Callable

from bluejay.analysis.outline import Declaration, Outline
from bluejay.proof.verifier.horn.clauses import Clause
from bluejay.proof.verifier.horn.encoding.channels import Tables
from bluejay.proof.verifier.horn.encoding.evaluator import Evaluator, States
from bluejay.proof.verifier.horn.encoding.paths import (
    Context,
    Declined,
    Forbidden,
    Obstacle,
    Output,
)
from bluejay.proof.verifier.horn.encoding.precision import Precision, Restart
from bluejay.proof.verifier.horn.encoding.values import Place

_MOST_STEPS = 60_000
"""In all passes together: about a second."""


class Encoder:
    """If the clauses have a solution, no run fails in the declaration or in what it needs."""

    def __init__(
        self,
        outline: Outline,
        declaration: Declaration,
        wraps: bool,
        waiting: Callable[[], None],
        with_ghosts: bool,
    ) -> None:
        self.steps = 0
        self._outline = outline
        self._declaration = declaration
        self._wraps = wraps
        self._waiting = waiting
        self._root = Place()
        self._precision = Precision(with_ghosts)
        self._tables = Tables()

    @property
    def is_approximate(self) -> bool:
        """Whether some value was summarised, so that the clauses may allow more than the runs."""
        return self._precision.has_summarised

    def run_pass(self) -> list[Clause] | None:
        """The clauses, or None if another pass is needed. Raises `Declined`."""
        if self.steps > _MOST_STEPS:
            raise Declined(Obstacle.TOO_LARGE)
        if self._precision.has_changed:
            self._precision.forget()
            self._tables = Tables()
        self._tables.has_grown = False
        output = Output(self._waiting)
        try:
            self._run(output)
        except Restart:
            return None
        except RecursionError:
            raise Declined(Obstacle.TOO_LARGE) from None
        finally:
            self.steps += output.steps
        is_complete = not (self._tables.has_grown or self._precision.has_changed)
        return list(output.clauses) if is_complete else None

    def _run(self, output: Output) -> None:
        scopes = self._outline.scopes
        evaluator = Evaluator(scopes, self._wraps, self._tables, self._precision, output)
        context = Context(self._root, (), {}, None, Forbidden.NOTHING, repeats=False)
        states: States = [((), {})]
        for index in self._needed():
            statement = self._outline.statements[index]
            states = evaluator.execute(statement, [self._declaration.binding], states, context)

    def _needed(self) -> list[int]:
        needed = {self._declaration.statement}
        for index in range(self._declaration.statement, -1, -1):
            if index in needed:
                needed.update(used.statement for used in self._outline.uses[index].values())
        return sorted(needed)
