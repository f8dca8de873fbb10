"""Proposes proofs of one query each, with or without an induction, straight to the checker."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Generator, Iterable, Iterator, Sequence
from typing import NamedTuple

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.checker import Checker, Rejected
from bluejay.proof.verifier.logic.goals import Fact, Goal
from bluejay.proof.verifier.logic.terms import FALSE, Function, Term
from bluejay.proof.verifier.logic.traversal import functions_in, subterms
from bluejay.proof.verifier.rewriting.formulas import whole_of
from bluejay.proof.verifier.saturation import cues
from bluejay.proof.verifier.saturation.lists import Vocabulary
from bluejay.proof.verifier.saturation.subjects import Subjects, positions
from bluejay.proof.verifier.unfolding.schemes import Scheme, schemes

_WORK_PER_TERM = 10
_WORK_PER_AXIOM = 40
_WEIGHT_ON_SUBJECTS = 1
_WEIGHT_ON_ONE_SUBJECT = 10
"""For a call that recurs on several arguments, of which not all are subjects."""


class Reach(NamedTuple):
    weight: int | None
    """Calls are unfolded to a depth of 20 over this. With None, only those on subjects are."""
    effort: int
    schemes: int


CLOSE = Reach(None, 60_000, 2)
NEAR = Reach(7, 40_000, 2)
FAR = Reach(5, 150_000, 3)
FURTHEST = Reach(1, 300_000, 0)
"""For a recursion that its precondition bounds, such as one over the months of a year."""


class Known(NamedTuple):
    """A fact or a proved lemma, ready for use."""

    source: Fact | c.Lemma
    axioms: tuple[c.Everywhere, ...]
    functions: tuple[Function, ...]
    facts: frozenset[Fact]
    """Those that it rests on."""


class Means(NamedTuple):
    known: tuple[Known, ...]
    functions: tuple[Function, ...]
    """Those whose definitions may be used."""


class Saturation:
    def __init__(self, checker: Checker, words: Vocabulary) -> None:
        self.work = 0
        """Apart from the solver's."""
        self.proofs = 0
        self.words = words
        self._checker = checker
        self._subjects = Subjects()
        self._facts: dict[Fact, Known] = {}
        self._definitions: dict[tuple[Function, int | None], tuple[c.Everywhere, ...]] = {}
        self._callees: dict[Function, list[Function]] = {}

    def fact(self, fact: Fact) -> Known:
        if fact not in self._facts:
            self._facts[fact] = prepared(fact, (), frozenset([fact]))
        return self._facts[fact]

    def means(
        self, statement: Term, known: Sequence[Known], focus: Collection[Function] | None = None
    ) -> Means:
        """A recursive function outside the `focus` is left folded.

        So is a finder, except in the proof of its own lemma.
        """
        stated, words = functions_in(statement), self.words
        named = [*stated, *[function for each in known for function in each.functions]]
        functions = [
            each
            for each in self.reachable(named)
            if each.body is not None and each.domain is not FALSE
            if each in stated or not words.is_finder(each)
            if focus is None or each in focus or not each.recursive or words.is_member(each)
        ]
        return Means(tuple(known), tuple(functions))

    def directly(self, statement: Term, means: Means, reach: Reach) -> c.Lemma | None:
        proof = c.Solve(self._marks(statement), self._axioms(statement, means, reach))
        return self._accepted(c.Lemma(statement, proof), means.known, reach)

    def by_induction(
        self, statement: Term, means: Means, reach: Reach
    ) -> Generator[None, None, c.Lemma | None]:
        for scheme in _ranked(statement)[: reach.schemes]:
            hints = tuple(c.Hypothesis(step) for _, step in scheme.steps)
            marks = self._marks(statement, *sorted(scheme.compared, key=lambda x: x.serial))
            axioms = (*self._axioms(statement, means, reach), *_hypotheses(statement, scheme))
            lemma = c.Lemma(statement, c.Solve((*hints, *marks), axioms), scheme.order)
            self.work += 3 * _WORK_PER_TERM * len(hints) * len(subterms(statement))
            if self._accepted(lemma, means.known, reach):
                return lemma
            yield
        return None

    def reachable(self, roots: Iterable[Function]) -> list[Function]:
        found = dict.fromkeys(roots)
        pending = list(found)
        for function in pending:
            if function not in self._callees:
                body = function.body
                self._callees[function] = (
                    [] if body is None else functions_in(body, function.domain)
                )
            pending += [each for each in self._callees[function] if each not in found]
            found.update(dict.fromkeys(self._callees[function]))
        return pending

    def _marks(self, statement: Term, *more: Term) -> tuple[c.Unfold, ...]:
        before = self._subjects.work
        marks = self._subjects.hints(statement, *more)
        self.work += _WORK_PER_TERM * (self._subjects.work - before)
        return marks

    def _axioms(self, statement: Term, means: Means, reach: Reach) -> tuple[c.Everywhere, ...]:
        axioms = [axiom for each in means.known for axiom in each.axioms]
        for function in means.functions:
            key = function, reach.weight
            if key not in self._definitions:
                self._definitions[key] = tuple(self._definition(*key))
            axioms += self._definitions[key]
        self.work += _WORK_PER_TERM * len(subterms(statement)) + _WORK_PER_AXIOM * len(axioms)
        return tuple(axioms)

    def _definition(self, function: Function, weight: int | None) -> Iterator[c.Everywhere]:
        if not function.recursive:
            yield cues.definition(function, 0)
            return
        if marks := [self._subjects.mark(function.parameters[at]) for at in positions(function)]:
            yield cues.definition(function, _WEIGHT_ON_SUBJECTS, marks)
        if len(marks) > 1 and weight is None:
            yield cues.definition(function, _WEIGHT_ON_ONE_SUBJECT, *[[mark] for mark in marks])
        if weight is not None:
            yield cues.definition(function, weight)

    def _accepted(self, lemma: c.Lemma, known: Sequence[Known], reach: Reach) -> c.Lemma | None:
        try:
            self._checker.check(goal_of(lemma.statement, known), lemma, reach.effort)
        except Rejected:
            return None
        self.proofs += 1
        return lemma


