"""A model that is guessed, and so never checked by Z3, does flip its condition and no other."""

from random import Random

import pytest
from formulas import POINTS, Walk, bound, condition, meaning, random_walk

from bluejay.smt.guesses import flip_alone, guess
from bluejay.smt.terms import subterms


def guessed(path, index, constants=()):
    term, truth = path.facts[index]
    facts = [*path.facts[:index], (term, not truth)]
    return guess(facts, subterms(facts), path.values, constants)


def is_flip(walk, index, point):
    own = walk.learnt[index]
    is_other_way = meaning(own, point) != meaning(own, walk.point)
    return is_other_way and walk.agrees(point, walk.learnt[:index])


def moved(point, model):
    return tuple(model.get(number, value) for number, value in enumerate(point))


@pytest.mark.parametrize("flip", [flip_alone, guessed])
def test_a_guess_flips_its_own_condition_and_keeps_the_earlier_ones(flip):
    found = 0
    for seed in range(300):
        walk = random_walk(Random(seed), condition, most=5)
        for index in range(len(walk.learnt)):
            if (model := flip(walk.path, index)) is not None:
                found += 1
                assert is_flip(walk, index, moved(walk.point, model)), (walk.learnt, index, model)
    assert found > 150


def test_bounds_on_one_variable_are_flipped_with_no_search_to_the_value_nearest_zero():
    for seed in range(150):
        walk = random_walk(Random(seed), bound, most=6)
        for index in range(len(walk.learnt)):
            ((number, value),) = flip_alone(walk.path, index).items()
            flips = [point[number] for point in POINTS if is_flip(walk, index, point)]
            assert abs(value) == min(map(abs, flips)), (walk.learnt, index)


def test_a_linear_equation_is_solved_for_one_variable():
    walk = Walk((0, 5, False), [("==", ("+", ("*", 3, "x"), "y"), 3005)])
    assert is_flip(walk, 0, moved(walk.point, guessed(walk.path, 0)))


def test_a_constant_of_the_program_is_tried():
    walk = Walk((0, 0, False), [("==", ("*", "x", "x"), 91 * 91)])
    assert (guessed(walk.path, 0), guessed(walk.path, 0, [91])) == (None, {0: 91})
