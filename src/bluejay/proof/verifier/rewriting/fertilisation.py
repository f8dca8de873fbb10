"""Other conclusions that would do as well, got by using the equations of an induction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bluejay.proof.verifier.logic.sorts import Constructor
from bluejay.proof.verifier.logic.terms import Literal, Operator, Term, equal
from bluejay.proof.verifier.logic.traversal import substitute
from bluejay.proof.verifier.rewriting.formulas import clauses, is_call
from bluejay.proof.verifier.rewriting.leaves import Known, Leaf, hints_of

_MOST_REWRITINGS = 5


@dataclass(frozen=True)
class Rewriting:
    conclusion: Known
    """It implies the sequent's conclusion, given its hints."""
    used: tuple[Known, ...] = ()
    """The hypotheses that have done their work, and may be forgotten."""


def fertilised(leaf: Leaf) -> list[Rewriting]:
    """The conclusion with one side of some hypotheses in place of the other, smallest first."""
    conclusion = leaf.sequent.conclusion
    equations = [
        (known, formula)
        for known in leaf.hypotheses
        for premises, formula in clauses(known.formula)
        if not premises and formula.head is Operator.EQ
    ]
    found: dict[Term, Rewriting] = {}
    for group in [equations, *([each] for each in equations)]:
        for raw, used in _rewritings(conclusion, group):
            formula = leaf.normaliser.normal(raw)
            if used and formula is not conclusion:
                hints = (*hints_of(used), *leaf.normaliser.hints(raw))
                found.setdefault(formula, Rewriting(Known(formula, hints), used))
    ranked = sorted(
        found.values(), key=lambda each: (-len(each.used), each.conclusion.formula.size)
    )
    return ranked[:_MOST_REWRITINGS]


def _rewritings(
    conclusion: Term, equations: Sequence[tuple[Known, Term]]
) -> Iterator[tuple[Term, tuple[Known, ...]]]:
    """An equation is rewritten on one side only, since both would often just undo the step."""
    if conclusion.head is not Operator.EQ:
        for backward in (False, True):
            yield _rewritten(conclusion, equations, backward)
        return
    for side, other in (conclusion.args, conclusion.args[::-1]):
        for backward in (False, True):
            after, used = _rewritten(side, equations, backward)
            yield equal(after, other), used


def _rewritten(
    term: Term, equations: Sequence[tuple[Known, Term]], backward: bool
) -> tuple[Term, tuple[Known, ...]]:
    used = []
    for known, equation in equations:
        sides = equation.args[::-1] if backward else equation.args
        for old, new in (sides, sides[::-1]):
            if isinstance(old.head, Literal) or (
                isinstance(old.head, Constructor) and not old.variables
            ):
                continue
            after = substitute(term, {old: new})
            if after is not term:
                term = after
                used.append(known)
                break
    return term, tuple(used)


def cancelled(rewriting: Rewriting) -> Iterator[Rewriting]:
    """For `f(a, b) = f(a, c)`, first `b = c` cancelled in turn. Last, the rewriting itself."""
    formula = rewriting.conclusion.formula
    if formula.head is Operator.EQ and is_call(formula.args[0]):
        left, right = formula.args
        if left.head is right.head:
            pairs = [(a, b) for a, b in zip(left.args, right.args, strict=True) if a is not b]
            if len(pairs) == 1:
                inner = Known(equal(*pairs[0]), rewriting.conclusion.hints)
                yield from cancelled(Rewriting(inner, rewriting.used))
    yield rewriting
