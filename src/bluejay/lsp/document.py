"""One version of an open file, and what its check has found so far."""

from __future__ import annotations

from functools import cached_property

from bluejay.checker.options import Options
from bluejay.checker.outcome import Outcome
from bluejay.lsp.navigation import Navigator
from bluejay.lsp.positions import Positions
from bluejay.report.summary import standing
from bluejay.results import Declaration, Diagnostic
from bluejay.syntax.decode import decode
from bluejay.workers.task import Event, Failed, Finished, Lost, Parsed, Settled, Task


class Document:
    """An edit makes a new one, so a verdict is never shown for text that it was not about."""

    def __init__(self, uri: str, version: int, text: str, encoding: str) -> None:
        self.uri = uri
        self.version = version
        # The editor counts a byte-order mark that it sends as a column.
        self.source = decode(" " + text[1:] if text.startswith("\ufeff") else text)
        self.positions = Positions(self.source, encoding)
        self._pending: dict[int, Outcome] = {}
        self._settled: dict[int, Outcome] = {}
        self._final: tuple[Diagnostic, ...] | None = None
        self._unfinished = "checking"

    @cached_property
    def navigator(self) -> Navigator:
        return Navigator(self.source)

    @property
    def is_checked(self) -> bool:
        return self._final is not None

    def task(self, options: Options) -> Task:
        data = self.source.text.encode(errors="replace")
        return Task(data, self.uri, options)

    def record(self, event: Event) -> None:
        if isinstance(event, Parsed):
            self._pending = {outcome.position: outcome for outcome in event.pending}
        elif isinstance(event, Settled):
            self._settled[event.outcome.position] = event.outcome
        elif isinstance(event, Finished):
            self._final = event.result.diagnostics
        elif isinstance(event, Failed | Lost):
            reason = event.fault if isinstance(event, Failed) else event.reason
            self._unfinished = f"inconclusive: {reason}"
            self._final = self.diagnostics()

    def diagnostics(self) -> tuple[Diagnostic, ...]:
        if self._final is not None:
            return self._final
        outcomes = (self._settled[position] for position in sorted(self._settled))
        return tuple(found for outcome in outcomes for found in outcome.diagnostics)

    def verdicts(self) -> list[tuple[Declaration, str]]:
        """Each declaration, with a few words on how it stands."""
        verdicts = []
        for position, pending in self._pending.items():
            outcome = self._settled.get(position)
            for each in (outcome or pending).entries():
                verdicts.append((each, standing(each) if outcome else self._unfinished))
        return verdicts
