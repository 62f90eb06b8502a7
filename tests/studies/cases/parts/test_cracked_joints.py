"""Joints with a crack, against the built-in joints and a handbook."""

import math

import pytest
from scipy.integrate import quad

from studies import parse_case, run_case
from studies.cases.common.family import Options
from studies.cases.kinds import family_of, sheet_of

ELASTIC = {"youngs_modulus": 200e3, "poisson_ratio": 0.3}
QUICKLY = {"refinement": 0.7, "estimate_error": False}
PARIS = {"law": "paris", "C": 2e-13, "n": 3, "rate_unit": "mm/cycle", "k_unit": "MPa*mm^0.5"}
FLAT = {"kind": "butt-joint", "thickness": 10, "weld_size": 0.2, "toe_angle": 5}  # all but a plain strip


def case(specimen, crack=None, material=ELASTIC, **tables):
    cracked = {"crack": crack} if crack else {}
    return parse_case({"specimen": specimen, "material": material, "load": {"stress": 100}, **cracked, **tables})


def edge_crack_K(a):
    """Tada, Paris and Irwin's, under a unit stress in a strip of 10 mm."""
    x = math.pi * a / 20
    return math.sqrt(math.pi * a * math.tan(x) / x) * (0.752 + 0.202 * a + 0.37 * (1 - math.sin(x)) ** 3) / math.cos(x)


@pytest.mark.parametrize(
    ("kind", "more", "notch", "tips"),
    [
        ("t-joint", {"loaded": "attachment", "toe_radius": 1}, "toe-upper-left", 3),
        ("fillet-weld", {"arm": 40}, "toe-right", 3),
        ("lap-joint", {}, "root-right", 2),
        ("butt-joint", {"unfused_root": 3}, "root-upper", 2),
        ("corner-joint", {"unfused_root": 10}, "root-inner", 1),
    ],
)
def test_a_tiny_crack_leaves_the_roots_of_the_built_in_joint_as_they_were(kind, more, notch, tips):
    joint = {"kind": kind, "thickness": 10, "weld_size": 6, **more}
    (before,) = run_case(case(joint | {"contact": True}, solver=QUICKLY), "solve").data["steps"]
    (after,) = run_case(case(joint, {"notch": notch, "depth": 0.005}, solver=QUICKLY), "solve").data["steps"]
    roots = [(row["K_1"], row["K_2"]) for row in before["notches"] if row["opening_angle"] == 0]
    found = [(tip["K_I"], tip["K_II"]) for tip in after["tips"] if tip["tip"].startswith("root")]
    assert len(after["tips"]) == tips and after["stress"] == 100
    for ours, built_in in zip(found, roots, strict=True):
        assert ours == pytest.approx(built_in, abs=0.01 * max(math.hypot(*built_in), 50))  # a closed root has little K


def test_a_crack_at_a_flat_toe_is_an_edge_crack():
    cracked = case(FLAT, {"notch": "toe-left", "depth": 3, "angle": -2.5}, assessment={"K_Ic": 1500})
    data = run_case(cracked, "solve").data
    assert data["steps"][0]["K_I"] == pytest.approx(100 * edge_crack_K(3), rel=0.007)
    assert data["fracture_stress"] == pytest.approx(1500 / edge_crack_K(3), rel=0.007)
    assert "toe-left" in sheet_of(cracked).title
    assert family_of(cracked).loading(cracked).levels == [{"stress": 100}]


def test_the_residual_stress_acts_on_the_crack():
    """Across the toe it is σ·cos(2π·depth/thickness), which a short crack feels as an even stress."""
    load, crack = {"maximum": 1e-3, "ratio": 0, "residual_stress": 100}, {"notch": "toe-left", "depth": 0.1}
    (step,) = run_case(case(FLAT, crack, load=load), "solve").data["steps"]
    assert step["K_I"] == pytest.approx(100 * edge_crack_K(0.1), rel=0.1)


