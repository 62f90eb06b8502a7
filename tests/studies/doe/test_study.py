import csv
import math
from pathlib import Path

import numpy as np
import pytest

from regressions import load_table
from studies.doe import Execution, parse_study, read_study, run_study, study_report
from studies.tables import regenerate

UNIT = {"range": [0, 1]}
LOADS = {"levels": [1, 1.5, 2, 3], "within_run": True}
DISTANCES = {"levels": [1, 2, 4], "within_run": True}


def read_rows(path):
    with Path(path).open() as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_a_study_writes_a_tidy_csv_plots_and_a_table_that_predicts(cracktip, study_file):
    factors = {"state": ["thin", "thick"], "a": UNIT | {"count": 3}, "load.stress": LOADS | {"log": True}}
    path = study_file(factors, [{"key": "J", "log": True}], design={"held_out": 2})
    result = cracktip("study", path, "--out", "out", "--json")
    assert (result["runs"], result["computed"], result["rows"]) == (8, 8, 32)
    for row in read_rows("out/runs.csv"):
        scale = 2 if row["state"] == "thick" else 1
        assert float(row["J"]) == pytest.approx(scale * float(row["stress"]) ** 2 * math.exp(float(row["a"])))
        assert (row["J_error"], row["status"]) == ("0.001", "ok")
    assert {p.stem for p in Path("out").glob("*.png")} == {
        "drawing",
        "effects-J",
        "parity-J",
        "residuals-J",
        "sensitivity-J",
    }
    table = load_table("study", "out")
    assert table(state="thick", a=0.3, stress=2.5) == pytest.approx(12.5 * math.exp(0.3))
    assert table.errors(state="thin").count == 4
    assert str(path.parent) not in Path("out/study.json").read_text()

    at = ["tables", "show", "out/study.json", "--json", "--at", "state=Thin", "--at", "a=0", "--at"]
    assert cracktip(*at, "stress=2.5")["values"]["J"] == pytest.approx(6.25)
    assert "outside 1 to 3" in cracktip(*at, "stress=4", status=2)["error"]
    assert "extrapolated" in cracktip(*at, "stress=4", "--extrapolate")["warnings"][0]


@pytest.mark.slow
def test_two_within_run_factors_and_two_tables_from_the_same_runs(study_file):
    factors = {"a": UNIT | {"count": 2}, "load.stress": LOADS, "assessment.distance": DISTANCES}
    first = run_study(read_study(study_file(factors, ["beta"], design={"held_out": 1})))
    assert first.table(a=0.5, stress=1.2, distance=3) == pytest.approx(1.2 + 0.5 * 3)
    factors["assessment.distance"] = DISTANCES | {"axis": False}
    second = run_study(read_study(study_file(factors, ["front.-1.K"], design={"held_out": 1})))
    assert second.table(a=0.5, stress=1.2) == pytest.approx(1.7)
    assert (first.computed, second.computed) == (3, 0)


@pytest.mark.slow
def test_a_widened_study_runs_only_what_is_new_until_the_solver_changes(study_file, monkeypatch, cracktip):
    log = {"log": "started.txt"}
    run_study(read_study(study_file({"width": [25.4, 30]}, specimen=log)))
    wider = study_file({"width": ["1 in", 28, 30]}, specimen=log)
    assert cracktip("study", wider, "--dry-run", "--json")["to_run"] == 1
    assert run_study(read_study(wider)).computed == 1
    assert [line.split()[2] for line in Path("started.txt").read_text().splitlines()] == ["1"] * 3  # one thread each
    monkeypatch.setattr("studies.doe.job.SOLVER_VERSION", -1)
    stale = run_study(read_study(wider))
    assert stale.computed == 3
    assert "install one release" in stale.problems[0]  # the workers still have the real version


@pytest.mark.slow
def test_the_printed_formula_is_the_function(cracktip, study_file):
    factors = {"a": {"range": [-3, 1]}, "b": {"range": [0, 2]}, "c": UNIT}
    result = cracktip("study", study_file(factors, ["quadratic"], design={"kind": "box-behnken"}), "--json")
    names = {name: eval(text, {"a": 0.3, "b": 1.7, "c": 0.2}) for name, text in result["variables"].items()}
    assert eval(result["formulas"][0]["formula"].replace("^", "**"), names) == pytest.approx(
        11 + 0.6 - 5.1 + 0.51 + 0.04
    )
    assert [row["source"] for row in result["anova"]][-2:] == ["residual", "total"]
    assert len(result["coefficients"]) == 10


