"""The unit of work, and the events that it sends back from wherever it runs."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from bluejay.checker.listener import Interrupted, Listener
from bluejay.checker.options import Options
from bluejay.checker.outcome import Outcome
from bluejay.checker.session import Paused, Session, check_source
from bluejay.loader import Loaded, Snapshot, read_import
from bluejay.results import FileResult
from bluejay.workers.fault import describe_fault, is_lack_of_memory

if TYPE_CHECKING:
    from bluejay.checker.cache import Cache

_SECONDS_BETWEEN_TICKS = 0.05


class Task:
    """Some declarations of a file, or all if `positions` is `None`."""

    def __init__(
        self,
        data: bytes,
        path: str,
        options: Options,
        positions: Sequence[int] | None = None,
        *,
        elapsed: float = 0.0,
        cache: Cache | None = None,
        session: Session | None = None,
        imports: Snapshot | None = None,
        loaded: Loaded | None = None,
    ) -> None:
        self.data = data
        self.path = path
        self.options = options
        self.positions = positions
        self.elapsed = elapsed
        """The seconds that the file has had already."""
        self.cache = cache
        self.imports = imports
        """The files that it imports, so that a worker needs no disk. If None, they are read."""
        self.loaded = loaded
        """The program, if the process that performs the task has loaded it already."""
        self.session = session
        """A paused check to go on with. Only a fork inherits it: elsewhere the work starts anew."""

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "session": None}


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


class Erred(Event):
    """An error has been found, though its declaration may not be settled yet."""


class Tried(Event):
    def __init__(self, runs: int, seconds_left: float, is_divisible: bool) -> None:
        self.runs = runs
        """Since the last such event."""
        self.seconds_left = seconds_left
        self.is_divisible = is_divisible


class Finished(Event):
    """Complete in itself, since on a cluster it can overtake the events before it."""

    def __init__(
        self, result: FileResult, outcomes: Sequence[Outcome], cache: Cache | None
    ) -> None:
        self.result = result
        self.outcomes = outcomes
        self.cache = cache


class Failed(Event):
    """A fault of ours ended the task."""

    def __init__(self, fault: str) -> None:
        self.fault = fault


class Lost(Event):
    """The task's process died, or ran out of memory."""

    def __init__(self, reason: str) -> None:
        self.reason = reason


def perform(
    task: Task,
    send: Callable[[Event], None],
    *,
    has_error_elsewhere: Callable[[], bool] = lambda: False,
    should_pause: Callable[[bool], bool] = lambda _: False,
) -> Finished | Failed | Lost:
    """Returns the last event. If `send` raises, the check is abandoned and that is raised here.

    The other two functions answer for the `Listener`. A pause raises `Paused`.
    """
    send(Began())
    sender = _Sender(send, has_error_elsewhere, should_pause)
    try:
        if task.session is not None:
            result = task.session.run(sender, task.positions)
        else:
            result = check_source(
                task.data,
                task.path,
                task.options,
                sender,
                positions=task.positions,
                elapsed=task.elapsed,
                cache=task.cache,
                read=read_import if task.imports is None else task.imports.read,
                loaded=task.loaded,
            )
    except Paused:
        raise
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
    return Finished(result, sender.outcomes, task.cache)


class _Objection(KeyboardInterrupt):
    """Carries an error through the checker, which only an interruption stops cleanly."""

    def __init__(self, error: Exception) -> None:
        super().__init__()
        self.error = error


class _Sender(Listener):
    def __init__(
        self,
        send: Callable[[Event], None],
        has_error_elsewhere: Callable[[], bool],
        should_pause: Callable[[bool], bool],
    ) -> None:
        self.outcomes: list[Outcome] = []
        self._send = send
        self._has_error_elsewhere = has_error_elsewhere
        self._should_pause = should_pause
        self._is_divisible = False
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
            self._tell(Tried(runs - self._runs, seconds_left, self._is_divisible))
            self._runs, self._last_tick = runs, now

    def found_error(self) -> None:
        self._tell(Erred())

    def has_error_elsewhere(self) -> bool:
        return self._has_error_elsewhere()

    def should_pause(self, is_divisible: bool) -> bool:
        self._is_divisible = is_divisible
        return self._should_pause(is_divisible)

    def _tell(self, event: Event) -> None:
        try:
            self._send(event)
        except Exception as error:
            raise _Objection(error) from error
