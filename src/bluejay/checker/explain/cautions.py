"""Warnings that a verdict says less than it seems to."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from bluejay.checker.explain.lints import forgotten_deps, unreached_functions
from bluejay.checker.explain.rejection import placed
from bluejay.runtime.machine import RETURNED, TRIED
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.results import Diagnostic
    from bluejay.search.problem import Problem


def vacuity(case: Case, position: int, problem: Problem) -> tuple[Diagnostic, ...]:
    """For a declaration that `problem` has just proved."""
    binding = case.outline.declarations[position].binding
    stages = problem.progress
    starved = [arrow for arrow, stage in stages.items() if stage == TRIED]
    never_returns = any(stage != RETURNED for stage in stages.values())
    if starved and isinstance(starved[0], tree.Arrow):
        span = starved[0].domain.span
        message = (
            f"no argument has this type, so the proof of `{binding.name}` never makes the call"
        )
    elif problem.assumption is not None and (never_returns or not (stages or problem.has_passed)):
        span = problem.assumption.span
        message = f"`{binding.name}` is proved only because no run gets past this assumption"
    else:
        return ()
    if case.source.in_library(span[0]) or _is_imported(case, position):
        return ()
    warning = placed(case.source, span, "vacuous", message, "warning", declaration=binding.name)
    return (warning, *forgotten_deps(case, position))


def cautions(case: Case, position: int, proved: Problem | None) -> tuple[Diagnostic, ...]:
    """For a declaration in which no error was found."""
    if _is_imported(case, position):
        return ()
    found = [*_unbound_names(case, position), *forgotten_deps(case, position)]
    unchecked = []
    if proved is not None and not case.outline.may_run_later(position):
        unchecked = list(_unchecked_annotations(case, position, proved))
    # An annotation that is never reached tells of the function around it too.
    found += unchecked or unreached_functions(case, position)
    return tuple(sorted(found, key=lambda warning: (warning.line, warning.column)))


def _is_imported(case: Case, position: int) -> bool:
    """Its warnings are for the check of its own file, which sees all that the file does with it."""
    return case.source.path_at(case.outline.declarations[position].binding.span[0]) is not None


def _unbound_names(case: Case, position: int) -> Iterator[Diagnostic]:
    declaration = case.outline.declarations[position]
    for use in case.outline.unbound[declaration.statement]:
        if not use.name.startswith("$") and case.position_of(use) == position:
            from bluejay.checker.explain.advice import about_unbound

            yield placed(
                case.source,
                use.span,
                "unreached-unbound",
                f"`{use.name}` is not defined, which is an error if this code is ever reached",
                "warning",
                declaration=declaration.binding.name,
                hint=about_unbound(use, declaration.binding, case.source),
            )


def _unchecked_annotations(case: Case, position: int, proved: Problem) -> Iterator[Diagnostic]:
    declaration = case.outline.declarations[position]
    end = -1
    for inner in case.outline.annotated_within(declaration):
        is_reached = inner in proved.machine.reached or inner in case.top.machine.reached
        if not is_reached and inner.span[0] >= end:
            end = inner.span[1]
            yield placed(
                case.source,
                inner.name_span,
                "never-checked",
                f"no run reaches `{inner.name}`, so its type was never checked",
                "warning",
                declaration=declaration.binding.name,
                hint=None
                if declaration.binding.annotation
                else f"give `{declaration.binding.name}` a type",
            )
