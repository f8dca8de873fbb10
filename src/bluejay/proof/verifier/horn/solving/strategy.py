"""The order in which the searches for a solution are tried."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import count

from bluejay.proof.verifier.horn.clauses import Clause, Solution, predicates
from bluejay.proof.verifier.horn.solving import spacer
from bluejay.proof.verifier.horn.solving.invariants import Inference, domains
from bluejay.proof.verifier.horn.solving.session import Session
from bluejay.proof.verifier.horn.solving.transformations import (
    linear,
    relevant,
    strengthened,
    without_context,
)
from bluejay.proof.verifier.logic.terms import TRUE, conjunction

_FIRST_EFFORT = 60_000
"""Enough for Spacer to settle an easy problem, or to find that it has no solution."""
_USUAL_EFFORT = 250_000
"""For each try in the first round. Each later round doubles it."""
_MOST_EFFORT = 4_000_000
"""One try cannot be interrupted to give other engines a turn."""


class _Unsolvable(Exception):
    pass


def candidates(session: Session, clauses: list[Clause]) -> Iterator[Solution | None]:
    """Solutions, with None after each short piece of work that gave none."""
    anything = dict.fromkeys(predicates(clauses), TRUE)
    needed = [linear(clause) for clause in relevant(clauses)]
    if not needed:
        yield anything
        return
    try:
        yield from _Search(session, needed, anything).run()
    except _Unsolvable:
        return


class _Search:
    def __init__(self, session: Session, clauses: list[Clause], anything: Solution) -> None:
        self._session = session
        self._clauses = clauses
        self._anything = anything

    def run(self) -> Generator[Solution | None, None, None]:
        yield self._try({}, False, _FIRST_EFFORT)
        known: list[Solution] = []
        for domain in domains(self._clauses):
            inference = Inference(self._session, self._clauses, domain)
            known.append((yield from inference.run()))
            if inference.excludes_errors():
                yield {**self._anything, **known[-1]}
            yield self._try(known[-1], True, _USUAL_EFFORT)
        for seed in count():
            effort = _USUAL_EFFORT << seed
            if effort > _MOST_EFFORT:
                return
            yield self._try({}, True, effort, seed)
            yield self._try(known[0], False, effort, seed)
            yield self._try({}, seed % 2 == 0, effort, seed, in_context=False)
            yield self._try(known[(seed + 1) % len(known)], True, 2 * effort, seed + 1)

    def _try(
        self,
        invariants: Solution,
        generalises: bool,
        effort: int,
        seed: int = 0,
        in_context: bool = True,
    ) -> Solution | None:
        known = {**self._anything, **invariants}
        clauses = [
            strengthened(clause if in_context else without_context(clause), known)
            for clause in self._clauses
        ]
        found = spacer.solve(self._session, clauses, generalises, effort, seed)
        if found is spacer.Failure.NO_SOLUTION and in_context:
            raise _Unsolvable
        if isinstance(found, spacer.Failure):
            return None
        return {each: conjunction([known[each], found.get(each, TRUE)]) for each in known}
