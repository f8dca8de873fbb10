"""How soon `bluejay lsp` publishes the error of an edit, and whether its memory grows.

    python benchmarks/editor.py [--edits 1000]

The file has 500 lines, and one declaration near the top that diverges, so every edit has a check
to cancel. Each edit mends the last bug and plants one in another function, where no earlier
counterexample applies. The time includes the server's pause for typing.
"""

from __future__ import annotations

import argparse
import asyncio
import statistics
import sys
import time

import psutil
from lsprotocol import types
from pygls.lsp.client import LanguageClient

URI = "file:///benchmark.bjy"
FUNCTIONS = 83
TIMED_EDITS = 20
MEMORY_SAMPLES = 5
DIVERGING = """\
let rec spin n = if n == 7 then true else spin ((n * n + 1) % 618970019642690137449562111)
let stuck (u : unit) : int = spin 8
"""
SHAPES = (
    """
let rebate{index} (price : int | price >= 0) (count : int) : {{ p : int | p >= 0 }} =
  if count > {index} && price >= {threshold}
  then price - {amount}
  else if count < 0 then 0
  else price
""",
    """
let rec stock{index} (lots : list {{ n : int | n >= 0 }}) : {{ n : int | n >= 0 }} =
  match lots with
  | [] -> 0
  | lot :: rest -> if lot >= {threshold} then lot - {amount} else stock{index} rest
  end
""",
)


def broken_by(edit: int) -> int:
    return edit * 37 % FUNCTIONS


def text_after(edit: int) -> str:
    text = DIVERGING
    for index in range(FUNCTIONS):
        threshold, amount = (edit + 10, edit + 11) if index == broken_by(edit) else (5, 5)
        text += SHAPES[index % 2].format(index=index, threshold=threshold, amount=amount)
    return text


class Editor(LanguageClient):
    def __init__(self) -> None:
        super().__init__("benchmark", "1")
        self._news: asyncio.Queue[types.PublishDiagnosticsParams] = asyncio.Queue()

        @self.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def receive(params: types.PublishDiagnosticsParams) -> None:
            self._news.put_nowait(params)

    async def error_of(self, edit: int) -> None:
        async with asyncio.timeout(30):
            while (news := await self._news.get()).version != edit or not news.diagnostics:
                pass
        (found,) = news.diagnostics
        assert f"{broken_by(edit)}`" in found.message, found.message

    async def seconds_for(self, edit: int) -> float:
        named = types.VersionedTextDocumentIdentifier(uri=URI, version=edit)
        change = types.TextDocumentContentChangeWholeDocument(text_after(edit))
        began = time.perf_counter()
        self.text_document_did_change(types.DidChangeTextDocumentParams(named, [change]))
        await self.error_of(edit)
        return time.perf_counter() - began


def memory() -> str:
    (server,) = psutil.Process().children()
    (worker,) = server.children()
    sizes = (process.memory_info().rss / 2**20 for process in (server, worker))
    return "server {:.1f} MiB, worker {:.1f} MiB".format(*sizes)


async def measure(edits: int) -> None:
    editor = Editor()
    await editor.start_io(sys.executable, "-m", "bluejay", "lsp")
    await editor.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    editor.initialized(types.InitializedParams())
    item = types.TextDocumentItem(URI, "bluejay", 0, text_after(0))
    editor.text_document_did_open(types.DidOpenTextDocumentParams(item))
    await editor.error_of(0)

    times = [1000 * await editor.seconds_for(edit) for edit in range(1, TIMED_EDITS + 1)]
    print(
        f"{len(item.text.splitlines())} lines, {TIMED_EDITS} edits: median "
        f"{statistics.median(times):.0f} ms (from {min(times):.0f} to {max(times):.0f})"
    )
    print(f"after {TIMED_EDITS:>5} edits: {memory()}", flush=True)
    for edit in range(TIMED_EDITS + 1, edits + 1):
        await editor.seconds_for(edit)
        if edit % (edits // MEMORY_SAMPLES) == 0:
            print(f"after {edit:>5} edits: {memory()}", flush=True)
    await editor.shutdown_async(None)
    editor.exit(None)
    await editor.stop()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Time the language server's answer to an edit.")
    parser.add_argument("--edits", type=int, default=1000, help="how many edits to make in all")
    asyncio.run(measure(parser.parse_args().edits))
