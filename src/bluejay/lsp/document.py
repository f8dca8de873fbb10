"""One version of an open file, and what its check has found so far."""

from __future__ import annotations

from functools import cached_property
from urllib.parse import quote

from lsprotocol import types
from pygls.uris import from_fs_path, to_fs_path

from bluejay.checker.options import Options
from bluejay.checker.outcome import Outcome, with_paths
from bluejay.loader import Loaded, load
from bluejay.lsp.buffers import Buffers, real_path
from bluejay.lsp.messages import Job, Read
from bluejay.lsp.navigation import Navigator
from bluejay.lsp.positions import Positions
from bluejay.report.summary import standing
from bluejay.results import Declaration, Diagnostic
from bluejay.syntax.decode import decode
from bluejay.syntax.source import Source
from bluejay.workers.task import Event, Failed, Finished, Lost, Parsed, Settled


def path_of(uri: str) -> str:
    """A text that is no file gets a name in the working directory, from which it imports."""
    return (uri.startswith("file:") and to_fs_path(uri)) or quote(uri, safe="")


class Document:
    """An edit makes a new one, so a verdict is never shown for text that it was not about."""

    def __init__(self, uri: str, version: int, text: str, encoding: str, buffers: Buffers) -> None:
        self.uri = uri
        self.path = path_of(uri)
        self.version = version
        # The editor counts a byte-order mark that it sends as a column.
        self.source = decode(" " + text[1:] if text.startswith("\ufeff") else text)
        self.positions = Positions(self.source, encoding)
        self.buffers = buffers
        self.sought: frozenset[str] | None = None
        """The real paths that its imports ask for, once those are known."""
        self._encoding = encoding
        self._others: dict[str, Positions] = {}
        self._rejections: tuple[Diagnostic, ...] = ()
        self._pending: dict[int, Outcome] = {}
        self._settled: dict[int, Outcome] = {}
        self._final: tuple[Diagnostic, ...] | None = None
        self._unfinished = "checking"

    @cached_property
    def navigator(self) -> Navigator:
        return Navigator(self.source)

    @cached_property
    def loaded(self) -> Loaded:
        return load(self.source.text, self.path, read=self.buffers.read)

    @property
    def is_checked(self) -> bool:
        return self._final is not None

    def may_import(self, path: str) -> bool:
        if self.sought is None:
            return "import" in self.source.text
        return real_path(path) in self.sought

    def is_own(self, path: str | None) -> bool:
        return path in (None, self.path)

    def location(
        self, path: str | None, start: tuple[int, int], end: tuple[int, int]
    ) -> types.Location:
        """From lines and columns in this file, or in one that it uses."""
        uri, positions = self.uri, self.positions
        if path is not None and not self.is_own(path):
            buffer = self.buffers.get(real_path(path))
            uri = buffer.uri if buffer else from_fs_path(real_path(path)) or path
            positions = self._positions_in(path)
        return types.Location(
            uri, types.Range(positions.position(*start), positions.position(*end))
        )

    def _positions_in(self, path: str) -> Positions:
        if path not in self._others:
            try:
                source = decode(self.buffers.read(path).data)
            except OSError:
                source = Source("")
            self._others[path] = Positions(source, self._encoding)
        return self._others[path]

    def job(self, options: Options) -> Job:
        buffers = Buffers(self.buffers if "import" in self.source.text else ())
        return Job(self.source.text.encode(errors="replace"), self.path, options, buffers)

    def record(self, event: Event) -> None:
        if isinstance(event, Read):
            self._rejections, self.sought = event.errors, event.sought
        elif isinstance(event, Parsed):
            self._pending = {outcome.position: outcome for outcome in event.pending}
        elif isinstance(event, Settled):
            self._settled[event.outcome.position] = event.outcome
        elif isinstance(event, Finished):
            self._final = event.result.diagnostics
        elif isinstance(event, Failed | Lost):
            reason = event.fault if isinstance(event, Failed) else event.reason
            self._unfinished = f"inconclusive: {reason}"
            self._final = self._found_so_far()

    def diagnostics(self) -> tuple[Diagnostic, ...]:
        found = self._found_so_far() if self._final is None else self._final
        if self._rejections:
            # The statement that is broken may be the one that reaches or defines a name.
            found = tuple(each for each in found if each.severity == "error")
        return tuple(with_paths(each, self.path) for each in (*self._rejections, *found))

    def _found_so_far(self) -> tuple[Diagnostic, ...]:
        outcomes = (self._settled[position] for position in sorted(self._settled))
        return tuple(found for outcome in outcomes for found in outcome.diagnostics)

    def verdicts(self) -> list[tuple[Declaration, str]]:
        """Each declaration of this file, with a few words on how it stands."""
        verdicts = []
        for position, pending in self._pending.items():
            outcome = self._settled.get(position)
            for each in (outcome or pending).entries():
                if each.path is None:
                    verdicts.append((each, standing(each) if outcome else self._unfinished))
        return verdicts
