"""Gives each group of recursive definitions its meaning in the logic, analysing it once.

Code has three aspects. Its *value* obeys its equation only where that is shown to be consistent:
`f x = 1 + f x` would prove anything. That it *returns* is the least solution of its equation, and
that it is *safe* is the greatest, so those two equations always hold.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.solver import Solver
from bluejay.proof.verifier.logic.sorts import BOOL, Sort
from bluejay.proof.verifier.logic.terms import FALSE, TRUE, Function, Term
from bluejay.proof.verifier.logic.traversal import (
    guarded_calls,
    substitute,
    subterms,
    unfolding,
)
from bluejay.proof.verifier.translate.termination import Termination


class Meaning(NamedTuple):
    """What a call with these parameters stands for."""

    parameters: tuple[Term, ...]
    value: Term
    returns: Term
    safe: Term

    @staticmethod
    def provisional(name: str, parameters: tuple[Term, ...], sort: Sort) -> Meaning:
        symbols = ((name, sort), (f"returns_{name}", BOOL), (f"ok_{name}", BOOL))
        calls = [t.apply(Function(each, parameters, of), *parameters) for each, of in symbols]
        return Meaning(parameters, *calls)


@dataclass(frozen=True)
class Equations:
    """The bodies of a provisional meaning's three functions."""

    meaning: Meaning
    value: Term
    returns: Term
    safe: Term
    precondition: Term | None
    """What the function's type requires of every call, if it has a type."""


Aliases = dict[Function, Term]
"""Functions that are shown to equal a simpler term in their parameters."""


class Analysis:
    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._termination = Termination(solver)
        self._meanings: dict[Hashable, list[Meaning]] = {}
        self._placeholders: dict[Hashable, Function] = {}

    def define(self, group: Sequence[Equations]) -> list[Meaning]:
        """The final meanings: those of an earlier group, if it is the same but for its names."""
        placeholders: Aliases = {}
        for each in group:
            for call in each.meaning[1:]:
                assert isinstance(call, Term)
                place = (len(placeholders), call.args, call.sort)
                function = self._placeholders.setdefault(place, Function("", call.args, call.sort))
                placeholders[_head(call)] = t.apply(function, *call.args)
        key = tuple(
            (
                each.meaning.parameters,
                None if each.precondition is None else _head(each.meaning.value).name,
                *[
                    _inlined(body, placeholders)
                    for body in (each.value, each.returns, each.safe, each.precondition or TRUE)
                ],
            )
            for each in group
        )
        if key not in self._meanings:
            self._meanings[key] = self._analyse(group)
        return self._meanings[key]

    def _analyse(self, group: Sequence[Equations]) -> list[Meaning]:
        values = _defined({each.meaning.value: each.value for each in group})
        precondition = group[0].precondition if len(group) == 1 else None
        domain = self._termination.domain(values, precondition)
        aliases = self._simpler_values(values) if domain is TRUE else {}

        returns = _defined({e.meaning.returns: _inlined(e.returns, aliases) for e in group})
        ends = self._termination.domain(returns, precondition)
        if ends is not None and _step(returns) is TRUE:
            # Every call is shown to meet the precondition, so no other call matters.
            aliases.update(dict.fromkeys(returns, TRUE))
        for value, returning in zip(values, returns, strict=True):
            returning.domain = TRUE
            if ends is None:
                _follow_returning_calls(returning)
            if domain is not None:
                value.domain = domain
            else:
                value.sites, value.measured = returning.sites, returning.measured
                call = t.apply(returning, *returning.parameters)
                value.domain = FALSE if returning in aliases else call

        safe = _defined({each.meaning.safe: _inlined(each.safe, aliases) for each in group})
        for function, returning in zip(safe, returns, strict=True):
            function.domain = TRUE
            function.sites, function.measured = returning.sites, returning.measured
        if self._holds(_step(safe)):
            aliases.update(dict.fromkeys(safe, TRUE))
        return [
            Meaning(
                m.parameters, *[_inlined(call, aliases) for call in (m.value, m.returns, m.safe)]
            )
            for m in (each.meaning for each in group)
        ]

    def _simpler_values(self, functions: list[Function]) -> Aliases:
        """A total function is the only solution of its equation, so any solution is it."""
        if not all(function.sort is BOOL and function.recursive for function in functions):
            return {}
        if _step(functions) is TRUE:
            return dict.fromkeys(functions, TRUE)
        function, parameters = functions[0], functions[0].parameters
        if (
            len(functions) == 1
            and len(parameters) == 2
            and parameters[0].sort is parameters[1].sort
        ):
            equality = {function: t.equal(*parameters)}
            assert function.body is not None
            if self._solver.valid(t.equal(_inlined(function.body, equality), equality[function])):
                return equality
        return {}

    def _holds(self, formula: Term) -> bool:
        if formula is TRUE:
            return True
        known = t.conjunction(map(unfolding, subterms(formula)))
        return self._solver.valid(t.implies(known, formula))


def _head(call: Term) -> Function:
    assert isinstance(call.head, Function)
    return call.head


def _defined(bodies: Mapping[Term, Term]) -> list[Function]:
    functions = [_head(call) for call in bodies]
    is_recursive = any(part.head in functions for part in subterms(*bodies.values()))
    for function, body in zip(functions, bodies.values(), strict=True):
        function.body, function.recursive = body, is_recursive
    return functions


def _step(functions: list[Function]) -> Term:
    """That each of these predicates holds if all the calls among them do."""
    assumed = dict.fromkeys(functions, TRUE)
    return t.conjunction(_inlined(function.body or FALSE, assumed) for function in functions)


def _follow_returning_calls(returns: Function) -> None:
    """A call that returns makes only calls that return sooner."""
    assert returns.body is not None
    call = t.apply(returns, *returns.parameters)
    returns.sites = tuple(
        (t.conjunction([call, guard]), inner.args)
        for inner, guard in guarded_calls(returns.body)
        if inner.head is returns
    )


def _inlined(term: Term, aliases: Aliases) -> Term:
    parts = subterms(term)
    if not any(part.head in aliases for part in parts):
        return term
    done: dict[Term, Term] = {}
    for part in parts:
        args = [done[arg] for arg in part.args]
        if isinstance(part.head, Function) and part.head in aliases:
            arguments = dict(zip(part.head.parameters, args, strict=True))
            done[part] = substitute(aliases[part.head], arguments)
        else:
            done[part] = t.apply(part.head, *args) if args else part
    return done[term]
