"""Which engines work on a declaration, from when, and with what share of its turns."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from bluejay.search.concolic import ConcolicSearch

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.proof.induction import Induction
    from bluejay.search.engine import Engine
    from bluejay.search.guided.search import GuidedSearch
    from bluejay.search.problem import Problem

# Most declarations are settled by the first engine, before the others are even imported.
_WORK_BEFORE_RANDOM = 4000
_WORK_BEFORE_PROVING = 8000
_WORK_BEFORE_GUIDING = 20_000
_RANDOM_SHARE = 0.2
_GUIDED_SHARE = 5.0
_MOST_STALENESS = 4
_PROOF_SHARE = 6.0
_LATE_PROOF_SHARE = 1.0
_WORK_OF_MOST_PROOFS = 400_000


class Team:
    def __init__(self, case: Case, problem: Problem) -> None:
        self.case = case
        self.problem = problem
        self.members: list[Engine] = []
        self.induction: Induction | None = None
        self._guided: GuidedSearch | None = None
        self._shares: dict[Engine, float] = {}
        self._turns: dict[Engine, float] = {}
        """Each engine's work so far, scaled by the share that it had at the time."""
        self._reserves: list[tuple[int, Callable[[], None]]] = {
            "auto": [
                (0, self._add_concolic),
                (_WORK_BEFORE_RANDOM, self._add_random),
                (_WORK_BEFORE_PROVING, self._add_induction),
                (_WORK_BEFORE_GUIDING, self._add_guided),
            ],
            "concolic": [(0, self._add_concolic)],
            "random": [(0, self._add_random), (_WORK_BEFORE_GUIDING, self._add_guided)],
            "proof": [(0, self._add_induction)],
        }[case.options.engine]

    def next(self) -> Engine:
        while self._reserves and (not self.members or self.members[0].work > self._reserves[0][0]):
            self._reserves.pop(0)[1]()
        return min(self._turns, key=self._turns.__getitem__)

    def charge(self, engine: Engine, work: int) -> int:
        """Gives what the work counts for among declarations: more, once little new turns up."""
        staleness = max(1.0, self._guided.staleness) if self._guided else 1.0
        is_late = engine is self.induction and engine.work > _WORK_OF_MOST_PROOFS
        share = _LATE_PROOF_SHARE if is_late else self._shares[engine]
        self._turns[engine] += work / share * (min(2, staleness) if engine is self._guided else 1)
        is_hopeful = engine is self.induction and not is_late
        return work if is_hopeful else round(work * min(_MOST_STALENESS, staleness))

    def dismiss(self, engine: Engine) -> bool:
        """Says whether any engine is left."""
        del self._turns[engine]
        return bool(self._turns)

    def _add(self, engine: Engine, share: float) -> None:
        self.members.append(engine)
        self._shares[engine], self._turns[engine] = share, 0

    def _add_concolic(self) -> None:
        self._add(ConcolicSearch(self.problem, self.case.solver, self.case.algebra), 1)

    def _add_random(self) -> None:
        from bluejay.search.constants import constants_of
        from bluejay.search.random_search import RandomSearch

        seed = self.case.options.seed
        self._add(RandomSearch(self.problem, seed, constants_of(self.problem)), _RANDOM_SHARE)

    def _add_guided(self) -> None:
        from bluejay.search.constants import constants_of
        from bluejay.search.guided.search import GuidedSearch

        case = self.case
        solver = None if case.options.engine == "random" else (case.solver, case.algebra)
        guided = GuidedSearch(self.problem, case.options.seed, constants_of(self.problem), solver)
        self._guided = guided
        self._add(guided, _GUIDED_SHARE if solver else 5 * _RANDOM_SHARE)

    def _add_induction(self) -> None:
        # The core's intrinsics keep state, which no rule of induction allows for.
        if self.members and self.case.outline.is_core:
            return
        from bluejay.proof.induction import Induction

        self.induction = Induction(self.case.prover, self.problem.unit, self.case.algebra)
        self._add(self.induction, _PROOF_SHARE)
