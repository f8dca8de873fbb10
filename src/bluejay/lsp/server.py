"""The protocol's requests and notifications, over standard input and output."""

from __future__ import annotations

import asyncio
import json
import logging
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from lsprotocol import types
from pygls.io_ import StdinAsyncReader, StdoutWriter, run_async
from pygls.lsp.server import LanguageServer
from pygls.protocol import lsp_method

from bluejay import __version__
from bluejay.lsp import views
from bluejay.lsp.buffers import Buffer, Buffers, real_path
from bluejay.lsp.completion import completions
from bluejay.lsp.document import Document, path_of
from bluejay.lsp.protocol import StrictProtocol, tolerant_converter
from bluejay.lsp.publisher import Publisher
from bluejay.lsp.scheduler import Scheduler
from bluejay.lsp.settings import read_options

_Answer = TypeVar("_Answer")


def serve() -> int:
    """Returns the exit status, which the protocol makes 1 for an `exit` without a `shutdown`."""
    # A `KeyboardInterrupt` would wait for ever on the thread that reads standard input.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # pygls warns of each cancelled request that was already answered.
    logging.getLogger("pygls").setLevel(logging.ERROR)
    return asyncio.run(_Server().converse())


class _Protocol(StrictProtocol):
    _server: _Server

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        """Replaces the handler of pygls, which leaks a future for each edit."""
        self._server.change(params)


