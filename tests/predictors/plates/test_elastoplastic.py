import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from predictors import fit_bilinear, predict_J
from regressions import OutOfRangeError

STEEL = {"youngs_modulus": 210e3, "yield_stress": 490, "tangent_modulus": 2100}
SHEETS = st.tuples(st.sampled_from(["center-crack", "edge-crack"]), st.sampled_from(["plane-stress", "plane-strain"]))


def test_predictions_match_a_separate_program(reference_rows):
    differences = []
    for row in reference_rows("plate_j.csv"):
        numbers = {key: value for key, value in row.items() if key not in ("kind", "state", "height", "J", "J_elastic")}
        prediction = predict_J(row["kind"], row["state"], **numbers)
        assert prediction.J_elastic == pytest.approx(row["J_elastic"], rel=0.004)
        differences.append(abs(prediction.J / row["J"] - 1))
    assert np.quantile(differences, 0.95) < 0.02
    assert max(differences) < 0.05


@given(SHEETS, st.floats(0.05, 0.7), st.floats(0.003, 0.1), st.floats(0.01, 100))
def test_J_rises_with_load_and_scales_with_size(sheet, ratio, hardening, size):
    steel = STEEL | {"tangent_modulus": hardening * 210e3, "stress": np.linspace(0, 1.4, 300) * 490 * (1 - ratio)}
    small, large = (predict_J(*sheet, width=b, crack_length=ratio * b, **steel) for b in (1, size))
    assert (np.diff(small.J) > 0).all() and (small.J_elastic <= small.J).all()
    np.testing.assert_allclose(large.J, size * small.J, rtol=1e-9)


@pytest.mark.parametrize("state", ["plane-stress", "plane-strain"])
def test_psi_tends_to_its_elastic_value(state):
    alone, both = (
        predict_J("center-crack", state, width=100, crack_length=30, stress=20, residual_stress=r, **STEEL)
        for r in (0, 10)
    )
    assert pytest.approx(1.5**2, rel=0.005) == both.J / alone.J


@pytest.mark.parametrize("change", [{"crack_length": 72, "stress": 50}, {"stress": 490}, {"tangent_modulus": 500}])
def test_outside_the_table_is_refused_or_flagged(change):
    arguments = {"width": 100, "crack_length": 30, "stress": 200} | STEEL | change
    with pytest.raises(OutOfRangeError, match="outside"):
        predict_J("center-crack", "plane-stress", **arguments)
    assert "extrapolated" in predict_J("center-crack", "plane-stress", extrapolate=True, **arguments).warnings[0]


@pytest.mark.parametrize(
    "change", [{"stress": [1, np.nan]}, {"crack_length": 100}, {"tangent_modulus": 3e5}, {"width": -1}]
)
def test_impossible_numbers_are_refused_even_when_extrapolating(change):
    arguments = {"width": 100, "crack_length": 30, "stress": 200} | STEEL | change
    with pytest.raises(ValueError, match=next(iter(change))):
        predict_J("edge-crack", "plane-stress", extrapolate=True, **arguments)


@given(st.floats(200, 900), st.floats(1000, 10e3), st.booleans())
def test_a_bilinear_curve_is_recovered(yields, modulus, engineering):
    strain = np.append(np.linspace(0, yields / 200e3, 6), np.linspace(0.006, 0.1, 40))
    stress = np.minimum(200e3 * strain, yields + modulus * (strain - yields / 200e3))
    record = (np.expm1(strain), stress / np.exp(strain)) if engineering else (strain, stress)
    fit = fit_bilinear(*record, 200e3, engineering)
    assert (fit.yield_stress, fit.tangent_modulus) == pytest.approx((yields, modulus), rel=1e-6)


@pytest.mark.parametrize("last", [1.5, 20])
def test_strains_in_per_cent_are_caught(last):
    strain = np.linspace(0, last, 400)
    with pytest.raises(ValueError, match="percentages"):
        fit_bilinear(strain, np.minimum(2000 * strain, 400 + 20 * strain), 200e3, True)
