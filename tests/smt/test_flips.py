"""Whatever shortcut answers it, a flip is right: it is held against trying every small input."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bluejay.smt.algebra import Algebra
from bluejay.smt.solver import Solver

BOUND = 4
OPERATORS = ("<", "<=", ">", ">=", "==", "<>")

small = st.integers(-3, 3)
conditions = st.tuples(small, small, st.integers(0, 1), small, st.sampled_from(OPERATORS))


@pytest.fixture(scope="module")
def solver():
    made = Solver(lambda: None)
    yield made
    made.close()


def truth(algebra, condition, x, y):
    a, b, c, limit, name = condition
    left = algebra.add(algebra.multiply(a, x), algebra.multiply(b, y))
    left = algebra.add(left, algebra.multiply(c, algebra.multiply(x, y)))
    return algebra.compare(name, left, limit)


@settings(max_examples=120, derandomize=True, deadline=None)
@given(st.lists(conditions, min_size=1, max_size=5), small, small)
def test_a_flip_keeps_the_earlier_conditions_and_changes_its_own(solver, drawn, x, y):
    fences = [(a, 1 - a, 0, k, op) for a in (0, 1) for k, op in ((BOUND, "<="), (-BOUND, ">="))]
    tests = [*fences, *drawn]
    algebra = Algebra()
    path = algebra.begin()
    symbols = algebra.integer(x), algebra.integer(y)
    facts = {}
    for position, test in enumerate(tests):
        outcome = truth(algebra, test, *symbols)
        if not isinstance(outcome, bool):
            facts[position] = len(path.facts)
            path.learn(outcome.term, outcome.value == outcome.positive)

    def outcomes(point, count):
        return [truth(Algebra(), test, *point) for test in tests[:count]]

    for position in range(len(fences), len(tests)):
        wanted = outcomes((x, y), position + 1)
        wanted[-1] = not wanted[-1]
        answer = solver.flip(path, facts[position], 5_000_000) if position in facts else "unsat"
        if answer == "unsat":
            points = product(range(-BOUND, BOUND + 1), repeat=2)
            assert all(outcomes(point, position + 1) != wanted for point in points)
        else:
            assert outcomes((answer.get(0, x), answer.get(1, y)), position + 1) == wanted


def test_a_constant_of_the_program_spares_a_hard_query():
    algebra, solver = Algebra(), Solver(lambda: None, [48611])
    path, x = algebra.begin(), algebra.integer(0)
    square = algebra.divide("%", algebra.multiply(x, x), 1000003)
    outcome = algebra.compare("==", square, 48611**2 % 1000003)
    path.learn(outcome.term, False)
    assert (solver.flip(path, 0, 5_000_000), solver.queries) == ({0: 48611}, 0)
