"""Diagnostics placed in a source text."""

from __future__ import annotations

from typing import Any, Literal

from bluejay.results import Call, Diagnostic
from bluejay.syntax.source import InvalidSource, Source
from bluejay.syntax.tree import Node, Span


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
        path=source.path_at(span[0]),
        line=line,
        column=column,
        end_line=end_line,
        end_column=end_column,
        **details,
    )


def call_at(source: Source, offset: int, text: str) -> Call:
    line, column = source.position(offset)
    return Call(text=text, line=line, column=column, path=source.path_at(offset))


def on_line(source: Source, node: Node | None) -> str:
    """Such as " on line 3 of money.bjy", to end a phrase with; or nothing, in the library."""
    if node is None or not is_users(source, node):
        return ""
    path = source.path_at(node.span[0])
    return f" on line {source.position(node.span[0])[0]}" + (f" of {path}" if path else "")


def is_users(source: Source, node: Node) -> bool:
    """Whether a node is in a text that the user wrote, so that a report may point at it."""
    return not source.in_library(node.span[0])


def rejected(source: Source, error: InvalidSource) -> Diagnostic:
    chain = tuple(call_at(source, span[0], source.excerpt(span)) for span in error.imports)
    return placed(source, error.span, error.code, error.message, hint=error.hint, chain=chain)
