"""What the tests of the command line share: small programs, and ways to watch a real process."""

import json
import os
import re
import select
import sys
import time
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).resolve().parent.parent
COMMAND = (sys.executable, "-m", "bluejay")
PATIENCE = 40
"""Seconds after which a test gives up on something that should come at once."""

GOOD = "let double (n : int) : int = n + n\n"
BAD = "let half (n : int) : { h : int | h >= 0 } = n / 2\n"
NEEDS_SOLVER = (
    "let open_safe (a : int) (b : int) : int =\n"
    "  if 7 * a + 3 * b == 100003 && 5 * a - 11 * b == 62717 then true else 0\n"
)


def endless(name="endless"):
    """A declaration that keeps a search busy, and that none will settle."""
    return (
        f"let {name} (start : int) : {{ n : int | n <> 987654321 }} =\n"
        "  let rec steps n =\n"
        "    if n <= 1 then 0 else 1 + steps (if n % 2 == 0 then n / 2 else 3 * n + 1)\n"
        "  in steps start\n"
    )


class Ended(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def files(self):
        return json.loads(self.out)["files"]

    @property
    def declarations(self):
        return {found["name"]: found for file in self.files for found in file["declarations"]}

    @property
    def verdicts(self):
        return {name: found["verdict"] for name, found in self.declarations.items()}


def finish(process):
    out, err = process.communicate(timeout=PATIENCE)
    return Ended(process.returncode, out, err)


def without_timings(text):
    text = re.sub(r'"seconds": [-+.e0-9]+', '"seconds": 0', text)
    return re.sub(r"\d[\d,]* runs?\b", "N runs", text)


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value


def read_until(descriptor, wanted):
    """All that can be read until the wanted bytes have come."""
    seen = b""
    while wanted not in seen:
        assert select.select([descriptor], [], [], PATIENCE)[0], seen
        chunk = os.read(descriptor, 65536)
        assert chunk, seen
        seen += chunk
    return seen


def solvers(process):
    return [child for child in process.children(recursive=True) if _command(child)[:1] == ["z3"]]


def workers(process):
    return [child for child in process.children() if _command(child)[:1] not in ([], ["z3"])]


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def _command(process):
    try:
        return [os.path.basename(word) for word in process.cmdline()]
    except psutil.Error:
        return []
