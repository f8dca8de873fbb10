"""Z3 as a child process, which can be killed when it ignores its own time limit."""

from __future__ import annotations

import os
import selectors
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from bluejay.smt.errors import SolverMissing

_END_OF_REPLY = b"<end>"
_SIGN_OF_LIFE = b"<started>"
_MEGABYTES = 400
_POLL_SECONDS = 0.02
_SECONDS_TO_START = 8
"""Less reports a Z3 that hangs sooner; more allows for a machine that is overloaded."""


def out_of_reach_of_ctrl_c() -> dict[str, Any]:
    """Arguments for starting a child process to which the terminal sends no interrupt."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


class Z3Process:
    """Raises `SolverMissing`, at once or from the first `ask`, if Z3 cannot be made to run."""

    def __init__(self) -> None:
        program = _find_z3()
        self._command = [program, "-in", "-smt2", f"-memory:{_MEGABYTES}"]
        self._has_spoken = False
        self._lifeline: tuple[int, ...] = os.pipe() if sys.platform == "linux" else ()
        try:
            self._child = subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                pass_fds=self._lifeline[:1],
                # Z3 would answer Ctrl-C with `unknown`.
                **out_of_reach_of_ctrl_c(),
            )
        except OSError as error:
            self._cut_lifeline()
            raise _cannot_start(program, str(error)) from None
        assert self._child.stdin is not None
        assert self._child.stdout is not None
        self._input, self._output = self._child.stdin, self._child.stdout
        if sys.platform != "win32":
            os.set_blocking(self._input.fileno(), False)
        self._tie_to_this_process()

    def ask(self, commands: str, deadline: float, waiting: Callable[[], None]) -> str | None:
        """What the commands print, or None if Z3 died or the deadline passed."""
        request = _request(commands)
        if not self._has_spoken:
            request = b'(echo "%s")\n%s' % (_SIGN_OF_LIFE, request)
        reply = bytearray()
        if sys.platform == "win32":
            self._exchange_under_timer(request, reply, deadline)
        else:
            self._exchange(request, reply, deadline, waiting)
        self._has_spoken |= reply.startswith(_SIGN_OF_LIFE)
        if not self._has_spoken:
            _require_start(self._command, waiting)
        if not _is_complete(reply):
            return None
        text = reply.removeprefix(_SIGN_OF_LIFE).rpartition(_END_OF_REPLY)[0]
        return text.decode(errors="replace").strip()

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        self._input.close()
        self._output.close()
        self._cut_lifeline()

    def _exchange(
        self, request: bytes, reply: bytearray, deadline: float, waiting: Callable[[], None]
    ) -> None:
        """Adds to `reply` until it is complete, Z3 dies, or the deadline passes."""
        # `select` refuses a descriptor above 1,023, and a poll object holds none of its own.
        with getattr(selectors, "PollSelector", selectors.DefaultSelector)() as pipes:
            pipes.register(self._output, selectors.EVENT_READ)
            pipes.register(self._input, selectors.EVENT_WRITE)
            while not _is_complete(reply):
                ready = [key.fileobj for key, _ in pipes.select(_POLL_SECONDS)]
                if self._output in ready:
                    chunk = self._output.read(1 << 16)
                    if not chunk:
                        return
                    reply += chunk
                elif ready:
                    try:
                        request = request[self._input.write(request) or 0 :]
                    except BrokenPipeError:
                        return
                    if not request:
                        pipes.unregister(self._input)
                elif time.monotonic() > deadline:
                    return
                else:
                    waiting()

    def _exchange_under_timer(self, request: bytes, reply: bytearray, deadline: float) -> None:
        """For Windows, where a pipe cannot be polled."""
        from threading import Timer

        timer = Timer(max(0.0, deadline - time.monotonic()), self._child.kill)
        timer.start()
        try:
            self._input.write(request)
            while not _is_complete(reply):
                chunk = self._output.read(1 << 16)
                if not chunk:
                    return
                reply += chunk
        except OSError:  # A write to a dead child gives EINVAL here, not a broken pipe.
            return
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


def _request(commands: str) -> bytes:
    return f'{commands}\n(echo "{_END_OF_REPLY.decode()}")\n'.encode()


def _is_complete(reply: bytearray) -> bool:
    return reply[-2 * len(_END_OF_REPLY) :].rstrip().endswith(_END_OF_REPLY)


def _require_start(command: list[str], waiting: Callable[[], None]) -> None:
    """Tells a Z3 that was killed, or slow to start, from one that can never answer."""
    pipe, deadline = subprocess.PIPE, time.monotonic() + _SECONDS_TO_START
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as trial:
        try:
            request: bytes | None = _request("")
            while time.monotonic() < deadline:
                try:
                    output, complaint = trial.communicate(request, timeout=_POLL_SECONDS)
                except subprocess.TimeoutExpired:
                    request = None
                    waiting()
                    continue
                if output.strip() == _END_OF_REPLY:
                    return
                said = (complaint or output).decode(errors="replace").strip()
                raise _cannot_start(command[0], said or f"it ended with status {trial.returncode}")
        finally:
            trial.kill()
    raise _cannot_start(command[0], f"it said nothing for {_SECONDS_TO_START} seconds")


def _cannot_start(program: str, why: str) -> SolverMissing:
    return SolverMissing(f"the Z3 solver at {program} cannot be started: {why}")


def _find_z3() -> str:
    name = "z3.exe" if sys.platform == "win32" else "z3"
    beside_python = os.path.join(os.path.dirname(sys.executable), name)
    if os.path.isfile(beside_python):
        return beside_python

    import shutil
    import sysconfig

    user_scheme = sysconfig.get_preferred_scheme("user")
    folders = [
        *_folders_of_wheel(name),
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


def _folders_of_wheel(name: str) -> list[str]:
    """Where the `z3-solver` package that this Python would import has put the program."""
    from importlib import metadata

    try:
        wheel = metadata.distribution("z3-solver")
    except metadata.PackageNotFoundError:
        return []
    # `files` would leave out, from Python 3.12, an entry that is not where it is said to be.
    entries = [line.split(",")[0] for line in (wheel.read_text("RECORD") or "").splitlines()]
    folders = [os.path.dirname(entry) for entry in entries if os.path.basename(entry) == name]
    # `pip install --target` records `../../bin/z3`, and then moves `bin` into the target.
    places = [place for folder in folders for place in (os.path.basename(folder), folder)]
    return [str(wheel.locate_file(place)) for place in places]
