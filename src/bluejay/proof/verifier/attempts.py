"""The search for a proof of one formula: by saturation, unfolding and rewriting, in turn."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.checker import Checker, Rejected
from bluejay.proof.verifier.logic.goals import Fact, Goal
from bluejay.proof.verifier.logic.solver import Solver
from bluejay.proof.verifier.logic.terms import Term
from bluejay.proof.verifier.logic.traversal import reachable_functions
from bluejay.proof.verifier.saturation.ladder import Climb, Ladder, Proved
from bluejay.proof.verifier.saturation.lists import Vocabulary
from bluejay.proof.verifier.saturation.search import Saturation
from bluejay.proof.verifier.unfolding.search import DEEPER, SHALLOW, UnfoldingSearch
from bluejay.proof.verifier.unfolding.splitting import pieces
from bluejay.proof.verifier.unfolding.triggers import Triggers

if TYPE_CHECKING:
    from bluejay.proof.verifier.facts import Facts
    from bluejay.proof.verifier.rewriting.search import Rewriter
    from bluejay.proof.verifier.saturation.stock import Stock

Search = Generator[int, None, c.Lemma | Proved | None]
"""Yields its work since it last did so, apart from the solver's. What is `Proved` is checked."""

_LADDER_SHARE = 6
"""Its turns for each of unfolding's, which finds fewer proofs but also finds a piece false."""
_REWRITING_SHARE = 2
"""Its turns for each of the deeper unfolding's, which seldom finds what the shallow one missed."""


@dataclass
class Workshop:
    """What the attempts on one file share."""

    solver: Solver
    checker: Checker
    facts: Callable[[], Facts]
    searching: int = 0
    """The work of the searches themselves."""
    lemmas: dict[Term, tuple[Goal, c.Lemma]] = field(default_factory=dict)
    """The pieces that the checker has accepted."""

    @property
    def work(self) -> int:
        return self.searching + self.saturation.work + self.solver.work

    @property
    def progress(self) -> int:
        """How many pieces and lemmas have been proved."""
        return len(self.lemmas) + self.saturation.proofs

    def ladder(self, formula: Term, facts: tuple[Fact, ...]) -> Ladder:
        return Ladder(self.saturation, lambda: self.stock, formula, facts)

    @cached_property
    def saturation(self) -> Saturation:
        return Saturation(self.checker, Vocabulary(self.solver))

    @cached_property
    def stock(self) -> Stock:
        from bluejay.proof.verifier.rewriting.testing import Examples
        from bluejay.proof.verifier.rewriting.work import Tally
        from bluejay.proof.verifier.saturation.stock import Stock

        facts = self.facts()
        signs = partial(facts.usable, ())
        return Stock(self.saturation, Examples(Tally()), signs, facts.promise)

    @cached_property
    def rewriter(self) -> Rewriter:
        from bluejay.proof.verifier.rewriting.search import Rewriter

        return Rewriter(self.solver)


class Attempt:
    """Proves the pieces of a formula one after another, since all of them are needed."""

    def __init__(self, workshop: Workshop, formula: Term) -> None:
        self.formula = formula
        self.is_proved = False
        self.is_exhausted = False
        """Whether there is nothing left to try with the present facts."""
        self.is_hard = False
        """Whether the shallow search has failed."""
        self.work = 0
        self._workshop = workshop
        self._pieces = pieces(formula)
        self._false_piece: Term | None = None
        self._facts: tuple[Fact, ...] = ()
        self._steps: Iterator[None] | None = None

    @property
    def open_piece(self) -> Term:
        """One that is false, if any is."""
        unproved = (piece for piece in self._pieces if piece not in self._workshop.lemmas)
        return self._false_piece or next(unproved, self.formula)

    @property
    def is_false(self) -> bool:
        return self._false_piece is not None

    def learn(self, facts: tuple[Fact, ...]) -> None:
        if facts != self._facts and not self.is_false:
            self._facts, self._steps, self.is_exhausted = facts, None, False

    def step(self) -> None:
        # If the step is broken off by an exception, the next one starts the search again.
        steps, self._steps = self._steps or self._prove(), None
        before = self._workshop.work
        self.is_exhausted = next(steps, False) is False
        self.work += self._workshop.work - before
        self._steps = steps

    def _prove(self) -> Iterator[None]:
        workshop, lemmas = self._workshop, self._workshop.lemmas
        whole_ladder = workshop.ladder(self.formula, self._facts)
        if lemmas.keys().isdisjoint(self._pieces) and whole_ladder.at_once():
            self.is_proved = True
            return
        yield
        triggers = [Triggers(fact) for fact in self._facts]
        hard: list[tuple[Term, Ladder, UnfoldingSearch]] = []
        for piece in self._pieces:
            if piece in lemmas:
                continue
            ladder = whole_ladder if piece is self.formula else workshop.ladder(piece, self._facts)
            unfolding = UnfoldingSearch(workshop.solver, piece, triggers)
            shares = {_billed(ladder.near()): _LADDER_SHARE, unfolding.attempt(SHALLOW): 1}
            yield from self._race(piece, shares, unfolding)
            if piece not in lemmas:
                self.is_hard = True
                hard.append((piece, ladder, unfolding))
            if unfolding.is_false:
                self._false_piece = piece
                return
        for piece, ladder, unfolding in hard:
            shares = {_billed(ladder.far()): _LADDER_SHARE, _deepening(unfolding): 1}
            if any(function.recursive for function in reachable_functions([piece])):
                shares[workshop.rewriter.attempt(Goal(piece, self._facts))] = _REWRITING_SHARE
            yield from self._race(piece, shares, unfolding)
            if piece not in lemmas:
                self._false_piece = piece if unfolding.is_false else None
                return
        parts = [lemmas[piece] for piece in self._pieces]
        facts = tuple(fact for goal, _ in parts for fact in goal.facts)
        whole = c.Lemma(self.formula, c.Solve(tuple(c.Instance(lemma, {}) for _, lemma in parts)))
        if self._pieces == [self.formula]:
            whole = parts[0][1]
        self.is_proved = self._accepts(Goal(self.formula, facts), whole)

    def _race(
        self, piece: Term, shares: dict[Search, int], unfolding: UnfoldingSearch
    ) -> Iterator[None]:
        workshop, goal = self._workshop, Goal(piece, self._facts)
        turns = dict.fromkeys(shares, 0.0)
        while turns and not unfolding.is_false and piece not in workshop.lemmas:
            search, before = min(turns, key=turns.__getitem__), workshop.work
            try:
                workshop.searching += 1 + next(search)
                turns[search] += (workshop.work - before) / shares[search]
            except StopIteration as stop:
                del turns[search]
                if isinstance(stop.value, c.Lemma):
                    if self._accepts(goal, stop.value):
                        workshop.lemmas[piece] = goal, stop.value
                elif stop.value is not None:
                    workshop.lemmas[piece] = stop.value
            yield

    def _accepts(self, goal: Goal, lemma: c.Lemma) -> bool:
        try:
            self._workshop.checker.check(goal, lemma)
        except Rejected:
            return False
        return True


def _deepening(search: UnfoldingSearch) -> Search:
    for depth in DEEPER:
        lemma = yield from search.attempt(depth)
        if lemma is not None or search.is_false:
            return lemma
    return None


def _billed(climb: Climb) -> Search:
    """The workshop counts a ladder's work itself."""
    try:
        while True:
            next(climb)
            yield 0
    except StopIteration as stop:
        proved: Proved | None = stop.value
        return proved
