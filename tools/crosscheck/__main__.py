"""Looks for a program that one engine proves and another refutes. Exits 1 if it finds one."""

from __future__ import annotations

import argparse
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from tools.crosscheck import campaigns
from tools.crosscheck.campaigns import Case
from tools.crosscheck.corpus import read_corpus


def _arguments() -> argparse.Namespace:
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument("--count", type=int, default=200, help="programs to try (default: 200)")
    shared.add_argument("--seed", type=int, default=0, help="fixes the programs (default: 0)")
    shared.add_argument("--timeout", type=float, default=0.1, help="seconds an engine (0.1)")
    engines = argparse.ArgumentParser(add_help=False)
    engines.add_argument("--engines", nargs="+", choices=campaigns.ENGINES)
    corpus = argparse.ArgumentParser(add_help=False)
    corpus.add_argument("corpus", type=Path, help="a folder of well-typed programs, or a corpus")
    parser = argparse.ArgumentParser(prog="python -m tools.crosscheck", description=__doc__)
    modes = parser.add_subparsers(dest="mode", required=True)
    modes.add_parser("generated", parents=[shared, engines], help="random programs")
    modes.add_parser("mutants", parents=[shared, engines, corpus], help="one-token changes")
    modes.add_parser("proofs", parents=[shared, corpus], help="the prover on ill-typed programs")
    arguments = parser.parse_args()
    if "corpus" in arguments and not any(arguments.corpus.rglob("*.bjy")):
        parser.error(f"no .bjy file under {arguments.corpus}")
    return arguments


def _cases(arguments: argparse.Namespace) -> Iterator[Case]:
    count, seed, timeout = arguments.count, arguments.seed, arguments.timeout
    corpus = read_corpus(arguments.corpus) if "corpus" in arguments else []
    well_typed = [sample for sample in corpus if sample.well_typed]
    if arguments.mode == "proofs":
        hard = [sample for sample in well_typed if sample.group in ("proof", "")]
        ill_typed = (campaigns.compare(s, ["prove"], timeout) for s in corpus if not s.well_typed)
        refuted = campaigns.refuted_against_proofs(campaigns.mutated(hard, seed), timeout)
        return chain(ill_typed, islice(refuted, count))
    samples = campaigns.mutated(well_typed, seed) if corpus else campaigns.generated(seed)
    engines = arguments.engines or campaigns.ENGINES
    return (campaigns.compare(sample, engines, timeout) for sample in islice(samples, count))


def main() -> int:
    verdicts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    tried = faulty = 0
    try:
        for sample, comparison, faults in _cases(_arguments()):
            tried += 1
            for engine, result in comparison.results.items():
                verdicts[engine][result.verdict] += 1
            if faults:
                faulty += 1
                heading = f"== {sample.name}{'' if sample.wrap else ' (--no-wrap)'}"
                print(heading, *faults, sample.text, "", sep="\n", flush=True)
    except KeyboardInterrupt:
        print("interrupted")
    for engine, counts in verdicts.items():
        print(f"{engine:9}", ", ".join(f"{counts[v]} {v}" for v in sorted(counts)))
    print(f"{tried} programs, {faulty} with a disagreement or a crash")
    return int(faulty > 0)


if __name__ == "__main__":
    sys.exit(main())
