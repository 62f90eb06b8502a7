"""Crack paths, against exact angles and against what must stop them."""

import math

import numpy as np
import pytest

from fem.paths.criterion import hoop_weights, kink_angle
from fem.paths.stations import station
from geometries.parts.growing import Track
from geometries.parts.part import Part
from studies import parse_case, run_case

ELASTIC = {"youngs_modulus": 200e3, "poisson_ratio": 0.3}
QUICK = {"estimate_error": False, "refinement": 0.7}
PULLED = [{"set": edge, "pressure": -100} for edge in ("top", "bottom")]


def box(left, right, bottom, top):
    corners = (left, bottom, "bottom"), (right, bottom, "right"), (right, top, "top"), (left, top, "left")
    return [{"at": [x, y], "edge": name} for x, y, name in corners]


def grown(growth, tables=None, **specimen):
    specimen = {"kind": "part", "state": "plane-stress", "outline": box(0, 20, -20, 20), "loads": PULLED, **specimen}
    case = {"specimen": specimen, "material": ELASTIC, "growth": growth, "solver": QUICK, **(tables or {})}
    result = run_case(parse_case(case), "solve")
    assert not result.failure
    return result


def test_the_criterion_finds_the_largest_hoop_stress():
    angles = np.linspace(-math.pi, math.pi, 3601)
    for K_I, K_II in np.random.default_rng(1).uniform((0, -1), (1, 1), (20, 2)):
        hoop = K_I * (3 * np.cos(angles / 2) + np.cos(1.5 * angles)) - 3 * K_II * (
            np.sin(angles / 2) + np.sin(1.5 * angles)
        )
        angle = kink_angle(K_I, K_II)
        assert angle == pytest.approx(angles[hoop.argmax()], abs=2e-3)
        assert np.dot(hoop_weights(angle), (K_I, K_II)) == pytest.approx(hoop.max() / 4, rel=1e-5)
    assert math.degrees(kink_angle(0, 1)) == pytest.approx(-70.53, abs=0.01)


@pytest.mark.slow
def test_a_crack_at_45_degrees_kinks_by_53_and_then_runs_across_the_load():
    end = math.sqrt(0.5)
    cracks = [{"name": "slant", "points": [[-end, -end], [end, end]]}]
    data = grown({"extension": 1, "step": 0.3}, outline=box(-60, 60, -60, 60), cracks=cracks).data
    assert [path["name"] for path in data["paths"]] == ["slant start", "slant end"]
    assert data["growth"]["stop"] == "final-length"
    for sign, path in zip((-1, 1), data["paths"], strict=True):
        points = path["points"]
        z = sign * np.array([point["x"] + 1j * point["y"] for point in points])
        directions = np.angle(np.diff(z), deg=True)
        assert z[0] == pytest.approx(end + 1j * end)
        assert directions[0] - 45 == pytest.approx(-53.13, abs=0.1)
        assert abs(directions[-1]) < abs(directions[1]) < 15
        assert np.abs(np.diff(z)).sum() == pytest.approx(1, rel=0.005)
        assert abs(points[-1]["K_II"]) < 0.02 * points[-1]["K_I"]


EDGE_CRACK = {"name": "main", "points": [[0, 0], [8, 0]]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stop", "name", "extra"),
    [
        ("hole", "hole 'bore'", {"holes": [{"centre": [10.3, 0], "radius": 2, "edge": "bore"}]}),
        ("edge", "edge 'right'", {"outline": box(0, 8.3, -20, 20)}),
        ("region", "the border of a region", {"regions": [{"name": "soft", "outline": box(8.3, 25, -25, 25)}]}),
        ("crack", "crack 'wall'", {"cracks": [EDGE_CRACK, {"name": "wall", "points": [[8.3, -3], [8.3, 3]]}]}),
    ],
)
def test_it_stops_at_what_is_in_its_way(stop, name, extra):
    tables = {"materials": {"soft": ELASTIC | {"youngs_modulus": 100e3}}} if stop == "region" else {}
    result = grown({"exponent": 20}, tables, **{"cracks": [EDGE_CRACK], **extra})
    ending, last = result.data["growth"], result.data["paths"][0]["points"][-1]
    assert (ending["stop"], ending["tip"], ending["reached"]["name"]) == (stop, "main", name)
    assert (ending["reached"]["x"], ending["reached"]["y"]) == pytest.approx((8.3, 0), abs=0.01)
    assert 8.3 - last["x"] == pytest.approx(ending["reached"]["ligament"], abs=1e-3)
    assert 0.05 < ending["reached"]["ligament"] < 0.09
    assert name in result.notes[0]


