"""The concolic search: run, pick a turn not taken, solve for it, and run again."""

from __future__ import annotations

from heapq import heappop, heappush
from typing import TYPE_CHECKING, NamedTuple

from bluejay.runtime.sites import Plan, Site
from bluejay.search.engine import Engine
from bluejay.search.frontier import Frontier, Target
from bluejay.search.problem import Finding, Problem, marked
from bluejay.search.symbolic import Event, Symbolic

if TYPE_CHECKING:
    from bluejay.smt.algebra import Algebra
    from bluejay.smt.solver import Solver

_FIRST_FUEL = 4000
_FIRST_EVENTS = 60
_MOST_EVENTS = 100_000
_FIRST_QUERY_EFFORT = 50_000
_GROWTH = 4
_MOST_RETRIES = 2000
_MINIMISING_EFFORT = 250_000


class _Run(NamedTuple):
    plan: Plan
    known: int
    """How many of its events belong to runs that have been made already."""
    last: tuple[object, int] | None
    """The place and the turn that the last of those events should have."""
    cost: float
    fuel: int


class ConcolicSearch(Engine):
    def __init__(self, problem: Problem, solver: Solver, algebra: Algebra) -> None:
        super().__init__(problem)
        self.root = Site()
        self.solver = solver
        self.algebra = algebra
        self.unanswered = 0
        """The queries that the solver has given up on so far."""
        self.has_drawn = False
        self._frontier = Frontier()
        self._retries: list[tuple[int, int, _Run | Target]] = []
        """Runs that were cut and queries that timed out, by the work that they get next."""
        self._retry_work = 0
        self._serial = 0
        self._has_used_z3 = False
        self._retry(0, _Run({}, 0, None, 0, _FIRST_FUEL))

    @property
    def is_down_to_retries(self) -> bool:
        """Whether nothing is left but queries that the solver has given up on."""
        return not self._frontier and all(isinstance(job, Target) for *_, job in self._retries)

    def step(self) -> Finding | None:
        before = self.work
        retrying = bool(self._retries) and (
            not self._frontier or 2 * self._retry_work + self._retries[0][0] // 4 <= self.work
        )
        if retrying:
            allowance, _, job = heappop(self._retries)
        else:
            allowance, job = _FIRST_QUERY_EFFORT, self._frontier.pop()
        run = job if isinstance(job, _Run) else self._aim(job, allowance)
        finding = run and self._follow(run)
        if retrying:
            self._retry_work += self.work - before
        if self._frontier.pruned:
            self.obstruct("pruned", "there are too many paths to keep track of")
        self.finished = not self._frontier and not self._retries
        return finding

    def _aim(self, target: Target, allowance: int) -> _Run | None:
        source = target.run
        assert source is not None
        event = source.events[target.position]
        plan = dict(source.choices[: event.choices])
        if isinstance(event.subject, Site):
            plan[event.subject] = target.option
        else:
            before, queries = self.solver.work, self.solver.queries
            answer = self.solver.flip(source.path, event.subject, allowance)
            self.work += target.position + self.solver.work - before
            self._has_used_z3 |= self.solver.queries > queries
            if answer == "unknown":
                self.unanswered += 1
                self._retry(allowance * _GROWTH, target)
            if isinstance(answer, str):
                return None
            plan.update((source.variables[number], value) for number, value in answer.items())
        last = (event.place, target.option)
        return _Run(plan, target.position + 1, last, target.cost, _FIRST_FUEL)

    def _follow(self, run: _Run) -> Finding | None:
        most_events = min(_MOST_EVENTS, run.known + _FIRST_EVENTS * run.fuel // _FIRST_FUEL)
        oracle = Symbolic(self.algebra, run.plan, most_events)
        ending = self.problem.attempt(oracle, self.root, run.fuel)
        self.count(ending)
        events = oracle.events
        self.has_drawn |= bool(events or oracle.choices)
        self.work += 8 * len(events) + 4 * len(oracle.choices)
        oracle.plan = {}
        arrived = len(events) >= run.known
        if not (arrived and _agrees(events, run)) and (arrived or ending.kind != "cut"):
            if ending.kind not in ("failed", "abandoned"):
                self.obstruct("strayed", "a run did not take the path that it was made for")
        elif arrived:
            self._frontier.add(oracle, run.known, run.cost)
        if ending.kind == "cut":
            self._continue_later(run, oracle)
        if ending.failure is None:
            return None
        plan = marked(dict(oracle.choices), ending.failure)
        if ending.kind != "failed":
            self.blocked = self.blocked or Finding(self.root, plan, ending.steps)
            return None
        if self._has_used_z3:
            self._minimise(oracle, plan)
        return Finding(self.root, plan, ending.steps)

    def _minimise(self, oracle: Symbolic, plan: Plan) -> None:
        smallest = self.solver.smallest(oracle.path, _MINIMISING_EFFORT)
        plan.update(zip(oracle.variables, smallest, strict=True))

    def _continue_later(self, run: _Run, oracle: Symbolic) -> None:
        events = oracle.events
        if len(events) >= _MOST_EVENTS or run.fuel > 1 << 40:
            self.obstruct("long", "a run has too many branches to follow to its end")
            return
        if len(events) > run.known:
            run = run._replace(known=len(events), last=(events[-1].place, events[-1].taken))
        self._retry(run.fuel * _GROWTH, run._replace(fuel=run.fuel * _GROWTH))

    def _retry(self, allowance: int, job: _Run | Target) -> None:
        if len(self._retries) >= _MOST_RETRIES:
            self.obstruct("pruned", "there are too many paths to keep track of")
            return
        self._serial += 1
        heappush(self._retries, (allowance, self._serial, job))


def _agrees(events: list[Event], run: _Run) -> bool:
    return run.last is None or events[run.known - 1][:2] == run.last
