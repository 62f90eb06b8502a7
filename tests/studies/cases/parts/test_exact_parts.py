"""Parts against exact solutions and against the built-in plates."""

import math

import pytest

import cracktip as ct
from studies import parse_case, run_case

ELASTIC = {"youngs_modulus": 200e3, "poisson_ratio": 0.3}


def box(left, right, bottom, top):
    corners = (left, bottom, "bottom"), (right, bottom, "right"), (right, top, "top"), (left, top, "left")
    return [{"at": [x, y], "edge": name} for x, y, name in corners]


def pulled(*edges):
    return [{"set": edge, "pressure": -100} for edge in edges]


def solved(material=ELASTIC, state="plane-strain", tables=None, **specimen):
    case = {"specimen": {"kind": "part", "state": state, **specimen}, "material": material, **(tables or {})}
    result = run_case(parse_case(case), "solve")
    assert not result.failure
    return result.data["steps"][-1]


WIDE = box(-100, 100, -100, 100)


def test_a_slanted_crack():
    end = ["cosd(beta)", "sind(beta)"]
    cracks = [{"points": [[f"-{x}" for x in end], end]}]
    step = solved(parameters={"beta": "30 deg"}, outline=WIDE, cracks=cracks, loads=pulled("top", "bottom"))
    assert [tip["tip"] for tip in step["tips"]] == ["crack 1 start", "crack 1 end"]
    for tip in step["tips"]:
        assert tip["K_I"] == pytest.approx(100 * math.sqrt(math.pi) * 0.75, rel=0.002)
        assert tip["K_II"] == pytest.approx(100 * math.sqrt(math.pi) * math.sqrt(3) / 4, rel=0.002)
        assert tip["T"] == pytest.approx(-50, rel=0.005)


@pytest.mark.parametrize("half", [45, 90])
def test_a_circular_arc_crack(half):
    """Under equal tension in all directions (Sih, Paris and Erdogan 1962, after Muskhelishvili)."""
    a = math.radians(half)
    cracks = [{"points": [{"at": [math.cos(a), -math.sin(a)], "arc": 2 * half}, [math.cos(a), math.sin(a)]]}]
    step = solved(outline=WIDE, cracks=cracks, loads=pulled("top", "bottom", "left", "right"))
    size = 100 * math.sqrt(math.pi * math.sin(a)) / (1 + math.sin(a / 2) ** 2)
    for tip in step["tips"]:
        assert tip["K_I"] == pytest.approx(size * math.cos(a / 2), rel=0.003)
        assert abs(tip["K_II"]) == pytest.approx(size * math.sin(a / 2), rel=0.003)
        assert tip["J"] == pytest.approx(size**2 * 0.91 / 200e3, rel=tip["J_error"] + 0.001)


def test_a_tiny_crack_at_a_hole_is_an_edge_crack_under_three_times_the_stress():
    cracks, holes = [{"points": [[2, 0], [2.004, 0]]}], [{"centre": [0, 0], "radius": 2}]
    step = solved(outline=WIDE, holes=holes, cracks=cracks, loads=pulled("top", "bottom"))
    assert step["K_I"] == pytest.approx(1.1215 * 300 * math.sqrt(0.004 * math.pi), rel=0.005)


@pytest.fixture(scope="module")
def bent_strip():
    """K of the built-in strip under 30 MPa of bending."""
    plate = {"kind": "edge-crack", "width": 10, "height": 60, "crack_length": 5, "state": "plane-strain"}
    case = {"specimen": plate, "material": ELASTIC, "load": {"stress": 30, "mode": "bending"}}
    return run_case(parse_case(case), "solve").data["steps"][0]["K_I"]


def test_a_moment_bends_an_edge_cracked_strip(bent_strip):
    loads = [{"set": "top", "moment": -1000}, {"set": "bottom", "moment": 1000}]
    step = solved(outline=box(0, 10, -30, 30), thickness=2, cracks=[{"points": [[0, 0], [5, 0]]}], loads=loads)
    assert step["K_I"] == pytest.approx(bent_strip, rel=0.002)


def test_a_traction_may_vary_and_supports_may_be_skew(bent_strip):
    turn = complex(math.cos(0.5), math.sin(0.5))

    def at(x, y):
        return [(complex(x, y) * turn).real, (complex(x, y) * turn).imag]

    outline = [{"at": at(*corner["at"]), "edge": corner["edge"]} for corner in box(0, 10, -30, 30)]
    loads = [{"set": "top", "pressure": "-30*(1 - (x*cos(0.5) + y*sin(0.5))/5)"}]
    supports = [{"set": "bottom", "fix": "normal"}]
    step = solved(outline=outline, cracks=[{"points": [at(0, 0), at(5, 0)]}], loads=loads, supports=supports)
    assert step["K_I"] == pytest.approx(bent_strip, rel=0.002)


