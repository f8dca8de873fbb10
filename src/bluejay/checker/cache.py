"""What the checks of one file leave for the next, so that only what changed is checked again."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from bluejay.checker.explain.cautions import cautions
from bluejay.checker.fingerprints import Fingerprint, fingerprints
from bluejay.checker.outcome import Counterexample, Outcome, Reason

if TYPE_CHECKING:
    from bluejay.checker.case import Case
    from bluejay.checker.schedule.budget import Budget
    from bluejay.checker.schedule.turns import Investigation

_MOST_VERSIONS = 3
"""A search keeps its version of the file alive. More costs memory; fewer restarts more searches."""
_HEAD_START = 500_000
"""The work that a changed declaration gets before the others go on. More reports an edit sooner."""


class _Result(NamedTuple):
    outcome: Outcome
    fingerprint: Fingerprint
    culprit: bytes | None
    """The meaning of the declaration that `outcome` blames."""


class _Search(NamedTuple):
    """Unfinished work, which stays tied to the version of the file that it began on."""

    investigation: Investigation
    case: Case
    fingerprints: list[Fingerprint]
    position: int

    def result(self, outcome: Outcome) -> _Result:
        culprit = None if outcome.culprit is None else self.fingerprints[outcome.culprit].meaning
        return _Result(outcome, self.fingerprints[self.position], culprit)


class Cache:
    """Give the same one to each check of a file. A pickled copy has no unfinished searches."""

    def __init__(self) -> None:
        self.results: dict[bytes, _Result] = {}
        self.searches: dict[bytes, _Search] = {}
        """Like `results`, by the meaning of their declaration."""
        self.counterexamples: dict[str, Counterexample] = {}
        """The latest for each name. It is worth trying even on a text that has changed."""
        self.texts: set[bytes] = set()
        self.meanings: set[bytes] = set()
        """Both of the statements in the version before."""
        self.budget: Budget | None = None
        """Every check must use this one, since the unfinished searches are tied to it."""

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "searches": {}, "budget": None}

    def recheck(
        self,
        case: Case,
        pending: Sequence[Outcome],
        start: Callable[[int], Investigation | Outcome],
    ) -> Recheck:
        """Forgets all that is of no use to this version of the file."""
        prints = fingerprints(case)
        recheck = Recheck(self, case, prints, pending, start)
        laws = {each.meaning: each.laws for each in prints}
        names = {each.binding.name for each in case.outline.declarations}
        self.results = {key: each for key, each in self.results.items() if key in laws}
        for name in self.counterexamples.keys() - names:
            del self.counterexamples[name]
        self.searches = {
            key: each
            for key, each in self.searches.items()
            if laws.get(key) == each.fingerprints[each.position].laws
        }
        for version in self._versions()[_MOST_VERSIONS:]:
            self.forget_searches(version)
        self.budget = case.budget
        self.texts, self.meanings = {each.text for each in prints}, set(laws)
        return recheck

    def forget_searches(self, version: Case) -> None:
        self.searches = {k: each for k, each in self.searches.items() if each.case is not version}

    def close(self) -> None:
        """Ends the solvers' processes. A search that goes on starts its own again."""
        for version in self._versions():
            version.close()

    def _versions(self) -> list[Case]:
        """The oldest first, whose searches have had the most work."""
        return list(dict.fromkeys(each.case for each in self.searches.values()))


