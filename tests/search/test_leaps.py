"""Leaping over a counting loop gives what running it would."""

from operator import eq, ge, gt, le, lt, ne

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import bluejay

COMPARISONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "<>": ne}
MOST_ROUNDS = 40_000
HUGE = 10**15


@st.composite
def comparisons(draw):
    """Source text and a Python function for a test of `i` and `j`."""
    a, b = draw(st.integers(-2, 3)), draw(st.integers(-1, 1))
    limit, name = draw(st.integers(-30, 30)) * 997, draw(st.sampled_from(sorted(COMPARISONS)))
    text = f"({a}) * i + ({b}) * j {name} ({limit})"
    return text, lambda i, j: COMPARISONS[name](a * i + b * j, limit)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(comparisons(), comparisons(), st.integers(-3, 3), st.integers(-3, 3), st.booleans())
def test_a_loop_agrees_with_python(stop, turn, stride, other_stride, is_annotated):
    i = j = total = rounds = 0
    while rounds < MOST_ROUNDS and not (rounds > 5000 and stop[1](i, j)):
        if turn[1](i, j):
            i, j, total = i + stride, j + 1, total + i - 2 * j
        else:
            i, j, total = i + 1, j + other_stride, total + 5
        rounds += 1
    assume(rounds > 5000)
    head = "(n : int | n >= 0) (i : int) (j : int) (t : int) : list int"
    program = f"""
    let rec go {head if is_annotated else "n i j t"} =
      if n == {MOST_ROUNDS} || (n > 5000 && {stop[0]}) then [n; i; j; t]
      else if {turn[0]} then go (n + 1) (i + ({stride})) (j + 1) (t + i - 2 * j)
      else go (n + 1) (i + 1) (j + ({other_stride})) (t + 5)
    let result = go 0 0 0 0"""
    assert bluejay.run(program).value == f"[{rounds}; {i}; {j}; {total}]"


@pytest.mark.parametrize(
    "loop",
    [
        "let rec go n a = if n == 0 then a else go (n - 1) (a + 2)",
        "let rec go (n : int) (a : int) : int = if n <= 0 then a else go (n - 1) (a + 2)",
        "let rec go (n : int | n >= 0) (a : int) : int = if n == 0 then a else go (n - 1) (a + 2)",
        "let down n = n - 1 let rec go n a = if n == 0 then a else go (down n) (a + 2)",
        "let rec go n a = if n == 0 then a else on (n - 1) a and on n a = go n (a + 2)",
        "let rec by k n a = if n == 0 then a else by k (n - 1) (a + k * k / 2) let go = by 2",
    ],
)
def test_a_loop_too_long_to_run_is_refuted_exactly(loop):
    program = f"{loop} let result : {{ n : int | n <> {2 * HUGE} }} = go {HUGE} 0"
    (error,) = bluejay.check(program, only="result", timeout=60).diagnostics
    assert error.actual == str(2 * HUGE)


@pytest.mark.parametrize(
    ("head", "step"),
    [
        ("n", f"let _ = assert (n <> {HUGE // 3}) in go (n - 1)"),
        ("n", f"let _ = 1 / (n - {HUGE // 3}) in go (n - 1)"),
        (f"(n : int | n <> {HUGE // 3}) : int", "go (n - 1)"),
    ],
)
def test_an_error_in_the_middle_of_a_loop_is_not_leapt_over(head, step):
    program = f"let rec go {head} = if n == 0 then 0 else {step} let result = go {HUGE}"
    assert bluejay.run(program).status == "failed"


def test_a_loop_that_reads_input_is_run_in_full():
    program = "let rec go n = if n == 0 then input else let _ = input in go (n - 1) let r = go 9000"
    assert bluejay.run(program, inputs=range(10_000)).value == "9000"


def test_a_loop_that_depends_on_an_argument_keeps_its_other_paths():
    program = """
    let f (x : int) : unit =
      let rec go n = if n == 0 then () else let _ = assert (n <> 3000 || x <> 77) in go (n - 1) in
      go 9000"""
    assert bluejay.check(program, engine="concolic", timeout=60).diagnostics[0].call == "f 77"
