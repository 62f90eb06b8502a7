"""Pipes, pressed faces, grips, and loading to collapse, each against something that is known without the solve."""

import math

import numpy as np
import pytest
from scipy.special import ellipe, ellipk

import cracktip as ct
from fem import solve_front
from fem.analysis.proportional import Proportional
from fem.analysis.settings import Settings
from fem.surface_cracks import FrontCrack
from geometries.face_stress import WithFaceStresses
from geometries.meshing.density import Density
from geometries.specimens.surface_crack import EmbeddedCrack

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
ELASTIC, STEEL = ct.Elastic(2e5, 0.3), ct.Bilinear(2e5, 0.3, 400, 4000)
LEAN = {"sectors": 8, "ring_growth": 1.8, "front_elements": 5, "tip_size": 0.01, "estimate_error": False}
ROUGH = {"refinement": 0.5, "tip_size": 0.05, "estimate_error": False}


def along(step, key, first=0):
    return np.array([point.record[key] for point in step.front[first:]])


def test_a_penny_crack_under_a_varying_pressure_has_the_K_of_its_weight_function():
    """Under (z/a)², K = √(a/π)·(2/3 − 8/15·cos 2φ), which is small at φ = 0."""
    stresses = {"squared": lambda depth: (depth / 5) ** 2, "even": np.ones_like}
    crack = WithFaceStresses(EmbeddedCrack(5, 5, Density(0.02, 8, 1.8, 5)), stresses)
    loading = Proportional([1], {"squared": 1}, first={"even": 0.1})
    front = FrontCrack(crack, ELASTIC, Settings(estimate_error=False))
    solution = front.solve([loading])
    exact = math.sqrt(5 / math.pi) * (2 / 3 + 0.2 - 8 / 15 * np.cos(2 * np.radians(solution[0].angles)))
    assert pytest.approx(exact, abs=0.005 * exact.max()) == solution[0].K_I
    assert not solution.warnings
    closing = Proportional([1], {"squared": 1}, first={"even": -0.2})
    with pytest.raises(ValueError, match="press part of the crack shut"):
        front.solve([closing])
    with pytest.raises(ValueError, match="press part of the crack shut"):
        front.level_at_J(1e-5, closing)


def test_T_of_an_elliptical_crack_is_the_even_stress_on_its_faces():
    m, nu = 1 - 0.4**2, 0.3
    share = (1 - m) * (ellipk(m) - ellipe(m)) / (m * ellipe(m))
    (step,) = solve_front(EmbeddedCrack(4, 10, Density(0.005, 8, 1.6, 6)), ELASTIC, 1, estimate_error=False)
    phi = np.radians(step.angles)
    downwards = (10 * np.sin(phi)) ** 2 / ((10 * np.sin(phi)) ** 2 + (4 * np.cos(phi)) ** 2)
    exact = -2 * nu - (1 - 2 * nu) * (downwards * (1 - share) + (1 - downwards) * share)
    assert step.T[2:] == pytest.approx(exact[2:], abs=0.008)


def test_T_of_a_surface_crack_is_nasas(reference_rows):
    table = {
        (r["load"], r["a_over_c"], r["a_over_t"], r["phi_deg"]): r["T_over_stress"]
        for r in reference_rows("surface_t_stress.csv")
    }
    (step,) = ct.solve(ct.SurfaceCrackPlate(100, 100, 10, 2, 2), ELASTIC, stress=1, **LEAN | {"tip_size": 0.004})
    assert along(step, "T")[6::2] == pytest.approx([table["tension", 1, 0.2, x] for x in (45, 60, 75, 90)], abs=0.015)


def test_a_stress_across_the_crack_acts_as_the_same_pressure_on_its_faces():
    plate = ct.SurfaceCrackPlate(80, 200, 10, 6, 10)
    (remote,) = ct.solve(plate, ELASTIC, stress=100, bending_stress=60, **LEAN)
    (pressed,) = ct.solve(plate, ELASTIC, face_stress=[160, -120], **LEAN)
    assert along(pressed, "K_I") == pytest.approx(along(remote, "K_I"), rel=2e-3)
    assert along(pressed, "J") == pytest.approx(along(remote, "J"), rel=5e-3)
    assert along(pressed, "T", 4) == pytest.approx(along(remote, "T", 4), abs=2)
    assert pytest.approx(remote.CMOD, rel=0.01) == pressed.CMOD


@pytest.mark.slow
@pytest.mark.parametrize("side", ["inside", "outside"])
@pytest.mark.parametrize("orientation", ["axial", "circumferential"])
def test_a_pressure_acts_as_lames_stress_and_enters_a_crack_inside(orientation, side):
    pipe, depth = ct.Pipe(25, 10, orientation, side, 6, 12), np.linspace(0, 6, 200)
    cap, radius = 25**2 / (35**2 - 25**2), 25 + depth if side == "inside" else 35 - depth
    stress = cap * (1 + (orientation == "axial") * (35 / radius) ** 2) + (side == "inside")
    (whole,) = ct.solve(pipe, ELASTIC, pressure=1, **LEAN)
    (pressed,) = ct.solve(pipe, ELASTIC, face_stress={"points": np.column_stack([depth, stress]).tolist()}, **LEAN)
    assert along(whole, "K_I") == pytest.approx(along(pressed, "K_I"), rel=2e-3)


def test_influence_coefficients_are_chapuliots(reference_rows):
    key = "outside", 5, 0.25, 0.6, "deepest"
    (row,) = (row for row in reference_rows("pipe_circumferential_surface_f.csv") if tuple(row.values())[:5] == key)
    ours = ct.solve(ct.Pipe(50, 10, "circumferential", "outside", 6, 24), ELASTIC, stress=1, influence=True, **LEAN)
    for end in "0", "1", "2", "3", "_bending":
        assert ours.influence["front"][-1][f"G{end}"] == pytest.approx(row[f"F{end}"], rel=0.02)


