"""Which engines work on a declaration, from when, and with what share of its work."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from bluejay.search.concolic import ConcolicSearch
from bluejay.search.engine import Breeder
from bluejay.smt.algebra import Algebra

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.proof.induction.engine import Induction
    from bluejay.proof.verifier.engine import Verification
    from bluejay.search.engine import Engine
    from bluejay.search.problem import Problem

# An engine joins once a search has done so much work. Less finds what only that engine can find
# sooner; more lets the first engine settle an easy declaration before the others are imported.
_RUNS_ALONE = 3
_WORK_BEFORE_PROVING = 1000
_WORK_BEFORE_VERIFYING = 4000
_WORK_BEFORE_VERIFYING_AGAIN = 500
_WORK_BEFORE_TESTING = 5000
_WORK_BEFORE_TESTING_MANY = 1500
_WORK_BEFORE_GUIDING = 20_000
_WORK_BEFORE_UNDERSTUDYING = 150_000

_FEW_CLAIMS = 5
_WORK_BEFORE_TRANSLATING = 200_000
"""Among all the claims of a file that has more than a few, since translating it takes as long."""
_FIRST_TESTS = 40_000
"""What each of them gets before a proof that takes more than one query is tried."""

# Shares of a declaration's work, against 1 for the concolic search. What one gains, the rest lose.
_SOLVING_SHARE = 8.0
"""The concolic search's own, once only hard queries stand between it and a verdict."""
_RANDOM_SHARE = 0.2
_BREEDING_SHARE = 5.0
_SECOND_BREEDING_SHARE = 1.5
_VERIFIER_SHARES = (24.0, 12.0, 5.0)
_SYMBOLIC_SHARES = (5.0, 6.0, 5.0)
_INDUCTION_SHARES = (6.0, 4.0, 0.6)
_UNDERSTUDY_SHARES = (0.5, 0.2, 0.1)
"""Those of induction while the verifier is at work, since that seldom leaves it a proof."""
_PROOF_STAGES = (40_000, 250_000)
"""The work without progress after which a prover gets its next share. Most proofs come early, or
not at all."""

_MOST_STALENESS = 4
"""A declaration in which nothing new turns up pays up to so many times over for its work. More
favours those where something does; less favours a rare error behind well-trodden branches."""
_CONDITIONAL_FACTOR = 10
"""Likewise for one that is proved if others are: an error that it meets is really theirs."""
_WORK_OF_A_LONG_RUN = 250_000
_COSTLY_RUN = 3000
_DEPTH_OF_A_COSTLY_RUN = 16
"""Past this much work, or this many definitions on one another, a query that uses only types is
the cheaper try."""
_DEPTH_BEFORE_TRANSLATING = 100
"""Past this it is cheaper even with the file still to translate."""


class _Account:
    def __init__(self, share: Callable[[], float]) -> None:
        self.share = share
        self.billed = 0
        self.used = 0.0
        """The work billed so far, scaled by the share that it had at the time."""


class _Reserve(NamedTuple):
    work: int
    join: Callable[[], None]


