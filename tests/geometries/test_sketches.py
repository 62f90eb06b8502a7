"""Each sketch is held against the mesh and the loads that are solved, so that the two cannot drift apart."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from geometries.declaration import Declared, keys_of
from geometries.sketch import AREAS, Arrows, Ground, Name
from geometries.solids.specimens.base import SolidSpecimen
from geometries.specimens import declared

ROUND = [0, 4, 1, 5, 2, 6, 3, 7]
COPIES = {
    "three-point-bend": 2,
    "center-crack": 4,
    "edge-crack": 2,
    "compact-tension": 2,
}  # of the meshed part in the whole


def example(kind, **changes):
    keys = {name: key.example for name, (key, _) in keys_of(declared()[kind]).items() if key.example is not None}
    return declared()[kind](**keys | changes)


SPECIMENS = [
    *(example(kind) for kind, body in declared().items() if not issubclass(body, SolidSpecimen)),
    example("center-crack", crack_length=2, weld_width=20),
    example("compact-tension", crack_length=12),
    example("cruciform", working_diameter=100, arm_width=130, arm_length=70, arm_thickness=24, fillet_radius=40),
    example("v-notch", opening_angle=0, bending=1),
    example("t-joint", second_thickness=7, unfused_root=3, toe_radius=0.8, loaded="attachment", bending=0.4),
    example("corner-joint", second_thickness=12, unfused_root=12, bending=0.5),
    example("lap-joint", second_thickness=12, overlap=30, unfused_root=9, toe_angle=35),
    example("butt-joint", second_thickness=12, weld_size=14, unfused_root=4, toe_radius=0.5),
]
PLANE = [body for body in SPECIMENS if "state" in keys_of(type(body))]
SOLID = [body for body in SPECIMENS if body not in PLANE and body.kind != "pipe"]  # see test_pipe.py


def each(bodies):
    return pytest.mark.parametrize("body", bodies, ids=lambda body: body.kind)


@cache
def meshed(body):
    return body.model(0.6)


def area(loops):
    return sum((z.conj() * np.roll(z, -1)).imag.sum() / 2 for z in loops)


def off(points, lines):
    """How far each point is from the nearest line."""
    start, step = np.concatenate([z[:-1] for z in lines]), np.concatenate([np.diff(z) for z in lines])
    start, step = start[step != 0], step[step != 0]
    relative = np.reshape(points, (-1, 1)) - start
    return np.abs(relative - np.clip((relative / step).real, 0, 1) * step).min(axis=1)


def marks(sketch, kind):
    return [mark for mark in sketch.all_marks() if isinstance(mark, kind)]


@each(SPECIMENS)
def test_every_size_in_the_plane_is_drawn_at_its_value(body):
    values, drawn = body.values(), body.sketch().sizes()
    across = {"compact-tension": "thickness", "three-point-bend": "thickness", "fillet-weld": "width"}.get(body.kind)
    if body.kind == "pipe" and body.length is None:  # only its middle is drawn, and a note gives its length
        across = "length"
    given = {name for name, (key, _) in keys_of(type(body)).items() if key.unit and values[name] and name != across}
    assert given <= drawn.keys()
    for name, size in drawn.items():
        assert values[name] is None or size == pytest.approx(values[name], rel=1e-9), name


@each(PLANE)
def test_a_plane_sketch_has_the_outline_metal_and_cracks_of_its_mesh(body):
    model, (view,), copies = meshed(body), body.sketch().views, COPIES.get(body.kind, 1)
    mesh, z = model.mesh, model.mesh.points @ [1, 1j]
    cells, near = z[mesh.cells[:, ROUND]], 1e-4 * np.ptp(mesh.points)
    metal = view.paths("metal") if copies > 1 else view.paths(*AREAS)  # a plate's weld is a band on its metal
    assert area(metal) == pytest.approx(copies * area(cells), rel=1e-3)
    if "weld" in mesh.regions:
        assert area(view.paths("weld")) == pytest.approx(area(cells[mesh.regions["weld"]]), rel=1e-3)
    assert off(z[mesh.surface], view.paths("outline", "crack", "centre")).max() < near
    # A crack is where the mesh has two sides in one place, or a face on its plane of symmetry.
    middles = z[mesh.surface[:, 2]]
    twice = (np.abs(middles[:, None] - middles) < 1e-7 * near).sum(axis=1) > 1
    faces = z[mesh.facets("faces") if model.tips else mesh.surface[twice]]
    drawn = sum(np.abs(np.diff(line)).sum() for line in view.paths("crack"))
    assert drawn == pytest.approx(np.abs(faces[:, 1] - faces[:, 0]).sum() * max(1, copies / 2), abs=near)
    assert not len(faces) or off(faces, view.paths("crack")).max() < near


@each(PLANE)
def test_a_plane_sketch_has_the_names_and_loads_of_its_model(body):
    model, sketch = meshed(body), body.sketch()
    mesh, z, near = model.mesh, model.mesh.points @ [1, 1j], 1e-3 * np.ptp(model.mesh.points)
    places = {tip.name: complex(*tip.position) for tip in model.tips} | {n.name: n.apex for n in model.notches}
    names = marks(sketch, Name)
    assert {name.text: name.at for name in names if name.of == "place"} == pytest.approx(places, abs=0.1)
    for name in (name for name in names if name.of == "edge"):
        assert off(name.at, z[mesh.facets(name.text)[:, [0, 2, 1]]]) < near, name.text

    arrows = [mark for mark in marks(sketch, Arrows) if mark.load == body.load]
    points, vectors = (np.concatenate([vars(mark)[part] for mark in arrows]) for part in ("points", "vectors"))
    for traction in model.loads[body.load].tractions:
        sides = z[mesh.facets(traction.boundary)]
        step = sides[:, 1] - sides[:, 0]
        pairs = [np.column_stack([w.real, w.imag]) for w in (sides[:, 2], -1j * np.sign(step))]
        solved = (traction.value(*pairs) if callable(traction.value) else np.tile(traction.value, (len(step), 1))) @ [
            1,
            1j,
        ]
        resultant, lines = solved @ np.abs(step), sides[:, [0, 2, 1]]
        on = off(points, lines) < near
        if supports := [mark for mark in marks(sketch, Ground) if off(mark.points, lines) < near]:
            assert np.sign(resultant) == pytest.approx(-supports[0].towards)  # it pushes
        elif on.sum() == 1:
            assert np.sign(resultant) == pytest.approx(vectors[on].item(), abs=1e-2)
        else:
            nearest = np.abs(sides[:, 2:] - points[on]).argmin(axis=1)
            assert vectors[on][nearest] == pytest.approx(solved, abs=0.05), traction.boundary


@each(SOLID)
def test_a_solid_s_views_have_the_face_section_crack_and_loads_of_its_mesh(body):
    model, (face, section, *_) = meshed(body), body.sketch().views
    mesh, (x, y, depth) = model.mesh, model.mesh.points.T
    in_face, in_section = x + 1j * y, x - 1j * depth

    def seen(z, name):
        facets = z[mesh.facets(name)]  # a parabola adds 4/3 of the triangle on its chord
        return abs(4 * area(facets[:, ROUND]) - area(facets[:, :4])) / 3

    assert area(face.paths("metal")) == pytest.approx(4 * seen(in_face, "face"), rel=2e-3)
    crack, ligament = seen(in_section, "crack"), seen(in_section, "ligament")
    assert area(section.paths("crack-face")) == pytest.approx(2 * crack, rel=1e-3)
    assert area(section.paths("metal")) == pytest.approx(2 * (crack + ligament), rel=5e-3)
    on_face = np.intersect1d(mesh.boundaries["face"], np.union1d(mesh.boundaries["ligament"], mesh.boundaries["crack"]))
    assert off(in_section[on_face], section.paths("outline")).max() < 0.01 * body.thickness
    front = np.intersect1d(mesh.boundaries["crack"], mesh.boundaries["ligament"])
    assert off(in_section[front], section.paths("crack")).max() < 0.01 * body.crack_depth
    for load in "stress", "transverse":
        (traction,) = model.loads[load].tractions
        arrows = next(mark for mark in face.marks if isinstance(mark, Arrows) and mark.load == load)
        assert off(in_face[mesh.boundaries[traction.boundary]], [arrows.points]).max() < 1e-6
        assert arrows.vectors == pytest.approx(complex(*traction.value[:2]))


def test_bending_is_drawn_as_it_is_solved_and_only_when_it_acts():
    body = example("surface-crack")
    (traction,) = meshed(body).loads["bending"].tractions
    assert len(body.sketch().under({"stress": ("", 1), "bending": ("", 0)}).views) == 2
    arrows, _ = (
        m
        for m in body.sketch().under({"stress": ("", 1), "bending": ("", 0.5)}).views[2].marks
        if isinstance(m, Arrows)
    )
    bending = traction.value(np.outer(arrows.points.real, [0, 0, 1]), None)[:, 1]
    assert arrows.vectors == pytest.approx(1j * (1 + 0.5 * bending))


@each([example("edge-crack"), example("compact-tension", thickness=10), example("center-crack")])
def test_the_sketch_traced_from_a_mesh_is_the_whole_body_that_the_specimen_draws_itself(body, monkeypatch):
    monkeypatch.setattr(type(body), "mirrors", ("left",) if body.kind == "center-crack" else ())
    traced, own = Declared.sketch(body), body.sketch()
    (view,), (expected,) = traced.views, own.views
    assert area(view.paths("metal")) == pytest.approx(area(expected.paths("metal")), rel=1e-3)
    for kind in "outline", "crack":
        for one, other in (view, expected), (expected, view):
            assert off(np.concatenate(one.paths(kind)), other.paths(kind)).max() < 0.04
    # A compact specimen's keys are from its load line, so none of its overall sizes may take their names.
    assert traced.sizes() == pytest.approx({} if body.kind == "compact-tension" else own.sizes())
    assert abs(sum(mark.vectors.sum() for mark in marks(traced, Arrows))) < 1e-9


def test_a_sketch_needs_no_mesh_and_enlarges_a_crack_that_cannot_be_meshed():
    (view,) = replace(example("center-crack"), crack_length=1e-3, meshed=False).sketch().views
    (detail,) = view.details
    assert abs(detail.window[1] - detail.window[0]) < 2e-3
    assert "crack_length" in {mark.key for mark in detail.marks if hasattr(mark, "key")}
