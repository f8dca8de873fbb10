"""A region holds the points that it was given, and keeps the equations that they share."""

from random import Random

import pytest

from bluejay.proof.verifier.horn.solving.models import read_formula
from bluejay.proof.verifier.horn.solving.regions import Region
from bluejay.proof.verifier.logic import smtlib
from bluejay.proof.verifier.logic.terms import TRUE, integer


def holds(region, point):
    values = {f"x{index}": integer(value) for index, value in enumerate(point)}
    return read_formula(smtlib.parse(region.formula())[0], values) is TRUE


@pytest.mark.parametrize("seed", range(20))
def test_a_region_is_no_larger_than_the_plane_of_its_points(seed):
    random = Random(seed)
    a, b, c = (random.randint(-4, 4) for _ in range(3))
    pairs = [(random.randint(-9, 9), random.randint(-9, 9)) for _ in range(8)]
    points = [(x, a * x + b * y + c, y, x) for x, y in pairs]
    region = Region(points[0], [-5, -1, 0, 1, 5])
    for point in points[1:]:
        region.include(point)
    assert all(holds(region, point) for point in points)
    assert not any(holds(region, (x, z + 1, y, copy)) for x, z, y, copy in points)


@pytest.mark.parametrize("dividend", [-7, -6, 0, 7])
def test_the_solvers_division_is_read_as_euclidean(dividend):
    for name, expected in (("div", dividend // 3), ("mod", dividend % 3)):
        assert read_formula([name, "x", "3"], {"x": integer(dividend)}) is integer(expected)
