"""Chooses instances of a fact, by matching its calls against those that a query has."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from bluejay.proof.verifier.logic.goals import Fact
from bluejay.proof.verifier.logic.sorts import BOOL, Constructor
from bluejay.proof.verifier.logic.terms import Function, Head, Term, Variable
from bluejay.proof.verifier.logic.traversal import functions_in, subterms

_MOST_TRIGGERS = 6
_MOST_GUESSES = 6
"""Terms to try for a variable that no call binds."""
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
        self.speaks_of_predicates = any(each.sort is BOOL for each in functions_in(fact.statement))
        self._triggers = triggers(fact.statement)
        loose = fact.statement.variables.difference(*_binding_calls(fact.statement).values())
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
        for candidate in sorted(candidates, key=lambda term: term.size)[:_MOST_GUESSES]:
            yield from self._extended({**so_far, unbound: candidate}, (), calls)


def triggers(formula: Term) -> list[list[Term]]:
    """Each starts with a call that binds most of the formula's variables.

    That call is what the fact is about: one within another call, or else a predicate. In
    `length (rev l) == length l` it is not `length l`, since each instance would bring another.
    """
    bound = _binding_calls(formula)
    calls = [term for term in subterms(formula) if isinstance(term.head, Function)]
    nested = set(subterms(*[arg for call in calls for arg in call.args]))
    outer = {call.head for call in calls if functions_in(*call.args)}
    leads = [c for c in bound if c in nested or (c.sort is BOOL and c.head not in outer)]
    leads = leads or list(bound)
    most = max((len(bound[call]) for call in leads), default=0)
    found = (each for c in leads if len(bound[c]) == most for each in _coverings([c], bound))
    return list(islice(found, _MOST_TRIGGERS))


def _bound(pattern: Term) -> frozenset[Term]:
    found: set[Term] = set()
    for arg in pattern.args:
        if isinstance(arg.head, Variable):
            found.add(arg)
        elif isinstance(arg.head, Constructor):
            found |= _bound(arg)
    return frozenset(found)


def _binding_calls(formula: Term) -> dict[Term, frozenset[Term]]:
    calls = [term for term in subterms(formula) if isinstance(term.head, Function)]
    return {call: _bound(call) for call in calls if _bound(call)}


def _coverings(trigger: list[Term], bound: Mapping[Term, frozenset[Term]]) -> Iterator[list[Term]]:
    """Adds calls that bind most new variables: around the first call, or sharing most old ones."""
    covered = frozenset().union(*[bound[call] for call in trigger])
    gains = {c: (len(bound[c] - covered), trigger[0] in c.args, len(bound[c])) for c in bound}
    best = max(gains.values())
    if not best[0]:
        yield trigger
        return
    for call in [call for call in bound if gains[call] == best][:2]:
        yield from _coverings([*trigger, call], bound)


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
