"""Why a declaration is inconclusive, in the user's terms."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.checker.outcome import Reason
from bluejay.runtime.display import Display
from bluejay.runtime.toplevel import NeedsFailed
from bluejay.search.concolic import ConcolicSearch

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.checker.schedule.portfolio import Portfolio
    from bluejay.proof.induction.engine import Setback
    from bluejay.runtime.signals import Failure
    from bluejay.syntax.tree import Node

_LONGEST_VALUE = 40


def reason(case: Case, portfolio: Portfolio, why: str, runs: int, is_blocked: bool) -> Reason:
    """`why` the work was stopped, or nothing if it came to an end by itself."""
    searches = [engine for engine in portfolio.members if engine is not portfolio.induction]
    obstacles = [engine.obstacle for engine in searches if engine.obstacle is not None]
    telling = [obstacle for obstacle in obstacles if not why or obstacle.code != "pruned"]
    failed, parts = None, []
    if telling and isinstance(telling[0], NeedsFailed):
        failed = case.outline.statements[telling[0].statement].bindings[0].name
    elif telling:
        parts.append(telling[0].reason + _on_line(case, telling[0].where))
    if any(isinstance(engine, ConcolicSearch) and engine.unanswered for engine in searches):
        parts.append("the solver could not decide some conditions")
    if is_blocked:
        parts.append("it fails if it is reached, but an earlier statement may never end")
    elif portfolio.induction is not None and (why or not (parts or failed)):
        setback = portfolio.induction.setback
        parts.append(_setback(case, setback) if setback else "a proof by induction did not finish")
    return Reason(why or None, runs, failed, tuple(parts))


def _setback(case: Case, setback: Setback) -> str:
    stuck, call = setback
    if stuck.failure is None or call is None:
        return f"no proof, since {stuck.reason or 'a run may fail'}"
    name = call.contract.name
    allows = f"the type of `{name}`" if call.contract.declared else f"what is known of `{name}`"
    result = Display(case.source).show(call.result, _LONGEST_VALUE)
    result = "anything" if result in ("_", "<any value>") else result
    return (
        f"no proof, since {allows} allows it to return {result}{_on_line(case, call.where)}, "
        f"and then {_consequence(case, stuck.failure)}"
    )


def _consequence(case: Case, failure: Failure) -> str:
    where = failure.where or (failure.claims[0].written if failure.claims else None)
    if failure.code == "mismatch":
        return f"a check of a type would fail{_on_line(case, where)}"
    if failure.code == "assertion":
        return f"an assertion would fail{_on_line(case, where)}"
    return f"there would be a `{failure.code}` error{_on_line(case, where)}"


def _on_line(case: Case, where: Node | None) -> str:
    if where is None or where.span[0] < 0:
        return ""
    return f" on line {case.source.position(where.span[0])[0]}"
