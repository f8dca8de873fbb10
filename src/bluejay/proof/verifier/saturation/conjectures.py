"""The forms that useful lemmas mostly take. Tests and proofs decide which of them are true.

Each function here gives groups of conjectures. Of a group, the first that holds is enough.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations
from typing import NamedTuple, TypeAlias

from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.sorts import BOOL, INT
from bluejay.proof.verifier.logic.terms import Function, Operator, Term
from bluejay.proof.verifier.logic.traversal import substitute, subterms
from bluejay.proof.verifier.rewriting.formulas import calls_in, clause, clauses
from bluejay.proof.verifier.saturation.cues import Trigger, loosened
from bluejay.proof.verifier.saturation.lists import ListSort, Vocabulary, as_list, as_quantifier

_MOST_PARTS = 3
"""Of a call's arguments, how many a result may be made of. Their subsets are all tried."""


class Conjecture(NamedTuple):
    premises: tuple[Term, ...]
    conclusion: Term
    triggers: tuple[Trigger, ...]

    @property
    def statement(self) -> Term:
        return clause(self.premises, self.conclusion)


Groups: TypeAlias = Iterator[list[Conjecture]]


def of_items(words: Vocabulary, function: Function) -> Groups:
    """What a function of a list says about its members."""
    call = t.apply(function, *function.parameters)
    subject = function.parameters[function.measured[0]]
    shape = as_list(subject.sort)
    assert shape is not None
    member, item = words.member(shape), t.variable("x", shape.item)
    if quantifier := as_quantifier(function):
        among = t.apply(member, quantifier.item, subject)
        usual, upsets = quantifier.is_usual, quantifier.upsets
        yield [Conjecture((usual, among), t.negation(upsets), ((call, among),))]
        culprit = t.apply(words.culprit(function, quantifier), *function.parameters)
        blame = substitute(t.conjunction([among, upsets]), {quantifier.item: culprit})
        yield [Conjecture((t.negation(usual),), blame, ((call,),))]
    elif function.sort is BOOL:
        first = t.variable("first", shape.item)
        longer = substitute(call, {subject: t.apply(shape.cons, first, subject)})
        among, pair = t.apply(member, item, subject), shape.of(first, item)
        own = t.apply(shape.cons, first, subject)
        yield [Conjecture((), t.apply(member, first, own), ((own,),))]
        yield [Conjecture((longer, among), substitute(call, {subject: pair}), ((longer, among),))]
    elif function.sort is INT and len(function.parameters) == 2:
        for counted in [each for each in function.parameters if each.sort is shape.item]:
            among = t.apply(member, counted, subject)
            occurs = t.apply(Operator.LT, t.integer(0), call)
            yield [Conjecture((), t.equal(among, occurs), ((among,), (call,)))]


def of_itself(_: Vocabulary, function: Function) -> Groups:
    """The algebra of an operation or a relation on one sort."""
    sort = function.parameters[0].sort
    a, b, c = (t.variable(name, sort) for name in "abc")
    first, second = t.apply(function, a, b), t.apply(function, b, c)
    if function.sort is BOOL:
        yield [Conjecture((), t.apply(function, a, a), ((t.apply(function, a, a),),))]
        yield [Conjecture((first, second), t.apply(function, a, c), ((first, second),))]
    elif function.sort is sort:
        left = t.apply(function, first, c)
        yield [Conjecture((), t.equal(left, t.apply(function, a, second)), ((left,),))]
        for unit in [t.apply(made) for made in sort.constructors if not made.selectors]:
            padded = t.apply(function, a, unit)
            yield [Conjecture((), t.equal(padded, a), ((padded,),))]


