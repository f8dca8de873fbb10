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

    def found_error(self) -> None:
        """A run has failed. The verdict may come later, after a search for further errors."""

    def has_error_elsewhere(self) -> bool:
        """Whether another process has found an error in this file since the last call."""
        return False

    def should_pause(self, is_divisible: bool) -> bool:
        """Asked between turns. The work `is_divisible` once a second core would pay for itself."""
        return False


class Interrupted(KeyboardInterrupt):
    """A check was cut short. `result` holds what it had found."""

    def __init__(self, result: FileResult) -> None:
        super().__init__()
        self.result = result
