import io
import subprocess
import sys

import psutil
import pytest
from command_line import COMMAND, Ended

from bluejay.cli.main import run_command


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file in the working directory, which is a new one, and returns its name."""
    monkeypatch.chdir(tmp_path)

    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write_file


@pytest.fixture
def bluejay(write, capsys, monkeypatch):
    """Runs the command line in this process."""

    def run(*words, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        try:
            status = run_command([str(word) for word in words])
        except SystemExit as ending:
            status = ending.code
        return Ended(status, *capsys.readouterr())

    return run


@pytest.fixture
def start(write):
    """Starts a real process. Whatever is left of it is killed when the test ends."""
    started = []

    def start_process(*words, command=COMMAND, **settings):
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started.append(psutil.Popen([*command, *words], **{**pipes, "text": True, **settings}))
        return started[-1]

    yield start_process
    for process in started:
        with process:
            if process.poll() is None:
                process.kill()
