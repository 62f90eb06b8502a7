import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fem.solver.discretisation import Discretisation
from fem.solver.loads import nodal_forces
from geometries import Cruciform, SurfaceCrackPlate
from geometries.meshing.density import Density


@pytest.mark.slow
@settings(max_examples=15)
@given(st.floats(0.1, 0.8), st.floats(0.2, 2), st.floats(1.2, 30), st.floats(2, 60), st.floats(0.001, 0.005))
def test_any_plate_meshes_whole_and_without_inversion(depth_ratio, aspect_ratio, wide, tall, tip):
    a = 10 * depth_ratio
    c = a / aspect_ratio
    width, height = 2 * c * wide, max(a, c) * tall
    model = SurfaceCrackPlate(width, height, 10, a, c, Density(tip, sectors=8, ring_growth=2)).model()
    mesh = model.mesh
    assert Discretisation(mesh, order=5).weights.sum() == pytest.approx(width * height * 10 / 4, rel=1e-9)
    assert model.front.radii[1] <= tip * (1 + 1e-6)
    # A seam that was not joined would show as outer faces inside the block.
    sides = mesh.points[mesh.surface]
    planes = np.concatenate([sides, sides - [width / 2, height / 2, 10]], axis=2)
    collapsed = np.array([len(set(side)) <= 3 for side in mesh.surface])
    assert (collapsed | (np.abs(planes).max(axis=1).min(axis=1) < 1e-7 * width)).all()
    for name, axis, area in (("stress", 1, width * 5), ("transverse", 0, height * 5)):
        assert nodal_forces(model, model.loads[name])[:, axis].sum() == pytest.approx(area)


@pytest.mark.parametrize(("a", "c"), [(1, 5), (8, 40), (8, 4), (1, 0.5)])
def test_the_front_is_the_ellipse_and_the_cruciform_does_not_invert(a, c):
    mesh = Cruciform(10, a, c).model(2 / 3).mesh
    Discretisation(mesh, order=5)
    x, y, z = mesh.points[np.intersect1d(mesh.boundaries["crack"], mesh.boundaries["ligament"])].T
    assert len(x) == (11 if a < 0.3 * c else 9)
    assert np.hypot(x / c, z / a) == pytest.approx(1)
    assert not y.any()


def test_a_cruciform_has_the_volume_of_its_drawing():
    specimen = Cruciform(10, 5, 5, arm_width=150, arm_length=100, arm_thickness=10, fillet_radius=30)
    area = 75**2 + 2 * 75 * 130 + 30**2 * (1 - math.pi / 4)
    assert Discretisation(specimen.model().mesh).weights.sum() == pytest.approx(10 * area, rel=1e-4)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: SurfaceCrackPlate(100, 100, 10, 10, 10), "through the wall"),
        (lambda: SurfaceCrackPlate(100, 100, 10, 5, 49), "width"),
        (lambda: SurfaceCrackPlate(100, 100, 10, 5, 1), "crack_depth/crack_half_length"),
        (lambda: SurfaceCrackPlate(100, 100, 10, math.nan, 5), "finite"),
        (lambda: Cruciform(10, 8, 30, working_diameter=80), "working zone"),
        (lambda: SurfaceCrackPlate(100, 100, 10, 5, 5).model(15), "memory"),
    ],
)
def test_bad_specimens_are_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()
