"""`import cracktip`: the same numbers as the command, for any specimen and material."""

import json
import pickle
import subprocess
import sys
import warnings
from dataclasses import dataclass

import numpy as np
import pytest

import cracktip as ct
import fem
from fem.materials.base import Material
from studies import parse_case, run_case

PLATE = ct.CenterCrackPlate(width=100, height=200, crack_length=30, state="plane-stress")
STEEL = ct.Bilinear(youngs_modulus=210e3, poisson_ratio=0.3, yield_stress=490, tangent_modulus=2100)
ELASTIC = ct.Elastic(210e3, 0.3)
QUICK = {"refinement": 0.5, "estimate_error": False}
pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")


def test_every_name_can_be_had():
    assert all(getattr(ct, name).__name__ == name for name in ct.__all__)
    with pytest.raises(AttributeError, match="Bilinaer"):
        _ = ct.Bilinaer


def test_predict_loads_neither_gmsh_nor_the_solver():
    script = (
        "import sys, cracktip as ct; plate = ct.EdgeCrackPlate(100, 200, 30, 'plane-strain');"
        "ct.predict(plate, ct.Bilinear(210e3, 0.3, 490, 2100), stress=100)[0].J; print(*sys.modules)"
    )
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "regressions" in modules
    assert not {"gmsh", "fem.solver", "numba", "scipy", "pint", "matplotlib", "typer"} & set(modules)


def test_the_module_is_the_command(examples):
    command = [sys.executable, "-m", "cracktip", "predict", examples / "edge-crack.toml", "--json"]
    printed = json.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
    assert [step["J"] for step in printed["steps"]] == [step.J for step in ct.predict(examples / "edge-crack.toml")]


def test_an_elastic_plate_has_the_K_of_the_handbook():
    (step,) = ct.solve(PLATE, ELASTIC, stress="0.1 GPa")
    assert step.stress == pytest.approx(100)
    assert pytest.approx(100 * np.sqrt(np.pi * 15 / np.cos(np.pi * 0.15)), rel=0.003) == step.K_I
    assert 0 < step.K_I_error < 0.003 and step.CTOD is None


def test_check_compares_and_can_fail():
    checked = ct.check(PLATE, STEEL, stress=np.array([200, 300]), **QUICK)
    assert checked.passed and checked.failure is None
    for solved, predicted, difference in zip(checked.solved, checked.predicted, checked.differences, strict=True):
        assert difference["J"] == pytest.approx(predicted.J / solved.J - 1)
    strict = ct.check(PLATE, STEEL, stress=300, limit=1e-6, **QUICK)
    assert not strict.passed and "differs" in strict.failure


def test_a_surface_crack_has_a_front():
    plate = ct.SurfaceCrackPlate(width=2000, height=2000, thickness=100, crack_depth=2, crack_half_length=2)
    (step,) = ct.predict(plate, ELASTIC, stress=100)
    assert [step.front[0].angle, step.front[-1].angle] == [0, 90] and step.front[-1].K_I == step.K_I
    semicircle = 1.04 * 2 * 100 * np.sqrt(2 / np.pi)  # Newman and Raju's, for a shallow one
    (theirs,) = ct.predict(plate, ELASTIC, stress=100, method="newman-raju")
    assert pytest.approx(semicircle, rel=0.005) == theirs.K_I
    assert pytest.approx(semicircle, rel=0.01) == step.K_I


def test_a_weld_is_the_case_that_its_file_would_be():
    joint = ct.TJoint(thickness=10, weld_size=6, bending=1, control_radius=0.2)
    results = ct.solve(joint, ELASTIC, stress=100, **QUICK)
    case = {
        "specimen": {"kind": "t-joint", "thickness": 10, "weld_size": 6},
        "material": {"youngs_modulus": 210e3, "poisson_ratio": 0.3},
        "load": {"stress": 100, "mode": "bending"},
        "assessment": {"control_radius": 0.2},
        "solver": QUICK,
    }
    assert [dict(results[0].record)] == run_case(parse_case(case), "solve").data["steps"]
    assert len(results[0].notches) == 6 and results[0].notches[0].K_1 == results[0].K_1


