"""`bluejay run` and `bluejay translate`. Standard output gets the result and nothing else."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Sequence

from bluejay.cli import status
from bluejay.cli.commands import Arguments
from bluejay.cli.paths import one_program
from bluejay.cli.status import UsageError
from bluejay.cli.terminal import Terminal
from bluejay.results import Diagnostic
from bluejay.syntax.integers import parse_integer
from bluejay.workers.reading import unreadable

_RUN_STATUSES = {
    "finished": status.OK,
    "discarded": status.OK,
    "failed": status.REFUTED,
    "stopped": status.BAD_INPUT,
    "invalid": status.BAD_INPUT,
}
_LONGEST_WORD_QUOTED = 40


def run(arguments: Arguments, terminal: Terminal) -> int:
    from bluejay.checker.execution import run_source

    if arguments.input is None:
        inputs = _typed_inputs(terminal)
    else:
        inputs = iter(list(_integers(arguments.input, "--input")))
    path, data = _read(arguments.paths[0])
    result = run_source(data, inputs, path=path, wrap=arguments.wrap)
    if result.value is not None:
        terminal.out.write(f"{terminal.out.style.pastable(result.value)}\n")
    if result.status == "invalid":
        _explain(_rejections(path, data), path, data, terminal)
    elif result.diagnostic is not None:
        _explain([result.diagnostic], path, data, terminal)
    return _RUN_STATUSES[result.status]


def translate(arguments: Arguments, terminal: Terminal) -> int:
    from bluejay.loader import load
    from bluejay.paper.translate import translate_program
    from bluejay.syntax.printer import print_program

    path, data = _read(arguments.paths[0])
    loaded = load(data, path)
    if loaded.errors:
        _explain(_rejections(path, data), path, data, terminal)
        return status.BAD_INPUT
    terminal.out.write(print_program(translate_program(loaded.program, arguments.wrap)))
    return status.OK


def _rejections(path: str, data: bytes) -> list[Diagnostic]:
    from bluejay.checker.explain.rejection import rejected
    from bluejay.loader import load

    loaded = load(data, path)
    return [rejected(loaded.source, error) for error in loaded.errors]


def _read(operand: str) -> tuple[str, bytes]:
    path, read = one_program(operand)
    try:
        return path, read()
    except OSError as error:
        raise UsageError(unreadable(path, error).message) from error


def _explain(found: Sequence[Diagnostic], path: str, data: bytes, terminal: Terminal) -> None:
    from bluejay.cli.excerpts import Excerpts

    text = Excerpts(path, data).rendered(found, terminal.err.style)
    terminal.err.write(text.removesuffix("\n"))


def _typed_inputs(terminal: Terminal) -> Iterator[int]:
    """Reads a line only when the program asks for a value."""
    while sys.stdin is not None:
        if sys.stdin.isatty():
            terminal.err.write("input> ")
        line = sys.stdin.buffer.readline()
        if not line:
            return
        yield from _integers(line.decode("utf-8-sig", "replace"), "standard input")


def _integers(text: str, origin: str) -> Iterator[int]:
    for word in text.replace(",", " ").split():
        if not re.fullmatch(r"[-+]?[0-9]+", word):
            raise UsageError(f"{origin}: `{word[:_LONGEST_WORD_QUOTED]}` is not an integer")
        magnitude = parse_integer(word.lstrip("+-"))
        yield -magnitude if word.startswith("-") else magnitude
