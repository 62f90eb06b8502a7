"""A part's corners, fillets and holes against exact solutions and against the built-in notches."""

import cmath
import math

import numpy as np
import pytest
from scipy.integrate import dblquad

import cracktip as ct
from studies import parse_case, run_case

ELASTIC = {"youngs_modulus": 200e3, "poisson_ratio": 0.3}
STEEL = ELASTIC | {"yield_stress": 300, "tangent_modulus": 4000}
PULLED = [{"set": edge, "pressure": -100} for edge in ("top", "bottom")]
V_NOTCH = {"kind": "v-notch", "width": 100, "height": 200, "notch_depth": 20, "opening_angle": 90}


def box(left, right, bottom, top):
    corners = (left, bottom, "bottom"), (right, bottom, "right"), (right, top, "top"), (left, top, "left")
    return [{"at": [x, y], "edge": name} for x, y, name in corners]


def vee(angle=90, left=-20, right=80, half=100):
    """Its root is 20 mm from the left edge."""
    mouth = 20 * math.tan(math.radians(angle / 2))
    root = {"at": [left + 20, 0], "edge": "lower", "name": "root"}
    upper, lower = {"at": [left, mouth], "edge": "upper"}, {"at": [left, -mouth], "edge": "left"}
    return [*box(left, right, -half, half), upper, root, lower]


def solve(specimen, material=ELASTIC, **tables):
    result = run_case(parse_case({"specimen": specimen, "material": material, **tables}), "solve")
    assert not result.failure
    return result


def part(outline, loads=PULLED, state="plane-strain", **more):
    return {"kind": "part", "state": state, "outline": outline, "loads": loads, **more}


def first_step(*args, **tables):
    return solve(*args, **tables).data["steps"][0]


def alike(one, other, *keys):
    for key in keys:
        assert one[key] == pytest.approx(other[key], rel=one[f"{key}_error"] + other[f"{key}_error"]), key


@pytest.mark.slow
def test_a_part_drawn_like_a_v_notch_gives_its_numbers():
    criteria = {"K_Ic": 2000, "critical_radius": 0.3}
    ours = solve(part(vee()), STEEL, assessment=criteria).data
    built_in = solve(V_NOTCH, STEEL, assessment=criteria, load={"stress": 100}).data
    keys = "K_1", "C_1", "W_mean", "W_sigma", "W_tau", "W_sigma_field", "plastic_zone_radius", "W"
    alike(ours["steps"][0], built_in["steps"][0], *keys)
    assert ours["steps"][0]["K_1_error"] < 0.003 and ours["notch"] == "root"
    assert 100 * ours["fracture_factor"] == pytest.approx(built_in["fracture_stress"], rel=0.002)
    alike(ours["at_fracture"], built_in["at_fracture"], "W")
    assert "peak_stress" not in ours["steps"][0] and "K_t" not in ours["steps"][0]


@pytest.mark.slow
def test_a_part_drawn_like_a_v_notch_starts_a_crack_after_as_many_cycles():
    metal, solver = STEEL | {"W_c": 100}, {"refinement": 0.7, "estimate_error": False}
    ours = solve(part(vee()), metal, load={"maximum": 1.1, "ratio": -1}, solver=solver).data
    built_in = solve(V_NOTCH, metal, load={"maximum": 110, "ratio": -1}, solver=solver).data
    assert ours["cycles"] == pytest.approx(built_in["cycles"], rel=0.03) and 5 < ours["cycles"] < 500
    assert ours["crack_start"]["notch"] == "root" and ours["steps"][0]["factor"] == 1.1
    drawn, law = ct.Part(state="plane-strain", outline=vee(), loads=PULLED), ct.Bilinear(**STEEL)
    with pytest.warns(ct.CracktipWarning):
        assert ct.solve(drawn, law, maximum=1.1, ratio=-1, W_c=100, **solver).cycles == pytest.approx(ours["cycles"])


@pytest.mark.parametrize("radius", [0.5, 20])
def test_kirschs_hole(radius):
    wide, hole = box(*(150 * radius * sign for sign in (-1, 1, -1, 1))), {"centre": [0, 0], "radius": radius}
    result = solve(part(wide, state="plane-stress", holes=[hole]), load={"factor": [1, -2]})
    step, reversed_ = result.data["steps"]
    assert step["peak_stress"] == pytest.approx(300, rel=0.005) and 0.005 < step["peak_stress_error"] < 0.03
    assert (abs(step["peak_x"]), step["peak_y"]) == pytest.approx((radius, 0), abs=0.1 * radius)
    assert reversed_["peak_stress"] == pytest.approx(-2 * step["peak_stress"]) == reversed_["surface_stress"]

    def density(r, t):
        a, c = (radius / r) ** 2, -math.cos(2 * t)
        radial, hoop = 50 * (1 - a + (1 - 4 * a + 3 * a * a) * c), 50 * (1 + a - (1 + 3 * a * a) * c)
        shear = 50 * (1 + 2 * a - 3 * a * a) * math.sin(2 * t)
        return r * (radial**2 + hoop**2 - 0.6 * radial * hoop + 2.6 * shear**2) / 400e3

    def rim(t):  # of a disc of radius ρ/2 + 0.28 about a point ρ/2 inside the hole
        offset = radius / 2
        return max(radius, offset * math.cos(t) + math.sqrt((offset + 0.28) ** 2 - (offset * math.sin(t)) ** 2))

    end = max(t for t in np.linspace(0, math.pi, 4000) if rim(t) > radius)
    exact = dblquad(density, 0, end, radius, rim)[0] / dblquad(lambda r, t: r, 0, end, radius, rim)[0]
    assert step["W_mean"] == pytest.approx(exact, rel=step["W_mean_error"]) and step["W_mean_error"] < 0.08


