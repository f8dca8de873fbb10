"""Which document is checked next: the one edited last, once typing has paused."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from functools import partial

from bluejay.checker.options import Options
from bluejay.lsp.document import Document
from bluejay.lsp.runner import Runner
from bluejay.workers.task import Event

_PAUSE_SECONDS = 0.05
"""More starts fewer checks that the next key cancels; less shows an error sooner."""


class Scheduler:
    def __init__(self, on_event: Callable[[Document, Event], None]) -> None:
        self.options = Options()
        self._on_event = on_event
        self._runner = Runner()
        self._pausing: dict[str, asyncio.TimerHandle] = {}
        self._waiting: dict[str, Document] = {}
        self._running: Document | None = None
        self._wake = asyncio.Event()

    def check_after_pause(self, document: Document) -> None:
        self.cancel(document.uri)
        loop = asyncio.get_running_loop()
        self._pausing[document.uri] = loop.call_later(_PAUSE_SECONDS, self.check, document)

    def check(self, document: Document) -> None:
        """Puts it first. Another document's check gives way, and starts again afterwards."""
        self.cancel(document.uri)
        if (displaced := self._running) is not None:
            self.cancel(displaced.uri)
            if not displaced.is_checked:
                self._waiting[displaced.uri] = displaced
        self._waiting[document.uri] = document
        self._wake.set()

    def check_later(self, document: Document) -> None:
        """Puts it last, for a document that an edit to another may have affected."""
        self.cancel(document.uri)
        self._waiting = {document.uri: document, **self._waiting}
        self._wake.set()

    def cancel(self, uri: str) -> None:
        if timer := self._pausing.pop(uri, None):
            timer.cancel()
        self._waiting.pop(uri, None)
        if self._running is not None and self._running.uri == uri:
            self._running = None
            self._runner.stop()

    async def check_forever(self) -> None:
        try:
            while await self._wake.wait():
                while self._waiting:
                    self._running = document = self._waiting.popitem()[1]
                    job = document.job(self.options)
                    await self._runner.run(job, partial(self._on_event, document))
                    self._running = None
                self._wake.clear()
        finally:
            await self._runner.close()
