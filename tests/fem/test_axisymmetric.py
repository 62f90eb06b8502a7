"""Bodies of revolution, against exact solutions, energy, CalculiX and published coefficients."""

import math
import shutil

import numpy as np
import pytest

import fem
from fem.solver.body import Body
from fem.solver.load_path import Leg, follow
from geometries.holding import Loaded, held_model
from geometries.mesh import Mesh
from geometries.meshing.subdivide import with_mid_nodes
from geometries.model import Load
from studies.verify.calculix import run_calculix

E, NU = 210e3, 0.3
ELASTIC, STEEL = fem.Elastic(E, NU), fem.Bilinear(E, NU, 400, 2100)
PULLED = (Loaded("top", "traction", (0, 1)),)


def pipe(block, radius, depth, inside=True):
    """A wall 1 thick. The loads G0 to G4 press on the faces as (x/a)ⁱ, with x from the mouth."""
    mouth, way = (radius, 1) if inside else (radius + 1, -1)

    def powers(_):
        return {f"G{i}": Load(face_pressure=lambda at, i=i: np.abs((at[:, 0] - mouth) / depth) ** i) for i in range(5)}

    return block(mouth, mouth + way * depth, mouth + way, 8 * math.sqrt(radius + 1), loads=PULLED, more=powers)


def tube(loads, held):
    """Radii of 10 and 20, and 1 long."""
    x = np.linspace(10, 20, 21)
    points, i = np.array([(r, y) for y in (0, 1) for r in x]), np.arange(20)
    sets = {"bore": [0, 21], "bottom": range(21), "top": range(21, 42)}
    mesh = with_mid_nodes(
        points, np.column_stack([i, i + 1, i + 22, i + 21]), {k: np.array(v) for k, v in sets.items()}
    )
    return held_model(mesh, "axisymmetric", [], [(name, math.pi / 2, (0, 0)) for name in held], loads)


@pytest.mark.parametrize("loads", [{"factor": 1}, {"factor": 0, "residual_stress": 1}])
def test_penny_crack(block, loads):
    bar = block(0, 1, 30, 40, loads=(Loaded("top", "force", (0, math.pi * 30**2)),))
    (step,) = fem.solve(bar, ELASTIC, **loads)
    assert pytest.approx(2 / math.sqrt(math.pi), rel=2e-4) == step.K_I
    assert pytest.approx(4 / math.pi * (1 - NU**2) / E, rel=5e-4) == step.J
    assert pytest.approx(-(1 + 2 * NU) / 2, rel=step.errors["T"]) == step.T
    assert step.J_spread < 1e-3


def test_lame_with_closed_ends_and_no_support():
    cap = math.pi * 10**2
    ends = [Loaded("top", "force", (0, cap)), Loaded("bottom", "force", (0, -cap))]
    body = Body(tube([Loaded("bore", "pressure", (1, 0)), *ends], []), ELASTIC)
    r, stress = body.space.points[:, 0], body.elastic(np.array([1.0, 0])).stress
    assert stress == pytest.approx(np.column_stack([1 - 400 / r**2, r**0, 1 + 400 / r**2, 0 * r]) / 3, abs=1e-4)


def test_a_tube_collapses_at_its_limit_pressure():
    body = Body(tube([Loaded("bore", "pressure", (1, 0))], ["top", "bottom"]), fem.Bilinear(E, NU, 400, 0))
    *_, state = follow(body, [Leg({}, 0.5 * 2 * math.pi * 10)])
    assert state.amplitudes[0] == pytest.approx(2 / math.sqrt(3) * 400 * math.log(2), rel=1e-3)


@pytest.mark.slow
def test_plastic_J_is_the_energy_released_round_the_ring(block):
    """For a power law, the potential energy under a fixed load is −1/(n + 1) of that load's work."""
    law = fem.PowerLaw(E, NU, 400, 3, 1)
    steps = [
        fem.solve(block(10, 10 - a, 0, 30, loads=PULLED), law, factor=150, estimate_error=False)[0]
        for a in (3.9, 4, 4.1)
    ]
    released = 2 * 0.25 * 150 * (steps[2].displacement - steps[0].displacement) / (0.2 * 2 * math.pi * 6)
    assert pytest.approx(released, rel=5e-3) == steps[1].J


@pytest.mark.slow
def test_ring_cracks_against_the_published_coefficients(block, reference_rows):
    rows = [row for row in reference_rows("pipe_long_crack_g.csv") if row["orientation"] == "circumferential"]
    rows = [row for row in rows if row["a_over_t"] and row["Ri_over_t"] <= 100]
    for row in rows[::5]:
        depth = row["a_over_t"]
        specimen = pipe(block, row["Ri_over_t"], depth, row["surface"] == "inside")
        K = fem.solve(specimen, ELASTIC, factor=1, estimate_error=False).unit_K
        assert K["G0"] / math.sqrt(math.pi * depth) == pytest.approx(row["G0"], rel=0.006)
        assert K["factor"] == pytest.approx(K["G0"], rel=1e-4)


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
def test_calculix_gives_the_same_yielding_tube():
    model = tube([Loaded("bore", "pressure", (1, 0))], ["bottom"])
    states = list(follow(Body(model, STEEL), [Leg({"factor": 280})]))
    theirs, _ = run_calculix(model, STEEL, [state.amplitudes for state in states])
    assert states[-1].plastic_strain.any()
    assert theirs == pytest.approx(states[-1].displacement, abs=2e-3 * theirs.max())


@pytest.mark.parametrize(
    ("shift", "held", "load", "message"),
    [
        (-11, 90, "traction", r"cannot be negative, as it is at \(-1, 0\)"),
        (0, 30, "traction", "only along x"),
        (0, 90, "pin", "needs a plane body"),
        (-10, 90, "force", "lies on the axis"),
    ],
)
def test_what_has_no_meaning_round_an_axis(shift, held, load, message):
    mesh = tube([], []).mesh
    mesh = Mesh(mesh.points + np.array([shift, 0]), mesh.cells, mesh.boundaries)
    with pytest.raises(ValueError, match=message):
        held_model(mesh, "axisymmetric", [], [("top", math.radians(held), (0, 0))], [Loaded("bore", load, (0, 1))])
