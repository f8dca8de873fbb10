"""Matching patterns against terms."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence

from bluejay.proof.verifier.logic.sorts import Constructor
from bluejay.proof.verifier.logic.terms import Function, Head, Operator, Term, apply

Binding = dict[Term, Term]


def match(pattern: Term, term: Term, free: frozenset[Term], binding: Binding) -> bool:
    """Extends the binding of free variables so that the pattern equals the term, if it can."""
    if pattern in free:
        return pattern.sort is term.sort and binding.setdefault(pattern, term) is term
    head = pattern.head
    parts: Sequence[Term] = term.args
    if head is not term.head:
        if not isinstance(head, Constructor) or term.sort.constructors != [head]:
            return False
        parts = [apply(field, term) for field in head.selectors]
    elif head is Operator.EQ or head is Operator.ADD:
        swapped = dict(binding)
        if all(match(p, t, free, swapped) for p, t in zip(pattern.args, parts[::-1], strict=True)):
            binding.update(swapped)
            return True
    for inner, part in zip(pattern.args, parts, strict=True):
        if not match(inner, part, free, binding):
            return False
    return True


def is_instance(term: Term, pattern: Term) -> bool:
    """Whether the term is an instance of the pattern."""
    return match(pattern, term, pattern.variables, {})


class Calls:
    """The calls that patterns may be matched against."""

    def __init__(self) -> None:
        self._by_head: dict[Head, dict[Term, None]] = {}
        self.attempts = 0

    def add(self, terms: Iterable[Term]) -> None:
        for term in terms:
            if isinstance(term.head, Function):
                self._by_head.setdefault(term.head, {})[term] = None

    def like(self, pattern: Term) -> Collection[Term]:
        return self._by_head.get(pattern.head, ())

    def matches(
        self, patterns: Sequence[Term], free: frozenset[Term], binding: Binding
    ) -> Iterator[Binding]:
        """The extensions of the binding under which every pattern is one of the calls."""
        if not patterns:
            yield binding
            return
        for call in self.like(patterns[0]):
            self.attempts += 1
            extended = dict(binding)
            if match(patterns[0], call, free, extended):
                yield from self.matches(patterns[1:], free, extended)
