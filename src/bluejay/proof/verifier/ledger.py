"""Keeps account of what each proof relies on. A claim stands only when all of that stands too."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bluejay.proof.verifier.obligations import Obligation, obligations
from bluejay.proof.verifier.translate.drafts import Claim
from bluejay.proof.verifier.translate.lowering import Lowering


class Stake(NamedTuple):
    """A claim in `full`; or else only that its code does not fail, whatever it returns."""

    claim: Claim
    full: bool = True


class Ledger:
    def __init__(self, lowering: Lowering) -> None:
        self.standing: set[Stake] = set()
        self._lowering = lowering
        self._obligations: dict[Claim, list[Obligation]] = {}

    def obligations(self, stake: Stake) -> list[Obligation]:
        claim = stake.claim
        if claim not in self._obligations:
            self._obligations[claim] = obligations(claim, self._lowering)
        return [
            each for each in self._obligations[claim] if stake.full or not each.assertion.promised
        ]

    def is_argued(self, stake: Stake) -> bool:
        """Whether each of its own obligations has a proof, from whatever promises."""
        return stake.claim.declined is None and all(each.proofs for each in self.obligations(stake))

    def needs(self, claim: Claim) -> list[Stake]:
        """What the translation of the claim took for granted, whichever way it is proved."""
        found = [Stake(each, full=False) for each in claim.needs.safe]
        found += map(Stake, claim.needs.kept)
        callees = list(claim.needs.called)
        seen = set(callees)
        for callee in callees:
            if not callee.is_typed:
                found += map(Stake, callee.needs.safe)
            # A typed callee answers for its own safety. But if it draws, its meaning may rest on
            # a stand-in, which assumes the type of the function that it stands for.
            if not callee.is_typed or self._lowering.draws(callee):
                found += map(Stake, callee.needs.kept)
                callees += [each for each in callee.needs.called if each not in seen]
                seen.update(callee.needs.called)
        return found

    def open_under(self, roots: Iterable[Stake]) -> list[Stake]:
        """The stakes that do not stand yet, and that the roots may rely on: callees first."""
        found: dict[Stake, None] = {}
        seen: set[Stake] = set()
        path: list[tuple[Stake | None, Iterator[Stake]]] = [(None, iter(roots))]
        while path:
            stake, supports = path[-1]
            support = next(supports, None)
            if support is None:
                path.pop()
                if stake is not None:
                    found[stake] = None
            elif support not in seen and support not in self.standing:
                seen.add(support)
                path.append((support, self._supports(support)))
        return list(found)

    def settle(self, stakes: Iterable[Stake]) -> None:
        """Adds those that now stand. Recursive functions may rely on each other's promises, since
        a promise is about a call that has already returned."""
        candidates = {stake: None for stake in self.open_under(stakes) if self.is_argued(stake)}
        count = None
        while count != len(candidates):
            count = len(candidates)
            for stake in list(candidates):
                if not self._is_supported(stake, candidates):
                    del candidates[stake]
        self.standing.update(candidates)
        self.standing.update(Stake(stake.claim, full=False) for stake in candidates)

    def _is_supported(self, stake: Stake, candidates: dict[Stake, None]) -> bool:
        def all_hold(supports: Iterable[Stake]) -> bool:
            return all(each in self.standing or each in candidates for each in supports)

        return all_hold(self.needs(stake.claim)) and all(
            any(all_hold(map(Stake, proof)) for proof in obligation.proofs)
            for obligation in self.obligations(stake)
        )

    def _supports(self, stake: Stake) -> Iterator[Stake]:
        if stake.claim.declined is None:
            yield from self.needs(stake.claim)
            relied_on = {claim for each in self.obligations(stake) for claim in each.promises()}
            yield from map(Stake, sorted(relied_on, key=lambda claim: claim.serial))
