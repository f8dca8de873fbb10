"""The flags of each command. Only the parser of the command that was given is built."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import NoReturn

from bluejay.checker.options import DIALECTS, ENGINES, Options
from bluejay.cli.commands import Arguments
from bluejay.cli.status import UsageError

_CHECK_STATUSES = """\
exit status:
  0    no error found
  1    something was refuted
  2    bad usage, or a file that cannot be read or parsed
  3    with --require-proof: nothing refuted, something inconclusive
  70   a fault in Bluejay
  130  interrupted"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, command: str, operands: str, description: str) -> None:
        super().__init__(
            prog=f"bluejay {command}",
            usage=f"%(prog)s {operands}",
            description=description,
            allow_abbrev=False,
            # A stated width spares importing shutil to ask the terminal.
            formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, 2, 26, 88),
        )

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see `{self.prog} --help`)")

    def add_no_wrap(self) -> None:
        self.add_argument(
            "--no-wrap",
            dest="wrap",
            action="store_false",
            help="check each definition against its type, but not its later uses",
        )

    def add_file(self) -> None:
        self.add_argument(
            "paths", nargs="*", metavar="FILE", help="a file, or - for standard input"
        )


def parse_arguments(command: str, words: Sequence[str]) -> Arguments:
    parser = _PARSERS[command]()
    flags, operands = _separate(words)
    arguments = parser.parse_intermixed_args(flags, Arguments())
    paths = arguments.paths = [*arguments.paths, *operands]
    if command == "check":
        if not paths:
            parser.error("name a file, a folder, or - for standard input")
        if arguments.watch and "-" in paths:
            parser.error("--watch cannot watch standard input")
    elif command != "lsp" and len(paths) != 1:
        parser.error("name one file, or - for standard input")
    return arguments


def _separate(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """Splits at `--`, and glues `--input` to its value, which may start with a minus.

    No flag ends in `.bjy`, so `-x.bjy` is a file: pre-commit passes such names with no `--`.
    """
    flags: list[str] = []
    operands: list[str] = []
    rest = iter(words)
    for word in rest:
        if word == "--":
            break
        if flags[-1:] == ["--input"]:
            flags[-1] += f"={word}"
        elif word.startswith("-") and word.lower().endswith(".bjy") and not _gives_value(word):
            operands.append(word)
        else:
            flags.append(word)
    return flags, [*operands, *rest]


def _gives_value(word: str) -> bool:
    return word.startswith("--") and "=" in word


def _check_parser() -> _Parser:
    parser = _Parser(
        "check",
        "PATH... [options]",
        "Give each declaration a verdict: refuted (with a counterexample), proved or inconclusive.",
    )
    parser.epilog = _CHECK_STATUSES
    add = parser.add_argument
    add(
        "paths",
        nargs="*",
        metavar="PATH",
        help="a file, a folder (the .bjy files under it), or - for standard input",
    )
    add(
        "--timeout",
        type=_seconds,
        metavar="SECONDS",
        help=f"time for each file (default: {Options().timeout:g}, more for a large file, and with "
        "--fail-fast)",
    )
    add("--fail-fast", action="store_true", help="end a file's check soon after its latest error")
    add(
        "--only",
        action="append",
        metavar="NAME",
        help="check only this declaration; may be repeated",
    )
    parser.add_no_wrap()
    add("--require-proof", action="store_true", help="exit with 3 if anything is inconclusive")
    add(
        "--format",
        choices=("text", "json", "sarif"),
        help="how to print the report (default: text)",
    )
    add("--engine", choices=ENGINES, help="how to search (default: auto)")
    add("--dialect", choices=DIALECTS, help="how the files are written (default: detect it)")
    add("--seed", type=int, metavar="N", help="seed of the random choices")
    add("--jobs", type=_count, metavar="N", help="processes to use (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="hand the work to this Dask scheduler")
    add("--watch", action="store_true", help="check again whenever a file changes")
    return parser


def _run_parser() -> _Parser:
    parser = _Parser(
        "run",
        "FILE [options]",
        "Evaluate a program, with its annotations as contracts, and print its last value.",
    )
    parser.add_file()
    parser.add_argument(
        "--input", metavar="N,N,...", help="the values of `input` (default: read standard input)"
    )
    parser.add_no_wrap()
    return parser


def _translate_parser() -> _Parser:
    parser = _Parser(
        "translate",
        "FILE [options]",
        "Print an untyped program that can reach an error exactly when this one is ill-typed.",
    )
    parser.add_file()
    parser.add_no_wrap()
    return parser


def _lsp_parser() -> _Parser:
    parser = _Parser("lsp", "", "Speak the Language Server Protocol on standard input and output.")
    # Some editors' clients add this flag to whatever command they are given.
    parser.add_argument("--stdio", action="store_true", help=argparse.SUPPRESS)
    return parser


_PARSERS = {
    "check": _check_parser,
    "run": _run_parser,
    "translate": _translate_parser,
    "lsp": _lsp_parser,
}


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < float("inf"):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number of seconds above 0, not {text!r}")


def _count(text: str) -> int:
    if text.isdecimal() and int(text) > 0:
        return int(text)
    raise argparse.ArgumentTypeError(f"expected a whole number above 0, not {text!r}")
