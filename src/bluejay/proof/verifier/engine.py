"""The verifier as an engine: it works on one declaration in short steps."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from bluejay.proof.verifier.ledger import Stake
from bluejay.proof.verifier.setbacks import Setback, Stuck, conditional, stuck
from bluejay.proof.verifier.translate.declines import Declined, Limit
from bluejay.proof.verifier.translate.laws import is_equation
from bluejay.search.engine import Engine

if TYPE_CHECKING:
    from bluejay.proof.verifier.horn.search import HornSearch
    from bluejay.proof.verifier.logic.terms import Term
    from bluejay.proof.verifier.verifier import Verifier
    from bluejay.search.problem import Problem

_WORK_PER_STEP = 10_000
_HORN_SHARE = 1.0
_HORN_SHARE_ON_DATA = 0.3
_HORN_SHARE_OF_A_LAW = 0.15
"""Turns for each in which the other stages prove nothing. Linear invariants say little about data,
and an equation seldom follows from them."""
_WORK_BEFORE_VACUOUS = 300_000
"""An empty proof is held back for this long, since the engines that run code warn of it."""


class Verification(Engine):
    """It has proved the declaration if it is finished with no obstacle."""

    def __init__(self, verifier: Verifier, problem: Problem) -> None:
        super().__init__(problem)
        self.is_inductive = False
        self._verifier = verifier
        self._stakes: list[Stake] | None = None
        self._setback: Setback | None = None
        self._explained: Term | None = None
        self._steps: Iterator[None] | None = None
        self._is_spent = False
        """Whether only the Horn clauses are left."""
        self._horn: HornSearch | None = None
        self._horn_share = _HORN_SHARE
        self._work = self._idle_work = 0
        self._horn_allowance = 0.0

    @property
    def idle_work(self) -> int:
        return self._idle_work

    @property
    def setback(self) -> Setback | None:
        """What is missing so far."""
        ledger, stakes = self._verifier.ledger, self._stakes
        if stakes is None or isinstance(self._setback, Declined) or self._verifier.stand(stakes):
            return self._setback
        obligations = [each for stake in stakes for each in ledger.obligations(stake)]
        places = [each.assertion.place for each in obligations if not each.proofs]
        if not places:
            return conditional(ledger, stakes)
        is_explained = isinstance(self._setback, Stuck) and self._setback.place in places
        return self._setback if is_explained else Stuck(places[0])

    @property
    def is_glancing(self) -> bool:
        """Whether its first and cheapest try, with callees known only by type, is still to come."""
        return self._stakes is None and not self._is_spent

    def step(self) -> None:
        horn, before, progress = self._horn, self.work, self._verifier.progress
        if horn and not horn.finished and (self._is_spent or horn.work < self._horn_allowance):
            self.finished = self.is_inductive = horn.step()
        elif not self._is_spent:
            self._advance()
        horn = self._horn
        self.work = self._work + (horn.work if horn else 0)
        is_idle = progress == self._verifier.progress
        self._idle_work = self._idle_work + self.work - before if is_idle else 0
        if not self.finished and self._is_spent and (horn is None or horn.finished):
            self.finished = True
            self.obstruct("stuck", "the verifier found no proof")
        if self.finished and horn is not None:
            horn.close()

    def _advance(self) -> None:
        # If the step is broken off by an exception, the next picks up from the verifier's state.
        verifier, steps, self._steps = self._verifier, self._steps or self._verify(), None
        start, own, progress = verifier.work, self._work, verifier.progress
        stakes = self._stakes
        try:
            while verifier.work - start < _WORK_PER_STEP and self._work == own:
                if self._stakes is not stakes and not verifier.stand(self._stakes or []):
                    # The glance has failed, and what follows takes long steps.
                    break
                if next(steps, False) is False:
                    self._is_spent = True
                    break
        except (Declined, RecursionError):
            self._setback, self._is_spent = Declined(Limit.TOO_LARGE), True
        self._work += 1 + verifier.work - start
        if verifier.progress == progress:
            self._horn_allowance += self._horn_share * (self._work - own)
        self._steps = steps

    def _verify(self) -> Iterator[None]:
        verifier = self._verifier
        yield from verifier.translate()
        stakes = verifier.stakes(self.problem.declaration, self.problem.muted)
        self._setback = next(filter(None, [stake.claim.declined for stake in stakes]), None)
        if self._setback is None:
            yield from verifier.glance(stakes)
            self._stakes = stakes
            yield
        if not verifier.stand(stakes):
            self._enlist_horn(stakes)
        if self._setback is None:
            for _ in verifier.pursue(stakes):
                self._explain(stakes)
                yield
            self._explain(stakes)
        if verifier.stand(stakes):
            self._horn_share = self._horn_allowance = 0
            if not self.problem.has_passed and verifier.is_vacuous(stakes):
                self._work += _WORK_BEFORE_VACUOUS
                yield
            self.is_inductive, self.finished = verifier.is_inductive(stakes), True

    def _enlist_horn(self, stakes: list[Stake]) -> None:
        """Horn clauses encode the whole declaration, so they are of no use for a part of one."""
        problem, verifier = self.problem, self._verifier
        if self._horn is None and not problem.muted:
            self._horn = verifier.horn(problem.declaration, problem.machine.wraps)
            given = [each.data for stake in stakes for each in stake.claim.arguments if each.data]
            if any(is_equation(stake.claim) for stake in stakes):
                self._horn_share = _HORN_SHARE_OF_A_LAW
            elif any(len(verifier.lowering.term(each).sort.constructors) > 1 for each in given):
                self._horn_share = _HORN_SHARE_ON_DATA

    def _explain(self, stakes: list[Stake]) -> None:
        """Keeps the setback up to date, since no query can be made once time is up."""
        verifier = self._verifier
        for stake in stakes:
            for obligation in verifier.ledger.obligations(stake):
                attempt = verifier.attempts.get((obligation, frozenset()))
                if attempt and attempt.is_hard and not attempt.is_proved and not obligation.proofs:
                    if attempt.open_piece is not self._explained:
                        self._setback = stuck(verifier, obligation, attempt.open_piece)
                        self._explained = attempt.open_piece
                    return
