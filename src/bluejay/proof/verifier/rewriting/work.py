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


class Meter:
    def __init__(self) -> None:
        self.steps = 0
        self.solver_steps = 0
        """These count toward limits. They are not yielded, since the solver reports them."""
        self._yielded = 0
        self._paused_at = 0
        self._limit: int | None = None

    @property
    def spent(self) -> int:
        return self.steps + self.solver_steps

    def pause(self) -> Search[None]:
        """A point at which the search may be suspended, or cut short by `within`."""
        if self.spent - self._paused_at >= _STEPS_BETWEEN_PAUSES:
            steps, self._yielded = self.steps - self._yielded, self.steps
            self._paused_at = self.spent
            yield steps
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
