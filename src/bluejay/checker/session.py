"""Checks one file: its declarations take turns until each has a verdict or time is up."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import TYPE_CHECKING

from bluejay.analysis.outline import RESULT
from bluejay.checker.case import Case
from bluejay.checker.explain.cautions import cautions
from bluejay.checker.explain.rejection import rejected
from bluejay.checker.listener import Interrupted, Listener
from bluejay.checker.outcome import Counterexample, Outcome, Reason, assemble, invalid
from bluejay.checker.room import room_to_evaluate
from bluejay.checker.schedule.budget import Budget
from bluejay.checker.schedule.deadline import Deadline
from bluejay.checker.schedule.turns import Investigation, Turns
from bluejay.checker.schedule.unclaimed import Unclaimed
from bluejay.loader import Loaded, Reader, load, read_import
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.checker.cache import Cache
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
    elapsed: float = 0.0,
    cache: Cache | None = None,
    read: Reader = read_import,
    loaded: Loaded | None = None,
) -> FileResult:
    """`positions` picks declarations. `elapsed` seconds of the file's time are spent already.

    A `cache` spares the work that earlier checks did, and keeps this one's for later ones.
    `read` fetches imported files, unless the program is `loaded` already.
    """
    deadline = Deadline(options, elapsed)
    loaded = loaded or load(data, path, options.dialect, read)
    source, program = loaded.source, loaded.program
    if loaded.errors:
        errors = [rejected(source, error) for error in loaded.errors]
        return invalid(path, errors, deadline.elapsed())
    listener = listener or Listener()
    with room_to_evaluate(MOST_FRAMES):
        budget = (cache and cache.budget) or Budget(MOST_OBJECTS)
        budget.begin(deadline, listener)
        case = Case(source, program, options, budget)
        selected = _selected(case, positions)
        waiting = Reason("not checked yet")
        pending = [case.outcome(position, "inconclusive", reason=waiting) for position in selected]
        if options.engine == "paper":
            from bluejay.checker.paper_engine import paper_investigations

            turns = Turns(case, selected, paper_investigations(case, selected))
        elif cache is None:
            turns = Turns(case, selected, _opener(case, {}))
        else:
            recheck = cache.recheck(case, pending, _opener(case, cache.counterexamples))
            turns = Turns(case, recheck.order(), recheck.start)
    listener.started(pending)
    try:
        return Session(path, turns).run(listener)
    finally:
        if cache is not None:
            cache.close()


class Session:
    """A check that has begun. After a pause, a fork of this process can go on with it."""

    def __init__(self, path: str, turns: Turns) -> None:
        self._path = path
        self._turns = turns

    def run(self, listener: Listener, positions: Collection[int] | None = None) -> FileResult:
        """Raises `Paused` if the listener asks for that."""
        turns = self._turns
        budget = turns.case.budget
        budget.begin(budget.deadline, listener)
        with room_to_evaluate(MOST_FRAMES):
            try:
                if positions is not None:
                    turns.narrow(positions)
                if not turns.take():
                    raise Paused(self)
            except KeyboardInterrupt:
                budget.listener = Listener()
                turns.stop("interrupted")
                raise Interrupted(self._result()) from None
            finally:
                turns.case.close()
        return self._result()

    def _result(self) -> FileResult:
        turns = self._turns
        return assemble(self._path, turns.outcomes.values(), turns.case.budget.deadline.elapsed())


class Paused(Exception):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session


def _selected(case: Case, positions: Collection[int] | None) -> list[int]:
    outline, only = case.outline, case.options.only
    wanted = None if positions is None else set(positions)
    selected = []
    for position, declaration in enumerate(outline.declarations):
        binding = declaration.binding
        if case.source.in_library(binding.span[0]):
            continue
        is_plain = isinstance(binding.value, tree.Name | tree.Literal)
        if binding.name == RESULT and is_plain and not outline.unbound[declaration.statement]:
            continue
        if (wanted is None or position in wanted) and (not only or _is_named(case, position)):
            selected.append(position)
    return selected


def _is_named(case: Case, position: int) -> bool:
    """Whether `only` names a declaration, or a member of it."""
    if case.outline.declarations[position].binding.name in case.options.only:
        return True
    members = case.members(position)
    return members is not None and bool(members.selected())


def _opener(
    case: Case, hints: Mapping[str, Counterexample]
) -> Callable[[int], Investigation | Outcome]:
    """`hints` are counterexamples to try, by the name of their declaration."""
    from bluejay.checker.schedule.inquiry import Inquiry

    unclaimed = Unclaimed(case.top)

    def start(position: int) -> Investigation | Outcome:
        declaration = case.outline.declarations[position]
        if unclaimed.is_harmless(declaration):
            is_function = isinstance(declaration.binding.value, tree.Lambda)
            warnings = cautions(case, position, None) if is_function else ()
            return case.outcome(position, "proved", warnings, proof="all paths")
        hint = hints.get(declaration.binding.name)
        members = case.members(position)
        if members is None or members.signature is None or not members.bindings:
            return Inquiry(case, position, hint)
        from bluejay.checker.module_inquiry import ModuleInquiry

        return ModuleInquiry(case, position, members, partial(Inquiry, case, position, hint))

    return start