def test_a_closed_tip_stands_still():
    bent = [{"set": "top", "traction": [0, "10 - x"]}, {"set": "bottom", "traction": [0, "x - 10"]}]
    cracks = [{"name": "open", "points": [[0, 0], [2, 0]]}, {"name": "shut", "points": [[20, 0], [18, 0]]}]
    result = grown({"extension": 0.3, "step": 0.3}, cracks=cracks, loads=bent)
    assert [path["points"][-1]["x"] for path in result.data["paths"]] == pytest.approx([2.3, 18], abs=1e-3)
    assert any("tip 'shut' is closed" in warning for warning in result.warnings)
    pushed = grown({}, {"load": {"factor": -1}}, cracks=cracks[:1]).data
    assert (pushed["growth"]["stop"], len(pushed["paths"][0]["points"])) == ("arrest", 1)


def test_a_step_that_fails_keeps_those_before_it(monkeypatch):
    def fails_later(loaded, part, tracks, progress, settings):
        if progress > 0.3:
            raise ValueError("no mesh")
        return station(loaded, part, tracks, progress, settings)

    monkeypatch.setattr("fem.paths.tracing.station", fails_later)
    specimen = {"kind": "part", "state": "plane-stress", "outline": box(0, 20, -20, 20), "loads": PULLED}
    case = {"specimen": specimen | {"cracks": [EDGE_CRACK]}, "material": ELASTIC, "growth": {}, "solver": QUICK}
    result = run_case(parse_case(case), "solve")
    assert result.failure == "step 2 of the path failed, and those before it are kept: no mesh"
    assert (result.data["growth"]["stop"], len(result.data["paths"][0]["points"])) == ("unfinished", 2)


def test_a_slow_tip_keeps_its_place_with_few_sides_and_no_slivers():
    random, track = np.random.default_rng(2), Track("tip", "crack", False, 0j, 0j)
    advances = 10 ** random.uniform(-6, -1.5, 2000) * np.exp(1j * np.linspace(0, 1, 2000))
    for advance in advances:
        track = track.extended(advance, 0.05, 0.5)
    assert track.corners[-1] == pytest.approx(advances.sum())
    assert sum(side.length for side in track.sides) == pytest.approx(track.length, rel=3e-3)
    assert all(0.01 < side.length <= 0.5 for side in track.sides)
    assert len(track.sides) < 5 * track.length


@pytest.mark.slow
def test_a_pressed_crack_that_is_mainly_sheared_grows_wings():
    end = [math.sin(math.radians(15)), math.cos(math.radians(15))]
    part = {"outline": box(-40, 40, -40, 40), "cracks": [{"points": [[-end[0], -end[1]], end]}]}
    result = grown({"extension": 0.1, "step": 0.3}, {"load": {"factor": -1}}, **part)
    first, *_, last = result.data["paths"][1]["points"]
    assert first["K_I"] == 0 < last["K_I"]
    assert abs(first["K_II"]) == pytest.approx(25 * math.sqrt(math.pi), rel=0.01)
    assert first["kink_angle"] == pytest.approx(70.53, abs=0.01)
    free = grown({"extension": 0.1, "step": 0.3}, {"load": {"factor": -1}}, contact="never", **part)
    assert free.data["paths"][1]["points"][0]["K_I"] < 0
    assert any("kinks by shear" in warning for warning in free.warnings)


def sheared(traction):
    """Its top and bottom also take `traction` across the crack."""
    edges = {"top": [100, traction], "bottom": [-100, -traction], "right": [0, 100], "left": [0, -100]}
    loads = [{"set": edge, "traction": pair} for edge, pair in edges.items()]
    return {"outline": box(-200, 200, -200, 200), "cracks": [{"points": [[-5, 0], [5, 0]]}], "loads": loads}


@pytest.mark.slow
def test_a_path_in_pure_shear_draws_no_warning():
    assert not grown({"extension": 3}, {"solver": {"estimate_error": False}}, **sheared(0)).warnings


def test_shear_with_some_compression_has_contact():
    case = {"specimen": {"kind": "part", "state": "plane-strain", **sheared(-5)}, "material": ELASTIC, "solver": QUICK}
    assert [warning.kind for warning in run_case(parse_case(case), "solve").warnings] == ["contact"]


def test_a_path_keeps_its_errors_when_its_coarser_meshes_cannot_be_made(monkeypatch):
    model = Part.model

    def never_coarse(part, refinement):
        if refinement < 0.5:
            raise ValueError("folded")
        return model(part, refinement)

    monkeypatch.setattr(Part, "model", never_coarse)
    cracks = [{"points": [[0, 0], [5, 0]]}]
    result = grown({"extension": 0.4, "step": 0.4}, {"solver": {"refinement": 0.5}}, cracks=cracks)
    assert 0 < result.data["paths"][0]["points"][-1]["K_eq_error"] < 0.1
    assert not result.warnings
