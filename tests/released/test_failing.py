"""The released ways of failing, which users' scripts catch."""

from pathlib import Path

import pytest

import fem
import geometries
import predictors
import regressions
import studies
from studies import doe, readers

from .releases import RELEASES

PLATE = geometries.CenterCrackPlate(100, 200, 30, "plane-stress")
SURFACE = geometries.SurfaceCrackPlate(60, 60, 10, 4, 5)
ELASTIC, WEAK = fem.Elastic(210e3, 0.3), fem.PerfectlyPlastic(210e3, 0.3, 400)
QUICKLY = {"refinement": 0.5, "estimate_error": False}
STEEL = {"youngs_modulus": 210e3, "yield_stress": 490, "tangent_modulus": 2100}
COLLAPSING = """
specimen = { kind = "center-crack", width = 100, height = 200, crack_length = 30, state = "plane-stress" }
material = { youngs_modulus = 210000, poisson_ratio = 0.3, yield_stress = 400 }
load = { stress = [100, 500] }
solver = { refinement = 0.5, estimate_error = false }
"""


@pytest.fixture
def release():
    return RELEASES[0]


def test_solve_raises_and_keeps_what_converged():
    with pytest.raises(fem.SolveError) as caught:
        fem.solve(PLATE, WEAK, stress=[100, 500], **QUICKLY)
    assert isinstance(caught.value, RuntimeError)
    assert [step.stress for step in caught.value.solution] == [100]
    assert caught.value.solution[0].J_error is None
    assert caught.value.solution.curve[-1][0] == pytest.approx(400 * 0.7, rel=0.03)  # the ligament's collapse


@pytest.mark.slow
def test_solve_front_reports_and_keeps_what_converged():
    solution = fem.solve_front(SURFACE, WEAK, [50, 600], **QUICKLY)
    assert isinstance(solution.failure, str) and solution.failure
    assert [step.stress for step in solution] == [50]


def test_solve_takes_its_other_loads_by_name():
    """The signature says only `**loads`."""
    (plain,) = fem.solve(PLATE, ELASTIC, stress=100, **QUICKLY)
    (pressed,) = fem.solve(PLATE, ELASTIC, stress=100, residual_stress=50, **QUICKLY)
    assert abs(pressed.K_I / plain.K_I - 1.5) < 0.01
    (pulled,) = fem.solve(PLATE, ELASTIC, displacement=plain.displacement, **QUICKLY)
    assert pulled.stress == pytest.approx(100)
    welded = geometries.CenterCrackPlate(100, 200, 30, "plane-stress", weld_width=40)
    assert fem.solve(welded, ELASTIC, stress=100, weld_stress=50, **QUICKLY)[0].K_I > 1.2 * plain.K_I
    assert not hasattr(plain, "force")


def test_a_closed_form_refuses_to_leave_its_table_unless_asked():
    case = {"width": 100, "crack_length": 95, "stress": 10, **STEEL}
    with pytest.raises(regressions.OutOfRangeError) as caught:
        predictors.predict_J("center-crack", "plane-stress", **case)
    assert isinstance(caught.value, ValueError)
    found = predictors.predict_J("center-crack", "plane-stress", **case, extrapolate=True)
    assert found.warnings and all(isinstance(warning, str) for warning in found.warnings)


BAD_INPUT = {
    "a crack wider than its plate": lambda: geometries.CenterCrackPlate(100, 200, 130, "plane-stress"),
    "an unknown state": lambda: geometries.EdgeCrackPlate(100, 200, 30, "plain"),
    "a crack deeper than its plate": lambda: geometries.SurfaceCrackPlate(60, 60, 10, 12, 15),
    "Poisson's ratio": lambda: fem.Elastic(210e3, 0.6),
    "a tangent above the modulus": lambda: fem.Bilinear(210e3, 0.3, 400, 300e3),
    "no load": lambda: fem.solve(PLATE, ELASTIC, **QUICKLY),
    "a load of another specimen": lambda: fem.solve(PLATE, ELASTIC, force=1, **QUICKLY),
    "too small a tolerance": lambda: fem.solve(PLATE, ELASTIC, stress=1, tolerance=1e-9),
    "a closed front": lambda: fem.solve_front(SURFACE, ELASTIC, -1),
    "an unknown table": lambda: regressions.load_table("zzz"),
    "an unknown kind": lambda: studies.parse_case({"specimen": {"kind": "zzz"}}),
    "an unknown command": lambda: studies.run_case(studies.read_case("tearing.toml"), "zzz"),
    "a case as a study": lambda: doe.read_study("tearing.toml"),
    "an unknown column": lambda: readers.read_table("flight.csv").pick("zzz"),
}


@pytest.mark.parametrize("name", BAD_INPUT)
def test_bad_input_is_a_value_error(name, folder):
    with pytest.raises(ValueError, match=r"\w"):
        BAD_INPUT[name]()


def test_a_solve_that_stops_short_has_status_1_and_keeps_its_steps(folder, command):
    Path("case.toml").write_text(COLLAPSING)
    ended = command("solve case.toml --json")
    assert (ended.status, [step["stress"] for step in ended.json["steps"]]) == (1, [100])
    assert ended.json["failure"] in ended.stderr
    assert studies.run_case(studies.read_case("case.toml"), "solve").failure == ended.json["failure"]


def test_a_failed_check_has_status_1(folder, command):
    ended = command("check compact-tension.toml --limit 0.001 --refinement 0.5 --json")
    assert (ended.status, ended.json["passed"]) == (1, False) and ended.json["failure"]


@pytest.mark.slow
def test_a_study_reports_failed_runs_and_does_not_raise(folder):
    case = {"specimen": {"kind": "center-crack", "width": 100, "height": 200, "state": "plane-stress"}}
    case |= {"material": {"poisson_ratio": 0.3, **STEEL}, "load": {"stress": 10}}
    factors = [{"key": "specimen.crack_length", "levels": [30, 95]}]  # the second is outside the table
    data = {"run": "predict", "case": case, "factors": factors, "responses": ["J"], "fit": {"model": "none"}}
    study, execution = doe.parse_study(data), doe.Execution(workers=1)
    assert doe.run_study(study, execution).problems
    assert doe.study_report(study, execution).failure


@pytest.mark.parametrize("line", ["solve absent.toml", "predict flight.csv", "life tearing.toml", "init zzz"])
def test_bad_input_has_status_2(folder, command, line):
    ended = command(f"{line} --json")
    assert (ended.status, ended.json["warnings"]) == (2, [])
    assert ended.json["error"] in ended.stderr


def test_an_unknown_flag_has_status_2(folder, command):
    assert command("predict tearing.toml --zzz").status == 2
