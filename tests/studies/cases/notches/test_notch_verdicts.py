"""The verdict of a notched body: the lower of fracture and collapse, against limit loads from slip-line theory."""

import math

import numpy as np
import pytest

from predictors.notches.collapse import plain_section, v_notch
from studies import parse_case, run_case

ELASTIC = {"youngs_modulus": 210e3, "poisson_ratio": 0.3}
STEEL = ELASTIC | {"yield_stress": 355}
HARDENING = STEEL | {"tangent_modulus": 2000}
NOTCH = {"kind": "v-notch", "width": 40, "height": 120, "notch_depth": 8, "opening_angle": 90}
TEE = {"kind": "t-joint", "thickness": 10, "weld_size": 4}
TOUGH, BRITTLE = {"K_Ic": "100 MPa*m^0.5"}, {"K_Ic": 500}
QUICK = {"refinement": 0.6, "estimate_error": False}
GAIN = 2 / math.sqrt(3)
EWING_AND_RICHARDS = 355 * 0.9003  # an edge crack of a fifth of the width, in plane strain


def run(specimen, material, command="solve", load=None, **tables):
    case = {"specimen": specimen, "material": material, "load": load or {"stress": 100}, **tables}
    return run_case(parse_case(case), command)


def part(**more):
    corners = [[-8, -60], [32, -60], [32, 60], [-8, 60], [-8, 8], [0, 0], [-8, -8]]
    outline = [
        {"at": at} | ({"edge": {0: "bottom", 2: "top"}[i]} if i in (0, 2) else {}) for i, at in enumerate(corners)
    ]
    loads = [{"set": edge, "pressure": -100} for edge in ("top", "bottom")]
    return {"kind": "part", "state": "plane-strain", "outline": outline, "loads": loads} | more


@pytest.mark.parametrize("command", ["solve", "predict"])
def test_a_tough_notch_collapses_and_has_no_fracture_load(command):
    data = run(NOTCH, STEEL, command, assessment=TOUGH).data
    assert (data["limited_by"], data["failure_is_lower_bound"]) == ("collapse", True)
    assert data["failure_stress"] == pytest.approx(EWING_AND_RICHARDS, rel=data["failure_stress_error"])
    assert data["failure_stress_error"] < 0.05
    assert data["fracture_stress"] is data["fracture_stress_averaged"] is data["fracture_load_factor"] is None


def test_a_part_drawn_like_it_collapses_alike():
    data = run(part(), STEEL, load={"factor": 1}, assessment=TOUGH).data
    assert data["limited_by"] == "collapse" and data["fracture_factor"] is None
    assert 100 * data["failure_factor"] == pytest.approx(EWING_AND_RICHARDS, rel=data["failure_factor_error"])


def test_a_tensile_strength_raises_collapse_and_bounds_fracture():
    at_yield = run(NOTCH, HARDENING, "predict", assessment=TOUGH).data["failure_stress"]
    weak, strong = (
        run(NOTCH, HARDENING | {"tensile_strength": s}, "predict", assessment=TOUGH).data for s in (445, 555)
    )
    assert weak["failure_stress"] == pytest.approx(at_yield * 400 / 355) and not weak["failure_is_lower_bound"]
    assert weak["fracture_stress"] is None and strong["fracture_stress"] > strong["failure_stress"]


def test_a_brittle_notch_breaks_first_and_with_no_toughness_there_is_no_verdict():
    data = run(NOTCH, STEEL, "predict", assessment=BRITTLE).data
    assert data["limited_by"] == "fracture" and data["failure_stress"] == data["fracture_stress"] < 100
    unknown = run(NOTCH, STEEL, "predict", {"stress": -400})
    assert "failure_stress" not in unknown.data and unknown.data["collapse_stress"] == -data["collapse_stress"]
    assert any("past collapse" in warning for warning in unknown.warnings)


def test_the_verdict_is_the_bodys_whichever_notch_is_reported():
    worst, minor = (
        run(TEE, ELASTIC, assessment=BRITTLE | keys, solver=QUICK).data for keys in ({}, {"notch": "root-left"})
    )
    assert minor["fracture_stress"] > minor["failure_stress"] == pytest.approx(worst["fracture_stress"])


