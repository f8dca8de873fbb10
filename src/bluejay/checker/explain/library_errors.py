"""An error inside the library, in terms of what the library asks of its callers."""

from __future__ import annotations

from bluejay.loader import library
from bluejay.syntax.dialects import LIBRARY_MODULES
from bluejay.syntax.source import Source
from bluejay.syntax.tree import Span

_NEEDS = "Needs "
"""Starts the sentence of a library function's comment that states its precondition."""


def reworded(source: Source, span: Span, code: str, message: str, callees: list[str]) -> str:
    """`callees` has the function that the user's code called, if that is known."""
    module, name = _function_at(source, span[0])
    docs = [each.doc for each in library.entries() if (each.module, each.name) == (module, name)]
    if code == "assertion" and docs and _NEEDS in docs[0]:
        return f"`{module}.{name}` needs {docs[0].partition(_NEEDS)[2].removesuffix('.')}"
    function = callees[0] if callees else f"{module}.{name}"
    return f"`{function}` is given arguments that it cannot take: {message}"


def _function_at(source: Source, offset: int) -> tuple[str, str]:
    path, line = source.path_at(offset), source.position(offset)[0]
    module = next(each for each in LIBRARY_MODULES if library.module(each).path == path)
    _, text, program = library.module(module)
    bindings = [each for let in program.statements for each in let.bindings]
    return module, [each.name for each in bindings if text.position(each.span[0])[0] <= line][-1]