@pytest.mark.slow
def test_a_long_axial_crack_tends_to_that_of_plane_strain(reference_rows):
    key = "axial", "inside", 5, 0.2
    (row,) = (row for row in reference_rows("pipe_long_crack_g.csv") if tuple(row.values())[:4] == key)
    ours = ct.solve(ct.Pipe(50, 10, "axial", "inside", 2, 150), ELASTIC, pressure=1, influence=True, **LEAN)
    assert ours.influence["front"][-1]["G0"] == pytest.approx(row["G0"], rel=0.01)


def test_clamped_ends_move_as_one_and_lower_K():
    plate = ct.SurfaceCrackPlate(30, 30, 10, 7, 10, Density(0.05, 8, 2, 4), "clamped")
    (clamped,) = solution = solve_front(plate, ELASTIC, 100, estimate_error=False)
    moved = clamped.found.state.displacement[solution.model.mesh.boundaries["end"]]
    assert np.ptp(moved[:, 1]) < 2e-3 * moved[:, 1].mean() and not moved[:, ::2].any()
    assert clamped.found.value("displacement") == pytest.approx(2 * moved[:, 1].mean(), rel=1e-3)
    (free,) = solve_front(ct.SurfaceCrackPlate(30, 30, 10, 7, 10, plate.density), ELASTIC, 100, estimate_error=False)
    assert 0.5 < clamped.K_I[-1] / free.K_I[-1] < 0.9


def test_displacement_control_retraces_force_control_past_general_yield():
    plate = ct.SurfaceCrackPlate(40, 60, 10, 5, 8, ends="clamped")
    forced = ct.solve(plate, STEEL, stress=[200, 420], **ROUGH)
    moved = ct.solve(plate, STEEL, displacement=[step.displacement for step in forced], **ROUGH)
    assert [step.stress for step in moved] == pytest.approx([200, 420], rel=2e-3)
    assert [step.J for step in moved] == pytest.approx([step.J for step in forced], rel=0.02)
    assert 10 * forced[-1].J_elastic < forced[-1].J


@pytest.mark.slow
def test_the_fracture_load_lies_on_the_path_wherever_the_loads_end():
    pipe, keys = ct.Pipe(40, 10, "circumferential", "inside", 6, 15), {"pressure": 20, "face_stress": 50, **ROUGH}
    short, long = (ct.solve(pipe, STEEL, stress=stress, J_c=60, **keys) for stress in ([20, 40], [200, 370]))
    assert short.fracture_stress == pytest.approx(long.fracture_stress, rel=3e-3)
    stress = 40 * short.fracture_factor
    assert short.fracture_stress == pytest.approx(stress + 20 * 40**2 / (50**2 - 40**2))
    _, at = ct.solve(pipe, STEEL, stress=[100, stress], **keys)
    assert along(at, "J").max() == pytest.approx(60, rel=0.03)


@pytest.mark.parametrize(
    ("body", "loads", "key", "exact"),
    [
        (ct.Pipe(30, 10, "axial", "outside", 1, 1), "pressure", "limit_pressure", 2 / 3**0.5 * math.log(4 / 3)),
        (
            ct.Pipe(30, 10, "circumferential", "inside", 1, 1),
            "bending_stress",
            "limit_stress",
            16 * 4 * 37 / (3 * math.pi * 175),
        ),
        (ct.SurfaceCrackPlate(20, 60, 10, 0.5, 0.5), "stress", "limit_stress", 1),
    ],
)
def test_a_body_with_a_tiny_crack_collapses_as_a_whole_one(body, loads, key, exact):
    found = ct.solve(body, STEEL, **{loads: 1}, limit_load=True, **ROUGH)
    assert getattr(found, key) == pytest.approx(400 * exact, rel=0.015)


@pytest.mark.slow
def test_a_pressure_past_collapse_keeps_the_steps_that_converged():
    pipe = ct.Pipe(30, 10, "axial", "outside", 5, 10)
    with pytest.raises(ct.SolveError, match=r"beyond pressure = 1[12]\d\.?\d*, .*collapse load; 1 of 2") as caught:
        ct.solve(pipe, ct.PerfectlyPlastic(2e5, 0.3, 400), pressure=[50, 150], **ROUGH)
    assert [step.pressure for step in caught.value.solution] == [50]


@pytest.mark.slow
def test_J_to_full_plasticity_is_nasas_at_equal_opening(reference_rows):
    curve = reference_rows("tasc_surface_j_material.csv")
    metal = ct.Tabulated(100, 0.3, *(tuple(row[key] for row in curve) for key in ("plastic_strain", "stress_over_sy")))
    theirs = [row for row in reference_rows("tasc_surface_j.csv") if row["step"] == 20 and row["phi_deg"] > 10]
    plate, angles = ct.SurfaceCrackPlate(10, 20, 1, 0.6, 1, ends="clamped"), [row["phi_deg"] for row in theirs]
    ours = ct.solve(plate, metal, displacement=[0.2, 0.21], angles=angles, refinement=0.8, estimate_error=False)
    share = (theirs[0]["cmod_over_t"] - ours[0].CMOD) / (ours[1].CMOD - ours[0].CMOD)
    low, high = (np.array([point.J for point in step.front if point.angle in angles]) for step in ours)
    assert 0 < share < 1
    assert low + share * (high - low) == pytest.approx([row["J_over_sy_t"] for row in theirs], rel=0.04)
