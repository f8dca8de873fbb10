"""Picks the command, and turns whatever ends it into an exit status."""

from __future__ import annotations

import gc
import sys
from collections.abc import Sequence

from bluejay import __version__
from bluejay.cli import status
from bluejay.cli.commands import COMMANDS, HELP, arguments_of
from bluejay.cli.status import UsageError
from bluejay.cli.terminal import Terminal

_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


def main() -> int:
    # Collecting garbage during the imports and at exit would be a tenth of a small check.
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    exit_status = run_command(sys.argv[1:])
    gc.freeze()
    return exit_status


def run_command(words: Sequence[str]) -> int:
    terminal = Terminal()
    try:
        return _dispatch(words, terminal)
    except UsageError as error:
        terminal.complain(str(error))
        return status.BAD_INPUT
    except KeyboardInterrupt:
        terminal.complain("interrupted")
        return status.INTERRUPTED
    except Exception as error:  # noqa: BLE001  No input may produce a traceback.
        from bluejay.workers.fault import describe_fault

        terminal.complain(describe_fault(error))
        return status.FAULT


def _dispatch(words: Sequence[str], terminal: Terminal) -> int:
    if not words:
        terminal.err.write(HELP)
        return status.BAD_INPUT
    command = words[0]
    if command in ("-h", "--help", "--version"):
        terminal.out.write(f"bluejay {__version__}\n" if command == "--version" else HELP)
        return status.OK
    if command not in COMMANDS:
        if command.endswith(".bjy"):
            raise UsageError(f"a command comes first, as in `bluejay check {command}`")
        raise UsageError(f"`{command}` is not a command; they are {', '.join(COMMANDS)}")
    arguments = arguments_of(command, words[1:])
    if command == "check":
        if arguments.watch:
            from bluejay.cli.watch import watch

            return watch(arguments, terminal)
        from bluejay.cli.check import check

        return check(arguments, terminal)
    if command == "lsp":
        from bluejay.lsp.server import serve

        return serve()
    from bluejay.cli.single_file import run, translate

    return (run if command == "run" else translate)(arguments, terminal)
