"""Ends a branch with one query: its premises, and instances of what is known, against its goal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from bluejay.proof.verifier.certificates import Hint, Instance, Solve, Unfold
from bluejay.proof.verifier.logic.solver import Answer, Query, Solver
from bluejay.proof.verifier.logic.sorts import BOOL, INT, Constructor, Tester
from bluejay.proof.verifier.logic.terms import (
    FALSE,
    TRUE,
    Operator,
    Term,
    conjunction,
    implies,
    negation,
    variable,
)
from bluejay.proof.verifier.logic.traversal import substitute, subterms, unfolding
from bluejay.proof.verifier.rewriting.formulas import calls_in
from bluejay.proof.verifier.rewriting.induction import Assumption, tested_variable
from bluejay.proof.verifier.rewriting.matching import Binding, Calls
from bluejay.proof.verifier.rewriting.normalisation import Normaliser
from bluejay.proof.verifier.rewriting.sequents import Sequent
from bluejay.proof.verifier.rewriting.theory import Theory
from bluejay.proof.verifier.rewriting.work import Tally

_INSTANCES_PER_HYPOTHESIS = 5
_INSTANCES_PER_TRIGGER = 16
_INSTANCES_PER_GENERATION = 60
_UNFOLDINGS = 24
"""Bounds on a query. Higher ones prove more in one step, and make each failure cost more."""
_EFFORT = 60_000
_STEPS_PER_INSTANCE = 40
_STEPS_PER_MATCH = 3
_STEPS_PER_QUERIED_TERM = 10


@dataclass(frozen=True)
class Known:
    """A formula in normal form, with the hints that show it."""

    formula: Term
    hints: tuple[Hint, ...] = ()


def hints_of(known: Sequence[Known]) -> tuple[Hint, ...]:
    return tuple(hint for each in known for hint in each.hints)


class Leaf:
    """Gathers what bears on one sequent, which is in normal form."""

    def __init__(self, sequent: Sequent, theory: Theory) -> None:
        self.sequent = sequent
        self.normaliser = sequent.normaliser(theory)
        self.hypotheses: list[Known] = []
        self.instances: list[Known] = []
        self.unfoldings: list[Known] = []
        self._theory = theory
        self._calls = Calls()
        self._raw: set[Term] = set()
        self._formulas = {TRUE, *sequent.premises}
        self._stated = (sequent.conclusion, *sequent.premises)
        self._own_calls = calls_in(*self._stated)
        self._calls.add(self._own_calls)
        self._instantiate_hypotheses()

    @cached_property
    def blocked(self) -> Normaliser:
        """A normaliser that knows what each of the sequent's calls waits for."""
        normaliser = self.sequent.normaliser(self._theory)
        for call in self._own_calls:
            normaliser.probe(call)
        return normaliser

    def instantiate(self, generations: int) -> None:
        """Finds instances of facts. Each generation may match calls that the last brought in."""
        for call in self.sequent.reduced:
            self.normaliser.normal(call)
        for generation in range(generations):
            self._calls.add(self.normaliser.reduced)
            found = list(islice(self._new_instances(), _INSTANCES_PER_GENERATION))
            for raw, hint in found:
                self._record(raw, hint, self.instances)
            if generation == 0:
                self._unfold()
            elif not found:
                break
        self._instantiate_hypotheses()
        self._theory.tally.steps += _STEPS_PER_MATCH * self._calls.attempts

    def _new_instances(self) -> Iterator[tuple[Term, Hint]]:
        for trigger in self._theory.triggers:
            statement = trigger.source.statement
            matches = self._calls.matches(trigger.patterns, statement.variables, {})
            raws = ((substitute(statement, binding), binding) for binding in matches)
            new = ((raw, binding) for raw, binding in raws if raw not in self._raw)
            for raw, binding in islice(new, _INSTANCES_PER_TRIGGER):
                yield raw, Instance(trigger.source, binding)

    def _unfold(self) -> None:
        """Lets Z3 look one step into the calls that rewriting left folded.

        A call that waits only for a variable is left out, unless another call waits for it.
        """
        calls = calls_in(*[known.formula for known in self.hypotheses], *self._stated)
        blockers = self.normaliser.blockers | self.blocked.blockers
        awaited = set(calls_in(*blockers.values()))
        awaited.update(t.args[0] for t in subterms(*self._stated) if isinstance(t.head, Tester))
        calls = [
            call
            for call in calls
            if call in awaited
            or call not in blockers
            or not _waits_for_argument(call, blockers[call])
        ]
        for call in calls[:_UNFOLDINGS]:
            self._record(unfolding(call), Unfold(call), self.unfoldings)

    def _instantiate_hypotheses(self) -> None:
        for assumption in self.sequent.induction.assumptions if self.sequent.induction else ():
            for binding in list(islice(self._bindings(assumption), _INSTANCES_PER_HYPOTHESIS)):
                self._record(*assumption.instance(binding), self.hypotheses)

    def _bindings(self, assumption: Assumption) -> Iterator[Binding]:
        """Values for the free variables that make the most of the hypothesis's calls occur."""
        free = frozenset(assumption.defaults)
        patterns = [
            call
            for call in calls_in(self.normaliser.normal(assumption.formula), assumption.formula)
            if not free.isdisjoint(call.variables)
        ]
        patterns.sort(key=lambda pattern: -pattern.size)
        seen = []
        for pattern in patterns:
            for first in self._calls.matches([pattern], free, {}):
                binding = first
                for other in patterns:
                    if not free.intersection(other.variables) <= binding.keys():
                        binding = next(self._calls.matches([other], free, binding), binding)
                if binding not in seen:
                    seen.append(binding)
                    yield binding
        yield {}

    def _record(self, raw: Term, hint: Hint, among: list[Known]) -> None:
        if raw in self._raw:
            return
        self._raw.add(raw)
        self._theory.tally.steps += _STEPS_PER_INSTANCE
        formula = self.normaliser.normal(raw)
        if formula not in self._formulas:
            self._formulas.add(formula)
            among.append(Known(formula, (hint, *self.normaliser.hints(raw))))
            self._calls.add(subterms(formula))

    def plainly(self) -> Solve | None:
        """The proof, if a hypothesis is the conclusion or is absurd."""
        for known in self.hypotheses:
            if known.formula is self.sequent.conclusion or known.formula is FALSE:
                return Solve(known.hints)
        return None

    def needs_solver(self) -> bool:
        """False for a bare equation between data, which Z3 could only rewrite less well."""
        conclusion = self.sequent.conclusion
        return bool(self.sequent.premises) or any(
            term.head is Operator.ITE
            or (term.sort is BOOL and term is not conclusion)
            or (term.sort is INT and isinstance(term.head, Operator))
            or (term is conclusion and (term.head is not Operator.EQ or term.args[0].sort is INT))
            for term in subterms(conclusion)
        )


