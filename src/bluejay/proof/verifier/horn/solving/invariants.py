"""Finds invariants by working forward, which gets the equations that Spacer tends to miss.

Each predicate starts empty. While some clause derives a point outside of it, it grows to include
that point. The errors play no part, so what is found may not rule them out.
"""

from __future__ import annotations

from collections.abc import Generator, Hashable

from bluejay.proof.verifier.horn.clauses import Clause, Solution, is_atom, predicates
from bluejay.proof.verifier.horn.solving.models import read_formula
from bluejay.proof.verifier.horn.solving.regions import Point, Region
from bluejay.proof.verifier.horn.solving.session import Session
from bluejay.proof.verifier.horn.solving.transformations import variables_of
from bluejay.proof.verifier.logic import smtlib
from bluejay.proof.verifier.logic.sorts import BOOL, INT
from bluejay.proof.verifier.logic.terms import Function, Head, Literal, Term
from bluejay.proof.verifier.logic.traversal import subterms

_EFFORT = 100_000
"""For one query. A predicate is taken to be true if a query about it needs more."""


class Inference:
    """With `by_cases`, a predicate has a region for each clause: more precise, and slower."""

    def __init__(self, session: Session, clauses: list[Clause], by_cases: bool) -> None:
        self._session = session
        self._clauses = clauses
        self._by_cases = by_cases
        self._constants = _constants(clauses)
        self._regions: dict[Head, dict[Hashable, Region]] = {}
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

    def _state(self, rule: Clause) -> list[str]:
        return [self._formulas[atom.head] for atom in filter(is_atom, (*rule.body, rule.head))]

    def _may_derive(self, rule: Clause) -> bool:
        *body, head = self._state(rule)
        return head != "true" and "false" not in body

    def _grow(self, rule: Clause) -> bool:
        """Whether the rule derives a new point, which is then included."""
        predicate, arguments = rule.head.head, rule.head.args
        commands = [
            f"(declare-const {smtlib.formula(v)} {v.sort.name})" for v in variables_of(rule)
        ]
        commands += [f"(assert {self._text(term)})" for term in rule.body]
        for index, argument in enumerate(arguments):
            commands.append(f"(declare-const x{index} {argument.sort.name})")
            commands.append(f"(assert (= x{index} {smtlib.formula(argument)}))")
        commands.append(f"(assert (not {self._formulas[predicate]}))")
        names = " ".join(f"x{index}" for index in range(len(arguments)))
        script = f"(push){''.join(commands)}"
        match self._session.check(script, _EFFORT, f"(get-value (true {names}))(pop)"):
            case ["unsat", _]:
                return False
            case ["sat", [_, *pairs]]:
                self._include(rule, [_constant(pair[1]) for pair in pairs])
            case _:
                self._formulas[predicate] = "true"
        return True

    def _include(self, rule: Clause, point: Point) -> None:
        regions = self._regions.setdefault(rule.head.head, {})
        last_boolean = [value for value in point if isinstance(value, bool)][-1:]
        case = (rule, *last_boolean) if self._by_cases else ()
        if case in regions:
            regions[case].include(point)
        else:
            regions[case] = Region(point, self._constants)
        union = " ".join(region.formula() for region in regions.values())
        self._formulas[rule.head.head] = f"(or false {union})"

    def _text(self, term: Term) -> str:
        if not is_atom(term):
            return smtlib.formula(term)
        bindings = "".join(f"(x{i} {smtlib.formula(arg)})" for i, arg in enumerate(term.args))
        formula = self._formulas[term.head]
        return f"(let ({bindings}) {formula})" if bindings else formula

    def _meaning(self, predicate: Function) -> Term:
        names = {f"x{index}": each for index, each in enumerate(predicate.parameters)}
        return read_formula(smtlib.parse(self._formulas[predicate])[0], names)


def _constant(expression: smtlib.Expression) -> int:
    literal = smtlib.value(expression, BOOL if expression in ("true", "false") else INT).head
    assert isinstance(literal, Literal)
    return literal.value


def _constants(clauses: list[Clause]) -> list[int]:
    """The program's integers, their neighbours, and the negatives of those."""
    terms = subterms(*[term for clause in clauses for term in (*clause.body, clause.head)])
    written = {t.head.value for t in terms if isinstance(t.head, Literal) and t.sort is INT}
    return sorted(
        {sign * n + step for n in {0, *written} for sign in (1, -1) for step in (-1, 0, 1)}
    )