def test_a_quarter_on_rollers_has_its_peak_on_the_plane_of_symmetry():
    outline = [{"at": [1, 0], "edge": "bottom"}, *box(0, 90, 0, 90)[1:], {"at": [0, 1], "centre": [0, 0]}]
    rollers = [{"set": "bottom", "fix": "y"}, {"set": "left", "fix": "x"}]
    result = solve(part(outline, PULLED[:1], supports=rollers))
    (step,) = result.data["steps"]
    assert step["peak_stress"] == pytest.approx(300, rel=step["peak_stress_error"]) and step["peak_stress_error"] < 0.04
    assert (step["peak_x"], step["peak_y"]) == pytest.approx((1, 0), abs=0.15) and not result.warnings


def test_a_spherical_cavity():
    """Southwell and Gough's (27 − 15ν)/(14 − 10ν)."""
    outline = [*box(0, 40, -40, 40), {"at": [0, 1], "arc": -180, "edge": "cavity"}, [0, -1]]
    step = first_step(part(outline, state="axisymmetric"))
    assert step["peak_stress"] == pytest.approx(100 * 22.5 / 11, rel=step["peak_stress_error"])
    assert step["peak_stress_error"] < 0.04 and step["notch"] == "cavity"


def test_a_plain_beam_has_its_bending_stress_and_a_clamp_is_pointed_out():
    moments = [{"set": "right", "moment": 1000}, {"set": "left", "moment": -1000}]
    step = first_step(part(box(0, 60, 0, 10), moments, thickness=2))
    assert step["peak_stress"] == pytest.approx(30, rel=step["peak_stress_error"]) and step["peak_stress_error"] < 0.02
    end, clamp = [{"set": "right", "force": [0, 100]}], [{"set": "left", "fix": "both"}]
    (warning,) = solve(part(box(0, 60, 0, 10), end, thickness=2, supports=clamp)).warnings
    assert "has no limit at (0, " in warning


def test_a_narrow_ring_notch_is_a_ring_crack():
    loads = [{"set": "top", "traction": ["x", 100]}]
    held = {"loads": loads, "state": "axisymmetric", "supports": [{"set": "bottom", "fix": "y"}]}
    notch = first_step(part(vee(0.2, 3, 40, 30), **held))
    crack = first_step(part(box(3, 40, -30, 30), cracks=[{"points": [[3, 0], [23, 0]]}], **held))
    assert (notch["K_1"], notch["K_2"]) == pytest.approx((crack["K_I"], crack["K_II"]), abs=0.002 * crack["K_I"])
    assert abs(crack["K_II"]) > 0.02 * crack["K_I"]
    wide = first_step(part(vee(120, 3, 40, 50), **held))
    assert wide["K_1_error"] < 0.004  # which includes the spread over three rings


def test_pressure_on_the_flanks_acts_as_a_pull_on_the_ends():
    pressed = first_step(part(vee(), [{"set": edge, "pressure": 100} for edge in ("left", "right", "upper", "lower")]))
    assert pressed["K_1"] == pytest.approx(first_step(part(vee()))["K_1"], rel=1e-4)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"loads": [{"set": "upper", "pressure": 9}], "supports": [{"set": "right", "fix": "both"}]}, "other than one"),
        ({"loads": PULLED[:1], "supports": [{"set": "lower", "fix": "both"}]}, "a flank is held"),
    ],
)
def test_there_is_no_K_where_williams_field_does_not_hold(more, words):
    result = solve(part(vee(), **more))
    assert result.data["steps"][0]["K_1"] is None and words in result.warnings[0]


def test_a_notch_inside_a_region_takes_its_material():
    soft, criteria = {"youngs_modulus": 70e3, "poisson_ratio": 0.35}, {"critical_radius": 0.2}
    region = {"name": "soft", "outline": box(-30, 90, -95, 95)}
    ours = first_step(part(vee(), regions=[region]), materials={"soft": soft}, assessment=criteria)
    expected = first_step(part(vee()), soft, assessment=criteria)
    for key in ("K_1", "W_mean", "W_sigma"):
        assert ours[key] == pytest.approx(expected[key], rel=0.02)


