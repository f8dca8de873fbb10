"""Climbs from the cheapest try at a formula to dearer ones. Most end on the first rungs."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from typing import TYPE_CHECKING, TypeAlias

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.logic.goals import Fact, Goal
from bluejay.proof.verifier.logic.terms import Function, Term
from bluejay.proof.verifier.logic.traversal import functions_in
from bluejay.proof.verifier.saturation.search import (
    CLOSE,
    FAR,
    FURTHEST,
    NEAR,
    Known,
    Means,
    Reach,
    Saturation,
    goal_of,
)
from bluejay.proof.verifier.unfolding.splitting import conclusion_of

if TYPE_CHECKING:
    from bluejay.proof.verifier.saturation.stock import Stock

Proved: TypeAlias = tuple[Goal, c.Lemma]
Climb: TypeAlias = Generator[None, None, Proved | None]


class Ladder:
    def __init__(
        self, search: Saturation, stock: Callable[[], Stock], formula: Term, facts: Sequence[Fact]
    ) -> None:
        self._search = search
        self._stock = stock
        self._formula = formula
        self._facts = [search.fact(each) for each in facts]
        self._tried: set[tuple[object, ...]] = set()

    def at_once(self) -> Proved | None:
        return self._directly(self._means(self._facts), CLOSE)

    def narrowly(self) -> Climb:
        """With only the functions that its conclusion reaches. The others would lead Z3 astray."""
        search, conclusion = self._search, conclusion_of(self._formula)
        focus = set(search.reachable(functions_in(conclusion)))
        if not focus:
            return None
        known = [each for each in self._facts if not focus.isdisjoint(each.functions)]
        lemmas = yield from self._stock().lemmas(self._formula, focus)
        return self._directly(self._means([*known, *lemmas], focus), CLOSE)

    def broadly(self, reach: Reach, inducts: bool = True) -> Climb:
        lemmas = yield from self._stock().lemmas(self._formula)
        means = self._means([*self._facts, *lemmas])
        if (proved := self._directly(means, reach)) or not inducts:
            return proved
        yield
        lemma = yield from self._search.by_induction(self._formula, means, reach)
        return None if lemma is None else (goal_of(self._formula, means.known), lemma)

    def near(self) -> Climb:
        if proved := (yield from self.narrowly()):
            return proved
        yield
        if proved := (yield from self.broadly(CLOSE)):
            return proved
        yield
        return (yield from self.broadly(NEAR))

    def far(self) -> Climb:
        if proved := (yield from self.broadly(FAR)):
            return proved
        yield
        return self._directly(self._means(self._facts), FURTHEST)

    def _means(self, known: Sequence[Known], focus: set[Function] | None = None) -> Means:
        return self._search.means(self._formula, known, focus)

    def _directly(self, means: Means, reach: Reach) -> Proved | None:
        if (means, reach) in self._tried:
            return None
        self._tried.add((means, reach))
        lemma = self._search.directly(self._formula, means, reach)
        return None if lemma is None else (goal_of(self._formula, means.known), lemma)
