"""A part's table: from its study to predict, check and life, against handbook K and against fresh solves."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from regressions import OutOfRangeError, dump_table, load_table
from studies import parse_case, run_case
from studies.cases.common.family import Options
from studies.doe import Execution, parse_study, run_study
from studies.schema.dotted_keys import MISSING, with_key

STRIP = {
    "specimen": {
        "kind": "part",
        "state": "plane-strain",
        "thickness": 10,
        "parameters": {"W": 50, "h": "4*W", "alpha": 0.3, "a": "alpha*W", "P": 1e5},
        "outline": [
            {"at": ["-W", "-h"], "edge": "bottom"},
            ["W", "-h"],
            {"at": ["W", "h"], "edge": "top"},
            ["-W", "h"],
        ],
        "cracks": [{"name": "main", "points": [["-a", 0], ["a", 0]]}],
        "loads": [{"set": "top", "force": [0, "P"]}, {"set": "bottom", "force": [0, "-P"]}],
    },
    "material": {"youngs_modulus": 200e3, "poisson_ratio": 0.3},
}
ALPHA = {"key": "specimen.parameters.alpha", "range": [0.1, 0.6], "log": True}
NARROW = {"key": "specimen.parameters.alpha", "levels": [0.25, 0.3, 0.35]}
YIELDING = {"material.yield_stress": 400, "material.tangent_modulus": 2000, "specimen.state": "plane-stress"}


def changed(changes):
    data = STRIP
    for key, value in changes.items():
        data = with_key(data, key if "." in key or key in STRIP else f"specimen.parameters.{key}", value)
    return data


def study_of(changes, *factors, **rest):
    return parse_study({"case": changed(changes), "factors": list(factors), **rest})


def tabled(folder, changes, *factors, **rest):
    outcome = run_study(study_of(changes, *factors, **rest), Execution(folder / "store", workers=1))
    (folder / "strip.json").write_text(dump_table(outcome.table), encoding="utf-8")
    return folder


def run(folder, changes=None, command="predict", **options):
    return run_case(parse_case(changed(changes or {})), command, Options(folder, **options))


def unit_K(a, W=50):
    """Tada's formula, which is within 0.1%."""
    return np.sqrt(np.pi * a / np.cos(np.pi * a / 2 / W)) * (1 - 0.025 * (a / W) ** 2 + 0.06 * (a / W) ** 4)


@pytest.fixture(scope="module")
def elastic(tmp_path_factory):
    return tabled(tmp_path_factory.mktemp("elastic"), {}, ALPHA | {"count": 6}, design={"held_out": 5})


@pytest.fixture(scope="module")
def pressed(tmp_path_factory):
    return tabled(tmp_path_factory.mktemp("pressed"), {"load.residual_stress": 40}, NARROW, design={"held_out": 2})


@pytest.fixture(scope="module")
def plastic(tmp_path_factory):
    loads = {"key": "load.factor", "range": [0, 2], "count": 6}
    return tabled(tmp_path_factory.mktemp("plastic"), YIELDING, NARROW, loads, design={"held_out": 2})


def test_every_tip_is_tabled_with_no_response_listed(elastic):
    table = load_table(elastic / "strip.json")
    assert list(table.fits) == [f"{key}_main_{end}" for end in ("start", "end") for key in ("K_I", "K_II", "T", "J")]
    assert table("K_I_main_end", alpha=0.33) == pytest.approx(100 * unit_K(16.5), rel=0.003)


