"""Inputs as engineers hold them: a certificate, a CTOD, a Charpy energy, the Master Curve, a diameter and a weld."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cracktip as ct
from assessments import toughness
from predictors.tensile.certificate import assumed_curves

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
STEEL = ct.Material(youngs_modulus=205e3, poisson_ratio=0.3, yield_stress=460, tensile_strength=648)
SHEET, ELASTIC = ct.CenterCrackPlate(400, 1200, 40, "plane-strain"), ct.Elastic(205e3, 0.3)
PLATE = ct.SurfaceCrackPlate(width=400, height=1200, thickness=20, crack_depth=5, crack_half_length=15)
PIPE = {"thickness": 10, "orientation": "circumferential", "side": "outside", "crack_depth": 3}
TESTS = [(-80, 62), (-80, 78), (-80, 95), (-60, 84), (-60, 110), (-60, 131), (-40, 140), (-40, 260)]


def K_of(found):
    return math.sqrt(found.J_c * 205 / 0.91)


def test_each_toughness_meets_its_worked_example():
    assert K_of(ct.predict(SHEET, STEEL, stress=100, CTOD_c=0.2)) == pytest.approx(187.27, abs=0.01)
    assert K_of(ct.predict(SHEET, STEEL, stress=100, charpy=27, front_length=40)) == pytest.approx(57.66, abs=0.01)
    keys = {"master_curve": {"T0": -38 / 52 / 0.019}, "service_temperature": "32 °F", "front_length": 40 * 25.4 / 25}
    assert K_of(ct.predict(SHEET, STEEL, stress=100, **keys)) == pytest.approx(92.32, abs=0.01)


def test_a_converted_toughness_is_the_same_as_its_J():
    found = ct.predict(PLATE, STEEL, stress=100, charpy="20 ft*lbf")
    assert found.failure_stress == ct.predict(PLATE, STEEL, stress=100, J_c=found.J_c).failure_stress
    assert found.J_c == pytest.approx(ct.predict(PLATE, STEEL, stress=100, charpy=27.116359, front_length=40).J_c)


def test_the_toughness_of_a_charpy_temperature_is_the_fractile_of_all_its_steels():
    random = np.random.default_rng(0)
    T0 = -20 - random.normal(18, 15, 400_000)
    K = 20 + (11 + 77 * np.exp(-0.019 * T0)) * random.weibull(4, len(T0))
    found = ct.predict(SHEET, STEEL, stress=100, master_curve={"T27J": -20}, service_temperature=0, front_length=25.4)
    assert K_of(found) == pytest.approx(np.quantile(K, 0.05), rel=0.004)


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("T (°C),K_Jc (MPa√m)", lambda T, K: f"{T},{K}"),
        ("Temperature [°F];J [kJ/m²]", lambda T, K: f"{T * 1.8 + 32:.1f};{K * K * 0.91 / 207:.4f}".replace(".", ",")),
    ],
)
def test_T0_is_fitted_to_a_file_of_tests(tmp_path, heading, row):
    (tmp_path / "tests.csv").write_text("\n".join([heading, *(row(*test) for test in TESTS)]), encoding="utf-8")
    curve, steel = {"file": tmp_path / "tests.csv", "thickness": 12.7}, ct.Bilinear(207e3, 0.3, 550, 2000)
    found = ct.predict(PLATE, steel, stress=100, master_curve=curve, service_temperature=-50)
    assert pytest.approx(-62.38, abs=0.02) == found.T0 and "1 of them censored" in repr(found)


def test_the_deviation_of_T0_is_that_of_repeated_fits():
    random, steel, sizes = np.random.default_rng(1), toughness.Steel(2e5, 0.3, 600), np.full(12, 25.4)
    T = np.linspace(-25, 25, 12)
    draws = (20 + (11 + 77 * np.exp(0.019 * T)) * random.weibull(4, 12) for _ in range(300))
    fits = [toughness.fit_master_curve(steel, T, K, sizes, sizes) for K in draws]
    assert np.std([fit.T0 for fit in fits]) == pytest.approx(fits[0].deviation, rel=0.15)


@pytest.mark.parametrize(
    ("body", "material", "keys", "message"),
    [
        (SHEET, STEEL, {"charpy": 27}, "give front_length"),
        (PLATE, ELASTIC, {"CTOD_c": 0.1}, "needs a material that yields"),
        (PLATE, STEEL, {"CTOD_c": 0.1, "J_c": 50}, "not J_c and CTOD_c"),
        (PLATE, STEEL, {"master_curve": {"T0": -60}}, "go together"),
        (PLATE, STEEL, {"master_curve": {"T0": -60}, "service_temperature": -300}, "absolute zero"),
        (
            PLATE,
            STEEL,
            {"master_curve": {"tests": [[0, 3000, 25, 25]], "measure": "K"}, "service_temperature": 0},
            "few",
        ),
        (PLATE, ELASTIC, {"residual_stress": "as-welded"}, "share of the yield stress"),
        (PLATE, STEEL, {"misalignment": 20}, "less than the thickness"),
        (PLATE, STEEL, {"assessment": {"yield_plateau": True}}, "has its own"),
    ],
)
def test_what_is_missing_is_named(body, material, keys, message):
    with pytest.raises(ValueError, match=message):
        ct.predict(body, material, stress=100, **keys)


@given(st.floats(200, 900), st.floats(1.0, 2.2), st.sampled_from([None, True, False]))
def test_an_assumed_curve_has_both_strengths(yields, ratio, plateau):
    for strain, stress in map(np.array, assumed_curves(2e5, yields, ratio * yields, plateau)):
        assert np.interp(0.002, strain, stress) == pytest.approx(yields) and (np.diff(stress) >= 0).all()
        assert (stress * np.exp(-strain - stress / 2e5)).max() == pytest.approx(ratio * yields, rel=1e-6)


@pytest.mark.parametrize("body", [SHEET, PLATE])
@pytest.mark.parametrize("J_c", [30, 150])
def test_a_certificates_error_covers_a_real_curve_of_its_strengths(body, J_c):
    """Its plateau and its hardening are of another form than those that are assumed."""
    strain = np.append(0, np.linspace(0.015, 0.2, 60))
    stress = 460 + 190 * -np.expm1(-np.maximum(strain - 0.015, 0) / 0.04)
    curve = [[0, 0], *np.column_stack([strain + stress / 205e3, stress]).tolist()]
    real = ct.Material(youngs_modulus=205e3, poisson_ratio=0.3, curve=curve, curve_kind="engineering")
    ours, true = (ct.predict(body, metal, stress=100, J_c=J_c) for metal in (STEEL, real))
    assert abs(ours.failure_stress / true.failure_stress - 1) < ours.failure_stress_error < 0.25


def test_a_solves_error_takes_in_the_other_curve():
    keys = {"stress": 400, "refinement": 0.5}
    ours, other = (ct.solve(SHEET, metal, **keys) for metal in (STEEL, STEEL.at(yield_plateau=True)))
    assert 0.05 < abs(ours.J[0] / other.J[0] - 1) <= ours.J_error[0]


def test_a_pipe_by_its_diameter_and_a_crack_by_its_length():
    pipe = ct.Pipe(inner_radius=90, crack_half_length=12, **PIPE)
    assert ct.Pipe(outer_diameter="20 cm", crack_length=24, **PIPE) == pipe
    assert pipe.at(crack_length=30, outer_diameter=300) == pipe.at(crack_half_length=15, inner_radius=140)
    with pytest.raises(ValueError, match="outer_diameter/2 - thickness"):
        pipe.at(outer_diameter=15)


def test_a_misalignment_is_its_bending_and_a_name_its_stress():
    def K(body, **keys):
        return ct.predict(body, STEEL, **keys).K_I

    assert K(PLATE, stress=100, misalignment=2) == pytest.approx(K(PLATE, stress=100, bending_stress=30))
    assert K(PLATE, stress=100, residual_stress="Heat treated") == pytest.approx(K(PLATE, stress=192))
    pipe, buried = ct.Pipe(inner_radius=90, crack_half_length=12, **PIPE), ct.EmbeddedCrack(200, 600, 20, 2, 8, 3)
    bent = K(pipe, stress=100, face_stress=[50, -100])
    assert K(pipe, stress=100, misalignment=1, wall_bending_ratio=0.2) == pytest.approx(bent)
    assert K(buried, stress=100, misalignment=2) == pytest.approx(K(buried, stress=100, bending_stress=30))


@pytest.mark.slow
def test_a_misaligned_pipe_is_solved_and_grown_with_its_bending():
    pipe = ct.Pipe(inner_radius=90, crack_half_length=6, **PIPE)
    assert ct.check(pipe, ELASTIC, stress=100, misalignment=2, limit=0.02, refinement=0.7).passed
    keys = {"law": ct.Paris(C=3e-13, n=3), "maximum": 100, "ratio": 0, "final_crack_depth": 5}
    bent = ct.life(pipe, cycled={"stress": 1, "face_stress": [0.6, -1.2]}, **keys).cycles
    assert ct.life(pipe, cycled="stress", misalignment=2, **keys).cycles == pytest.approx(bent, rel=1e-4)
