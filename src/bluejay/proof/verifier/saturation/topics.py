"""Which functions a formula may need lemmas about, alone and in pairs."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from bluejay.proof.verifier.logic.sorts import BOOL, Constructor, Selector
from bluejay.proof.verifier.logic.terms import Function, Operator, Term
from bluejay.proof.verifier.logic.traversal import subterms
from bluejay.proof.verifier.rewriting.formulas import whole_of
from bluejay.proof.verifier.saturation.lists import Vocabulary, as_list, as_quantifier


class Kind(Enum):
    """In the order in which their lemmas are worth having."""

    ITSELF = auto()
    ITEMS = auto()
    RESULT = auto()
    PROMISE = auto()


class Topic(NamedTuple):
    kind: Kind
    function: Function
    producer: Function | None = None


def topics(
    words: Vocabulary, formula: Term, functions: Sequence[Function], focus: Collection[Function]
) -> list[Topic]:
    """Of the `functions` that the formula reaches, those in `focus` are the ones that matter."""
    functions = [each for each in functions if each in focus and not words.is_finder(each)]
    terms = subterms(formula, *[each.body for each in functions if each.body is not None])
    observers = [each for each in functions if _is_observer(each)]
    equated = [x for term in terms if term.head is Operator.EQ for x in term.args]
    found = [
        Topic(Kind.ITSELF, each)
        for each in observers
        if _is_binary(each) and len(each.measured) == 1
    ]
    listed = {each.parameters[each.measured[0]].sort for each in observers if as_quantifier(each)}
    passed: dict[Term, list[Term]] = {}
    for call in terms:
        if isinstance(call.head, Function):
            for parameter, argument in zip(call.head.parameters, call.args, strict=True):
                passed.setdefault(parameter, []).append(argument)
    for observer in observers:
        position = observer.measured[0]
        sort = observer.parameters[position].sort
        watched = [term.args[position] for term in terms if term.head is observer]
        producers = list(_producers([*watched, *[x for x in equated if x.sort is sort]], passed))
        producers = [each for each in producers if each in focus and each.total]
        found += [Topic(Kind.RESULT, observer, each) for each in producers]
        shape = as_list(sort)
        if shape and sort in listed and observer is not words.member(shape):
            found.append(Topic(Kind.ITEMS, observer))
            if observer.sort is BOOL:
                found += [Topic(Kind.RESULT, words.member(shape), each) for each in producers]
    found += [Topic(Kind.PROMISE, each) for each in functions]
    return sorted(dict.fromkeys(found), key=lambda topic: topic.kind.value)


def _is_observer(function: Function) -> bool:
    """Whether it recurs on the structure of an argument."""
    if not (function.total and function.sites and function.measured):
        return False
    position = function.measured[0]
    subject = function.parameters[position]
    descends = all(whole_of(arguments[position]) is subject for _, arguments in function.sites)
    return descends and len(subject.sort.constructors) > 1


def _is_binary(function: Function) -> bool:
    return len(function.parameters) == 2 and len({x.sort for x in function.parameters}) == 1


def _producers(watched: Sequence[Term], passed: Mapping[Term, list[Term]]) -> Iterator[Function]:
    """The recursive functions whose results may be all or part of these terms."""
    seen, pending = set(watched), list(dict.fromkeys(watched))
    functions: set[Function] = set()
    for term in pending:
        head, parts = term.head, list(term.args)
        if isinstance(head, Function):
            if head not in functions and head.body is not None:
                functions.add(head)
                parts.append(head.body)
                if head.recursive:
                    yield head
        elif term in passed:
            parts = passed[term]
        elif not (head is Operator.ITE or isinstance(head, Constructor | Selector)):
            continue
        new = [x for x in dict.fromkeys(parts) if x.sort is term.sort and x not in seen]
        seen.update(new)
        pending += new
