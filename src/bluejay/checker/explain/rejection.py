"""Diagnostics placed in a source text."""

from __future__ import annotations

from typing import Any, Literal

from bluejay.results import Diagnostic
from bluejay.syntax.source import InvalidSource, Source
from bluejay.syntax.tree import Span


def placed(
    source: Source,
    span: Span,
    code: str,
    message: str,
    severity: Literal["error", "warning"] = "error",
    **details: Any,
) -> Diagnostic:
    line, column = source.position(span[0])
    end_line, end_column = source.position(span[1])
    return Diagnostic(
        severity=severity,
        code=code,
        message=message,
        line=line,
        column=column,
        end_line=end_line,
        end_column=end_column,
        **details,
    )


def rejected(source: Source, error: InvalidSource) -> Diagnostic:
    return placed(source, error.span, error.code, error.message, hint=error.hint)
