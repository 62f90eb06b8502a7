import math

import pytest

import cracktip as ct
from studies.cases.common.family import Options
from studies.cases.kinds import parse_case, run_case
from studies.schema.document import as_data

STEEL = {"youngs_modulus": 202_800, "poisson_ratio": 0.3}
BILINEAR = STEEL | {"yield_stress": 345, "tangent_modulus": 2000}
NOTCH = {"kind": "v-notch", "width": 100, "height": 200, "notch_depth": 20, "opening_angle": 90}
TEE = {"kind": "t-joint", "thickness": 10, "weld_size": 6}
CORNER = {"kind": "corner-joint", "thickness": 10, "weld_size": 6, "unfused_root": 0}
SMALL = NOTCH | {"width": 10, "height": 20, "notch_depth": 0.5, "opening_angle": 135}
QUICK = {"refinement": 0.5, "estimate_error": False}


def run(specimen, load, command="solve", material=STEEL, options=None, **tables):
    return run_case(parse_case({"specimen": specimen, "material": material, "load": load, **tables}), command, options)


def cycle(maximum=330, ratio=-1, W_c=30, material=BILINEAR, solver=None, specimen=SMALL, **load):
    load = {"maximum": maximum, "ratio": ratio, "mode": "bending", **load}
    return run(specimen, load, material=material | {"W_c": W_c}, solver=QUICK | (solver or {}))


@pytest.mark.parametrize(
    ("specimen", "load"),
    [
        (NOTCH, {"stress": [0, -40, 100]}),
        (NOTCH | {"opening_angle": 102.5466, "state": "plane-stress"}, {"stress": 80, "degree_of_bending": 0.4}),
        (NOTCH | {"opening_angle": 135, "notch_depth": 37}, {"stress": 80}),
        (TEE | {"second_thickness": 7, "toe_angle": 37}, {"stress": 80}),
        (TEE | {"kind": "fillet-weld", "arm": 15, "width": 50}, {"force": "3 kN"}),
    ],
)
def test_the_tables_agree_with_a_solve_within_their_stated_errors(specimen, load):
    result = run(specimen, load, "check", assessment={"critical_radius": 0.1, "K_Ic": 2000})
    assert result.failure is None
    step = result.data["steps"][-1]
    for key in ("K_1", "K_2"):
        assert abs(step["difference"][key]) <= step["solve"][f"{key}_error"] + step["predict"][f"{key}_error"]
    assert step["predict"]["K_1_error"] < 0.005
    assert abs(result.data["difference"]["fracture_stress"]) < 0.01


@pytest.mark.slow
def test_mirror_toes_agree_and_the_error_covers_a_finer_mesh():
    load = {"stress": 100, "mode": "bending"}
    left, right, *others = run(TEE, load).data["steps"][0]["notches"]
    assert (right["K_1"], right["K_2"]) == pytest.approx((left["K_1"], -left["K_2"]), rel=0.01)
    assert len(others) == 4
    fine = run(TEE, load, solver={"refinement": 1.8, "estimate_error": False}).data["steps"][0]
    for key in ("K_1", "K_2", "W_mean"):
        assert abs(left[key] / fine[key] - 1) < left[f"{key}_error"] < 0.03


@pytest.mark.slow
def test_a_tolerance_refines_the_mesh_or_fails():
    result = run(NOTCH, {"stress": 1}, solver={"tolerance": 7e-4})
    assert result.data["refinement"] > 1 and result.data["steps"][0]["K_1_error"] < 7e-4
    assert "above the tolerance" in run(NOTCH, {"stress": 1}, solver={"tolerance": 1e-9, "refinement": 3.2}).failure


def test_the_peak_stress_of_a_rounded_toe_scales_as_the_sharp_field():
    steps = [run(CORNER | {"toe_radius": r}, {"stress": 1, "mode": "bending"}).data["steps"][0] for r in (0.05, 0.4)]
    assert steps[0]["K_t"] / steps[1]["K_t"] == pytest.approx(8 ** (1 - 0.67358), rel=0.015)


def test_a_softer_weld_has_energies_but_no_intensities():
    load, tables = {"stress": 100, "mode": "bending"}, {"assessment": {"critical_radius": 0.1, "notch": "toe"}}
    same = run(CORNER, load, **tables).data["steps"][0]
    result = run(CORNER, load, weld=STEEL | {"youngs_modulus": 202_000}, **tables)
    assert result.data["steps"][0]["C_1"] is None and "differ in stiffness" in result.warnings[0]
    for key in ("W_mean", "W_sigma", "W_tau"):
        assert result.data["steps"][0][key] == pytest.approx(same[key], rel=0.04)


