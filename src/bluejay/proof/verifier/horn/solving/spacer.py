"""Z3's Spacer, which looks for invariants by working back from the errors."""

from __future__ import annotations

from enum import Enum, auto

from bluejay.proof.verifier.horn.clauses import Clause, Solution, predicates
from bluejay.proof.verifier.horn.solving.models import UnreadableModel, read_solution
from bluejay.proof.verifier.horn.solving.session import Session
from bluejay.proof.verifier.horn.solving.transformations import variables_of
from bluejay.proof.verifier.logic import smtlib

_KEEP_PREDICATES = ("xform.inline_linear", "xform.inline_eager", "xform.slice")
"""Turned off, since a predicate that Z3 has removed comes back with quantifiers."""


class Failure(Enum):
    NO_SOLUTION = auto()
    GAVE_UP = auto()


def solve(
    session: Session, clauses: list[Clause], generalises: bool, effort: int, seed: int = 0
) -> Solution | Failure:
    """If it `generalises`, Spacer guesses a rule from lemmas that differ only in constants."""
    options = [f"{name} false" for name in _KEEP_PREDICATES]
    options += [f"spacer.global {str(generalises).lower()}", f"spacer.random_seed {seed}"]
    settings = "".join(f"(set-option :fp.{option})" for option in options)
    script = f"(reset)(set-logic HORN){settings}{_script(clauses)}"
    match session.check(script, effort, "(get-model)(reset)"):
        case ["sat", list(model)]:
            try:
                return read_solution(model, predicates(clauses))
            except UnreadableModel:
                return Failure.GAVE_UP
        case ["unsat", _]:
            return Failure.NO_SOLUTION
    return Failure.GAVE_UP


def _script(clauses: list[Clause]) -> str:
    commands = []
    for predicate in predicates(clauses):
        sorts = " ".join(parameter.sort.name for parameter in predicate.parameters)
        commands.append(f"(declare-fun {smtlib.symbol_name(predicate)} ({sorts}) Bool)")
    for clause in clauses:
        bound = "".join(f"({smtlib.formula(v)} {v.sort.name})" for v in variables_of(clause))
        body = " ".join(map(smtlib.formula, clause.body))
        rule = f"(=> (and true {body}) {smtlib.formula(clause.head)})"
        commands.append(f"(assert (forall ({bound}) {rule}))" if bound else f"(assert {rule})")
    return "\n".join(commands)
