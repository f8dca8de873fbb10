"""Z3 as a child process, which can be killed when it ignores its own time limit."""

from __future__ import annotations

import os
import select
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from bluejay.smt.errors import SolverMissing

_END_OF_REPLY = b"<end>"
_MEGABYTES = 400
_POLL_SECONDS = 0.02


class Z3Process:
    def __init__(self) -> None:
        program = _find_z3()
        self._lifeline: tuple[int, ...] = os.pipe() if sys.platform == "linux" else ()
        try:
            self._child = subprocess.Popen(
                [program, "-in", "-smt2", f"-memory:{_MEGABYTES}"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                pass_fds=self._lifeline[:1],
                # Ctrl-C goes to us alone, since Z3 would answer it with `unknown`.
                start_new_session=True,
            )
        except OSError as error:
            self._cut_lifeline()
            raise SolverMissing(f"the Z3 solver at {program} cannot be started: {error}") from None
        assert self._child.stdin is not None
        assert self._child.stdout is not None
        self._input, self._output = self._child.stdin, self._child.stdout
        if sys.platform != "win32":
            os.set_blocking(self._input.fileno(), False)
        self._tie_to_this_process()

    def ask(self, commands: str, deadline: float, waiting: Callable[[], None]) -> str | None:
        """What the commands print, or None if Z3 died or the deadline passed."""
        request = f'{commands}\n(echo "{_END_OF_REPLY.decode()}")\n'.encode()
        try:
            if sys.platform == "win32":
                reply = self._exchange_under_timer(request, deadline)
            else:
                reply = self._exchange(request, deadline, waiting)
        except BrokenPipeError:
            return None
        return None if reply is None else reply.rpartition(_END_OF_REPLY)[0].decode().strip()

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        self._input.close()
        self._output.close()
        self._cut_lifeline()

    def _exchange(
        self, request: bytes, deadline: float, waiting: Callable[[], None]
    ) -> bytes | None:
        reply = b""
        while not reply.rstrip().endswith(_END_OF_REPLY):
            if request:
                request = request[self._input.write(request) or 0 :]
            writers = [self._input] if request else []
            if select.select([self._output], writers, [], _POLL_SECONDS)[0]:
                chunk = self._output.read(1 << 16)
                if not chunk:
                    return None
                reply += chunk
            elif time.monotonic() > deadline:
                return None
            else:
                waiting()
        return reply

    def _exchange_under_timer(self, request: bytes, deadline: float) -> bytes | None:
        """For Windows, where a pipe cannot be polled."""
        from threading import Timer

        timer = Timer(max(0.0, deadline - time.monotonic()), self._child.kill)
        timer.start()
        try:
            self._input.write(request)
            reply = b""
            while not reply.rstrip().endswith(_END_OF_REPLY):
                chunk = self._output.read(1 << 16)
                if not chunk:
                    return None
                reply += chunk
            return reply
        finally:
            timer.cancel()

    def _tie_to_this_process(self) -> None:
        """An idle Z3 ends with its input. A busy one needs a signal.

        Linux sends the pipe's owner a fatal SIGIO once we, its only writer, are gone.
        """
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(self._lifeline[0], fcntl.F_SETOWN, self._child.pid)
                fcntl.fcntl(self._lifeline[0], fcntl.F_SETFL, os.O_ASYNC)

    def _cut_lifeline(self) -> None:
        for end in self._lifeline:
            os.close(end)


def _find_z3() -> str:
    name = "z3.exe" if sys.platform == "win32" else "z3"
    beside_python = os.path.join(os.path.dirname(sys.executable), name)
    if os.path.isfile(beside_python):
        return beside_python

    import shutil
    import sysconfig

    user_scheme = sysconfig.get_preferred_scheme("user")
    folders = [
        sysconfig.get_path("scripts"),
        os.path.join(sys.prefix, "bin"),
        sysconfig.get_path("scripts", user_scheme),
        os.environ.get("PATH", ""),
    ]
    found = shutil.which(name, path=os.pathsep.join(folders))
    if found is None:
        raise SolverMissing(
            f"this check needs the Z3 solver, and there is no `{name}` beside {sys.executable} "
            "or on PATH; install it with `python -m pip install z3-solver`"
        )
    return found