def test_places_are_in_the_users_axes_under_skew_supports():
    def turned(x, y):
        z = complex(x + 5, y) * cmath.rect(1, 0.5)
        return [z.real, z.imag]

    outline = [corner | {"at": turned(*corner["at"])} for corner in vee()]
    (notch,) = solve(part(outline, PULLED[:1], supports=[{"set": "bottom", "fix": "normal"}])).data["notches"]
    assert [notch["x"], notch["y"], notch["bisector"]] == pytest.approx([*turned(0, 0), math.degrees(0.5)])


def test_a_part_with_a_crack_and_a_notch_gives_both_under_their_own_keys():
    cracks = [{"name": "small", "points": [[80, 60], [79, 60]]}]
    result = solve(part(vee(), cracks=cracks), assessment={"J_c": 20})
    data, alone = result.data, solve(part(vee()), assessment={"J_c": 20}).data
    (step,) = data["steps"]
    assert step["tips"][0].items() <= step.items() and step["notches"][0].items() <= step.items()
    assert step["K_1"] == pytest.approx(alone["steps"][0]["K_1"], rel=0.003)
    assert data["fracture_factor"] == pytest.approx(math.sqrt(20 / step["J"]), rel=1e-3)
    assert data["notch_fracture_factor"] == pytest.approx(alone["fracture_factor"], rel=0.003)
    assert any("before any crack does" in warning for warning in result.warnings)
    assert len({listing.name for listing in result.listings}) == len(result.listings)


def test_a_sharp_corners_own_strain_draws_no_warning_at_a_tip():
    specimen = part(vee(), cracks=[{"points": [[80, 60], [75, 60]]}])
    assert not solve(specimen, load={"factor": 3}, solver={"estimate_error": False}).warnings


def test_under_a_load_that_is_applied_first_each_step_is_solved_and_not_scaled():
    specimen = part(vee(), cracks=[{"points": [[20, 0], [50, 0]]}])
    result = solve(specimen, load={"factor": [0, 1, 2], "residual_stress": 500}, assessment={"W_mean_c": 9})
    alone, once, twice = (step["K_1"] for step in result.data["steps"])
    assert abs(alone) > 0.1 * once and twice - once == pytest.approx(once - alone)
    assert once - alone == pytest.approx(first_step(specimen)["K_1"], rel=1e-3)
    assert "notch_fracture_factor" not in result.data and any("do not scale" in text for text in result.warnings)


def test_a_temperature_stays_on_through_the_cycles():
    """Plane strain holds the length, so an even heating by 50 K leaves −E·α·ΔT along it."""
    metal = STEEL | {"W_c": 1000, "thermal_expansion": 1e-5}
    load, solver = {"maximum": 1e-3, "ratio": 0, "temperature": 50}, {"refinement": 0.5, "estimate_error": False}
    data = solve(part(vee()), metal, load=load, solver=solver).data
    assert data["W_0"] == pytest.approx(100**2 / 400e3, rel=0.01) == data["steps"][0]["W_mean"]


def test_thermal_K_of_a_narrow_notch_is_a_cracks():
    metal, load = ELASTIC | {"thermal_expansion": 1e-5}, {"temperature": "-100*exp(-(x + 20)/25) + x*y/100"}
    notch = first_step(part(vee(0.2), []), metal, load=load)
    crack = first_step(part(box(-20, 80, -100, 100), [], cracks=[{"points": [[-20, 0], [0, 0]]}]), metal, load=load)
    assert (notch["K_1"], notch["K_2"]) == pytest.approx((crack["K_I"], crack["K_II"]), abs=0.005 * crack["K_I"])
    assert first_step(part(vee(120), []), metal, load=load)["K_1_error"] < 0.01


@pytest.mark.parametrize(
    ("specimen", "tables", "words"),
    [
        (part(vee()), {"assessment": {"notch": "rot"}}, "did you mean 'root'"),
        (part(vee()), {"assessment": {"control_radius": 90}}, "control_radius"),
        (part(vee()), {"load": {"residual_stress": 50}}, "the part has none"),
        (part(vee()), {"load": {"maximum": 1, "ratio": 0}}, "material: a cyclic load needs a metal that yields"),
        (part(vee()), {"load": {"history": [0, 1, 0]}}, "no history or events"),
        (part(vee()), {"growth": {"extension": 3}}, "no crack to grow"),
        (part(box(0, 9, 0, 9)), {"assessment": {"J_c": 50}}, "J_c needs a re-entrant corner"),
    ],
)
def test_what_cannot_be_assessed_is_refused(specimen, tables, words):
    with pytest.raises(ValueError, match=words):
        parse_case({"specimen": specimen, "material": ELASTIC, **tables})
