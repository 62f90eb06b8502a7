import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cracktip as ct
from predictors.curves.fitted import LEAST_ERROR
from predictors.curves.form import SOFTENING, yielding
from predictors.surface.plastic_range import TABLE
from regressions import load_table
from studies.cases.surface import path
from studies.tables.fronts.design import GOOD_EVERY, RUNS, run_of, surface_case
from studies.tables.fronts.fitting import samples_of

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
PLATEAU = ct.Tabulated(205e3, 0.3, (0, 0.015, 0.04, 0.1, 0.2), (355, 355, 430, 520, 590))
ROUND = ct.RambergOsgood(195e3, 0.29, 300, 8, 1.3)
PLATE = ct.SurfaceCrackPlate(120, 300, 10, 4, 12)
AXIAL, GIRTH = ct.Pipe(50, 10, "axial", "inside", 6, 15), ct.Pipe(60, 10, "circumferential", "outside", 5, 20)
QUICK = {"refinement": 0.7, "tip_size": 0.3, "estimate_error": False}


def largest_J(step):
    return max(point.J for point in step.front)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "metal", "loads"),
    [
        (PLATE, PLATEAU, {"stress": [200, 325]}),
        (PLATE, ROUND, {"bending_stress": [250, 420]}),
        (AXIAL, PLATEAU, {"pressure": [35, 55]}),
        (GIRTH, ROUND, {"bending_stress": [150, 300], "pressure": 15, "face_stress": [200, -400]}),
    ],
    ids=["tension", "bending", "axial", "girth"],
)
def test_a_yielding_prediction_is_within_its_error_of_the_solve(body, metal, loads):
    found = ct.check(body, metal, **loads, J_c=60, **QUICK)
    solved, predicted = found.solved[-1], found.predicted[-1]
    assert 1.25 * predicted.J_elastic < predicted.J
    assert abs(found.difference["fracture_stress"]) < min(0.03, found.predict["fracture_stress_error"])
    assert solved.record["CMOD"] == pytest.approx(predicted.CMOD, rel=min(0.12, predicted.record["CMOD_error"]))
    for own, other in list(zip(solved.front, predicted.front, strict=True))[2:]:
        assert own.record["J"] == pytest.approx(other.J, rel=min(0.15, other.J_error))


def test_the_load_at_a_given_J_is_that_of_nasas_solution(reference_rows):
    curve, table = reference_rows("tasc_surface_j_material.csv"), reference_rows("tasc_surface_j.csv")
    metal = ct.Tabulated(100, 0.3, *(tuple(row[key] for row in curve) for key in ("plastic_strain", "stress_over_sy")))
    for step in 4, 10, 15, 20:
        rows = [row for row in table if row["step"] == step and row["phi_deg"] > 10]
        J_c = max(row["J_over_sy_t"] for row in rows)
        found = ct.predict(ct.SurfaceCrackPlate(10, 20, 1, 0.6, 1), metal, stress=rows[0]["stress_over_sy"], J_c=J_c)
        assert found.fracture_stress == pytest.approx(rows[0]["stress_over_sy"], rel=0.02)
        assert rows[0]["cmod_over_t"] == pytest.approx(found[0].CMOD, rel=found[0].record["CMOD_error"])


@pytest.mark.slow
@settings(max_examples=15)
@given(st.sampled_from([PLATEAU, ROUND]), st.floats(0.3, 8.4), st.floats(0.1, 2), st.floats(0.2, 5))
def test_J_starts_elastic_rises_with_the_load_and_scales_with_the_size(metal, a, aspect, size):
    def steps(scale):
        sizes = scale * np.array([400, 1200, 10, a, a / aspect])
        return ct.predict(ct.SurfaceCrackPlate(*sizes), metal, stress=[2, 60, 120, 180, 240])

    own, scaled = steps(1), steps(size)
    assert own[0].record["J"] == pytest.approx(own[0].J_elastic, rel=1e-3)
    assert own[0].record["CMOD"] == pytest.approx(own[0].record["CMOD_elastic"], rel=1e-3)
    assert (np.diff([largest_J(step) for step in own]) > 0).all()
    assert [step.J for step in scaled] == pytest.approx([size * step.J for step in own], rel=1e-6)


