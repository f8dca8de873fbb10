"""Results as one JSON document. Its keys are promised: add, but never change."""

from __future__ import annotations

import json
from collections.abc import Sequence

from bluejay.results import Call, Declaration, Diagnostic, FileResult


def render_json(results: Sequence[FileResult]) -> str:
    return json.dumps({"version": 1, "files": [_file(result) for result in results]}) + "\n"


def _file(result: FileResult) -> dict[str, object]:
    return {
        "path": result.path,
        "verdict": result.verdict,
        "seconds": round(result.seconds, 6),
        "declarations": [_declaration(each, result.path) for each in result.declarations],
        "diagnostics": [_diagnostic(found) for found in result.diagnostics],
    }


def _declaration(declaration: Declaration, path: str) -> dict[str, object]:
    return {
        "name": declaration.name,
        "path": declaration.path or path,
        "line": declaration.line,
        "verdict": declaration.verdict,
        "reason": declaration.reason,
        "proof": declaration.proof,
        "annotated": declaration.annotated,
        "assumes": declaration.assumes,
        "member_of": declaration.member_of,
    }


def _diagnostic(found: Diagnostic) -> dict[str, object]:
    return {
        "severity": found.severity,
        "code": found.code,
        "declaration": found.declaration,
        "message": found.message,
        "path": found.path,
        "line": found.line,
        "column": found.column,
        "end_line": found.end_line,
        "end_column": found.end_column,
        "call": found.call,
        "example": found.example,
        "expected": found.expected,
        "actual": found.actual,
        "events": found.events,
        "chain": _placed(found.chain),
        "because": _placed(found.because),
        "calls": _placed(found.calls),
        "hint": found.hint,
    }


def _placed(calls: Sequence[Call]) -> list[dict[str, object]]:
    return [
        {"text": call.text, "path": call.path, "line": call.line, "column": call.column}
        for call in calls
    ]
