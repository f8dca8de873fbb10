"""A program as a list of statements, and which earlier ones each of them needs."""

from __future__ import annotations

from bisect import bisect_left
from functools import cached_property
from typing import NamedTuple

from bluejay.analysis.effects import Effects
from bluejay.analysis.scoping import Scopes, is_static
from bluejay.syntax import tree
from bluejay.syntax.tree import Binding, Let, Program

RESULT = "(result)"
"""The name given to the expression that ends a program in the 2024 dialect."""


def _start(binding: Binding) -> int:
    return binding.span[0]


class Declaration(NamedTuple):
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
        self.effects = Effects(self.scopes, self.statements)
        self.declarations: list[Declaration] = []
        self.uses: list[dict[str, Declaration]] = []
        """For each statement, the earlier declarations that it names."""
        self.unbound: list[list[tree.Name]] = []
        visible: dict[str, Declaration] = {}
        for index, statement in enumerate(self.statements):
            free = self.scopes.free(statement)
            self.uses.append({name: visible[name] for name in free if name in visible})
            self.unbound.append([use for name, use in free.items() if name not in visible])
            for member, binding in enumerate(statement.bindings):
                visible[binding.name] = Declaration(index, member, binding)
                self.declarations.append(visible[binding.name])

    @cached_property
    def is_core(self) -> bool:
        return any(use.name.startswith("$") for uses in self.unbound for use in uses)

    def effects_of_run(self, index: int) -> int:
        return self.effects.of_all(self.code_of_run(index))

    def code_of_run(self, index: int) -> list[Let]:
        """All that a statement can come to: itself, and the statements that it needs."""
        needed, waiting = {index}, [index]
        while waiting:
            used = {declaration.statement for declaration in self.uses[waiting.pop()].values()}
            waiting += used - needed
            needed |= used
        return [self.statements[each] for each in sorted(needed)]

    def annotated_within(self, declaration: Declaration) -> list[Binding]:
        """The bindings with a type inside a declaration, in order."""
        start, end = declaration.binding.span
        first = bisect_left(self._annotated, start, key=_start)
        inside = self._annotated[first : bisect_left(self._annotated, end, key=_start)]
        return [binding for binding in inside if binding is not declaration.binding]

    def may_run_later(self, position: int) -> bool:
        """Whether a declaration has no type, and the check of another may run its code."""
        declaration = self.declarations[position]
        return (
            declaration.binding.annotation is None and declaration.statement in self._used_by_checks
        )

    def relies_on_promises(self, index: int) -> bool:
        """Whether any declaration before a statement has a type inside it or on it."""
        return bool(self._annotated) and _start(self._annotated[0]) < self.statements[index].span[0]

    @cached_property
    def _annotated(self) -> list[Binding]:
        return sorted(self.scopes.annotated, key=_start)

    @cached_property
    def _used_by_checks(self) -> set[int]:
        used: set[int] = set()
        for index in reversed(range(len(self.statements))):
            bindings = self.statements[index].bindings
            is_checked = any(binding.annotation for binding in bindings)
            if is_checked and len(bindings) > 1:
                used.add(index)
            if is_checked or index in used or not self.surely_passes(index):
                used.update(declaration.statement for declaration in self.uses[index].values())
        return used

    def surely_passes(self, index: int) -> bool:
        """Whether a run that does not fail at a statement gets past it."""
        return all(
            is_static(binding.value) and _wraps_at_once(binding.annotation)
            for binding in self.statements[index].bindings
        )


def _wraps_at_once(annotation: tree.Expr | None) -> bool:
    """A type that is only named may be a signature, and wrapping at one runs code."""
    while isinstance(annotation, tree.Refine) and is_static(annotation):
        annotation = annotation.base
    is_plain = isinstance(annotation, tree.Arrow | tree.Keyword)
    return annotation is None or (is_plain and is_static(annotation))
