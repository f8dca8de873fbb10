"""Telling the editor what a check has found, promptly but in few messages."""

from __future__ import annotations

import asyncio

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from bluejay.lsp import views
from bluejay.lsp.document import Document
from bluejay.results import Diagnostic
from bluejay.workers.task import Event, Failed, Finished, Lost, Settled

# Errors that are remembered from before an edit come in a burst, and should go out together.
_SECONDS_FOR_ERRORS = 0.01
# Other news waits, so that an error which an edit left in place is found again before it is erased.
_SECONDS_FOR_OTHER_NEWS = 0.15


class Publisher:
    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self.can_refresh_hints = False
        self._due: dict[str, asyncio.TimerHandle] = {}
        self._published: dict[str, tuple[Diagnostic, ...]] = {}
        self._last_fault: str | None = None
        self._hints_are_stale = False
        self._refreshing: asyncio.Task[None] | None = None

    def note(self, document: Document, event: Event) -> None:
        document.record(event)
        if isinstance(event, Failed) and event.fault != self._last_fault:
            self._last_fault = event.fault
            self.warn(event.fault)
        urgent = isinstance(event, Finished | Failed | Lost) or (
            isinstance(event, Settled) and bool(event.outcome.diagnostics)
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

    def _publish(self, document: Document) -> None:
        del self._due[document.uri]
        found = document.diagnostics()
        if self._published.get(document.uri) != found:
            self._published[document.uri] = found
            shown = [views.diagnostic(document, diagnostic) for diagnostic in found]
            self._server.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(document.uri, shown, document.version)
            )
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
