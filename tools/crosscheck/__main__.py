"""Looks for a wrong verdict or a crash. Exits 1 if it finds one."""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from bluejay.checker.options import ENGINES
from bluejay.loader import load
from tools.crosscheck import campaigns, released
from tools.crosscheck.agreement import Trial, minimised
from tools.crosscheck.corpus import Sample, read_corpus


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m tools.crosscheck", description=__doc__)
    modes = parser.add_subparsers(dest="mode", required=True)

    def mode(name: str, summary: str, timeout: float | None) -> argparse.ArgumentParser:
        each = modes.add_parser(name, help=summary, description=summary)
        each.add_argument("--count", type=int, default=200, help="how many programs (200)")
        each.add_argument("--seed", type=int, default=0, help="fixes the programs (0)")
        if timeout is not None:
            text = f"seconds of work for an engine on a program ({timeout})"
            each.add_argument("--timeout", type=float, default=timeout, help=text)
        return each

    generated = mode("generated", "the engines against the reference, on random programs", 0.04)
    generators = list(campaigns.GENERATORS)
    generated.add_argument("--generators", nargs="+", choices=generators, default=generators)
    mutants = mode("mutants", "the same, on well-typed programs with one token changed", 0.1)
    for each in (generated, mutants):
        each.add_argument("--engines", nargs="+", choices=ENGINES, help="run all of these")
        each.add_argument("--minimise", action="store_true", help="shrink each faulty program")
    refute = mode("refute", "print refuted mutants, one a line, for `proofs`", 0.05)
    for each in (mutants, refute):
        each.add_argument("corpus", type=Path, help="a corpus, or a folder of well-typed programs")
        each.add_argument("--groups", nargs="+", help="only these groups of the corpus")
    proofs = mode("proofs", "the provers alone, on ill-typed programs from the --seed'th on", 0.2)
    proofs.add_argument("programs", type=Path, help="what `refute` printed, or a corpus")
    older = mode("released", "this parser and evaluator against those of an older checkout", None)
    older.add_argument("checkout", type=Path)
    arguments = parser.parse_args()
    if "corpus" in arguments and not _originals(arguments):
        parser.error(f"no well-typed .bjy file of those groups under {arguments.corpus}")
    if "programs" in arguments and not arguments.programs.exists():
        parser.error(f"{arguments.programs} does not exist")
    if "checkout" in arguments and not (arguments.checkout / "src" / "bluejay").is_dir():
        parser.error(f"{arguments.checkout} is not a checkout of Bluejay")
    return arguments


def _originals(arguments: argparse.Namespace) -> list[Sample]:
    """A mutant is only a text, so a program that imports a file cannot serve."""
    well_typed = [sample for sample in read_corpus(arguments.corpus) if sample.well_typed]
    chosen = [each for each in well_typed if not arguments.groups or each.group in arguments.groups]
    return [each for each in chosen if not load(each.text, "<string>").errors]


def _ill_typed(path: Path) -> list[Sample]:
    if path.is_dir():
        return [sample for sample in read_corpus(path) if not sample.well_typed]
    return [campaigns.from_line(line) for line in path.read_text(encoding="utf-8").splitlines()]


def _trials(arguments: argparse.Namespace) -> Iterator[Trial]:
    if arguments.mode == "proofs":
        samples = _ill_typed(arguments.programs)[arguments.seed :]
        return (campaigns.put_to_the_prover(sample, arguments.timeout) for sample in samples)
    if arguments.mode == "mutants":
        samples = campaigns.mutated(_originals(arguments), arguments.seed)
    else:
        samples = campaigns.generated(arguments.seed, arguments.generators)
    return (campaigns.compare(sample, arguments.engines, arguments.timeout) for sample in samples)


def _show(sample: Sample, *faults: object) -> None:
    heading = f"== {sample.name}{'' if sample.wrap else ' (--no-wrap)'}"
    print(heading, *faults, sample.text, "", sep="\n", flush=True)


def _hunt(arguments: argparse.Namespace) -> int:
    tally = campaigns.Tally()
    try:
        for trial in islice(_trials(arguments), arguments.count):
            tally.add(trial)
            if trial.faults:
                shrinks = getattr(arguments, "minimise", False)
                _show(
                    minimised(trial, arguments.timeout) if shrinks else trial.sample, *trial.faults
                )
    except KeyboardInterrupt:
        print("interrupted")
    print(tally)
    return tally.faulty


def _compare_with_released(arguments: argparse.Namespace) -> int:
    samples = list(islice(released.renamed_programs(arguments.seed), arguments.count))
    endings, changed = Counter(), 0
    for sample, ending, change in released.differences(samples, arguments.checkout):
        endings[ending] += 1
        if change:
            changed += 1
            _show(sample, change)
    listed = ", ".join(f"{endings[ending]:,} {ending}" for ending in sorted(endings))
    print(f"{len(samples):,} programs ({listed}), {changed} changed")
    return changed


def main() -> int:
    arguments = _arguments()
    if arguments.mode == "refute":
        mutants = campaigns.mutated(_originals(arguments), arguments.seed)
        for sample in islice(campaigns.refuted(mutants, arguments.timeout), arguments.count):
            print(campaigns.to_line(sample), flush=True)
        return 0
    run = _compare_with_released if arguments.mode == "released" else _hunt
    return int(run(arguments) > 0)


if __name__ == "__main__":
    sys.exit(main())
