"""Installs Bluejay into .venv, then checks an example before and after its fix."""

import subprocess
import sys

from environment import ROOT, prepare


def main() -> int:
    bluejay = prepare(".venv", ".") / "bluejay"
    for example, expected_status in (
        ("examples/pricing.bjy", 1),
        ("examples/fixed/pricing.bjy", 0),
    ):
        print(f"\n$ {bluejay.relative_to(ROOT)} check {example}", flush=True)
        if subprocess.call([str(bluejay), "check", example], cwd=ROOT) != expected_status:
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
