"""The routine lemmas about a file's functions: conjectured by form, tested, and proved once."""

from __future__ import annotations

from collections.abc import Callable, Collection, Generator

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.logic.goals import Fact
from bluejay.proof.verifier.logic.terms import TRUE, Function, Term, negation
from bluejay.proof.verifier.logic.traversal import functions_in
from bluejay.proof.verifier.rewriting.testing import Examples
from bluejay.proof.verifier.saturation import conjectures
from bluejay.proof.verifier.saturation.conjectures import Conjecture, Groups
from bluejay.proof.verifier.saturation.search import (
    CLOSE,
    NEAR,
    Known,
    Reach,
    Saturation,
    goal_of,
    prepared,
)
from bluejay.proof.verifier.saturation.subjects import evaluated
from bluejay.proof.verifier.saturation.topics import Kind, Topic, topics

_MOST_FAILURES = 2
"""Conjectures of one group that may pass the tests and find no proof, before it is given up."""
_WORK_PER_FUNCTION = 150


class Stock:
    """`signs` gives facts that hold of a formula's functions; `promise`, what a type says."""

    def __init__(
        self,
        search: Saturation,
        examples: Examples,
        signs: Callable[[Term], tuple[Fact, ...]],
        promise: Callable[[Function], Term],
    ) -> None:
        self._search = search
        self._examples = examples
        self._signs = signs
        self._promise = promise
        self._words = search.words
        self._lemmas: dict[Topic, list[Known]] = {}

    def lemmas(
        self, formula: Term, focus: Collection[Function] | None = None
    ) -> Generator[None, None, list[Known]]:
        """Those that may bear on the formula, or on the functions in `focus`."""
        found: list[Known] = []
        for topic in self._topics(formula, focus):
            if topic not in self._lemmas:
                self._explore((topic,))
                yield
            found += self._lemmas[topic]
        return found

    def _topics(self, formula: Term, focus: Collection[Function] | None = None) -> list[Topic]:
        functions = self._search.reachable(functions_in(formula))
        self._search.work += _WORK_PER_FUNCTION * len(functions)
        return topics(self._words, formula, functions, focus or functions)

    def _explore(self, open_topics: tuple[Topic, ...]) -> None:
        """Settles the last topic, which the others wait for. It does not pause, since another
        attempt would then start on the same topic."""
        found: dict[Term, Known] = {}
        failed: set[Term] = set()
        for group in self._groups(open_topics[-1]):
            failures = 0
            for form in group:
                conjecture = form._replace(conclusion=evaluated(form.conclusion))
                statement = conjecture.statement
                if statement in found or failures == _MOST_FAILURES:
                    break
                if statement in failed or not self._seems_true(conjecture):
                    continue
                known = self._proved(conjecture, open_topics, list(found.values()))
                if known:
                    found[statement] = known
                    break
                failed.add(statement)
                failures += 1
        self._lemmas[open_topics[-1]] = list(found.values())

    def _proved(
        self, conjecture: Conjecture, open_topics: tuple[Topic, ...], siblings: list[Known]
    ) -> Known | None:
        """Most need no other lemma, and are proved sooner without."""
        search, statement = self._search, conjecture.statement
        known = [*map(search.fact, self._signs(statement))]
        lemma = None
        if open_topics[-1].kind is not Kind.PROMISE:
            lemma = self._by_induction(statement, known, CLOSE._replace(schemes=1))
        if lemma is None:
            known += [*siblings, *self._helpers(statement, open_topics)]
            lemma = self._by_induction(statement, known, CLOSE, NEAR)
        if lemma is None:
            return None
        return prepared(lemma, conjecture.triggers, frozenset(goal_of(statement, known).facts))

    def _by_induction(self, statement: Term, known: list[Known], *reaches: Reach) -> c.Lemma | None:
        means = self._search.means(statement, known)
        tries = (self._search.by_induction(statement, means, reach) for reach in reaches)
        return next(filter(None, map(_finished, tries)), None)

    def _helpers(self, statement: Term, open_topics: tuple[Topic, ...]) -> list[Known]:
        """A lemma is proved from those of its own kind or a plainer one, and never from itself."""
        found: list[Known] = []
        wanted = self._topics(statement)
        for topic in wanted:
            is_plainer = topic.kind.value <= open_topics[-1].kind.value
            if topic not in self._lemmas and topic not in open_topics and is_plainer:
                self._explore((*open_topics, topic))
            for lemma in self._lemmas.get(topic, ()):
                found.append(lemma)
                if topic.kind is Kind.PROMISE:
                    # A type may speak of functions that the code does not call.
                    further = self._topics(lemma.source.statement)
                    wanted += [each for each in further if each not in wanted]
        return found

    def _seems_true(self, conjecture: Conjecture) -> bool:
        premises = [each for each in conjecture.premises if each is not TRUE]
        tally = self._examples.tally
        before = tally.steps
        example = self._examples.satisfying([*premises, negation(conjecture.conclusion)])
        self._search.work += tally.steps - before
        return example is None and conjecture.statement is not TRUE

    def _groups(self, topic: Topic) -> Groups:
        kind, function, producer = topic
        if producer is not None:
            return conjectures.of_result(self._words, function, producer)
        if kind is Kind.PROMISE:
            return conjectures.of_a_promise(function, self._promise(function))
        forms = conjectures.of_items if kind is Kind.ITEMS else conjectures.of_itself
        return forms(self._words, function)


def _finished(search: Generator[None, None, c.Lemma | None]) -> c.Lemma | None:
    while True:
        try:
            next(search)
        except StopIteration as stop:
            lemma: c.Lemma | None = stop.value
            return lemma