class Portfolio:
    def __init__(self, case: Case, problem: Problem) -> None:
        self.case = case
        self.problem = problem
        self.members: list[Engine] = []
        self.provers: list[Engine] = []
        """What one of these finds is only a hint."""
        self.induction: Induction | None = None
        self.verification: Verification | None = None
        self._is_conditional = self._is_declined = False
        self._breeders: list[Breeder] = []
        self._accounts: dict[Engine, _Account] = {}
        self._algebra = Algebra()
        """Its own, so that what other declarations have asked has no bearing on the answers."""
        self._is_one_of_many = case.claims > _FEW_CLAIMS
        self._verifies_first = case.options.engine == "auto" and _is_costly_to_run(case, problem)
        self._reserves = sorted(self._line_up(), key=lambda reserve: reserve.work)

    def next(self) -> Engine:
        while self._reserves and self._is_due(self._reserves[0].work):
            self._reserves.pop(0).join()
        if self._is_one_of_many and self.verification is None and self._has_costly_runs():
            self._add_verification()
            self._verifies_first = True
        if self._verifies_first and self.verification and self.verification.is_glancing:
            return self.verification
        ready: Iterable[Engine] = self._accounts
        first = self.members[0]
        if isinstance(first, ConcolicSearch) and not (first.has_drawn or first.finished):
            # There is one run so far. A sampler would only repeat it, and a proof do so slowly.
            useful = [first, *(self.provers if first.work > _WORK_OF_A_LONG_RUN else ())]
            ready = [engine for engine in ready if engine in useful]
        elif self.verification is not None and self._waits_for_tests(self.verification):
            ready = [engine for engine in ready if engine not in self.provers] or ready
        return min(ready, key=lambda engine: self._accounts[engine].used)

    def charge(self, engine: Engine) -> int:
        """Bills an engine for its step. Gives what that counts for among the declarations."""
        account = self._accounts[engine]
        work = max(1, engine.work - account.billed)
        account.billed += work
        account.used += work / account.share()
        if self.verification is not None and engine is self.verification:
            self._note_setback(self.verification)
        if engine in self.provers and engine.idle_work <= _PROOF_STAGES[-1]:
            return work
        if self._is_conditional and engine is not self.verification:
            return work * _CONDITIONAL_FACTOR
        staleness = min((each.staleness for each in self._breeders), default=1)
        return round(work * min(_MOST_STALENESS, max(1, staleness)))

    def dismiss(self, engine: Engine) -> bool:
        """Says whether any engine is left."""
        del self._accounts[engine]
        while self._reserves and not self._accounts:
            self._reserves.pop(0).join()
        return bool(self._accounts)

    def _has_costly_runs(self) -> bool:
        first = self.members[0]
        return self.case.options.engine == "auto" and first.work > first.runs * _COSTLY_RUN

    def _waits_for_tests(self, verification: Verification) -> bool:
        """A proof takes long steps, and most errors are found by the first few hundred tests."""
        if verification.is_glancing or not self._is_one_of_many:
            return False
        return sum(each.work for each in self.members if each not in self.provers) < _FIRST_TESTS

    def _note_setback(self, verification: Verification) -> None:
        from bluejay.proof.verifier.setbacks import Conditional
        from bluejay.proof.verifier.translate.declines import Declined

        setback = verification.setback
        self._is_conditional = isinstance(setback, Conditional)
        self._is_declined = isinstance(setback, Declined)
        if self.case.options.engine == "auto" and (self._is_declined or verification.obstacle):
            self._add_induction()

    def _line_up(self) -> list[_Reserve]:
        concolic = _Reserve(0, self._add_concolic)
        testing = _WORK_BEFORE_TESTING_MANY if self._is_one_of_many else _WORK_BEFORE_TESTING
        breeders = [
            _Reserve(testing, self._add_direct),
            _Reserve(_WORK_BEFORE_GUIDING, self._add_guided),
        ]
        # With no recursive function, induction mostly repeats the first engine's work.
        proving = _WORK_BEFORE_PROVING * (1 if self.case.outline.scopes.has_recursion else 8)
        verifying = _WORK_BEFORE_VERIFYING
        if self.case.has_verifier or self._is_one_of_many:
            proving, verifying = _WORK_BEFORE_UNDERSTUDYING, _WORK_BEFORE_VERIFYING_AGAIN
        if self._is_one_of_many and not self.case.has_verifier:
            verifying = max(_WORK_BEFORE_VERIFYING, _WORK_BEFORE_TRANSLATING // self.case.claims)
        return {
            "auto": [
                concolic,
                _Reserve(0 if self._verifies_first else verifying, self._add_verification),
                _Reserve(proving, self._add_induction),
                _Reserve(_WORK_BEFORE_TESTING, self._add_random),
                *breeders,
                _Reserve(_WORK_BEFORE_GUIDING, self._add_symbolic),
            ],
            "concolic": [concolic],
            "random": [_Reserve(0, self._add_random), *breeders],
            "prove": [_Reserve(0, self._add_verification), _Reserve(0, self._add_induction)],
            "symbolic": [_Reserve(0, self._add_symbolic), _Reserve(0, self._add_verification)],
        }[self.case.options.engine]

    def _is_due(self, work: int) -> bool:
        searches = [each for each in self.members if each not in self.provers]
        runs = 1 if self.case.has_verifier else _RUNS_ALONE
        return not (work and self._accounts) or any(
            each.work >= work and each.runs >= runs for each in searches
        )

    def _add(self, engine: Engine, share: Callable[[], float]) -> None:
        self.members.append(engine)
        self._accounts[engine] = _Account(share)

    def _add_prover(self, prover: Engine, shares: Callable[[], Sequence[float]]) -> None:
        self.provers.append(prover)
        self._add(prover, lambda: shares()[bisect_left(_PROOF_STAGES, prover.idle_work)])

    def _add_breeder(self, breeder: Breeder) -> None:
        full = _SECOND_BREEDING_SHARE if self._breeders else _BREEDING_SHARE
        self._breeders.append(breeder)
        # With no valid input it has nothing to breed from, and the solver is the better hope.
        self._add(
            breeder,
            lambda: full / min(max(1, breeder.staleness), 2 if breeder.has_valid_input else 10),
        )

    def _add_concolic(self) -> None:
        search = ConcolicSearch(self.problem, self.case.solver, self._algebra)
        self._add(search, lambda: _SOLVING_SHARE if search.is_down_to_retries else 1)

    def _add_random(self) -> None:
        from bluejay.search.constants import constants_of
        from bluejay.search.random_search import RandomSearch

        share = _RANDOM_SHARE if self.members else _BREEDING_SHARE
        seed = self.case.options.seed
        self._add(RandomSearch(self.problem, seed, constants_of(self.problem)), lambda: share)

    def _add_direct(self) -> None:
        from bluejay.search.constants import constants_of
        from bluejay.search.direct.search import DirectSearch

        case, constants = self.case, constants_of(self.problem)
        direct = DirectSearch(self.problem, case.bench, case.options.seed, constants)
        if not direct.finished:
            self._add_breeder(direct)

    def _add_guided(self) -> None:
        from bluejay.search.constants import constants_of
        from bluejay.search.guided.search import GuidedSearch

        case, constants = self.case, constants_of(self.problem)
        solver = None if case.options.engine == "random" else (case.solver, self._algebra)
        seed = case.options.seed
        self._add_breeder(GuidedSearch(self.problem, case.covered, seed, constants, solver))

    def _add_induction(self) -> None:
        # The core's intrinsics keep state, which no rule of induction allows for.
        if self.induction is not None or (self.members and self.case.outline.is_core):
            return
        from bluejay.proof.induction.engine import Induction

        self.induction = Induction(self.case.prover, self.problem, self.case.algebra)
        self._add_prover(self.induction, self._induction_shares)

    def _induction_shares(self) -> Sequence[float]:
        is_second = self.verification in self._accounts and not self._is_declined
        return _UNDERSTUDY_SHARES if is_second else _INDUCTION_SHARES

    def _add_verification(self) -> None:
        if self.verification is None and not self.case.outline.is_core:
            from bluejay.proof.verifier.engine import Verification

            self.verification = Verification(self.case.verifier, self.problem)
            self._add_prover(self.verification, lambda: _VERIFIER_SHARES)

    def _add_symbolic(self) -> None:
        from bluejay.proof.verifier.symbolic import SymbolicSearch

        shares = _VERIFIER_SHARES if self.case.options.engine == "symbolic" else _SYMBOLIC_SHARES
        self._add_prover(SymbolicSearch(self.case.verifier, self.problem), lambda: shares)


def _is_costly_to_run(case: Case, problem: Problem) -> bool:
    """A declaration with types inside it is still run first, to see which of them are reached."""
    declaration = problem.declaration
    most = _DEPTH_OF_A_COSTLY_RUN if case.has_verifier else _DEPTH_BEFORE_TRANSLATING
    return (
        declaration.binding.annotation is not None
        and case.depths[declaration.statement] > most
        and not case.outline.annotated_within(declaration)
    )
