"""Code that notes which way it turns, and by how much each comparison misses."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from bluejay.runtime.compile.codegen import FunctionWriter
from bluejay.runtime.compile.compiler import Compiler
from bluejay.runtime.machine import Machine
from bluejay.runtime.toplevel import TopLevel

if TYPE_CHECKING:
    from bluejay.analysis.outline import Outline
    from bluejay.analysis.scoping import Scopes
    from bluejay.runtime.compile.templates import Fusion, Template
    from bluejay.runtime.hooks import Hooks
    from bluejay.runtime.values import Value
    from bluejay.syntax.tree import Binary, Expr

_COMPARISONS = ("=", "==", "<>", "<", "<=", ">", ">=")
_WIDEST_GAP = 1 << 60
_POSITION_BITS = 28
ARM_MASK = (1 << _POSITION_BITS) - 1
"""The part of a turn that tells the arm alone."""


class Covered:
    """A program on a machine of its own, with what its last run did."""

    def __init__(self, outline: Outline, clock: Callable[[], None], hooks: Hooks, wraps: bool):
        self.turns: list[int] = []
        """A number for each arm taken, which also tells the call that its function came from."""
        self.gaps: set[tuple[int, int]] = set()
        """The place of each comparison of plain integers, with their difference."""
        self.divisions: dict[int, tuple[Value, Value]] = {}
        """The last operands of each `/` and `%`, by its place."""
        self.machine = Machine(clock, hooks, wraps)
        self.top = TopLevel(outline, self.machine, _CoveringCompiler(self, outline.scopes))

    def clear(self) -> None:
        self.turns.clear()
        self.gaps.clear()
        self.divisions.clear()

    def arms(self) -> frozenset[int]:
        return frozenset(map(ARM_MASK.__and__, self.turns))

    def distances(self) -> list[int]:
        """What would bring the sides of a comparison together, or a dividend to a multiple."""
        found = list({place: gap for place, gap in sorted(self.gaps) if gap}.values())
        for dividend, divisor in self.divisions.values():
            if type(dividend) is type(divisor) is int and divisor:
                found += [dividend % divisor, -dividend % divisor]
        return found


class _CoveringCompiler(Compiler):
    def __init__(self, covered: Covered, scopes: Scopes) -> None:
        super().__init__(covered.machine, scopes)
        self.covered = covered

    def writer(self, template: Template, fusion: Fusion | None) -> FunctionWriter:
        return _CoveringWriter(self, template, fusion)


class _CoveringWriter(FunctionWriter):
    compiler: _CoveringCompiler

    def enter_arm(self, arm: Expr) -> None:
        note = self.constant(self.compiler.covered.turns.append)
        self.emit(f"{note}((where.span[0] << {_POSITION_BITS}) + {arm.span[0]})")

    def binary(self, node: Binary, left: str, right: str) -> str:
        if node.operator in _COMPARISONS:
            near = f"-{_WIDEST_GAP} < (gap := {left} - {right}) < {_WIDEST_GAP}"
            tests = " and ".join([*self.guards("int", left, right), near])
            note = self.constant(self.compiler.covered.gaps.add)
            self.emit(f"if {tests}: {note}(({node.right.span[0]}, gap))")
        elif node.operator in ("/", "%"):
            divisions = self.constant(self.compiler.covered.divisions)
            self.emit(f"{divisions}[{node.right.span[0]}] = {left}, {right}")
        return super().binary(node, left, right)
