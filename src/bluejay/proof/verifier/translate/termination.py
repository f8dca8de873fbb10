"""Shows that recursive equations are well founded: by size change, or by a lexicographic order."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.solver import Solver
from bluejay.proof.verifier.logic.sorts import INT, Constructor, Selector
from bluejay.proof.verifier.logic.terms import FALSE, TRUE, Function, Operator, Term
from bluejay.proof.verifier.logic.traversal import guarded_calls, substitute, subterms

_MOST_MEASURES = 12
_MOST_GRAPHS = 2000
"""Both trade the rare function that needs more against the time spent on those that loop."""


class _Site(NamedTuple):
    caller: Function
    call: Term
    guard: Term


_Arcs = frozenset[tuple[int, int, bool]]
"""Which parameter each argument is no larger than, and whether it is smaller."""


class Termination:
    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._answers: dict[Term, bool] = {}

    def domain(self, group: list[Function], precondition: Term | None) -> Term | None:
        """Where the calls among the group surely end, if anywhere. Fills in their `sites`.

        Under a precondition, a chain of calls ends or comes to a call that breaks it.
        """
        sites = [
            _Site(function, call, guard)
            for function in group
            for call, guard in guarded_calls(function.body or TRUE)
            if call.head in group
        ]
        if not sites:
            return TRUE
        is_usable = precondition is not None and not _mentions(precondition, group)
        for domain in dict.fromkeys([TRUE, precondition if precondition and is_usable else TRUE]):
            guarded = [site._replace(guard=t.conjunction([domain, site.guard])) for site in sites]
            measured = self._lexicographic(guarded) if len(group) == 1 else None
            if measured is not None or self._by_size_change(guarded):
                for function in group:
                    own = [site for site in guarded if site.caller is function is site.call.head]
                    function.sites = tuple((site.guard, site.call.args) for site in own)
                    function.measured = measured or function.measured
                return domain
        return None

    def _lexicographic(self, sites: list[_Site]) -> tuple[int, ...] | None:
        """The positions of the parameters that the order needs."""
        parameters = sites[0].caller.parameters
        measures = [each for each in parameters if each.sort.constructors]
        measures += list(dict.fromkeys(_integer_measures(sites)))[:_MOST_MEASURES]
        used: set[Term] = set()
        while sites:
            for measure in measures:
                level = [site for site in sites if not self._falls(site, measure, strictly=True)]
                if len(level) < len(sites) and all(self._falls(s, measure, False) for s in level):
                    sites = level
                    used |= measure.variables
                    break
            else:
                return None
        return tuple(position for position, each in enumerate(parameters) if each in used)

    def _falls(self, site: _Site, measure: Term, strictly: bool) -> bool:
        after = substitute(measure, dict(zip(site.caller.parameters, site.call.args, strict=True)))
        if after is measure:
            return not strictly
        if measure.sort is not INT:
            whole, is_proper = self._whole(after, site.guard)
            return whole is measure and (is_proper or not strictly)
        if not strictly:
            return self._follows(site.guard, t.apply(Operator.LE, after, measure))
        falls = [t.apply(Operator.LT, after, measure), t.apply(Operator.LE, t.integer(-1), measure)]
        return self._follows(site.guard, t.conjunction(falls))

    def _whole(self, part: Term, guard: Term) -> tuple[Term, bool]:
        """What a term is a part of, and whether a proper one. A selector needs its constructor."""
        if isinstance(part.head, Constructor):
            subjects = [
                inner.args[0] for inner in subterms(part) if isinstance(inner.head, Selector)
            ]
            for subject in dict.fromkeys(subjects):
                if subject.sort is part.sort and self._follows(guard, t.equal(subject, part)):
                    return self._whole(subject, guard)
        is_proper = False
        while isinstance(part.head, Selector):
            if not self._follows(guard, t.apply(part.head.constructor.tester, part.args[0])):
                break
            part, is_proper = part.args[0], True
        return part, is_proper

    def _follows(self, guard: Term, condition: Term) -> bool:
        if condition is TRUE:
            return True
        opposite = t.negated(condition)
        denied = {condition: FALSE} if opposite is None else {opposite: TRUE}
        if substitute(guard, denied) is FALSE:
            return True
        formula = t.implies(guard, condition)
        if formula not in self._answers:
            self._answers[formula] = self._solver.valid(formula)
        return self._answers[formula]

    def _by_size_change(self, sites: list[_Site]) -> bool:
        """Lee, Jones and Ben-Amram's criterion, for the parameters that are data structures."""
        steps = [(site.caller, site.call.head, self._arcs(site)) for site in sites]
        graphs, pending = set(steps), list(steps)
        while pending and len(graphs) < _MOST_GRAPHS:
            caller, callee, arcs = pending.pop()
            is_idempotent = caller is callee and _composed(arcs, arcs) == arcs
            if is_idempotent and not any(start == end and less for start, end, less in arcs):
                return False
            longer = {(caller, to, _composed(arcs, then)) for at, to, then in steps if at is callee}
            pending += longer - graphs
            graphs |= longer
        return not pending

    def _arcs(self, site: _Site) -> _Arcs:
        parameters = site.caller.parameters
        arcs = set()
        for position, argument in enumerate(site.call.args):
            if argument.sort.constructors:
                whole, is_proper = self._whole(argument, site.guard)
                if whole in parameters:
                    arcs.add((parameters.index(whole), position, is_proper))
        return frozenset(arcs)


def _composed(first: _Arcs, second: _Arcs) -> _Arcs:
    arcs = {(i, k, a or b) for i, j, a in first for middle, k, b in second if j == middle}
    return frozenset(arc for arc in arcs if arc[2] or (*arc[:2], True) not in arcs)


def _mentions(term: Term, functions: list[Function]) -> bool:
    return any(part.head in functions for part in subterms(term))


def _integer_measures(sites: list[_Site]) -> Iterator[Term]:
    """The integer parameters, and the distances between the sides of the guards' comparisons."""
    function = sites[0].caller
    yield from (each for each in function.parameters if each.sort is INT)
    for part in subterms(*[site.guard for site in sites]):
        if part.head in (Operator.LT, Operator.LE) and not _mentions(part, [function]):
            yield t.apply(Operator.SUB, *part.args)
            yield t.apply(Operator.SUB, *reversed(part.args))
