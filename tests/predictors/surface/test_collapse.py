import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from predictors.surface.collapse import bulging_factor, ligament_stress
from predictors.surface.wall import Wall


@given(st.floats(0.01, 0.99), st.floats(1, 300))
def test_an_axial_cracks_ligament_weakens_from_the_whole_walls_strength_to_none(depth_ratio, c):
    sizes = np.array([[0, 10 * depth_ratio, 10], [c] * 3])
    local = ligament_stress(Wall(10, inner_radius=95, orientation="axial"), sizes, False)
    assert 1 == local[0] > local[1] > local[2] == 0


def test_the_bulging_factors_lie_at_or_above_those_of_asme_n_513():
    lam = np.linspace(0.5, 5, 10)
    code = np.polynomial.polynomial.polyval(lam, [1, 0.072449, 0.64856, -0.2327, 0.038154, -0.0023487])
    assert ((bulging_factor(lam, 1, 1) / code > 1) & (bulging_factor(lam, 1, 1) / code < 1.3)).all()
