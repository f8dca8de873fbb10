"""Pastes the call of each report on a corpus back into its program, and sees that it fails.

python tools/paste_calls.py CORPUS [--timeout SECONDS] [--match TEXT]

CORPUS holds `.bjy` files and a `manifest.tsv` with the columns `path`, `truth` and `flags`.
"""

import argparse
import csv
import re
import sys
from collections import Counter
from contextlib import chdir
from enum import Enum
from pathlib import Path

import bluejay
from bluejay.syntax.decode import decode
from bluejay.syntax.parser import parse

_PLACEHOLDER = re.compile(r"<[\w'][\w' ]*(?: #\d+)?>")
_STRING = re.compile(r'"(?:\\.|[^"\\])*"')
_INPUTS = "`input` gives "


class Pasted(Enum):
    FAILS = "fail"
    NOT_CODE = "hold a value that no program can write, such as <a #1>"
    NEEDS_CHECK = "break a rule that only a check applies, such as that of -->"
    PASSES = "DO NOT FAIL"


def with_call(text: bytes, line: int, call: str) -> str:
    """The program up to the end of the declaration on `line`, and then the call."""
    source = decode(text)
    program = parse(source)
    ends = [let.span[1] for let in program.statements if source.position(let.span[0])[0] <= line]
    above = source.text[: ends[-1]]
    if program.dialect == "current":
        return f"{above}\nlet pasted = {call}"
    return f"{above}\nin let pasted = {call} in 0"


def paste(path: Path, result: bluejay.FileResult, error: bluejay.Diagnostic, wrap: bool) -> Pasted:
    call = error.example or error.call
    if _PLACEHOLDER.search(_STRING.sub("", call)):
        return Pasted.NOT_CODE
    named = [each.line for each in result.declarations if each.name == error.declaration]
    line = max([each for each in named if each <= error.line] or named)
    program = with_call(path.read_bytes(), line, call)
    told = [event for event in error.events if event.startswith(_INPUTS)]
    inputs = [int(number) for event in told for number in re.findall(r"-?\d+", event)]
    with chdir(path.parent):
        status = bluejay.run(program, inputs=[*inputs, *[0] * 100]).status
        if status == "failed":
            return Pasted.FAILS
        # A function that is passed as an argument is tried on other values only by a check.
        if bluejay.check(program, only=["pasted"], wrap=wrap).verdict == "refuted":
            return Pasted.FAILS
    is_about_types = error.code == "nondeterminism" or "not the same type" in error.message
    # A check may pass over a predicate that discards the run, as a plain run cannot.
    return Pasted.NEEDS_CHECK if is_about_types or status == "discarded" else Pasted.PASSES


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--timeout", type=float, default=2, help="for each file")
    parser.add_argument("--match", default="", help="only the files whose path holds this")
    arguments = parser.parse_args()
    with (arguments.corpus / "manifest.tsv").open(encoding="utf-8") as manifest:
        rows = list(csv.DictReader(manifest, delimiter="\t"))
    counts = Counter()
    for row in rows:
        if row["truth"] != "ill" or arguments.match not in row["path"]:
            continue
        path, wrap = (arguments.corpus / row["path"]).resolve(), "--no-wrap" not in row["flags"]
        result = bluejay.check(path, timeout=arguments.timeout, wrap=wrap)
        for error in result.diagnostics:
            if error.severity == "error" and error.call and error.path == result.path:
                counts[pasted := paste(path, result, error, wrap)] += 1
                if pasted is not Pasted.FAILS:
                    print(f"{row['path']}: {pasted.name}: {error.call}", flush=True)
    for pasted in Pasted:
        print(f"{counts[pasted]:5} calls {pasted.value}")
    return 1 if counts[Pasted.PASSES] else 0


if __name__ == "__main__":
    sys.exit(main())
