"""Finds invariants by working forward, which gets the equations that Spacer tends to miss.

Each predicate starts empty. While some clause derives a point outside of it, it grows to include
that point. The errors play no part, so what is found may not rule them out.
"""

from __future__ import annotations

from collections.abc import Generator
from enum import Enum, auto

from bluejay.proof.verifier.horn.clauses import Clause, Solution, is_atom, predicates
from bluejay.proof.verifier.horn.solving.models import read_formula
from bluejay.proof.verifier.horn.solving.regions import Region
from bluejay.proof.verifier.horn.solving.session import Session
from bluejay.proof.verifier.horn.solving.transformations import variables_of
from bluejay.proof.verifier.logic import smtlib
from bluejay.proof.verifier.logic.sorts import BOOL, INT
from bluejay.proof.verifier.logic.terms import (
    TRUE,
    Function,
    Head,
    Literal,
    Operator,
    Term,
    Variable,
    conjunction,
    negation,
)
from bluejay.proof.verifier.logic.traversal import substitute, subterms

_EFFORT = 100_000
"""For one query. A predicate is taken to be true if a query about it needs more."""
_MOST_CONDITIONS = 4
"""That split one predicate. Each may double its regions."""
_MOST_SLOPES = 3
"""Each adds two inequalities for every ordered pair of a predicate's arguments."""


class Domain(Enum):
    """What an invariant may say, beyond equations and simple bounds. Each extra is slower."""

    PLAIN = auto()
    CASES = auto()
    """A region for each outcome of the tests that are made of a predicate's arguments."""
    SLOPES = auto()
    """Bounds such as `10 * i <= total`, where the factor is written in the program."""


def domains(clauses: list[Clause]) -> list[Domain]:
    """Those worth trying, cheapest first."""
    return [domain for domain in Domain if domain is not Domain.SLOPES or _slopes(clauses)]