@pytest.mark.slow
def test_the_plastic_zone_of_a_crack_is_near_irwins_and_the_elastic_energies_hold_far_outside_it():
    crack = NOTCH | {"opening_angle": 0, "state": "plane-stress"}
    result = run(crack, {"stress": 10}, material=BILINEAR, assessment={"critical_radius": 0.6})
    step = result.data["steps"][0]
    # It is larger than where the elastic field exceeds yield, and smaller than Irwin's one-dimensional estimate.
    assert 2 / 3 < step["plastic_zone_radius"] * math.pi * (345 / step["K_1"]) ** 2 < 1
    assert step["W_tau_plastic"] == pytest.approx(step["W_tau_field"], rel=0.06)  # the zone is 4% of r_c
    # The T-stress, which the two terms leave out, adds a tenth to the shear stress here.
    assert step["W_tau_offset"] < -0.15 and "terms left out" in result.warnings[0]


def test_collapse_keeps_the_steps_before_it():
    material = STEEL | {"yield_stress": 345}
    result = run(NOTCH, {"stress": [50, 500]}, material=material, solver=QUICK, assessment={"K_Ic": 1e5})
    assert "collapses" in result.failure and len(result.data["steps"]) == 1
    assert result.data["at_fracture"] is None


def test_a_life_is_the_critical_work_over_that_of_a_cycle():
    data = cycle(W_c=600, specimen=CORNER, residual_stress=345).data
    assert (data["stop"], data["response"]) == ("crack", "stable-loop")
    assert data["cycles"] == pytest.approx((600 - data["W_0"]) / data["work_per_cycle"], rel=0.03)
    assert data["W_volume"] + data["W_shape"] == pytest.approx(600, rel=0.03)
    assert data["computed_cycles"] < 30 and abs(data["energy_balance"]) < 0.01
    assert 0.05 < data["crack_start"]["first_step"] < 0.6
    assert data["accumulated"][0]["residual_stress"] > 300


@pytest.mark.slow
def test_blocks_add_up_as_their_own_rates_do_under_linear_hardening():
    rates = [cycle(maximum).data["work_per_cycle"] for maximum in (250, 180)]
    blocks = [{"maximum": 250, "ratio": -1, "cycles": 2}, {"maximum": 180, "ratio": -1, "cycles": 100}]
    result = run(SMALL, {"blocks": blocks, "mode": "bending"}, material=BILINEAR | {"W_c": 3000}, solver=QUICK)
    assert result.data["cycles"] == pytest.approx(3000 * 102 / (2 * rates[0] + 100 * rates[1]), rel=0.04)
    assert result.data["computed_cycles"] < 250


@pytest.mark.slow
def test_the_other_ends_of_a_cyclic_run_are_named():
    assert cycle(20, 0.5, residual_stress=345).data["response"] == "shakes-down"
    limited = cycle(W_c=600, solver={"max_cycles": 20}).data
    assert (limited["stop"], limited["cycles"], limited["cycles_applied"]) == ("cycle-limit", None, 20)
    assert cycle(W_c=0.1).data["cycles"] == 0
    assert "collapses" in cycle(700, material=STEEL | {"yield_stress": 345}).failure
    material = STEEL | {"yield_stress": 250, "tensile_strength": 500, "back_stresses": [[60_000, 400]]}
    ratcheting = cycle(380, -0.7, W_c=100, material=material, mode="tension")
    assert ratcheting.data["response"] == "ratchets" and any("ratchets" in text for text in ratcheting.warnings)
    assert any("small-strain" in text for text in ratcheting.warnings)


def test_a_curve_gives_the_critical_work_and_survives_being_sent_to_a_worker():
    curve = {"curve": [[0, 0], [0.0015, 304.2], [0.1, 500], [0.5, 700]], "curve_kind": "true", "W_c": "published"}
    case = parse_case({"specimen": TEE, "material": STEEL | curve, "load": {"maximum": 200, "ratio": 0}})
    assert case.critical_works["plate"] == pytest.approx(0.228 + 39.607 + 240, rel=2e-3)
    assert as_data(parse_case(as_data(case))) == as_data(case)


