"""What trying for proofs adds to the time that it takes to refute a file.

python benchmarks/proofs.py CORPUS
"""

from __future__ import annotations

import argparse
import csv
import statistics
from pathlib import Path
from unittest.mock import DEFAULT, patch

from bluejay.checker.listener import Interrupted, Listener
from bluejay.checker.options import Options
from bluejay.checker.outcome import Outcome
from bluejay.checker.schedule.portfolio import Portfolio
from bluejay.checker.session import check_source

ROUNDS = 3


class UntilRefuted(Listener):
    def settled(self, outcome: Outcome) -> None:
        if outcome.declaration.verdict == "refuted":
            raise KeyboardInterrupt


def seconds_to_refute(data: bytes, options: Options) -> float:
    try:
        return check_source(data, "", options, UntilRefuted()).seconds
    except Interrupted as stopped:
        return stopped.result.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path, help="a folder with a manifest.tsv")
    corpus = parser.parse_args().corpus
    with (corpus / "manifest.tsv").open(encoding="utf-8") as manifest:
        rows = list(csv.DictReader(manifest, delimiter="\t"))
    proving, searching = [], []
    for row in rows:
        if (row["group"], row["truth"]) == ("core", "ill"):
            data = (corpus / row["path"]).read_bytes()
            options = Options(wrap="--no-wrap" not in row["flags"], timeout=2)
            pairs = []
            for _ in range(ROUNDS):
                with patch.multiple(Portfolio, _add_induction=DEFAULT, _add_verification=DEFAULT):
                    alone = seconds_to_refute(data, options)
                pairs.append((seconds_to_refute(data, options), alone))
            proving.append(min(pair[0] for pair in pairs))
            searching.append(min(pair[1] for pair in pairs))
    both, alone = statistics.median(proving), statistics.median(searching)
    print(f"{len(proving)} files: median {both * 1000:.2f} ms, against {alone * 1000:.2f} ms")
    print(f"with proofs, refuting takes {both / alone:.2f} times as long")


if __name__ == "__main__":
    main()