@pytest.mark.parametrize("held", [{}, {"pressure": 10, "face_stress": [150, -300]}])
def test_the_fracture_load_is_where_the_largest_J_is_J_c(held):
    found = ct.predict(GIRTH, PLATEAU, stress=[50, 100], J_c=40, **held)
    there = ct.predict(GIRTH, PLATEAU, stress=[1, 100 * found.fracture_factor], J_c=40, **held)[-1]
    assert largest_J(there) == pytest.approx(40, rel=5e-3)
    assert 0.4 < there.record["K_r"] < 1 < there.record["L_r"]


@pytest.mark.parametrize("metal", [PLATEAU, ct.Elastic(2e5, 0.3)])
@pytest.mark.parametrize("keeps", ["same-shape", "same-length"])
def test_a_crack_of_the_critical_depth_breaks_at_the_highest_load(metal, keeps):
    pipe, loads = ct.Pipe(100, 10, "axial", "outside", 3, 20), {"pressure": [10, 25], "J_c": 13}
    found = ct.predict(pipe, metal, **loads, critical_depth=keeps)
    a, c = found.critical_depth, found.critical_half_length
    assert c == pytest.approx(20 if keeps == "same-length" else 20 * a / 3)
    assert ct.predict(ct.Pipe(100, 10, "axial", "outside", a, c), metal, **loads).fracture_pressure == pytest.approx(
        25, rel=1e-3
    )
    assert a > 3 and 0 < found.critical_depth_error < 0.3


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"stress": 20}, "where the range ends: a/t = 0.9"),
        ({"stress": 20, "face_stress": {"points": [[0, 50], [6.1, 0]]}}, "profile ends at a depth of 6.1 mm"),
        ({"stress": 100, "method": "newman-raju"}, "above 0.8, the Newman–Raju"),
    ],
)
def test_a_critical_depth_that_is_not_found_is_explained(keys, words):
    found = ct.predict(PLATE, PLATEAU, **keys, J_c=100, critical_depth="same-length")
    assert found.critical_depth is None and any(words in warning for warning in found.warnings)
    with pytest.raises(ValueError, match="critical_depth needs J_c"):
        ct.predict(PLATE, PLATEAU, **keys, critical_depth="same-length")


def test_a_load_past_collapse_is_named_and_the_steps_before_it_are_kept():
    metal = ct.PerfectlyPlastic(2e5, 0.3, 300)
    with pytest.raises(
        ct.SolveError, match=r"stress = 330 has no J: the body collapses.*2 of 3 loads are kept"
    ) as raised:
        ct.predict(PLATE, metal, stress=[100, 220, 330])
    assert [step.stress for step in raised.value.solution] == [100, 220]
    with pytest.raises(ct.OutOfRangeError, match="collapses"):
        ct.predict(PLATE, metal, stress=330, extrapolate=True)
    with pytest.raises(ct.OutOfRangeError, match="held are already past collapse"):
        ct.predict(GIRTH, metal, stress=[10, 20], pressure=80)


def test_a_very_thin_pipe_is_a_wide_plate():
    plate, radius = ct.SurfaceCrackPlate(4000, 10000, 10, 5, 25), 2e4
    uniaxial, biaxial = (ct.predict(plate, ROUND, stress=100, biaxiality=x, J_c=80).fracture_stress for x in (0, 0.5))
    around, along = (ct.Pipe(radius, 10, way, "outside", 5, 25) for way in ("circumferential", "axial"))
    assert ct.predict(around, ROUND, stress=100, J_c=80).fracture_stress == pytest.approx(uniaxial, rel=0.015)
    assert ct.predict(along, ROUND, pressure=0.05, J_c=80).fracture_stress == pytest.approx(biaxial, rel=0.015)