class _Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts, since pygls misplaces a partial edit that follows a form feed.
        super().__init__(
            "bluejay",
            __version__,
            types.TextDocumentSyncKind.Full,
            protocol_cls=_Protocol,
            converter_factory=tolerant_converter,
        )
        self._documents: dict[str, Document] = {}
        self._buffers = Buffers()
        self._publisher = Publisher(self, self._documents)
        self._scheduler = Scheduler(self._publisher.note)
        self.feature(types.INITIALIZE)(_Server._initialize)
        self.feature(types.INITIALIZED)(_Server._watch_files)
        self.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(_Server._files_changed)
        after_dot = types.CompletionOptions(trigger_characters=["."])
        self.feature(types.TEXT_DOCUMENT_COMPLETION, after_dot)(_Server._complete)
        self.feature(types.SHUTDOWN)(_Server._shut_down)
        self.feature(types.TEXT_DOCUMENT_DID_OPEN)(_Server._open)
        self.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_Server._close)
        self.feature(types.TEXT_DOCUMENT_INLAY_HINT)(_Server._inlay_hints)
        self.feature(types.TEXT_DOCUMENT_HOVER)(_Server._hover)
        self.feature(types.TEXT_DOCUMENT_DEFINITION)(_Server._definition)
        self.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(_Server._outline)

    async def converse(self) -> int:
        """Unlike `start_io`, this keeps the exit status and ends the worker in good order."""
        self.protocol.set_writer(StdoutWriter(sys.stdout.buffer))
        reader = StdinAsyncReader(sys.stdin.buffer)
        checks = asyncio.create_task(self._scheduler.check_forever())
        try:
            await run_async(threading.Event(), reader, self.protocol, None, self._on_bad_message)
        except SystemExit as ending:
            return 1 if ending.code else 0
        finally:
            checks.cancel()
            await asyncio.wait([checks])
        return 0

    def _on_bad_message(self, error: Exception, source: Any) -> None:
        assert isinstance(self.protocol, StrictProtocol)
        if isinstance(error, json.JSONDecodeError | UnicodeDecodeError):
            self.protocol.send_error(None, types.ErrorCodes.ParseError, str(error))
        else:
            self.report_server_error(error, source)

    def _capability(self, path: str) -> Any:
        """`None` if the editor left out any step of the path."""
        found: Any = self.client_capabilities
        for step in path.split("."):
            found = getattr(found, step, None)
        return found

    def _initialize(self: _Server, params: types.InitializeParams) -> None:
        can_refresh = self._capability("workspace.inlay_hint.refresh_support")
        self._publisher.can_refresh_hints = bool(can_refresh)
        self._scheduler.options = read_options(params.initialization_options, self._publisher.warn)

    def _watch_files(self: _Server, params: types.InitializedParams) -> None:
        if self._capability("workspace.did_change_watched_files.dynamic_registration"):
            method = types.WORKSPACE_DID_CHANGE_WATCHED_FILES
            watchers = [types.FileSystemWatcher("**/*.bjy")]
            options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
            wanted = types.Registration("imports", method, options)
            self.client_register_capability(types.RegistrationParams([wanted]))

    def _files_changed(self: _Server, params: types.DidChangeWatchedFilesParams) -> None:
        for change in params.changes:
            if real_path(path_of(change.uri)) not in self._buffers:
                self._recheck_importers(change.uri)

    def _shut_down(self: _Server, params: None) -> None:
        for uri in self._documents:
            self._scheduler.cancel(uri)
            self._publisher.forget(uri)

    def _open(self: _Server, params: types.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        self._scheduler.check(self._replace(item.uri, item.version, item.text))
        self._recheck_importers(item.uri)

    def change(self, params: types.DidChangeTextDocumentParams) -> None:
        named = params.text_document
        for whole in params.content_changes[-1:]:
            self._scheduler.check_after_pause(self._replace(named.uri, named.version, whole.text))
            self._recheck_importers(named.uri)

    def _replace(self, uri: str, version: int, text: str) -> Document:
        self._publisher.forget(uri)
        encoding = self.workspace.position_encoding or types.PositionEncodingKind.Utf16
        document = self._documents[uri] = Document(uri, version, text, encoding, self._buffers)
        self._buffers[real_path(document.path)] = Buffer(uri, document.source.text)
        return document

    def _recheck_importers(self, uri: str) -> None:
        for old in list(self._documents.values()):
            if old.uri != uri and old.may_import(path_of(uri)):
                self._scheduler.check_later(self._replace(old.uri, old.version, old.source.text))

    def _close(self: _Server, params: types.DidCloseTextDocumentParams) -> None:
        uri = params.text_document.uri
        self._documents.pop(uri, None)
        self._buffers.pop(real_path(path_of(uri)), None)
        self._scheduler.cancel(uri)
        self._publisher.close(uri)
        self._recheck_importers(uri)

    def _inlay_hints(self: _Server, params: types.InlayHintParams) -> list[types.InlayHint] | None:
        document = self._documents.get(params.text_document.uri)
        return None if document is None else views.inlay_hints(document, params.range)

    async def _hover(self: _Server, params: types.HoverParams) -> types.Hover | None:
        formats = self._capability("text_document.hover.content_format")
        markdown = types.MarkupKind.Markdown in (formats or ())
        return await self._from_tree(
            params.text_document, lambda document: views.hover(document, params.position, markdown)
        )

    async def _definition(self: _Server, params: types.DefinitionParams) -> types.Location | None:
        return await self._from_tree(
            params.text_document, lambda document: views.definition(document, params.position)
        )

    async def _complete(
        self: _Server, params: types.CompletionParams
    ) -> list[types.CompletionItem] | None:
        return await self._from_tree(
            params.text_document, lambda document: completions(document, params.position)
        )

    async def _outline(
        self: _Server, params: types.DocumentSymbolParams
    ) -> list[types.DocumentSymbol] | list[types.SymbolInformation] | None:
        nesting = "text_document.document_symbol.hierarchical_document_symbol_support"
        if self._capability(nesting):
            return await self._from_tree(params.text_document, views.outline)
        return await self._from_tree(params.text_document, views.flat_outline)

    async def _from_tree(
        self, named: types.TextDocumentIdentifier, view: Callable[[Document], _Answer]
    ) -> _Answer | None:
        """In a thread, so that parsing a huge file holds up nothing else."""
        document = self._documents.get(named.uri)
        return None if document is None else await asyncio.to_thread(view, document)
