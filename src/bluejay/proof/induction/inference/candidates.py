"""Guesses at what holds of a function's arguments and result."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, permutations
from typing import NamedTuple

from bluejay.proof.induction.inference.features import Feature


class Atom(NamedTuple):
    """`<=`: the weighted features and the constant sum to at most zero.

    `is`: the boolean feature is true if the constant is 1, else false. `iff`: two boolean
    features agree. `*`: the first feature is the product of the others.
    """

    op: str
    features: tuple[Feature, ...]
    weights: tuple[int, ...] = ()
    constant: int = 0


class Candidate(NamedTuple):
    guards: tuple[Atom, ...]
    claim: Atom


def _at_most(constant: int, *terms: tuple[int, Feature]) -> Atom:
    """The sum of the terms is at most the constant."""
    weights, features = zip(*terms, strict=True)
    return Atom("<=", features, weights, -constant)


def guards(features: list[Feature]) -> Iterator[Atom]:
    """The plainest conditions on each feature."""
    for feature in features:
        if feature.sort == "bool":
            yield from (Atom("is", (feature,), (), truth) for truth in (1, 0))
            continue
        if feature.measure != "length":
            yield _at_most(0, (-1, feature))
        yield _at_most(-1, (-1, feature))
        yield _at_most(0, (1, feature))


def about_arguments(features: list[Feature], starts: dict[Feature, int]) -> Iterator[Atom]:
    """`starts` has the features that the first call gave as constants."""
    yield from guards(features)
    for feature, start in starts.items():
        yield _at_most(start, (1, feature))
        yield _at_most(-start, (-1, feature))
    for first, second in permutations(_integers(features), 2):
        yield _at_most(0, (1, first), (-1, second))
        yield _at_most(-1, (1, first), (-1, second))


def about_result(
    results: list[Feature], given: list[Feature], products: bool, slopes: list[int]
) -> Iterator[Atom]:
    yield from guards(results)
    yield from guards(given)
    integers = _integers(given)
    for result in _integers(results):
        for sign in (1, -1):
            for one in integers:
                for slope in slopes:
                    yield _at_most(0, (sign, result), (-sign * slope, one))
                for slack in (-1, 0, 1):
                    yield _at_most(slack, (sign, result), (-sign, one))
            for first, second in combinations(integers, 2):
                yield _at_most(0, (sign, result), (-sign, first), (-sign, second))
            for first, second in permutations(integers, 2):
                yield _at_most(0, (sign, result), (-sign, first), (sign, second))
        plain = [one for one in integers if one.measure is None]
        if products and result.measure is None:
            yield from (Atom("*", (result, *pair)) for pair in combinations(plain, 2))
    for first, second in combinations(_integers(results), 2):
        for sign in (1, -1):
            for one in integers:
                yield _at_most(0, (sign, first), (sign, second), (-sign, one))
    for result in results:
        for other in given:
            if result.sort == other.sort == "bool":
                yield Atom("iff", (result, other))


def weaker(dropped: Candidate, given: list[Feature]) -> Iterator[Candidate]:
    """What may still hold when a claim does not hold always."""
    claim = dropped.claim
    if dropped.guards or all(feature in given for feature in claim.features):
        return
    if claim.op == "*":
        factors = tuple(_at_most(0, (-1, factor)) for factor in claim.features[1:])
        yield Candidate(factors, claim)
    elif len(claim.features) <= 2:
        yield from (Candidate((guard,), claim) for guard in guards(given))


def _integers(features: list[Feature]) -> list[Feature]:
    return [feature for feature in features if feature.sort == "int"]
