"""`bluejay check`."""

from __future__ import annotations

from collections.abc import Sequence

from bluejay.checker.options import Options
from bluejay.cli import status
from bluejay.cli.commands import Arguments
from bluejay.cli.paths import find_programs
from bluejay.cli.reporter import ReaderLeft, Reporter
from bluejay.cli.status import UsageError
from bluejay.cli.terminal import Terminal
from bluejay.results import FileResult
from bluejay.workers.batch import Batch
from bluejay.workers.driver import check_locally, check_on_cluster, usable_cores
from bluejay.workers.executor import ExecutorError
from bluejay.workers.file_check import FileCheck


def check(arguments: Arguments, terminal: Terminal) -> int:
    files = [FileCheck(path, read) for path, read in find_programs(arguments.paths)]
    return check_files(files, arguments, reporter_for(arguments, terminal))


def reporter_for(arguments: Arguments, terminal: Terminal) -> Reporter:
    return Reporter(terminal, arguments.format, skip_empty=bool(arguments.only))


def check_files(files: Sequence[FileCheck], arguments: Arguments, reporter: Reporter) -> int:
    options = Options(
        timeout=arguments.timeout or Options().timeout,
        only=tuple(arguments.only or ()),
        wrap=arguments.wrap,
        engine=arguments.engine,
        dialect=arguments.dialect,
        seed=arguments.seed,
        fail_fast=arguments.fail_fast or arguments.timeout is None,
        timeout_grows=arguments.timeout is None,
    )
    batch = Batch(files, options, reporter)
    try:
        if arguments.scheduler is None:
            check_locally(batch, arguments.jobs or usable_cores())
        else:
            check_on_cluster(batch, arguments.scheduler)
    except KeyboardInterrupt:
        batch.cut_short("interrupted")
        reporter.end(complete=False)
        raise
    except ExecutorError as error:
        batch.cut_short(str(error))
        reporter.end(complete=False)
        raise UsageError(str(error)) from error
    except ReaderLeft:
        return _exit_status(reporter.results, require_proof=False)
    finally:
        reporter.progress.hide()
    reporter.end(complete=not reporter.faults)
    if reporter.faults:
        return status.FAULT
    if missing := _undeclared(options.only, reporter.results):
        # A misspelt name must not pass as a check that found nothing.
        reporter.complain(f"--only: no declaration is named {' or '.join(missing)}")
        return status.BAD_INPUT
    return _exit_status(reporter.results, require_proof=arguments.require_proof)


def _undeclared(names: Sequence[str], results: Sequence[FileResult]) -> list[str]:
    if any(result.verdict == "invalid" for result in results):
        return []
    met = {declaration.name for result in results for declaration in result.declarations}
    return [f"`{name}`" for name in names if name not in met]


def _exit_status(results: Sequence[FileResult], *, require_proof: bool) -> int:
    verdicts = {result.verdict for result in results}
    if "invalid" in verdicts:
        return status.BAD_INPUT
    if "refuted" in verdicts:
        return status.REFUTED
    return status.UNPROVED if require_proof and "inconclusive" in verdicts else status.OK