@pytest.mark.parametrize(("mode", "exact"), [("tension", GAIN), ("bending", 1.5 * GAIN)])
def test_a_joint_is_no_stronger_than_its_plain_plate(mode, exact):
    for command in ("solve", "predict"):
        data = run(TEE, STEEL, command, {"stress": 10, "mode": mode}, assessment={"K_Ic": 1e5}, solver=QUICK).data
        assert data["failure_stress"] == pytest.approx(355 * exact, rel=0.015)


@pytest.mark.slow
def test_a_weak_weld_that_carries_the_load_collapses_first():
    joint, weld = TEE | {"loaded": "attachment"}, ELASTIC | {"yield_stress": 200}
    alike, weak = (run(joint, STEEL, load={"stress": 1}, solver=QUICK, **more).data for more in ({}, {"weld": weld}))
    assert 200 / 355 <= weak["collapse_stress"] / alike["collapse_stress"] * 1.005 < 0.7


def test_three_point_bending_has_a_failure_force_by_solve_only():
    joint, load = TEE | {"kind": "fillet-weld", "arm": 40, "width": 50}, {"force": 100}
    with pytest.raises(ValueError, match="cracktip solve"):
        run(joint, STEEL, "predict", load, assessment=TOUGH)
    assert run(joint, STEEL, "predict", load).data["collapse_force"] is None
    force = run(joint, STEEL, load=load, assessment={"K_Ic": 1e5}, solver=QUICK).data["failure_force"]
    moment = GAIN * 355 * 50 * 10**2 / 4  # of the plain plate, whose hinge lies between the punch and a toe
    assert 2 * moment / 49 < force < 1.1 * 2 * moment / 40


def test_a_peak_past_collapse_has_no_cycles_even_at_the_minimum():
    metal = HARDENING | {"tensile_strength": 445}
    result = run(NOTCH, metal, load={"maximum": 100, "ratio": -4}, solver=QUICK)
    assert result.data["cycles"] is None and result.data["stop"] == "collapse" and "collapses" in result.failure


def test_a_displaced_part_has_no_collapse_load():
    supports = [{"set": "bottom", "fix": "y"}, {"set": "top", "fix": "y", "displacement": [0, 0.01]}]
    result = run(part(loads=[], supports=supports), STEEL, load={"factor": 1}, assessment=BRITTLE, solver=QUICK)
    assert result.data["collapse_factor"] is None and result.data["limited_by"] == "fracture"


def test_a_notch_that_breaks_before_a_crack_sets_the_failure_load():
    cracked = part(cracks=[{"points": [[32, 30], [31.8, 30]]}])
    data = run(cracked, ELASTIC, load={"factor": 1}, assessment={"J_c": 20}, solver=QUICK).data
    assert data["failure_factor"] == data["notch_fracture_factor"] < data["fracture_factor"]


@pytest.mark.parametrize("seed", range(20))
def test_a_notchs_limit_load_lies_between_its_bounds_and_falls_as_metal_is_cut_away(seed):
    rng = np.random.default_rng(seed)
    state, bending = rng.choice(["plane-stress", "plane-strain"]), rng.choice([0, 1, rng.random()])
    depths, angles = np.sort(rng.uniform(0.02, 0.8, 6)), np.sort(rng.uniform(0, 150, 4))
    loads = np.array([[v_notch(state, bending, depth, angle) for angle in angles] for depth in depths])
    assert np.all(np.diff(loads, axis=0) < 0) and np.all(np.diff(loads, axis=1) <= 0)
    assert loads.max() <= plain_section(state, bending)
    assert np.all(loads.min(axis=1) >= [plain_section(state, bending, depth) for depth in depths])


@pytest.mark.parametrize("seed", range(3))
def test_a_predicted_collapse_is_within_its_error_of_a_solve(seed):
    rng = np.random.default_rng(seed)
    notch = NOTCH | {"height": 280, "notch_depth": rng.uniform(1, 32), "opening_angle": rng.uniform(0, 150)}
    load = {"stress": 0, "degree_of_bending": rng.random()}
    solved, predicted = (
        run(notch, STEEL, each, load, solver={"estimate_error": False}).data for each in ("solve", "predict")
    )
    assert predicted["collapse_stress"] == pytest.approx(
        solved["collapse_stress"], rel=predicted["collapse_stress_error"]
    )
