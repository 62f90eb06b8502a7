"""The closed form for any curve, against exact limits and other tables and programs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from predictors import FlowCurve, collapse_stress, predict_curve_J, predict_J
from predictors.plates.curve_range import RANGES
from predictors.plates.plate import Plate
from predictors.plates.real_materials import CurveForm
from regressions import OutOfRangeError

STATES = "plane-stress", "plane-strain"
MILD = [0, 0.015, 0.03, 0.06, 0.1, 0.2], [300, 300, 355, 425, 475, 545]


def form_of(curve, kind="center-crack", state="plane-stress", ratio=0.4, width=100.0, aspect=4.0, extrapolate=False):
    plate = Plate.checked(kind, state, width, ratio * width, curve.youngs_modulus, 0.3, aspect)
    return CurveForm.of(plate, curve, None, extrapolate)


def test_another_program_s_bilinear_plates(reference_rows):
    misses, covered = [], []
    for row in reference_rows("plate_j.csv"):
        curve = FlowCurve.bilinear(row["youngs_modulus"], row["yield_stress"], row["tangent_modulus"])
        sizes = row["crack_length"] / row["width"], row["width"], row["height"] / row["width"]
        form = form_of(curve, row["kind"], row["state"], *sizes)
        if not row["residual_stress"] and (found := form.stress_at(row["J"])) and row["stress"] < form.highest:
            at = form.predict(row["stress"])
            misses.append(abs(found[0] / row["stress"] - 1))
            covered.append(abs(at.J / row["J"] - 1) <= at.J_error)
    assert len(misses) > 80
    assert max(misses) < 0.03
    assert np.mean(covered) > 0.9


@pytest.mark.parametrize("state", STATES)
@pytest.mark.parametrize("kind", ["center-crack", "edge-crack"])
def test_a_power_law_has_the_J_of_table_h1(kind, state):
    """That table comes from other runs, with no elasticity."""
    form = form_of(FlowCurve.ramberg_osgood(200e3, 400, 8, 1, elastic=False), kind, state, aspect=2.0)
    law = {"youngs_modulus": 200e3, "yield_stress": 400, "hardening_exponent": 8, "alpha": 1, "fully_plastic": True}
    for stress in 50, 200:
        J = predict_J(kind, state, width=100, crack_length=40, stress=stress, **law).J
        assert form.stress_at(J)[0] == pytest.approx(stress, rel=0.025)


@pytest.mark.parametrize("state", STATES)
def test_with_no_hardening_the_load_ends_at_the_exact_collapse_load(state):
    form = form_of(FlowCurve.bilinear(200e3, 400), state=state, extrapolate=True)
    limit = collapse_stress("center-crack", state, 0.4, 400)
    assert form.stress_at(1000)[0] == pytest.approx(limit, rel=0.02)
    with pytest.raises(OutOfRangeError, match="has no J: the specimen collapses"):
        form.predict(1.05 * limit)
    assert "collapse" in [caveat.kind for caveat in form.predict(form.highest).warnings]


@given(
    kind=st.sampled_from(list(RANGES)),
    state=st.sampled_from(STATES),
    along=st.floats(0, 1),
    strength=st.floats(0.3, 3),
    stiffness=st.floats(0.3, 3),
    size=st.floats(0.01, 100),
)
def test_J_rises_from_the_elastic_one_scales_and_can_be_turned_round(kind, state, along, strength, stiffness, size):
    ratio, (strain, flow) = np.interp(along, [0, 1], RANGES[kind].crack_ratios), np.array(MILD)
    form = form_of(FlowCurve.tabulated(205e3, strain, flow), kind, state, ratio)
    stress = np.linspace(0, 0.999 * form.highest, 300)
    at = form.predict(stress)
    assert at.J[0] == 0
    assert (np.diff(at.J) > 0).all()
    assert (at.J_elastic * (1 - 1e-6) <= at.J).all()
    assert at.J[1] == pytest.approx(at.J_elastic[1], rel=2e-3)
    assert pytest.approx(form.plate.K(stress), rel=0.015) == at.K_I
    assert [form.stress_at(J)[0] for J in at.J[1::40]] == pytest.approx(stress[1::40], rel=1e-6)
    scaled = FlowCurve.tabulated(205e3 * stiffness, strain * strength / stiffness, flow * strength)
    J = form_of(scaled, kind, state, ratio, 100 * size).stress_at(at.J[250] * size * strength**2 / stiffness)
    assert J[0] == pytest.approx(strength * stress[250], rel=1e-4)


def predict(curve, stress, **more):
    return predict_curve_J(
        "center-crack", "plane-stress", **{"width": 100, "crack_length": 40} | more, stress=stress, curve=curve
    )


def test_the_error_grows_where_J_is_steep():
    low, *knee = predict(FlowCurve.tabulated(205e3, *MILD), [60, *range(178, 187)]).J_error
    assert low < 0.03 < 0.1 < max(knee)


def test_a_curve_that_falls_is_refused():
    with pytest.raises(ValueError, match=r"falls from 420 to 400 MPa at a plastic strain of 0\.01"):
        FlowCurve.tabulated(205e3, [0, 0.01, 0.02], [350, 420, 400])


def test_a_curve_that_ends_too_early():
    short = FlowCurve.tabulated(205e3, [0, 0.002, 0.006], [300, 350, 380])
    assert not predict(short, 150).warnings
    load = 1.0001 * form_of(short).highest
    with pytest.raises(OutOfRangeError, match=r"passes the curve's last point, at 0\.00785"):
        predict(short, load)
    assert "extrapolated" in [caveat.kind for caveat in predict(short, load, extrapolate=True).warnings]


@pytest.mark.parametrize(
    "curve",
    [
        FlowCurve.tabulated(60e3, [0, 0.05, 0.052, 0.06], [400, 420, 1100, 1400]),  # a superelastic alloy
        FlowCurve.tabulated(205e3, [0, 0.004, 0.0042, 0.03, 0.031, 0.3], [200, 200, 330, 330, 520, 520]),  # stairs
    ],
)
def test_a_shape_that_was_not_fitted(curve):
    with pytest.raises(OutOfRangeError, match=r"leaves the families.*tables regenerate"):
        predict(curve, 320)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"crack_length": 90}, "crack_ratio = 0.9 is outside 0.02 to 0.85"),
        ({"aspect": 1}, "height/width = 1 is outside 1.5 to 4"),
        ({"crack_length": [10, 20]}, "one specimen at a time"),
        ({"stress": 1000}, "stress = 1000 is above"),
        ({"stress": np.nan}, "stress must be a finite number"),
    ],
)
def test_what_is_out_of_range_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        predict(FlowCurve.ramberg_osgood(200e3, 400, 10, 1), **{"stress": 10} | change)