def test_K_and_J_are_within_their_errors_of_the_handbook_at_any_size_load_and_modulus(elastic):
    rng = np.random.default_rng(0)
    for alpha, W, P, thickness, E, factor in rng.uniform(
        [0.1, 5, -1e6, 1, 7e4, -3], [0.6, 500, 1e6, 30, 2e5, 3], (20, 6)
    ):
        changes = {"alpha": alpha, "W": W, "P": P, "specimen.thickness": thickness, "material.youngs_modulus": E}
        K = factor * P / (2 * W * thickness) * unit_K(alpha * W, W)
        if K < 0:
            with pytest.raises(OutOfRangeError, match="the faces touch"):
                run(elastic, changes | {"load.factor": factor})
            factor, K = -factor, -K
        result = run(elastic, changes | {"load.factor": factor})
        for tip in result.data["steps"][0]["tips"]:
            assert abs(tip["K_I"] / K - 1) < tip["K_I_error"] < 0.015
            assert abs(tip["J"] * E / 0.91 / K**2 - 1) < tip["J_error"] < 0.03


def test_T_of_a_scaled_part_and_its_fracture_factor_agree_with_a_solve(elastic):
    result = run(elastic, {"alpha": 0.41, "W": 20, "assessment.J_c": 30}, "check", limit=0.005)
    assert result.data["passed"] and len(result.data["steps"][0]["tips"]) == 2
    solved, predicted = (result.data["steps"][0][side] for side in ("solve", "predict"))
    assert abs(predicted["T"] / solved["T"] - 1) < predicted["T_error"] < 0.05
    found, exact = result.data["predict"], math.sqrt(30 * 200e3 / 0.91) / (250 * unit_K(8.2, 20))
    assert abs(found["fracture_factor"] / exact - 1) < found["fracture_factor_error"] < 0.015


def test_check_fails_on_a_table_that_is_wrong_at_one_tip(elastic, tmp_path):
    data = json.loads((elastic / "strip.json").read_text(encoding="utf-8"))
    fit = data["sheets"][0]["fits"]["K_I_main_start"]
    fit["values"] = [value - 0.1 for value in fit["values"]]
    (tmp_path / "strip.json").write_text(json.dumps(data))
    assert run(tmp_path, command="check").failure.startswith("J differs by -18")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"h": 150}, "specimen.parameters.h is 150 here and '4*W' in the table"),
        ({"specimen.outline.1": ["2*W", "-h"]}, "specimen.outline[2].at[1] is '2*W' here"),
        ({"specimen.loads.0.force": [5, "P"]}, "specimen.loads[1].force[1] is 5 here and 0 in the table"),
        ({"specimen.holes": [{"centre": [0, 30], "radius": 5}]}, "specimen.holes is a list of 1 here"),
        ({"specimen.supports": [{"set": "top", "fix": "x"}]}, "specimen.supports is a list of 1 here"),
        ({"specimen.state": "plane-stress"}, "specimen.state is 'plane-stress' here"),
        ({"material.poisson_ratio": 0.25}, "material.poisson_ratio is 0.25 here and 0.3 in the table"),
        ({"material.yield_stress": 400}, "material.yield_stress is 400 here and absent in the table"),
        ({"load.residual_stress": 5}, "load.residual_stress is 5 here"),
        ({"specimen.contact": True}, "specimen.contact is True here"),
        ({"a": 16}, "specimen.parameters.a is 16 here"),
        ({"a": 15, "alpha": MISSING}, "it varies specimen.parameters.alpha"),
    ],
)
def test_another_part_is_refused_with_the_key_named(elastic, changes, words):
    with pytest.raises(ValueError, match="is for another part") as error:
        run(elastic, changes, extrapolate=True)
    assert words in str(error.value)


def test_the_same_part_in_other_words_is_taken(elastic):
    same = {
        "h": "200 mm",
        "P": "100 kN",
        "spare": 3,
        "specimen.contact": False,
        "solver.refinement": 2,
        "output.rays": [30],
    }
    assert run(elastic, same).data["steps"][0]["J"] == pytest.approx(run(elastic).data["steps"][0]["J"], rel=1e-12)


