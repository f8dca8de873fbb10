"""What is missing from a proof, as records that `checker.explain` puts into words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from bluejay.proof.verifier.ledger import Ledger, Stake
from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.terms import Function, Term
from bluejay.proof.verifier.logic.traversal import functions_in, subterms
from bluejay.proof.verifier.obligations import Obligation
from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate.declines import Declined
from bluejay.proof.verifier.translate.drafts import Claim, Place, TypedCall
from bluejay.proof.verifier.unfolding.splitting import conclusion_of
from bluejay.proof.verifier.unfolding.unroller import Progress, Unroller
from bluejay.proof.verifier.verifier import Verifier
from bluejay.syntax.tree import Lambda

_ROUNDS = 6
_MOST_CALLS = 100
"""An example that takes more unfolding than this would be too large to teach anything."""


class Suspect(NamedTuple):
    """A call, and a result that its type allows and that would break the obligation."""

    call: TypedCall
    result: Term


@dataclass(frozen=True)
class Stuck:
    place: Place
    is_hard: bool = False
    """Whether a search has failed on it, rather than not come to it."""
    functions: tuple[str, ...] = ()
    """The user's recursive functions that the obligation speaks of."""
    arguments: tuple[tuple[str, Term], ...] = ()
    """Values for which it does not follow, if any were found."""
    suspect: Suspect | None = None
    has_example: bool = False


@dataclass(frozen=True)
class Conditional:
    """There is a proof, if these claims hold. One with no name is a statement's evaluation."""

    claims: tuple[Claim, ...]


Setback: TypeAlias = Declined | Stuck | Conditional


def conditional(ledger: Ledger, stakes: list[Stake]) -> Conditional:
    """For stakes that are all argued: the nearest named claims under them that do not stand."""
    own = {stake.claim for stake in stakes}
    pending = list(stakes)
    assumed: set[Claim] = set()
    for stake in pending:
        if stake.claim not in own and (stake.claim.name or not ledger.is_argued(stake)):
            assumed.add(stake.claim)
            continue
        supports = ledger.needs(stake.claim)
        for obligation in ledger.obligations(stake):
            lacking = [set(map(Stake, proof)) - ledger.standing for proof in obligation.proofs]
            fewest = min(lacking, key=len)
            supports += fewest
        pending += [
            each for each in supports if each not in ledger.standing and each not in pending
        ]
    return Conditional(tuple(sorted(assumed, key=lambda claim: claim.serial)))


def stuck(verifier: Verifier, obligation: Obligation, piece: Term) -> Stuck:
    """Looks for values that break a piece, if recursive callees are known only by their types."""
    lower, place = verifier.lowering.term, obligation.assertion.place
    written = {each.name for each in verifier.translation.evaluator.definitions if each.is_written}
    named = [each for each in functions_in(conclusion_of(piece)) if each.recursive]
    functions = tuple(dict.fromkeys(each.name for each in named if each.name in written))
    mentioned = set(subterms(piece))
    calls = [
        (premise.event.call, lower(premise.event.guard), lower(premise.event.call.result))
        for premise in obligation.premises()
        if isinstance(premise.event, d.Promise) and premise.event.call is not None
    ]
    opaque = {r.head for _, _, r in calls if isinstance(r.head, Function) and r.head.recursive}
    calls = [each for each in calls if each[2].head in opaque]
    calls.sort(key=lambda each: each[2] not in mentioned)
    unroller = Unroller(verifier.solver, piece, opaque=opaque)
    progress = Progress.OPEN
    while progress is Progress.OPEN and unroller.rounds < _ROUNDS and unroller.size < _MOST_CALLS:
        progress = unroller.seek_model()
    arguments = [(name, lower(data)) for name, data in _named_arguments(obligation.claim)]
    asked = [term for _, guard, result in calls for term in (guard, result)]
    asked += [term for _, term in arguments]
    values = unroller.query.values(asked) if progress is Progress.REFUTED else None
    if values is None:
        return Stuck(place, True, functions)
    model = dict(zip(asked, values, strict=True))
    suspects = [
        Suspect(call, model[result]) for call, guard, result in calls if model[guard] is t.TRUE
    ]
    given = tuple((name, model[term]) for name, term in arguments)
    return Stuck(place, True, functions, given, suspects[0] if suspects else None, has_example=True)


def _named_arguments(claim: Claim) -> Iterator[tuple[str, d.Draft]]:
    """A type names only its `dep` parameters, so the others take the names that the code uses."""
    code = claim.binding.value if claim.binding and claim.label is None else None
    parameters = iter(code.parameters if isinstance(code, Lambda) else ())
    for each in claim.arguments:
        written = next(parameters, "_")
        name = each.name or written
        if each.data is not None and name.isidentifier() and name != "_":
            yield name, each.data
