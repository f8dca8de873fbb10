"""A term is simplified as it is built, which must not change its value."""

import operator
from itertools import product
from random import Random

from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.sorts import BOOL
from bluejay.proof.verifier.logic.terms import Operator
from bluejay.proof.verifier.logic.traversal import substitute

FLAGS = [t.variable(name, BOOL) for name in "abc"]
WORLDS = list(product((False, True), repeat=len(FLAGS)))
ARITHMETIC = {Operator.ADD: operator.add, Operator.SUB: operator.sub, Operator.MUL: operator.mul}


def number(random, depth):
    """A term, and its value in each world."""
    if depth == 0:
        value = random.randint(-3, 3)
        return t.integer(value), [value] * len(WORLDS)
    (left, lefts), (right, rights) = (number(random, random.randrange(depth)) for _ in "lr")
    if random.random() < 0.5:
        head = random.choice(list(ARITHMETIC))
        return t.apply(head, left, right), list(map(ARITHMETIC[head], lefts, rights))
    flag = random.randrange(len(FLAGS))
    values = [a if world[flag] else b for world, a, b in zip(WORLDS, lefts, rights, strict=True)]
    return t.ite(FLAGS[flag], left, right), values


def test_a_comparison_keeps_its_value_when_bounds_settle_it():
    random, settled = Random(0), 0
    for _ in range(1000):
        (left, lefts), (right, rights) = number(random, 4), number(random, 2)
        for head, compare in ((Operator.LT, operator.lt), (Operator.LE, operator.le)):
            term = t.apply(head, left, right)
            settled += bool(left.args) and not term.args
            for world, a, b in zip(WORLDS, lefts, rights, strict=True):
                flags = dict(zip(FLAGS, map(t.boolean, world), strict=True))
                assert substitute(term, flags) is t.boolean(compare(a, b))
    assert settled > 100
