"""Why a declaration is inconclusive, in the user's terms."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.checker.explain.rejection import on_line
from bluejay.checker.outcome import Reason
from bluejay.runtime.toplevel import NeedsFailed
from bluejay.search.concolic import ConcolicSearch

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.checker.schedule.portfolio import Portfolio
    from bluejay.proof.verifier.engine import Verification


def reason(case: Case, portfolio: Portfolio, why: str, runs: int, is_blocked: bool) -> Reason:
    """`why` the work was stopped, or nothing if it came to an end by itself."""
    searches = [engine for engine in portfolio.members if engine not in portfolio.provers]
    obstacles = [engine.obstacle for engine in searches if engine.obstacle is not None]
    telling = [obstacle for obstacle in obstacles if not why or obstacle.code != "pruned"]
    failed, parts = None, []
    if telling and isinstance(telling[0], NeedsFailed):
        failed = case.outline.statements[telling[0].statement].bindings[0].name
    elif telling:
        parts.append(telling[0].reason + on_line(case.source, telling[0].where))
    if any(isinstance(engine, ConcolicSearch) and engine.unanswered for engine in searches):
        parts.append("the solver could not decide some conditions")
    if is_blocked:
        parts.append("it fails if it is reached, but an earlier statement may never end")
    elif portfolio.verification is not None and (why or not (parts or failed)):
        return _with_setback(
            case, portfolio.verification, Reason(why or None, runs, failed, tuple(parts))
        )
    return Reason(why or None, runs, failed, tuple(parts))


def _with_setback(case: Case, verification: Verification, reason: Reason) -> Reason:
    from bluejay.checker.explain import obligations
    from bluejay.proof.verifier.setbacks import Conditional, Stuck

    setback, statements = verification.setback, case.outline.statements
    if isinstance(setback, Conditional):
        names = [
            each.name or statements[each.statement].bindings[0].name for each in setback.claims
        ]
        return reason._replace(assumes=tuple(dict.fromkeys(names)))
    if setback is None:
        clause = "the search for a proof did not finish"
    elif isinstance(setback, Stuck):
        clause = obligations.unproved(case.source, setback)
    else:
        clause = obligations.declined(case.source, setback)
    return reason._replace(obstacles=(*reason.obstacles, clause))
