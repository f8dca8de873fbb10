"""The lemmas that have been proved so far, for any goal of one file."""

from __future__ import annotations

from collections.abc import Iterator
from typing import assert_never

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.logic.goals import Fact
from bluejay.proof.verifier.logic.terms import Term


class Library:
    def __init__(self) -> None:
        self._facts: dict[c.Lemma, frozenset[Fact]] = {}
        """Each lemma, with the facts on which its proof rests."""

    def add(self, lemma: c.Lemma) -> None:
        self._facts[lemma] = self._facts_behind(lemma)

    def given(self, facts: frozenset[Fact]) -> dict[Term, c.Lemma]:
        """By their statements, the lemmas that need no other facts than these."""
        return {lemma.statement: lemma for lemma, used in self._facts.items() if used <= facts}

    def _facts_behind(self, source: Fact | c.Lemma) -> frozenset[Fact]:
        if isinstance(source, Fact):
            return frozenset([source])
        if source in self._facts:
            return self._facts[source]
        sources = {hint.source for hint in _hints(source.proof) if isinstance(hint, c.Instance)}
        return frozenset().union(*map(self._facts_behind, sources))


def _hints(proof: c.Proof) -> Iterator[c.Hint]:
    match proof:
        case c.Solve(hints):
            yield from hints
        case c.Use(hints, rest):
            yield from hints
            yield from _hints(rest)
        case c.Cases(_, then, otherwise):
            yield from _hints(then)
            yield from _hints(otherwise)
        case c.Destruct(_, cases):
            for _, rest in cases:
                yield from _hints(rest)
        case _:
            assert_never(proof)