@pytest.mark.parametrize(
    ("specimen", "load", "command", "tables", "message"),
    [
        (TEE, {"force": 1}, "solve", {}, "arm and width"),
        (TEE, {"maximum": 100, "ratio": 0}, "solve", {}, "a metal that yields"),
        (TEE, {"maximum": 100, "ratio": 0}, "solve", {"material": BILINEAR}, "a steel's tensile_strength"),
        (TEE, {"maximum": 100, "ratio": 1}, "solve", {}, "below the maximum"),
        (TEE, {"maximum": 9, "ratio": 0, "residual_stress": 400}, "solve", {"material": BILINEAR | {"W_c": 9}}, "345"),
        (TEE, {"stress": 1, "residual_stress": 9}, "solve", {}, "is for a cyclic load"),
        (TEE, {"stress": 1}, "solve", {"assessment": {"notch": "toe-lfet"}}, "did you mean 'toe-left'"),
        (TEE | {"toe_radius": 1}, {"stress": 1}, "predict", {}, "rounded toe"),
        (TEE | {"toe_angle": 80}, {"stress": 1}, "predict", {}, "--extrapolate"),
        (NOTCH | {"height": 80}, {"stress": 1}, "predict", {}, "height is under 200"),
        (CORNER, {"stress": 1}, "check", {}, "no table covers"),
        ({"kind": "notch-field", "opening_angle": 90}, {"C_1": 1}, "solve", {}, "no body to mesh"),
    ],
)
def test_bad_cases_name_their_cause(specimen, load, command, tables, message):
    with pytest.raises(ValueError, match=message):
        run(specimen, load, command, **tables)


def test_extrapolation_is_flagged():
    result = run(TEE | {"toe_angle": 72}, {"stress": 1}, "predict", options=Options(extrapolate=True))
    assert "unknown" in result.warnings[0]


def test_a_joint_is_exported_with_its_weld_metal(cracktip, examples, tmp_path):
    assert cracktip("export", examples / "fillet-weld.toml", "--json", "--out", tmp_path)["steps"] == 2
    assert "ELSET=weld" in (tmp_path / "fillet-weld.inp").read_text()
    assert "elastic" in cracktip("export", examples / "t-joint.toml", "--json", "--out", tmp_path)["warnings"][0]
    assert "*PLASTIC" not in (tmp_path / "t-joint.inp").read_text()


def test_the_field_example_writes_its_plot(cracktip, examples, tmp_path):
    data = cracktip("predict", examples / "notch-field.toml", "--json", "--out", tmp_path)
    assert (data["fracture_mode"], round(data["steps"][0]["W_tau"], 3)) == ("shear", 1.837)
    assert (tmp_path / "energy-polar.png").stat().st_size > 10_000


def test_the_fracture_load_of_a_minor_notch_is_within_its_error_of_a_finer_mesh():
    case = {
        "specimen": {"kind": "corner-joint", "thickness": 25, "weld_size": 14.5, "toe_angle": 30},
        "material": {"youngs_modulus": 205e3, "poisson_ratio": 0.3},
        "load": {"stress": 100, "degree_of_bending": 0.19},
        "assessment": {"notch": "toe", "K_Ic": 1000},
    }
    ours = run_case(parse_case(case), "solve").data
    finer = run_case(parse_case(case | {"solver": {"refinement": 2, "estimate_error": False}}), "solve").data
    assert ours["steps"][0]["W_mean"] < 0.01 * max(notch["W_mean"] for notch in ours["steps"][0]["notches"])
    assert abs(finer["fracture_stress"] / ours["fracture_stress"] - 1) < ours["fracture_stress_error"]


def test_contact_closes_a_root_under_one_sign_of_the_load_only():
    def roots(contact):
        joint, steel = ct.TJoint(thickness=10, weld_size=6, loaded="attachment", contact=contact), ct.Elastic(2e5, 0.3)
        steps = ct.solve(joint, steel, stress=[100, -50], estimate_error=False).result.data["steps"]
        return [notch["K_1"] for step in steps for notch in step["notches"] if notch["notch"] == "root-left"]

    with pytest.warns(ct.CracktipWarning) as said:
        pulled, pressed = roots(None)
    assert any("overlap" in str(warning.message) for warning in said)
    assert pressed == pytest.approx(-pulled / 2)
    assert roots(True) == pytest.approx([pulled, 0], abs=2e-3 * pulled)
    with pytest.raises(ValueError, match=r"specimen\.contact"):
        ct.predict(ct.TJoint(thickness=10, weld_size=6, contact=True), ct.Elastic(2e5, 0.3), stress=1)