def of_result(words: Vocabulary, observer: Function, producer: Function) -> Groups:
    """What one function makes of another's result, from what it makes of that one's arguments."""
    arguments = [t.variable("a", each.sort) for each in producer.parameters]
    made, subject = t.apply(producer, *arguments), observer.parameters[observer.measured[0]]
    shape, call = as_list(producer.sort), t.apply(observer, *observer.parameters)
    domain = substitute(producer.domain, dict(zip(producer.parameters, arguments, strict=True)))

    def seen(value: Term) -> Term:
        return substitute(call, {subject: value})

    def group(conclusions: Sequence[Term], *premises: Term) -> list[Conjecture]:
        return [Conjecture((domain, *premises), each, ((whole,),)) for each in conclusions]

    whole, sources = seen(made), [each for each in arguments if each.sort is producer.sort]
    wholes = [seen(each) for each in sources]
    items = [seen(shape.of(each)) for each in arguments if shape and each.sort is shape.item]
    parts = [*wholes, *items][:_MOST_PARTS]
    subsets = [x for size in range(len(parts), 0, -1) for x in combinations(parts, size)]
    subsets = [each for each in subsets if each[0] in wholes]
    joins = sources == arguments and len(sources) == 2
    if not wholes:
        return
    if observer.sort is INT:
        bounds = [t.apply(Operator.LE, whole, _sum(each)) for each in reversed(subsets)]
        bounds += [t.apply(Operator.LE, _sum(each), whole) for each in subsets]
        yield group([*[t.equal(whole, _sum(each)) for each in subsets], *bounds])
    elif observer.sort is BOOL:
        values = [join(each) for each in subsets for join in (t.conjunction, t.disjunction)]
        if shape and observer is words.member(shape) and len(sources) == 1:
            alone = substitute(whole, {sources[0]: shape.of(observer.parameters[0])})
            values.append(t.conjunction([wholes[0], alone]))
        equations = [t.equal(whole, each) for each in dict.fromkeys(values)]
        keeps = [t.implies(t.conjunction(each), whole) for each in reversed(subsets)]
        yield group([*equations, *keeps])
        shows = [t.conjunction(wholes), t.disjunction(wholes), t.disjunction(parts)]
        yield group([*equations, *[t.implies(whole, each) for each in dict.fromkeys(shows)]])
        if shape and joins and not as_quantifier(observer) and not words.is_member(observer):
            yield from _of_a_seam(words, shape, made, whole)
    elif observer.sort is producer.sort and joins:
        joined = [t.apply(producer, *wholes), t.apply(producer, *reversed(wholes))]
        yield group([t.equal(whole, each) for each in joined])


def _of_a_seam(words: Vocabulary, shape: ListSort, joined: Term, whole: Term) -> Groups:
    """For a predicate such as `is_sorted`, which relates the items of two lists that are joined."""

    def seen(value: Term) -> Term:
        return substitute(whole, {joined: value})

    member, (a, b) = words.member(shape), joined.args
    x, y = t.variable("x", shape.item), t.variable("y", shape.item)
    in_a, in_b = t.apply(member, x, a), t.apply(member, y, b)
    # It follows from `in_b`, but a proof needs the term to set off what is known of members.
    in_both = t.apply(member, y, joined)
    yield [Conjecture((whole, in_a, in_b, in_both), seen(shape.of(x, y)), ((whole, in_a, in_b),))]
    head = shape.head(b)
    last = t.apply(words.last(shape), a)
    ends = [t.apply(member, last, a), t.apply(member, head, b)]
    blame = t.conjunction([*ends, t.negation(seen(shape.of(last, head)))])
    yield [Conjecture((seen(a), seen(b), t.negation(whole)), blame, ((whole,),))]


def of_a_promise(function: Function, promise: Term) -> Groups:
    """Where a type says something of all the items of a list, that it holds of any value at all.

    That each item of `l` occurs as often in `sort l` is too weak for an induction. This is not.
    """
    calls = [each for each in calls_in(promise) if each.head is function]
    for premises, conclusion in clauses(promise) if calls else ():
        head = conclusion.head
        quantifier = as_quantifier(head) if isinstance(head, Function) else None
        if isinstance(head, Function) and quantifier is not None:
            given = dict(zip(head.parameters, conclusion.args, strict=True))
            general = t.negation(substitute(quantifier.upsets, given))
            views = [x for x in calls_in(general) if quantifier.item in x.args]
            views = [x for x in views if calls[0] in subterms(x)]
            if views:
                triggers = ((calls[0], loosened(views[0])),)
                own = dict(zip(function.parameters, calls[0].args, strict=True))
                domain = substitute(function.domain, own)
                yield [Conjecture(x, general, triggers) for x in ((domain,), (domain, *premises))]


def _sum(terms: Sequence[Term]) -> Term:
    return reduce(lambda left, right: t.apply(Operator.ADD, left, right), terms)
