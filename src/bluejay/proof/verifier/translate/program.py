"""Translates a file, one statement at a time, into claims."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from bluejay.analysis.outline import Outline
from bluejay.proof.verifier.translate.context import Frame
from bluejay.proof.verifier.translate.declines import Declined
from bluejay.proof.verifier.translate.drafts import Claim, Event
from bluejay.proof.verifier.translate.evaluator import Evaluator
from bluejay.proof.verifier.translate.laws import instances, is_law
from bluejay.proof.verifier.translate.statements import TopLevel, survived
from bluejay.proof.verifier.translate.values import Contract, Value
from bluejay.syntax.traversal import children
from bluejay.syntax.tree import Keyword, Node

_MOST_INSTANCES = 12
"""Of one law. Each costs as much to translate as the law did."""


class Translation:
    """Sorts are final only at the end, since any statement may add to a variant."""

    def __init__(self, outline: Outline, in_library: Callable[[int], bool]) -> None:
        self.evaluator = Evaluator(outline.scopes, _mentions_characters(outline.statements))
        self.claims: list[list[Claim]] = []
        """For each statement so far: that it can be evaluated, and then the claims in it."""
        self.values: list[dict[str, Value] | None] = []
        """What each binds, or None if it is declined."""
        self.laws: list[Claim] = []
        """With their instances, once the translation is finished."""
        self._outline = outline
        self._in_library = in_library
        self._steps = self._translate()
        self._passed: list[dict[Event, None]] = []
        """What a run has got past once it has evaluated each, with those that it needs."""

    def advance(self) -> bool:
        """Translates one more statement or law, if any is left."""
        return next(self._steps, False)

    def _translate(self) -> Iterator[bool]:
        statements, definitions = self._outline.statements, self.evaluator.definitions
        library_copies, copies_after = 0, []
        for statement in statements:
            self._statement()
            copies_after.append(len(definitions))
            if self._in_library(statement.span[0]):
                library_copies = len(definitions)
                for claim in self.claims[-1]:
                    claim.is_given = is_law(claim)
            yield True
        for law in [claim for claims in self.claims for claim in claims if is_law(claim)]:
            self.laws.append(law)
            function = (self.values[law.statement] or {}).get(law.name or "")
            if isinstance(function, Contract) and function.label.claim is law:
                uses = definitions[
                    max(library_copies, copies_after[law.statement]) : copies_after[-1]
                ]
                self.laws += islice(instances(self.evaluator, law, function, uses), _MOST_INSTANCES)
                yield True

    def _statement(self) -> None:
        index, evaluator = len(self.claims), self.evaluator
        statement, uses = self._outline.statements[index], self._outline.uses[index]
        needed = list(dict.fromkeys(used.statement for used in uses.values()))
        passed = {event: None for earlier in needed for event in self._passed[earlier]}
        evaluation = Claim(None, index, context=list(passed))
        evaluation.needs.kept.update((self.claims[earlier][0], None) for earlier in needed)
        frame = Frame(evaluation.events, needs=evaluation.needs, is_once=True)
        top = evaluator.statements.top = TopLevel(statement, evaluation, frame, [evaluation])
        evaluator.renew_allowance()
        bound = None
        try:
            environment = {name: self._value(used.statement, name) for name, used in uses.items()}
            with evaluator.shapes.attempt(), evaluator.within(frame):
                bound = evaluator.statements.bind(statement, environment, lasts=True)
        except Declined as declined:
            declined.where = declined.where or statement.bindings[0]
            evaluation.declined, evaluation.events = declined, []
            del top.claims[1:]
        self.claims.append(top.claims)
        self.values.append(bound)
        self._passed.append(passed | dict.fromkeys(survived(evaluation.events)))

    def _value(self, statement: int, name: str) -> Value:
        bound, declined = self.values[statement], self.claims[statement][0].declined
        if bound is None:
            assert declined is not None
            raise Declined(declined.limit, declined.where)
        return bound[name]


def _mentions_characters(statements: Sequence[Node]) -> bool:
    pending = list(statements)
    while pending:
        node = pending.pop()
        if isinstance(node, Keyword) and node.word in ("char", "%of_list"):
            return True
        pending += children(node)
    return False