class Inference:
    def __init__(self, session: Session, clauses: list[Clause], domain: Domain) -> None:
        self._session = session
        self._clauses = clauses
        self._conditions = _conditions(clauses) if domain is Domain.CASES else {}
        written = _written(clauses)
        self._constants = sorted(
            {s * n + d for n in (0, *written) for s in (1, -1) for d in (-1, 0, 1)}
        )
        self._slopes = _slopes(clauses) if domain is Domain.SLOPES else []
        self._regions: dict[Head, dict[str, Region]] = {}
        """Each under the condition that sets it apart from the others."""
        self._formulas: dict[Head, str] = dict.fromkeys(predicates(clauses), "false")

    def run(self) -> Generator[None, None, Solution]:
        """Yields after each query."""
        rules = [clause for clause in self._clauses if is_atom(clause.head)]
        settled: dict[Clause, list[str]] = {}
        while unsettled := [rule for rule in rules if settled.get(rule) != self._state(rule)]:
            rule = unsettled[0]
            while self._may_derive(rule) and self._grow(rule):
                yield
            settled[rule] = self._state(rule)
            yield
        return {each: self._meaning(each) for each in predicates(self._clauses)}

    def excludes_errors(self) -> bool:
        errors = [clause for clause in self._clauses if not is_atom(clause.head)]
        return all(self._ask(error, "false")[:1] == ["unsat"] for error in errors)

    def _state(self, rule: Clause) -> list[str]:
        return [self._formulas[atom.head] for atom in filter(is_atom, (*rule.body, rule.head))]

    def _may_derive(self, rule: Clause) -> bool:
        *body, head = self._state(rule)
        return head != "true" and "false" not in body

    def _grow(self, rule: Clause) -> bool:
        """Whether the rule derives a new point, which is then included."""
        predicate = rule.head.head
        assert isinstance(predicate, Function)
        match self._ask(rule, self._formulas[predicate]):
            case ["unsat", _]:
                return False
            case ["sat", [_, *pairs]]:
                sorts = [parameter.sort for parameter in predicate.parameters]
                self._include(predicate, list(map(smtlib.value, [p[1] for p in pairs], sorts)))
            case _:
                self._formulas[predicate] = "true"
        return True

    def _ask(self, clause: Clause, known: str) -> list[smtlib.Expression]:
        """Asks for arguments of the head that the body allows, and that are not `known`."""
        constants = [f"{smtlib.formula(each)} {each.sort.name}" for each in variables_of(clause)]
        facts = [*map(self._text, clause.body), f"(not {known})"]
        for index, argument in enumerate(clause.head.args):
            constants.append(f"x{index} {argument.sort.name}")
            facts.append(f"(= x{index} {smtlib.formula(argument)})")
        declarations = "".join(f"(declare-const {constant})" for constant in constants)
        names = " ".join(f"x{index}" for index in range(len(clause.head.args)))
        script = f"(push){declarations}(assert (and {' '.join(facts)}))"
        return self._session.check(script, _EFFORT, f"(get-value (true {names}))(pop)")

    def _include(self, predicate: Function, values: list[Term]) -> None:
        at_point = dict(zip(predicate.parameters, values, strict=True))
        case = conjunction(
            condition if substitute(condition, at_point) is TRUE else negation(condition)
            for condition in self._conditions.get(predicate, [])
        )
        names = "".join(f"({smtlib.formula(p)} x{i})" for i, p in enumerate(predicate.parameters))
        guard = "true" if case is TRUE else f"(let ({names}) {smtlib.formula(case)})"
        point = [value.head.value for value in values if isinstance(value.head, Literal)]
        regions = self._regions.setdefault(predicate, {})
        if guard in regions:
            regions[guard].include(point)
        else:
            regions[guard] = Region(point, self._constants, self._slopes)
        union = " ".join(f"(and {guard} {region.formula()})" for guard, region in regions.items())
        self._formulas[predicate] = f"(or false {union})"

    def _text(self, term: Term) -> str:
        if not is_atom(term):
            return smtlib.formula(term)
        bindings = "".join(f"(x{i} {smtlib.formula(arg)})" for i, arg in enumerate(term.args))
        formula = self._formulas[term.head]
        return f"(let ({bindings}) {formula})" if bindings else formula

    def _meaning(self, predicate: Function) -> Term:
        names = {f"x{index}": each for index, each in enumerate(predicate.parameters)}
        return read_formula(smtlib.parse(self._formulas[predicate])[0], names)


def _conditions(clauses: list[Clause]) -> dict[Head, list[Term]]:
    """For each predicate, its boolean result and the comparisons that are made of its arguments."""
    found: dict[Head, dict[Term, None]] = {}
    for predicate in predicates(clauses):
        found[predicate] = {last: None for last in predicate.parameters[-1:] if last.sort is BOOL}
    for clause in clauses:
        parts = subterms(*[term for term in clause.body if not is_atom(term)])
        tests = [part for part in parts if part.head in (Operator.LT, Operator.LE, Operator.EQ)]
        for atom in (*clause.body[:1], clause.head):
            if isinstance(atom.head, Function):
                pairs = zip(atom.args, atom.head.parameters, strict=True)
                renaming = {arg: name for arg, name in pairs if isinstance(arg.head, Variable)}
                usable = [test for test in tests if test.variables <= renaming.keys()]
                found[atom.head].update((substitute(test, renaming), None) for test in usable)
    return {predicate: list(tests)[:_MOST_CONDITIONS] for predicate, tests in found.items()}


def _slopes(clauses: list[Clause]) -> list[int]:
    return [number for number in _written(clauses) if number > 1][:_MOST_SLOPES]


def _written(clauses: list[Clause]) -> list[int]:
    """The sizes of the integers in the clauses, smallest first."""
    terms = subterms(*[term for clause in clauses for term in (*clause.body, clause.head)])
    return sorted(
        {abs(t.head.value) for t in terms if isinstance(t.head, Literal) and t.sort is INT}
    )
