"""Nothing recurses on the C stack, which a small thread lacks and Python 3.12 limits.

A call from Python to Python takes none. One through a generator, `map` or an operator does.
"""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from command_line import PATIENCE, ROOT

DEPTH = 800
SCRIPT = """
import faulthandler, sys, threading
import bluejay

def work():
    for program in sys.stdin.read().splitlines():
        print(bluejay.check(program, timeout=60).verdict, bluejay.run(program).status, flush=True)
        bluejay.translate(program)

faulthandler.enable()
# Later versions count their C calls, and take it for granted that the stack has room for them.
threading.stack_size((192 if sys.version_info < (3, 12) else 8192) * 1024)
threading.Thread(target=work).start()
"""


def nested(before, middle, after=""):
    return before * DEPTH + middle + after * DEPTH


PROGRAMS = [
    f"let x : {nested('{ a : ', 'int', ' }')} = {nested('{ a = ', 'true', ' }')}",
    f"let x : {nested('list (', 'int', ')')} = {nested('[', 'true', ']')}",
    f"let x : {nested('`A of (', 'int', ')')} = {nested('`A (', 'true', ')')}",
    f"let x : int = {nested('struct let m = ', '1', ' end')}",
    f"let f (x : int) : int = {nested('if x == 1 then 1 else ', 'true')} let y = f 0",
    f"let f (x : int) : unit = assert ({nested('x > 0 && ', 'false')}) let y = f 1",
    f"let f (x : int) : {{ r : int | r <> 0 }} = {nested('x + ', 'x')} let y = f 0",
    f"let rec deep n = if n == 0 then 0 else {{ a = deep (n - 1) }} let x : int = deep {DEPTH}",
]


def pythons():
    """This one, and one of each other version from 3.11 on that pyenv or the path has."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    folders = [*pyenv.glob("versions/*/bin"), *map(Path, os.get_exec_path())]
    found = {f"python3.{sys.version_info.minor}": sys.executable}
    for folder in folders:
        for minor in range(11, 20):
            if (python := folder / f"python3.{minor}").exists() and folder.name != "shims":
                found.setdefault(python.name, python)
    return found


@pytest.mark.parametrize("version", pythons())
def test_deep_programs_are_checked_run_and_translated_on_a_small_stack(version):
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    ended = subprocess.run(
        [pythons()[version], "-c", SCRIPT],
        env={**os.environ, "PYTHONPATH": str(ROOT / "src"), "PATH": path},
        input="\n".join(PROGRAMS),
        capture_output=True,
        text=True,
        timeout=5 * PATIENCE,
        check=False,
    )
    assert ended.stderr[:2000] == ""
    assert ended.stdout == "refuted failed\n" * len(PROGRAMS)


@pytest.mark.parametrize("version", list(pythons())[1:])
def test_the_limits_on_text_hold_on_the_other_pythons(version):
    """They borrow this one's pytest, which is pure Python, but none of its plugins."""
    borrowed = os.pathsep.join([str(ROOT / "src"), sysconfig.get_path("purelib")])
    words = "-m", "pytest", "-q", "--noconftest", "-p", "no:cacheprovider", "-c", os.devnull
    ended = subprocess.run(
        [pythons()[version], *words, ROOT / "tests/syntax/test_text_limits.py"],
        env={**os.environ, "PYTHONPATH": borrowed, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
        timeout=5 * PATIENCE,
        check=False,
    )
    assert ended.returncode == 0, ended.stdout[-2000:] + ended.stderr[-2000:]
