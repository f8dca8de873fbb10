"""Takes out one side condition at a time, in a copy of the source, and runs its test.

    python -m tools.conditions [WORD]

It exits 1 if any test still passes. `WORD` picks the conditions whose rule, file or code has it.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tools.conditions.table import ROOT, Condition, conditions

_TESTS_FAILED = 1
_SECONDS = 300


def is_needed(condition: Condition, copy: Path) -> bool:
    target = copy / "bluejay" / condition.file
    text = target.read_text()
    target.write_text(text.replace(condition.text, condition.without))
    command = [
        sys.executable,
        "-B",
        "-m",
        "pytest",
        "-xq",
        "-p",
        "no:cacheprovider",
        condition.test,
    ]
    try:
        environment = {**os.environ, "PYTHONPATH": str(copy)}
        run = subprocess.run(
            command, cwd=ROOT, env=environment, capture_output=True, check=False, timeout=_SECONDS
        )
    finally:
        target.write_text(text)
    return run.returncode == _TESTS_FAILED


def main(word: str = "") -> int:
    chosen = [each for each in conditions() if word in each.rule + each.file + each.text]
    unneeded = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copytree(ROOT / "src", Path(folder) / "src"))
        for condition in chosen:
            if not is_needed(condition, copy):
                unneeded += 1
                print(f"no test fails without it: {condition.rule}: {condition.text}", flush=True)
    print(f"{len(chosen) - unneeded} of {len(chosen)} conditions are needed by their tests")
    return int(unneeded > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
