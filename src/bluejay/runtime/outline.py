"""A program as a list of statements, and which earlier ones each of them needs."""

from __future__ import annotations

from typing import NamedTuple

from bluejay.runtime.scoping import Scopes, is_static
from bluejay.syntax import tree
from bluejay.syntax.tree import Binding, Let, Program

RESULT = "(result)"
"""The name given to the expression that ends a program in the 2024 dialect."""


class Unit(NamedTuple):
    """One top-level name: its statement, and its place in that statement's group."""

    statement: int
    member: int
    binding: Binding


class Outline:
    def __init__(self, program: Program) -> None:
        self.scopes = Scopes()
        self.statements = list(program.statements)
        if program.result is not None:
            span = program.result.span
            result = Binding(span, RESULT, span, None, program.result)
            self.statements.append(Let(span, False, [result]))
        self.units: list[Unit] = []
        self.uses: list[dict[str, Unit]] = []
        """For each statement, the earlier declarations that it names."""
        self.unbound: list[list[tree.Name]] = []
        visible: dict[str, Unit] = {}
        for index, statement in enumerate(self.statements):
            free = self.scopes.free(statement)
            self.uses.append({name: visible[name] for name in free if name in visible})
            self.unbound.append([use for name, use in free.items() if name not in visible])
            for member, binding in enumerate(statement.bindings):
                visible[binding.name] = Unit(index, member, binding)
                self.units.append(visible[binding.name])

    def surely_passes(self, index: int) -> bool:
        """Whether a run that does not fail at a statement gets past it."""
        return all(
            is_static(binding.value) and (not binding.annotation or is_static(binding.annotation))
            for binding in self.statements[index].bindings
        )
