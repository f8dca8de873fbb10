"""Ways to induct on a formula: along a function's recursion, or on a variable's structure."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.sorts import INT, Sort
from bluejay.proof.verifier.logic.terms import TRUE, Function, Operator, Term, Variable
from bluejay.proof.verifier.logic.traversal import Substitution, substitute, subterms


class Scheme(NamedTuple):
    order: c.Order
    steps: list[tuple[Term, Substitution]]
    """Each hypothesis, with a condition under which it is smaller."""
    compared: frozenset[Term]
    """The variables that the order is about. A hypothesis holds for any values of the others."""

    def hypotheses(self, formula: Term) -> Term:
        return t.conjunction(t.implies(g, substitute(formula, step)) for g, step in self.steps)


def schemes(formula: Term) -> list[Scheme]:
    """The likeliest first, and no two with the same hypotheses."""
    found: dict[Term, Scheme] = {}
    for scheme in (*_along_recursions(formula), *_on_variables(formula)):
        if scheme.steps:
            found.setdefault(scheme.hypotheses(formula), scheme)
    return list(found.values())


def _along_recursions(formula: Term) -> Iterator[Scheme]:
    for call in reversed(subterms(formula)):
        function = call.head
        if not isinstance(function, Function):
            continue
        measured = [call.args[position] for position in function.measured]
        if len({arg for arg in measured if isinstance(arg.head, Variable)}) < len(measured):
            continue
        arguments = dict(zip(function.parameters, call.args, strict=True))
        steps: list[tuple[Term, Substitution]] = []
        for guard, args in function.sites:
            step: dict[Term, Term] = {}
            for position in (*function.measured, *range(len(args))):
                if isinstance(call.args[position].head, Variable):
                    step.setdefault(call.args[position], substitute(args[position], arguments))
            steps.append((substitute(guard, arguments), step))
        yield Scheme(c.Recursion(call), steps, frozenset(measured))


def _on_variables(formula: Term) -> Iterator[Scheme]:
    calls = [term for term in subterms(formula) if isinstance(term.head, Function)]
    passed = {variable for call in calls for variable in call.variables}
    for variable in sorted(passed, key=lambda each: (each.sort is INT, each.serial)):
        if variable.sort is INT:
            is_natural = t.apply(Operator.LE, t.integer(0), variable)
            before = t.apply(Operator.SUB, variable, t.integer(1))
            yield Scheme(
                c.Measure(variable), [(is_natural, {variable: before})], variable.variables
            )
        else:
            parts = _parts(variable, variable.sort, TRUE, 2)
            yield Scheme(
                c.Structural(variable),
                [(g, {variable: part}) for g, part in parts],
                variable.variables,
            )


def _parts(whole: Term, sort: Sort, guard: Term, depth: int) -> Iterator[tuple[Term, Term]]:
    """The nearest parts of a sort, looking through records."""
    for constructor in whole.sort.constructors:
        is_made = t.conjunction([guard, t.apply(constructor.tester, whole)])
        for selector in constructor.selectors:
            part = t.apply(selector, whole)
            if part.sort is sort:
                yield is_made, part
            elif depth > 1 and len(part.sort.constructors) == 1:
                yield from _parts(part, sort, is_made, depth - 1)
