"""Telling the editor what a check has found, promptly but in few messages."""

from __future__ import annotations

import asyncio
from collections.abc import Container

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from bluejay.lsp.document import Document
from bluejay.lsp.messages import Read
from bluejay.lsp.problems import problems
from bluejay.results import Diagnostic
from bluejay.workers.task import Event, Failed, Finished, Lost, Settled

# Errors that are remembered from before an edit come in a burst, and should go out together.
_SECONDS_FOR_ERRORS = 0.01
# Other news waits, so that an error which an edit left in place is found again before it is erased.
_SECONDS_FOR_OTHER_NEWS = 0.15


class Publisher:
    def __init__(self, server: LanguageServer, open_uris: Container[str]) -> None:
        self._open_uris = open_uris
        self._server = server
        self.can_refresh_hints = False
        self._due: dict[str, asyncio.TimerHandle] = {}
        self._published: dict[str, tuple[Diagnostic, ...]] = {}
        self._elsewhere: dict[str, dict[str, list[types.Diagnostic]]] = {}
        """What the check of each document has found in other files, by their URIs."""
        self._last_fault: str | None = None
        self._hints_are_stale = False
        self._refreshing: asyncio.Task[None] | None = None

    def note(self, document: Document, event: Event) -> None:
        document.record(event)
        if isinstance(event, Failed) and event.fault != self._last_fault:
            self._last_fault = event.fault
            self.warn(event.fault)
        urgent = (
            isinstance(event, Finished | Failed | Lost)
            or (isinstance(event, Settled) and bool(event.outcome.diagnostics))
            or (isinstance(event, Read) and bool(event.errors))
        )
        if urgent and (timer := self._due.pop(document.uri, None)):
            timer.cancel()
        if document.uri not in self._due:
            delay = _SECONDS_FOR_ERRORS if urgent else _SECONDS_FOR_OTHER_NEWS
            loop = asyncio.get_running_loop()
            self._due[document.uri] = loop.call_later(delay, self._publish, document)

    def warn(self, message: str) -> None:
        warning = types.ShowMessageParams(types.MessageType.Warning, f"bluejay: {message}")
        self._server.window_show_message(warning)

    def forget(self, uri: str) -> None:
        """Drops the news of a version that has been edited or closed."""
        self._published.pop(uri, None)
        if timer := self._due.pop(uri, None):
            timer.cancel()

    def close(self, uri: str) -> None:
        self.forget(uri)
        self._send(uri, [])
        self._publish_elsewhere(uri, {})
        del self._elsewhere[uri]

    def _send(self, uri: str, shown: list[types.Diagnostic], version: int | None = None) -> None:
        news = types.PublishDiagnosticsParams(uri, shown, version)
        self._server.text_document_publish_diagnostics(news)

    def _publish_elsewhere(self, importer: str, found: dict[str, list[types.Diagnostic]]) -> None:
        """A file that is open has a check of its own. Any other shows what its importers find."""
        before, self._elsewhere[importer] = self._elsewhere.get(importer, {}), found
        for uri in {*before, *found}:
            if uri not in self._open_uris:
                every = [each for files in self._elsewhere.values() for each in files.get(uri, ())]
                self._send(
                    uri, list({(str(each.range), each.code): each for each in every}.values())
                )

    def _publish(self, document: Document) -> None:
        del self._due[document.uri]
        found = document.diagnostics()
        if self._published.get(document.uri) != found:
            self._published[document.uri] = found
            shown = problems(document)
            self._send(document.uri, shown.pop(document.uri), document.version)
            self._publish_elsewhere(document.uri, shown)
        self._hints_are_stale = self.can_refresh_hints
        if self._refreshing is None or self._refreshing.done():
            self._refreshing = asyncio.create_task(self._refresh_hints())

    async def _refresh_hints(self) -> None:
        """One request at a time, so that they cannot pile up behind a slow editor."""
        while self._hints_are_stale:
            self._hints_are_stale = False
            refresh = self._server.workspace_inlay_hint_refresh_async(None)
            # An editor that answers with an error may yet ask for hints of its own accord.
            await asyncio.gather(refresh, return_exceptions=True)
