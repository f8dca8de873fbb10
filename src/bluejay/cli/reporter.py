"""Prints a batch's results as they come in."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

from bluejay import __version__
from bluejay.checker.outcome import Outcome, with_paths
from bluejay.cli.progress import Progress
from bluejay.cli.terminal import Terminal
from bluejay.report.repeats import Reported, without_repeats
from bluejay.results import Diagnostic, FileResult
from bluejay.workers.batch import Batch, Observer
from bluejay.workers.file_check import FileCheck

_MOST_UNREACHED = 3


class ReaderLeft(Exception):
    """Nobody reads the report any more, and the exit status is already a failure."""


class Reporter(Observer):
    """Reports come in the order of the files and their declarations.

    Text is printed as soon as that order allows. The exception is a slow check on a terminal,
    where errors are printed as they are found.
    """

    def __init__(self, terminal: Terminal, output_format: str, *, skip_empty: bool) -> None:
        self.results: list[FileResult] = []
        self.faults: set[str] = set()
        self.progress = Progress(terminal)
        self.on_tick: Callable[[], None] = lambda: None
        self._terminal = terminal
        self._format = output_format
        self._skip_empty = skip_empty
        self._live = output_format == "text" and terminal.out.is_terminal
        self._unprinted: dict[FileCheck, list[Diagnostic]] = {}
        self._printed: dict[FileCheck, set[Diagnostic]] = {}
        self._unreached: Counter[FileCheck] = Counter()
        self._reported = Reported()
        self._failing = False
        self._after_summary = False

    def found(self, file: FileCheck, outcome: Outcome) -> None:
        # A warning waits for the file's result, since an error may yet make it redundant.
        errors = [with_paths(d, file.path) for d in outcome.diagnostics if d.severity == "error"]
        if self._live and errors:
            self._unprinted.setdefault(file, []).extend(errors)

    def tick(self, batch: Batch) -> None:
        self.on_tick()
        if self._failing and self._terminal.out.closed:
            raise ReaderLeft
        if self._format == "text" and not self._live and batch.unreported:
            first = batch.unreported[0]
            if certain := first.take_certain():
                self._print_diagnostics(first, certain)
        if self.progress.is_due(batch):
            for file, diagnostics in self._unprinted.items():
                self._print_diagnostics(file, diagnostics)
            self._unprinted.clear()
            self.progress.show(batch)

    def finished(self, file: FileCheck) -> None:
        result = file.result
        assert result is not None
        self.results.append(result)
        self._failing |= result.verdict in ("refuted", "invalid")
        if self._format == "text":
            self._print_result(file, result)
        if file.fault is not None and file.fault not in self.faults:
            self.faults.add(file.fault)
            self.complain(f"{file.path}: {file.fault}")

    def complain(self, message: str) -> None:
        self.progress.hide()
        self._terminal.complain(message)

    def end(self, *, complete: bool) -> None:
        if self._format == "json":
            from bluejay.report.json_document import render_json

            self._write(render_json(without_repeats(self.results)))
        elif self._format == "sarif":
            from bluejay.report.sarif import render_sarif

            results = without_repeats(self.results)
            self._write(render_sarif(results, __version__, complete=complete))
        elif len(shown := list(filter(self._is_shown, self.results))) > 1:
            from bluejay.report.summary import render_total

            self._write(render_total(shown, self._terminal.out.style))

    def _is_shown(self, result: FileResult) -> bool:
        return not (self._skip_empty and result.verdict == "proved" and not result.declarations)

    def _print_result(self, file: FileCheck, result: FileResult) -> None:
        from bluejay.report.summary import render_summary

        self._unprinted.pop(file, None)
        self._print_diagnostics(file, result.diagnostics)
        if (unprinted := self._unreached.pop(file, 0) - _MOST_UNREACHED) > 0:
            self._write(f"... and {unprinted:,} more that no claim reaches\n\n")
        self._printed.pop(file, None)
        if self._is_shown(result):
            style = self._terminal.out.style
            self._write(render_summary(result, style, is_whole=not self._skip_empty))
            self._after_summary = True

    def _print_diagnostics(self, file: FileCheck, diagnostics: Sequence[Diagnostic]) -> None:
        """Leaves out those that have been printed."""
        printed = self._printed.setdefault(file, set())
        diagnostics = [found for found in diagnostics if found not in printed]
        printed.update(diagnostics)
        diagnostics = self._reported.unseen(diagnostics, file.path)
        diagnostics = [found for found in diagnostics if not self._is_one_too_many(file, found)]
        if not diagnostics:
            return
        from bluejay.cli.excerpts import Excerpts

        text = Excerpts(file.path, file.data).rendered(diagnostics, self._terminal.out.style)
        self._write("\n" * self._after_summary + text)
        self._after_summary = False

    def _is_one_too_many(self, file: FileCheck, found: Diagnostic) -> bool:
        """A file of helpers with no types would otherwise bury its summary in like warnings."""
        if found.code != "unreached-function":
            return False
        self._unreached[file] += 1
        return self._unreached[file] > _MOST_UNREACHED

    def _write(self, text: str) -> None:
        self.progress.hide()
        self._terminal.out.write(text)
