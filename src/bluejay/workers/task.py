"""The unit of work, and the events that it sends back from wherever it runs."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Mapping, Sequence

from bluejay.checker.listener import Interrupted, Listener
from bluejay.checker.options import Options
from bluejay.checker.outcome import Counterexample, Outcome
from bluejay.checker.session import check_source
from bluejay.results import FileResult
from bluejay.workers.fault import describe_fault, is_lack_of_memory

_SECONDS_BETWEEN_TICKS = 0.05


class Task:
    """Some declarations of a file, or all if `positions` is `None`. `path` is only a label."""

    def __init__(
        self,
        data: bytes,
        path: str,
        options: Options,
        positions: Sequence[int] | None = None,
        hints: Mapping[str, Counterexample] | None = None,
        edited_lines: Collection[int] = (),
    ) -> None:
        self.data = data
        self.path = path
        self.options = options
        self.positions = positions
        self.hints = hints
        self.edited_lines = edited_lines


class Event:
    """News of a task."""


class Began(Event):
    """The task left its queue, so its time is running."""


class Parsed(Event):
    def __init__(self, pending: Sequence[Outcome]) -> None:
        self.pending = pending


class Settled(Event):
    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


class Tried(Event):
    def __init__(self, runs: int) -> None:
        self.runs = runs
        """Since the last such event."""


class Finished(Event):
    """Complete in itself, since on a cluster it can overtake the events before it."""

    def __init__(self, result: FileResult, outcomes: Sequence[Outcome]) -> None:
        self.result = result
        self.outcomes = outcomes


class Failed(Event):
    """A fault of ours ended the task."""

    def __init__(self, fault: str) -> None:
        self.fault = fault


class Lost(Event):
    """The task's process died, or ran out of memory."""

    def __init__(self, reason: str) -> None:
        self.reason = reason


def perform(task: Task, send: Callable[[Event], None]) -> Finished | Failed | Lost:
    """Returns the last event. If `send` raises, the check is abandoned and that is raised here."""
    send(Began())
    sender = _Sender(send)
    try:
        result = check_source(
            task.data,
            task.path,
            task.options,
            sender,
            positions=task.positions,
            hints=task.hints,
            edited_lines=task.edited_lines,
        )
    except Interrupted as interruption:
        # A Ctrl-C that comes while the check winds up takes the objection's place, and wins.
        if isinstance(interruption.__context__, _Objection):
            raise interruption.__context__.error from None
        raise
    except _Objection as objection:
        raise objection.error from None
    except Exception as error:  # noqa: BLE001  One file's fault must not cost the others.
        if is_lack_of_memory(error):
            return Lost("its check ran out of memory")
        return Failed(describe_fault(error))
    return Finished(result, sender.outcomes)


class _Objection(KeyboardInterrupt):
    """Carries an error through the checker, which only an interruption stops cleanly."""

    def __init__(self, error: Exception) -> None:
        super().__init__()
        self.error = error


class _Sender(Listener):
    def __init__(self, send: Callable[[Event], None]) -> None:
        self.outcomes: list[Outcome] = []
        self._send = send
        self._runs = 0
        self._last_tick = time.monotonic()

    def started(self, pending: Sequence[Outcome]) -> None:
        self._tell(Parsed(pending))

    def settled(self, outcome: Outcome) -> None:
        self.outcomes.append(outcome)
        self._tell(Settled(outcome))

    def tick(self, runs: int, seconds_left: float) -> None:
        now = time.monotonic()
        if now - self._last_tick >= _SECONDS_BETWEEN_TICKS:
            self._tell(Tried(runs - self._runs))
            self._runs, self._last_tick = runs, now

    def _tell(self, event: Event) -> None:
        try:
            self._send(event)
        except Exception as error:
            raise _Objection(error) from error
