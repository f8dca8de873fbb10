from fractions import Fraction
from math import trunc

from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import bluejay

NUMBERS = st.integers(-9, 9) | st.integers(-(10**21), 10**21)
TERMS = st.recursive(
    st.sampled_from(["x", "y"]) | NUMBERS,
    lambda parts: st.tuples(st.sampled_from("+-*/%"), parts, parts),
    max_leaves=5,
)


def written(term):
    if isinstance(term, tuple):
        return f"({written(term[1])} {term[0]} {written(term[2])})"
    return f"({term})"


def meaning(term, values):
    if not isinstance(term, tuple):
        return values.get(term, term)
    left, right = meaning(term[1], values), meaning(term[2], values)
    if term[0] in "/%":
        assume(right != 0)
        quotient = trunc(Fraction(left, right))
        return quotient if term[0] == "/" else left - quotient * right
    return {"+": left + right, "-": left - right, "*": left * right}[term[0]]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.tuples(st.sampled_from("/%*-"), TERMS, TERMS), NUMBERS, NUMBERS)
@example(("/", "x", "y"), -7, 2)
@example(("/", "x", "y"), -7, -2)
@example(("%", "x", "y"), -7, 2)
@example(("%", "x", "y"), 7, -2)
@example(("%", "x", -3), -7, 0)
def test_the_evaluator_and_the_solver_compute_alike(term, x, y):
    value = meaning(term, {"x": x, "y": y})
    assert bluejay.run(f"let x = {x} let y = {y} let it = {written(term)}").value == str(value)

    # Only the solver can see that these two equations fix both numbers.
    fixed = f"let _ = assume (x + y == {x + y} && x - y == {x - y}) in"
    program = "\n".join(
        f"let {name} (x : int) (y : int) : unit = {fixed} assert ({written(term)} {test} {value})"
        for name, test in (("same", "=="), ("other", "<>"))
    )
    result = bluejay.check(program, engine="concolic", timeout=30)
    assert [found.verdict for found in result.declarations] == ["proved", "refuted"]
