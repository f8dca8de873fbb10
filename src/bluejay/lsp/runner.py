"""The server's side of the worker: starting it, stopping its job, and replacing it."""

from __future__ import annotations

import asyncio
import contextlib
import pickle
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable

from bluejay.lsp.messages import HEADER_SIZE, Job, frame
from bluejay.smt.process import out_of_reach_of_ctrl_c
from bluejay.workers.task import Event, Lost

_SECONDS_TO_STOP = 1.0
_SECONDS_OVER_TIMEOUT = 10.0


class Runner:
    """Keeps one worker warm, since starting one takes longer than most checks."""

    def __init__(self) -> None:
        self._process: Process | None = None
        self._deadline: asyncio.Timeout | None = None
        self._stopping = False

    async def start(self) -> Process:
        if self._process is None or self._process.returncode is not None:
            # `-P` keeps the Python files of the user's folder from being imported as ours.
            self._process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", "bluejay.lsp.worker"),
                stdin=PIPE,
                stdout=PIPE,
                **out_of_reach_of_ctrl_c(),
            )
        return self._process

    async def run(self, job: Job, on_event: Callable[[Event], None]) -> None:
        """Passes on the job's events until it ends or `stop` is called."""
        self._stopping = False
        try:
            process = await self.start()
            if not self._stopping:
                limit = job.options.timeout + _SECONDS_OVER_TIMEOUT
                async with asyncio.timeout(limit) as self._deadline:
                    await self._exchange(process, job, on_event)
            return
        except TimeoutError:
            reason = "out of time"
        except asyncio.IncompleteReadError:
            reason = "its worker died"
        except OSError as error:
            reason = f"its worker cannot be started ({error})"
        finally:
            self._deadline = None
        await self.close()
        if not self._stopping:
            on_event(Lost(reason))

    def stop(self) -> None:
        """Asks the job to end. A worker that does not soon comply is killed."""
        if self._stopping:
            return
        self._stopping = True
        if self._deadline and not self._deadline.expired() and self._process:
            assert self._process.stdin is not None
            self._process.stdin.write(frame(None))
            self._deadline.reschedule(asyncio.get_running_loop().time() + _SECONDS_TO_STOP)

    async def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(ProcessLookupError):
                process.kill()
            await process.communicate()

    async def _exchange(
        self, process: Process, job: Job, on_event: Callable[[Event], None]
    ) -> None:
        assert process.stdin is not None
        assert process.stdout is not None
        process.stdin.write(frame(job))
        while True:
            size = int.from_bytes(await process.stdout.readexactly(HEADER_SIZE))
            event = pickle.loads(await process.stdout.readexactly(size))
            if event is None:
                return
            if not self._stopping:
                on_event(event)
