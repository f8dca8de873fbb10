"""The work on a top-level module: on the whole of it first, and then on each member apart."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from bluejay.checker.explain.cautions import cautions
from bluejay.checker.members import errors_of
from bluejay.checker.outcome import Outcome, Reason, left_open

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.checker.members import Members
    from bluejay.checker.schedule.turns import Investigation
    from bluejay.results import Declaration, Diagnostic
    from bluejay.syntax.tree import Binding

_WORK_BEFORE_SPLITTING = 15_000
"""More spares a module that is easy as a whole; less finds its easy members sooner."""
_WORK_AFTER_AN_ERROR = 200_000
"""More settles more members of a refuted module; less reports its error sooner."""


class ModuleInquiry:
    """`inquire` starts a check of the module in which the given checks are muted.

    In the dictionaries here, the key `None` is the whole module.
    """

    def __init__(
        self,
        case: Case,
        position: int,
        members: Members,
        inquire: Callable[[frozenset[str | Binding]], Investigation],
    ) -> None:
        self.work = 0
        """It is divided among the open members, so that each gets the turns of a declaration."""
        self._spent = 0
        self._case = case
        self._position = position
        self._members = members
        self._inquire = inquire
        self._unstarted = members.selected()
        self._open: dict[str | None, Investigation] = {}
        self._ended: dict[str | None, Outcome] = {}
        self._last_work = float("inf")
        if members.is_whole:
            self._open[None] = inquire(frozenset())

    def step(self) -> Outcome | None:
        if self._unstarted and (None not in self._open or self._spent > _WORK_BEFORE_SPLITTING):
            name = self._unstarted.pop(0)
            self._open[name] = self._inquire(self._members.others(name))
        key, inquiry = min(self._open.items(), key=lambda item: item[1].work)
        before = inquiry.work
        outcome = inquiry.step()
        self._spent += inquiry.work - before
        self.work += 1 + (inquiry.work - before) // max(1, len(self._open) - 1)
        if outcome is not None:
            del self._open[key]
            if key is None and outcome.declaration.verdict == "proved":
                return outcome
            self._ended[key] = outcome
            if outcome.declaration.verdict == "refuted":
                self._last_work = min(self._last_work, self._spent + _WORK_AFTER_AN_ERROR)
        if self._spent > self._last_work:
            return self.so_far(self._members.cut_short.stopped or "")
        is_done = not (self._open or self._unstarted) or self._members_prove_it()
        return self.so_far("") if is_done else None

    def so_far(self, why: str) -> Outcome:
        members = self._members
        found = {key: inquiry.so_far(why) for key, inquiry in self._open.items()} | self._ended
        waiting = self._case.outcome(self._position, "inconclusive", reason=Reason(why))
        own = {name: found.get(name, waiting) for name in members.selected()}
        entries = {name: self._entry(name, own) for name in own}
        at_fault = [own[name] for name, entry in entries.items() if entry.verdict == "refuted"]
        if None in found:
            at_fault.insert(0, found[None])
        whole = self._whole(at_fault, list(own.values()))
        return whole._replace(members=tuple(entries.values()), is_whole=members.is_whole)

    def _members_prove_it(self) -> bool:
        """The members' checks are all of the module's, unless its signature asks for another."""
        members = self._members
        return (
            len(self._ended) - (None in self._ended) == len(members.bindings)
            and all(
                key is None or outcome.declaration.verdict == "proved"
                for key, outcome in self._ended.items()
            )
            and all(label in members.bindings for label in members.signature or ())
        )

    def _whole(self, suspects: list[Outcome], own: list[Outcome]) -> Outcome:
        """`suspects` may hold errors to report. `own` has an outcome for each member."""
        refuted = [each for each in suspects if each.declaration.verdict == "refuted"]
        if refuted:
            refuted = [each for each in refuted if each.culprit is None] or refuted[:1]
            return refuted[0]._replace(diagnostics=_merged(refuted))
        if self._members.is_whole and not self._members_prove_it():
            return suspects[0]
        unproved = [each for each in own if each.declaration.verdict != "proved"]
        if unproved:
            return unproved[0]
        # A member's other warnings may be only about the checks that were muted for it.
        warnings = [found for found in _merged(own) if found.code == "vacuous"]
        warnings += cautions(self._case, self._position, None)
        hardest = max(own, key=lambda each: each.declaration.proof != "all paths")
        return hardest._replace(diagnostics=tuple(warnings))

    def _entry(self, name: str, own: dict[str, Outcome]) -> Declaration:
        """A member is refuted only by an error that is nothing else's."""
        declaration = own[name].declaration
        culprits = [self._culprit(error, name, own) for error in errors_of(own[name])]
        if culprits and None not in culprits:
            declaration = left_open(declaration, Reason(failed=culprits[0]))
        return self._members.entry(name, declaration)

    def _culprit(self, error: Diagnostic, name: str, own: dict[str, Outcome]) -> str | None:
        """What is at fault, if not the member `name` whose check found the error."""
        members = self._members
        holder = members.holding(error)
        if holder is None:
            # With no call, it comes from a statement of the module that names no member.
            return members.module.name if error.call is None else None
        its_errors = errors_of(own[holder]) if holder != name and holder in own else []
        is_refuted_there = any(members.holding(each) == holder for each in its_errors)
        return members.full_name(holder) if is_refuted_there else None


def _merged(outcomes: list[Outcome]) -> tuple[Diagnostic, ...]:
    """One diagnostic for each place, in order."""
    placed: dict[tuple[str, int, int], Diagnostic] = {}
    for outcome in outcomes:
        for found in outcome.diagnostics:
            placed.setdefault((found.path or "", found.line, found.column), found)
    return tuple(placed[place] for place in sorted(placed))
