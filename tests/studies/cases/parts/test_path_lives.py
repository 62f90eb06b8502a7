"""Lives of parts, against the built-in plates' and against integrals of handbook K."""

import json
import math

import pytest

from studies import parse_case, run_case
from studies.cases.common.family import Options
from studies.schema.document import as_data

ELASTIC = {"youngs_modulus": 200e3, "poisson_ratio": 0.3}
PARIS = {"law": "paris", "C": 2e-13, "n": 3, "rate_unit": "mm/cycle", "k_unit": "MPa*mm^0.5"}
STEADY = {"maximum": 100, "ratio": 0.1}
QUICK = {"estimate_error": False, "refinement": 0.7}
PULLED = [{"set": edge, "pressure": -1} for edge in ("top", "bottom")]


def box(left, right, bottom, top):
    corners = (left, bottom, "bottom"), (right, bottom, "right"), (right, top, "top"), (left, top, "left")
    return [{"at": [x, y], "edge": name} for x, y, name in corners]


STRIP = {"kind": "part", "state": "plane-stress", "outline": box(0, 50, -75, 75), "loads": PULLED}
STRIP["cracks"] = [{"name": "main", "points": [[0, 0], [10, 0]]}]
PLATE = {"kind": "edge-crack", "state": "plane-stress", "width": 50, "crack_length": 10}


def life(specimen=STRIP, all_models=False, **tables):
    case = {"specimen": specimen, "material": ELASTIC, "load": STEADY, "fatigue": PARIS, "solver": QUICK, **tables}
    return run_case(parse_case(case), "life", Options(all_models=all_models))


def plate_life(all_models=False, **tables):
    case = {"specimen": PLATE, "material": ELASTIC, "load": STEADY, "fatigue": PARIS, **tables}
    return run_case(parse_case(case), "life", Options(all_models=all_models))


@pytest.mark.slow
def test_a_part_drawn_like_a_plate_has_its_life():
    law = PARIS | {"K_c": 1400}
    own, plate = life(fatigue=law, solver={}).data, plate_life(fatigue=law).data
    assert own["stop"] == plate["stop"] == "K_c"
    assert own["cycles"] == pytest.approx(plate["cycles"], rel=0.005)
    assert own["crack_length"] == pytest.approx(plate["crack_length"], rel=0.003)
    assert 1e-4 < own["cycles_error"] < 0.04
    assert own["fracture_factor"] == pytest.approx(1400 / (1.367 * math.sqrt(10 * math.pi)), rel=0.003)
    last = own["paths"][0]["points"][-1]
    assert (last["cycles"], last["x"], last["K_I"]) == pytest.approx(
        (own["cycles"], own["crack_length"], 1400), rel=3e-3
    )


def test_every_model_gives_the_plates_life_under_blocks_and_residual_stress():
    blocks = [{"maximum": 60, "minimum": -10, "cycles": 2000}, {"maximum": 90, "ratio": 0.2, "cycles": 1}]
    tables = {
        "material": ELASTIC | {"yield_stress": 500, "tangent_modulus": 2000},
        "load": {"blocks": blocks, "residual_stress": 25},
        "fatigue": PARIS | {"closure": "schijve", "model": "wheeler", "alloy": "steel", "final_crack_length": 13},
    }
    own, plate = life(all_models=True, **tables).data, plate_life(all_models=True, **tables).data
    assert (own["stop"], own["crack_length"]) == ("final-length", pytest.approx(13))
    lives, expected = ([row["cycles"] for row in each["models"] if "not_run" not in row] for each in (own, plate))
    assert len(set(lives)) == 5
    assert lives == pytest.approx(expected, rel=0.01)


def test_an_overload_comes_at_its_crack_length_and_lives_scatter():
    law = PARIS | {"model": "wheeler", "final_crack_length": 12, "scatter": {"log10_C": 0.1, "percentiles": [10]}}
    tables = {"material": ELASTIC | {"yield_stress": 400, "tangent_modulus": 2000}, "fatigue": law}
    tables["load"] = STEADY | {"events": [{"maximum": 170, "at_crack_length": 11.2}]}
    own, plate = life(**tables).data, plate_life(**tables).data
    assert own["cycles"] == pytest.approx(plate["cycles"], rel=0.01)
    assert own["percentiles"][0]["cycles"] == pytest.approx(plate["percentiles"][0]["cycles"], rel=0.01)
    assert own["cycles"] > 1.5 * plate_life(**tables | {"load": STEADY}).data["cycles"]


def test_two_tips_grow_at_their_own_rates():
    """Far apart in a wide plate, each is an edge crack of a half plane, where 1/√a falls in step with the cycles."""
    cracks = [{"name": "short", "points": [[0, 0], [0.5, 0]]}, {"name": "long", "points": [[200, 0], [199, 0]]}]
    data = life(STRIP | {"outline": box(0, 200, -200, 200), "cracks": cracks}, growth={"extension": 1, "step": 1}).data
    fall = 1 - 2**-0.5
    assert data["cycles"] == pytest.approx(2 * fall / (2e-13 * (1.1215 * 90 * math.sqrt(math.pi)) ** 3), rel=0.007)
    assert (data["crack"], data["crack_length"], data["stop"]) == ("long", pytest.approx(2), "final-length")
    assert data["paths"][0]["points"][-1]["extension"] == pytest.approx((0.5**-0.5 - fall) ** -2 - 0.5, rel=0.01)


