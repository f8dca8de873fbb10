"""Code that notes which way it turns, and by how much each comparison misses."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.runtime.compile.codegen import FunctionWriter
from bluejay.runtime.compile.compiler import Compiler

if TYPE_CHECKING:
    from bluejay.analysis.scoping import Scopes
    from bluejay.runtime.compile.templates import Fusion, Template
    from bluejay.runtime.machine import Machine
    from bluejay.syntax.tree import Binary, Expr

_COMPARISONS = ("==", "<>", "<", "<=", ">", ">=")
_WIDEST_GAP = 1 << 60
_POSITION_BITS = 28
ARM_MASK = (1 << _POSITION_BITS) - 1
"""The part of a turn that tells the arm alone."""


class CoveringCompiler(Compiler):
    def __init__(self, machine: Machine, scopes: Scopes) -> None:
        super().__init__(machine, scopes)
        self.turns: list[int] = []
        """A number for each arm taken, which also tells the call that its function came from."""
        self.gaps: set[tuple[int, int]] = set()
        """The place of each comparison of plain integers, with their difference."""

    def writer(self, template: Template, fusion: Fusion | None) -> FunctionWriter:
        return _CoveringWriter(self, template, fusion)


class _CoveringWriter(FunctionWriter):
    compiler: CoveringCompiler

    def enter_arm(self, arm: Expr) -> None:
        note = self.constant(self.compiler.turns.append)
        self.emit(f"{note}((where.span[0] << {_POSITION_BITS}) + {arm.span[0]})")

    def binary(self, node: Binary, left: str, right: str) -> str:
        if node.operator in _COMPARISONS:
            near = f"-{_WIDEST_GAP} < (gap := {left} - {right}) < {_WIDEST_GAP}"
            tests = " and ".join([*self.guards("int", left, right), near])
            note = self.constant(self.compiler.gaps.add)
            self.emit(f"if {tests}: {note}(({node.right.span[0]}, gap))")
        return super().binary(node, left, right)
