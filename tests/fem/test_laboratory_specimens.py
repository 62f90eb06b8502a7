"""The specimens that laboratories test: finite elements against closed forms and slip-line fields."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import cracktip as ct
import fem
from fem.solver.body import Body
from geometries.meshing.density import Density
from studies.verify.calculix import run_calculix

FLAT = ct.PerfectlyPlastic(200e3, 0.3, 400)
SHEAR = 400 / 3**0.5


@pytest.mark.parametrize(
    ("specimen", "slip_lines"),
    [
        (ct.EdgeCrackPlate(50, 200, 20, "plane-strain", ends="clamped"), 2 * SHEAR * 30 / 50),  # 45° bands
        (ct.EdgeCrackPlate(50, 200, 20, "plane-strain", bending=True), 1.2606 * 2 * SHEAR * 1.5 * 0.6**2),
        (ct.EdgeCrackPlate(50, 200, 5, "plane-strain", bending=True), 1.1414 * 2 * SHEAR * 1.5 * 0.9**2),
        (ct.EdgeCrackPlate(50, 200, 20, "plane-stress", bending=True), 1.072 * 400 * 1.5 * 0.6**2),
        (ct.ThreePointBend(50, 10, 200, 40, "plane-strain"), (1.199 + 0.096 * 0.8) * 2 * SHEAR * 10 * 10**2 / 200),
        (ct.CompactTension(50, 10, 25, "plane-strain"), 2 * SHEAR * 500 * ((2.702 * 1.4255) ** 0.5 - 1.851)),
    ],
)
def test_collapse_is_that_of_the_slip_line_field(specimen, slip_lines):
    refinement = 1.5 if specimen.kind == "three-point-bend" else 0.8  # a hinge under a roller needs more elements
    (step,) = fem.solve(specimen, FLAT, displacement=4, refinement=refinement, estimate_error=False)
    assert step.loads[specimen.load] == pytest.approx(slip_lines, rel=0.025)
    predicted = ct.predict(specimen, FLAT, method="elastic", **{specimen.load: 1}).result.data
    assert predicted[f"limit_{specimen.load}"] == pytest.approx(slip_lines, rel=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_each_closed_form_K_is_within_its_error(seed):
    random, steel = np.random.default_rng(seed), ct.Elastic(200e3, 0.3)
    for make, keys in [
        (lambda a, size: ct.EdgeCrackPlate(50, size, a, "plane-strain", ends="clamped"), {"stress": 1}),
        (
            lambda a, size: ct.EdgeCrackPlate(50, size, a, "plane-stress"),
            {"stress": 1, "mode": "bending", "residual_stress": seed},
        ),
        (lambda a, size: ct.ThreePointBend(50, 10, 50 + size, a, "plane-strain"), {"force": 1}),
    ]:
        specimen = make(random.uniform(1, 45), random.uniform(100, 400))
        solved, predicted = ct.solve(specimen, steel, **keys)[0], ct.predict(specimen, steel, **keys)[0]
        assert abs(predicted.J / solved.J - 1) < predicted.J_error + solved.J_error < 0.06


def test_clamped_ends_stay_level_and_their_grip_is_not_written(tmp_path):
    import meshio

    plate = ct.EdgeCrackPlate(50, 100, 30, "plane-stress", ends="clamped")
    (step,) = fem.solve(plate, FLAT, stress=150, estimate_error=False)
    step.write_vtu(tmp_path / "step.vtu")
    written = meshio.read(tmp_path / "step.vtu")
    assert written.points[:, 1].max() == pytest.approx(50)
    top = written.point_data["displacement"][written.points[:, 1] > 49.999, 1]
    assert top == pytest.approx(step.displacement / 2, rel=2e-3)


@pytest.mark.parametrize(
    ("specimen", "keys", "cause"),
    [
        (ct.EdgeCrackPlate(50, 100, 20, "plane-stress", ends="clamped"), {"stress": 1}, "take no bending"),
        (ct.CenterCrackPlate(50, 100, 20, "plane-stress"), {"stress": 1}, "bending is for an edge-crack"),
        (ct.EdgeCrackPlate(50, 100, 20, "plane-stress"), {"limit_ratio": 1}, "give collapse_ratio"),
    ],
)
def test_bending_is_refused_where_it_has_no_meaning(specimen, keys, cause):
    with pytest.raises(ValueError, match=cause):
        ct.solve(specimen, FLAT, mode="bending", **keys)


def test_a_tiny_crack_in_a_bend_specimen_feels_the_exact_stress_under_a_point_load():
    (step,) = fem.solve(ct.ThreePointBend(1, 1, 4, 0.005, "plane-strain"), FLAT.elasticity, force=1)
    beam, relief = 6 * (1 - 0.005 * 1.217), 0.266  # the first with the fall of stress over the crack
    assert pytest.approx(1.1215 * (beam - relief) * (np.pi * 0.005) ** 0.5, rel=0.004) == step.K_I


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
def test_calculix_ties_the_exported_clamps_as_we_do():
    plate = ct.EdgeCrackPlate(50, 150, 30, "plane-strain", ends="clamped")
    (step,) = fem.solve(plate, FLAT.elasticity, stress=100, refinement=0.6, estimate_error=False)
    node, axis, factor = (model := plate.model(0.6)).gauges["CMOD"]
    moved, _ = run_calculix(model, FLAT.elasticity, [[100, 0]])
    assert factor * moved[node, axis] == pytest.approx(step.CMOD, rel=0.002)


@pytest.mark.slow
def test_clamps_stretch_a_plate_with_a_very_slender_crack_as_a_plain_one():
    plate = ct.SurfaceCrackPlate(338.2, 745.2, 10, 0.5, 131.6, ends="clamped")
    body = Body(replace(plate, density=Density(tip_size=0.005)).model(), ct.Elastic(70e3, 0.3))
    assert np.abs(body.unit_displacements).max() == pytest.approx(745.2 / 2 / 70e3, rel=0.02)  # the grip's too
