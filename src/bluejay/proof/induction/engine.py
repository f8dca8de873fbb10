"""The engine that proves by running every path, with recursive calls assumed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.proof.induction.explorer import PathExplorer
from bluejay.proof.induction.modes import Revised, Stuck
from bluejay.proof.induction.prover import Guesses
from bluejay.proof.induction.rules.declared import shown_of
from bluejay.runtime.sites import Plan, Site
from bluejay.search.engine import Engine
from bluejay.search.problem import Finding, Problem, marked

if TYPE_CHECKING:
    from bluejay.proof.induction.prover import Prover
    from bluejay.smt.algebra import Algebra

_MOST_REVISIONS = 300
_HINT_STEPS = 20_000


class Induction(Engine):
    """What `step` finds is only a hint: the real program may not fail there."""

    def __init__(self, prover: Prover, problem: Problem, algebra: Algebra) -> None:
        super().__init__(problem.on(prover.top))
        self.problem.is_parametric = False
        self.prover = prover
        self.algebra = algebra
        self.has_assumed = False
        self._shown = shown_of(prover.outline, problem.declaration.statement, prover.machine.wraps)
        self._guesses = Guesses()
        self._revisions = 0
        self._restart(Site(), {})

    def step(self) -> Finding | None:
        prover = self.prover
        prover.guesses, prover.shown, prover.work = self._guesses, self._shown, 0
        try:
            ending = self._search.step()
        except Revised:
            self._revise()
        except Stuck as stuck:
            return self._give_up(stuck)
        else:
            if ending is not None:
                self.count(ending._replace(steps=0))
            self.finished = self._search.is_done
        finally:
            self.work += prover.work
        self.has_assumed = bool(self._guesses.contracts)
        return None

    def _restart(self, root: Site, first: Plan) -> None:
        self.discarded = None
        self._search = PathExplorer(self.prover, self.problem, self.algebra, root, first)

    def _revise(self) -> None:
        self._revisions += 1
        assert self._search.latest is not None
        if self._revisions > _MOST_REVISIONS:
            self._give_up(Stuck("no summary of the recursive functions was found"))
        else:
            # The path that broke one guess is the likeliest to break the next.
            self._restart(self._search.root, dict(self._search.latest.choices))

    def _give_up(self, stuck: Stuck) -> Finding | None:
        run = self._search.latest
        self.finished = True
        self.obstruct("stuck", stuck.reason)
        if stuck.failure is None or run is None:
            return None
        return Finding(self._search.root, marked(dict(run.choices), stuck.failure), _HINT_STEPS)