def _waits_for_argument(call: Term, blocker: Term) -> bool:
    has_shape = any(isinstance(arg.head, Constructor) for arg in call.args)
    return tested_variable(blocker) in call.args and not has_shape


class Queries:
    """Asks Z3, and remembers its answers."""

    def __init__(self, solver: Solver, tally: Tally) -> None:
        self._solver = solver
        self._tally = tally
        self._switches: list[Term] = []
        self._cores: dict[tuple[Term, ...], list[int] | None] = {}

    def close(self, leaf: Leaf) -> Solve | None:
        """The proof, with only the hints that it needs, since the checker pays for each."""
        given = (*leaf.sequent.premises, negation(leaf.sequent.conclusion))
        offered = [*leaf.hypotheses, *leaf.instances, *leaf.unfoldings]
        key = (*given, TRUE, *[known.formula for known in offered])
        if key not in self._cores:
            before = self._solver.work
            self._cores[key] = self._core(given, offered)
            self._tally.solver_steps += self._solver.work - before
            self._tally.steps += _STEPS_PER_QUERIED_TERM * len(subterms(*key))
        core = self._cores[key]
        return None if core is None else Solve(hints_of([offered[i] for i in core]))

    def _core(self, given: Sequence[Term], offered: Sequence[Known]) -> list[int] | None:
        self._switches += [variable("use", BOOL) for _ in offered[len(self._switches) :]]
        switches = self._switches[: len(offered)]
        guarded = [implies(on, known.formula) for on, known in zip(switches, offered, strict=True)]
        query = Query(self._solver, conjunction([*given, *guarded]))
        if query.check(_EFFORT, switches) is not Answer.UNSAT:
            return None
        core = query.core() if switches else None
        return [i for i, switch in enumerate(switches) if core is None or switch in core]
