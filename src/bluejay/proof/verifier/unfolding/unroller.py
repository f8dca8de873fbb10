"""Unfolds calls on demand, as Leon and Stainless do, until a formula is proved or has a model.

Each call has a flag, which is true if the formula's value depends on the call. If the formula can
be false with every folded call's flag off, that is a real counterexample. If it cannot, the
solver's unsat core says which calls to unfold next.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from enum import Enum, auto

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.solver import EFFORT, Answer, Query, Solver
from bluejay.proof.verifier.logic.sorts import BOOL, Constructor, Tester
from bluejay.proof.verifier.logic.terms import TRUE, Function, Head, Literal, Term
from bluejay.proof.verifier.logic.traversal import guarded_calls, substitute, subterms, unfolding
from bluejay.proof.verifier.unfolding.triggers import Triggers

_BLIND_ROUNDS = 2
"""Rounds that unfold every call. They save the queries that choosing would take."""
_MOST_EVALUATIONS = 60
"""Calls on known constructors that one round unfolds at once, since they split no case."""
_MOST_INSTANCES = 40
"""New instances of facts in one round."""
_WORK_PER_NODE = 8


class Progress(Enum):
    OPEN = auto()
    PROVED = auto()
    REFUTED = auto()
    """The query's model depends on no folded call."""
    UNDECIDED = auto()
    """The solver gave up."""


class Unroller:
    """The `opaque` functions are never unfolded, so a model may give them any values."""

    def __init__(
        self,
        solver: Solver,
        formula: Term,
        facts: Sequence[Triggers] = (),
        opaque: Collection[Head] = (),
    ) -> None:
        self.query = Query(solver, t.negation(formula))
        self.hints: list[c.Hint] = []
        """What the query has been told beyond the formula."""
        self.rounds = 0
        self.effort = EFFORT
        self.work = 0
        self._facts = facts
        self._has_laws = any(each.speaks_of_predicates for each in facts)
        self._model: dict[Term, Term] = {}
        self._opaque = opaque
        self._instances: set[Term] = set()
        self._calls: dict[Head, list[Term]] = {}
        self._idle: dict[Term, Term] = {}
        """For each call, a variable that says that nothing depends on it."""
        self._ages: dict[Term, int] = {}
        self._folded: dict[Term, None] = {}
        self._unflagged: list[tuple[Term, Term]] = []
        self._tested = {x.args[0] for x in subterms(formula) if isinstance(x.head, Tester)}
        self._note(formula, TRUE, 0)

    @property
    def size(self) -> int:
        return len(self._idle)

    @property
    def has_recursion(self) -> bool:
        return any(isinstance(head, Function) and head.recursive for head in self._calls)

    def settle(self) -> Progress:
        """Asks whether what has been unfolded is enough."""
        answer = self.query.check(self.effort)
        self._model = self._truths() if answer is Answer.SAT else {}
        if answer is Answer.SAT:
            return Progress.OPEN if self._folded else Progress.REFUTED
        return Progress.PROVED if answer is Answer.UNSAT else Progress.UNDECIDED

    def seek_model(self) -> Progress:
        """A round that looks only for a counterexample."""
        return self.deepen(seeks_model=True) if self._folded else self.settle()

    def deepen(self, seeks_model: bool = False) -> Progress:
        """Unfolds some more calls, unless it finds that none needs to be."""
        self.rounds += 1
        chosen = list(self._folded)
        if chosen and (seeks_model or self.rounds > _BLIND_ROUNDS):
            self._flag()
            answer = self.query.check(self.effort, [self._idle[call] for call in chosen])
            if answer is Answer.SAT:
                return Progress.REFUTED
            core = self.query.core() if answer is Answer.UNSAT else None
            if core == []:
                return Progress.PROVED
            if core is None and seeks_model:
                return Progress.UNDECIDED
            if core is not None:
                # The oldest calls get a turn too, or a proof that needs them could starve.
                oldest = min(map(self._ages.__getitem__, chosen)) if self.rounds % 2 else -1
                chosen = [x for x in chosen if self._idle[x] in core or self._ages[x] == oldest]
        self._instantiate()
        for call in chosen:
            self._unfold(call)
        self._evaluate()
        return Progress.OPEN

    def instantiate(self) -> bool:
        """A round that unfolds only calls whose case the formula settles. True if it adds any."""
        count = len(self.hints)
        self.rounds += 1
        self._instantiate()
        self._evaluate(self._tested)
        return len(self.hints) > count

    def _note(self, formula: Term, source: Term | None, age: int) -> None:
        """`source` is the call whose equation the formula is, or None if it is a fact."""
        if source is not None:
            self._unflagged.append((formula, source))
        for call in subterms(formula):
            self.work += _WORK_PER_NODE
            if isinstance(call.head, Function) and call not in self._idle:
                self._idle[call], self._ages[call] = t.variable("idle", BOOL), age
                self._calls.setdefault(call.head, []).append(call)
                if call.head.body is not None and call.head not in self._opaque:
                    self._folded[call] = None

    def _flag(self) -> None:
        """Tells the solver when each call is needed. Most proofs end before that matters."""
        for formula, source in self._unflagged:
            is_needed = TRUE if source is TRUE else t.negation(self._idle[source])
            for call, condition in guarded_calls(formula):
                needed = t.conjunction([is_needed, condition])
                self.query.add(t.implies(needed, t.negation(self._idle[call])))
        self._unflagged = []

    def _unfold(self, call: Term) -> None:
        del self._folded[call]
        equation = unfolding(call)
        self.hints.append(c.Unfold(call))
        self.query.add(equation)
        self._note(equation, call, self._ages[call] + 1)

    def _evaluate(self, tested: Collection[Term] = ()) -> None:
        allowance = _MOST_EVALUATIONS
        while ready := [call for call in self._folded if _is_ready(call, tested)][:allowance]:
            allowance -= len(ready)
            for call in ready:
                self._unfold(call)

    def _truths(self) -> dict[Term, Term]:
        """The predicates in the last model. An instance that they satisfy would not change it."""
        predicates = [call for call in self._idle if call.sort is BOOL]
        values = self.query.values(predicates) if self._has_laws else None
        return dict(zip(predicates, values, strict=True)) if values else {}

    def _instantiate(self) -> None:
        """Prefers small instances. A fact is true, so no counterexample depends on its calls."""
        found = {}
        for triggers in self._facts:
            for bindings in triggers.instances(self._calls):
                self.work += _WORK_PER_NODE * min(triggers.fact.statement.size, 30)
                instance = substitute(triggers.fact.statement, bindings)
                if (
                    instance not in self._instances
                    and substitute(instance, self._model) is not TRUE
                ):
                    weight = sum(term.size for term in bindings.values()) / max(1, len(bindings))
                    found[instance] = weight, c.Instance(triggers.fact, bindings)
        for instance in sorted(found, key=lambda each: found[each][0])[:_MOST_INSTANCES]:
            self._instances.add(instance)
            self.hints.append(found[instance][1])
            self.query.add(instance)
            self._note(instance, None, self.rounds)


def _is_ready(call: Term, tested: Collection[Term]) -> bool:
    function = call.head
    assert isinstance(function, Function)
    measured = [call.args[position] for position in function.measured]
    is_known = all(isinstance(arg.head, Constructor | Literal) or arg in tested for arg in measured)
    return function.recursive and is_known
