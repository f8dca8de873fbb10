"""Results as a SARIF 2.1.0 log, for code scanning services."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from bluejay.report.codes import DESCRIPTIONS
from bluejay.report.text import details_of
from bluejay.results import Diagnostic, FileResult

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_Json = dict[str, object]


def render_sarif(results: Sequence[FileResult], version: str, *, complete: bool) -> str:
    """`complete` is false if the check was cut short."""
    codes = sorted({found.code for result in results for found in result.diagnostics})
    rules = [{"id": code, "shortDescription": {"text": DESCRIPTIONS[code]}} for code in codes]
    run = {
        "tool": {"driver": {"name": "Bluejay", "version": version, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "invocations": [
            {
                "executionSuccessful": complete,
                "toolExecutionNotifications": [
                    note for result in results for note in _inconclusive_notes(result)
                ],
            }
        ],
        "results": [
            _result(found, result.path, codes.index(found.code))
            for result in results
            for found in result.diagnostics
        ],
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _result(found: Diagnostic, path: str, rule_index: int) -> _Json:
    rows = [(key, text.rstrip()) for key, text, _ in details_of(found, path) if text]
    details = [f"{key}: {text}" if key else text for key, text in rows]
    span = {
        "startLine": found.line,
        "startColumn": found.column,
        "endLine": found.end_line,
        "endColumn": found.end_column,
    }
    related = [(call.text, call.line, call.column) for call in found.chain]
    if found.expected_line is not None and found.expected_column is not None:
        related.append(("the declared type", found.expected_line, found.expected_column))
    return {
        "ruleId": found.code,
        "ruleIndex": rule_index,
        "level": found.severity,
        "message": _message("\n".join([found.message, *details])),
        "locations": [_location(path, span)],
        "relatedLocations": [
            {"id": index, "message": _message(text), **_point(path, line, column)}
            for index, (text, line, column) in enumerate(related)
        ],
    }


def _inconclusive_notes(result: FileResult) -> list[_Json]:
    return [
        {
            "level": "note",
            "message": _message(f"`{declaration.name}` is inconclusive: {declaration.reason}"),
            "locations": [_point(result.path, declaration.line, declaration.column)],
        }
        for declaration in result.declarations
        if declaration.verdict == "inconclusive"
    ]


def _message(text: str) -> _Json:
    # SARIF reads `{0}` as a placeholder (section 3.11.5), so a literal brace is doubled.
    return {"text": text.replace("{", "{{").replace("}", "}}")}


def _point(path: str, line: int, column: int) -> _Json:
    return _location(path, {"startLine": line, "startColumn": column})


def _location(path: str, region: dict[str, int]) -> _Json:
    return {"physicalLocation": {"artifactLocation": {"uri": _uri(path)}, "region": region}}


def _uri(path: str) -> str:
    """Relative to the working directory, which in CI is the root of the repository."""
    try:
        relative = os.path.relpath(path)
    except ValueError:  # Another Windows drive has no relative path.
        return Path(path).absolute().as_uri()
    return quote(os.fsencode(relative.replace(os.sep, "/")))
