"""The checker's speed and memory, each as a ratio to something measured in the same run.

python benchmarks/ratios.py CORPUS [--only NAME ...] [--cpu]

Each figure is taken on whole processes, on Linux or macOS.
"""

from __future__ import annotations

import argparse
import compileall
import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import bluejay

BLUEJAY = str(Path(sys.executable).with_name("bluejay"))
NOTHING = (sys.executable, "-c", "pass")
PAPER_FOLDERS = ("2024/oopsla-24-benchmarks-ill-typed", "2024/scheme-pldi-2015-ill-typed")
MIB = 1 << 20

SMALL = "let clamp (n : int) : { m : int | m >= 0 } = if n < 0 then 0 else n\n"
WITH_LIST = "let pair (n : int) : { m : int | m == 2 } = List.length [n; n]\n"
FIB = "if n < 2 then n else fib (n - 1) + fib (n - 2)\nlet result = fib 32\n"
PYTHON_FIB = "def fib(n):\n    return n if n < 2 else fib(n - 1) + fib(n - 2)\nprint(fib(32))\n"
DEEP = "if n == 0 then 0 else 1 + depth (n - 1)\nlet result = depth 1000000\n"
# Neither argument moves by a fixed stride, so every round of this loop is run.
SPIN = "if n <= 0 then a else spin (n - 1 - a % 2) (a * 3 % 7)\nlet result = spin {} 1\n"
# Correct, with no end of paths, and too subtle for the prover: every engine runs to the timeout.
ENDLESS = """
let term = mu t. | `Num of int | `Add of { l : t; r : t } | `Mul of { l : t; r : t } | `Neg of t
let rec value m t = match t with
  | `Num n -> n % m
  | `Add p -> (value m p.l + value m p.r) % m
  | `Mul p -> value m p.l * value m p.r % m
  | `Neg a -> 0 - value m a end
let rec steps n = if n <= 1 then 0 else 1 + steps (if n % 2 == 0 then n / 2 else 3 * n + 1)
let f (t : term) : { n : int | n < 1000 } = steps (value 100000 t)
let rec mix a l = match l with | [] -> a | x :: t -> mix (if x < a then a + 1 else a + 3) t end
let g (l : list int) : { n : int | n < 1000 } = steps (1 + mix 0 l % 50)
"""


class Usage(NamedTuple):
    seconds: float
    memory: int
    """The peak resident bytes of the process, or of its largest child."""
    output: str


