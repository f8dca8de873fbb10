"""Confirms a counterexample, then looks for the shortest data and the integers nearest zero."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from itertools import combinations
from math import gcd
from typing import TYPE_CHECKING, NamedTuple

from bluejay.runtime.signals import OutOfTime
from bluejay.search.engine import WORK_PER_RUN
from bluejay.search.problem import Finding, marked
from bluejay.search.replay import Choice, Replay
from bluejay.smt.terms import quotient

if TYPE_CHECKING:
    from bluejay.runtime.signals import Failure
    from bluejay.runtime.sites import Plan, Site
    from bluejay.search.problem import Problem

_MOST_WORK = 600_000
"""More makes a large counterexample smaller; less reports it sooner."""
_WORK_PER_CHOICE = 6
_NEAR_ZERO = (0, 1, -1, 2, -2, 3, -3, 4, 5, 6, 7, 8)
_LAST_COUNTED = 32
_MOST_PERIODS = 30
_MOST_PAIRED = 8
"""With these three, more finds a smaller failing integer more often, and takes more runs."""


class Replayed(NamedTuple):
    """A finding that has been replayed concretely, and how it failed."""

    finding: Finding
    failure: Failure
    choices: list[Choice]
    visits: bool
    length: int
    """Its steps, with those that were leapt over."""

    def rank(self) -> tuple[int, int, list[int]]:
        """Smaller is simpler."""
        constructors = [choice for choice in self.choices if choice.source is not None]
        lateness = sum(
            choice.options.index(choice.value) for choice in constructors if choice.options
        )
        scalars = [_distance(choice.value) for choice in self.choices if choice.source is None]
        return len(constructors), lateness, [len(scalars), *scalars]


def replay(problem: Problem, finding: Finding, visits: bool) -> Replayed | None:
    oracle = Replay(finding.plan, visits)
    ending = problem.attempt(oracle, finding.root, 4 * finding.steps + 20_000)
    if ending.kind != "failed" or ending.failure is None:
        return None
    plan = marked({site: choice.value for site, choice in oracle.choices.items()}, ending.failure)
    replayed = Finding(finding.root, plan, ending.steps)
    length = ending.steps + problem.machine.skipped
    return Replayed(replayed, ending.failure, list(oracle.choices.values()), visits, length)


def confirm(problem: Problem, finding: Finding) -> Replayed | None:
    return replay(problem, finding, True) or replay(problem, finding, False)


def shrink(problem: Problem, found: Replayed, deadline: float) -> Replayed:
    """Its effort is counted, so that the result repeats unless the check's `deadline` comes."""
    shrinker = _Shrinker(problem, found, deadline)
    try:
        while any(improve() for improve in shrinker.passes):
            pass
    except OutOfTime:
        pass
    return shrinker.best


