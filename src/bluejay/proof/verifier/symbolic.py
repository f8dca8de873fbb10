"""Finds bugs with the verifier's encoding: a model of a broken obligation is run as an input."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from bluejay.proof.verifier.bounded.search import BoundedSearch, Model
from bluejay.proof.verifier.logic.solver import EFFORT
from bluejay.proof.verifier.logic.sorts import Constructor, Form
from bluejay.proof.verifier.logic.terms import TRUE, Literal, Term, conjunction
from bluejay.proof.verifier.translate.declines import Declined
from bluejay.proof.verifier.unfolding.unroller import Progress, Unroller
from bluejay.runtime.sites import Site
from bluejay.runtime.types.variants import VariantType
from bluejay.search.engine import Engine
from bluejay.search.problem import Finding, Problem, marked
from bluejay.search.replay import Choice, Replay

if TYPE_CHECKING:
    from bluejay.proof.verifier.obligations import Obligation
    from bluejay.proof.verifier.translate.drafts import Claim
    from bluejay.proof.verifier.verifier import Verifier
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.types.base import Type

_MOST_CALLS = 3000
"""Unfolded for one obligation. The solver's memory grows with them."""
_MOST_EFFORT = 30 * EFFORT
_BOUNDED_SHARE = 6
"""Its turns for each of unfolding's, which finds an error early or seldom at all."""
_FUEL = 1_000_000
_RESULT = 1
"""The key of the site below which a check goes on with a function's result."""


class SymbolicSearch(Engine):
    """Works back from each obligation, and unfolds only the calls on which its failure depends."""

    def __init__(self, verifier: Verifier, problem: Problem) -> None:
        super().__init__(problem)
        self._verifier = verifier
        self._steps: Iterator[Finding | None] | None = None
        self.obstruct("pruned", "unfolding found no failing input")

    def step(self) -> Finding | None:
        steps, self._steps = self._steps or self._search(), None
        before, finding = self._verifier.work, None
        try:
            finding = next(steps)
        except (StopIteration, Declined, RecursionError):
            self.finished = True
        self.work += 1 + self._verifier.work - before
        self._steps = steps
        return finding

    def _search(self) -> Iterator[Finding | None]:
        verifier = self._verifier
        yield from verifier.translate()
        stakes = verifier.stakes(self.problem.declaration, self.problem.muted)
        yield from verifier.glance(stakes)
        obligations = [each for stake in stakes for each in verifier.ledger.obligations(stake)]
        searches = [self._unfold(obligations), self._bound(obligations)]
        spent = dict.fromkeys(searches, 0.0)
        while spent:
            search, before = min(spent, key=spent.__getitem__), self.work + verifier.work
            finding = next(search, self)
            share = _BOUNDED_SHARE if search is searches[1] else 1
            spent[search] += (1 + self.work + verifier.work - before) / share
            if isinstance(finding, SymbolicSearch):
                del spent[search]
            else:
                yield finding

    def _bound(self, obligations: list[Obligation]) -> Iterator[Finding | None]:
        """Asks about all that a claim still lacks at once, since its parts share their calls."""
        verifier = self._verifier
        turns = deque(dict.fromkeys(each.claim for each in obligations if not each.proofs))
        while turns:
            claim = turns.popleft()
            unproved = [each for each in obligations if each.claim is claim and not each.proofs]
            # A search that is broken off by an exception is not put back, and so starts again.
            search = verifier.bounded.pop(claim, None) or BoundedSearch(
                verifier.bug_solver,
                conjunction(each.statement(doubted=each.promises()) for each in unproved),
            )
            before, models = search.work, list(islice(search.models, 1 if unproved else 0))
            verifier.bounded[claim] = search
            for model in models:
                turns.append(claim)
                self.work += search.work - before
                yield model and self._run(claim, model)

    def _unfold(self, obligations: list[Obligation]) -> Iterator[Finding | None]:
        solver = self._verifier.bug_solver
        turns = deque(
            (each, Unroller(solver, each.statement(doubted=each.promises())))
            for each in obligations
        )
        for obligation, unroller in turns:
            # Values that break an obligation for all that is known of its calls often do break it.
            if not obligation.proofs and unroller.settle() is Progress.OPEN:
                yield self._run(obligation.claim, unroller.query.values)
        while turns:
            obligation, unroller = turns.popleft()
            # Each turn of another query makes the solver start afresh, so turns grow longer.
            progress, last_round = Progress.OPEN, 2 * unroller.rounds + 2
            while progress is Progress.OPEN and unroller.rounds < last_round:
                if obligation.proofs or unroller.size > _MOST_CALLS:
                    break
                before = unroller.work
                progress = unroller.seek_model()
                self.work += unroller.work - before
                # The model is lost if any other query comes between.
                is_found = progress is Progress.REFUTED
                yield self._run(obligation.claim, unroller.query.values) if is_found else None
            if progress is Progress.UNDECIDED and unroller.effort < _MOST_EFFORT:
                unroller.effort *= 3
                turns.append((obligation, unroller))
            elif progress is Progress.OPEN and unroller.rounds == last_round:
                turns.append((obligation, unroller))

    def _run(self, claim: Claim, values_of: Model) -> Finding | None:
        verifier = self._verifier
        lower = verifier.lowering.term
        evaluations = [claims[0] for claims in verifier.translation.claims[: claim.statement + 1]]
        inputs = [each for one in dict.fromkeys([*evaluations, claim]) for each in one.needs.inputs]
        asked = [lower(each.data) for each in claim.arguments if each.data]
        asked += [lower(draft) for each in inputs for draft in (each.guard, each.value)]
        values = values_of(asked)
        if values is None:
            return None
        model = dict(zip(asked, values, strict=True))
        read: dict[int, deque[Term]] = {}
        for each in inputs:
            if model[lower(each.guard)] is TRUE:
                read.setdefault(each.where.span[0], deque()).append(model[lower(each.value)])
        arguments = [(a.name, model[lower(a.data)] if a.data else None) for a in claim.arguments]
        oracle, root = _Model(arguments, read), Site()
        ending = self.problem.attempt(oracle, root, _FUEL)
        self.count(ending)
        if ending.kind != "failed" or ending.failure is None:
            return None
        plan = {site: choice.value for site, choice in oracle.choices.items()}
        return Finding(root, marked(plan, ending.failure), ending.steps)


