"""Counted work, by which a search is paused and bounded. A step is about a microsecond."""

from __future__ import annotations

from collections.abc import Generator
from typing import TypeAlias, TypeVar

T = TypeVar("T")
Search: TypeAlias = Generator[int, None, T]
"""Yields the steps taken since it last yielded, and returns its result."""

_STEPS_BETWEEN_PAUSES = 5_000
"""Fewer would answer other engines sooner, and resume the nested generators more often."""


class _Exhausted(Exception):
    pass


class Tally:
    """The steps of all the searches on one file."""

    def __init__(self) -> None:
        self.steps = 0
        self.solver_steps = 0
        """These count toward limits. They are not yielded, since the solver reports them."""

    @property
    def total(self) -> int:
        return self.steps + self.solver_steps


class Meter:
    """The part of a tally that is due to one search. Others add to it while this one is paused."""

    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self._earlier = 0
        self._resumed_at = (tally.steps, tally.total)
        self._limit: int | None = None

    @property
    def spent(self) -> int:
        return self._earlier + self._tally.total - self._resumed_at[1]

    def pause(self) -> Search[None]:
        """A point at which the search may be suspended, or cut short by `within`."""
        if self.spent - self._earlier >= _STEPS_BETWEEN_PAUSES:
            self._earlier = self.spent
            yield self._tally.steps - self._resumed_at[0]
            self._resumed_at = (self._tally.steps, self._tally.total)
        if self._limit is not None and self.spent > self._limit:
            raise _Exhausted

    def within(self, allowance: int, search: Search[T | None]) -> Search[T | None]:
        """The search's result, or None if it takes more steps than allowed."""
        outer = self._limit
        limit = self.spent + allowance
        self._limit = limit if outer is None else min(outer, limit)
        try:
            return (yield from search)
        except _Exhausted:
            if outer is not None and outer <= limit:
                raise
            return None
        finally:
            self._limit = outer
