"""Bluejay: a type checker that finds real bugs. Every submodule is private."""

from bluejay.api import check, run, translate
from bluejay.results import Call, Declaration, Diagnostic, FileResult, RunResult

__all__ = [
    "Call",
    "Declaration",
    "Diagnostic",
    "FileResult",
    "RunResult",
    "check",
    "run",
    "translate",
]
__version__ = "0.1.0"
