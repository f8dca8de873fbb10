"""The search for a proof of one formula: by unfolding and by rewriting, in turn."""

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
from bluejay.proof.verifier.saturation.ladder import Ladder
from bluejay.proof.verifier.saturation.search import FAR, FURTHEST, NEAR, Saturation, goal_of
from bluejay.proof.verifier.unfolding.search import DEEPER, QUICK, SHALLOW, UnfoldingSearch
from bluejay.proof.verifier.unfolding.splitting import pieces
from bluejay.proof.verifier.unfolding.triggers import Triggers

if TYPE_CHECKING:
    from bluejay.proof.verifier.rewriting.search import Rewriter
    from bluejay.proof.verifier.facts import Facts
    from bluejay.proof.verifier.saturation.stock import Stock

Search = Generator[int, None, c.Lemma | None]
"""Yields the work that it has done since it last did so, apart from the solver's."""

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

    def proves_at_once(self, formula: Term, facts: tuple[Fact, ...]) -> bool:
        return Ladder(self.saturation, lambda: self.stock, formula, facts).at_once() is not None

    @cached_property
    def saturation(self) -> Saturation:
        return Saturation(self.checker)

    @cached_property
    def stock(self) -> Stock:
        from bluejay.proof.verifier.rewriting.testing import Examples
        from bluejay.proof.verifier.rewriting.work import Tally
        from bluejay.proof.verifier.saturation.stock import Stock

        facts = self.facts()
        signs = partial(facts.usable, ())
        return Stock(self.solver, self.saturation, Examples(Tally()), signs, facts.promise)

    @cached_property
    def rewriter(self) -> Rewriter:
        from bluejay.proof.verifier.rewriting.search import Rewriter

        return Rewriter(self.solver)


class Attempt:
    """Proves the pieces of a formula one after another, since all of them are needed."""

    def __init__(self, workshop: Workshop, formula: Term, is_quick: bool = False) -> None:
        self.formula = formula
        self.is_proved = False
        self.is_exhausted = False
        """Whether there is nothing left to try with the present facts."""
        self.is_hard = False
        """Whether the shallow search has failed."""
        self.work = 0
        self._workshop = workshop
        self._is_quick = is_quick
        self._pieces = [] if is_quick else pieces(formula)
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
        lemmas = self._workshop.lemmas
        w = self._workshop
        def ladder(formula):
            return Ladder(w.saturation, lambda: w.stock, formula, self._facts)
        if lemmas.keys().isdisjoint(self._pieces) and (proved := ladder(self.formula).at_once()):
            self.is_proved = True
            return
        yield
        ladders = {piece: ladder(piece) for piece in self._pieces}
        for climb in (Ladder.near, Ladder.far):
          for piece in self._pieces:
            if piece not in lemmas:
                if proved := (yield from climb(ladders[piece])):
                    lemmas[piece] = proved
                else:
                    self.is_hard = True
                    import os,re
                    from bluejay.proof.verifier.unfolding.splitting import conclusion_of
                    if os.environ.get("Q"): print("FAIL", climb.__name__, re.sub(r"#\d+","",repr(conclusion_of(piece)))[:400])
                    break
                yield
        import os
        if os.environ.get("ONLY") and any(p not in lemmas for p in self._pieces): return
        triggers = [Triggers(fact) for fact in self._facts]
        searches = {
            piece: UnfoldingSearch(self._workshop.solver, piece, triggers) for piece in self._pieces
        }
        for piece, search in searches.items():
            if piece not in lemmas:
                yield from self._race(piece, {search.attempt(SHALLOW): 1}, search)
            self.is_hard = self.is_hard or piece not in lemmas
            if search.is_false:
                self._false_piece = piece
                return
        for piece, search in searches.items():
            if piece not in lemmas:
                shares = {_deepening(search): 1}
                if any(function.recursive for function in reachable_functions([piece])):
                    shares[self._workshop.rewriter.attempt(Goal(piece, self._facts))] = (
                        _REWRITING_SHARE
                    )
                yield from self._race(piece, shares, search)
            if piece not in lemmas:
                self._false_piece = piece if search.is_false else None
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
        while turns and not unfolding.is_false:
            search, before = min(turns, key=turns.__getitem__), workshop.work
            try:
                workshop.searching += 1 + next(search)
                turns[search] += (workshop.work - before) / shares[search]
            except StopIteration as stop:
                del turns[search]
                if stop.value is not None and self._accepts(goal, stop.value):
                    workshop.lemmas[piece] = goal, stop.value
                    return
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
