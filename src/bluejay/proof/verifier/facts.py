"""What a proof may use beside its premises: earlier laws, callees' types, and signs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.checker import Checker, Rejected
from bluejay.proof.verifier.ledger import Ledger, Stake
from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.goals import Fact, Goal
from bluejay.proof.verifier.logic.solver import EFFORT
from bluejay.proof.verifier.logic.sorts import INT
from bluejay.proof.verifier.logic.terms import Function, Operator, Term
from bluejay.proof.verifier.logic.traversal import (
    functions_in,
    reachable_functions,
    substitute,
    subterms,
)
from bluejay.proof.verifier.obligations import Obligation
from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate.drafts import Claim, Duty
from bluejay.proof.verifier.translate.lowering import Lowering
from bluejay.proof.verifier.translate.program import Translation
from bluejay.proof.verifier.unfolding.splitting import implication, pieces
from bluejay.proof.verifier.unfolding.triggers import triggers


class Offer(NamedTuple):
    """What a claim says once it stands: a law, or with a definition the type of its calls."""

    claim: Claim
    definition: d.Definition | None = None


class _Topic(NamedTuple):
    cues: list[set[Function]]
    """An offer is of use to a goal that has all the functions of one of these."""
    functions: list[Function]

    def concerns(self, known: set[Function]) -> bool:
        return any(cue and cue <= known for cue in self.cues)


class Facts:
    def __init__(
        self, translation: Translation, lowering: Lowering, ledger: Ledger, checker: Checker
    ) -> None:
        self._lowering = lowering
        self._ledger = ledger
        self._checker = checker
        self._offers = [Offer(law) for law in translation.laws]
        for definition in translation.evaluator.definitions:
            if definition.postcondition is not None:
                claim, condition = definition.postcondition
                if not claim.context and condition is not d.TRUE:
                    self._offers.append(Offer(claim, definition))
        self._topics: dict[Offer, _Topic] = {}
        self._variables: dict[Term, Term] = {}
        self._facts: dict[Offer, tuple[Fact, ...]] = {}
        self._signs: dict[Function, tuple[Fact, ...]] = {}

    def offers(self, claim: Claim, formula: Term) -> list[Offer]:
        """What the claims before this one say about the formula's functions, and about theirs."""
        known = set(reachable_functions([formula]))
        waiting = [offer for offer in self._offers if offer.claim.serial < claim.serial]
        chosen: list[Offer] = []
        while relevant := [each for each in waiting if self._topic(each).concerns(known)]:
            chosen += relevant
            waiting = [offer for offer in waiting if offer not in relevant]
            known.update(
                function for offer in relevant for function in self._topic(offer).functions
            )
        return chosen

    def usable(self, offers: Sequence[Offer], formula: Term) -> tuple[Fact, ...]:
        """The facts of those offers that stand, and the signs of the functions concerned."""
        facts: dict[Term, Fact] = {}
        for offer in offers:
            if Stake(offer.claim) in self._ledger.standing:
                if offer not in self._facts:
                    statements = pieces(self._formula(offer), by_cases=False)
                    name, about = offer.claim.name or "", self._subject(offer)
                    self._facts[offer] = tuple(
                        Fact(each, name, about) for each in statements if functions_in(each)
                    )
                facts.update((fact.statement, fact) for fact in self._facts[offer])
        functions = reachable_functions([formula, *facts])
        return (*facts.values(), *[fact for each in functions for fact in self._sign(each)])

    def promise(self, function: Function) -> Term:
        """What its type says of its calls. It may be false, so it is only for conjectures."""
        offers = (each for each in self._offers if each.claim.name == function.name)
        return next((self._formula(x) for x in offers if self._subject(x) is function), t.TRUE)

    def _subject(self, offer: Offer) -> Function | None:
        head = offer.definition and self._lowering.meaning(offer.definition).value.head
        return head if isinstance(head, Function) else None

    def _topic(self, offer: Offer) -> _Topic:
        if offer not in self._topics:
            formula = self._formula(offer)
            if offer.definition is not None:
                cues = [[self._lowering.meaning(offer.definition).value]]
            else:
                cues = [each for piece in pieces(formula, False) for each in triggers(piece)]
            functions = [set(functions_in(*cue)) for cue in cues or [[formula]]]
            self._topics[offer] = _Topic(functions, reachable_functions([formula]))
        return self._topics[offer]

    def _formula(self, offer: Offer) -> Term:
        definition = offer.definition
        if definition is None:
            return t.conjunction(
                self._unconditional(obligation)
                for obligation in self._ledger.obligations(Stake(offer.claim))
                if obligation.assertion.place.duty in (Duty.RESULT, Duty.ASSERTION, Duty.ANNOTATION)
            )
        assert definition.postcondition is not None
        lower, meaning = self._lowering.inside(definition), self._lowering.meaning(definition)
        premises = [lower(definition.precondition), meaning.returns]
        return self._renamed(implication(premises, lower(definition.postcondition[1])))

    def _unconditional(self, obligation: Obligation) -> Term:
        """The obligation without the assertions and promises that are true once its claim stands.

        A promise that is just a call, as that of another law is, makes that call true. It does so
        only in the runs that come to the promise, and only in what follows it.
        """
        kept: list[Term] = []
        true_calls: dict[Term, Term] = {}
        for premise in reversed(list(obligation.premises())):
            event = premise.event
            if isinstance(event, d.Assumption | d.Scope):
                kept.append(substitute(premise.formula, true_calls))
            elif isinstance(event, d.Promise) and event.claim is not None:
                call = self._lowering.term(event.condition)
                if isinstance(call.head, Function) and Stake(event.claim) in self._ledger.standing:
                    guard = substitute(self._lowering.term(event.guard), true_calls)
                    true_calls[call] = t.disjunction([guard, true_calls.get(call, call)])
        return implication(kept, substitute(obligation.conclusion, true_calls))

    def _renamed(self, formula: Term) -> Term:
        """With variables of its own in place of the parameters that all functions share."""
        parameters = sorted(formula.variables, key=lambda each: each.serial)
        for each in parameters:
            self._variables.setdefault(each, t.variable("x", each.sort))
        return substitute(formula, self._variables)

    def _sign(self, function: Function) -> tuple[Fact, ...]:
        """That a recursive function is always positive, or never negative, if that is so."""
        if function not in self._signs:
            self._signs[function] = ()
            if function.sort is INT and function.total and function.sites:
                self._signs[function] = self._proved_sign(function)
        return self._signs[function]

    def _proved_sign(self, function: Function) -> tuple[Fact, ...]:
        assert function.body is not None
        call = t.apply(function, *function.parameters)
        hints: list[c.Hint] = [c.Unfold(call)]
        for _, args in function.sites:
            hints.append(c.Hypothesis(dict(zip(function.parameters, args, strict=True))))
        facts = []
        for inner in subterms(function.body):
            for fact in self._sign(inner.head) if isinstance(inner.head, Function) else ():
                facts.append(fact)
                own = fact.statement.args[1].args
                hints.append(c.Instance(fact, dict(zip(own, inner.args, strict=True))))
        for least in (1, 0):
            statement = t.apply(Operator.LE, t.integer(least), call)
            lemma = c.Lemma(statement, c.Solve(tuple(hints)), c.Recursion(call))
            try:
                self._checker.check(Goal(statement, tuple(facts)), lemma, EFFORT)
            except Rejected:
                continue
            return (Fact(self._renamed(statement), f"the sign of {function.name}", function),)
        return ()
