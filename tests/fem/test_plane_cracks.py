import math

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fem import Bilinear, Elastic, PerfectlyPlastic, SolveError, solve
from fem.measures.tips.measure import Tips
from geometries import CenterCrackPlate, CompactTension, EdgeCrackPlate
from predictors.plates.handbook import center_crack_K, compact_tension_K, edge_crack_K
from predictors.plates.plate import K_ERROR

STEEL, ELASTIC = Bilinear(210e3, 0.3, 490, 2100), Elastic(210e3, 0.3)
PLATE = CenterCrackPlate(100, 200, 30, "plane-strain")
QUICK = {"refinement": 2 / 3, "estimate_error": False}


@pytest.mark.slow
@settings(max_examples=15)
@given(st.floats(0.02, 0.9), st.floats(-4, 6), st.sampled_from(["plane-stress", "plane-strain"]))
def test_K_matches_the_handbook_at_any_size(ratio, decades, state):
    width = 10**decades
    for plate, formula, kind in [(CenterCrackPlate, center_crack_K, "center"), (EdgeCrackPlate, edge_crack_K, "edge")]:
        step = solve(plate(width, 2 * width, ratio * width, state), ELASTIC, stress=100, estimate_error=False)[0]
        assert pytest.approx(formula(100, ratio * width, width), rel=K_ERROR[f"{kind}-crack"]) == step.K_I
        assert pytest.approx(step.J_elastic, rel=1e-3) == step.J


@pytest.mark.parametrize("ratio", [0.3, 0.5, 0.9])
def test_K_of_the_compact_specimen(ratio):
    step = solve(CompactTension(50, 12, 50 * ratio, "plane-stress"), ELASTIC, force=1e3, estimate_error=False)[0]
    assert pytest.approx(compact_tension_K(1e3, 50 * ratio, 50, 12), rel=K_ERROR["compact-tension"]) == step.K_I
    assert step.force == 1e3


def test_a_small_crack_opens_and_is_stressed_as_in_an_infinite_plate():
    step = solve(CenterCrackPlate(1000, 2000, 10, "plane-stress"), ELASTIC, stress=100, estimate_error=False)[0]
    assert pytest.approx(4 * 100 * 5 / 210e3, rel=1e-3) == step.CMOD
    assert pytest.approx(-100, rel=1e-3) == step.T
    x = 5 + np.array([0.1, 1, 10])
    np.testing.assert_allclose(step.ray(0, x - 5).hoop, 100 * x / np.sqrt(x * x - 25), rtol=0.01)
    assert step.ray(-45, 1).shear == pytest.approx(-step.ray(45, 1).shear)
    assert np.isnan(step.ray(0, 600).hoop[0])


def test_opening_and_plastic_zone_in_small_scale_yielding():
    plate = CenterCrackPlate(400, 800, 30, "plane-stress")
    low, step = solve(plate, PerfectlyPlastic(30e3, 0.3, 490), stress=[10, 150], estimate_error=False)
    assert pytest.approx(step.J / 490, rel=0.15) == step.CTOD  # the strip-yield model
    assert 1 / (2 * math.pi) < step.plastic_zone / (step.K_I / 490) ** 2 < math.pi / 8 * 1.2  # Irwin, Dugdale
    assert low.CTOD is None


def test_displacement_control_retraces_load_control():
    by_load = solve(PLATE, STEEL, stress=[300, 430], **QUICK)
    by_displacement = solve(PLATE, STEEL, displacement=[step.displacement for step in by_load], **QUICK)
    for one, other in zip(by_load, by_displacement, strict=True):
        assert (other.stress, other.J) == pytest.approx((one.stress, one.J), rel=4e-3)


def test_unloading_starts_elastically_and_is_flagged():
    solution = solve(PLATE, STEEL, stress=[430, 400, 0], **QUICK)
    compliance = solve(PLATE, ELASTIC, stress=1, **QUICK)[0].displacement
    assert solution[0].displacement - solution[1].displacement == pytest.approx(30 * compliance, rel=1e-3)
    assert solution[2].CMOD > 0.5 * solution[0].CMOD
    assert any("unloaded" in warning for warning in solution.warnings)


def test_a_load_past_collapse_keeps_what_converged():
    with pytest.raises(SolveError, match="collapse load; 2 of 3") as caught:
        solve(PLATE, PerfectlyPlastic(210e3, 0.3, 490), stress=[100, 300, 500], **QUICK)
    assert [step.stress for step in caught.value.solution] == [100, 300]
    assert caught.value.solution.curve[-1][0] == pytest.approx(343 * 2 / math.sqrt(3), rel=0.015)


def test_tolerance_refines_until_it_is_met():
    loose, tight = (solve(PLATE, STEEL, stress=300, refinement=0.67, tolerance=limit) for limit in (None, 0.002))
    assert tight[0].J_error <= 0.002 < loose[0].J_error
    assert abs(loose[0].J / tight[0].J - 1) < loose[0].J_error


def test_warnings_start_only_where_the_theory_ends():
    assert not solve(PLATE, STEEL, stress=200, **QUICK).warnings
    warnings = " ".join(solve(EdgeCrackPlate(100, 200, 50, "plane-stress"), STEEL, stress=250, **QUICK).warnings)
    assert "small-strain" in warnings and "dominates" in warnings


def test_J_in_a_yielding_weld_settles_with_the_domain():
    plate = CenterCrackPlate(100, 200, 20, "plane-strain", weld_width=30)
    for step in solve(plate, STEEL, stress=[0, 250], weld_stress=400, estimate_error=False):
        # Near the tip, flow theory depends on the domain with or without a weld.
        far = Tips(step.fields.body).J_by_band(step.fields.state)[0, 3:]
        assert np.ptp(far) < 0.005 * far[-1]
    assert step.fields.state.plastic_strain.max() > 0.01


def test_vtu_holds_the_fields(tmp_path):
    step = solve(PLATE, STEEL, stress=300, **QUICK)[0]
    step.write_vtu(tmp_path / "step.vtu")
    mesh = meshio.read(tmp_path / "step.vtu")
    np.testing.assert_allclose(mesh.point_data["stress"][mesh.points[:, 1] > 99.9, 1], 300, rtol=0.02)
    assert mesh.point_data["plastic_strain"].max() > 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"force": 1}, "takes stress"),
        ({"stress": 1, "displacement": 1}, "either"),
        ({"stress": [1, math.nan]}, "finite"),
        ({"stress": []}, "between 1 and"),
        ({"stress": 1, "refinement": 500}, "GB of memory"),
        ({"stress": 1, "tolerance": 1e-9}, "tolerance must"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        solve(PLATE, STEEL, **arguments)
