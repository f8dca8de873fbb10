"""A recursive function obeys its equation only if the analysis shows that it ends."""

from contextlib import closing

import pytest

from bluejay.proof.verifier.logic.solver import Solver
from bluejay.proof.verifier.logic.sorts import INT, Constructor, Form, Sort
from bluejay.proof.verifier.logic.terms import Operator, apply, equal, integer, ite, variable
from bluejay.proof.verifier.translate.auxiliaries import auxiliary

LIST = Sort("list")
NIL = Constructor("nil", LIST, Form.NIL)
CONS = Constructor("cons", LIST, Form.CONS, [("head", INT), ("tail", LIST)])
n, xs, zero = variable("n", INT), variable("xs", LIST), integer(0)
below, tail = apply(Operator.SUB, n, integer(1)), apply(CONS.selectors[1], xs)

ENDS = {
    "down to a floor": (apply(Operator.LE, n, zero), below, xs),
    "along a list": (apply(NIL.tester, xs), n, tail),
}
LOOPS = {
    "down from a ceiling": (apply(Operator.LT, zero, n), below, xs),
    "past zero": (equal(n, zero), below, xs),
    "on the spot": (apply(Operator.LE, n, zero), n, xs),
    "past the end of a list": (equal(n, zero), n, tail),
}


def is_total(stops, *arguments):
    with closing(Solver()) as solver:
        made = auxiliary(solver, "f", (n, xs), INT, lambda f: ite(stops, n, apply(f, *arguments)))
    return made.total


@pytest.mark.parametrize("name", ENDS)
def test_a_recursion_that_ends_is_total(name):
    assert is_total(*ENDS[name])


@pytest.mark.parametrize("name", LOOPS)
def test_a_recursion_that_may_loop_is_not(name):
    assert not is_total(*LOOPS[name])