def prepared(
    source: Fact | c.Lemma, triggers: Sequence[cues.Trigger], facts: frozenset[Fact]
) -> Known:
    axioms = tuple(cues.instances(source, triggers))
    return Known(source, axioms, tuple(functions_in(source.statement)), facts)


def goal_of(statement: Term, known: Sequence[Known]) -> Goal:
    return Goal(statement, tuple(frozenset().union(*[each.facts for each in known])))


def _hypotheses(statement: Term, scheme: Scheme) -> Iterable[c.Everywhere]:
    for _, step in scheme.steps:
        smaller = {old: new for old, new in step.items() if old in scheme.compared}
        yield from cues.hypothesis(statement, smaller)


def _ranked(statement: Term) -> list[Scheme]:
    """First those on variables that calls recur on, and that few calls merely pass along."""
    votes: Counter[Term] = Counter()
    for call in subterms(statement):
        if isinstance(call.head, Function) and call.head.sites:
            for position, argument in enumerate(call.args):
                votes[argument] += 1 if position in call.head.measured else -1
    found: dict[tuple[object, ...], Scheme] = {}
    for scheme in schemes(statement):
        steps = [step[x] for _, step in scheme.steps for x in scheme.compared if x in step]
        alike = found.setdefault(key := (scheme.compared, frozenset(steps)), scheme)
        # A part is smaller whether or not some function would go on to it.
        if isinstance(scheme.order, c.Structural | c.Measure):
            found[key] = alike._replace(order=scheme.order)
        elif len(scheme.compared) == 1 and set(map(whole_of, steps)) == scheme.compared:
            found[key] = alike._replace(order=c.Structural(*scheme.compared))
    return sorted(found.values(), key=lambda scheme: -sum(votes[x] for x in scheme.compared))
