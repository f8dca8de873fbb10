"""Diagnostics in the protocol's terms, each under the file that the editor should show it in."""

from __future__ import annotations

import os

from lsprotocol import types

from bluejay.lsp.document import Document
from bluejay.report.details import details_of, headline
from bluejay.report.style import Style
from bluejay.results import Diagnostic


def problems(document: Document) -> dict[str, list[types.Diagnostic]]:
    """By URI. One that lies in an imported file is also shown where this file leads to it."""
    shown: dict[str, list[types.Diagnostic]] = {document.uri: []}
    for found in document.diagnostics():
        start, end = (found.line, found.column), (found.end_line, found.end_column)
        home = document.location(found.path, start, end)
        shown.setdefault(home.uri, []).append(_problem(document, found, home.range))
        if not document.is_own(found.path):
            echo = _problem(document, found, _way_to(document, found))
            echo.message = f"in {os.path.basename(found.path or '')}:{found.line}: {echo.message}"
            origin = types.DiagnosticRelatedInformation(home, "the error is here")
            echo.related_information = [origin, *(echo.related_information or ())]
            shown[document.uri].append(echo)
    return shown


def _problem(document: Document, found: Diagnostic, marked: types.Range) -> types.Diagnostic:
    printable = Style().printable
    rows, related = [headline(found)], []
    for key, text, place in details_of(found):
        rows.append(f"{key}: {text}" if key else f"  {text}")
        if place is not None:
            point = place.line, place.column
            words = "the type is declared here" if key == "expected" else printable(text)
            location = document.location(place.path, point, point)
            related.append(types.DiagnosticRelatedInformation(location, words))
    severities = types.DiagnosticSeverity
    return types.Diagnostic(
        range=marked,
        message="\n".join(map(printable, rows)),
        severity=severities.Error if found.severity == "error" else severities.Warning,
        code=found.code,
        source="bluejay",
        related_information=related or None,
    )


def _way_to(document: Document, found: Diagnostic) -> types.Range:
    """This file's last call on the way to an error in another, or else the likeliest import."""
    calls = [call for call in found.chain if document.is_own(call.path)]
    if calls:
        line, positions = calls[-1].line, document.positions
        return types.Range(positions.position(line, calls[-1].column), positions.line_end(line))
    imports = document.navigator.program.imports
    file = os.path.basename(found.path or "")
    likely = [each for each in imports if os.path.basename(each.path) == file] or imports
    return document.positions.range(likely[0].span if likely else (0, 0))
