import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cracktip as ct
from regressions import load_table
from studies import parse_case, read_case, run_case
from studies.cases.surface.loads import ramp_of
from studies.schema.document import as_data
from studies.tables.surface.design import ANGLES, grid_runs

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
STEEL = ct.Elastic(2e5, 0.32)
PIPE = ct.Pipe(60, 10, "circumferential", "outside", 5, 14)


@given(st.lists(st.floats(1, 100), min_size=2, max_size=5, unique=True), st.floats(0.1, 9), st.floats(-50, 50))
def test_a_ramp_gives_back_its_loads(pressures, ratio, held):
    ramp = ramp_of({"pressure": pressures, "stress": [held], "bending_stress": [-ratio * p for p in pressures]})
    for level, pressure in zip(ramp.levels, pressures, strict=True):
        loads = {"stress": 0} | ramp.at(level)
        assert loads == pytest.approx({"pressure": pressure, "stress": held, "bending_stress": -ratio * pressure})
    assert "stress" not in ramp.pattern


@pytest.mark.parametrize(
    ("loads", "message"),
    [
        ({}, "give one or more of pressure"),
        ({"pressure": -1}, "greater than or equal to 0"),
        ({"pressure": [1, 2], "stress": [1, 2, 3]}, "of one length"),
        ({"stress": [-10, 20]}, "changes its sign"),
        ({"stress": 10, "biaxiality": 0.5}, "unknown keyword"),
        ({"stress": 10, "method": "newman-raju"}, "not for a pipe"),
    ],
)
def test_bad_loads_are_named(loads, message):
    with pytest.raises(ValueError, match=message):
        ct.predict(PIPE, STEEL, **loads)


def test_only_pressure_opens_an_axial_crack():
    with pytest.raises(ValueError, match="give pressure or face_stress"):
        ct.solve(ct.Pipe(60, 10, "axial", "inside", 5, 14), STEEL, stress=100)


@pytest.mark.slow
@pytest.mark.parametrize(
    "body", [PIPE, ct.Pipe(35, 10, "axial", "inside", 7, 9), ct.SurfaceCrackPlate(50, 90, 10, 3, 11)], ids=repr
)
def test_a_prediction_is_within_both_errors_of_the_solve(body):
    loads = {"stress": 40, "bending_stress": 30, "face_stress": [90, -200, 150]}
    found = ct.check(body, STEEL, **loads, **({"pressure": 12} if isinstance(body, ct.Pipe) else {}), J_c=30)
    (solved,), (predicted,) = found.solved, found.predicted
    assert found.passed and abs(found.differences[0]["K_I"]) < 0.01
    pairs = [(solved, predicted, "CMOD"), (solved, predicted, "T")]
    pairs += [(*points, "K_I") for points in zip(solved.front, predicted.front, strict=True)]
    for one, other, key in pairs:
        allowed = one.record[f"{key}_error"] + other.record[f"{key}_error"]
        assert other.record[key] == pytest.approx(one.record[key], rel=allowed), key
    errors = found.solve["fracture_stress_error"] + found.predict["fracture_stress_error"]
    assert abs(found.difference["fracture_stress"]) < errors < 0.25


def test_a_profile_from_a_file_is_fitted_and_the_checked_case_needs_no_file(cracktip, examples, tmp_path):
    shares = np.linspace(0, 1, 31)
    rows = zip(shares * 15 / 25.4, (150 - 300 * shares) / 6.894757, strict=True)
    (tmp_path / "drilled.csv").write_text(
        "depth (in);stress (ksi)\n" + "".join(f"{x};{y}\n" for x, y in rows).replace(".", ",")
    )
    (tmp_path / "case.toml").write_text(
        (examples / "pipe.toml").read_text().replace("= [150, -300]", '= "drilled.csv"')
    )
    measured = cracktip("predict", tmp_path / "case.toml", "--json", "--out", tmp_path / "out")
    assert measured["face_stress_fit"]["terms"] == pytest.approx([150, -300, 0, 0], abs=1e-3)
    assert measured["fracture_pressure"] == pytest.approx(
        cracktip("predict", examples / "pipe.toml", "--json")["fracture_pressure"]
    )
    assert (tmp_path / "out" / "face-stress.png").is_file()
    again = run_case(parse_case(as_data(read_case(tmp_path / "case.toml"))), "predict")
    assert again.data["fracture_pressure"] == pytest.approx(measured["fracture_pressure"])


def test_the_table_is_the_default_and_newman_and_raju_are_used_only_by_name():
    def predicted(c, **keys):
        return ct.predict(ct.SurfaceCrackPlate(40000, 40000, 10, 4, c), STEEL, stress=100, **keys)

    assert (predicted(10).method, predicted(100, method="newman-raju").method) == ("table", "newman-raju")
    assert predicted(10, method="newman-raju")[0].K_I_error == pytest.approx(0.05, abs=1e-4)  # with that of its ends
    assert predicted(10)[0].K_I_error < 0.05 / 3
    with pytest.raises(ct.OutOfRangeError, match=r"a/c = 0\.00333 is outside"):
        predicted(1200)
    assert predicted(1200, method="table", extrapolate=True)[0].K_I_error is None


def test_a_short_plate_widens_the_error_to_cover_the_solve():
    with pytest.raises(ct.OutOfRangeError, match="only 50 mm long"):
        ct.predict(ct.SurfaceCrackPlate(400, 50, 10, 7, 12), STEEL, stress=100)
    found = ct.check(ct.SurfaceCrackPlate(400, 70, 10, 5, 10), STEEL, stress=100, refinement=0.67, estimate_error=False)
    assert 0.005 < -found.differences[0]["K_I"] < found.predicted[0].K_I_error
    assert any("so short" in warning for warning in found.warnings)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["surface_plate", "surface_axial", "surface_circumferential"])
def test_one_run_of_a_shipped_table_recomputes(name):
    run = next(
        run for run in grid_runs(name)[::-1] if (run.point["depth_ratio"], run.point["aspect_ratio"]) == (0.58, 0.58)
    )
    front = {x["angle"]: x for x in run_case(parse_case(run.case), "solve").data["influence"]["front"]}
    if name == "surface_circumferential":
        front = {angle: x | {"G3_over_G0": x["G3"] / x["G0"]} for angle, x in front.items()}
    for response in "G0", "G3_over_G0" if name == "surface_circumferential" else "G3", "T1":
        stored = load_table(name)(response, **run.point, angle=ANGLES[5:])
        assert stored == pytest.approx([front[angle][response] for angle in ANGLES[5:]], rel=1e-3, abs=1e-4)