def test_outside_the_range_it_refuses_or_says_that_it_extrapolates(elastic):
    with pytest.raises(OutOfRangeError, match=r"alpha = 0\.62 is outside 0\.1 to 0\.6.*--extrapolate"):
        run(elastic, {"alpha": 0.62})
    result = run(elastic, {"alpha": 0.62, "assessment.J_c": 30}, extrapolate=True)
    assert result.data["steps"][0]["K_I"] == pytest.approx(100 * unit_K(31), rel=0.02)
    assert result.data["steps"][0]["J_error"] is result.data["fracture_factor_error"] is None
    assert [warning.kind for warning in result.warnings] == ["extrapolated"]


def test_a_load_that_comes_first_is_not_scaled_with_the_others(pressed):
    result = run(pressed, {"alpha": 0.28, "P": 2e5, "load.residual_stress": 40, "load.factor": [0, 0.3, 4]})
    for step, stress in zip(result.data["steps"], [40, 100, 840], strict=True):
        assert abs(step["K_I"] / (stress * unit_K(14)) - 1) < step["K_I_error"] < 0.05
    assert "rests on only 2 runs" in result.warnings[0]
    for key, value in {"W": 60, "material.youngs_modulus": 1e5}.items():
        with pytest.raises(ValueError, match=f"{key} is"):
            run(pressed, {"load.residual_stress": 40, key: value})


def test_J_of_a_metal_that_yields_is_within_its_error_of_a_solve_of_a_larger_part(plastic):
    changes = {"alpha": 0.32, "W": 100, "P": 4e5, "load.factor": [0.05, 0.55, 0.95], "assessment.J_c": 25}
    data = run(plastic, YIELDING | changes, "check", limit=0.03).data
    assert data["passed"] and data["steps"][-1]["solve"]["J"] > 1.1 * data["steps"][-1]["solve"]["J_elastic"]
    for step in data["steps"]:
        assert abs(step["difference"]["J"]) < step["predict"]["J_error"] < 0.08
    assert abs(data["difference"]["fracture_factor"]) < data["predict"]["fracture_factor_error"] < 0.04


def test_a_metal_that_yields_is_held_to_the_tables_loads_and_modulus(plastic):
    with pytest.raises(OutOfRangeError, match=r"load\.factor = 1\.5 is outside 0 to 1,"):
        run(plastic, YIELDING | {"P": 2e5, "load.factor": 1.5})
    with pytest.raises(OutOfRangeError, match=r"load\.factor = -1 is outside 0 to 2,"):
        run(plastic, YIELDING | {"load.factor": -1})
    with pytest.raises(ValueError, match=r"material\.youngs_modulus is"):
        run(plastic, YIELDING | {"material.youngs_modulus": 1e5})
    result = run(plastic, YIELDING | {"assessment.J_c": 500})
    assert result.data["fracture_factor"] is None and "stays below it up to a factor of 2" in " ".join(result.warnings)


@pytest.mark.slow
def test_where_runs_failed_the_table_is_not_used(tmp_path):
    """Some of the range has a crack that is wider than the strip."""
    factor = {"key": "specimen.parameters.alpha", "levels": [0.1, 0.2, 0.3, 1.1]}
    tabled(tmp_path, {}, factor, design={"held_out": 0}, fit={"model": "smooth"})
    assert run(tmp_path, {"alpha": 0.2}).data["steps"][0]["K_I"] == pytest.approx(100 * unit_K(10), rel=0.01)
    with pytest.raises(OutOfRangeError, match=r"run of table study that failed, at alpha = 1\.1"):
        run(tmp_path, {"alpha": 0.5})


