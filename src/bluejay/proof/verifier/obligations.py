"""What a claim has to show: each assertion in it, with what that may take for granted."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.terms import TRUE, Term
from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate.drafts import Claim, Draft
from bluejay.proof.verifier.translate.lowering import Lowering


@dataclass(frozen=True, eq=False)
class Premise:
    """One of a chain, which runs back to the start of the claim."""

    formula: Term
    event: d.Event
    earlier: Premise | None

    @property
    def claim(self) -> Claim | None:
        """The claim that must be proved for the premise to be relied on, if any."""
        is_promise = isinstance(self.event, d.Promise) and self.formula is not TRUE
        return self.event.claim if isinstance(self.event, d.Promise) and is_promise else None


@dataclass(eq=False)
class Obligation:
    claim: Claim
    assertion: d.Assertion
    conclusion: Term
    last_premise: Premise | None
    proofs: list[frozenset[Claim]] = field(default_factory=list)
    """For each proof that the checker has accepted, the claims whose promises it relies on."""

    def premises(self) -> Iterator[Premise]:
        """The latest first."""
        premise = self.last_premise
        while premise is not None:
            yield premise
            premise = premise.earlier

    def promises(self) -> frozenset[Claim]:
        return frozenset(each.claim for each in self.premises() if each.claim is not None)

    def statement(self, doubted: Collection[Claim] = ()) -> Term:
        statement = self.conclusion
        for premise in self.premises():
            if premise.claim not in doubted:
                statement = t.implies(premise.formula, statement)
        return statement


def obligations(claim: Claim, lowering: Lowering) -> list[Obligation]:
    """Those that are not true on their face."""
    found: list[Obligation] = []

    def holds(guard: Draft, condition: Draft) -> Term:
        formula = lowering.term(condition)
        return TRUE if formula is TRUE else t.implies(lowering.term(guard), formula)

    def walk(events: Sequence[d.Event], last: Premise | None) -> None:
        for event in events:
            if isinstance(event, d.Scope):
                walk(event.events, Premise(lowering.term(event.guard), event, last))
                continue
            formula = holds(event.guard, event.condition)
            if isinstance(event, d.Assertion):
                if formula is not TRUE:
                    proofs: list[frozenset[Claim]] = [frozenset()] if claim.is_given else []
                    found.append(Obligation(claim, event, formula, last, proofs))
                if event.promised:
                    continue
            if formula is not TRUE or isinstance(event, d.Promise):
                last = Premise(formula, event, last)

    if claim.events:
        walk([*claim.context, *claim.events], None)
    return found


def passed(claim: Claim, lowering: Lowering) -> Term:
    """What a run assumes on its way to the end of the claim's last trial."""
    assumed, events = [*claim.context], claim.events
    while events:
        assumed += events
        events = events[-1].events if isinstance(events[-1], d.Scope) else []
    return t.conjunction(
        t.implies(lowering.term(event.guard), lowering.term(event.condition))
        for event in assumed
        if isinstance(event, d.Assumption)
    )