def test_a_penny_crack_that_opens_at_the_lowest_load():
    bar = {"state": "axisymmetric", "outline": box(0, 50, -50, 50), "cracks": [{"points": [[0, 0], [1, 0]]}]}
    bar["loads"] = [{"set": edge, "pressure": 1} for edge in ("top", "bottom")]
    data = life(STRIP | bar, load={"maximum": 30, "minimum": -100}, growth={"extension": 0.5, "step": 1}).data
    assert data["cycles"] == pytest.approx(2 * (1 - 1.5**-0.5) / (2e-13 * (200 / math.sqrt(math.pi)) ** 3), rel=0.007)


@pytest.mark.parametrize(
    ("tables", "stop", "cycles"),
    [
        ({"fatigue": PARIS | {"threshold": 800, "K_c": 1e4}}, "arrest", None),
        (
            {"fatigue": PARIS | {"compression": "counted", "K_c": 1e4}, "load": {"maximum": -10, "minimum": -100}},
            "arrest",
            None,
        ),
        ({"fatigue": PARIS | {"K_c": 700}}, "K_c", 0),
        ({"assessment": {"J_c": 2}}, "J_c", 0),
    ],
)
def test_a_crack_that_never_grows(tables, stop, cycles):
    data = life(solver={"refinement": 0.8}, **tables).data
    assert (data["stop"], data["cycles"], len(data["paths"][0]["points"])) == (stop, cycles, 1)


@pytest.mark.slow
def test_yielding_brings_fracture_as_near_as_in_a_plate():
    tables = {"material": ELASTIC | {"yield_stress": 300, "tangent_modulus": 3000}, "assessment": {"J_c": 20}}
    tables["load"] = STEADY | {"maximum": 130}
    own = life(**tables).data
    plate = PLATE | {"height": 150, "crack_length": own["crack_length"]}
    case = {"specimen": plate, "material": tables["material"], "load": {"stress": 130}}
    step = run_case(parse_case(case), "solve").data["steps"][0]
    assert own["stop"] == "J_c"
    assert step["J"] == pytest.approx(20, rel=0.08)
    assert step["J_elastic"] < 15


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"load": {"factor": 1}}, "a life needs a cyclic load"),
        ({"load": {"maximum": 1}}, "load: give exactly one of ratio, minimum"),
        ({"load": {"maximum": "1 MPa", "ratio": 0}}, "load.maximum"),
        ({"fatigue": {"law": "paris"}}, "the paris law needs C, n"),
        ({"fatigue": PARIS | {"nn": 3}}, "fatigue: unknown key 'nn'"),
        ({"fatigue": PARIS | {"model": "wheeler"}}, "needs material.yield_stress"),
        ({"fatigue": PARIS | {"final_crack_depth": 3}}, "final_crack_depth is for a surface crack"),
        ({"fatigue": PARIS | {"flow_stress": 300}}, "a life needs a toughness or a final size"),
        ({"fatigue": PARIS | {"final_crack_length": 9}}, r"above the longest crack \(10\)"),
        ({"growth": {"extension": -1}}, "growth.extension"),
        ({"growth": {"step": 1e-6, "extension": 5}}, "must be at least 0.03 mm"),
    ],
)
def test_bad_input_is_named(tables, message):
    with pytest.raises(ValueError, match=message):
        life(**tables)


def test_a_stored_case_is_the_same_case(tmp_path):
    (tmp_path / "loads.csv").write_text("load\n0\n100\n20\n80\n")
    given = {"specimen": STRIP, "material": ELASTIC, "load": {"history": "loads.csv"}, "fatigue": PARIS}
    case = parse_case(given, tmp_path)
    stored = json.loads(json.dumps(as_data(case)))
    assert as_data(parse_case(stored)) == stored
    assert parse_case(stored).spectrum[0].maximum == 100


@pytest.mark.parametrize("field", [{"temperature": "-10 - x/5"}, {"residual_stress": "20 + 0.4*x"}])
def test_a_field_that_is_applied_first_counts_all_along_the_path(field):
    """Between fixed ends, this cooling gives that stress across the crack."""
    strip = STRIP | {"supports": [{"set": "bottom", "fix": "y"}, {"set": "top", "fix": "y", "displacement": [0, 0.01]}]}
    tables = {"material": ELASTIC | {"thermal_expansion": 1e-5}, "growth": {"extension": 2, "step": 2}}
    data = life(strip | {"loads": []}, load={"maximum": 2, "minimum": 1, **field}, **tables).data
    last = data["paths"][0]["points"][-1]
    same = STRIP | {"supports": strip["supports"], "loads": [], "cracks": [{"points": [[0, 0], [12, 0]]}]}
    case = {"specimen": same, "material": ELASTIC, "load": {"factor": 2, "residual_stress": "20 + 0.4*x"}}
    assert last["K_I"] == pytest.approx(run_case(parse_case(case), "solve").data["steps"][0]["K_I"], rel=0.005)
