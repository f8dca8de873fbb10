"""Visits every path once, depth first, and lemmas before what relies on them."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, NamedTuple

from bluejay.proof.induction.machine import ASSUMPTION, ProofMachine
from bluejay.proof.induction.modes import Blocked, Stuck
from bluejay.runtime.sites import Plan, Site
from bluejay.search.engine import WORK_PER_RUN
from bluejay.search.symbolic import Symbolic
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.proof.induction.prover import Prover
    from bluejay.search.problem import Ending, Problem
    from bluejay.smt.algebra import Algebra
    from bluejay.smt.terms import SymBool

_FUEL = 150_000
_MOST_EVENTS = 200
_QUERY_EFFORTS = (100_000, 1_000_000)


class _Gate(Symbolic):
    def __init__(self, machine: ProofMachine, algebra: Algebra, plan: Plan) -> None:
        super().__init__(algebra, plan, _MOST_EVENTS)
        self.machine = machine
        self.one_sided: set[int] = set()
        """The events whose other side is discarded at once."""

    def branch(self, condition: SymBool, where: tree.Node | None) -> bool:
        if self.machine.mode.strict and self.path.implied(condition.term) is None:
            raise Blocked
        position = len(self.events)
        taken = super().branch(condition, where)
        is_assumed = where is ASSUMPTION or isinstance(where, tree.Refine)
        if taken and is_assumed and len(self.events) > position:
            self.one_sided.add(position)
        return taken


class _Fork(NamedTuple):
    run: _Gate
    position: int
    option: int
    attempts: int = 0


class PathExplorer:
    """`first` is a plan to start from. Any plan leads to the same set of paths."""

    def __init__(
        self, prover: Prover, problem: Problem, algebra: Algebra, root: Site, first: Plan
    ) -> None:
        self.prover = prover
        self.problem = problem
        self.algebra = algebra
        self.root = root
        self.latest: _Gate | None = None
        self._first: Plan | None = first
        self._forks: list[_Fork] = []
        self._lemmas: set[Hashable] = set()

    @property
    def is_done(self) -> bool:
        return self._first is None and not self._forks

    def step(self) -> Ending | None:
        """Makes at most one run. Raises `Stuck` or `Revised`."""
        plan, fork, self._first = self._first, None, None
        if plan is None:
            fork = self._forks.pop()
            plan = self._aim(fork)
            if plan is None:
                return None
        run = self.latest = _Gate(self.prover.machine, self.algebra, plan)
        try:
            ending = self.problem.attempt(run, self.root, _FUEL)
        finally:
            self.prover.work += WORK_PER_RUN + _FUEL - self.prover.machine.fuel_left()
            self.prover.work += 30 * len(run.events)
        if ending.kind == "cut":
            raise Stuck("the runs go on without a recursive call that could be assumed")
        if ending.kind == "abandoned":
            raise Stuck(str(ending.signal))
        if fork is not None and not _follows(run, fork):
            raise Stuck("a run did not take the path that it was made for")
        self._add_forks(run, 0 if fork is None else fork.position + 1)
        return ending

    def _add_forks(self, run: _Gate, start: int) -> None:
        lemmas = self.prover.machine.lemmas
        first: list[_Fork] = []
        for position in range(start, len(run.events)):
            event = run.events[position]
            if event.subject in lemmas:
                key = lemmas[event.subject]
                if event.taken or key is None or key not in self._lemmas:
                    self._lemmas.add(key)
                    forks = self._forks if event.taken else first
                    forks.append(_Fork(run, position, 1 - event.taken))
            elif position not in run.one_sided:
                is_side_check = isinstance(event.subject, Site) and tuple(event.others) == (
                    event.taken,
                )
                others = (0,) if is_side_check else reversed(event.others)
                self._forks += [_Fork(run, position, option) for option in others]
        self._forks += reversed(first)

    def _aim(self, fork: _Fork) -> Plan | None:
        run, solver = fork.run, self.prover.solver
        event = run.events[fork.position]
        plan = dict(run.choices[: event.choices])
        if isinstance(event.subject, Site):
            plan[event.subject] = fork.option
            return plan
        before, effort = solver.work, _QUERY_EFFORTS[fork.attempts]
        answer = solver.flip(run.path, event.subject, effort)
        self.prover.work += solver.work - before
        if answer == "unknown":
            if fork.attempts + 1 == len(_QUERY_EFFORTS):
                raise Stuck("the solver could not decide a condition")
            self._forks.insert(0, fork._replace(attempts=fork.attempts + 1))
        if isinstance(answer, str):
            return None
        plan.update((run.variables[number], value) for number, value in answer.items())
        return plan


def _follows(run: _Gate, fork: _Fork) -> bool:
    """Whether a run took the same turns as the one that it came from, and then the new one."""
    expected = [(event.subject, event.taken) for event in fork.run.events[: fork.position + 1]]
    expected[-1] = (expected[-1][0], fork.option)
    return [(event.subject, event.taken) for event in run.events[: len(expected)]] == expected
