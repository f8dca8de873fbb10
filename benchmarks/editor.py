"""How soon `bluejay lsp` publishes the error of an edit, and whether its memory grows.

    python benchmarks/editor.py [--edits 1000]
    python benchmarks/editor.py --corpus CORPUS

The file has 500 lines, and one declaration near the top that diverges, so every edit has a check
to cancel. Each edit mends the last bug and plants one in another function, where no earlier
counterexample applies. The time includes the server's pause for typing.

With a corpus, each edit instead turns `NAME.well.bjy` into a `NAME_1.ill.bjy` of the group `real`.
"""

from __future__ import annotations

import argparse
import asyncio
import statistics
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
from lsprotocol import types
from pygls.lsp.client import LanguageClient

URI = "file:///benchmark.bjy"
FUNCTIONS = 83
TIMED_EDITS = 20
MEMORY_SAMPLES = 5
SECONDS_BEFORE_AN_EDIT = 2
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

    async def open(self, text: str) -> None:
        await self.start_io(sys.executable, "-m", "bluejay", "lsp")
        await self.initialize_async(types.InitializeParams(types.ClientCapabilities()))
        self.initialized(types.InitializedParams())
        item = types.TextDocumentItem(URI, "bluejay", 0, text)
        self.text_document_did_open(types.DidOpenTextDocumentParams(item))

    async def close(self) -> None:
        await self.shutdown_async(None)
        self.exit(None)
        await self.stop()

    def change(self, version: int, text: str) -> None:
        named = types.VersionedTextDocumentIdentifier(uri=URI, version=version)
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.text_document_did_change(types.DidChangeTextDocumentParams(named, [change]))

    async def errors_of(self, version: int) -> list[types.Diagnostic]:
        async with asyncio.timeout(10):
            while True:
                news = await self._news.get()
                errors = [
                    d for d in news.diagnostics if d.severity is types.DiagnosticSeverity.Error
                ]
                if news.version == version and errors:
                    return errors

    async def seconds_for(self, edit: int) -> float:
        began = time.perf_counter()
        self.change(edit, text_after(edit))
        (found,) = await self.errors_of(edit)
        assert f"{broken_by(edit)}`" in found.message, found.message
        return time.perf_counter() - began


def memory() -> str:
    (server,) = psutil.Process().children()
    (worker,) = server.children()
    sizes = (process.memory_info().rss / 2**20 for process in (server, worker))
    return "server {:.1f} MiB, worker {:.1f} MiB".format(*sizes)


async def measure(edits: int) -> None:
    editor = Editor()
    await editor.open(text_after(0))
    await editor.errors_of(0)

    times = [1000 * await editor.seconds_for(edit) for edit in range(1, TIMED_EDITS + 1)]
    print(
        f"{len(text_after(0).splitlines())} lines, {TIMED_EDITS} edits: median "
        f"{statistics.median(times):.0f} ms (from {min(times):.0f} to {max(times):.0f})"
    )
    print(f"after {TIMED_EDITS:>5} edits: {memory()}", flush=True)
    for edit in range(TIMED_EDITS + 1, edits + 1):
        await editor.seconds_for(edit)
        if edit % (edits // MEMORY_SAMPLES) == 0:
            print(f"after {edit:>5} edits: {memory()}", flush=True)
    await editor.close()


async def measure_planted(corpus: Path) -> None:
    """An error that is not found counts as the whole wait."""
    times = []
    for path in sorted(corpus.glob("real/*.ill.bjy")):
        editor = Editor()
        correct = path.with_name(f"{path.name.rpartition('_')[0]}.well.bjy")
        await editor.open(correct.read_text(encoding="utf-8"))
        await asyncio.sleep(SECONDS_BEFORE_AN_EDIT)
        began = time.perf_counter()
        editor.change(1, path.read_text(encoding="utf-8"))
        with suppress(TimeoutError):
            await editor.errors_of(1)
        times.append(1000 * (time.perf_counter() - began))
        print(f"{path.name}: {times[-1]:.0f} ms", flush=True)
        await editor.close()
    print(f"{len(times)} edits: median {statistics.median(times):.0f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Time the language server's answer to an edit.")
    parser.add_argument("--edits", type=int, default=1000, help="how many edits to make in all")
    parser.add_argument("--corpus", type=Path, help="plant the bugs of its real programs instead")
    arguments = parser.parse_args()
    asyncio.run(measure_planted(arguments.corpus) if arguments.corpus else measure(arguments.edits))
