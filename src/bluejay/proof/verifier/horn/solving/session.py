"""A Z3 process for the searches, apart from the one that checks what they find."""

from __future__ import annotations

import time
from collections.abc import Callable

from bluejay.proof.verifier.logic import smtlib
from bluejay.smt.process import Z3Process

_STEPS_PER_UNIT = 1
_STEPS_PER_EXCHANGE = 500
_STEPS_PER_CHARACTER = 0.5
_GRACE_SECONDS = 2.0
_SLOWEST_UNITS_PER_SECOND = 100_000
"""Z3 fails to count some of its work. It is killed if it is slower than this."""


class Session:
    def __init__(self, waiting: Callable[[], None]) -> None:
        self.work = 0
        """What all queries have cost so far, in the steps by which engines share time."""
        self._waiting = waiting
        self._process: Z3Process | None = None

    def check(self, before: str, effort: int, after: str) -> list[smtlib.Expression]:
        """The answer to `check-sat` between two scripts, and then the replies to the second.

        The list is empty if Z3 failed. So no query may rely on what an earlier one declared.
        """
        count = "(get-info :rlimit)"
        bounded = f"(set-option :rlimit {effort})(check-sat)(set-option :rlimit 0)"
        self.work += _STEPS_PER_EXCHANGE + int(len(before) * _STEPS_PER_CHARACTER)
        match self._ask(f"{before}{count}{bounded}{count}{after}", effort):
            case [[":rlimit", str(start)], *_, answer, [":rlimit", str(end)], reply]:
                self.work += (int(end) - int(start)) * _STEPS_PER_UNIT
                return [answer, reply]
        self.close()
        self.work += effort * _STEPS_PER_UNIT
        return []

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.close()

    def _ask(self, commands: str, effort: int) -> list[smtlib.Expression]:
        self._process = self._process or Z3Process()
        deadline = time.monotonic() + _GRACE_SECONDS + effort / _SLOWEST_UNITS_PER_SECOND
        try:
            return smtlib.parse(self._process.ask(commands, deadline, self._waiting) or "")
        except BaseException:
            # Its answer may still come, and would be taken for that of the next query.
            self.close()
            raise
