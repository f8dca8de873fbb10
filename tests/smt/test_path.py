"""What a path concludes without the solver is held against trying every small point."""

from random import Random

from formulas import POINTS, Walk, bound, random_walk

from bluejay.smt.guesses import holds
from bluejay.smt.terms import subterms


def satisfying(facts):
    ordered = subterms(facts)
    return [point for point in POINTS if holds(facts, ordered, point)]


def test_the_facts_hold_at_just_the_points_that_take_the_path():
    for seed in range(150):
        walk = random_walk(Random(seed))
        assert satisfying(walk.path.facts) == walk.points_on_the_path(), walk.conditions


def test_ranges_settle_a_comparison_just_when_every_point_agrees():
    for seed in range(200):
        walk = random_walk(Random(seed), bound, most=6)
        values = {point[0] for point in walk.points_on_the_path()}
        subject = walk.build("x").term
        assert (subject in walk.path.pinned) == (len(values) == 1 and values < {-2, -1, 0, 1, 2})
        for constant in range(-2, 3):
            for symbol, truths in (
                ("<=", {value <= constant for value in values}),
                ("==", {value == constant for value in values}),
            ):
                expected = truths.pop() if len(truths) == 1 else None
                assert walk.path.compared(symbol, subject, constant) is expected, walk.conditions


def test_the_facts_that_are_left_out_of_a_slice_say_nothing_of_its_variables():
    shorter = 0
    for seed in range(150):
        walk = random_walk(Random(seed), most=6)
        facts = walk.path.facts
        related = walk.path.related(len(facts), walk.build("x").term.support)
        shorter += len(related) < len(facts)
        assert {x for x, _, _ in satisfying(related)} == {x for x, _, _ in satisfying(facts)}
    assert shorter > 30


def test_a_slice_follows_a_chain_of_shared_variables():
    walk = Walk((0, 1, False), [("<", "x", "y"), ("<", "y", 2)])
    assert len(walk.path.related(2, walk.build("x").term.support)) == 2