class Recheck:
    """One check's use of a cache. `start` begins the work on a declaration afresh."""

    def __init__(
        self,
        cache: Cache,
        case: Case,
        prints: list[Fingerprint],
        pending: Sequence[Outcome],
        start: Callable[[int], Investigation | Outcome],
    ) -> None:
        self.cache = cache
        self.case = case
        self.fingerprints = prints
        self._pending = {outcome.position: outcome for outcome in pending}
        self._positions = {each.meaning: position for position, each in enumerate(prints)}
        self._start = start
        self._old_texts, self._old_meanings = cache.texts, cache.meanings

    def order(self) -> list[int]:
        """Known results, then edited declarations, then those that failed before, then the rest."""

        def rank(position: int) -> tuple[bool, bool, bool]:
            fingerprint, name = (
                self.fingerprints[position],
                self._pending[position].declaration.name,
            )
            return (
                fingerprint.meaning not in self.cache.results,
                fingerprint.text in self._old_texts,
                name not in self.cache.counterexamples,
            )

        return sorted(self._pending, key=rank)

    def start(self, position: int) -> Investigation | Outcome:
        meaning = self.fingerprints[position].meaning
        known = self.cache.results.get(meaning)
        outcome = known and self.carried_over(known, position)
        if outcome:
            if outcome.declaration.verdict == "refuted":
                self.case.budget.note_error()
            return outcome
        # Two declarations may have one meaning, but they cannot share a search.
        search = self.cache.searches.get(meaning) if self._positions[meaning] == position else None
        begun = search or self.start_afresh(position)
        if isinstance(begun, Outcome):
            return begun
        return _Resumable(self, begun, position, _HEAD_START * (meaning in self._old_meanings))

    def start_afresh(self, position: int) -> _Search | Outcome:
        started = self._start(position)
        if isinstance(started, Outcome):
            return started
        search = _Search(started, self.case, self.fingerprints, position)
        self.cache.searches[self.fingerprints[position].meaning] = search
        return search

    def carried_over(self, known: _Result, position: int) -> Outcome | None:
        """An earlier outcome as a fresh check would give it now, if that is certain."""
        outcome, then, now = known.outcome, known.fingerprint, self.fingerprints[position]
        verdict = outcome.declaration.verdict
        if then.laws != now.laws and verdict != "refuted":
            return None
        if then.layout != now.layout and (verdict != "proved" or outcome.diagnostics):
            return None
        if known.culprit is not None and known.culprit not in self._positions:
            return None
        culprit = None if known.culprit is None else self._positions[known.culprit]
        return self.moved(outcome, position)._replace(culprit=culprit)

    def moved(self, outcome: Outcome, position: int) -> Outcome:
        """With the places that its names have now."""
        pending = self._pending[position]
        whole, *members = (
            old._replace(line=new.line, column=new.column)
            for old, new in zip(
                (outcome.declaration, *outcome.members),
                (pending.declaration, *pending.members),
                strict=True,
            )
        )
        return outcome._replace(position=position, declaration=whole, members=tuple(members))


class _Resumable:
    """An investigation whose progress and outcome go into the cache."""

    def __init__(self, recheck: Recheck, search: _Search, position: int, handicap: int) -> None:
        self.work = handicap
        self._recheck = recheck
        self._search = search
        self._position = position
        self._meaning = recheck.fingerprints[position].meaning

    def step(self) -> Outcome | None:
        search, cache = self._search, self._recheck.cache
        budget = search.case.budget
        work, errors = search.investigation.work, budget.errors
        try:
            outcome = search.investigation.step()
        except BaseException:
            # A step that is broken off may lose a path, or leave shared state half made.
            cache.forget_searches(search.case)
            search.case.close()
            raise
        self.work += search.investigation.work - work
        if outcome is None and budget.errors > errors and self._has_moved():
            return self._start_again(search.investigation.so_far(""))
        if outcome is None:
            return None
        result = cache.results[self._meaning] = search.result(outcome)
        self._retire(outcome)
        return self._recheck.carried_over(result, self._position) or self._start_again(outcome)

    def so_far(self, why: str) -> Outcome:
        recheck, position = self._recheck, self._position
        outcome = self._search.investigation.so_far(why)
        self._keep_counterexample(outcome)
        if current := recheck.carried_over(self._search.result(outcome), position):
            return current
        # What else it has to say names lines that have moved.
        reason = Reason(why, outcome.reason.runs if outcome.reason else None)
        warnings = cautions(recheck.case, position, None)
        return recheck.moved(outcome, position).left_open(reason)._replace(diagnostics=warnings)

    def _has_moved(self) -> bool:
        search = self._search
        now = self._recheck.fingerprints[self._position]
        return search.fingerprints[search.position].layout != now.layout

    def _start_again(self, outdated: Outcome) -> Outcome | None:
        """On the present text, which finds a known error quickly from its counterexample."""
        self._retire(outdated)
        begun = self._recheck.start_afresh(self._position)
        if isinstance(begun, Outcome):
            return begun
        self._search = begun
        return None

    def _retire(self, outcome: Outcome) -> None:
        self._keep_counterexample(outcome)
        self._recheck.cache.searches.pop(self._meaning, None)
        if self._search.case is not self._recheck.case:
            self._search.case.close()

    def _keep_counterexample(self, outcome: Outcome) -> None:
        if outcome.counterexample is not None:
            self._recheck.cache.counterexamples[outcome.declaration.name] = outcome.counterexample
