"""Times the default engine beside `--engine paper` on the paper's own benchmarks.

Both run in this process, one after the other on each file. A time runs from reading the text to
the first error, since the paper's tool stops there. It includes parsing, starting Z3, and
translating or shrinking. The `whole` column is the default engine's time to its last verdict.
"""

from __future__ import annotations

import argparse
import statistics
import sys
import time
from pathlib import Path
from typing import NamedTuple

from bluejay.checker.listener import Listener
from bluejay.checker.options import Options
from bluejay.checker.outcome import Outcome
from bluejay.checker.session import check_source

# Milliseconds, from the two timing tables of Qian, Smith, Stride, Weng and Wu (OOPSLA 2024), on
# their machine. The benchmarks' include translation; the contract programs' do not.
SOLVED = {
    "ad_hoc_polymorphism": 267, "adapter_record": 27, "avl_tree_instance": 107,
    "continuation_bind1": 64, "continuation_bind2": 53, "continuation_bind_usage": 53,
    "decorator_timer": 22, "duck_typing_colors1": 35, "duck_typing_colors2": 34,
    "flyweight_color1": 43, "flyweight_color2": 424, "flyweight_color3": 49,
    "insertion_sort1": 547, "insertion_sort2": 329, "list_take_n": 487,
    "poly_casting_applied": 207, "poly_compose": 17, "poly_fold2_map2": 559, "poly_sgn": 188,
    "poly_type_casing": 24, "rec_dep_polymorphism": 112, "rec_polymorphism": 62,
    "record_intersection": 438, "set_module": 27912, "sub_fun_intersection": 109,
    "sub_higher_order_fun": 1906, "sub_implied_type": 329, "variant_obj": 151,
    "visitor_accept": 35, "visitor_tree1": 1271, "visitor_tree2": 7061, "visitor_tree3": 254,
    "visitor_variant": 318,
}  # fmt: skip
CONTRACTS = {
    "all": 85, "append": 372, "boolflip_e": 3, "braun_tree": 219, "flatten": 465,
    "fold_fun_list": 143, "foldl": 93, "foldl1": 13, "foldr": 99, "foldr1": 13, "hors": 18,
    "hrec": 1, "intro1": 72, "intro3": 13, "last": 13, "lastpair": 83, "max": 28, "mem": 100,
    "member": 13, "mult_all_e": 71, "mult_cps_e": 1, "mult_e": 1, "mult": 35, "nth0": 56,
    "r_lock": 745, "reverse": 1, "sum_acm_e": 1, "sum_all_e": 66, "sum_e": 1, "tree_depth": 1,
}  # fmt: skip
FOLDERS: dict[str, dict[str, int]] = {
    "2024/oopsla-24-benchmarks-ill-typed": SOLVED,
    "2024/deep-type-error": {},
    "2024/scheme-pldi-2015-ill-typed": CONTRACTS,
}


class Timing(NamedTuple):
    verdict: str
    first_error: float
    """Seconds. The whole time, if there was no error."""
    whole: float

    def __str__(self) -> str:
        return f"{self.first_error * 1000:.1f}" if self.verdict == "refuted" else self.verdict


class _FirstError(Listener):
    at: float | None = None

    def settled(self, outcome: Outcome) -> None:
        if self.at is None and outcome.declaration.verdict == "refuted":
            self.at = time.perf_counter()


def measure(data: bytes, options: Options, repeats: int) -> Timing:
    """The median over seeds 0, 1 and so on. A search that takes over a second runs once."""
    timings = []
    for seed in range(repeats):
        listener, start = _FirstError(), time.perf_counter()
        result = check_source(data, "benchmark", options._replace(seed=seed), listener)
        end = time.perf_counter()
        timings.append(Timing(result.verdict, (listener.at or end) - start, end - start))
        if timings[0].whole > 1:
            break
    return sorted(timings, key=lambda timing: timing.first_error)[len(timings) // 2]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder that holds 2024/")
    parser.add_argument("--timeout", type=float, default=10, help="the default engine's (10 s)")
    parser.add_argument("--paper-timeout", type=float, default=90, help="the paper's (90 s)")
    parser.add_argument("--repeats", type=int, default=3, help="seeds for each file (3)")
    arguments = parser.parse_args()
    engines = Options(arguments.timeout), Options(arguments.paper_timeout, engine="paper")
    for options in engines:  # Imports are paid for here, and not by the first file.
        check_source("let f (x : int) : unit = assert (x * x <> x + 132)", "warm-up", options)

    solved: list[tuple[Timing, Timing]] = []
    for folder, published in FOLDERS.items():
        if not (paths := sorted((arguments.corpus / folder).glob("*.bjy"))):
            parser.error(f"no .bjy file in {arguments.corpus / folder}")
        print(f"\n{folder + ' (ms)':42}{'default':>13}{'paper':>13}{'published':>11}{'whole':>10}")
        rows = []
        for path in paths:
            ours, theirs = (measure(path.read_bytes(), o, arguments.repeats) for o in engines)
            printed = published.get(path.stem, "missed")
            print(f"{path.stem:42}{ours!s:>13}{theirs!s:>13}{printed:>11}{ours.whole * 1000:10.1f}")
            rows.append((ours, theirs))
        counts = (sum(t.verdict == "refuted" for t in column) for column in zip(*rows, strict=True))
        print(f"{f'refuted, of {len(rows)}':42}", *(f"{count:12}" for count in counts), flush=True)
        solved += rows if published else []

    default, paper = ([t.first_error for t in column] for column in zip(*solved, strict=True))
    whole = sum(ours.whole for ours, _ in solved)
    print(f"\nOver the {len(solved)} programs that the paper solved:")
    for name, times in (("default", default), ("paper", paper)):
        print(
            f"  {name:8} total {sum(times):.3f} s, median {statistics.median(times) * 1000:.1f} ms"
        )
    print(f"  default / paper, to the first error:       {sum(default) / sum(paper):.3f}")
    print(f"  default / paper, to the last verdict:      {whole / sum(paper):.3f}  ({whole:.3f} s)")
    return 0


if __name__ == "__main__":
    sys.exit(main())
