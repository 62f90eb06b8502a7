import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fem.solver.discretisation import Discretisation
from fem.solver.loads import nodal_forces
from geometries import CenterCrackPlate, CompactTension, EdgeCrackPlate


@pytest.mark.slow
@given(st.floats(0.005, 0.98), st.floats(0.1, 50), st.floats(-4, 6), st.sampled_from([0.5, 1, 1.5]))
def test_a_plate_of_any_proportions_is_filled_exactly(ratio, height, decades, refinement):
    width = 10**decades
    for plate, share in [(CenterCrackPlate, 0.5), (EdgeCrackPlate, 1)]:
        model = plate(width, height * width, ratio * width, "plane-stress").model(refinement)
        assert Discretisation(model.mesh).weights.sum() == pytest.approx(share * height * width**2 / 2)
        assert nodal_forces(model, model.loads["stress"])[:, 1].sum() == pytest.approx(share * width)
        assert nodal_forces(model, model.loads["residual_stress"])[:, 1].sum() == pytest.approx(share * ratio * width)


@settings(max_examples=12)
@given(st.floats(0.02, 0.9), st.floats(-3, 5))
def test_a_compact_specimen_has_its_hole_and_carries_its_force(ratio, decades):
    width = 10**decades
    model = CompactTension(width, 7, ratio * width, "plane-strain").model()
    assert Discretisation(model.mesh).weights.sum() == pytest.approx((0.75 - math.pi / 64) * width**2, rel=1e-4)
    np.testing.assert_allclose(7 * nodal_forces(model, model.loads["force"]).sum(axis=0), [0, 1], atol=1e-3)
