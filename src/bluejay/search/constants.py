"""The integers that are worth trying as inputs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.analysis.scoping import Scopes

if TYPE_CHECKING:
    from bluejay.search.problem import Problem

_MOST_STATEMENTS = 100
_MOST_CONSTANTS = 200


def constants_of(problem: Problem) -> list[int]:
    """Those written in a declaration and what it uses, and those that its uses evaluated to."""
    outline, scopes = problem.top.outline, Scopes()
    waiting = [problem.declaration.statement]
    for index in waiting:
        scopes.free(outline.statements[index])
        values = [declared.value for declared in problem.top.kept(index)]
        scopes.constants.update((value, None) for value in values if type(value) is int)
        for used in outline.uses[index].values():
            if len(waiting) < _MOST_STATEMENTS and used.statement not in waiting:
                waiting.append(used.statement)
    return list(scopes.constants)[:_MOST_CONSTANTS]