@pytest.mark.slow
def test_added_runs_go_to_the_peak_and_meet_the_target(study_file):
    design, fit = {"kind": "sobol", "runs": 24}, {"target_error": 0.03, "max_runs": 150}
    outcome = run_study(read_study(study_file({"a": UNIT, "b": UNIT}, ["peak"], design=design, fit=fit)))
    assert not outcome.problems
    assert outcome.rounds[0][1] > 0.03 >= outcome.rounds[-1][1]
    added = np.array([run.point for run in outcome.runs if run.role == "added"])
    assert {tuple(point) for point in added[:4]} == {(0, 0), (0, 1), (1, 0), (1, 1)}
    assert (added[4:] > 0.5).all(axis=1).mean() > 0.4  # in a quarter of the area
    a, b = np.random.default_rng(0).random((2, 500))
    errors = abs(outcome.table(a=a, b=b) / (1 + np.exp(-30 * ((a - 0.8) ** 2 + (b - 0.8) ** 2))) - 1)
    assert np.mean(errors < 0.03) > 0.95  # the largest error of a sample is not a bound


@pytest.mark.slow
def test_a_spline_gains_levels_only_where_it_needs_them_and_says_if_it_falls_short(study_file):
    factors = {"a": {"range": [0, 3], "count": 3}, "b": UNIT | {"count": 3}}
    fit = {"target_error": 1e-3, "max_runs": 60}
    outcome = run_study(read_study(study_file(factors, design={"held_out": 8}, fit=fit)))
    assert outcome.table.errors().max < 1e-3
    assert len(outcome.study.factors[0].levels) > len(outcome.study.factors[1].levels) == 3
    short = run_study(read_study(study_file(factors, design={"held_out": 8}, fit=fit | {"max_runs": 20})))
    assert "raise fit.max_runs" in short.problems[0]


@pytest.mark.slow
def test_a_closed_form_is_mapped_with_its_side(cracktip, study_file):
    path = study_file({"a": UNIT, "load.stress": LOADS}, fit={"model": "none"})
    Path("mine.py").write_text("def J(a, stress, width):\n    print('noise')\n    return width * stress**2 * (1 + a)\n")
    found = cracktip("study", path, "--closed-form", "mine.py:J", "--json", "--out", "out", status=1)["closed_form"]
    assert (found["responses"][0]["lowest"], found["responses"][0]["highest"]) == pytest.approx((2 / math.e - 1, 0))
    assert [row["too_low"] for row in found["regions"] if row["factor"] == "a"] == [0, 0, 1, 1, 1]
    assert float(read_rows("out/runs.csv")[-1]["J_difference"]) == pytest.approx(2 / math.e - 1)
    assert Path("out/closed-form-map-J.png").exists()
    assert cracktip("study", path, "--closed-form", "mine.py:J", "--limit", 0.3, "--json")["computed"] == 0

    study = read_study(path)
    assert "failed at 4 points (run 1: ZeroDivisionError" in study_report(study, closed_form=lambda a: 1 / a).failure
    assert not study_report(
        study, closed_form=lambda a, case: {"J": case["load"]["stress"][0] ** 2 * math.exp(a)}
    ).failure
    with pytest.raises(ValueError, match=r"takes 'strss'.*did you mean 'stress'"):
        study_report(study, closed_form=lambda strss: 1)
    assert "no function 'K'" in cracktip("study", path, "--closed-form", "mine.py:K", "--json", status=2)["error"]


@pytest.mark.slow
def test_regenerated_tables_are_shown_and_reach_predict_runs(cracktip, study_file, monkeypatch, tmp_path):
    monkeypatch.setattr(regenerate, "STUDIES", tmp_path)
    monkeypatch.setattr(regenerate, "table_names", regenerate.study_names)  # not the table that has no study file
    study_file({"a": UNIT}, [{"key": "J", "log": True}], name="mine")
    study_file({"a": UNIT}, specimen={"fault": "raise", "fault_above": 0.9}, name="broken")
    result = cracktip("tables", "regenerate", "all", "--out", "new", "--json", status=1)
    assert "broken.json was not written" in result["failure"]
    assert not Path("new/broken.json").exists()
    assert not list(Path("new").rglob("*.sqlite"))
    assert "factor specimen.a" in cracktip("tables", "show", "mine", "--tables", "new").stdout
    assert "mine" in [row["name"] for row in cracktip("tables", "show", "--tables", "new", "--json")["tables"]]
    assert "did you mean 'mine'" in cracktip("tables", "regenerate", "mien", "--out", "new", status=2).stderr

    study, execution = read_study(study_file({"a": [0.1, 0.9]}, ["looked_up"], run="predict")), Execution(tables="new")
    assert run_study(study, execution).samples.columns["looked_up"] == pytest.approx(np.exp([0.1, 0.9]))
    Path("new/mine.json").write_text(Path("new/mine.json").read_text() + "\n")
    assert cracktip("study", "study.toml", "--dry-run", "--tables", "new", "--json")["to_run"] == 2


def test_a_dry_run_times_a_trial_and_writes_nothing(cracktip, study_file):
    path = study_file({"a": UNIT | {"count": 100}}, specimen={"seconds": 0.05})
    result = cracktip("study", path, "--dry-run", "--workers", 2, "--out", "out", "--json")
    assert result["runs"] == result["to_run"] == 100
    assert result["estimated_seconds"] >= 2.5
    assert list(Path().iterdir()) == [Path("study.toml")]


