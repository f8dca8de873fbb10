"""What the editor is shown of a document, in the protocol's terms."""

from __future__ import annotations

import re

from lsprotocol import types

from bluejay.loader import library
from bluejay.lsp.document import Document
from bluejay.lsp.imports import imported_file
from bluejay.lsp.navigation import Binder
from bluejay.report.style import Style
from bluejay.syntax import tree
from bluejay.syntax.source import Source

_LONGEST_TYPE_IN_HOVER = 2000
_LONGEST_DETAIL = 100
_DEEPEST_OUTLINE = 8
_SHORTEST_FENCE = 4


def inlay_hints(document: Document, shown: types.Range) -> list[types.InlayHint]:
    """At the end of a line, a verdict that comes or goes moves none of the code."""
    hints = [
        types.InlayHint(document.positions.line_end(declaration.line), verdict, padding_left=True)
        for declaration, verdict in document.verdicts()
        if shown.start.line < declaration.line <= shown.end.line + 1
    ]
    return [hint for hint in hints if shown.start <= hint.position <= shown.end]


def hover(document: Document, position: types.Position, markdown: bool) -> types.Hover | None:
    offset = document.positions.offset(position)
    if resolved := document.navigator.resolve(offset):
        span, binder = resolved
        header, notes = _header(document.source, binder), _verdicts_on(document, binder)
        notes = [_escaped(note) for note in notes] if markdown else notes
    elif foreign := _foreign_use(document, offset):
        span, binding = foreign
        header, notes = _described(document.loaded.source, binding)
    else:
        return None
    header = "\n".join(map(Style().printable, header.replace("\t", " ").split("\n")))
    kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
    text = "\n\n".join([_fenced(header) if markdown else header, *notes])
    return types.Hover(types.MarkupContent(kind, text), document.positions.range(span))


def _verdicts_on(document: Document, binder: Binder) -> list[str]:
    place = binder.binding and document.source.position(binder.binding.name_span[0])
    return [text for each, text in document.verdicts() if (each.line, each.column) == place]


def _foreign_use(document: Document, offset: int) -> tuple[tree.Span, tree.Binding] | None:
    """A name at the offset that the library or an imported file defines, such as `List.map`."""
    program = document.navigator.program
    uses = document.loaded.definitions.items() if program.imports or program.modules else ()
    return next((use for use in uses if use[0][0] <= offset <= use[0][1]), None)


def _described(source: Source, binding: tree.Binding) -> tuple[str, list[str]]:
    for entry in library.entries() if source.in_library(binding.span[0]) else ():
        if binding.name == f"{entry.module}.{entry.name}":
            return entry.usage, [entry.doc]
    return _header(source, Binder(binding.name, 0, binding.annotation, binding)), []


def _header(source: Source, binder: Binder) -> str:
    binding, declared = binder.binding, binder.declared
    if binder.imported is not None:
        return source.excerpt(binder.imported.span)
    if declared is None:
        value = binding.value if binding else None
        parameters = value.parameters if isinstance(value, tree.Lambda) else []
        return " ".join([binder.name, *parameters])
    written = _clipped(source.text_of(declared.span), _LONGEST_TYPE_IN_HOVER)
    return f"{binder.name}{' ' if binding and binding.signature else ' : '}{written}"


def _fenced(code: str) -> str:
    """The fence is longer than any run of backticks in the code, so that none can close it."""
    fence = "`" * max([_SHORTEST_FENCE, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}bluejay\n{code}\n{fence}"


def _escaped(text: str) -> str:
    """A reason may quote a string from the program, which must not be read as Markdown."""
    return re.sub(r"[][\\`*_<>&~!]", r"\\\g<0>", text)


def _clipped(text: str, length: int) -> str:
    return text if len(text) <= length else text[:length] + "..."


def definition(document: Document, position: types.Position) -> types.Location | None:
    offset = document.positions.offset(position)
    if resolved := document.navigator.resolve(offset):
        binder = resolved[1]
        if file := binder.imported and imported_file(document, binder.imported):
            return document.location(file.path, (1, 1), (1, 1))
        span = document.navigator.name_span(binder)
        return types.Location(document.uri, document.positions.range(span))
    if foreign := _foreign_use(document, offset):
        source, (start, end) = document.loaded.source, foreign[1].name_span
        return document.location(
            source.path_at(start), source.position(start), source.position(end)
        )
    return None


def outline(document: Document) -> list[types.DocumentSymbol]:
    return _symbols(document, document.navigator.program.statements, _DEEPEST_OUTLINE)


def flat_outline(document: Document) -> list[types.SymbolInformation]:
    return [
        types.SymbolInformation(
            location=types.Location(document.uri, symbol.range), name=symbol.name, kind=symbol.kind
        )
        for symbol in outline(document)
    ]


def _symbols(
    document: Document, statements: list[tree.Let], depth: int
) -> list[types.DocumentSymbol]:
    symbols = []
    for binding in (binding for let in statements for binding in let.bindings):
        if tree.is_hidden(binding.name):
            continue
        value, annotation = binding.value, binding.annotation
        body = value.body if isinstance(value, tree.Lambda) else value
        members = body.statements if isinstance(body, tree.Struct) and depth else []
        written = document.source.excerpt(annotation.span) if annotation else ""
        symbols.append(
            types.DocumentSymbol(
                name=binding.name,
                kind=_kind(value, body),
                range=document.positions.range(binding.span),
                selection_range=document.positions.range(binding.name_span),
                detail=_clipped(written, _LONGEST_DETAIL) or None,
                children=_symbols(document, members, depth - 1) or None,
            )
        )
    return symbols


def _kind(value: tree.Expr, body: tree.Expr) -> types.SymbolKind:
    if isinstance(body, tree.Struct):
        return types.SymbolKind.Module
    if isinstance(body, tree.Arrow | tree.Refine | tree.Mu) or (
        isinstance(body, tree.Labelled) and body.kind != "record"
    ):
        return types.SymbolKind.Interface
    if isinstance(value, tree.Lambda):
        return types.SymbolKind.Function
    return types.SymbolKind.Constant
