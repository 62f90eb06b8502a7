import contextlib
import csv
import json
import math
import shutil
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from studies import parse_case, read_case, run_case
from studies.output.files import plain
from studies.schema.document import as_data, read_toml

PLATE = """\
[specimen]
kind = "center-crack"
width = 100
height = 200
crack_length = 30
state = "plane-stress"

[material]
youngs_modulus = 210000
poisson_ratio = 0.3
yield_stress = 490
tangent_modulus = 2100

[load]
stress = [200, 343, 412]

[assessment]
J_c = 475
"""


@pytest.fixture
def case(tmp_path):
    """A case file of PLATE, with some of its text replaced."""

    def write(*changes, extra=""):
        text = PLATE
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "case.toml").write_text(text + extra, encoding="utf-8")
        return tmp_path / "case.toml"

    return write


@pytest.mark.slow
def test_check_compares_every_assessment_and_writes_everything(cracktip, case, tmp_path):
    extra = "critical_crack_length = true\nlinear_limit = 0.15\nresistance = { coefficient = 60, exponent = 0.3 }\n"
    path = case(
        ("plane-stress", "plane-strain"),
        ("475", "30"),
        (", 412]", "]"),
        extra=extra + "[solver]\nestimate_error = false",
    )
    found = cracktip("check", path, "--json", "--out", tmp_path / "out", "--limit", 0.02)
    assert found["steps"][1]["solve"]["J"] == pytest.approx(32.875, rel=0.01)  # a separate program's value
    assert set(found["difference"]) == {
        "failure_stress",
        "fracture_stress",
        "critical_crack_length",
        "linear_limit_stress",
        "linear_limit_ratio",
        "instability_stress",
    }
    written = {file.name for file in (tmp_path / "out").iterdir()}
    assert written >= {
        "check.csv",
        "J.png",
        "mesh.png",
        "tearing.png",
        "failure-assessment.png",
        "step-2.vtu",
        "report.html",
    }
    assert json.loads((tmp_path / "out/result.json").read_text())["inputs"]["material"]["yield_stress"] == 490


@pytest.mark.slow
def test_the_first_example_yields_and_breaks_inside_the_theory(cracktip, examples):
    found = cracktip("check", examples / "center-crack.toml", "--json")
    last = found["steps"][-1]["solve"]
    assert found["warnings"] == []
    assert last["J"] > 1.15 * last["J_elastic"]  # past the usual limit of linear fracture mechanics
    assert found["solve"]["fracture_stress"] > last["stress"]


def test_check_fails_where_the_closed_form_is_wrong(cracktip, case):
    path = case(("height = 200", "height = 50"), ("[200, 343, 412]", "100"), ("J_c = 475", "#"))
    assert "use solve" in cracktip("check", path, "--json", status=2)["error"]
    found = cracktip("check", path, "--json", "--extrapolate", status=1)
    assert found["steps"][0]["difference"]["J"] < -0.2
    assert "height/width" in found["warnings"][0]


def test_the_fracture_stress_gives_J_c(cracktip, case):
    stress = cracktip("predict", case(), "--json")["fracture_stress"]
    step = cracktip("predict", case(("[200, 343, 412]", str(stress))), "--json")["steps"][0]
    assert step["J"] == pytest.approx(475, rel=1e-5)
    assert step["K_r"] == pytest.approx(step["J_ratio"] ** -0.5, rel=1e-5)  # on the diagram's curve


@pytest.mark.slow
def test_collapse_exits_1_and_writes_the_converged_steps(cracktip, case, tmp_path):
    path = case(("tangent_modulus = 2100", "tangent_modulus = 0"), ("343, ", ""), ("J_c = 475", "#"))
    found = cracktip("solve", path, "--json", "--refinement", 0.5, "--out", tmp_path / "out", status=1)
    assert "collapse" in found["failure"]
    with (tmp_path / "out/steps.csv").open() as file:
        assert [float(row["stress"]) for row in csv.DictReader(file)] == [200]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("crack_length = 30", "crack_length = 130", "must be less than width"),
        ("tangent_modulus = 2100", "tangent_modulus = 210000", "must be below youngs_modulus"),
        ("yield_stress = 490", "yield_stress = nan", "material.yield_stress: must be a finite number"),
        ("crack_length", "crack_lenght", "did you mean 'crack_length'"),
        ('"center-crack"', '"centre-crack"', "did you mean 'center-crack'"),
        ("width = 100", 'width = "100 kg"', "cannot be converted to mm"),
        ("width = 100", 'width = "1 mm**9**9**9"', "is not a unit"),
        ("width = 100", "width = true", "must be a number"),
        ("width = 100", "width = ", "line 3"),
        ("[200, 343, 412]", "[200, -5]", "load.stress[2]"),
        ("[load]", "[solver]\nrefinement = 400\n[load]", "GB of memory"),
        ("[specimen]", "format_version = 2\n[specimen]", "upgrade cracktip"),
    ],
)
def test_bad_input_is_named(cracktip, case, old, new, cause):
    message = cracktip("solve", case((old, new)), status=2).stderr
    assert cause in message and "case.toml" in message


