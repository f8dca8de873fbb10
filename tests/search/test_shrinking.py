"""A counterexample is as simple as the program allows, and the same every time."""

import pytest

import bluejay
from bluejay.checker.case import Case
from bluejay.checker.listener import Listener
from bluejay.checker.options import Options
from bluejay.checker.schedule.budget import Budget
from bluejay.checker.schedule.deadline import Deadline
from bluejay.loader import load
from bluejay.runtime.sites import Site
from bluejay.search.problem import Finding, Problem
from bluejay.search.replay import Replay
from bluejay.search.shrinking import confirm, shrink


def shrunk(program, start):
    """What becomes of the integers `start`, as the arguments of the last declaration."""
    loaded, budget = load(program, "<string>"), Budget(10**6)
    budget.begin(Deadline(Options(timeout=600)), Listener())
    case = Case(loaded.source, loaded.program, Options(), budget)
    problem, root, given = Problem(case.top, case.outline.declarations[-1]), Site(), iter(start)

    class Given(Replay):
        def integer(self, site):
            self.plan[site] = next(given)
            return super().integer(site)

    oracle = Given({}, visits=True)
    ending = problem.attempt(oracle, root, 10_000)
    found = confirm(problem, Finding(root, oracle.plan, ending.steps))
    return [choice.value for choice in shrink(problem, found, float("inf")).choices]


@pytest.mark.parametrize(
    ("condition", "start", "simplest"),
    [
        ("a > 12 && a % 12 == 1", [1045, 5, 5], [13, 0, 0]),
        ("a > 0 && a % 365 == 364", [73364, 0, 0], [364, 0, 0]),
        ("a == b && b == c && a > 40", [977, 977, 977], [41, 41, 41]),
        ("a < b && b < c && a < 0", [-900, -450, 7000], [-1, 0, 1]),
        ("a > 0 && b == 3 * a && c == 7 * a", [400, 1200, 2800], [1, 3, 7]),
    ],
)
def test_integers_shrink_past_remainders_and_together(condition, start, simplest):
    program = f"let f (a : int) (b : int) (c : int) : unit = assert (not ({condition}))"
    assert shrunk(program, start) == simplest


def test_a_non_linear_counterexample_does_not_depend_on_the_rest_of_the_file():
    hard = """let f (x : int) (y : int) (z : int) : int =
      if x * y + z * z == 10007 && x > 5 && y > 5 && z > x + y then true else 0\n"""
    other = "let g (x : int) (y : int) : int = if x * y == 391 && x > 1 && y > 1 then true else 0\n"
    calls = {bluejay.check(text, timeout=120).diagnostics[-1].call for text in (hard, other + hard)}
    assert len(calls) == 1


@pytest.mark.parametrize("engine", ["auto", "random"])
def test_a_string_of_the_program_is_tried(engine):
    program = 'let f (s : string) : int = if s == "open sesame, if you please" then true else 0'
    result = bluejay.check(program, engine=engine, timeout=120)
    assert result.diagnostics[0].call == 'f "open sesame, if you please"'


@pytest.mark.parametrize("engine", ["auto", "random"])
def test_a_string_shrinks_to_plain_letters(engine):
    program = "let f (s : string) : unit = assert (String.length s < 3)"
    assert bluejay.check(program, engine=engine, timeout=120).diagnostics[0].call == 'f "aaa"'
