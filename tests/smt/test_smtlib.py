"""Z3 reads the text of a fact as Bluejay means it."""

import time
from random import Random

import pytest
from formulas import POINTS, Walk, random_walk

from bluejay.smt.process import Z3Process
from bluejay.smt.smtlib import PREAMBLE, assertions, read_model
from bluejay.smt.terms import subterms


@pytest.fixture(scope="module")
def ask():
    process = Z3Process()

    def ask_in_a_scope(commands):
        return process.ask(f"(push)\n{commands}\n(pop)", time.monotonic() + 60, lambda: None)

    process.ask(PREAMBLE, time.monotonic() + 60, lambda: None)
    yield ask_in_a_scope
    process.close()


def accepted_by_z3(ask, walk, points):
    text, names = assertions(walk.path.facts, subterms(walk.path.facts))
    for point in points:
        literals = [f"(- {-value})" if value < 0 else str(value).lower() for value in point]
        pins = " ".join(f"(assert (= {name} {literals[int(name[1:])]}))" for name in names)
        text += f"\n(push) {pins} (check-sat) (pop)"
    answers = ask(text).split()
    assert set(answers) <= {"sat", "unsat"}
    return [point for point, answer in zip(points, answers, strict=True) if answer == "sat"]


def test_z3_accepts_just_the_points_that_take_the_path(ask):
    for seed in range(40):
        random = Random(seed)
        walk = random_walk(random, most=2)
        points = [walk.point, *random.sample(POINTS, 8)]
        expected = [point for point in points if walk.agrees(point, walk.conditions)]
        assert accepted_by_z3(ask, walk, points) == expected, walk.conditions


@pytest.mark.parametrize("symbol", "/%")
@pytest.mark.parametrize("divisor", [2, -2])
def test_division_truncates_toward_zero(ask, symbol, divisor):
    walk = Walk((-3, 0, False), [("==", (symbol, "x", divisor), -1)])
    points = [(x, 0, False) for x in range(-5, 6)]
    expected = [point for point in points if walk.agrees(point, walk.conditions)]
    assert accepted_by_z3(ask, walk, points) == expected


def test_a_shared_term_is_written_once_and_keeps_its_meaning(ask):
    walk = Walk((1, 0, False))
    term = walk.build("x")
    for _ in range(40):
        term = walk.algebra.divide("%", walk.algebra.multiply(term, term), 5)
    outcome = walk.algebra.compare("==", term, 1)
    walk.path.learn(outcome.term, True)
    assert len(assertions(walk.path.facts, subterms(walk.path.facts))[0]) < 10_000
    assert accepted_by_z3(ask, walk, [(2, 0, False), (5, 0, False)]) == [(2, 0, False)]


def test_a_model_is_read_back_with_its_signs_and_its_size(ask):
    huge = -(10**5000)
    walk = Walk((huge, 7, True), [("==", "x", huge), ("==", "y", 7), "b"])
    text, names = assertions(walk.path.facts, subterms(walk.path.facts))
    verdict, _, reply = ask(f"{text}\n(check-sat)\n(get-value ({' '.join(names)}))").partition("\n")
    assert (verdict.strip(), read_model(reply)) == ("sat", {0: huge, 1: 7, 2: True})
