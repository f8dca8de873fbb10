"""An editor's side of a conversation with a real `bluejay lsp` process."""

import asyncio
import contextlib
import itertools
import sys

import psutil
import pytest_lsp
from lsprotocol import types

COMMAND = [sys.executable, "-m", "bluejay", "lsp"]
# Neither a search nor a proof can tell if this reaches 7, so its check lasts until the timeout.
ENDLESS = """\
let rec spin n = if n == 7 then true else spin ((n * n + 1) % 618970019642690137449562111)
let stuck (u : unit) : int = spin 8
"""


async def until(probe):
    """The first true answer. The limit only keeps a failure from hanging."""
    async with asyncio.timeout(40):
        while True:
            answer = probe()
            if answer := await answer if asyncio.iscoroutine(answer) else answer:
                return answer
            await asyncio.sleep(0.01)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Editor:
    def __init__(self, client):
        self.client = client
        self.published = []
        self.warnings = []
        self.refreshes = 0
        self._names = itertools.count()
        self._versions = itertools.count(1)

        @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def receive(params):
            self.published.append(params)

        @client.feature(types.WINDOW_SHOW_MESSAGE)
        def show(params):
            self.warnings.append(params.message)

        @client.feature(types.WORKSPACE_INLAY_HINT_REFRESH)
        def refresh(params):
            self.refreshes += 1

    @property
    def server(self):
        return psutil.Process(self.client._server.pid)

    def open(self, text, path=None):
        self.uri = path.as_uri() if path else f"file:///unsaved%20caf%C3%A9/{next(self._names)}.bjy"
        self.version = next(self._versions)
        item = types.TextDocumentItem(self.uri, "bluejay", self.version, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def edit(self, text):
        self.version = next(self._versions)
        named = types.VersionedTextDocumentIdentifier(uri=self.uri, version=self.version)
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(named, [change]))

    def close(self):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.document))

    @property
    def document(self):
        return types.TextDocumentIdentifier(self.uri)

    async def diagnostics(self, count, path=None):
        """Waits until the latest version of the current file, or the one at `path`, has so many."""

        def is_wanted(news):
            return news.uri == path.as_uri() if path else news.version == self.version

        def matching():
            latest = list(filter(is_wanted, self.published))[-1:]
            return [news for news in latest if len(news.diagnostics) == count]

        return list((await until(matching))[0].diagnostics)

    async def verdicts(self):
        everything = types.Range(types.Position(0, 0), types.Position(1000, 0))
        params = types.InlayHintParams(self.document, everything)
        hints = await self.client.text_document_inlay_hint_async(params)
        return {hint.position.line: hint.label for hint in hints}

    async def verdict(self, line, start):
        """Waits until the verdict on a line starts so."""

        async def matches():
            verdict = (await self.verdicts()).get(line, "")
            return verdict.startswith(start) and verdict

        return await until(matches)


@contextlib.asynccontextmanager
async def editor_session(capabilities=None, settings=None, cwd=None, command=COMMAND):
    client = pytest_lsp.LanguageClient()
    editor = Editor(client)
    await client.start_io(*command, cwd=cwd)
    if capabilities is None:
        capabilities = pytest_lsp.client_capabilities("visual-studio-code")
        capabilities.workspace.inlay_hint = types.InlayHintWorkspaceClientCapabilities(True)
    try:
        await client.initialize_session(
            types.InitializeParams(
                capabilities, initialization_options=settings or {"timeout": 600}
            )
        )
        yield editor
        if client._server.returncode is None:
            await client.shutdown_session()
    finally:
        if client._server.returncode is None:
            client._server.kill()
        await client.stop()
