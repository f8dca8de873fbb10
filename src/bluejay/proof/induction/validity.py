"""Asks the solver what a path implies, without making that a branch of the search."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.smt.terms import SymBool, evaluate, subterms

if TYPE_CHECKING:
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.runtime.values import Value


def always_true(machine: ProofMachine, truths: list[Value]) -> set[int]:
    """The ids of the booleans that the path so far implies. In doubt, one is left out."""
    algebra = machine.oracle.algebra
    valid = {id(True)}
    symbolic = [truth for truth in truths if type(truth) is SymBool and truth.value]
    batches = [[truth for truth in symbolic if is_linear(truth)]]
    batches += [[truth] for truth in symbolic if not is_linear(truth)]
    for hopeful in batches:
        while hopeful:
            every = algebra.all_of(hopeful)
            assert isinstance(every, SymBool)
            answer = machine.prover.violate(algebra.path, (every.term, every.positive))
            if answer == "unsat":
                valid.update(map(id, hopeful))
            if isinstance(answer, str):
                break
            values = [answer.get(number, old) for number, old in enumerate(algebra.path.values)]
            results = evaluate(subterms([(truth.term, True) for truth in hopeful]), values) or {}
            hopeful[:] = [truth for truth in hopeful if results.get(truth.term) == truth.positive]
    return valid


def is_linear(truth: Value) -> bool:
    return type(truth) is bool or bool(truth.term.linear)
