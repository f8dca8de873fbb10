"""Conjectures about the calls on which proofs got stuck, found by enumerating terms.

A stuck call is cut down to small patterns, such as `length (append a b)`. Terms over a pattern's
variables are enumerated and evaluated, and those that agree with it on every test are proposed.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations, islice, product

from bluejay.proof.verifier.logic.sorts import Constructor
from bluejay.proof.verifier.logic.terms import Function, Literal, Term, apply, equal, negation
from bluejay.proof.verifier.rewriting.enumeration import Enumeration
from bluejay.proof.verifier.rewriting.evaluation import TooCostly
from bluejay.proof.verifier.rewriting.formulas import calls_in, is_variable, variables_in
from bluejay.proof.verifier.rewriting.normalisation import Normaliser
from bluejay.proof.verifier.rewriting.theory import Theory
from bluejay.proof.verifier.rewriting.work import Meter, Search
from bluejay.proof.verifier.rewriting.workbench import Workbench

_MOST_APPLICATIONS = 3
_MOST_VARIABLES = 6
_CUTS_PER_CALL = 24
_CANDIDATES_PER_PATTERN = 3
"""Bounds on the conjectures. Each one that is true and useless costs a proof."""
_STEPS_PER_CUT = 60
_STEPS_PER_APPLICATION = 12


class Explorer:
    def __init__(
        self, functions: Sequence[Function], bench: Workbench, theory: Theory, meter: Meter
    ) -> None:
        self._functions = functions
        self._theory = theory
        self._meter = meter
        self._examples = bench.examples
        self._names = bench.names
        self._cut: set[Term] = set()
        self._patterns: dict[Term, tuple[int, ...]] = {}
        self._enumerations = bench.enumerations

    def _algebraic(self) -> Iterator[Term]:
        """Where operations on one sort meet: they may commute, associate or distribute."""
        operations = [f for f in self._functions if [p.sort for p in f.parameters] == [f.sort] * 2]
        level = {f: self._theory.signature.profile(f).level for f in operations}
        for outer, inner in product(operations, repeat=2):
            if outer is inner or (outer.sort is inner.sort and level[outer] == level[inner] + 1):
                a, b, c = (self._names.numbered(outer.sort, number) for number in range(3))
                yield apply(outer, apply(inner, a, b), c)
                yield apply(outer, a, apply(inner, b, c))

    def patterns(self, stuck: Iterable[Term]) -> list[Term]:
        """The patterns of these calls and of earlier ones, smallest and most general first."""
        for call in (*(() if self._cut else self._algebraic()), *stuck):
            if call not in self._cut and call.head in self._functions:
                self._cut.add(call)
                for cut in islice(self._cuts(call, _MOST_APPLICATIONS), 1, _CUTS_PER_CALL):
                    self._theory.tally.steps += _STEPS_PER_CUT
                    for pattern in (self._linear(cut), cut):
                        if len(pattern.variables) <= _MOST_VARIABLES:
                            self._patterns[self._names.canonical(pattern)[0]] = self._rank(pattern)
        return sorted(self._patterns, key=self._patterns.__getitem__)

    def conjectures(self, pattern: Term, breadth: int, growth: int) -> Search[list[Term]]:
        """Equations for the pattern that pass tests, and that rewriting does not yet show.

        At most `breadth` terms are enumerated, larger than the pattern by at most `growth`.
        """
        normaliser = Normaliser(self._theory, {})
        if normaliser.normal(pattern).size != pattern.size or _has_normal_form(normaliser, pattern):
            return []
        key = frozenset[Term | Function]([*pattern.variables, *self._functions])
        if key not in self._enumerations:
            unknowns = sorted(pattern.variables, key=lambda unknown: unknown.serial)
            self._enumerations[key] = Enumeration(unknowns, self._functions, self._examples)
        enumeration = self._enumerations[key]
        yield from enumeration.extend(breadth, _size(pattern) + growth, self._meter)
        try:
            candidates = list(enumeration.equal_to(pattern))
        except TooCostly:
            return []
        found: dict[Term, Term] = {}
        greater = partial(self._theory.signature.greater, ground=False)
        candidates.sort(key=lambda each: (not greater(pattern, each), *_disorder(pattern, each)))
        for candidate in candidates:
            normal = normaliser.normal(candidate)
            if normal is normaliser.normal(pattern) or greater(candidate, pattern):
                continue
            if not greater(pattern, candidate) and (found or candidate.size > pattern.size):
                continue
            conjecture = equal(pattern, candidate)
            if normal not in found and self._examples.satisfying([negation(conjecture)]) is None:
                found[normal] = conjecture
                if len(found) == _CANDIDATES_PER_PATTERN:
                    break
        return list(found.values())

    def _rank(self, pattern: Term) -> tuple[int, ...]:
        """Laws of a function come after those of the functions that it calls."""
        profile = self._theory.signature.profile
        levels = [profile(c.head).level for c in calls_in(pattern) if isinstance(c.head, Function)]
        size = _applications(pattern)
        return (size + min(max(levels), 3), sum(levels), pattern.size, -len(pattern.variables))

    def _cuts(self, term: Term, applications: int) -> Iterator[Term]:
        """The term with variables for some subterms: first for all of it, then ever fewer."""
        head = term.head
        if term.sort.constructors == [head] and not term.args:
            yield term
            return
        yield self._names.stand_in(term, "cut")
        if isinstance(head, Literal):
            yield term
        elif applications > 0 and (head in self._functions or _is_choice(term)):
            options = [list(islice(self._cuts(arg, applications - 1), 4)) for arg in term.args]
            made = [apply(head, *args) for args in islice(product(*options), 4 * _CUTS_PER_CALL)]
            self._theory.tally.steps += _STEPS_PER_APPLICATION * len(made)
            made = [cut for cut in made if _applications(cut) <= applications]
            yield from sorted(made, key=_applications)

    def _linear(self, cut: Term) -> Term:
        """The cut with a different variable at each place."""
        counter = iter(range(cut.size))

        def renamed(term: Term) -> Term:
            if is_variable(term):
                return self._names.numbered(term.sort, next(counter))
            return apply(term.head, *map(renamed, term.args)) if term.args else term

        return renamed(cut)


def _has_normal_form(normaliser: Normaliser, pattern: Term) -> bool:
    """Whether more than a reordering rewrites it."""
    before, after = calls_in(pattern), calls_in(normaliser.normal(pattern))
    return Counter(call.head for call in before) != Counter(call.head for call in after)


def _disorder(pattern: Term, candidate: Term) -> tuple[int, int]:
    """Prefers a small candidate that keeps the variables in order, as associativity does."""
    places = [variables_in(pattern).index(unknown) for unknown in variables_in(candidate)]
    return candidate.size, sum(earlier > later for earlier, later in combinations(places, 2))


def _is_choice(term: Term) -> bool:
    return isinstance(term.head, Constructor)


def _size(term: Term) -> int:
    return 1 if not term.variables else 1 + sum(map(_size, term.args))


def _applications(term: Term) -> int:
    """A record counts as part of the constructor around it."""
    own = not is_variable(term) and not (_is_choice(term) and len(term.sort.constructors) == 1)
    return own + sum(map(_applications, term.args))
