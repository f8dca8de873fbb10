"""Which engines work on a declaration, from when, and with what share of its turns."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from bluejay.search.concolic import ConcolicSearch
from bluejay.smt.algebra import Algebra

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.proof.induction.engine import Induction
    from bluejay.search.engine import Engine
    from bluejay.search.guided.search import GuidedSearch
    from bluejay.search.problem import Problem

# Most declarations are settled by the first engine, before the others are even imported.
_RUNS_ALONE = 3
_WORK_BEFORE_PROVING = 1000
_WORK_BEFORE_RANDOM = 6000
_WORK_BEFORE_GUIDING = 20_000
_RANDOM_SHARE = 0.2
_GUIDED_SHARE = 5.0
_MOST_STALENESS = 4
_PROOF_SHARE = 6.0
_LATE_PROOF_SHARE = 0.6
_WORK_OF_MOST_PROOFS = 250_000


class _Account:
    def __init__(self, share: float) -> None:
        self.share = share
        self.billed = 0
        self.turns = 0.0
        """The work billed so far, scaled by the share that it had at the time."""


class Portfolio:
    def __init__(self, case: Case, problem: Problem) -> None:
        self.case = case
        self.problem = problem
        self.members: list[Engine] = []
        self.induction: Induction | None = None
        self._guided: GuidedSearch | None = None
        self._accounts: dict[Engine, _Account] = {}
        self._algebra = Algebra()
        """Its own, so that what other declarations have asked has no bearing on the answers."""
        # With no recursive function, induction mostly repeats the first engine's work.
        proving = _WORK_BEFORE_PROVING * (1 if case.outline.scopes.has_recursion else 8)
        early = [(proving, self._add_induction), (_WORK_BEFORE_RANDOM, self._add_random)]
        self._reserves: list[tuple[int, Callable[[], None]]] = {
            "auto": [
                (0, self._add_concolic),
                *sorted(early, key=lambda reserve: reserve[0]),
                (_WORK_BEFORE_GUIDING, self._add_guided),
            ],
            "concolic": [(0, self._add_concolic)],
            "random": [(0, self._add_random), (_WORK_BEFORE_GUIDING, self._add_guided)],
            "prove": [(0, self._add_induction)],
        }[case.options.engine]

    def next(self) -> Engine:
        while self._reserves and self._is_due(self._reserves[0][0]):
            self._reserves.pop(0)[1]()
        ready: Iterable[Engine] = self._accounts
        first = self.members[0]
        if isinstance(first, ConcolicSearch) and not (first.has_drawn or first.finished):
            # There is one run so far. A sampler would only repeat it, and a proof do so slowly.
            useful = (first, self.induction if first.work > _WORK_OF_MOST_PROOFS else None)
            ready = [engine for engine in ready if engine in useful]
        return min(ready, key=lambda engine: self._accounts[engine].turns)

    def charge(self, engine: Engine) -> int:
        """Bills an engine for its step. Gives what that counts for among the declarations."""
        account = self._accounts[engine]
        work = max(1, engine.work - account.billed)
        account.billed += work
        staleness = max(1.0, self._guided.staleness) if self._guided else 1.0
        is_hopeful = engine is self.induction and account.billed <= _WORK_OF_MOST_PROOFS
        share = account.share
        if engine is self.induction and not is_hopeful:
            share = _LATE_PROOF_SHARE
        elif self._guided is not None and engine is self._guided:
            share /= min(staleness, 2 if self._guided.has_valid_input else 10)
        account.turns += work / share
        return work if is_hopeful else round(work * min(_MOST_STALENESS, staleness))

    def dismiss(self, engine: Engine) -> bool:
        """Says whether any engine is left."""
        del self._accounts[engine]
        while self._reserves and not self._accounts:
            self._reserves.pop(0)[1]()
        return bool(self._accounts)

    def _is_due(self, work: int) -> bool:
        searches = [each for each in self.members if each is not self.induction]
        return not self._accounts or any(
            each.work >= work and each.runs >= _RUNS_ALONE for each in searches
        )

    def _add(self, engine: Engine, share: float) -> None:
        self.members.append(engine)
        self._accounts[engine] = _Account(share)

    def _add_concolic(self) -> None:
        self._add(ConcolicSearch(self.problem, self.case.solver, self._algebra), 1)

    def _add_random(self) -> None:
        from bluejay.search.constants import constants_of
        from bluejay.search.random_search import RandomSearch

        seed = self.case.options.seed
        self._add(RandomSearch(self.problem, seed, constants_of(self.problem)), _RANDOM_SHARE)

    def _add_guided(self) -> None:
        from bluejay.search.constants import constants_of
        from bluejay.search.guided.search import GuidedSearch

        case = self.case
        solver = None if case.options.engine == "random" else (case.solver, self._algebra)
        guided = GuidedSearch(
            self.problem, case.covered, case.options.seed, constants_of(self.problem), solver
        )
        self._guided = guided
        self._add(guided, _GUIDED_SHARE if solver else 5 * _RANDOM_SHARE)

    def _add_direct(self) -> None:
        from bluejay.search.constants import constants_of
        from bluejay.search.direct.search import DirectSearch

        case, constants = self.case, constants_of(self.problem)
        direct = DirectSearch(self.problem, case.bench, case.options.seed, constants)
        if not direct.finished:
            self._add(direct, _GUIDED_SHARE)

    def _add_induction(self) -> None:
        # The core's intrinsics keep state, which no rule of induction allows for.
        if self.members and self.case.outline.is_core:
            return
        from bluejay.proof.induction.engine import Induction

        self.induction = Induction(self.case.prover, self.problem, self.case.algebra)
        self._add(self.induction, _PROOF_SHARE)
