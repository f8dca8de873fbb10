"""The trusted checker of certificates. No search can call a goal proved; only this can."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import assert_never

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.logic.goals import Axiom, Fact, Goal
from bluejay.proof.verifier.logic.solver import EFFORT, Solver
from bluejay.proof.verifier.logic.sorts import INT, Constructor, Selector
from bluejay.proof.verifier.logic.terms import (
    FALSE,
    Function,
    Operator,
    Term,
    Variable,
    apply,
    conjunction,
    disjunction,
    equal,
    implies,
    integer,
    negation,
)
from bluejay.proof.verifier.logic.traversal import Substitution, substitute, unfolding

_EFFORT = 20 * EFFORT
"""More than a search allows itself, since a query on fresh state can be harder than it was."""


class Rejected(Exception):
    """The certificate does not show what it should."""


@dataclass(frozen=True)
class Theorem:
    """The statement holds if the facts do."""

    statement: Term
    facts: frozenset[Fact]
    inductive: bool


@dataclass(frozen=True)
class _Branch:
    """What is known at one place in a proof."""

    cases: tuple[Term, ...] = ()
    hints: tuple[Term, ...] = ()
    wholes: tuple[tuple[Term, Term], ...] = ()
    """Each variable of a pattern, with the term of which it is a proper part."""


class Checker:
    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._effort = _EFFORT
        self._theorems: dict[c.Lemma, Theorem] = {}

    def check(self, goal: Goal, lemma: c.Lemma, effort: int = _EFFORT) -> Theorem:
        """The goal as a theorem. Raises `Rejected` unless the lemma proves it from its facts."""
        self._effort = effort
        if lemma.statement is not goal.statement:
            raise Rejected("the lemma states something else")
        theorem = self._theorem(lemma)
        if not theorem.facts <= set(goal.facts):
            raise Rejected("the proof uses a fact that the goal does not give")
        return theorem

    def _theorem(self, lemma: c.Lemma) -> Theorem:
        if lemma not in self._theorems:
            used: list[Theorem] = []
            self._follow(lemma, lemma.proof, _Branch(), used)
            self._theorems[lemma] = Theorem(
                lemma.statement,
                frozenset(fact for theorem in used for fact in theorem.facts),
                lemma.order is not None or any(theorem.inductive for theorem in used),
            )
        return self._theorems[lemma]

    def _follow(self, lemma: c.Lemma, proof: c.Proof, branch: _Branch, used: list[Theorem]) -> None:
        match proof:
            case c.Solve(hints, general):
                formulas = [self._formula(lemma, hint, branch, used) for hint in hints]
                known = conjunction(dict.fromkeys([*branch.cases, *branch.hints, *formulas]))
                axioms = [self._axiom(lemma, each, branch, used) for each in general]
                if not self._solver.valid(implies(known, lemma.statement), self._effort, axioms):
                    raise Rejected("a case does not follow from its hints")
            case c.Use(hints, rest):
                formulas = [self._formula(lemma, hint, branch, used) for hint in hints]
                self._follow(lemma, rest, replace(branch, hints=(*branch.hints, *formulas)), used)
            case c.Cases(condition, then, otherwise):
                for case, rest in ((condition, then), (negation(condition), otherwise)):
                    self._follow(lemma, rest, replace(branch, cases=(*branch.cases, case)), used)
            case c.Destruct(subject, cases):
                heads = {pattern.head for pattern, _ in cases}
                if not heads or heads != set(subject.sort.constructors):
                    raise Rejected("the patterns are not those of the subject's constructors")
                for pattern, rest in cases:
                    self._follow(lemma, rest, _matched(lemma, branch, subject, pattern), used)
            case _:
                assert_never(proof)

    def _axiom(
        self, lemma: c.Lemma, general: c.Everywhere, branch: _Branch, used: list[Theorem]
    ) -> Axiom:
        """A definition or an instance is true whatever its variables are. So is a hypothesis,
        but for the variables that say what it is smaller than: those must keep their values."""
        bound = general.cue.variables
        if not all(isinstance(each.head, Variable) for each in bound):
            raise Rejected("only a variable may be bound")
        if isinstance(general.hint, c.Hypothesis) and not _taken(lemma, branch).isdisjoint(bound):
            raise Rejected("a hypothesis may be general only in new variables")
        return self._formula(lemma, general.hint, branch, used), general.cue

    def _formula(self, lemma: c.Lemma, hint: c.Hint, branch: _Branch, used: list[Theorem]) -> Term:
        match hint:
            case c.Unfold(call):
                return unfolding(call)
            case c.Instance(source, substitution):
                if isinstance(source, Fact):
                    used.append(Theorem(source.statement, frozenset([source]), inductive=False))
                else:
                    used.append(self._theorem(source))
                return _instance(source.statement, substitution)
            case c.Hypothesis(substitution):
                hypothesis = _instance(lemma.statement, substitution)
                return implies(_smaller(lemma, substitution, branch), hypothesis)
            case _:
                assert_never(hint)


def _instance(statement: Term, substitution: Substitution) -> Term:
    for old, new in substitution.items():
        if not isinstance(old.head, Variable) or old.sort is not new.sort:
            raise Rejected("only a variable may be replaced, and only by a term of its sort")
    return substitute(statement, substitution)


def _taken(lemma: c.Lemma, branch: _Branch) -> set[Term]:
    """The variables whose values are fixed on a branch."""
    return set(lemma.statement.variables).union(
        *[case.variables for case in branch.cases],
        *[(part, *whole.variables) for part, whole in branch.wholes],
    )


def _matched(lemma: c.Lemma, branch: _Branch, subject: Term, pattern: Term) -> _Branch:
    """The branch on which the subject matches. Some values of the new variables make it so."""
    taken = _taken(lemma, branch) | subject.variables
    wholes = list(branch.wholes)
    pending = list(pattern.args)
    while pending:
        part = pending.pop()
        if isinstance(part.head, Constructor) and len(part.sort.constructors) == 1:
            pending += part.args
        elif isinstance(part.head, Variable) and part not in taken:
            taken.add(part)
        else:
            raise Rejected("a pattern must bind new variables, each once")
        wholes.append((part, subject))
    return _Branch((*branch.cases, equal(subject, pattern)), branch.hints, tuple(wholes))


def _smaller(lemma: c.Lemma, substitution: Substitution, branch: _Branch) -> Term:
    """A condition under which the substitution goes down in the lemma's well-founded order."""
    order = lemma.order
    match order:
        case None:
            raise Rejected("a hypothesis is used outside an induction")
        case c.Structural(whole):
            _require_own_variables(lemma, whole)
            return _proper_part(substitute(whole, substitution), whole, dict(branch.wholes))
        case c.Measure(measure):
            _require_own_variables(lemma, measure)
            if measure.sort is not INT:
                raise Rejected("a measure must be an integer")
            lowered = apply(Operator.LT, substitute(measure, substitution), measure)
            return conjunction([apply(Operator.LE, integer(0), measure), lowered])
        case c.Recursion(call):
            _require_own_variables(lemma, call)
            function = call.head
            if not isinstance(function, Function):
                raise Rejected("an induction on a recursion needs a call")
            arguments = dict(zip(function.parameters, call.args, strict=True))
            after = [substitute(arg, substitution) for arg in call.args]
            return disjunction(
                conjunction(
                    [substitute(guard, arguments)]
                    + [equal(after[i], substitute(args[i], arguments)) for i in function.measured]
                )
                for guard, args in function.sites
            )
        case _:
            assert_never(order)


def _require_own_variables(lemma: c.Lemma, term: Term) -> None:
    """A pattern may bind any other variable, which would change what the order compares."""
    if not term.variables <= lemma.statement.variables:
        raise Rejected("the order mentions a variable that the statement does not")


def _proper_part(part: Term, whole: Term, wholes: dict[Term, Term]) -> Term:
    if part is whole:
        return FALSE
    conditions = []
    while part is not whole:
        if isinstance(part.head, Selector):
            conditions.append(apply(part.head.constructor.tester, part.args[0]))
            part = part.args[0]
        elif part in wholes:
            part = wholes.pop(part)
        else:
            return FALSE
    return conjunction(conditions)