def test_points_carry_a_beam():
    beam = {"kind": "three-point-bend", "width": 10, "thickness": 5, "span": 40, "crack_length": 5}
    case = {"specimen": beam | {"state": "plane-strain"}, "material": ELASTIC, "load": {"force": 1000}}
    (expected,) = run_case(parse_case(case), "solve").data["steps"]
    step = solved(
        outline=box(-21, 21, 0, 10),
        thickness=5,
        cracks=[{"points": [[0, 0], [0, 5]]}],
        supports=[{"at": [x, 0], "fix": "y"} for x in (-20, 20)],
        loads=[{"at": [0, 10], "force": [0, -1000]}],
    )
    assert step["K_I"] == pytest.approx(expected["K_I"], rel=0.002)


def test_pins_pull_a_compact_specimen():
    """ASTM E399's f(0.5) is 9.66."""
    step = solved(
        outline=box(-12.5, 50, -30, 30),
        thickness=25,
        holes=[{"centre": [0, y], "radius": 6.25, "edge": name} for y, name in ((13.75, "upper"), (-13.75, "lower"))],
        cracks=[{"points": [[-12.5, 0], [25, 0]]}],
        loads=[{"set": "upper", "pin": [0, "10 kN"]}, {"set": "lower", "pin": [0, -1e4]}],
    )
    assert step["K_I"] == pytest.approx(9.659 * 1e4 / (25 * math.sqrt(50)), rel=0.005)


def test_a_penny_crack():
    cracks = [{"points": [[0, 0], [1, 0]]}]
    step = solved(state="axisymmetric", outline=box(0, 40, -40, 40), cracks=cracks, loads=pulled("top", "bottom"))
    assert step["K_I"] == pytest.approx(200 / math.sqrt(math.pi), rel=0.002)


@pytest.mark.parametrize("state", ["plane-strain", "plane-stress"])
def test_a_part_drawn_like_a_plate_gives_its_elastoplastic_J(state):
    steel = ELASTIC | {"yield_stress": 150, "tangent_modulus": 2000}
    plate = {"kind": "center-crack", "width": 100, "height": 200, "crack_length": 30, "state": state}
    built_in = run_case(parse_case({"specimen": plate, "material": steel, "load": {"stress": 100}}), "solve")
    (expected,) = built_in.data["steps"]
    cracks = [{"points": [[-15, 0], [15, 0]]}]
    step = solved(steel, state, outline=box(-50, 50, -100, 100), cracks=cracks, loads=pulled("top", "bottom"))
    assert expected["J"] > 1.1 * expected["J_elastic"]
    assert step["J"] == pytest.approx(expected["J"], rel=step["J_error"]) and step["J_error"] < 0.02


def test_a_soft_layer_round_the_crack_keeps_its_K_and_scales_its_J():
    """With no Poisson's effect, a layer right across a strip leaves its stresses as they are."""
    regions = [{"name": "layer", "outline": box(-5, 15, "-h", "h")}]
    keys = {"outline": box(0, 10, -40, 40), "cracks": [{"points": [[0, 0], [3, 0]]}], "loads": pulled("top", "bottom")}
    (plain,) = ct.solve(ct.Part(state="plane-stress", **keys), ct.Elastic(200e3, 0))
    layered = ct.Part(state="plane-stress", parameters={"h": 5}, regions=regions, **keys).at(h=20)
    (step,) = ct.solve(layered, ct.Elastic(200e3, 0), materials={"layer": ct.Elastic(50e3, 0)}, factor=2)
    assert pytest.approx(2 * plain.K_I, rel=1e-3) == step.K_I and pytest.approx(16 * plain.J, rel=2e-3) == step.J
    with pytest.raises(ValueError, match="no parameter 'g'"):
        layered.at(g=1)


@pytest.mark.parametrize(("ratio", "depth"), [(5, 0.4), (20, 0.6)])
def test_a_ring_crack_inside_a_pipe(reference_rows, ratio, depth):
    """Only G0: docs/validation.md shows that the table's higher coefficients are up to 6% off."""
    wanted = {"orientation": "circumferential", "surface": "inside", "Ri_over_t": ratio, "a_over_t": depth}
    (row,) = (row for row in reference_rows("pipe_long_crack_g.csv") if wanted.items() <= row.items())
    step = solved(
        state="axisymmetric",
        parameters={"p": 2},
        outline=box(ratio, ratio + 1, -20, 20),
        cracks=[{"points": [[ratio, 0], [ratio + depth, 0]]}],
        tables={"load": {"residual_stress": "p/2"}},
    )
    assert step["K_I"] == pytest.approx(row["G0"] * math.sqrt(math.pi * depth), rel=0.006)
