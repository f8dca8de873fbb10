"""Installs Bluejay and its tools into .venv-dev, then runs the tests. Arguments go to pytest."""

import subprocess
import sys

from environment import ROOT, prepare

if __name__ == "__main__":
    python = prepare(".venv-dev", ".[dev]") / "python"
    arguments = sys.argv[1:] or ["-q", "--numprocesses=auto", "--maxprocesses=4"]
    sys.exit(subprocess.call([str(python), "-m", "pytest", *arguments], cwd=ROOT))
