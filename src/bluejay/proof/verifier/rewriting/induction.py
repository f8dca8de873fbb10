"""Schemes of induction, and the hypotheses that they give on each branch."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from bluejay.proof.verifier.certificates import Hypothesis, Recursion, Structural
from bluejay.proof.verifier.logic.sorts import Tester
from bluejay.proof.verifier.logic.terms import TRUE, Function, Term, implies
from bluejay.proof.verifier.logic.traversal import substitute
from bluejay.proof.verifier.rewriting.formulas import (
    calls_in,
    clauses,
    is_variable,
    outermost_first,
    variables_in,
)
from bluejay.proof.verifier.rewriting.matching import Binding
from bluejay.proof.verifier.rewriting.names import Names
from bluejay.proof.verifier.rewriting.normalisation import Normaliser
from bluejay.proof.verifier.rewriting.signature import Signature


@dataclass(frozen=True, eq=False)
class Assumption:
    """The statement, for something smaller, and for all values of its free variables."""

    formula: Term
    defaults: Mapping[Term, Term]
    """The free variables, each with the value to try when matching suggests none."""
    substitution: Mapping[Term, Term]
    """What turned the statement into the formula."""

    def instance(self, binding: Binding) -> tuple[Term, Hypothesis]:
        values = {**self.defaults, **binding}
        substitution = {old: values.get(new, new) for old, new in self.substitution.items()}
        return substitute(self.formula, values), Hypothesis(substitution)

    def where(self, change: Binding) -> Assumption:
        defaults = {free: substitute(value, change) for free, value in self.defaults.items()}
        return Assumption(substitute(self.formula, change), defaults, self.substitution)


@dataclass(frozen=True, eq=False)
class Induction:
    statement: Term
    order: Structural | Recursion
    assumptions: tuple[Assumption, ...]
    current: Mapping[Term, Term]
    """What each variable of the statement is on this branch."""
    parts: frozenset[Term] = frozenset()
    """The variable of a structural induction, and the variables that name its parts."""

    def where(self, unknown: Term, value: Term) -> Induction:
        change = {unknown: value}
        return replace(
            self,
            assumptions=tuple(assumption.where(change) for assumption in self.assumptions),
            current={old: substitute(new, change) for old, new in self.current.items()},
        )

    def destructing(self, subject: Term, pattern: Term, names: Names) -> Induction:
        """Adds a hypothesis for each part that the pattern names, however deep it lies."""
        if subject not in self.parts or not isinstance(self.order, Structural):
            return self
        whole = self.order.variable
        new = [
            _assumption(self.statement, TRUE, {whole: part}, self.current, names)
            for part in variables_in(pattern)
            if part.sort is whole.sort
        ]
        return replace(
            self, assumptions=(*self.assumptions, *new), parts=self.parts | pattern.variables
        )


def _assumption(
    statement: Term, guard: Term, fixed: Binding, defaults: Mapping[Term, Term], names: Names
) -> Assumption:
    free = {old: names.stand_in(old, "any") for old in defaults if old not in fixed}
    substitution = {**fixed, **free}
    return Assumption(
        implies(guard, substitute(statement, substitution)),
        {new: defaults[old] for old, new in free.items()},
        substitution,
    )


def blocking_atoms(normaliser: Normaliser, *formulas: Term) -> list[Term]:
    """The conditions on which the evaluation of these normal forms waits, outermost first."""
    atoms: dict[Term, None] = {}
    for term in outermost_first(*formulas):
        atom = normaliser.blockers.get(term)
        while atom is not None and atom not in atoms:
            atoms[atom] = None
            atom = normaliser.blockers.get(atom)
        if isinstance(term.head, Tester):
            atoms[term] = None
    return list(atoms)


def tested_variable(atom: Term) -> Term | None:
    return atom.args[0] if isinstance(atom.head, Tester) and is_variable(atom.args[0]) else None


def inductions(
    statement: Term, normaliser: Normaliser, signature: Signature, names: Names
) -> Iterator[Induction]:
    """The inductions that the statement's calls suggest, the most promising first."""
    normal = normaliser.normal(statement)
    _, conclusion = next(clauses(normal))
    unchanged = {unknown: unknown for unknown in variables_in(statement)}
    calls = calls_in(conclusion, normal)
    atoms = blocking_atoms(normaliser, conclusion, normal)
    subjects = [
        subject
        for subject in dict.fromkeys(map(tested_variable, atoms))
        if subject is not None and signature.is_recursive(subject.sort)
    ]
    subjects.sort(key=lambda subject: _flaws(subject, calls, signature))
    for call in calls:
        if induction := _on_recursion(statement, call, unchanged, signature, names):
            yield induction
            break
    for subject in subjects:
        yield Induction(statement, Structural(subject), (), unchanged, frozenset([subject]))


def _flaws(subject: Term, calls: list[Term], signature: Signature) -> int:
    """How many calls would be left with a constructor that unfolding them does not remove."""
    return sum(
        subject in arg.variables and position not in signature.profile(call.head).structural
        for call in calls
        if isinstance(call.head, Function)
        for position, arg in enumerate(call.args)
    )


def _on_recursion(
    statement: Term, call: Term, unchanged: Binding, signature: Signature, names: Names
) -> Induction | None:
    """Follows the recursion of a function, unless induction on one variable does as much."""
    function = call.head
    assert isinstance(function, Function)
    structural = signature.profile(function).structural
    if not function.sites or any(
        all(arguments[i] is not function.parameters[i] for _, arguments in function.sites)
        for i in structural
    ):
        return None
    actual = dict(zip(function.parameters, call.args, strict=True))
    assumptions = []
    for guard, arguments in function.sites:
        after = [substitute(argument, actual) for argument in arguments]
        changes = {old: new for old, new in zip(call.args, after, strict=True) if is_variable(old)}
        measured = [(call.args[i], after[i]) for i in function.measured]
        fixed = {v: changes.get(v, v) for old, _ in measured for v in variables_in(old)}
        if any(substitute(old, fixed) is not new for old, new in measured):
            return None
        condition = substitute(guard, actual)
        assumptions.append(_assumption(statement, condition, fixed, unchanged | changes, names))
    return Induction(statement, Recursion(call), tuple(assumptions), unchanged)
