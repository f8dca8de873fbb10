"""What is known so far about one file, whichever processes are checking it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from bluejay.checker.outcome import Outcome, Reason, assemble, invalid, with_paths
from bluejay.loader import Snapshot, gather
from bluejay.results import Declaration, Diagnostic, FileResult
from bluejay.workers.reading import unreadable

if TYPE_CHECKING:
    from bluejay.checker.cache import Cache
    from bluejay.checker.schedule.deadline import Deadline
    from bluejay.checker.session import Session

_UNPARSED = Outcome(-1, Declaration(name="(file)", line=1, column=1, verdict="inconclusive"))
"""Stands for the declarations until they are known, so a file cut short is never `proved`."""


class FileCheck:
    def __init__(
        self,
        path: str,
        read: Callable[[], bytes],
        earlier: FileCheck | None = None,
        cache: Cache | None = None,
    ) -> None:
        """The result of an `earlier` check stands if the file and its imports are unchanged."""
        self.path = path
        self.cache = cache
        self._read = read
        self._earlier = None
        if earlier is not None and earlier.result is not None and earlier.fault is None:
            self._earlier = earlier.data, earlier.imports, earlier.result
        self.imports: Snapshot = Snapshot()
        self.session: Session | None = None
        """Its check in this process, if that was paused to be moved to workers."""
        self.deadline: Deadline | None = None
        """Set when its check begins."""
        self.seconds_left = 0.0
        """As its check last told."""
        self.data: bytes | None = None
        """`None` until it is read, and if it cannot be."""
        self.unsettled = {_UNPARSED.position: _UNPARSED}
        self.settled: dict[int, Outcome] = {}
        self._untaken: deque[int] = deque()
        self.fault: str | None = None
        self.result: FileResult | None = None

    def read(self, dialect: str | None) -> bytes | None:
        """The bytes to check, or `None` if the file has its result without a check."""
        try:
            self.data = self._read()
        except OSError as error:
            self.result = invalid(self.path, unreadable(self.path, error), 0.0)
        else:
            self.imports = gather(self.data, self.path, dialect)
            if self._earlier is not None and self._earlier[:2] == (self.data, self.imports):
                self.result = self._earlier[2]
        return None if self.result else self.data

    def seconds(self) -> float:
        return 0.0 if self.deadline is None else self.deadline.elapsed()

    def expect(self, pending: Iterable[Outcome]) -> None:
        for outcome in pending:
            if outcome.position not in self.settled:
                self.unsettled[outcome.position] = outcome
        if self.unsettled.pop(_UNPARSED.position, None):
            self._untaken = deque(sorted([*self.unsettled, *self.settled]))

    def settle(self, outcome: Outcome) -> None:
        self.unsettled.pop(outcome.position, None)
        self.settled[outcome.position] = outcome

    def take_certain(self) -> list[Diagnostic]:
        """The next diagnostics of the file's report, as far as nothing can still change them."""
        certain: list[Diagnostic] = []
        while self._untaken and (outcome := self.settled.get(self._untaken[0])):
            if outcome.diagnostics and outcome.may_change():
                break
            certain += [with_paths(found, self.path) for found in outcome.diagnostics]
            self._untaken.popleft()
        return certain

    def open_among(self, positions: Sequence[int] | None) -> list[int]:
        """Those of a task's declarations that have no verdict yet."""
        if positions is None:
            return list(self.unsettled)
        return [position for position in positions if position in self.unsettled]

    def give_up(self, positions: Sequence[int] | None, reason: str) -> None:
        for position in self.open_among(positions):
            self.settle(self.unsettled[position].left_open(Reason(reason)))

    def conclude(self, reason: str) -> None:
        """Makes the result from the outcomes so far. `reason` is for those still missing."""
        self.give_up(None, reason)
        self.result = assemble(self.path, self.settled.values(), self.seconds())
