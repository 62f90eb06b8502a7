import cmath
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fem.solver.discretisation import Discretisation
from geometries.parts.corners import Corner, circle, sides_of
from geometries.parts.figure import Figure
from geometries.parts.part import Part
from geometries.parts.sides import Side, area, crossings, encloses, turn_between


def polygon(*points, **keys):
    return sides_of([Corner(complex(z), **keys) for z in points], closed=True)


def line(*points):
    return sides_of([Corner(complex(z)) for z in points], closed=False)


def rim_length(mesh):
    start, end, middle = np.moveaxis(mesh.points[mesh.surface] @ [1, 1j], 1, 0)
    halves, chords = abs(middle - start) + abs(end - middle), abs(end - start)
    return (halves + (halves - chords) / 3).sum()


def test_fillets_that_meet_make_a_circle():
    loop = polygon(0, 2, 2 + 2j, 2j, fillet=1)
    assert len(loop) == 4 and area(loop) == pytest.approx(math.pi)
    assert encloses(loop, np.array([1 + 1j, 0.3 + 0.3j, 0.5 + 0.5j, 0.28 + 0.28j])).tolist() == [
        True,
        True,
        True,
        False,
    ]


@given(st.floats(-1.2, 1.2), st.floats(-1.2, 1.2), st.floats(-1.4, 1.4))
def test_a_fillet_between_arcs_is_tangent_to_both(first, second, heading):
    assume(abs(heading + (-second - first) / 2) > 0.05)
    assume(all(turn == 0 or abs(turn) > 1e-4 for turn in (first, second)))
    corners = [Corner(-1, turn=first), Corner(0, fillet=0.02, turn=second), Corner(cmath.rect(1, heading))]
    before, fillet, *_, after = sides = sides_of(corners, closed=False)
    assert fillet.radius == pytest.approx(0.02, rel=1e-5)
    assert abs(turn_between(before, fillet)) < 1e-5 and abs(turn_between(sides[-2], after)) < 1e-5


def test_two_arcs_cross_twice():
    found = crossings(Side(1 - 1j, 1 + 1j, math.pi), Side(2.5 + 1j, 2.5 - 1j, math.pi), 1e-9)
    assert sorted(z.imag for z in found) == pytest.approx([-math.sqrt(7) / 4, math.sqrt(7) / 4])


@pytest.mark.slow
@settings(max_examples=12)
@given(st.floats(0.3, 2.8), st.floats(0.05, 3), st.floats(0.05, 1.5), st.floats(-1.3, 1.3))
def test_a_mesh_fills_its_body_and_opens_its_cracks_and_nothing_else(angle, length, radius, kink):
    """A crack from a hole that turns, a branch of another, and a region that both cross."""
    mouth = 3j + cmath.rect(radius, angle)
    bend = mouth + cmath.rect(length, angle)
    cracks = {
        "a": line(mouth, bend, bend + cmath.rect(0.5, angle + kink)),
        "b": line(-9 - 5j, -5j),
        "c": line(-4 - 5j, -3 - 8j),
    }
    outline, weld = polygon(-9 - 9j, 9 - 9j, 9, 7, 7 + 9j, -9 + 9j), polygon(-12 - 7j, -2 - 7j, -2 - 2j, -12 - 2j)
    figure = Figure(outline, [circle(3j, radius)], [("weld", weld)], cracks).checked()
    model = Part(figure, "plane-strain").model(0.6)
    areas = Discretisation(model.mesh).weights.sum(axis=1)
    assert areas.sum() == pytest.approx(18 * 18 - 18 - math.pi * radius**2, rel=1e-5)
    assert areas[model.mesh.regions["weld"]].sum() == pytest.approx(35)
    faces = 2 * (length + 0.5 + 9 + math.sqrt(10))
    assert rim_length(model.mesh) == pytest.approx(72 + math.tau * radius + faces, rel=1e-5)
    assert [tip.name for tip in model.tips] == ["a", "b", "c"]
    assert [(notch.position, notch.opening_angle, notch.bisector) for notch in model.notches] == [((7, 0), 90, 225)]


@pytest.mark.parametrize("seed", range(12))
def test_the_coarsest_meshes_of_a_cracked_rectangle_cover_it_once(seed):
    """The wide arcs of a coarse fan's rim bulge through any thin cell that lies outside it."""
    random = np.random.default_rng(seed)
    width, height, share = (18, 25, 9.5 / 18) if seed == 0 else random.uniform((10, 10, 0.1), (40, 60, 0.8))
    outline = polygon(-1j * height, width - 1j * height, width + 1j * height, 1j * height)
    part = Part(Figure(outline, cracks={"crack": line(0, share * width)}), "plane-strain")
    for refinement in 0.25, 1 / 3, 0.4:
        assert Discretisation(part.model(refinement).mesh).weights.sum() == pytest.approx(2 * width * height)
