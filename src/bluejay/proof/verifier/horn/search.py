"""A resumable attempt to prove one declaration."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, suppress

from bluejay.analysis.outline import Declaration, Outline
from bluejay.proof.verifier.horn.clauses import Clause, Solution, solves
from bluejay.proof.verifier.horn.encoding.encoder import Encoder
from bluejay.proof.verifier.horn.encoding.paths import Declined
from bluejay.proof.verifier.horn.solving.session import Session
from bluejay.proof.verifier.horn.solving.strategy import candidates
from bluejay.proof.verifier.logic.solver import Solver

_WORK_PER_ENCODING_STEP = 18
_HEAD_START = 1_200_000
"""The work that the plain encoding gets before the one with ghosts, which is seldom needed."""


class HornSearch:
    """A proof assumes nothing of other declarations, since it runs the bodies of callees.

    `waiting` is called during long work, and may raise.
    """

    def __init__(
        self, outline: Outline, declaration: Declaration, wraps: bool, waiting: Callable[[], None]
    ) -> None:
        self.finished = False
        self.declined: Declined | None = None
        self._encoders = [
            Encoder(outline, declaration, wraps, waiting, with_ghosts)
            for with_ghosts in (False, True)
        ]
        self._session = Session(waiting)
        self._solver = Solver(waiting)
        self._attempts = self._attempt()

    @property
    def work(self) -> int:
        encoding = sum(encoder.steps for encoder in self._encoders) * _WORK_PER_ENCODING_STEP
        return encoding + self._session.work + self._solver.work

    def step(self) -> bool:
        """Does one short piece of work. True if that proved the declaration."""
        is_proved = None
        try:
            is_proved = next(self._attempts, None)
        except Declined as declined:
            self.declined = declined.with_traceback(None)
        except RecursionError:
            # Terms nest too deeply to be rewritten.
            pass
        finally:
            if is_proved is not False:
                self.finished = True
                self.close()
        return is_proved is True

    def close(self) -> None:
        """Ends the solver's process. A later step starts another."""
        self._session.close()

    def _attempt(self) -> Iterator[bool]:
        """Gives each step to the encoding that has cost the least."""
        plain, with_ghosts = self._encoders
        spent = {self._solve(plain): 0, self._retry(plain, with_ghosts): _HEAD_START}
        while spent:
            attempt, before = min(spent, key=spent.__getitem__), self.work
            is_proved = next(attempt, None)
            if is_proved is None:
                del spent[attempt]
            else:
                spent[attempt] += self.work - before
                yield is_proved

    def _solve(self, encoder: Encoder) -> Iterator[bool]:
        while (clauses := encoder.run_pass()) is None:
            yield False
        for solution in candidates(self._session, clauses):
            yield solution is not None and self._confirms(solution, clauses)

    def _retry(self, plain: Encoder, with_ghosts: Encoder) -> Iterator[bool]:
        if plain.is_approximate:
            # That this larger encoding is declined is no reason to stop the plain one.
            with suppress(Declined):
                yield from self._solve(with_ghosts)

    def _confirms(self, solution: Solution, clauses: list[Clause]) -> bool:
        with closing(self._solver):
            return solves(solution, clauses, self._solver)
