"""The engine that proves: it tries each strategy in turn, until one leaves no path that fails."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from bluejay.proof.induction.explorer import PathExplorer
from bluejay.proof.induction.inference.hints import Hints
from bluejay.proof.induction.prover import Guesses
from bluejay.proof.induction.rules.declared import shown_of
from bluejay.proof.induction.strategies import STRATEGIES, Revised, Stuck
from bluejay.runtime.sites import Plan, Site
from bluejay.search.engine import Engine
from bluejay.search.problem import Finding, Problem, marked

if TYPE_CHECKING:
    from bluejay.proof.induction.prover import Prover
    from bluejay.proof.induction.rules.applications import Application
    from bluejay.smt.algebra import Algebra

_MOST_REVISIONS = 300
_HINT_STEPS = 20_000


class Setback(NamedTuple):
    """Where a proof stuck, with the assumed call that came last before it."""

    stuck: Stuck
    call: Application | None


class Induction(Engine):
    """What `step` finds is only a hint: the real program may not fail there."""

    def __init__(self, prover: Prover, problem: Problem, algebra: Algebra) -> None:
        super().__init__(problem.on(prover.top_for(STRATEGIES[0])))
        self.problem.is_parametric = False
        self.prover = prover
        self.algebra = algebra
        self.setback: Setback | None = None
        self.has_assumed = False
        self._strategies = list(STRATEGIES)
        self._noticed = Hints(prover.machine)
        self._shown = shown_of(prover.outline, problem.declaration.statement, prover.machine.wraps)
        self._begin()

    def step(self) -> Finding | None:
        prover = self.prover
        prover.strategy, prover.guesses, prover.work = self._strategies[0], self._guesses, 0
        prover.hints, prover.noticed, prover.shown = self._hints, self._noticed, self._shown
        try:
            ending = self._search.step()
        except Revised:
            self._revise()
        except Stuck as stuck:
            return self._give_way(stuck)
        else:
            if ending is not None:
                self.count(ending._replace(steps=0))
            self.finished = self._search.is_done
        finally:
            self.work += prover.work
        self.has_assumed = bool(self._guesses.contracts)
        return None

    def _begin(self) -> None:
        self._guesses = Guesses()
        self._hints = self._noticed.copy()
        self.problem.top = self.prover.top_for(self._strategies[0])
        self._revisions = 0
        self._restart(Site(), {})

    def _restart(self, root: Site, first: Plan) -> None:
        self.discarded = None
        self._search = PathExplorer(self.prover, self.problem, self.algebra, root, first)

    def _revise(self) -> None:
        self._revisions += 1
        assert self._search.latest is not None
        if self._revisions > _MOST_REVISIONS:
            self._give_way(Stuck("no summary of the recursive functions was found"))
        else:
            # The path that broke one guess is the likeliest to break the next.
            self._restart(self._search.root, dict(self._search.latest.choices))

    def _give_way(self, stuck: Stuck) -> Finding | None:
        machine, run, root = self.prover.machine, self._search.latest, self._search.root
        if self.setback is None or (stuck.failure and not self.setback.stuck.failure):
            last_assumed = machine.assumed[-1] if machine.assumed else None
            self.setback = Setback(stuck.with_traceback(None), last_assumed)
        del self._strategies[0]
        is_real = machine.wraps and not self._guesses.contracts
        if is_real or not self._strategies:
            self.finished = True
            self.obstruct("stuck", stuck.reason)
        else:
            self._begin()
        if stuck.failure is None or run is None:
            return None
        return Finding(root, marked(dict(run.choices), stuck.failure), _HINT_STEPS)
