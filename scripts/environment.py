"""Makes a virtual environment in the checkout, with Bluejay installed in it."""

import compileall
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_OLDEST_PYTHON = (3, 11)


def prepare(name: str, requirement: str) -> Path:
    """Returns the folder of its programs. It is made again if what it was made from changed."""
    if sys.version_info < _OLDEST_PYTHON:
        sys.exit(f"Bluejay needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    folder = ROOT / name
    programs = folder / ("Scripts" if os.name == "nt" else "bin")
    stamp = folder / "made-from"
    recipe = f"{ROOT}\n{sys.version}\n".encode() + (ROOT / "pyproject.toml").read_bytes()
    if not stamp.exists() or stamp.read_bytes() != recipe:
        print(f"Installing into {name} ...", file=sys.stderr, flush=True)
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
        for command in (
            [sys.executable, "-m", "venv", str(folder)],
            [str(programs / "python"), *install, requirement],
        ):
            if subprocess.call(command, cwd=ROOT):
                sys.exit(f"Could not set up {name}: `{' '.join(command)}` failed.")
        stamp.write_bytes(recipe)
    # Where Python is told not to save bytecode, each start would compile the package anew.
    compileall.compile_dir(ROOT / "src", quiet=2)
    return programs
