"""How soon `bluejay lsp` publishes the error of an edit, and whether its memory grows.

    python -m benchmarks.editor [--edits 1000]
    python -m benchmarks.editor --corpus CORPUS

The file has 500 lines, and one declaration near the top that diverges, so every edit has a check
to cancel. Each edit mends the last bug and plants one in another function, where no earlier
counterexample applies. The time includes the server's pause for typing.

With a corpus, the programs are those of its group `real`. A slip changes one token at random, and
a planted bug turns `NAME.well.bjy` into `NAME_1.ill.bjy`.
"""

from __future__ import annotations

import argparse
import asyncio
import statistics
import sys
import time
from contextlib import suppress
from itertools import islice
from pathlib import Path

import psutil
from lsprotocol import types
from pygls.lsp.client import LanguageClient

from tools.crosscheck.campaigns import mutated
from tools.crosscheck.corpus import read_corpus

URI = "file:///benchmark.bjy"
FUNCTIONS = 83
TIMED_EDITS = 20
MEMORY_SAMPLES = 5
SECONDS_BEFORE_AN_EDIT = 2
PATIENCE = 10
SLIPS = 40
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

    async def errors_of(self, version: int, patience: float = PATIENCE) -> list[types.Diagnostic]:
        async with asyncio.timeout(patience):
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


async def milliseconds_to_error(correct: str, edited: str, patience: float) -> float | None:
    editor = Editor()
    await editor.open(correct)
    await asyncio.sleep(SECONDS_BEFORE_AN_EDIT)
    began, waited = time.perf_counter(), None
    editor.change(1, edited)
    with suppress(TimeoutError):
        await editor.errors_of(1, patience)
        waited = 1000 * (time.perf_counter() - began)
    await editor.close()
    return waited


async def measure_slips(corpus: Path) -> None:
    """A slip that gets no error may well be harmless, so it is left out."""
    originals = [each for each in read_corpus(corpus) if each.group == "real"]
    texts, times = {each.name: each.text for each in originals}, []
    for slip in islice(mutated(originals, 0), SLIPS):
        correct = texts[slip.name.partition(":")[0]]
        times.append(await milliseconds_to_error(correct, slip.text, 5))
    found = [each for each in times if each is not None]
    print(f"{len(found)} of {SLIPS} slips get an error: median {statistics.median(found):.0f} ms")


async def measure_planted(corpus: Path) -> None:
    """A bug that is not found counts as the whole wait."""
    times = []
    for path in sorted(corpus.glob("real/*.ill.bjy")):
        correct = path.with_name(f"{path.name.rpartition('_')[0]}.well.bjy")
        texts = [each.read_text(encoding="utf-8") for each in (correct, path)]
        times.append(await milliseconds_to_error(texts[0], texts[1], PATIENCE) or 1000 * PATIENCE)
    print(f"{len(times)} planted bugs: median {statistics.median(times):.0f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Time the language server's answer to an edit.")
    parser.add_argument("--edits", type=int, default=1000, help="how many edits to make in all")
    parser.add_argument("--corpus", type=Path, help="edit its real programs instead")
    arguments = parser.parse_args()
    if arguments.corpus:
        asyncio.run(measure_slips(arguments.corpus))
        asyncio.run(measure_planted(arguments.corpus))
    else:
        asyncio.run(measure(arguments.edits))