class Bench:
    def __init__(self, corpus: Path, scratch: Path, by_cpu: bool) -> None:
        self.corpus = corpus
        self.scratch = scratch
        self.by_cpu = by_cpu

    def measure(self, *command: str) -> Usage:
        began = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout is not None
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        seconds = usage.ru_utime + usage.ru_stime if self.by_cpu else time.perf_counter() - began
        if process.returncode not in (0, 1):
            sys.exit(f"{' '.join(command)} ended with status {process.returncode}")
        return Usage(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), output)

    def medians(self, rounds: int, *commands: Sequence[str]) -> list[Usage]:
        """The commands take turns, so that a change in the machine's load falls on them all."""
        table = [[self.measure(*command) for command in commands] for _ in range(rounds)]
        return [sorted(column)[rounds // 2] for column in zip(*table, strict=True)]

    def written(self, name: str, text: str) -> str:
        (self.scratch / name).write_text(text, encoding="utf-8")
        return str(self.scratch / name)

    def checks(self, group: str) -> Iterator[tuple[dict[str, str], list[str]]]:
        """Each file of a group in the corpus's manifest, with the command that checks it."""
        with (self.corpus / "manifest.tsv").open(encoding="utf-8") as manifest:
            for row in csv.DictReader(manifest, delimiter="\t"):
                if row["group"] == group:
                    path = str(self.corpus / row["path"])
                    yield row, [BLUEJAY, "check", "--format=json", *row["flags"].split(), path]


def start_up(bench: Bench) -> Iterator[str]:
    paths = bench.written("a.bjy", SMALL), bench.written("b.bjy", WITH_LIST)
    python, check, with_list = bench.medians(21, NOTHING, *[(BLUEJAY, "check", p) for p in paths])
    yield _ratio("a small check", check, "python -c pass", python)
    yield _ratio("one that uses List", with_list, "a small check", check)


def core(bench: Bench) -> Iterator[str]:
    baseline, refuting, peaks = [], [], []
    for row, command in bench.checks("core"):
        usage = bench.measure(*command)
        peaks.append((usage.memory, row["path"]))
        if row["truth"] == "ill":
            refuting.append(usage)
            baseline.append(bench.measure(*NOTHING))
    check, python = (statistics.median_low(usages) for usages in (refuting, baseline))
    yield _ratio("the median ill-typed core file", check, "python -c pass", python)
    yield f"the most memory for a core file: {max(peaks)[0] / MIB:.0f} MiB ({max(peaks)[1]})"


def deep(bench: Bench) -> Iterator[str]:
    for row, command in bench.checks("deep"):
        (file,) = json.loads(bench.measure(*command).output)["files"]
        yield f"{row['path']}: {file['verdict']}, whole file in {file['seconds']:.2f} s"


def paper(bench: Bench) -> Iterator[str]:
    folders = [str(bench.corpus / folder) for folder in PAPER_FOLDERS]
    totals = {}
    for engine in ("auto", "paper"):
        command = (BLUEJAY, "check", "--format=json", "--jobs=1", f"--engine={engine}", *folders)
        files = json.loads(bench.measure(*command).output)["files"]
        totals[engine] = sum(file["seconds"] for file in files)
        refuted = sum(file["verdict"] == "refuted" for file in files)
        yield f"--engine {engine}: {refuted} of {len(files)} refuted in {totals[engine]:.2f} s"
    yield f"the default engine takes {totals['auto'] / totals['paper']:.3f} of the paper's time"


def evaluator(bench: Bench) -> Iterator[str]:
    for name, head in (("plain", "n"), ("annotated", "(n : int) : int")):
        fib = bench.written("fib.bjy", f"let rec fib {head} = {FIB}")
        python, run = bench.medians(3, (sys.executable, "-c", PYTHON_FIB), (BLUEJAY, "run", fib))
        yield _ratio(f"{name} fib 32", run, "Python", python)
        run = bench.measure(
            BLUEJAY, "run", bench.written("a.bjy", f"let rec depth {head} = {DEEP}")
        )
        assert run.output == "1000000\n"
        yield f"{name} recursion 1,000,000 deep: {run.seconds:.2f} s, {run.memory / MIB:.0f} MiB"
    for name, head in (("plain", "n a"), ("annotated", "(n : int) (a : int) : {b : int | b > 0}")):
        short, long = (
            bench.measure(BLUEJAY, "run", bench.written("a.bjy", f"let rec spin {head} = {body}"))
            for body in (SPIN.format(10_000), SPIN.format(1_000_000))
        )
        growth = long.memory / short.memory
        yield f"{name} tail calls, 100 times as many: {growth:.2f} times the memory"


def scale(bench: Bench) -> Iterator[str]:
    def declarations(count: int) -> str:
        lines = ["let f0 (n : int) : { m : int | m >= 0 } = if n < 0 then 0 else n"]
        for i in range(1, count):
            # Chains of calls are kept short, so that each declaration is as much work as another.
            body = f"if n < {i} then f{i - 1 if i % 4 else 0} n else n - {i}"
            lines.append(f"let f{i} (n : int) : {{ m : int | m >= 0 }} = {body}")
        return bench.written(f"{count}.bjy", "\n".join(lines))

    check = (BLUEJAY, "check", "--require-proof")
    few, many = declarations(500), declarations(5000)
    lets = "let v0 = 0\n" + "".join(f"let v{i + 1} = v{i} + 1\n" for i in range(20_000))
    chain = bench.written("chain.bjy", lets)
    small, large, alone = bench.medians(
        5, (*check, few), (*check, many), (*check, "--jobs=1", many)
    )
    yield _ratio("5,000 declarations", large, "500", small)
    yield f"and {large.memory / small.memory:.1f} times the memory ({large.memory / MIB:.0f} MiB)"
    yield _ratio("5,000 declarations", large, "the same with --jobs=1", alone)
    shared, alone = bench.medians(5, (*check, chain), (*check, "--jobs=1", chain))
    yield _ratio("a chain of 20,000 plain definitions", shared, "the same with --jobs=1", alone)


def modular(bench: Bench) -> Iterator[str]:
    natural = "(x : int) : { r : int | r >= 0 }"

    def stacked(count: int, body: str) -> str:
        lines = [f"let f{i + 1} {natural} = {body.format(f'f{i}', i)}" for i in range(count)]
        return "\n".join([f"let f0 {natural} = if x < 0 then 0 - x else x", *lines])

    def conditions(count: int) -> str:
        fields = "; ".join(f"b{i} : bool" for i in range(count))
        terms = " + ".join(f"(if o.b{i} then {i} else 1)" for i in range(count))
        return f"let total (o : {{ {fields} }}) : {{ r : int | r >= 0 }} = {terms}"

    programs: dict[str, tuple[int, Callable[[int], str]]] = {
        "layers": (24, lambda count: stacked(count, "{0} (x + {1}) + {0} (3 * x)")),
        "links of a chain": (400, lambda count: stacked(count, "{0} (x - {1}) + 1")),
        "conditions": (40, conditions),
    }
    for name, (count, program) in programs.items():
        paths = [bench.written(f"{size}.bjy", program(size)) for size in (count, 10 * count)]
        small, large = bench.medians(3, *[(BLUEJAY, "check", "--require-proof", p) for p in paths])
        yield _ratio(f"{10 * count:,} {name}", large, str(count), small)


def endurance(bench: Bench) -> Iterator[str]:
    path = bench.written("endless.bjy", ENDLESS)
    usage = bench.measure(BLUEJAY, "check", "--format=json", "--jobs=1", "--timeout=300", path)
    (file,) = json.loads(usage.output)["files"]
    for declaration in file["declarations"]:
        if declaration["reason"]:
            yield f"{declaration['name']}: {declaration['reason']}"
    yield f"the verdict came after {file['seconds']:.1f} s"
    yield f"the larger of the checker and Z3 peaks at {usage.memory / MIB:.0f} MiB"


def _ratio(name: str, usage: Usage, baseline_name: str, baseline: Usage) -> str:
    times = f"{usage.seconds * 1000:.0f} ms against {baseline.seconds * 1000:.0f} ms"
    return f"{name}: {usage.seconds / baseline.seconds:.2f} times {baseline_name} ({times})"


def main() -> None:
    every: list[Callable[[Bench], Iterator[str]]]
    every = [start_up, core, evaluator, scale, modular, deep, paper, endurance]
    benchmarks = {each.__name__.replace("_", "-"): each for each in every}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path, help="a folder with a manifest.tsv")
    parser.add_argument("--only", nargs="+", choices=benchmarks, help="default: all but endurance")
    parser.add_argument("--cpu", action="store_true", help="compare processor time, not wall time")
    arguments = parser.parse_args()
    # An installed package has its bytecode, which an editable one may lack.
    compileall.compile_dir(Path(bluejay.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.corpus, Path(scratch), arguments.cpu)
        for name in arguments.only or list(benchmarks)[:-1]:
            print(name, flush=True)
            for line in benchmarks[name](bench):
                print(f"  {line}", flush=True)


if __name__ == "__main__":
    main()
