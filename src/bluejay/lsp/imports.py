"""From an import statement of an open file to the file that it names."""

from __future__ import annotations

import os

from bluejay.loader import File
from bluejay.lsp.document import Document
from bluejay.syntax import tree
from bluejay.syntax.decode import decode
from bluejay.syntax.parser import recover


def imported_file(document: Document, statement: tree.Import) -> File | None:
    try:
        return document.buffers.read(os.path.join(os.path.dirname(document.path), statement.path))
    except OSError:
        return None


def imported_program(document: Document, statement: tree.Import) -> tree.Program | None:
    file = imported_file(document, statement)
    return None if file is None else recover(decode(file.data)).program
