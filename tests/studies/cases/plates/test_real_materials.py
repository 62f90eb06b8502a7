"""The method `curve` through the commands, against finite elements."""

import json

import numpy as np
import pytest

from predictors.plates.curve_range import RANGES
from regressions import load_table
from studies import parse_case, run_case
from studies.cases.common.family import Options
from studies.tables.curves.design import specimen_tables

STEEL = {"youngs_modulus": 205e3, "poisson_ratio": 0.3, "curve_kind": "engineering"}
MILD = STEEL | {"curve": [[0, 0], [0.0015, 307.5], [0.016, 307.5], [0.03, 350], [0.06, 400], [0.1, 428], [0.18, 445]]}
ROUNDED = STEEL | {
    "curve": [[0, 0], [0.0008, 164], [0.0014, 230], [0.0024, 275], [0.0035, 300], [0.01, 345], [0.04, 410], [0.2, 560]]
}
RAMBERG_OSGOOD = {
    "youngs_modulus": 71e3,
    "poisson_ratio": 0.33,
    "yield_stress": 350,
    "hardening_exponent": 12,
    "alpha": 0.4,
}
BILINEAR = {"youngs_modulus": 205e3, "poisson_ratio": 0.3, "yield_stress": 400, "tangent_modulus": 2000}


def case_of(material, kind="center-crack", state="plane-stress", ratio=0.5, load=(0.5,), aspect=3.0, **assessment):
    data = specimen_tables(kind, state, 100.0, 100 * ratio, None if kind == "compact-tension" else aspect)
    data["load"] = {**data["load"], "displacement": None, "collapse_ratio": list(load)}
    return data | {
        "material": material,
        "assessment": assessment,
        "solver": {"estimate_error": False, "refinement": 0.75},
    }


def run(command, data, **options):
    return run_case(parse_case(data), command, Options(**options))


@pytest.mark.parametrize("kind", RANGES)
def test_check_past_collapse(kind):
    turn = list(RANGES).index(kind)
    state, material = ("plane-strain", "plane-stress")[turn % 2], (MILD, ROUNDED, RAMBERG_OSGOOD)[turn % 3]
    data = run("check", case_of(material, kind, state, 0.55, (0.4, 0.8, 1.3))).data
    assert data["method"] == "curve"
    assert data["steps"][-1]["solve"]["J_ratio"] > 2
    assert 0 < abs(data["load_difference"]) < 0.03
    for step in data["steps"]:
        assert abs(step["difference"]["J"]) < 1.5 * step["predict"]["J_error"]
        assert abs(step["difference"]["K_I"]) < 0.005


def test_the_assessment_against_finite_elements():
    data = case_of(ROUNDED, "edge-crack", "plane-strain", 0.4, (0.9,), J_c=60, linear_limit=0.3)
    found = run("check", data).data
    for key in "fracture_stress", "linear_limit_stress":
        assert abs(found["difference"][key]) < found["predict"][f"{key}_error"] < 0.2
    data["assessment"]["critical_crack_length"] = True
    found = run("predict", data).data
    data["load"] = {"stress": found["steps"][0]["stress"]}
    data["specimen"]["crack_length"] = found["critical_crack_length"]
    assert run("predict", data).data["steps"][0]["J"] == pytest.approx(60, rel=0.01)


def test_the_end_of_the_range_is_not_taken_for_a_critical_length():
    data = case_of(RAMBERG_OSGOOD, ratio=0.02, load=(1.25,), J_c=9000, critical_crack_length=True)
    found = run("predict", data).data
    if (length := found["critical_crack_length"]) is not None:
        data["load"], data["specimen"]["crack_length"] = {"stress": found["steps"][0]["stress"]}, length
        assert run("predict", data).data["steps"][0]["J"] == pytest.approx(9000, rel=0.02)


@pytest.mark.parametrize(
    ("data", "method"),
    [
        (case_of(BILINEAR), "f1"),
        (case_of(BILINEAR, method="curve"), "curve"),
        (case_of(BILINEAR, "compact-tension"), "curve"),
        (case_of(BILINEAR, "compact-tension", ratio=0.35), "small-scale"),
        (case_of(BILINEAR | {"tangent_modulus": None}), "curve"),
        (case_of(RAMBERG_OSGOOD), "curve"),
        (case_of(RAMBERG_OSGOOD | {"law": "power-law"}), "epri"),
        (case_of(MILD | {"law": "bilinear"}), "f1"),
        (case_of(MILD | {"law": "bilinear", "fit_strain": 0.015}), "curve"),  # a fit with no hardening
    ],
)
def test_the_default_method(data, method):
    assert run("predict", data).data["method"] == method