class _Shrinker:
    def __init__(self, problem: Problem, found: Replayed, deadline: float) -> None:
        self.problem = problem
        self.best = found
        self._kind = _kind(found.failure)
        self._deadline = deadline
        self._work = 0
        self._tried: set[int] = set()
        self.passes = (
            self.shorten,
            self.reduce_all,
            self.reduce_each,
            self.reduce_by_periods,
            self.reduce_equals,
            self.reduce_pairs,
        )

    def shorten(self) -> bool:
        improved = False
        index = 0
        while index < len(self.best.choices):
            choice = self.best.choices[index]
            if choice.source is not None and any(map(self._accepts, self._smaller(choice))):
                improved = True
            else:
                index += 1
        return improved

    def reduce_all(self) -> bool:
        """Often only the order of the integers matters, or their ratios."""
        before, values = self.best, self._integers()
        if len(values) > 1:
            distinct = sorted({*values.values(), 0})
            zero = distinct.index(0)
            ranks = {value: rank - zero for rank, value in enumerate(distinct)}
            least = distinct[0] if distinct[0] else min(values.values())
            divisor = gcd(*distinct) or 1
            changes: list[Callable[[int], int]] = [
                lambda value: ranks[value] - ranks[least],
                ranks.__getitem__,
                lambda value: value - least,
                lambda value: value // divisor,
                lambda value: quotient(value, 10),
                lambda value: quotient(value, 2),
            ]
            any(self._changed({s: change(v) for s, v in values.items()}) for change in changes)
        return self.best is not before

    def reduce_by_periods(self) -> bool:
        """Behind `%`, the integers that fail lie far apart, and bisection misses them."""
        before = self.best
        for site, value in self._integers().items():
            size, sign = abs(value), _sign(value)
            periods = [period for period in self._periods if 1 < period < size]
            rests = {size % period + rounds * period for period in periods for rounds in range(3)}
            for smaller in sorted({*rests, *range(_NEAR_ZERO[-1] + 1, _LAST_COUNTED)}):
                if smaller >= size or self._changed({site: sign * smaller}):
                    break
        return self.best is not before

    def reduce_equals(self) -> bool:
        """Integers that must stay equal, such as the uses of one name, can only move together."""
        before = self.best
        for value, count in Counter(self._integers().values()).items():
            sites = [site for site, held in self._integers().items() if held == value]
            if count > 1 and sites:
                nearer = [near for near in _NEAR_ZERO if _distance(near) < _distance(value)]
                if not any(self._changed(dict.fromkeys(sites, near)) for near in nearer):
                    self._slide(dict.fromkeys(sites, _sign(value)))
        return self.best is not before

    def reduce_each(self) -> bool:
        before = self.best
        for site in [choice.site for choice in before.choices if choice.source is None]:
            value = self.best.finding.plan.get(site, 0)
            nearer = [near for near in _NEAR_ZERO if _distance(near) < _distance(value)]
            if not any(self._changed({site: near}) for near in nearer) and abs(value) > 3:
                if value < 0:
                    self._changed({site: -value})
                self._slide({site: _sign(self.best.finding.plan.get(site, 0))})
        return self.best is not before

    def reduce_pairs(self) -> bool:
        """Integers that must keep their sum or their difference can only move together."""
        before = self.best
        sites = list(self._integers())
        for first, second in combinations(sites[:_MOST_PAIRED], 2):
            for together in (1, -1):
                sign = _sign(self.best.finding.plan.get(first, 0))
                if sign:
                    self._slide({first: sign, second: sign * together})
        sign = _sign(self.best.finding.plan.get(sites[0], 0)) if len(sites) > 2 else 0
        if sign:
            self._slide(dict.fromkeys(sites, sign))
        return self.best is not before

    def _integers(self) -> Plan:
        return {each.site: each.value for each in self.best.choices if each.options is None}

    @cached_property
    def _periods(self) -> list[int]:
        from bluejay.search.constants import constants_of

        return list(constants_of(self.problem).integers[:_MOST_PERIODS])

    def _slide(self, direction: dict[Site, int]) -> None:
        """Moves against `direction` as far as still fails, and at most until the first is zero."""
        start = {site: self.best.finding.plan.get(site, 0) for site in direction}

        def moved(by: int) -> bool:
            return self._changed({site: start[site] - by * direction[site] for site in start})

        good, bad = 0, abs(next(iter(start.values()))) + 1
        if bad == 1 or moved(bad - 1):
            return
        bad -= 1
        if len(start) > 1 and not moved(1):
            return
        while bad - good > 1:
            middle = (good + bad) // 2
            if moved(middle):
                good = middle
            else:
                bad = middle

    def _smaller(self, choice: Choice) -> Iterator[Plan]:
        """Plans with an earlier constructor here, or with a part of this value in its place."""
        assert choice.options is not None
        plan = self.best.finding.plan
        if choice.value == choice.options[0] and len(self.best.choices) == 1:
            return
        for option in choice.options[: choice.options.index(choice.value)]:
            yield {**plan, choice.site: option}
        below = _descendants(plan, choice.site)
        origin = _origin(choice)
        parts = [c for c in self.best.choices if c.site in below and _origin(c) == origin]
        # Cutting off a half, then a quarter and so on, shortens a long list in few steps.
        far = [parts[len(parts) >> shift] for shift in range(1, (len(parts) // 4).bit_length())]
        for part in (*far, *parts[:6]):
            smaller = {site: value for site, value in plan.items() if site not in below}
            smaller[choice.site] = part.value
            copies = {part.site: choice.site}
            for site in _descendants(plan, part.site):
                assert site.parent is not None
                copies[site] = copies[site.parent].child(site.key)
                if site in plan:
                    smaller[copies[site]] = plan[site]
            yield smaller

    def _changed(self, values: Plan) -> bool:
        return self._accepts({**self.best.finding.plan, **values})

    def _accepts(self, plan: Plan) -> bool:
        key = hash(frozenset((site, 2 * value) for site, value in plan.items()))  # -1 hashes as -2.
        if key in self._tried or plan == self.best.finding.plan:
            return False
        self._tried.add(key)
        self._work += WORK_PER_RUN + self.best.finding.steps + _WORK_PER_CHOICE * len(plan)
        if self._work > _MOST_WORK or time.monotonic() > self._deadline:
            raise OutOfTime
        found = replay(self.problem, self.best.finding._replace(plan=plan), self.best.visits)
        if found is None or _kind(found.failure) != self._kind or found.rank() >= self.best.rank():
            return False
        self.best = found
        return True


def _descendants(plan: Plan, top: Site) -> dict[Site, None]:
    """The sites below `top` that lead to an answer in the plan, parents first."""
    below: dict[Site, None] = {}
    elsewhere: set[Site | None] = {None}
    for answered in plan:
        chain = []
        site: Site | None = answered
        while site is not top and site not in below and site not in elsewhere:
            assert site is not None
            chain.append(site)
            site = site.parent
        if site in elsewhere:
            elsewhere.update(chain)
        else:
            below.update(dict.fromkeys(reversed(chain)))
    return below


def _origin(choice: Choice) -> Hashable:
    return choice.source and getattr(choice.source, "node", "list")


def _kind(failure: Failure) -> Hashable:
    """Shrinking must not slip from one error to another."""
    return failure.code, failure.where, tuple(claim.written for claim in failure.claims[:1])


def _distance(value: int) -> int:
    return 2 * abs(value) - (value > 0)


def _sign(value: int) -> int:
    return (value > 0) - (value < 0)