def test_the_table_is_named_or_found(elastic, plastic, tmp_path):
    (tmp_path / "a.json").write_bytes((plastic / "strip.json").read_bytes())
    (tmp_path / "b.json").write_bytes((elastic / "strip.json").read_bytes())
    (tmp_path / "result.json").write_text("{}")
    assert run(tmp_path).data["table"]["file"].endswith("b.json")
    assert run(tmp_path, YIELDING).data["table"]["file"].endswith("a.json")
    named = parse_case(changed({"specimen.table": "b.json"}), tmp_path)
    assert run_case(named, "predict").data["table"]["file"].endswith("b.json")
    with pytest.raises(ValueError, match=r"give specimen\.table or --tables"):
        run(None)
    with pytest.raises(ValueError, match="there is no file"):
        run(tmp_path, {"specimen.table": "c.json"})
    with pytest.raises(ValueError, match="not the table of a part"):
        run(None, {"specimen.table": str(load_table("f1").source)})


@pytest.mark.parametrize(
    "key", ["part.levels", "part.fit_errors.J_main_end", "part.tips.0", "study.case", "study.factors"]
)
@pytest.mark.parametrize("value", [[], "x", {"a": 1}])
def test_a_damaged_table_is_refused(elastic, tmp_path, key, value):
    data = json.loads((elastic / "strip.json").read_text(encoding="utf-8"))
    (tmp_path / "strip.json").write_text(json.dumps(with_key(data, f"provenance.{key}", value)))
    with pytest.raises(ValueError, match=r"damaged|another part"):
        run(tmp_path)


def test_a_study_of_predictions_takes_the_table_that_its_case_names(elastic):
    study = study_of({"specimen.table": str(elastic / "strip.json")}, NARROW, run="predict", responses=["K_I"])
    outcome = run_study(study, Execution(elastic / "store", workers=1))
    assert outcome.samples.columns["K_I"] == pytest.approx(100 * unit_K(np.array([12.5, 15, 17.5])), rel=0.003)


def test_predict_loads_neither_gmsh_nor_the_solver(elastic):
    case = changed({"specimen.table": str(elastic / "strip.json"), "assessment.J_c": 30, "P": "100 kN"})
    script = f"import sys, studies as s; s.run_case(s.parse_case({case!r}), 'predict'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split()
    assert "regressions" in loaded and not {"gmsh", "fem.solver", "numba", "scipy", "pint", "matplotlib"} & set(loaded)


@pytest.mark.parametrize("responses", [{}, {"responses": ["K_I"]}])
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("alfa", "no such parameter: did you mean 'alpha'"),
        ("w", "no such parameter: did you mean 'W'"),
        ("spare", "no formula of the part uses"),
        ("under", "no formula of the part uses"),
    ],
)
def test_a_factor_on_a_parameter_that_changes_nothing_is_refused(name, words, responses):
    with pytest.raises(ValueError, match=words):
        study_of({"under": 1, "spare": "2*under"}, {"key": f"specimen.parameters.{name}", "range": [1, 2]}, **responses)


def test_a_factor_that_another_cuts_off_is_refused():
    with pytest.raises(ValueError, match="alpha: no formula"):
        study_of({}, ALPHA, {"key": "specimen.parameters.a", "range": [5, 10]})


@pytest.mark.parametrize(
    ("factor", "words"),
    [
        ({"key": "assessment.J_c", "range": [1, 2]}, "does not describe the body"),
        ({"key": "solver.refinement", "range": [1, 2]}, "does not describe the body"),
        ({"key": "specimen.contact", "levels": [True, False]}, "linear in the load"),
        ({"key": "load.factor", "range": [-1, 2]}, "above 0"),
        ({"key": "load.factor", "levels": [0, 2]}, "two or more levels"),
    ],
)
def test_a_factor_that_a_table_cannot_hold_is_refused(factor, words):
    with pytest.raises(ValueError, match=words):
        study_of({}, ALPHA, factor)


