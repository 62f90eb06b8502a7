import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from predictors.surface.collapse import bulging_factor, circumferential_factors, ligament_stress, section_collapse
from predictors.surface.wall import Wall

# The cubics in R/t of ASME Code Case N-513, for a circumferential crack in tension.
TENSION = (
    [-2.02917, 1.67763, -0.07987, 0.00176],
    [7.09987, -4.42394, 0.21036, -0.00463],
    [7.79661, 5.16676, -0.24577, 0.00541],
)


@given(st.floats(0.05, 2.2))
def test_a_through_crack_collapses_at_the_handbooks_force_and_moment(theta):
    tension = (math.pi - theta - 2 * math.asin(math.sin(theta) / 2)) / math.pi
    bending = 4 / math.pi * (math.cos(theta / 2) - math.sin(theta) / 2)
    for each, exact in ((1, 0), tension), ((0, 1), bending):
        assert section_collapse(theta, *each) == pytest.approx(exact, rel=5e-3)


@given(st.floats(0, 0.95))
def test_a_whole_pipe_has_the_cosine_between_tension_and_bending(tension):
    assert section_collapse(0.0, tension, 4 / math.pi * math.cos(math.pi / 2 * tension)) == pytest.approx(1, rel=5e-3)


@given(st.floats(0.01, 0.99), st.floats(1, 300))
def test_an_axial_cracks_ligament_weakens_from_the_whole_walls_strength_to_none(depth_ratio, c):
    sizes = np.array([[0, 10 * depth_ratio, 10], [c] * 3])
    local = ligament_stress(Wall(10, inner_radius=95, orientation="axial"), sizes, False)
    assert 1 == local[0] > local[1] > local[2] == 0


def test_the_bulging_factors_lie_at_or_above_those_of_asme_n_513():
    lam = np.linspace(0.5, 5, 10)
    code = np.polynomial.polynomial.polyval(lam, [1, 0.072449, 0.64856, -0.2327, 0.038154, -0.0023487])
    assert ((bulging_factor(lam, 1, 1) / code > 1) & (bulging_factor(lam, 1, 1) / code < 1.3)).all()
    # A quarter of the circumference, at R/t = 10.
    A, B, C = (np.polynomial.polynomial.polyval(10, x) for x in TENSION)
    assert circumferential_factors(math.pi / 4, 10)[0] == pytest.approx(1 + A / 8 + B / 32 + C / 128, rel=0.03)