def test_a_joint_is_free_of_residual_stress_only_if_it_says_so():
    def law(load=None, **keys):
        tables = {"load": {"maximum": 160, "ratio": -1} | (load or {}), "fatigue": PARIS | keys}
        return case(FLAT, {"notch": "toe-left", "depth": 2}, ELASTIC, **tables).fatigue

    assert (law().compression, law(compression="ignored").compression) == ("counted", "ignored")
    assert law({"residual_stress": 0}, closure="newman").closure == "newman"
    with pytest.raises(ValueError, match="depends on R"):
        law(closure="newman")


@pytest.mark.slow
def test_the_whole_life_is_the_start_and_the_handbooks_growth():
    metal = ELASTIC | {"yield_stress": 130, "tangent_modulus": 20e3, "tensile_strength": 250, "W_c": 50}
    tables = {"load": {"maximum": 160, "ratio": -1}, "solver": QUICKLY}
    crack, fatigue = {"notch": "toe-left", "depth": 2, "angle": -2.5}, PARIS | {"K_c": "1100 MPa*mm^0.5"}
    plastic = run_case(case(FLAT, crack, metal, fatigue=fatigue, **tables), "life", Options()).data
    assert plastic["stop"] == "K_c" and 160 * edge_crack_K(plastic["crack_length"]) < 700  # yielding adds to J
    metal, elastic = metal | {"tensile_strength": 2500}, {"method": "elastic"}
    data = run_case(case(FLAT, crack, metal, fatigue=fatigue, assessment=elastic, **tables), "life", Options()).data
    assert data["cycles_to_start"] == run_case(case(FLAT, None, metal, **tables), "solve").data["cycles"] > 10
    assert 160 * edge_crack_K(data["crack_length"]) == pytest.approx(1100, rel=0.01) and data["stop"] == "K_c"
    expected = quad(lambda a: 1 / (2e-13 * (320 * edge_crack_K(a)) ** 3), 2, data["crack_length"])[0]  # the whole range
    assert data["cycles"] == pytest.approx(expected, rel=0.025)
    assert data["total_cycles"] == data["cycles_to_start"] + data["cycles"]
    assert data["fracture_stress"] == pytest.approx(1100 / edge_crack_K(2), rel=0.01)


@pytest.mark.slow
def test_a_weld_at_high_cycles_has_its_growth_and_no_claim_on_its_start():
    constants = {"fatigue_strength_coefficient": 950, "fatigue_strength_exponent": -0.09}
    constants |= {"fatigue_ductility_coefficient": 0.65, "fatigue_ductility_exponent": -0.58}
    joint = {"kind": "t-joint", "thickness": 12, "weld_size": 8, "unfused_root": 0}
    tables = {"load": {"maximum": 220, "ratio": 0}, "fatigue": PARIS | {"final_crack_length": 0.4}, "solver": QUICKLY}
    metal = ELASTIC | {"strain_life": constants}
    result = run_case(case(joint, {"notch": "toe-left"}, metal, **tables), "life", Options())
    assert (result.data["cycles_to_start"], result.data["total_cycles"]) == (None, None) and result.data["cycles"] > 0
    assert result.data["start"]["stop"] == "high-cycle"
    assert "no crack" not in " ".join([*result.notes, *result.warnings]).lower()


def test_with_no_critical_work_the_crack_is_there_from_the_start():
    tables = {"load": {"maximum": 100, "ratio": 0}, "fatigue": PARIS | {"final_crack_length": 2.2}, "solver": QUICKLY}
    result = run_case(case(FLAT, {"notch": "toe-left", "depth": 2}, **tables), "life", Options())
    assert result.data["cycles_to_start"] == 0 and result.data["total_cycles"] == result.data["cycles"] > 0
    assert "from the first cycle" in result.warnings[0]


@pytest.mark.parametrize(
    ("crack", "tables", "words"),
    [
        ({"notch": "toe"}, {}, "there is no notch 'toe'.*toe-left"),
        ({"notch": "toe-left", "depth": 12}, {}, "crack 'toe-left' crosses the part's surface at"),
        ({"notch": "toe-left"}, {"weld": ELASTIC | {"youngs_modulus": 1e5}}, "of one stiffness"),
    ],
)
def test_a_crack_that_cannot_be_made_is_refused(crack, tables, words):
    with pytest.raises(ValueError, match=words):
        case(FLAT, crack, **tables)
