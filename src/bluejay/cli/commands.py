"""The commands, and what each is given once its words are parsed."""

from __future__ import annotations

from collections.abc import Sequence

from bluejay.checker.options import Options

COMMANDS = ("check", "run", "translate", "lsp")
HELP = """\
usage: bluejay COMMAND ...

A type checker that finds real bugs, and shows the input that causes each.

commands:
  check PATH...   refute or prove each declaration of some programs
  run FILE        evaluate a program and print its last value
  translate FILE  print a program with its types compiled into plain code
  lsp             serve an editor over standard input and output

options:
  -h, --help      show this help; after a command, show that command's
  --version       show the version
"""


class Arguments:
    """The class holds the default of each flag."""

    paths: Sequence[str] = ()
    timeout: float | None = None
    fail_fast = False
    only: list[str] | None = None
    wrap = True
    require_proof = False
    format = "text"
    engine = Options().engine
    dialect: str | None = None
    seed = Options().seed
    jobs: int | None = None
    scheduler: str | None = None
    watch = False
    input: str | None = None


def arguments_of(command: str, words: Sequence[str]) -> Arguments:
    if command == "check" and words and not any(word.startswith("-") for word in words):
        # Importing argparse and building a parser would be a fifteenth of a small check.
        arguments = Arguments()
        arguments.paths = words
        return arguments
    from bluejay.cli.flags import parse_arguments

    return parse_arguments(command, words)