def test_a_curve_that_ends_early_ends_the_range():
    short = ct.Tabulated(2e5, 0.3, (0, 0.001, 0.004), (300, 340, 380))
    found = ct.predict(PLATE, short, stress=200, J_c=300)
    assert found.fracture_stress is None and any("give a longer one" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("body", "loads", "reason"),
    [
        (PLATE, {"stress": 100, "bending_stress": -80}, "over that which opens it = 0.8"),
        (PLATE, {"stress": 100, "biaxiality": -1.5}, "biaxiality = -1.5"),
        (PLATE, {"stress": 100, "face_stress": 560}, "face_stress reaches 560"),
        (ct.SurfaceCrackPlate(120, 150, 10, 4, 12, ends="clamped"), {"stress": 100}, "between clamped ends"),
        (
            ct.Pipe(50000, 10, "circumferential", "inside", 4, 9, meshed=False),
            {"bending_stress": 100},
            "Ri/t under bending",
        ),
        (AXIAL, {"pressure": 10, "stress": 100}, "over the hoop stress"),
    ],
)
def test_outside_the_table_J_is_refused_or_else_extrapolated_and_has_no_error(body, loads, reason):
    with pytest.raises(ct.OutOfRangeError, match=f"{reason}.*Use solve"):
        ct.predict(body, PLATEAU, **loads, J_c=30)
    beyond = ct.predict(body, PLATEAU, **loads, J_c=30, extrapolate=True)
    assert beyond.J_method == "curve" and beyond[0].J_error is beyond.fracture_stress_error is None
    assert "extrapolated" in {warning.kind for warning in beyond.warnings}


def test_a_bilinear_fit_has_the_measured_curves_fracture_load_within_its_error(cracktip, examples, tmp_path):
    text = (examples / "pipe-fracture.toml").read_text().replace("J_c = 80", "J_c = 120")
    (tmp_path / "measured.toml").write_text(text)
    (tmp_path / "fit.toml").write_text(text.replace("[material]", '[material]\nlaw = "bilinear"\nfit_strain = 0.1'))
    measured, fitted = (cracktip("predict", x, "--json") for x in (tmp_path / "measured.toml", tmp_path / "fit.toml"))
    apart = abs(fitted["fracture_pressure"] / measured["fracture_pressure"] - 1)
    assert apart > 0.005 and fitted["fracture_pressure_error"] > apart + 0.9 * measured["fracture_pressure_error"]


@pytest.mark.slow
def test_the_plots_are_drawn(cracktip, examples, tmp_path):
    cracktip("predict", examples / "pipe-fracture.toml", "--out", tmp_path)
    assert {"path", "failure-assessment", "critical-depth", "front"} <= {x.stem for x in tmp_path.glob("*.png")}


@pytest.mark.slow
@pytest.mark.parametrize("name", RUNS)
def test_a_run_of_the_shipped_table_recomputes(name):
    """On the good mesh, at which the table is stored, and within the table's own scatter."""
    case, fits = surface_case(run_of(name, GOOD_EVERY)), load_table(TABLE).fits
    x, y, _ = samples_of(case, path(case), name, GOOD_EVERY)["load_factor"]
    misses = np.abs(fits["load_factor"][0](x[:, :-1]) - y)
    stated = LEAST_ERROR + np.exp(fits["scatter"][0](x[:, :-1])) * yielding(2 * x[:, : len(SOFTENING)] - 1)
    assert np.mean(misses <= stated) >= 0.9 and misses.max() < 0.05 < np.abs(y).max()


@pytest.mark.slow
def test_a_bent_pipe_with_a_plateau_is_not_credited_with_the_stall_in_its_J():
    """J leaps once the outer fibres yield, at 355 MPa, and then rises little until the section has flowed."""
    pipe, stresses = ct.Pipe(300, 10, "circumferential", "outside", 6, 8), [340, 360, 375, 390, 410]
    for stress, step in zip(stresses, ct.solve(pipe, PLATEAU, bending_stress=stresses, **QUICK), strict=True):
        predicted = ct.predict(pipe, PLATEAU, bending_stress=100, J_c=largest_J(step))
        miss = predicted.fracture_stress / stress - 1
        assert -predicted.fracture_stress_error < miss < 0.04
