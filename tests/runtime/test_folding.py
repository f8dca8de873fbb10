"""Arithmetic at the top level is worked out without compiling it, and must mean the same."""

import pytest

import bluejay

SUMS = ["a + b * 3", "a - b - 1", "-a * 2", "a / b", "-a / b", "-a % b", "a % -b", "a < b"]


@pytest.mark.parametrize("written", SUMS)
def test_a_statement_has_the_value_of_the_same_code_in_a_function(written):
    program = f"""
        let a = 17 let b = 5 let folded = {written}
        let called a b = {written}
        let last : unit = assert (folded == called a b)
    """
    assert bluejay.check(program).verdict == "proved"
    assert bluejay.check(program.replace("== called", "<> called")).verdict == "refuted"


@pytest.mark.parametrize("written", ["a / 0", "a % (a - 17)", "a + yes", "a + missing"])
def test_a_statement_that_fails_is_refuted(written):
    assert bluejay.check(f"let a = 17 let yes = true let x = {written}").verdict == "refuted"
