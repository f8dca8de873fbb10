"""A normalised term means what was written, at every small point that takes the same path."""

from random import Random

import pytest
from formulas import POINTS, Walk, bound, condition, meaning, number, random_walk

from bluejay.smt.algebra import Algebra
from bluejay.smt.terms import SymBool, SymInt, evaluate, subterms


def value_at(built, point):
    if not isinstance(built, SymInt | SymBool):
        return built
    found = evaluate(subterms([(built.term, True)]), point)[built.term]
    return found + built.offset if isinstance(built, SymInt) else found == built.positive


@pytest.mark.parametrize("make", [lambda random: number(random, 3), condition])
def test_a_term_means_its_formula_wherever_the_path_is_the_same(make):
    symbolic = 0
    for seed in range(250):
        random = Random(seed)
        walk, formula = random_walk(random, bound, most=3), make(random)
        built = walk.build(formula)
        symbolic += isinstance(built, SymInt | SymBool)
        assert getattr(built, "value", built) == meaning(formula, walk.point)
        for point in walk.points_on_the_path():
            assert value_at(built, point) == meaning(formula, point), (formula, point)
    assert symbolic > 100


def test_a_comparison_of_multiples_is_reduced_without_changing_it():
    for factor in (-3, -2, 2, 3):
        for limit in range(-4, 5):
            for symbol in ("<", "<=", "==", ">"):
                formula = (symbol, ("*", factor, ("-", "x", "y")), limit)
                built = Walk((0, 0, False)).build(formula)
                assert all(value_at(built, each) == meaning(formula, each) for each in POINTS[::2])


def test_equal_sums_are_one_term_and_cancel():
    walk = Walk((1, 2, False))
    assert walk.build(("+", "x", "y")).term is walk.build(("+", ("+", "y", 5), "x")).term
    assert walk.build(("-", ("*", "x", "y"), ("*", "y", "x"))) == 0


def test_a_long_sum_keeps_its_value_once_it_is_sealed():
    algebra, total = Algebra(), 0
    for _ in range(200):
        total = algebra.add(algebra.add(total, algebra.integer(1)), 1)
    assert value_at(total, list(range(200))) == sum(range(200)) + 200