def test_a_weld_has_its_own_metal_and_a_life():
    joint = ct.CornerJoint(thickness=10, weld_size=6, unfused_root=0)
    metal = ct.Chaboche(180e3, 0.3, 320, [(11600, 145)])
    keys = {"maximum": 450, "ratio": -1, "mode": "bending", "W_c": 15, "half_cycle_steps": 2, **QUICK}
    lives = [
        ct.solve(joint, metal, **keys, **weld).cycles for weld in ({}, {"weld": ct.PerfectlyPlastic(180e3, 0.3, 280)})
    ]
    assert 0 < lives[1] < lives[0]


@pytest.mark.parametrize(
    "material",
    [
        ct.Tabulated(210e3, 0.3, [0, 0.01, 0.1], [400, 410, 600]),
        ct.Chaboche(210e3, 0.3, 300, [(20000, 100)]),
        ct.PowerLaw(210e3, 0.3, 400, 3, 1),
    ],
    ids=lambda material: type(material).__name__,
)
def test_the_solve_has_the_callers_own_law(material):
    assert ct.solve(PLATE, material, stress=250, **QUICK)[0].J == fem.solve(PLATE, material, stress=250, **QUICK)[0].J


@dataclass(frozen=True)
class Rubber(Material):
    pass


def test_a_law_of_ones_own_solves_but_has_no_closed_form():
    ours = ct.solve(PLATE, Rubber(210e3, 0.3), stress=100, J_c=10, **QUICK)
    assert pytest.approx(ct.solve(PLATE, ELASTIC, stress=100, **QUICK)[0].J) == ours[0].J
    assert ours.fracture_stress == pytest.approx(100 * np.sqrt(10 / ours[0].J), rel=1e-3)
    with pytest.raises(ValueError, match="no closed form"):
        ct.predict(PLATE, Rubber(210e3, 0.3), stress=100)


def test_a_welds_stress_reaches_the_solve():
    plate = ct.CenterCrackPlate(100, 200, 10, "plane-stress", weld_width=30)
    keys = {"stress": 50, "weld_stress": 100, **QUICK}
    assert ct.solve(plate, ELASTIC, **keys)[0].J == fem.solve(plate, ELASTIC, **keys)[0].J


def test_a_load_that_is_not_reached_raises_and_keeps_the_rest():
    with pytest.raises(ct.SolveError, match="1 of 2 loads") as caught:
        ct.solve(PLATE, ct.PerfectlyPlastic(210e3, 0.3, 490), stress=[100, 400], **QUICK)
    assert [step.stress for step in caught.value.solution] == [100]


def test_a_warning_is_not_missed_by_a_caller_who_takes_one_number():
    with pytest.warns(ct.CracktipWarning) as caught:
        results = ct.predict(PLATE, STEEL, stress=412)
    assert [warning.message.args[0] for warning in caught] == list(results.warnings)
    assert {warning.kind for warning in results.warnings} == {"j-dominance", "large-strain"}
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        ct.predict(PLATE, STEEL, stress=100)


@pytest.mark.parametrize(
    ("arguments", "keys", "cause"),
    [
        ((PLATE, STEEL), {"stres": 1}, "did you mean 'stress'"),
        ((PLATE, STEEL), {"force": 1}, "unknown keyword 'force'"),
        ((PLATE, STEEL), {}, "give exactly one of stress"),
        ((PLATE, STEEL), {"stress": -1}, "load.stress"),
        ((PLATE,), {"stress": 1}, "give a material"),
        ((STEEL, STEEL), {"stress": 1}, "is no specimen"),
    ],
)
def test_bad_input_is_named(arguments, keys, cause):
    with pytest.raises(ValueError, match=cause):
        ct.predict(*arguments, **keys)


def test_a_result_shows_as_a_table_and_plots(tmp_path):
    results = ct.predict(PLATE, STEEL, stress=[200, 300], J_c=40)
    for shown in (repr(results), results._repr_html_()):
        assert f"{results[-1].J:.5g}" in shown and "fracture_stress" in shown
    assert "<table>" in results._repr_html_()
    assert results.plot().axes[0].get_ylabel() == "J, N/mm"
    assert "Failure assessment" in results.plot("failure-assessment").axes[0].get_title()
    with pytest.raises(ValueError, match="failure-assessment"):
        results.plot("fad")
    assert pickle.loads(pickle.dumps(results.steps)) == results.steps
    results.save(tmp_path)
    assert json.loads((tmp_path / "result.json").read_text())["fracture_stress"] == results.fracture_stress