class _Model(Replay):
    """Answers from a model where it can, as for data arguments and `input`, and else smallest."""

    def __init__(
        self, arguments: Sequence[tuple[str | None, Term | None]], read: Mapping[int, deque[Term]]
    ) -> None:
        super().__init__({}, visits=True)
        self._arguments = arguments
        self._read = read
        self._values: dict[Site, Term | None] = {}

    def integer(self, site: Site) -> int:
        return self._answer(Choice(site, self._number(site), None))

    def character(self, site: Site) -> int:
        return self._answer(Choice(site, self._number(site) - ord("a"), None))

    def boolean(self, site: Site) -> bool:
        self.plan[site] = self._number(site)
        return super().boolean(site)

    def choose(self, site: Site, options: Sequence[int], source: Type) -> int:
        value = self._at(site)
        if value is not None and isinstance(value.head, Constructor):
            if not isinstance(source, VariantType):
                self.plan[site] = int(value.head.form is Form.CONS)
            elif value.head.name in source.payloads:
                self.plan[site] = list(source.payloads).index(value.head.name)
        return super().choose(site, options, source)

    def side_check(self, machine: Machine, site: Site, check: Callable[[], object]) -> None:
        machine.excursion(site, check, machine.fuel_left() // 2)

    def _number(self, site: Site) -> int:
        value = self._at(site)
        return int(value.head.value) if value and isinstance(value.head, Literal) else 0

    def _at(self, site: Site) -> Term | None:
        if site not in self._values and site.parent is not None:
            whole = self._at(site.parent)
            self._values[site] = self._start(site) if whole is None else _part(whole, site.key)
        return self._values.get(site)

    def _start(self, site: Site) -> Term | None:
        """The value of an `input` or an argument, if the site is that of one."""
        match site.key:
            case (("input", int(offset)), _) if self._read.get(offset):
                return self._read[offset].popleft()
        position, above = 0, site.parent
        while above is not None and above.key == _RESULT:
            position, above = position + 1, above.parent
        if position >= len(self._arguments):
            return None
        name, value = self._arguments[position]
        return value if site.key == (name or 0) else None


def _part(whole: Term, key: object) -> Term | None:
    """Sites name the parts of lists and tuples by position, and other parts by label."""
    if isinstance(whole.head, Constructor):
        for selector, part in zip(whole.head.selectors, whole.args, strict=True):
            if key in (selector.name, selector.index):
                return part
    return None
