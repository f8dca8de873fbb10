"""Warnings that the text alone gives grounds for, whatever the verdict."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from bluejay.analysis.scoping import is_static
from bluejay.checker.explain.rejection import placed
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.checker.members import Members
    from bluejay.results import Diagnostic


def forgotten_deps(case: Case, position: int) -> Iterator[Diagnostic]:
    """Names in a signature that seem to mean a parameter, but mean something further out."""
    outline = case.outline
    declaration = outline.declarations[position]
    unbound = {use.name for use in outline.unbound[declaration.statement]}
    for binding in (declaration.binding, *outline.annotated_within(declaration)):
        for name, arrow in _plain_parameters(binding):
            use = outline.scopes.free(arrow.codomain).get(name)
            # In `(point : point)`, the parameter is only named after its type.
            if use is None or name in unbound or name in outline.scopes.free(arrow.domain):
                continue
            yield placed(
                case.source,
                use.span,
                "forgotten-dep",
                f"this `{name}` is not the parameter of `{binding.name}`, but an outer name",
                "warning",
                declaration=declaration.binding.name,
                hint=f"write `(dep {name} : ...)` to mean the parameter, or else rename it",
            )


def _plain_parameters(binding: tree.Binding) -> Iterator[tuple[str, tree.Arrow]]:
    rest = binding.annotation
    if binding.signature and isinstance(binding.value, tree.Lambda):
        for name in binding.value.parameters:
            assert isinstance(rest, tree.Arrow)
            if rest.parameter is None:
                yield name, rest
            rest = rest.codomain


def unreached_functions(case: Case, position: int) -> Iterator[Diagnostic]:
    """Functions with no type that no claim, and no code that runs at the top level, names."""
    binding = case.outline.declarations[position].binding
    if case.outline.may_run_later(position):
        return
    members = case.members(position)
    for function in _unreached_members(case, members) if members else [binding]:
        is_function = isinstance(function.value, tree.Lambda) and function.annotation is None
        is_named = not tree.is_hidden(function.name) and function.name != "_"
        if is_function and is_named and not _makes_a_type(function.value):
            yield placed(
                case.source,
                function.name_span,
                "unreached-function",
                f"no claim reaches `{function.name}`, so its body is never checked",
                "warning",
                declaration=binding.name,
                hint="give it a type, or call it from a declaration that has one",
            )


def _makes_a_type(function: tree.Expr) -> bool:
    """Such a function is part of the claims, and is no code that they leave unchecked."""
    while isinstance(function, tree.Lambda):
        function = function.body
    if isinstance(function, tree.Labelled):
        return function.kind != "record"
    return isinstance(function, tree.Arrow | tree.Refine | tree.Mu)


def _unreached_members(case: Case, members: Members) -> list[tree.Binding]:
    module = members.module.value
    assert isinstance(module, tree.Struct)
    if members.signature is None:
        return []
    wanted, unreached = set(members.signature), []
    for statement in reversed(module.statements):
        bindings = statement.bindings
        if any(b.name in wanted or b.annotation or not is_static(b.value) for b in bindings):
            wanted -= {binding.name for binding in bindings}
            wanted |= case.outline.scopes.free(statement).keys()
        else:
            unreached += bindings
    return unreached
