"""A function's code apart from what it captures. It is compiled when first called."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from bluejay.analysis.scoping import shape

if TYPE_CHECKING:
    from bluejay.runtime.compile.compiler import Compiler
    from bluejay.runtime.values import Arguments, Closure, Code, Value
    from bluejay.syntax.tree import Expr, Let, Node

_CALLS_BEFORE_RECOMPILING = 300

Fusion = tuple[tuple[type, ...], type | None]
"""The classes that the arguments must have, and the class that the result must have."""


class Template:
    __slots__ = (
        "_fused",
        "_shapes",
        "arity",
        "body",
        "calls",
        "captured",
        "cells",
        "code",
        "compiler",
        "parameters",
    )

    def __init__(
        self,
        compiler: Compiler,
        parameters: list[str],
        body: Expr | Let,
        captured: list[str],
        cells: frozenset[str],
    ) -> None:
        self.compiler = compiler
        self.parameters = parameters
        self.body = body
        self.captured = captured
        self.cells = cells
        """Those captured names that are held in a `Cell`."""
        self.arity = len(parameters)
        self.code: Code = _compile_and_call
        self.calls = 0
        self._fused: dict[Fusion, Code] = {}
        self._shapes: dict[int, tuple[tuple[Hashable, ...], list[str]]] = {}

    @property
    def is_hot(self) -> bool:
        return self.calls >= _CALLS_BEFORE_RECOMPILING

    def note_call(self, closure: Closure) -> None:
        """Called by brief code, which gives way to fast code once it has run often enough."""
        self.calls += 1
        if self.calls == _CALLS_BEFORE_RECOMPILING:
            self.code = self.compiler.compile(self, None)
        closure.code = self.code

    def fused(self, arguments: tuple[type, ...], result: type | None) -> Code:
        """Code for a wrapper around this function, which checks those classes itself."""
        fusion = (arguments, result)
        if fusion not in self._fused:
            self._fused[fusion] = self.compiler.compile(self, fusion)
        return self._fused[fusion]

    def shape(self, applied: int = 0) -> tuple[tuple[Hashable, ...], list[str]]:
        """The `scoping.shape` of what is left after some arguments."""
        if applied not in self._shapes:
            self._shapes[applied] = shape(self.parameters[applied:], self.body)  # type: ignore[arg-type]
        return self._shapes[applied]


def _compile_and_call(closure: Closure, where: Node, arguments: Arguments) -> Value:
    template = closure.template
    if template.code is _compile_and_call:
        template.code = template.compiler.compile(template, None)
    closure.code = template.code
    return closure.code(closure, where, arguments)
