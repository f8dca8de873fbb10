"""What the editor is shown of a document, in the protocol's terms."""

from __future__ import annotations

from lsprotocol import types

from bluejay.lsp.document import Document
from bluejay.lsp.navigation import Binder
from bluejay.report.details import details_of, headline
from bluejay.results import Diagnostic
from bluejay.syntax import tree

_LONGEST_TYPE_IN_HOVER = 2000
_LONGEST_DETAIL = 100
_DEEPEST_OUTLINE = 8


def diagnostic(document: Document, found: Diagnostic) -> types.Diagnostic:
    position = document.positions.position
    rows, related = [headline(found)], []
    for key, text, place in details_of(found):
        rows.append(f"{key}: {text}" if key else f"  {text}")
        if place is not None:
            point = position(place.line, place.column)
            location = types.Location(document.uri, types.Range(point, point))
            words = "the type is declared here" if key == "expected" else text
            related.append(types.DiagnosticRelatedInformation(location, words))
    severities = types.DiagnosticSeverity
    return types.Diagnostic(
        range=types.Range(
            position(found.line, found.column), position(found.end_line, found.end_column)
        ),
        message="\n".join(rows),
        severity=severities.Error if found.severity == "error" else severities.Warning,
        code=found.code,
        source="bluejay",
        related_information=related or None,
    )


def inlay_hints(document: Document, shown: types.Range) -> list[types.InlayHint]:
    """At the end of a line, a verdict that comes or goes moves none of the code."""
    hints = [
        types.InlayHint(document.positions.line_end(declaration.line), verdict, padding_left=True)
        for declaration, verdict in document.verdicts()
        if shown.start.line < declaration.line <= shown.end.line + 1
    ]
    return [hint for hint in hints if shown.start <= hint.position <= shown.end]


def hover(document: Document, position: types.Position, markdown: bool) -> types.Hover | None:
    resolved = document.navigator.resolve(document.positions.offset(position))
    if resolved is None:
        return None
    span, binder = resolved
    header = _header(document, binder)
    # Four backticks, since the type may hold a run of three.
    paragraphs = [f"````bluejay\n{header}\n````" if markdown else header]
    if binder.binding is not None:
        place = document.source.position(binder.binding.name_span[0])
        paragraphs += [
            verdict
            for declaration, verdict in document.verdicts()
            if (declaration.line, declaration.column) == place
        ]
    kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
    content = types.MarkupContent(kind, "\n\n".join(paragraphs))
    return types.Hover(content, document.positions.range(span))


def _header(document: Document, binder: Binder) -> str:
    binding, declared = binder.binding, binder.declared
    if declared is None:
        value = binding.value if binding else None
        return " ".join(
            [binder.name, *(value.parameters if isinstance(value, tree.Lambda) else [])]
        )
    written = _clipped(document.source.text[slice(*declared.span)], _LONGEST_TYPE_IN_HOVER)
    return f"{binder.name}{' ' if binding and binding.signature else ' : '}{written}"


def _clipped(text: str, length: int) -> str:
    return text if len(text) <= length else text[:length] + "..."


def definition(document: Document, position: types.Position) -> types.Location | None:
    resolved = document.navigator.resolve(document.positions.offset(position))
    if resolved is None:
        return None
    span = document.navigator.name_span(resolved[1])
    return types.Location(document.uri, document.positions.range(span))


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
