"""The variables that a search introduces. Asking again gives the same ones, so caches hit."""

from __future__ import annotations

from collections import Counter

from bluejay.proof.verifier.logic.sorts import Constructor, Sort
from bluejay.proof.verifier.logic.terms import Term, apply, variable
from bluejay.proof.verifier.logic.traversal import substitute
from bluejay.proof.verifier.rewriting.formulas import variables_in


class Names:
    def __init__(self) -> None:
        self._numbered: dict[Sort, list[Term]] = {}
        self._stand_ins: dict[tuple[Term, str], Term] = {}
        self._patterns: dict[tuple[Term, Constructor], Term] = {}

    def numbered(self, sort: Sort, number: int) -> Term:
        """A lower number is an older variable, and so a smaller one in the order on terms."""
        made = self._numbered.setdefault(sort, [])
        made += [variable("v", sort) for _ in range(len(made), number + 1)]
        return made[number]

    def stand_in(self, term: Term, purpose: str) -> Term:
        """A variable to put in the term's place."""
        if (term, purpose) not in self._stand_ins:
            self._stand_ins[term, purpose] = variable(purpose, term.sort)
        return self._stand_ins[term, purpose]

    def pattern(self, subject: Term, constructor: Constructor) -> Term:
        """The constructor applied to variables that belong to this subject alone."""
        if (subject, constructor) not in self._patterns:
            self._patterns[subject, constructor] = _pattern(constructor)
        return self._patterns[subject, constructor]

    def canonical(self, term: Term) -> tuple[Term, dict[Term, Term]]:
        """The term with its variables numbered in order, and the substitution that undoes that."""
        counts: Counter[Sort] = Counter()
        renaming = {}
        for old in variables_in(term):
            renaming[old] = self.numbered(old.sort, counts[old.sort])
            counts[old.sort] += 1
        return substitute(term, renaming), {new: old for old, new in renaming.items()}


def _pattern(constructor: Constructor) -> Term:
    """Records are spelled out, so that each recursive part of a value has a variable."""
    fields = [
        _pattern(field.sort.constructors[0])
        if len(field.sort.constructors) == 1
        else variable(field.name, field.sort)
        for field in constructor.selectors
    ]
    return apply(constructor, *fields)
