"""The lemmas that have been proved so far in one file, and those that have not."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import assert_never

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.logic.goals import Fact
from bluejay.proof.verifier.logic.terms import Function, Term


@dataclass(frozen=True)
class Means:
    """What an attempt had to work with."""

    lemmas: int
    splits: int
    allowance: int
    sources: frozenset[Fact | c.Lemma]
    opaque: frozenset[Function]

    def exceed(self, other: Means) -> bool:
        return (
            self.lemmas > other.lemmas
            or self.splits > other.splits
            or self.allowance > other.allowance
            or not self.sources <= other.sources
            or not self.opaque >= other.opaque
        )


class Library:
    def __init__(self) -> None:
        self.failures: dict[Term, Means] = {}
        self.refuted: set[Term] = set()
        self._facts: dict[c.Lemma, frozenset[Fact]] = {}
        """Each lemma, with the facts on which its proof rests."""

    def add(self, lemma: c.Lemma) -> None:
        self._facts[lemma] = self._facts_behind(lemma)

    def given(self, facts: frozenset[Fact]) -> list[c.Lemma]:
        """The lemmas that need no other facts than these."""
        return [lemma for lemma, used in self._facts.items() if used <= facts]

    def is_hopeless(self, statement: Term, means: Means) -> bool:
        failed = self.failures.get(statement)
        return statement in self.refuted or (failed is not None and not means.exceed(failed))

    def _facts_behind(self, source: Fact | c.Lemma) -> frozenset[Fact]:
        if isinstance(source, Fact):
            return frozenset([source])
        if source in self._facts:
            return self._facts[source]
        sources = {hint.source for hint in _hints(source.proof) if isinstance(hint, c.Instance)}
        return frozenset().union(*map(self._facts_behind, sources))


def _hints(proof: c.Proof) -> Iterator[c.Hint]:
    match proof:
        case c.Solve(hints, axioms):
            yield from hints
            yield from (axiom.hint for axiom in axioms)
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
