"""Functions that a search may add to the logic, to state its lemmas with."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from bluejay.proof.verifier.logic.solver import Solver
from bluejay.proof.verifier.logic.sorts import Sort
from bluejay.proof.verifier.logic.terms import FALSE, Function, SortError, Term, Variable
from bluejay.proof.verifier.translate.termination import Termination


def auxiliary(
    solver: Solver,
    name: str,
    parameters: Sequence[Term],
    sort: Sort,
    body: Callable[[Function], Term],
) -> Function:
    """A new recursive function. Like one of the user's, it obeys its equation only if it ends.

    Such an equation has a solution whatever the older functions are, so it says nothing of them.
    """
    function = Function(name, parameters, sort)
    equation = body(function)
    named = {each for each in parameters if isinstance(each.head, Variable)}
    if len(named) < len(parameters) or not equation.variables <= named or equation.sort is not sort:
        raise SortError(f"`{name}` is not a function of its parameters")
    function.body, function.recursive = equation, True
    function.domain = Termination(solver).domain([function], None) or FALSE
    return function