def test_units_change_nothing(cracktip, case):
    changes = ("width = 100", 'width = "0.1 m"'), ("210000", '"210 GPa"'), ("475", '"475 kJ/m^2"')
    plain_units, given_units = cracktip("predict", case(), "--json"), cracktip("predict", case(*changes), "--json")
    assert given_units["fracture_stress"] == pytest.approx(plain_units["fracture_stress"])


def test_a_case_with_files_needs_no_disk_once_read(examples, tmp_path):
    for name in ("tearing.toml", "tensile-test.csv", "j-r-curve.csv"):
        shutil.copy(examples / name, tmp_path)
    case = read_case(tmp_path / "tearing.toml")
    with_files, without = run_case(case, "predict").data, run_case(parse_case(as_data(case)), "predict").data
    assert [entry["file"] for entry in with_files["read"]] == ["tensile-test.csv", "j-r-curve.csv"]
    assert {**without, "read": with_files["read"]} == with_files


def test_predict_loads_neither_gmsh_nor_the_solver(examples):
    script = "import sys, studies as s; s.run_case(s.read_case(sys.argv[1]), 'predict'); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script, examples / "center-crack.toml"], capture_output=True, text=True)
    assert "regressions" in run.stdout.split()
    assert not {"gmsh", "fem.solver", "numba", "scipy", "pint", "matplotlib"} & set(run.stdout.split())


@pytest.mark.parametrize(
    ("verb", "name", "used", "unused"),
    [
        ("life", "pipe-life", "predictors.fatigue.kernel", {"fem.solver", "scipy.linalg"}),
        ("check", "center-crack", "fem.solver", {"studies.own_tables"}),
        pytest.param("solve", "t-joint", "fem.solver", {"scipy.spatial"}, marks=pytest.mark.slow),
        pytest.param("solve", "surface-crack", "fem.solver", set(), marks=pytest.mark.slow),
    ],
)
def test_a_command_loads_only_what_it_uses(examples, verb, name, used, unused):
    script = "import atexit, sys, cracktip.cli as c; atexit.register(lambda: print(*sys.modules)); c.main()"
    for _ in range(2):  # to compile a kernel takes more than to run it
        command = [sys.executable, "-c", script, verb, examples / f"{name}.toml", "--json"]
        loaded = set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    assert used in loaded
    assert not {"scipy.interpolate", "scipy.optimize", "pint", "jinja2", "dask", "rich", *unused} & loaded


def _numbers(value):
    if isinstance(value, dict | list | tuple):
        return [n for item in (value.values() if isinstance(value, dict) else value) for n in _numbers(item)]
    return [value] if isinstance(value, float) else []


ODD = st.one_of(
    st.floats(), st.floats(0, 1e3), st.integers(), st.text(max_size=6), st.booleans(), st.lists(st.floats(), max_size=2)
)
PREDICTED = ["center-crack", "edge-crack", "compact-tension", "welded-plate", "ramberg-osgood", "tearing"]
PREDICTED += ["surface-crack", "cruciform", "v-notch", "notch-field", "fillet-weld"]


@pytest.mark.slow
@settings(max_examples=400)
@given(st.sampled_from(PREDICTED), st.data())
def test_any_value_gives_a_finite_prediction_or_a_refusal(examples, name, data):
    case = read_toml(examples / f"{name}.toml")
    table, key = data.draw(st.sampled_from([(table, key) for table in case for key in case[table]]))
    case[table][key] = data.draw(ODD)
    with contextlib.suppress(ValueError, OSError):
        result = run_case(parse_case(case, examples), "predict")
        assert all(map(math.isfinite, _numbers(dict(result.data))))
        assert plain(result.data)["steps"]
