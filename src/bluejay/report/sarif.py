"""Results as a SARIF 2.1.0 log, for code scanning services."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from bluejay.report.codes import CODES
from bluejay.report.details import details_of, headline
from bluejay.report.style import Style
from bluejay.results import Diagnostic, FileResult

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_Json = dict[str, object]


def render_sarif(results: Sequence[FileResult], version: str, *, complete: bool) -> str:
    """`complete` is false if the check was cut short."""
    codes = sorted({found.code for result in results for found in result.diagnostics})
    rules = [_rule(code) for code in codes]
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


def _rule(code: str) -> _Json:
    summary, remedy = CODES[code]
    return {
        "id": code,
        "shortDescription": {"text": summary},
        "fullDescription": {"text": f"{summary} {remedy}"},
        "help": {"text": remedy},
    }


def _result(found: Diagnostic, path: str, rule_index: int) -> _Json:
    """GitHub shows a related location only where the message links to it by its id."""
    lines, related = [_escaped(headline(found))], list[_Json]()
    for key, text, place in details_of(found):
        line = _escaped(f"{key}: {text}" if key else f"  {text}")
        if place is not None:
            number = len(related) + 1
            point = _point(place.path or path, place.line, place.column)
            related.append({"id": number, "message": _message(text), **point})
            line += f" [{place.relation} line {place.line}]({number})"
        lines.append(line)
    span = {
        "startLine": found.line,
        "startColumn": found.column,
        "endLine": found.end_line,
        "endColumn": found.end_column,
    }
    return {
        "ruleId": found.code,
        "ruleIndex": rule_index,
        "level": found.severity,
        "message": {"text": "\n".join(lines)},
        "locations": [_location(found.path or path, span)],
        "relatedLocations": related,
    }


def _inconclusive_notes(result: FileResult) -> list[_Json]:
    return [
        {
            "level": "note",
            "message": _message(f"`{declaration.name}` is inconclusive: {declaration.reason}"),
            "locations": [
                _point(declaration.path or result.path, declaration.line, declaration.column)
            ],
        }
        for declaration in result.declarations
        if declaration.verdict == "inconclusive"
    ]


def _message(text: str) -> _Json:
    return {"text": _escaped(text)}


def _escaped(text: str) -> str:
    """SARIF reads `{0}` as a placeholder (3.11.5), and `[words](1)` as a link (3.11.6)."""
    text = Style().printable(text).replace("{", "{{").replace("}", "}}")
    return re.sub(r"[][\\]", r"\\\g<0>", text) if "](" in text else text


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
