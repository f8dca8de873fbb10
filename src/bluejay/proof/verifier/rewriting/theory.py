"""Facts and lemmas, prepared for use: as rewrite rules, and with triggers for instances."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice

from bluejay.proof.verifier.certificates import Lemma
from bluejay.proof.verifier.logic.goals import Fact
from bluejay.proof.verifier.logic.sorts import BOOL
from bluejay.proof.verifier.logic.terms import Function, Head, Term
from bluejay.proof.verifier.logic.traversal import substitute, subterms
from bluejay.proof.verifier.rewriting.formulas import as_equation, calls_in, clauses, is_call
from bluejay.proof.verifier.rewriting.signature import Signature
from bluejay.proof.verifier.rewriting.work import Tally

_MOST_CLAUSES = 24
_MOST_TRIGGERS = 4
_MOST_TRIGGER_CALLS = 12
"""Bounds on what is made of one fact. Higher ones find more instances, and more useless ones."""
_STEPS_PER_BODY = 60


@dataclass(frozen=True, eq=False)
class Rule:
    source: Fact | Lemma
    conditions: tuple[Term, ...]
    left: Term
    right: Term
    ordered: bool
    """Whether only some instances go down in the order, as with commutativity."""


@dataclass(frozen=True, eq=False)
class Trigger:
    """The source is instantiated wherever calls match all the patterns."""

    source: Fact | Lemma
    patterns: tuple[Term, ...]


class Theory:
    def __init__(self, facts: Sequence[Fact], signature: Signature, tally: Tally) -> None:
        self.facts = frozenset(facts)
        self.signature = signature
        self.tally = tally
        self.rules: dict[Head, list[Rule]] = {}
        self.triggers: list[Trigger] = []
        self.triggering: set[Head] = set()
        self.opaque: frozenset[Function] = frozenset()
        """Functions that are not recursive, and yet are not to be replaced by their bodies."""
        self.version = 0
        """Changes whenever normal forms may."""
        self.sources: frozenset[Fact | Lemma] = frozenset()
        self._bodies: dict[Term, Term] = {}
        for fact in facts:
            self.add(fact)

    def hide(self, functions: frozenset[Function]) -> None:
        if functions != self.opaque:
            self.opaque = functions
            self.version += 1

    def add(self, source: Fact | Lemma) -> None:
        if source in self.sources:
            return
        self.sources |= {source}
        self.version += 1
        rules = list(self._rules(source))
        for rule in rules:
            self.rules.setdefault(rule.left.head, []).append(rule)
        # A discovered equation is in normal form, so rewriting finds all its instances.
        if isinstance(source, Fact) or not rules or rules[0].conditions:
            for patterns in _triggers(source.statement):
                self.triggers.append(Trigger(source, patterns))
                self.triggering.update(pattern.head for pattern in patterns)

    def body(self, call: Term, function: Function) -> Term:
        """The function's body, with the call's arguments for its parameters."""
        if call not in self._bodies:
            assert function.body is not None
            self.tally.steps += _STEPS_PER_BODY
            arguments = dict(zip(function.parameters, call.args, strict=True))
            self._bodies[call] = substitute(function.body, arguments)
        return self._bodies[call]

    def _rules(self, source: Fact | Lemma) -> Iterator[Rule]:
        greater = self.signature.greater
        for conditions, conclusion in islice(clauses(source.statement), _MOST_CLAUSES):
            sides = as_equation(conclusion)
            for left, right in (sides, sides[::-1]):
                bound = all(term.variables <= left.variables for term in (right, *conditions))
                if is_call(left) and bound and not greater(right, left, ground=False):
                    ordered = not greater(left, right, ground=False)
                    yield Rule(source, conditions, left, right, ordered)


def _triggers(statement: Term) -> list[tuple[Term, ...]]:
    """The smallest sets of calls that mention every variable that any call does."""
    calls = calls_in(statement)
    wanted = frozenset().union(*[call.variables for call in calls])
    covering = [call for call in calls if call.variables == wanted]
    if covering:
        innermost = [c for c in covering if set(covering).isdisjoint(subterms(*c.args))]
        return [(call,) for call in innermost[:_MOST_TRIGGERS]]
    calls = sorted(calls, key=lambda call: -len(call.variables))[:_MOST_TRIGGER_CALLS]
    for count in (2, 3, 4):
        sets = [
            patterns
            for patterns in combinations(calls, count)
            if frozenset().union(*[call.variables for call in patterns]) == wanted
        ]
        if sets:
            # Predicates occur less often than other calls, so they give fewer useless instances.
            most = max(map(_predicates, sets))
            return [patterns for patterns in sets if _predicates(patterns) == most][:_MOST_TRIGGERS]
    return []


def _predicates(patterns: tuple[Term, ...]) -> int:
    return sum(pattern.sort is BOOL for pattern in patterns)
