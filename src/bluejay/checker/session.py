"""Checks one file: its declarations take turns until each has a verdict or time is up."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import TYPE_CHECKING

from bluejay.analysis.outline import RESULT
from bluejay.checker.case import Case
from bluejay.checker.explain.rejection import rejected
from bluejay.checker.listener import Interrupted, Listener
from bluejay.checker.outcome import Counterexample, assemble, invalid
from bluejay.checker.room import room_to_evaluate
from bluejay.checker.schedule.budget import Budget
from bluejay.checker.schedule.turns import Investigation, Turns
from bluejay.syntax import tree
from bluejay.syntax.decode import decode
from bluejay.syntax.parser import parse
from bluejay.syntax.source import InvalidSource

if TYPE_CHECKING:
    from bluejay.checker.options import Options
    from bluejay.results import FileResult

MOST_FRAMES = 600_000
MOST_OBJECTS = 4_000_000


def check_source(
    data: bytes | str,
    path: str,
    options: Options,
    listener: Listener | None = None,
    *,
    positions: Collection[int] | None = None,
    hints: Mapping[str, Counterexample] | None = None,
    edited_lines: Collection[int] = (),
) -> FileResult:
    """`positions` picks declarations. `hints` are counterexamples to try first, by name.

    Declarations on `edited_lines` get the first turns, and then those that have a hint.
    """
    started = time.monotonic()
    source = decode(data)
    try:
        program = parse(source, options.dialect)
    except InvalidSource as error:
        return invalid(path, rejected(source, error), time.monotonic() - started)
    listener = listener or Listener()
    with room_to_evaluate(MOST_FRAMES):
        budget = Budget(started + options.timeout, listener, MOST_OBJECTS)
        case = Case(source, program, options, budget)
        selected = _selected(case, positions)
        turns = Turns(case, listener, selected, _opener(case, selected, hints or {}))
        try:
            turns.take(_urgency(case, edited_lines, hints or {}))
        except KeyboardInterrupt:
            turns.listener = Listener()
            turns.stop("interrupted")
            result = assemble(path, turns.outcomes.values(), time.monotonic() - started)
            raise Interrupted(result) from None
        finally:
            case.solver.close()
    return assemble(path, turns.outcomes.values(), time.monotonic() - started)


def _selected(case: Case, positions: Collection[int] | None) -> list[int]:
    outline, only = case.outline, case.options.only
    wanted = None if positions is None else set(positions)
    selected = []
    for position, declaration in enumerate(outline.declarations):
        binding = declaration.binding
        is_plain = isinstance(binding.value, tree.Name | tree.Literal)
        if binding.name == RESULT and is_plain and not outline.unbound[declaration.statement]:
            continue
        is_named = not only or binding.name in only
        if not is_named and (members := case.members(position)):
            is_named = bool(members.selected())
        if is_named and (wanted is None or position in wanted):
            selected.append(position)
    return selected


def _urgency(
    case: Case, edited_lines: Collection[int], hinted: Collection[str]
) -> Callable[[int], int]:
    def rank(position: int) -> int:
        binding = case.outline.declarations[position].binding
        if edited_lines:
            first, last = (case.source.position(offset)[0] for offset in binding.span)
            if any(line in edited_lines for line in range(first, last + 1)):
                return 0
        return 1 if binding.name in hinted else 2

    return rank


def _opener(
    case: Case, selected: list[int], hints: Mapping[str, Counterexample]
) -> Callable[[int], Investigation]:
    if case.options.engine == "paper":
        from bluejay.checker.paper_engine import paper_investigations

        return paper_investigations(case, selected)

    from bluejay.checker.schedule.inquiry import Inquiry

    def start(position: int) -> Investigation:
        hint = hints.get(case.outline.declarations[position].binding.name)
        members = case.members(position)
        if members is None or members.signature is None or not members.bindings:
            return Inquiry(case, position, hint)
        from bluejay.checker.module_inquiry import ModuleInquiry

        return ModuleInquiry(case, position, members, partial(Inquiry, case, position, hint))

    return start
