"""How a front end follows a check while it runs."""

from __future__ import annotations

from collections.abc import Sequence

from bluejay.checker.outcome import Outcome
from bluejay.results import FileResult


class Listener:
    """Ignores everything. Any method may raise `KeyboardInterrupt` to end the check."""

    def started(self, pending: Sequence[Outcome]) -> None:
        """The file parsed. Each declaration to be checked is inconclusive so far."""

    def settled(self, outcome: Outcome) -> None:
        """One declaration has its final verdict."""

    def tick(self, runs: int, seconds_left: float) -> None:
        """Called about every 20 ms, during a long run or a solver query too."""


class Interrupted(KeyboardInterrupt):
    """A check was cut short. `result` holds what it had found."""

    def __init__(self, result: FileResult) -> None:
        super().__init__()
        self.result = result
