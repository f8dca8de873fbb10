"""Chooses instances of a fact, by matching its calls against those that a query has."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from bluejay.proof.verifier.logic.goals import Fact
from bluejay.proof.verifier.logic.sorts import Constructor
from bluejay.proof.verifier.logic.terms import Function, Head, Term, Variable
from bluejay.proof.verifier.logic.traversal import subterms

_MOST_MATCHES = 400
"""For one trigger in one round. Several calls in a trigger multiply their matches."""

Bindings = dict[Term, Term]
Calls = Mapping[Head, Sequence[Term]]


class Triggers:
    """Sets of calls that bind all of a fact's variables.

    An argument that is itself a call matches anything, since the solver may find the two equal.
    So `count x (append a b)` is set off by any call of `append` together with any of `count`.
    """

    def __init__(self, fact: Fact) -> None:
        self.fact = fact
        calls = [term for term in subterms(fact.statement) if isinstance(term.head, Function)]
        bound = {call: _bound(call) for call in calls if _bound(call)}
        nested = {inner for call in calls for inner in subterms(*call.args)}
        subjects = [call for call in bound if call in nested] or list(bound)
        most = max((len(bound[call]) for call in subjects), default=0)
        self._triggers = [_covering(call, bound) for call in subjects if len(bound[call]) == most]
        loose = fact.statement.variables.difference(*bound.values())
        self._loose = sorted(loose, key=lambda variable: variable.serial)

    def instances(self, calls: Calls) -> Iterator[Bindings]:
        if not self.fact.statement.variables:
            yield {}
        for trigger in self._triggers:
            yield from islice(self._extended({}, trigger, calls), _MOST_MATCHES)

    def _extended(
        self, so_far: Bindings, trigger: Sequence[Term], calls: Calls
    ) -> Iterator[Bindings]:
        if trigger:
            for call in calls.get(trigger[0].head, ()):
                bindings = dict(so_far)
                if _matches(trigger[0].args, call.args, bindings):
                    yield from self._extended(bindings, trigger[1:], calls)
            return
        unbound = next((each for each in self._loose if each not in so_far), None)
        if unbound is None:
            yield so_far
            return
        arguments = (arg for known in calls.values() for call in known for arg in call.args)
        candidates = [term for term in subterms(*arguments) if term.sort is unbound.sort]
        for candidate in sorted(candidates, key=lambda term: term.size)[:6]:
            yield from self._extended({**so_far, unbound: candidate}, (), calls)


def _bound(pattern: Term) -> frozenset[Term]:
    found: set[Term] = set()
    for arg in pattern.args:
        if isinstance(arg.head, Variable):
            found.add(arg)
        elif isinstance(arg.head, Constructor):
            found |= _bound(arg)
    return frozenset(found)


def _covering(first: Term, bound: Mapping[Term, frozenset[Term]]) -> list[Term]:
    """Adds the calls that bind most new variables; of those, the ones that share most old ones."""
    trigger, covered = [first], bound[first]
    while True:
        best = max(bound, key=lambda call: (len(bound[call] - covered), len(bound[call])))
        if bound[best] <= covered:
            return trigger
        trigger.append(best)
        covered |= bound[best]


def _matches(patterns: Sequence[Term], terms: Sequence[Term], bindings: Bindings) -> bool:
    for pattern, term in zip(patterns, terms, strict=True):
        if isinstance(pattern.head, Variable):
            if bindings.setdefault(pattern, term) is not term:
                return False
        elif isinstance(pattern.head, Constructor) and _bound(pattern):
            is_alike = term.head is pattern.head and _matches(pattern.args, term.args, bindings)
            if not is_alike:
                return False
    return True
