"""Tells Z3 when to make an instance of a definition, a fact or a hypothesis."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import TypeAlias

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.goals import Cue, Fact
from bluejay.proof.verifier.logic.sorts import Constructor, Tester
from bluejay.proof.verifier.logic.terms import Function, Operator, Term, Variable
from bluejay.proof.verifier.logic.traversal import Substitution, substitute, subterms
from bluejay.proof.verifier.unfolding.triggers import triggers

Trigger: TypeAlias = tuple[Term, ...]

_WEIGHT = 1
_LOOSE_WEIGHT = 7
_HYPOTHESIS_WEIGHT = 4
"""Lower weights allow longer chains of instances, and make a query that fails cost more."""
_MOST_TRIGGERS = 4


def definition(function: Function, weight: int, *marks: Sequence[Term]) -> c.Everywhere:
    """It is unfolded at each call, or with `marks` at each call for which one of them is there."""
    call = t.apply(function, *function.parameters)
    triggers = tuple((call, *each) for each in marks) or ((call,),)
    return c.Everywhere(c.Unfold(call), Cue(function.parameters, triggers, weight))


def instances(source: Fact | c.Lemma, given: Sequence[Trigger] = ()) -> Iterator[c.Everywhere]:
    """The source for all values, set off by the `given` triggers or else by what it is about."""
    statement, hint = source.statement, c.Instance(source, {})
    own = variables(statement)
    if not own:
        yield c.Everywhere(hint, Cue((), (), 0))
        return
    if not given and isinstance(source, Fact):
        given = [(x,) for x in subterms(statement) if x.head is source.about and _covers([x], own)]
    chosen = [tuple(each) for each in given or triggers(statement)]
    exact = [each for each in chosen if all(map(_is_pattern, each)) and _covers(each, own)]
    if exact:
        yield c.Everywhere(hint, Cue(variables(statement, *exact[0]), tuple(exact), _WEIGHT))
    for trigger in [] if given else chosen[:_MOST_TRIGGERS]:
        loose = tuple(map(loosened, trigger))
        if loose not in exact and _covers(loose, own):
            yield c.Everywhere(hint, Cue(variables(*loose), (loose,), _LOOSE_WEIGHT))


def hypothesis(statement: Term, smaller: Substitution) -> Iterator[c.Everywhere]:
    """The statement of something smaller, for all values of its other variables."""
    new = {x: t.variable("any", x.sort) for x in variables(statement) if x not in smaller}
    formula, parts = substitute(statement, {**smaller, **new}), set(smaller.values())
    calls = [x for x in subterms(formula) if isinstance(x.head, Function) and _is_pattern(x)]
    calls = [x for x in calls if not x.variables.isdisjoint(new.values())]
    leads = [x for x in calls if not parts.isdisjoint(subterms(x))]
    bound = [x for x in new.values() if any(x in call.variables for call in calls)]
    found = dict.fromkeys(_completed(lead, calls, bound) for lead in leads)
    if found:
        general = {old: each for old, each in new.items() if each in bound}
        # A variable that no call binds keeps its value.
        chosen = tuple(sorted(found, key=lambda each: (len(each), each[0].size))[:_MOST_TRIGGERS])
        kept = {each: old for old, each in new.items() if each not in bound}
        chosen = tuple(tuple(substitute(x, kept) for x in each) for each in chosen)
        cue = Cue(tuple(bound), chosen, _HYPOTHESIS_WEIGHT)
        yield c.Everywhere(c.Hypothesis({**smaller, **general}), cue)


def loosened(call: Term) -> Term:
    """The call with a new variable for each argument that the solver may know in another form."""
    if isinstance(call.head, Variable):
        return call
    args = [
        loosened(arg)
        if isinstance(arg.head, Variable | Constructor) and arg.variables
        else t.variable("any", arg.sort)
        for arg in call.args
    ]
    return t.apply(call.head, *args)


def variables(*terms: Term) -> tuple[Term, ...]:
    return tuple(each for each in subterms(*terms) if isinstance(each.head, Variable))


def _completed(lead: Term, calls: list[Term], bound: Collection[Term]) -> Trigger:
    trigger = [lead]
    while missing := set(bound).difference(*[call.variables for call in trigger]):
        trigger.append(max(calls, key=lambda call: (len(call.variables & missing), -call.size)))
    return tuple(trigger)


def _covers(trigger: Sequence[Term], bound: Collection[Term]) -> bool:
    return not set(bound).difference(*[term.variables for term in trigger])


def _is_pattern(term: Term) -> bool:
    """Z3 matches no arithmetic and no connectives."""
    return not any(isinstance(part.head, Operator | Tester) for part in subterms(term))
