"""Cheap tries at a model, which spare most queries."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from bluejay.smt.path import Path, narrowed
from bluejay.smt.terms import Fact, Term, evaluate

Model = dict[int, int]
"""New values for some variables, by number."""

_MOST_LINEAR_GUESSES = 4
_MOST_TERMS_EVALUATED = 3000
_SMALL = (0, 1, -1, 2, -2, 3, 4, 5, 7, 10)


def flip_alone(path: Path, index: int) -> Model | None:
    """Flips a fact whose one variable has only ever been compared with constants."""
    term, truth = path.facts[index]
    old, tangled = path.before[index]
    if term.support & tangled:
        return None
    if term.op == "bool":
        return {term.args[0]: not truth}
    if term.op not in ("<=", "==") or term.args[0].op != "int":
        return None
    variable, constant = term.args
    if term.op == "==" and not truth:
        return {variable.args[0]: constant}
    low, high = narrowed(old, term, not truth)
    start = low if low is not None and low > 0 else high if high is not None and high < 0 else 0
    for distance in range(len(path.unequal) + 2):
        for value in (start + distance, start - distance):
            inside = (low is None or low <= value) and (high is None or value <= high)
            excluded = (variable, value) in path.unequal or (term.op == "==" and value == constant)
            if inside and not excluded:
                return {variable.args[0]: value}
    return None


def guess(
    facts: Sequence[Fact], ordered: Sequence[Term], values: list[int], constants: Sequence[int]
) -> Model | None:
    """Changes one variable of the last fact, which alone is false under `values`."""
    trial = values.copy()
    tries = _MOST_TERMS_EVALUATED // len(ordered)
    for number, value in _changes(facts[-1], ordered, values, constants):
        tries -= 1
        if tries < 0:
            break
        trial[number] = value
        if holds(facts, ordered, trial):
            return {number: value}
        trial[number] = values[number]
    return None


def holds(facts: Sequence[Fact], ordered: Sequence[Term], values: Sequence[int]) -> bool:
    known = evaluate(ordered, values)
    return known is not None and all(known[term] == truth for term, truth in facts)


def _changes(
    wanted: Fact, ordered: Sequence[Term], values: list[int], constants: Sequence[int]
) -> Iterator[tuple[int, int]]:
    term, truth = wanted
    if term.op in ("<=", "=="):
        subject, constant = term.args
        summands = subject.args if subject.op == "sum" else ((subject, 1),)
        if all(atom.op == "int" for atom, _ in summands):
            now = sum(values[atom.args[0]] * weight for atom, weight in summands)
            goals = [constant] if truth else [constant + 1]
            if term.op == "==" and not truth:
                goals.append(constant - 1)
            for atom, weight in summands[::-1][:_MOST_LINEAR_GUESSES]:
                for goal in goals:
                    step = -(-abs(goal - now) // abs(weight))
                    upward = (goal > now) == (weight > 0)
                    yield atom.args[0], values[atom.args[0]] + (step if upward else -step)
            return
    variables = [part for part in ordered if not part.parts() and part.support & term.support]
    for variable in variables:
        if variable.op == "bool":
            yield variable.args[0], not values[variable.args[0]]
    for value in (*_SMALL, *constants):
        for variable in variables:
            if variable.op == "int":
                yield variable.args[0], value
