"""Random formulas over two integers and a boolean, with their meaning in plain Python."""

import operator
from fractions import Fraction
from itertools import product
from math import trunc

from bluejay.smt.algebra import Algebra, negated
from bluejay.smt.terms import SymBool

BOUND = 3
POINTS = list(product(range(-BOUND, BOUND + 1), range(-BOUND, BOUND + 1), (False, True)))
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "<>": operator.ne,
}
CONNECTIVES = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}
_MEANINGS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda left, right: trunc(Fraction(left, right)),
    "%": lambda left, right: left - right * trunc(Fraction(left, right)),
    "not": operator.not_,
    **COMPARISONS,
    **CONNECTIVES,
}


def number(random, depth):
    if depth == 0 or random.random() < 0.2:
        return random.choice(("x", "x", "y", "y", random.randint(-4, 4)))
    symbol = random.choice("++--**/%")
    if symbol in "/%":
        # No divisor is ever zero.
        odd = ("+", ("*", 2, number(random, 0)), 1)
        return symbol, number(random, depth - 1), random.choice((2, -3, odd))
    return symbol, number(random, depth - 1), number(random, depth - 1)


def bound(random):
    """A variable against a constant, which a path keeps as a range."""
    return random.choice([*COMPARISONS, "<>"]), random.choice("xxy"), random.randint(-2, 2)


def condition(random, depth=1):
    if depth > 0 and random.random() < 0.3:
        parts = [
            random.choice(("b", ("not", "b"), True, condition(random, depth - 1))) for _ in "lr"
        ]
        return random.choice(list(CONNECTIVES)), *parts
    if random.random() < 0.4:
        return bound(random)
    return random.choice(list(COMPARISONS)), number(random, 2), number(random, 1)


def meaning(formula, point):
    if isinstance(formula, tuple):
        return _MEANINGS[formula[0]](*[meaning(part, point) for part in formula[1:]])
    return point["xyb".index(formula)] if isinstance(formula, str) else formula


class Walk:
    """A run at one point, which has branched on some conditions."""

    def __init__(self, point, conditions=()):
        self.point = point
        self.algebra = algebra = Algebra()
        self.path = algebra.begin()
        self._symbols = (
            algebra.integer(point[0]),
            algebra.integer(point[1]),
            algebra.boolean(point[2]),
        )
        self.conditions = []
        self.learnt = []
        """The condition behind each fact of the path."""
        for each in conditions:
            self.branch(each)

    def branch(self, formula):
        self.conditions.append(formula)
        outcome = self.build(formula)
        if isinstance(outcome, SymBool) and self.path.implied(outcome.term) is None:
            self.learnt.append(formula)
            self.path.learn(outcome.term, outcome.value == outcome.positive)

    def agrees(self, point, conditions):
        return all(meaning(each, point) == meaning(each, self.point) for each in conditions)

    def points_on_the_path(self):
        return [point for point in POINTS if self.agrees(point, self.conditions)]

    def build(self, formula):
        if not isinstance(formula, tuple):
            return meaning(formula, self._symbols)
        symbol, algebra = formula[0], self.algebra
        parts = [self.build(part) for part in formula[1:]]
        if symbol in "+-":
            return algebra.add(*parts, 1 if symbol == "+" else -1)
        if symbol in COMPARISONS:
            return algebra.compare(symbol, *parts)
        if symbol in CONNECTIVES:
            return algebra.connect(symbol, *parts)
        if symbol in "/%":
            return algebra.divide(symbol, *parts)
        return algebra.multiply(*parts) if symbol == "*" else negated(*parts)


def random_walk(random, make=condition, most=4):
    return Walk(random.choice(POINTS), [make(random) for _ in range(random.randint(1, most))])
