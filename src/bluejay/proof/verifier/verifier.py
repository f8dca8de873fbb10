"""Verifies the claims of one file, and on demand those that they rely on."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from bluejay.analysis.outline import Declaration, Outline
from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.attempts import Attempt, Workshop
from bluejay.proof.verifier.checker import Checker, Rejected
from bluejay.proof.verifier.facts import Facts, Offer
from bluejay.proof.verifier.ledger import Ledger, Stake
from bluejay.proof.verifier.logic.goals import Goal
from bluejay.proof.verifier.logic.solver import EFFORT, Solver
from bluejay.proof.verifier.logic.terms import conjunction, negation
from bluejay.proof.verifier.obligations import Obligation, passed
from bluejay.proof.verifier.translate.drafts import Claim
from bluejay.proof.verifier.translate.lowering import Lowering, weakest_precondition
from bluejay.proof.verifier.translate.program import Translation

if TYPE_CHECKING:
    from bluejay.proof.verifier.bounded.search import BoundedSearch
    from bluejay.proof.verifier.horn.search import HornSearch

_WORK_PER_EVALUATION = 12
_WORK_PER_TERM = 15
_FIRST_ALLOWANCE = 30_000
"""The work that each obligation gets in the first round. It doubles from round to round."""


class Verifier:
    """`in_library` says of an offset whether its laws are proved already."""

    def __init__(
        self,
        outline: Outline,
        waiting: Callable[[], None],
        in_library: Callable[[int], bool] = lambda _: False,
    ) -> None:
        self.outline = outline
        self.solver = Solver(waiting)
        self.bug_solver = Solver(waiting)
        """For the search for bugs, whose long queries would be sent again after every other."""
        self.translation = Translation(outline, in_library)
        self.lowering = Lowering(self.solver)
        self.ledger = Ledger(self.lowering)
        self.attempts: dict[tuple[Obligation, frozenset[Claim]], Attempt] = {}
        """By obligation, and by the claims whose promises the attempt does without."""
        self.bounded: dict[Claim, BoundedSearch] = {}
        """The members of a module have claims in common, and so share the search of each."""
        self._workshop = Workshop(self.solver, Checker(self.solver), lambda: self._facts)
        self._horns: list[HornSearch] = []
        self._glanced: set[Claim] = set()
        self._swept: set[tuple[Claim, frozenset[Claim]]] = set()
        self._offers: dict[Attempt, list[Offer]] = {}

    @property
    def work(self) -> int:
        translating = self.translation.evaluator.steps * _WORK_PER_EVALUATION
        lowering = self.lowering.work * _WORK_PER_TERM
        return translating + lowering + self._workshop.work + self.bug_solver.work

    @property
    def progress(self) -> int:
        """It grows with each thing that is proved, however small."""
        return len(self._glanced) + self._workshop.progress

    def close(self) -> None:
        """Ends the solver's process. A later step starts another."""
        self.solver.close()
        self.bug_solver.close()
        for search in self._horns:
            search.close()

    def horn(self, declaration: Declaration, wraps: bool) -> HornSearch:
        from bluejay.proof.verifier.horn.search import HornSearch

        self._horns = [search for search in self._horns if not search.finished]
        self._horns.append(HornSearch(self.outline, declaration, wraps, self.solver.waiting))
        return self._horns[-1]

    def translate(self) -> Iterator[None]:
        while self.translation.advance():
            yield

    def stakes(self, declaration: Declaration, muted: Collection[object] = ()) -> list[Stake]:
        """What the check of a declaration consists of, once the file is translated."""
        statement = self.outline.statements[declaration.statement]
        others = [binding for binding in statement.bindings if binding is not declaration.binding]
        return [
            Stake(claim)
            for claim in self.translation.claims[declaration.statement]
            if claim.binding not in others
            and claim.binding not in muted
            and not (claim.binding is declaration.binding and claim.label in muted)
        ]

    def stand(self, stakes: list[Stake]) -> bool:
        return self.ledger.standing.issuperset(stakes)

    def is_inductive(self, stakes: list[Stake]) -> bool:
        """Whether the claims, or the code that they call, involve a recursion."""
        return any(stake.claim.needs.recurs for stake in stakes)

    def is_vacuous(self, stakes: list[Stake]) -> bool:
        """Whether no run gets to the end of some claim's check."""
        passes = [passed(stake.claim, self.lowering) for stake in stakes]
        return any(self.solver.valid(negation(each)) for each in passes)

    def glance(self, stakes: list[Stake]) -> Iterator[None]:
        """Tries each claim that the stakes rely on in one query, knowing callees only by type."""
        for stake in self.ledger.open_under(stakes):
            claim = stake.claim
            if claim not in self._glanced and claim.declined is None:
                self._glance(claim)
                self._glanced.add(claim)
                yield
        self.ledger.settle(stakes)

    def pursue(self, stakes: list[Stake]) -> Iterator[None]:
        """Works in rounds, until the stakes stand or nothing is left to try."""
        wanted = dict.fromkeys(stakes)
        allowance, is_busy = _FIRST_ALLOWANCE, True
        while is_busy:
            is_busy = False
            yield from self.glance(list(wanted))
            for stake in sorted(self.ledger.open_under(wanted), key=lambda each: each.claim.serial):
                yield from self._sweep(stake)
                for obligation, doubted, attempt in self._open_attempts(stake):
                    if self.stand(stakes):
                        return
                    offers = self._offers[attempt]
                    laws = {Stake(offer.claim): None for offer in offers}
                    is_busy = is_busy or not laws.keys() <= wanted.keys()
                    wanted.update(laws)
                    attempt.learn(self._facts.usable(offers, attempt.formula))
                    is_busy = is_busy or not attempt.is_exhausted
                    while attempt.work < allowance and not attempt.is_exhausted:
                        attempt.step()
                        yield
                    if not attempt.is_proved:
                        # All are needed, so work on the others might be wasted.
                        break
                    obligation.proofs.append(obligation.promises() - doubted)
                    self.ledger.settle([stake])
                    is_busy = True
            self.ledger.settle(wanted)
            is_busy = is_busy and not self.stand(stakes)
            allowance *= 2

    @cached_property
    def _facts(self) -> Facts:
        return Facts(self.translation, self.lowering, self.ledger, self._workshop.checker)

    def _glance(self, claim: Claim) -> None:
        obligations = self.ledger.obligations(Stake(claim))
        if all(each.proofs for each in obligations):
            return
        formula = weakest_precondition([*claim.context, *claim.events], self.lowering.term)
        try:
            self._workshop.checker.check(Goal(formula), c.Lemma(formula, c.Solve()), EFFORT)
        except Rejected:
            return
        _record(obligations)

    def _sweep(self, stake: Stake) -> Iterator[None]:
        """Tries all that its safety needs at once, since each part mostly takes one unfolding."""
        claim = stake.claim
        if claim.declined is not None or stake in self.ledger.standing:
            return
        routine = self.ledger.obligations(Stake(claim, False))
        for is_retry in (False, True):
            doubted = self._doubted(stake) if is_retry else frozenset()
            unproved = [each for each in routine if not _is_proved_without(each, doubted)]
            if len(unproved) > 1 and (claim, doubted) not in self._swept:
                formula = conjunction(each.statement(doubted) for each in unproved)
                facts = self._facts.usable(self._facts.offers(claim, formula), formula)
                if self._workshop.ladder(formula, facts).at_once():
                    _record(unproved, doubted)
                    self.ledger.settle([stake])
                self._swept.add((claim, doubted))
                yield

    def _open_attempts(
        self, stake: Stake
    ) -> Iterator[tuple[Obligation, frozenset[Claim], Attempt]]:
        """An obligation is first tried with every promise, then without those in doubt."""
        if stake in self.ledger.standing or stake.claim.declined is not None:
            return
        for is_retry in (False, True):
            in_doubt = self._doubted(stake) if is_retry else frozenset()
            for obligation in self.ledger.obligations(stake):
                doubted = obligation.promises() & in_doubt
                if not _is_proved_without(obligation, doubted):
                    if (obligation, doubted) not in self.attempts:
                        attempt = Attempt(self._workshop, obligation.statement(doubted))
                        self._offers[attempt] = self._facts.offers(stake.claim, attempt.formula)
                        self.attempts[obligation, doubted] = attempt
                    yield obligation, doubted, self.attempts[obligation, doubted]

    def _doubted(self, stake: Stake) -> frozenset[Claim]:
        """The promises to do without. Until it has a proof with them all, there are none.

        A claim in the same statement may be waiting only for this one.
        """
        ledger = self.ledger
        if not ledger.is_argued(stake):
            return frozenset()
        promises = {claim for each in ledger.obligations(stake) for claim in each.promises()}
        return frozenset(
            claim
            for claim in promises
            if Stake(claim) not in ledger.standing
            and not (
                stake.full
                and claim.statement == stake.claim.statement
                and ledger.is_argued(Stake(claim))
            )
        )


def _is_proved_without(obligation: Obligation, doubted: frozenset[Claim]) -> bool:
    return any(proof.isdisjoint(doubted) for proof in obligation.proofs)


def _record(obligations: list[Obligation], doubted: frozenset[Claim] = frozenset()) -> None:
    """For obligations that one query has proved together, without the `doubted` promises."""
    relied_on = frozenset().union(*[each.promises() for each in obligations]) - doubted
    for obligation in obligations:
        obligation.proofs.append(relied_on)
