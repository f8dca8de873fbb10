"""The paper's concolic search, with the parameters that the paper gives."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from itertools import count
from random import Random

from bluejay.paper.runs import CoreProgram
from bluejay.runtime.oracle import Oracle
from bluejay.runtime.signals import Abandoned, Discarded, Failure, OutOfFuel
from bluejay.runtime.sites import Site
from bluejay.smt.algebra import Algebra
from bluejay.smt.path import Path
from bluejay.smt.solver import Solver
from bluejay.smt.terms import SymBool, SymInt
from bluejay.syntax.tree import Node

MAX_DEPTH = 60
DEPTH_STEP = MAX_DEPTH // 6
_LARGEST_RANDOM_PICK = 10
_MOST_TARGETS = 100_000
"""Each holds on to a path, so this bounds the memory of a long search."""
_QUERY_EFFORTS = (300_000, 3_000_000)


class _Recorder(Oracle):
    """Follows the given picks, then random ones, and notes the branches that depend on them."""

    def __init__(self, algebra: Algebra, random: Random, picks: list[int]) -> None:
        self.algebra = algebra
        self.path = algebra.begin()
        self.picked: list[int] = []
        """For each branch, how many picks came before it."""
        self.too_deep = False
        self._random = random
        self._given = iter(picks)

    def integer(self, site: Site) -> SymInt:
        value = next(self._given, None)
        if value is None:
            value = self._random.randint(-_LARGEST_RANDOM_PICK, _LARGEST_RANDOM_PICK)
        return self.algebra.integer(value)

    def boolean(self, site: Site) -> SymBool:
        value = next(self._given, None)
        return self.algebra.boolean(bool(self._random.getrandbits(1) if value is None else value))

    def branch(self, condition: SymBool, where: Node | None) -> bool:
        if self.path.implied(condition.term) is None:
            if len(self.picked) == MAX_DEPTH:
                self.too_deep = True
            else:
                self.picked.append(len(self.path.values))
                self.path.learn(condition.term, condition.value == condition.positive)
        return condition.value


_Target = tuple[Path, int, int]
"""A path, the branch of it to take the other way, and the number of picks before that."""


class _Horizons:
    """The targets, in depth-first and in breadth-first order. Each is handed out once."""

    def __init__(self) -> None:
        self._limit = DEPTH_STEP
        self._serials = count()
        self._targets: dict[int, _Target] = {}
        self._depth_first: list[int] = []
        self._breadth_first: list[tuple[int, int]] = []
        self._beyond_limit: list[int] = []

    def __len__(self) -> int:
        return len(self._targets)

    def push(self, target: _Target) -> None:
        serial = next(self._serials)
        self._targets[serial] = target
        self._place(serial)

    def pop(self, breadth_first: bool) -> _Target:
        while len(self._beyond_limit) == len(self._targets):
            self._limit += DEPTH_STEP
            waiting = self._beyond_limit
            self._beyond_limit, self._depth_first, self._breadth_first = [], [], []
            for serial in waiting:
                self._place(serial)
        while True:
            if breadth_first:
                serial = heapq.heappop(self._breadth_first)[1]
            else:
                serial = self._depth_first.pop()
            if serial in self._targets:
                return self._targets.pop(serial)

    def _place(self, serial: int) -> None:
        depth = self._targets[serial][1]
        if depth < self._limit:
            self._depth_first.append(serial)
            heapq.heappush(self._breadth_first, (depth, serial))
        else:
            self._beyond_limit.append(serial)


class PaperSearch:
    def __init__(
        self, program: CoreProgram, solver: Solver, seed: int, clock: Callable[[], None]
    ) -> None:
        self.gap: str | None = None
        """Why some path has been left out, if any has."""
        self._program = program
        self._solver = solver
        self._clock = clock
        self._random = Random(seed)
        self._algebra = Algebra()
        self._horizons = _Horizons()
        self._started = False
        self._was_cut = False

    @property
    def exhausted(self) -> bool:
        return self._started and not self._horizons

    def step(self) -> list[int] | None:
        """Makes one run, if a target can be reached. Gives its picks if it reaches an error."""
        start = self._next_start() if self._started else ([], 0)
        if start is None:
            return None
        picks, known = start
        recorder = _Recorder(self._algebra, self._random, picks)
        failing, self._was_cut = None, False
        try:
            self._program.run(recorder)
        except Failure:
            failing = recorder.path.values
        except Discarded:
            pass
        except OutOfFuel:
            self._was_cut = True
            self.leave_out(f"a run was cut at {CoreProgram.MAX_STEPS:,} steps")
        except Abandoned as abandoned:
            self.leave_out(abandoned.reason)
        self._add_targets(recorder, known)
        self._started = True
        return failing

    def leave_out(self, reason: str) -> None:
        self.gap = self.gap or reason

    def _add_targets(self, recorder: _Recorder, known: int) -> None:
        """The other side of each of the first `known` branches has been a target already."""
        if recorder.too_deep:
            self.leave_out(f"the search was pruned at {MAX_DEPTH} branches")
        if len(self._horizons) > _MOST_TARGETS:
            self.leave_out(f"the search was pruned at {_MOST_TARGETS:,} waiting branches")
            return
        for index in range(known, len(recorder.picked)):
            self._horizons.push((recorder.path, index, recorder.picked[index]))

    def _next_start(self) -> tuple[list[int], int] | None:
        while self._horizons:
            self._clock()
            path, index, picked = self._horizons.pop(self._was_cut or self._random.random() < 0.5)
            for effort in _QUERY_EFFORTS:
                answer = self._solver.flip(path, index, effort)
                if answer != "unknown":
                    break
            if answer == "unknown":
                self.leave_out("the solver could not decide a branch")
            elif answer != "unsat":
                picks = [answer.get(number, path.values[number]) for number in range(picked)]
                return picks, index + 1
        return None
