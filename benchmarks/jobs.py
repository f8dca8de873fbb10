"""How much faster one command checks a corpus's `core` files with several jobs than with one.

python benchmarks/jobs.py CORPUS [--jobs N] [--rounds N]
"""

import argparse
import csv
import json
import statistics
import subprocess
import sys
import time
from pathlib import Path


def core_files(corpus: Path) -> list[str]:
    """Those that need no flag of their own, so that they can share a command."""
    with (corpus / "manifest.tsv").open(encoding="utf-8") as manifest:
        rows = csv.DictReader(manifest, delimiter="\t")
        return [row["path"] for row in rows if row["group"] == "core" and not row["flags"]]


def timed_check(corpus: Path, files: list[str], jobs: int) -> tuple[float, list[str]]:
    command = [sys.executable, "-m", "bluejay", "check", "--format=json", f"--jobs={jobs}", *files]
    began = time.perf_counter()
    ended = subprocess.run(command, cwd=corpus, stdout=subprocess.PIPE, check=False)
    seconds = time.perf_counter() - began
    return seconds, [file["verdict"] for file in json.loads(ended.stdout)["files"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path, help="a folder with a manifest.tsv")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    files = core_files(arguments.corpus)
    ratios = []
    for _ in range(arguments.rounds):
        alone, expected = timed_check(arguments.corpus, files, 1)
        together, verdicts = timed_check(arguments.corpus, files, arguments.jobs)
        for file, one, other in zip(files, expected, verdicts, strict=True):
            if one != other:
                print(f"{file}: {one} with one job, {other} with {arguments.jobs}")
        print(f"1 job {alone:.2f} s, {arguments.jobs} jobs {together:.2f} s")
        ratios.append(alone / together)
    print(f"{len(files)} files: {statistics.median(ratios):.2f} times as fast (median round)")


if __name__ == "__main__":
    main()
