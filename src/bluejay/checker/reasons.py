"""Why a declaration is inconclusive, in the user's terms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bluejay.checker.rejection import placed
from bluejay.runtime.toplevel import NeedsFailed
from bluejay.search.concolic import ConcolicSearch

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.checker.outcome import Outcome
    from bluejay.results import Diagnostic
    from bluejay.runtime.signals import Abandoned
    from bluejay.search.engine import Engine
    from bluejay.search.problem import Problem


def unfinished(
    case: Case, problem: Problem, position: int, why: str, runs: int, engines: Sequence[Engine]
) -> Outcome:
    parts = [f"{why} after {runs:,} run{'s' * (runs != 1)}"]
    obstacles = [engine.obstacle for engine in engines if engine.obstacle is not None]
    parts += [_described(case, obstacle) for obstacle in obstacles if obstacle.code != "pruned"][:1]
    if any(isinstance(engine, ConcolicSearch) and engine.unanswered for engine in engines):
        parts.append("the solver could not decide some conditions")
    warnings = _hidden_error(case, position, engines)
    return case.outcome(position, "inconclusive", warnings, reason="; ".join(parts))


def obstructed(case: Case, problem: Problem, position: int, engine: Engine) -> Outcome:
    assert engine.obstacle is not None
    warnings = _hidden_error(case, position, [engine])
    return case.outcome(
        position, "inconclusive", warnings, reason=_described(case, engine.obstacle)
    )


def _described(case: Case, obstacle: Abandoned) -> str:
    if isinstance(obstacle, NeedsFailed):
        name = case.outline.statements[obstacle.statement].bindings[0].name
        return f"it relies on `{name}`, which fails"
    if obstacle.where is None or obstacle.where.span[0] < 0:
        return obstacle.reason
    return f"{obstacle.reason} (line {case.source.position(obstacle.where.span[0])[0]})"


def _hidden_error(case: Case, position: int, engines: Sequence[Engine]) -> tuple[Diagnostic, ...]:
    """No run reaches an error that follows a statement that never ends, but it is worth knowing."""
    if all(engine.blocked is None for engine in engines):
        return ()
    binding = case.outline.units[position].binding
    message = f"`{binding.name}` fails if it is reached, but an earlier statement may never end"
    hint = "make the earlier statements end, or move this one above them, to see the error"
    warning = placed(
        case.source,
        binding.name_span,
        "blocked",
        message,
        "warning",
        declaration=binding.name,
        hint=hint,
    )
    return (warning,)