def test_a_study_fills_in_its_load_levels_and_keeps_the_letter_case_of_parameters():
    factors = [{"key": f"specimen.parameters.{name}", "range": [40, 50]} for name in ("W", "w")]
    study = study_of(YIELDING | {"w": 45, "h": "4*w", "load.factor": [1, 2], "assessment.J_c": 9}, *factors)
    assert [factor.name for factor in study.factors] == ["W", "w", "factor"]
    assert study.factors[-1].levels == pytest.approx(np.arange(1, 9) / 4) and study.settings.design.held_out == 8
    assert study.case_at([41, 42, (1, 2)])["specimen"]["parameters"].items() >= {"W": 41, "w": 42}.items()


PARIS = {"C": 1e-13, "n": 3, "rate_unit": "mm/cycle", "k_unit": "MPa*mm^0.5"}


def life(folder, changes, **fatigue):
    cyclic = {"load.maximum": 1.5, "load.ratio": 0.2} | changes
    return run_case(parse_case(changed(cyclic) | {"fatigue": PARIS | {"K_c": 1e6} | fatigue}), "life", Options(folder))


def cycles(span, start, end, W=50):
    return quad(lambda a: 1 / (1e-13 * (span * unit_K(a, W)) ** 3), start, end)[0]


def test_a_life_along_a_ratio_that_moves_both_tips_is_the_integral_of_the_handbooks_K(elastic):
    result = life(elastic, {"alpha": 0.12, "W": 100, "P": 2e5}, final_crack_length=100, K_c=1e4)
    data = result.data
    assert (data["stop"], data["parameter"], data["crack_length"]) == ("final-length", "alpha", pytest.approx(100))
    assert abs(data["cycles"] / cycles(120, 12, 50, 100) - 1) < data["cycles_error"] < 0.03
    assert not [warning for warning in result.warnings if "[growth]" in warning]


def test_a_life_stops_at_J_c_or_else_at_the_end_of_the_table(elastic):
    critical = brentq(lambda a: 0.91 * (150 * unit_K(a)) ** 2 / 200e3 - 10, 5, 30)
    data = life(elastic, {"assessment.J_c": 10}).data
    assert (data["stop"], data["crack_length"]) == ("J_c", pytest.approx(2 * critical, rel=0.005))
    result = life(elastic, {})
    assert (result.data["stop"], result.data["crack_length"]) == ("end-of-range", pytest.approx(60))
    assert any("longer than this" in warning for warning in result.warnings)


def test_a_residual_stress_opens_the_compressive_part_of_a_cycle(pressed):
    data = life(pressed, {"alpha": 0.25, "load.residual_stress": 40, "load.ratio": -1}).data
    assert data["cycles"] == pytest.approx(cycles(190, 12.5, 17.5), rel=0.01)


def test_a_life_in_a_metal_that_yields_ends_where_a_solve_finds_J_c(plastic):
    keys = YIELDING | {"alpha": 0.25, "load.maximum": 1.9}
    data = life(plastic, keys | {"assessment.J_c": 13}).data
    end = run(None, YIELDING | {"alpha": data["crack_length"] / 100, "load.factor": 1.9}, "solve").data["steps"][0]
    assert data["stop"] == "J_c" and end["J"] == pytest.approx(13, rel=0.02) and end["J_elastic"] < 12
    with pytest.raises(OutOfRangeError, match=r"load\.factor = 2\.2 is outside"):
        life(plastic, keys | {"assessment.J_c": 13, "load.maximum": 2.2})


def test_a_life_is_refused_outside_the_table_and_at_its_end(elastic):
    with pytest.raises(OutOfRangeError, match=r"alpha = 0\.05 is outside"):
        life(elastic, {"alpha": 0.05})
    with pytest.raises(ValueError, match="no longer crack"):
        life(elastic, {"alpha": 0.6})


def posing_as(folder, changes, other):
    """The table, as if its study had been of a changed part."""
    data = json.loads((folder / "strip.json").read_text(encoding="utf-8"))
    (other / "strip.json").write_text(json.dumps(with_key(data, "provenance.study.case", changed(changes))))
    return other