@pytest.mark.slow
@pytest.mark.parametrize("residual", [0, 100])
def test_every_error_holds_that_of_a_bilinear_fit(residual):
    data = case_of(ROUNDED, ratio=0.3, aspect=2.0, J_c=100)
    data["load"] = {"stress": [100, 170, 220], "residual_stress": residual}
    true = run("solve", data).data
    fitted = data | {"material": ROUNDED | {"law": "bilinear"}, "solver": {"refinement": 0.75}}
    asked = data | {"assessment": {"J_c": 100, "method": "f1"}}
    for result in run("predict", asked), run("predict", fitted), run("solve", fitted):
        misses = [step["J"] / other["J"] - 1 for step, other in zip(result.data["steps"], true["steps"], strict=True)]
        assert min(misses) < -0.3
        assert (np.abs(misses) < [step["J_error"] for step in result.data["steps"]]).all()
        assert abs(result.data["fracture_stress"] / true["fracture_stress"] - 1) < result.data["fracture_stress_error"]
        assert result.listings[0].rows[-1]["J_error"] == result.data["steps"][-1]["J_error"]


def test_so_does_that_of_a_part():
    corners = {"bottom": [0, -100], "right": [100, -100], "top": [100, 100], "left": [0, 100]}
    part = {
        "kind": "part",
        "state": "plane-strain",
        "outline": [{"at": at, "edge": name} for name, at in corners.items()],
    }
    part |= {"cracks": [{"name": "main", "points": [[0, 0], [30, 0]]}], "supports": [{"set": "bottom", "fix": "y"}]}
    part["loads"] = [{"set": "top", "traction": [0, 120]}]
    data = {"specimen": part, "load": {"factor": 1}, "solver": {"refinement": 0.6}}
    true, fitted = (
        run("solve", data | {"material": ROUNDED | law}).data["steps"][0] for law in ({}, {"law": "bilinear"})
    )
    assert true["J_error"] < 0.03 < true["J"] / fitted["J"] - 1 < fitted["J_error"] == fitted["tips"][0]["J_error"]


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([[0.01, 400], [0.03, 360], [0.06, 450], [0.2, 550]], "falls from 400 to 360 MPa at a strain of 0.03"),
        ([[0.01, 400], [0.06, 450], [0.2, 380]], "falls from its peak of 450 to 380 MPa"),
    ],
)
@pytest.mark.parametrize("correct", [None, False])
def test_a_curve_that_falls_is_told_of(points, message, correct):
    material = STEEL | {"curve_kind": "true", "curve": [[0, 0], [0.0017, 348.5], *points], "correct_curve": correct}
    assert any(message in warning for warning in run("predict", case_of(material)).warnings)


def test_a_force_is_named_as_one():
    with pytest.raises(ValueError, match=r"force = [\d.]+ is above [\d.]+, where"):
        run("predict", case_of(MILD, "three-point-bend", load=(3,)))


def toml(data):
    return "".join(
        f"[{name}]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items() if value is not None)
        for name, table in data.items()
    )


@pytest.mark.slow
def test_a_table_of_one_s_own(cracktip, tmp_path):
    stairs = [[0, 0], [0.001, 205], [0.005, 205], [0.006, 330], [0.03, 335], [0.034, 480], [0.1, 500]]
    material = STEEL | {"curve_kind": "true", "curve": stairs, "correct_curve": False}
    data = case_of(material, "compact-tension", "plane-strain", 0.6, (0.5, 0.9, 1.1), J_c=150)
    (case := tmp_path / "my steel.toml").write_text(toml(data))
    assert "tables regenerate" in cracktip("predict", case, status=2).output
    command = "tables", "regenerate", case, "--store", tmp_path / "store", "--workers", 1, "--json"
    planned = cracktip(*command, "--dry-run")
    made = cracktip(*command, "--out", tmp_path / "mine")
    assert planned["to_run"] == made["computed"] > 5
    assert cracktip(*command, "--out", tmp_path / "mine")["computed"] == 0
    assert load_table(made["file"]).errors("K_r").p95 < 0.02

    data["specimen"] |= {"width": 50.0, "crack_length": 26.5}  # another size and another crack
    found = run("check", data, tables=tmp_path / "mine").data
    assert found["table"] == "own-my_steel"
    assert max(abs(found["load_difference"]), abs(found["difference"]["fracture_force"])) < 0.01
    other = run("predict", data | {"material": MILD}, tables=tmp_path / "mine")
    assert any("own-my_steel.json is for another curve, so table curves was used" in text for text in other.warnings)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"material": {"youngs_modulus": 2e5, "poisson_ratio": 0.3}}, "elastic has no curve"),
        ({"load": {"stress": 1, "residual_stress": 50}}, "no residual stress"),
    ],
)
def test_cases_that_get_no_table(cracktip, tmp_path, change, message):
    (tmp_path / "case.toml").write_text(toml(case_of(MILD) | {"load": {"stress": 1}} | change))
    assert message in cracktip("tables", "regenerate", tmp_path / "case.toml", "--dry-run", status=2).output


@pytest.mark.slow
def test_the_table_for_any_curve_is_counted_and_not_exported(cracktip, tmp_path):
    planned = cracktip("tables", "regenerate", "curves", "--dry-run", "--store", tmp_path, "--json")["tables"]["curves"]
    assert planned["to_run"] == load_table("curves").provenance["runs"]
    assert "single curve" in cracktip("tables", "show", "curves", "--export", tmp_path / "x.py", status=2).output
