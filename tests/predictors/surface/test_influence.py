import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from predictors.surface.cubic import cubic_over, largest_miss
from predictors.surface.influence import Influence
from predictors.surface.newman_raju import surface_crack_K
from predictors.surface.two_tips import TIP_ANGLES, TwoTips
from predictors.surface.wall import Wall

DEEPEST = np.array([90.0])
WALLS = [
    Wall(10, 150),
    *(Wall(10, math.inf, 70, way, side) for way, side in (("axial", "inside"), ("circumferential", "outside"))),
]


def G(wall, a, c):
    return Influence(wall).at_point("G", wall.point(a, c) | {"angle": 90})


@given(st.lists(st.floats(-100, 100), min_size=4, max_size=4), st.floats(0.1, 50))
def test_a_cubic_is_fitted_exactly(terms, depth):
    def stress(x):
        return np.polynomial.polynomial.polyval(x / depth, terms)

    assert cubic_over(stress, depth) == pytest.approx(terms, abs=1e-9)
    assert largest_miss(stress, depth) < 1e-9


def test_the_miss_of_a_quartic_is_chebyshevs():
    assert largest_miss(lambda x: x**4, 1) == pytest.approx(1 / 128, rel=1e-6)


def test_the_circumferential_table_is_chapuliots(reference_rows):
    misses = []
    for row in reference_rows("pipe_circumferential_surface_f.csv"):
        a, wall = 10 * row["a_over_t"], Wall(10, math.inf, 10 * row["Ri_over_t"], "circumferential", row["surface"])
        wall = wall if math.isfinite(wall.inner_radius) else Wall(10)
        if (
            row["point"] == "deepest"
            and a
            and row["a_over_c"]
            and not Influence(wall).violations(a, a / row["a_over_c"])
        ):
            misses.append(G(wall, a, a / row["a_over_c"])[:4] / [row[f"F{i}"] for i in range(4)] - 1)
    assert len(misses) > 150
    assert (np.mean(np.abs(misses) < 0.03, axis=0) > 0.9).all()


def test_the_axial_table_is_api_579s(reference_rows):
    misses = {}
    for row in reference_rows("pipe_axial_surface_g.csv"):
        if row["a_over_t"] and 0 < row["t_over_Ri"] <= 0.5 and row["G"] == "G0":
            a, ratio = 10 * row["a_over_t"], row["a_over_c"]
            published = sum(row[f"A{k}"] for k in range(7)) / math.sqrt(1 + 1.464 * min(ratio, 1 / ratio) ** 1.65)
            wall = Wall(10, math.inf, 10 / row["t_over_Ri"], "axial", row["surface"])
            misses.setdefault(ratio, []).append(abs(G(wall, a, a / ratio)[0] / published - 1))
    narrow = misses.pop(2)  # the published rows of this shape scatter: see docs/validation.md
    assert len(misses) == 4 and np.max(list(misses.values())) < 0.03
    assert max(narrow) < 0.06


@given(st.floats(0.5, 6), st.floats(0.3, 1), st.floats(0, 0.3), st.floats(0, 1))
def test_a_plate_is_within_newman_and_rajus_own_error(a, aspect, share, bending):
    c, angles = a / aspect, np.array([30.0, 60, 90])
    width = 2 * c / share if share > 1e-6 else math.inf
    ours = Influence(Wall(10, width)).K({"stress": 1, "bending_stress": bending}, None, a, c, angles).values
    theirs = surface_crack_K(1, a, c, 10, width, angles, bending)
    assert ours == pytest.approx(theirs, abs=0.06 * theirs.max())


@given(st.sampled_from(["axial", "circumferential"]), st.floats(0.5, 8.5), st.floats(0.1, 2))
def test_a_pipe_of_vast_radius_is_a_plate(orientation, a, aspect):
    pipe = Wall(10, math.inf, 1e12, orientation, "outside")
    assert G(pipe, a, a / aspect)[:4] == pytest.approx(G(Wall(10), a, a / aspect), rel=1e-3)


@pytest.mark.parametrize("wall", WALLS, ids=lambda wall: wall.table)
def test_a_growing_crack_reads_the_same_K(wall):
    influence, loads = (
        Influence(wall, 0.33),
        {"stress": 30, "bending_stress": 20} | ({"pressure": 9} if wall.orientation else {}),
    )
    sizes = np.array([[0.1, 3.3, 6.1, 8.8], [0.3, 2, 40, 21]])
    direct = [influence.K(loads, np.cos, a, c, TIP_ANGLES).values for a, c in sizes.T]
    assert TwoTips(influence).K(sizes, (loads, np.cos))[0] == pytest.approx(np.transpose(direct), rel=2e-3)


def test_the_error_of_a_profiles_fit_covers_a_step():
    """On a long shallow crack, whose K under a band of pressure is near to that of an edge crack's weight function."""
    found = Influence(Wall(1e3)).K({}, lambda depth: 1.0 * (depth < 0.7), 1, 14, DEEPEST)
    x = np.linspace(0, 0.7, 2001)
    edge = 2 / math.sqrt(math.pi) * np.trapezoid((1.3 - 0.3 * x**1.25) / np.sqrt(1 - x * x), x)
    assert abs(edge / found.values[0] - 1) < found.errors[0]


def test_every_point_of_the_circumferential_table_is_a_crack_that_fits():
    wall = Wall(10, math.inf, 20, "circumferential", "inside")
    assert wall.half_length(9, 0.07) < 0.9 * math.pi * 20
    assert wall.point(9, wall.half_length(9, 0.07))["aspect_ratio"] == pytest.approx(0.07)
    assert "a/c = 0.15 is outside 0.159 to 2" in Influence(wall).violations(9, 60)["a/c"]


@pytest.mark.parametrize("stress", [lambda x: (x + 1e-3) ** -0.4, lambda x: 1 + np.cos(12 * x)])
def test_a_long_shallow_crack_under_a_steep_stress_is_tadas_edge_crack(stress):
    turns = (np.arange(20_000) + 0.5) * np.pi / 40_000
    exact = np.average(stress(np.sin(turns)), weights=1.3 - 0.3 * np.sin(turns) ** 1.25)
    steep, even = (Influence(Wall(50)).K({}, each, 1, 14, DEEPEST) for each in (stress, np.ones_like))
    assert steep.values / even.values == pytest.approx(exact, rel=0.01)
    assert steep.errors < 0.1