@pytest.mark.parametrize(
    "changes",
    [{"P": "3e5*alpha"}, {"h": "4*W + a"}, {"specimen.cracks.0.points": [["-a", "alpha"], ["a", "alpha"]]}],
)
def test_a_parameter_that_also_changes_something_else_is_no_crack_length(elastic, tmp_path, changes):
    with pytest.raises(ValueError, match="varies no parameter that only lengthens a crack"):
        life(posing_as(elastic, changes, tmp_path), changes)


def test_a_tip_that_is_held_is_pointed_out(elastic, tmp_path):
    changes = {"specimen.cracks.0.points.0": [-15, 0]}
    result = life(posing_as(elastic, changes, tmp_path), changes)
    assert result.data["crack_length"] == pytest.approx(45)
    assert any("tip 'main start' would grow too" in warning for warning in result.warnings)


@pytest.mark.slow
def test_a_scattered_design_is_right_at_the_corner_where_the_crack_nears_the_holes(tmp_path):
    ends = [{"at": [0, -150], "edge": "ends"}, [50, -150], {"at": [50, 150], "edge": "ends"}, [0, 150]]
    specimen = {
        "kind": "part",
        "state": "plane-stress",
        "parameters": {"rho": 0.05, "alpha": 0.5, "eta": 0.2, "d": "50*rho", "a": "alpha*(50 - d)"},
        "outline": [*ends, {"at": [0, "d"], "arc": -180}, [0, "-d"]],
        "holes": [{"centre": [30, f"{side}*eta"], "radius": 4} for side in (50, -50)],
        "cracks": [{"name": "tip", "points": [["d", 0], ["d + a", 0]]}],
        "loads": [{"set": "ends", "pressure": -100}],
    }
    case = {"specimen": specimen, "material": {"youngs_modulus": 72000, "poisson_ratio": 0.33}}
    ranges = {"rho": [0.05, 0.25], "alpha": [0.02, 0.5], "eta": [0.2, 0.6]}
    factors = [{"key": f"specimen.parameters.{k}", "range": v, "log": k == "alpha"} for k, v in ranges.items()]
    study = parse_study({"case": case, "factors": factors, "design": {"kind": "sobol", "runs": 48}})
    table = run_study(study, Execution(tmp_path / "store", workers=1)).table
    (tmp_path / "scallop.json").write_text(dump_table(table), encoding="utf-8")

    def both(**parameters):
        moved = parse_case(with_key(case, "specimen.parameters", specimen["parameters"] | parameters))
        return (run_case(moved, command, Options(tmp_path)).data["steps"][0] for command in ("predict", "solve"))

    corner, _ = both()
    assert (corner["K_I"], corner["T"]) == (pytest.approx(3424, rel=0.005), pytest.approx(92, rel=0.05))
    for parameters in ({"alpha": 0.42}, {"eta": 0.27}, {"rho": 0.13}, {"rho": 0.1, "alpha": 0.1, "eta": 0.4}):
        predicted, solved = both(**parameters)
        assert abs(solved["K_I"] / predicted["K_I"] - 1) < predicted["K_I_error"] < 0.1


def test_a_table_gives_the_critical_size_and_the_instability_of_the_handbooks_K(elastic):
    stress, modulus = 100, 200e3 / 0.91
    critical = brentq(lambda a: (stress * unit_K(a)) ** 2 / modulus - 4, 5, 30)
    found = run(elastic, {"assessment.J_c": 4, "assessment.critical_crack_length": True}).data
    assert found["critical_crack_length"] == pytest.approx(2 * critical, rel=0.005)
    grown = np.linspace(0.01, 5, 500)
    highest = (np.sqrt(modulus * 4 * grown**0.1) / (stress * unit_K(15 + grown))).max()
    found = run(elastic, {"assessment.resistance": {"coefficient": 4, "exponent": 0.1}}).data
    assert (found["failure_factor"], found["limited_by"]) == (pytest.approx(highest, rel=0.005), "tearing")
