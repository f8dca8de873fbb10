"""A file, its imports and the parts of the library that they use, as one program."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from bluejay.loader.files import File, Reader, Snapshot, read_import
from bluejay.syntax.decode import decode
from bluejay.syntax.parser import recover

if TYPE_CHECKING:
    from bluejay.syntax.source import InvalidSource, Source
    from bluejay.syntax.tree import Binding, Program, Span

__all__ = ["File", "Loaded", "Reader", "Snapshot", "gather", "load", "read_import"]


class Loaded(NamedTuple):
    source: Source
    """The file's own text, which can also place a span of any other file in the program."""
    program: Program
    """If there are errors, only the statements that do not depend on the broken ones."""
    errors: list[InvalidSource]
    files: dict[str, bytes | str]
    """The content of each imported file, by its path."""
    sought: list[str]
    """Every path that an import asked for, whether or not it could be read."""
    definitions: dict[Span, Binding]
    """Where each use of a name from another file is defined."""


def load(
    data: bytes | str, path: str, dialect: str | None = None, read: Reader = read_import
) -> Loaded:
    """Imports are relative to the folder of `path`, which need not be a file."""
    source = decode(data)
    parsed = recover(source, dialect)
    if not (parsed.errors or parsed.program.imports or parsed.program.modules):
        return Loaded(source, parsed.program, [], {}, [], {})
    from bluejay.loader.imports import ImportGraph
    from bluejay.loader.linker import Linker

    graph = ImportGraph(path, source, parsed, read)
    linker = Linker(graph)
    program = linker.link()
    return Loaded(
        graph.source, program, graph.errors, graph.files, graph.sought, linker.definitions
    )


def gather(
    data: bytes | str, path: str, dialect: str | None = None, read: Reader = read_import
) -> Snapshot:
    """Reads all that `load` would, so that it can then run where the files are not."""
    snapshot = Snapshot()
    source = decode(data)
    if "import" in source.text and '"' in source.text:
        from bluejay.loader.imports import ImportGraph

        ImportGraph(path, source, recover(source, dialect), snapshot.recording(read))
    return snapshot