@pytest.mark.parametrize(
    ("factors", "rest", "message"),
    [
        ({name: UNIT | {"count": 1000} for name in "abc"}, {}, "1,000,000,000 runs"),
        ({"a": UNIT}, {"design": {"kind": "sobol", "runs": 10**12}}, "1,000,000,000,000 runs"),
        ({"widht": [1, 2]}, {}, "did you mean 'width'"),
        ({"width": [-1, 1]}, {}, "1 of the 2 cases are not valid"),
        ({"width": ["1 kg", 2]}, {}, "cannot be converted to mm"),
        ({"a": {"range": [1, 0]}}, {}, "must rise"),
        ({"a": UNIT | {"log": True}}, {}, "above 0"),
        ({"a": [1, 1.0]}, {}, "given twice"),
        ({"a": [1, "thin"]}, {}, "all numbers, all words"),
        ({"a": {"levls": [1]}}, {}, "did you mean 'levels'"),
        ({"a": UNIT | {"name": "J"}}, {}, "'J' is already in use"),
        ({"a": UNIT}, {"design": {"kind": "box-behnken"}}, "3 or more numeric factors"),
        ({"a": UNIT}, {"design": {"kind": "sobol"}}, "needs runs"),
        ({"a": UNIT}, {"design": {"kind": "sobol", "runs": 8}, "fit": {"model": "spline"}}, "needs a factorial"),
        ({"a": UNIT}, {"closed_form": "os:abort"}, "'os:abort' is not a formula"),
    ],
)
def test_bad_studies_are_refused_before_any_run(cracktip, study_file, factors, rest, message):
    assert message in cracktip("study", study_file(factors, **rest), status=2).stderr
    assert not Path(".cracktip").exists()


def test_a_wrong_response_stops_the_study_early(cracktip, study_file):
    for response, message in [
        ("bta", "did you mean 'beta'"),
        ("J", "has 2 loads"),
        ("steps.0.front", "steps.0.front.0.K"),
    ]:
        path = study_file(
            {"a": UNIT | {"count": 200}}, [response], {"log": "started.txt"}, case={"load": {"stress": [1, 2]}}
        )
        assert message in cracktip("study", path, "--workers", 1, status=2).stderr
    assert len(Path("started.txt").read_text().splitlines()) < 20


@pytest.mark.slow
def test_finite_elements_against_feddersens_formula_from_a_case_file(tmp_path):
    (tmp_path / "plate.toml").write_text(
        'specimen = {kind = "center-crack", width = 100, height = 400, state = "plane-strain"}\n'
        "material = {youngs_modulus = 210000, poisson_ratio = 0.3}\nload.stress = 100\n"
    )
    factors = [{"key": "specimen.crack_length", "levels": [10, "1 in", 50]}]
    study = parse_study({"case": "plate.toml", "factors": factors, "responses": ["K_I"]}, tmp_path)

    def secant(stress, crack_length, width):
        return stress * math.sqrt(math.pi * crack_length / 2 / math.cos(math.pi * crack_length / 2 / width))

    assert study_report(study, Execution(workers=1), secant, limit=0.005).failure is None
    infinite = study_report(study, closed_form=lambda stress, crack_length: secant(stress, crack_length, math.inf))
    assert "below finite elements, at crack_length = 50" in infinite.notes[0]


@pytest.mark.slow
def test_corners_are_fitted_when_asked_for_and_otherwise_checked(study_file):
    def points(role, **design):
        design = {"kind": "latin-hypercube", "runs": 10, "held_out": 8, **design}
        outcome = run_study(read_study(study_file({"a": UNIT, "b": UNIT}, design=design)), Execution(workers=1))
        return [run.point for run in outcome.runs if run.role == role]

    corners = {(0, 0), (0, 1), (1, 0), (1, 1)}
    assert set(points("held-out")[1::2]) == corners and not points("added")
    assert set(points("added", corners=True)) == corners
    on_ends = np.isin(points("held-out", corners=True), (0, 1)).sum(axis=1)
    assert on_ends.tolist() == [0, 1] * 4  # inside, and on an edge


@pytest.mark.slow
def test_a_value_of_a_table_has_the_error_of_its_own_region(cracktip, study_file):
    cracktip("study", study_file({"a": UNIT | {"count": 9}, "b": UNIT | {"count": 9}}, ["peak"]), "--out", "out")

    def miss_and_error(x, *options):
        shown = cracktip("tables", "show", "out/study.json", "--at", f"a={x}", "--at", f"b={x}", "--json", *options)
        return abs(shown["values"]["peak"] / (1 + np.exp(-60 * (x - 0.8) ** 2)) - 1), shown["errors"]["peak"]["max"]

    (flat_miss, flat), (peak_miss, peak) = miss_and_error(0.18), miss_and_error(0.81)
    assert flat_miss < flat < peak_miss < peak
    assert miss_and_error(1.1, "--extrapolate")[1] is None
