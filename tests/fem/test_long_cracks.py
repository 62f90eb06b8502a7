"""The swept mesh of a slender crack, and the level front of an endless one."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cracktip as ct
from fem import Elastic, solve_front
from fem.solver.discretisation import Discretisation
from geometries import Pipe
from geometries.meshing.density import Density
from geometries.specimens.surface_crack import EmbeddedCrack
from predictors.surface.newman_raju import embedded_crack_K

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
STEEL = Elastic(2e5, 0.3)
LEAN = {"sectors": 8, "ring_growth": 1.8, "tip_size": 0.05, "estimate_error": False}


def test_K_of_a_slender_ellipse_is_irwins_right_to_its_end():
    crack = EmbeddedCrack(5, 500, Density(0.1, sectors=8, ring_growth=1.8, front_elements=6))
    (step,) = solve_front(crack, STEEL, 1.0, estimate_error=False)
    exact = embedded_crack_K(1, 5, 500, step.angles)
    assert step.K_I[1:] == pytest.approx(exact[1:], rel=0.005)
    assert step.K_I[0] == pytest.approx(exact[0], rel=0.05)


@pytest.mark.parametrize(("orientation", "side"), [("axial", "inside"), ("circumferential", "outside")])
def test_an_endless_crack_has_the_published_coefficients(reference_rows, orientation, side):
    wanted = {"orientation": orientation, "surface": side, "Ri_over_t": 20, "a_over_t": 0.6}
    (row,) = (row for row in reference_rows("pipe_long_crack_g.csv") if wanted.items() <= row.items())
    found = ct.solve(Pipe(200, 10, orientation, side, 6, 1e5), STEEL, pressure=1, influence=True, **LEAN)
    assert any("taken as endless" in warning for warning in found.warnings)
    for point in found.influence["front"]:
        assert [point[f"G{i}"] for i in range(4)] == pytest.approx([row[f"G{i}"] for i in range(4)], rel=0.012)


def test_a_pressure_on_the_faces_of_a_slender_crack_leaves_no_ripple():
    """An even pressure there has the K and the opening of the same tension."""
    plate = ct.SurfaceCrackPlate(6000, 12000, 10, 2, 600)
    pulled, pressed = (ct.solve(plate, STEEL, **{key: 100}, **LEAN)[0] for key in ("stress", "face_stress"))
    assert pytest.approx(pulled.CMOD, rel=0.005) == pressed.CMOD
    assert [x.K_I for x in pressed.front[1:]] == pytest.approx([x.K_I for x in pulled.front[1:]], rel=0.005)


def test_rounding_leaves_no_false_J_at_the_end_of_a_very_slender_crack():
    front = ct.solve(
        Pipe(600, 10, "circumferential", "outside", 0.2, 130), STEEL, pressure=1, **LEAN | {"tip_size": 0.002}
    )[0].front
    assert 0 < front[0].J < 0.03 * front[-1].J
    assert pytest.approx(np.sqrt(np.sin(np.radians(7.5))), rel=0.02) == front[1].K_I / front[-1].K_I


@settings(max_examples=25)
@given(
    st.sampled_from(["axial", "circumferential"]),
    st.sampled_from(["inside", "outside"]),
    *(st.floats(*ends) for ends in ((0.3, 2.5), (0.2, 9), (-3, -0.5))),
)
def test_a_long_crack_in_a_pipe_has_a_sound_mesh_of_the_pipes_volume(orientation, side, radius, a, aspect):
    c = a / 10**aspect if orientation == "axial" else a / max(10**aspect, 0.0016)
    pipe = Pipe(10 * 10**radius, 10, orientation, side, a, c)
    mesh = pipe.model(0.6).mesh
    length = np.ptp(mesh.points[:, 0 if pipe.axial else 1])
    volume = np.pi / 2 * (pipe.outer_radius**2 - pipe.inner_radius**2) * length
    assert Discretisation(mesh).weights.sum() == pytest.approx(volume, rel=2e-3)
