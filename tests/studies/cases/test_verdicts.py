"""Ordinary cases that must not end in an unsafe number, and one case file under every command."""

import json
import math

import pytest
from scipy.integrate import quad
from scipy.interpolate import PchipInterpolator

from studies import parse_case, run_case

ELASTIC = {"youngs_modulus": 210e3, "poisson_ratio": 0.3}
FLAT = ELASTIC | {"yield_stress": 355}
BILINEAR = FLAT | {"tangent_modulus": 2100}
MILD = ELASTIC | {
    "curve_kind": "engineering",
    "curve": [[0, 0], [0.00169, 355], [0.018, 355], [0.03, 410], [0.05, 455], [0.08, 488], [0.12, 505], [0.16, 510]],
}
LINE_PIPE = ELASTIC | {
    "curve_kind": "engineering",
    "curve": [[0, 0], [0.0019, 400], [0.003, 435], [0.0042, 450], [0.01, 472], [0.04, 512], [0.07, 528], [0.1, 535]],
}
PARIS = {"C": 6.9e-12, "n": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
PLATE = {"kind": "center-crack", "width": 100, "height": 200, "crack_length": 30, "state": "plane-stress"}
COMPACT = {"kind": "compact-tension", "width": 50, "thickness": 25, "crack_length": 15, "state": "plane-strain"}
WALL = {
    "kind": "surface-crack",
    "width": 200,
    "height": 500,
    "thickness": 10,
    "crack_depth": 4,
    "crack_half_length": 10,
}
PIPE = {"kind": "pipe", "inner_radius": 292.3, "thickness": 12.7, "orientation": "axial", "side": "outside"}
PIPE |= {"crack_depth": 2, "crack_half_length": 10}
ROUND = PIPE | {"orientation": "circumferential"}
QUICK = {"estimate_error": False}


def run(command, specimen, material, load, **tables):
    return run_case(parse_case({"specimen": specimen, "material": material, "load": load, **tables}), command).data


@pytest.mark.parametrize(
    ("specimen", "material", "load"),
    [
        (WALL, MILD, {"stress": 200, "bending_stress": -160}),
        (WALL | {"crack_depth": 9.2, "crack_half_length": 20}, MILD, {"stress": 200}),
        (WALL | {"ends": "clamped", "height": 250}, MILD, {"stress": 200}),
        (WALL | {"height": 35}, ELASTIC, {"stress": 200}),
        (WALL | {"width": 9000, "height": 50000, "crack_half_length": 1180}, ELASTIC, {"stress": 200}),
        (WALL, BILINEAR, {"stress": 100, "biaxiality": -1.5}),
        (ROUND, LINE_PIPE, {"stress": 340, "face_stress": [680]}),
        (PIPE, LINE_PIPE, {"pressure": [4], "stress": -260}),
        (PLATE | {"height": 50}, ELASTIC, {"stress": 100}),
        (PLATE | {"crack_length": 87}, FLAT | {"hardening_exponent": 8, "alpha": 1}, {"stress": 10}),
    ],
)
def test_what_no_closed_form_covers_is_refused_and_solve_is_named(specimen, material, load):
    with pytest.raises(ValueError, match="solve"):
        run("predict", specimen, material, load, assessment={"J_c": 100})


def test_a_cracked_pipe_bursts_no_later_than_a_plain_one():
    found = run("predict", PIPE, LINE_PIPE, {"pressure": 12}, assessment={"J_c": 400})
    plain = 4 * 12.7 / 597.3 * 535 * ((2 + math.sqrt(3)) / (4 * math.sqrt(3))) ** (1 + math.log(1.1))  # Zhu and Leis
    assert found["failure_pressure"] == pytest.approx(plain, rel=0.005)  # so small a crack hardly weakens it
    deeper = run(
        "predict",
        PIPE | {"crack_depth": 6, "crack_half_length": 40},
        LINE_PIPE,
        {"pressure": 12},
        assessment={"J_c": 400},
    )
    assert deeper["failure_pressure"] < 0.98 * plain
    assert (found["limited_by"], found["fracture_pressure"]) == ("collapse", None)


@pytest.mark.parametrize("command", ["predict", pytest.param("solve", marks=pytest.mark.slow)])
def test_J_does_not_carry_a_plate_past_its_tensile_strength(command):
    material, assessment = FLAT | {"hardening_exponent": 5, "alpha": 1}, {"J_c": 400, "tensile_strength": 510}
    found = run(command, PLATE | {"crack_length": 6}, material, {"stress": 200}, assessment=assessment, solver=QUICK)
    proof = 355 * (0.002 * 210e3 / 355) ** 0.2
    assert found["failure_stress"] == pytest.approx(0.94 * (proof + 510) / 2, rel=0.005)
    assert (found["limited_by"], found["fracture_stress"], found["failure_is_lower_bound"]) == ("collapse", None, False)


def test_with_no_tensile_strength_none_is_made_up():
    found = run("predict", PLATE, BILINEAR, {"stress": 100}, assessment={"J_c": 400})
    assert (found["failure_stress"], found["failure_is_lower_bound"]) == (pytest.approx(0.7 * 355), True)
    assert found["fracture_stress"] > found["failure_stress"] and "bs7910" not in found


def test_a_shallow_compact_specimen_collapses_at_its_pin_holes():
    found = run("predict", COMPACT, FLAT, {"force": 6e4}, assessment={"J_c": 300, "tensile_strength": 355})
    assert found["collapse_force"] == pytest.approx(97.4e3, rel=0.01)
    allowed = max(found["bs7910"][option]["force"] for option in ("option_1", "option_2"))
    assert allowed <= found["collapse_force"] * (1 + 1e-8)


@pytest.mark.parametrize(
    ("specimen", "material", "load", "toughness"),
    [
        (COMPACT | {"crack_length": 12.5}, FLAT, {"maximum": 115e3, "ratio": 0.1}, {}),
        (PLATE, BILINEAR, {"maximum": 245, "ratio": 0.1, "residual_stress": 100}, {"J_c": 100}),
        (PIPE, FLAT, {"maximum": 12, "ratio": 0.1, "stress": -300}, {"J_c": 170}),
        (ROUND, BILINEAR, {"maximum": 60, "minimum": -600, "cycled": "bending_stress"}, {"J_c": 45}),
    ],
)
def test_a_part_that_fails_at_once_has_no_life(specimen, material, load, toughness):
    assert run("life", specimen, material, load, fatigue=PARIS, assessment=toughness)["cycles"] == 0


@pytest.mark.slow
def test_a_part_collapses_in_its_life_as_the_built_in_plate_does():
    corners = [{"at": [-50, -150], "edge": "bottom"}, {"at": [50, -150]}, {"at": [50, 150], "edge": "top"}]
    part = {"kind": "part", "state": "plane-strain", "outline": [*corners, {"at": [-50, 150]}]}
    part["cracks"] = [{"name": "c", "points": [[-50, 0], [-20, 0]]}]
    part["loads"] = [{"set": "top", "traction": [0, 1]}, {"set": "bottom", "traction": [0, -1]}]
    plate = PLATE | {"kind": "edge-crack", "height": 300, "state": "plane-strain"}
    tables = {"fatigue": PARIS | {"final_crack_length": 60}, "solver": QUICK}
    drawn, built_in = (run("life", each, FLAT, {"maximum": 200, "ratio": 0.1}, **tables) for each in (part, plate))
    assert drawn["stop"] == built_in["stop"] == "net-section-collapse"
    assert drawn["crack_length"] == pytest.approx(built_in["crack_length"], rel=0.04)


def test_a_toughness_means_the_same_as_K_or_as_J():
    pipe = PIPE | {"inner_radius": 373.1, "thickness": 7.9, "crack_depth": 3.2, "crack_half_length": 42}
    load, J_c = {"maximum": 4.8, "minimum": 2.4}, 120**2 * 1000 * 0.91 / 210e3
    by_K = run("life", pipe, BILINEAR, load, fatigue=PARIS | {"K_c": "120 MPa*m^0.5"})
    by_J = run("life", pipe, BILINEAR, load, fatigue=PARIS, assessment={"J_c": J_c})
    assert by_K["cycles"] == by_J["cycles"] > 0
    assert by_K["leak_before_break"]["verdict"] == by_J["leak_before_break"]["verdict"] == "break"


def test_a_table_of_K_gives_no_J_of_a_metal_that_yields():
    table = {"kind": "k-table", "table": [[10, 398.8], [90, 3006.2]], "crack_length": 20, "tips": 2}
    for command in ("life", "predict"):
        with pytest.raises(ValueError, match="neither the J nor the limit load"):
            load, tables = {"maximum": 250, "ratio": 0.1}, {"fatigue": PARIS, "assessment": {"J_c": 100}}
            run(command, table | {"reference_load": 100}, BILINEAR, load, **tables)


def test_a_crack_that_is_too_short_for_the_tables_grows_into_them():
    tables = {"fatigue": PARIS, "assessment": {"J_c": 20}}
    wide = {"kind": "center-crack", "width": 1000, "crack_length": 1}
    found = run("life", wide, BILINEAR, {"maximum": 150, "ratio": 0}, **tables)
    assert (found["stop"], found["method"]) == ("J_c", "closed-form")


@pytest.mark.slow
def test_a_short_plate_lives_by_finite_elements():
    """Isida's K for a height of half the width, as Tada, Paris and Irwin give it to three figures."""
    factor = PchipInterpolator([15, 20, 25, 30], [1.371, 1.63, 1.967, 2.424])
    exact = quad(lambda a: 1 / (6.9e-9 * (100 * factor(a) * math.sqrt(math.pi * a / 1000)) ** 3), 15, 30)[0]
    load, fatigue = {"maximum": 100, "ratio": 0}, PARIS | {"final_crack_length": 60}
    found = run("life", PLATE | {"height": 50}, ELASTIC, load, fatigue=fatigue)
    assert (found["method"], found["cycles"]) == ("finite-elements", pytest.approx(exact, rel=0.01))


@pytest.mark.slow
def test_compression_on_the_faces_is_not_credited_beyond_what_the_real_stress_gives():
    def fracture(key):
        load = {"stress": 200, key: "-250*cos(2*pi*x/width)"}
        tables = {"assessment": {"J_c": 60}, "solver": QUICK}
        return run("solve", PLATE | {"crack_length": 20}, BILINEAR, load, **tables)["fracture_stress"]

    assert 0.98 < fracture("residual_stress") / fracture("initial_stress") <= 1


def test_a_single_value_beside_a_list_of_one_is_held():
    def pressure(load):
        return run("predict", ROUND, ELASTIC, load, assessment={"J_c": 5})["fracture_pressure"]

    held = pressure({"pressure": [6], "stress": 100})
    assert held == pytest.approx(pressure({"pressure": [3, 6], "stress": 100}))
    assert held != pytest.approx(pressure({"pressure": 6, "stress": 100}), rel=0.1)


def test_a_cyclic_load_is_assessed_at_its_peak(cracktip, examples):
    (step,) = cracktip("predict", examples / "pipe-life.toml", "--json")["steps"]
    assert step["pressure"] == 4
    blocks = [{"maximum": peak, "ratio": 0, "cycles": 10} for peak in (50, 120, 80)]
    for load in ({"blocks": blocks}, {"history": [0, 50, 10, 120]}):
        assert [step["stress"] for step in run("predict", PLATE, ELASTIC, load)["steps"]] == [120]


def test_a_life_ends_at_the_critical_length_of_predict(cracktip, examples, tmp_path):
    life = cracktip("life", examples / "center-crack.toml", "--json")
    text = (examples / "center-crack.toml").read_text(encoding="utf-8").replace("[150, 250, 310]", "[150]")
    (tmp_path / "c.toml").write_text(text.replace("J_c =", "critical_crack_length = true\nJ_c ="), encoding="utf-8")
    critical = cracktip("predict", tmp_path / "c.toml", "--json")
    assert life["crack_length"] == pytest.approx(critical["critical_crack_length"], rel=1e-3)
    assert (life["stop"], critical["critical_limited_by"]) == ("J_c", "fracture")


@pytest.mark.slow
def test_check_compares_lives():
    found = run("check", PLATE, ELASTIC, {"maximum": 100, "ratio": 0.1}, fatigue=PARIS, assessment={"J_c": 10})
    solved, predicted = found["life"]["solve"], found["life"]["predict"]
    assert (
        found["passed"] and 0 < abs(found["difference"]["cycles"]) < solved["cycles_error"] + predicted["cycles_error"]
    )


@pytest.mark.slow
def test_a_study_runs_lives_and_sees_its_history_change(cracktip, tmp_path):
    case = {"specimen": PLATE, "material": ELASTIC, "fatigue": PARIS, "assessment": {"J_c": 20}}
    inline = "".join(f"{key} = {json.dumps(table).replace(':', ' =')}\n" for key, table in case.items())
    (tmp_path / "study.toml").write_text(
        'run = "life"\nresponses = ["cycles"]\nfit = { model = "none" }\n'
        'factors = [{ key = "load.scale", levels = [1, 2] }]\n'
        f'[case]\n{inline}load = {{ history = "loads.csv" }}\n'
    )

    def cycles(peak):
        (tmp_path / "loads.csv").write_text(f"stress (MPa)\n0\n{peak}\n0\n{peak}\n")
        cracktip(
            "study", tmp_path / "study.toml", "--workers", 1, "--store", tmp_path / "runs", "--out", tmp_path / "out"
        )
        header, *rows = (row.split(",") for row in (tmp_path / "out/runs.csv").read_text().splitlines())
        return [float(row[header.index("cycles")]) for row in rows]

    at_40, at_80 = cycles(40), cycles(80)
    assert at_40[0] > at_40[1] == at_80[0] > at_80[1]


STRIP = {"kind": "edge-crack", "width": 50, "height": 200, "crack_length": 8, "state": "plane-strain"}
DRAWN = {"kind": "part", "state": "plane-strain", "cracks": [{"points": [[0, 0], [8, 0]]}]}
DRAWN |= {"outline": [{"at": [0, -100], "edge": "ends"}, [50, -100], {"at": [50, 100], "edge": "ends"}, [0, 100]]}
DRAWN |= {"loads": [{"set": "ends", "pressure": -1}]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("asked", "key"),
    [
        ({"J_c": 30, "critical_crack_length": True}, "critical_crack_length"),
        ({"resistance": {"coefficient": 22, "exponent": 0.3}}, "instability_{}"),
    ],
)
def test_a_drawn_strip_is_assessed_along_its_path_as_the_built_in_one_is_by_formula(asked, key):
    formula = run("predict", STRIP, BILINEAR, {"stress": 200}, assessment=asked)
    tables = {"assessment": asked, "solver": QUICK | {"refinement": 0.6}, "growth": {"extension": 14}}
    drawn = run("solve", DRAWN, BILINEAR, {"factor": 200}, **tables)
    assert drawn[key.format("factor")] == pytest.approx(formula[key.format("stress")], rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("load", "asked", "key"),
    [
        ({"stress": 200}, {"J_c": 3, "critical_depth": "same-shape"}, "critical_depth"),
        ({"maximum": 200, "ratio": 0, "cycled": {"face_stress": [1, -1]}}, {"J_c": 4}, "failure_factor"),
    ],
)
def test_a_surface_crack_is_assessed_alike_by_finite_elements_and_by_its_tables(load, asked, key):
    tables = {"assessment": asked, "solver": QUICK | {"refinement": 0.5}}
    solved, predicted = (run(command, WALL, BILINEAR, load, **tables) for command in ("solve", "predict"))
    assert solved[key] == pytest.approx(predicted[key], rel=predicted[f"{key}_error"])


def test_a_crack_that_no_load_opens_never_tears():
    shut = DRAWN | {"loads": [{"set": "ends", "pressure": 1}]}
    asked = {"resistance": {"coefficient": 22, "exponent": 0.3}}
    found = run("solve", shut, ELASTIC, {"factor": 100}, assessment=asked, solver=QUICK | {"refinement": 0.6})
    assert found["instability_factor"] is None and found["failure_factor"] is None


def test_a_tough_metals_strength_is_no_criterion_for_notches_that_a_part_lacks_and_a_joint_says_where_it_goes():
    asked = {"J_c": 400, "tensile_strength": 510}
    part = parse_case({"specimen": DRAWN, "material": BILINEAR, "assessment": asked})
    assert part.criteria.metals[""].flow_stress == (355 + 510) / 2
    joint = {"specimen": {"kind": "butt-joint", "thickness": 10, "weld_size": 2}, "crack": {"notch": "toe-left"}}
    with pytest.raises(ValueError, match=r"give the strength as material\.tensile_strength"):
        parse_case(joint | {"material": BILINEAR, "load": {"stress": 100}, "assessment": asked})


@pytest.mark.slow
def test_a_solved_verdict_is_in_doubt_within_what_an_assumed_curve_leaves_open():
    plate = {"kind": "center-crack", "width": 100, "height": 300, "crack_length": 10, "state": "plane-stress"}
    steel = {"youngs_modulus": 2e5, "poisson_ratio": 0.3, "yield_stress": 400, "tensile_strength": 560}

    def solved(stress):
        tables = {"load": {"stress": stress}, "assessment": {"J_c": 40}, "solver": {"refinement": 0.7}}
        return run_case(parse_case({"specimen": plate, "material": steel} | tables), "solve")

    first = solved(100)
    failure, error = first.data["failure_stress"], first.data["failure_stress_error"]
    assert f"± {error:.1%}" in first.verdict[1] and first.working[0].values["error"] == pytest.approx(error)
    assert (first.data["verdict"], solved(failure / (1 + 0.8 * error)).data["verdict"]) == ("holds", "in doubt")
