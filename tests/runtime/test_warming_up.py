"""A function is compiled briefly at first, and again with fast paths once it is hot."""

import pytest

import bluejay


@pytest.mark.parametrize("rounds", [10, 1000])
def test_a_function_gives_the_same_results_and_errors_cold_or_hot(rounds):
    program = f"""
    let step r = if r.n % 2 == 0 then r.n / 2 else 0 - r.n * 3 / 2
    let rec total n = if n == 0 then 0 else step {{ n = n }} + total (n - 1)
    let sum = total {rounds}"""
    expected = sum(n // 2 if n % 2 == 0 else -(n * 3 // 2) for n in range(rounds + 1))
    assert bluejay.run(program).value == str(expected)
    failed = bluejay.run(program + " let last = step { n = true }")
    assert (failed.diagnostic.code, failed.diagnostic.line) == ("wrong-operand", 2)
