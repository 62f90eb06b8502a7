import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fem.solver.discretisation import Discretisation
from fem.solver.loads import nodal_forces
from geometries import Pipe
from geometries.meshing.density import Density
from geometries.sketch import Arrows

LEAN = Density(0.02, sectors=8, ring_growth=2, front_elements=4)
WAYS = [(orientation, side) for orientation in ("axial", "circumferential") for side in ("inside", "outside")]


@settings(max_examples=16)
@given(st.sampled_from(WAYS), st.floats(0, 1), st.floats(0.05, 0.88), st.floats(0.1, 2), st.booleans())
def test_any_pipe_meshes_whole_and_carries_its_loads(way, thinness, depth_ratio, aspect_ratio, collar):
    inner, a = 20 * 200**thinness, 10 * depth_ratio
    pipe = Pipe(inner, 10, *way, a, min(a / aspect_ratio, 2.8 * inner), density=LEAN, collar=collar)
    model, outer, length = pipe.model(), inner + 10, pipe.whole_length / 2
    half_section, axis = math.pi / 2 * (outer**2 - inner**2), 0 if pipe.axial else 1
    assert Discretisation(model.mesh, order=5).weights.sum() == pytest.approx(half_section * length, rel=5e-4)
    stress, pressure, bending = (nodal_forces(model, load) for load in model.loads.values())
    assert stress[:, axis].sum() == pytest.approx(half_section, rel=5e-4)
    moment = math.pi / 8 * (outer**4 - inner**4) / outer
    arms = model.mesh.points[:, 2] * (1 if way[1] == "inside" else -1) + pipe.cracked_radius
    assert bending[:, axis] @ arms == pytest.approx(moment, rel=1e-3)
    # The pressure pushes on a cap, on the half bore, and on the faces of a crack inside.
    crack = math.pi / 4 * a * pipe.crack_half_length * (1 + (not pipe.axial) * 4 * a / (3 * math.pi * inner))
    pushed = np.zeros(3)
    pushed[[axis, 1 - axis]] = math.pi / 2 * inner**2, 2 * inner * length
    if way[1] == "outside":
        crack = 0
    pushed[1] += crack
    assert pressure.sum(axis=0) == pytest.approx(pushed, rel=1e-3, abs=1e-7 * pushed.max())


@pytest.mark.parametrize("side", ["inside", "outside"])
def test_a_circumferential_front_is_an_ellipse_in_arc_and_depth_with_its_normals(side):
    pipe = Pipe(20, 10, "circumferential", side, 7, 30, density=LEAN)
    model, sign = pipe.model(), 1 if side == "inside" else -1
    x, _, z = model.mesh.points[np.intersect1d(model.mesh.boundaries["crack"], model.mesh.boundaries["ligament"])].T
    polar = pipe.cracked_radius + sign * z + 1j * x
    assert np.hypot(
        np.angle(polar) * pipe.cracked_radius / 30, (abs(polar) - pipe.cracked_radius) / 7
    ) == pytest.approx(1)
    ellipse, angles = model.front.ellipse, np.linspace(0, np.pi / 2, 9)
    before, after = (ellipse.wrapped(ellipse.point(angles + step)) for step in (-1e-6, 1e-6))
    tangents = (after - before) / 2e-6
    assert np.linalg.norm(tangents, axis=1) == pytest.approx(ellipse.speed(angles))
    assert (tangents * ellipse.normal(angles)).sum(axis=1) == pytest.approx(0, abs=1e-6)
    assert ellipse.depth(ellipse.wrapped(ellipse.point(angles))) == pytest.approx(7 * np.sin(angles))


@pytest.mark.parametrize("way", WAYS)
def test_the_drawing_has_the_crack_where_the_mesh_has_it(way):
    pipe = Pipe(30, 10, *way, 6, 20, 300, LEAN)
    mesh, views = pipe.model().mesh, pipe.sketch().views
    (front,) = views[1 if pipe.axial else 0].paths("crack")
    x, _, z = mesh.points[np.intersect1d(mesh.boundaries["crack"], mesh.boundaries["ligament"])].T
    nodes = x + 1j * (pipe.cracked_radius + (z if way[1] == "inside" else -z))
    assert np.abs(nodes[:, None] - front).min(axis=1).max() < 0.7  # half the gap between the drawn points
    bending = next(mark for mark in views[1].marks if isinstance(mark, Arrows) and mark.load == "bending")
    assert (bending.vectors / bending.outwards).real == pytest.approx(bending.points.imag / 40)


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ((2000, 10, "circumferential", "inside", 0.5, 600), "crack_depth/crack_half_length"),
        ((100, 10, "axial", "inside", 8, 60, 125), "too long for the pipe.*length"),
        ((100, 10, "axial", "inside", 10, 60), "through the wall"),
        ((5, 10, "axial", "inside", 4, 6), "inner_radius/thickness"),
        ((4e4, 10, "axial", "inside", 4, 6), "inner_radius/thickness"),
        ((100, 10, "hoop", "inside", 4, 6), "orientation must be"),
    ],
)
def test_bad_pipes_are_refused(sizes, message):
    with pytest.raises(ValueError, match=message):
        Pipe(*sizes)
