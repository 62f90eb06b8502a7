"""Parts whose cracks close over some of their length, against the closed form for a crack in a bending field."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from regressions import OutOfRangeError, dump_table
from studies import parse_case, run_case
from studies.cases.common.family import Options
from studies.doe import Execution, parse_study, run_study

ELASTIC = {"youngs_modulus": 210e3, "poisson_ratio": 0.3}
PARIS = {"law": "paris", "C": 2e-13, "n": 3, "rate_unit": "mm/cycle", "k_unit": "MPa*mm^0.5"}
QUICK = {"estimate_error": False}


def bent(start, end, stress="2*x", half_width=50, **keys):
    """A plate with `stress` on its ends, and a crack along y = 0."""
    w, h = half_width, 3 * half_width
    specimen = {
        "kind": "part",
        "state": "plane-strain",
        "outline": [{"at": [-w, -h], "edge": "bottom"}, [w, -h], {"at": [w, h], "edge": "top"}, [-w, h]],
        "cracks": [{"name": "c", "points": [[start, 0], [end, 0]]}],
        "loads": [{"set": "top", "traction": [0, stress]}, {"set": "bottom", "traction": [0, f"-({stress})"]}],
    }
    return {"specimen": specimen | keys, "material": ELASTIC}


def solve(case):
    return run_case(parse_case(case), "solve")


def life(case, load, fatigue=None, **tables):
    data = {**case, "load": load, "fatigue": PARIS | (fatigue or {}), "solver": QUICK, **tables}
    return run_case(parse_case(data), "life", Options())


def open_K(reach, gradient=2):
    """Of a tip at `reach` past the line of no stress. The faces part, with no K, at a third of that before the line."""
    return gradient * math.sqrt(math.pi) * (2 * reach / 3) ** 1.5


@pytest.mark.parametrize("seed", range(4))
def test_the_open_tip_has_the_K_of_a_crack_that_ends_where_its_faces_part(seed):
    offset, factor = np.random.default_rng(seed).uniform([-2, 0.1], [2, 30])
    for sign in (1, -1):
        result = solve(bent(-5, 5, f"2*(x + {offset})", 200) | {"load": {"factor": sign * factor}})
        shut, tip = result.data["steps"][0]["tips"][::sign]
        assert tip["K_I"] == pytest.approx(factor * open_K(5 + sign * offset), rel=tip["K_I_error"])
        assert tip["K_I_error"] < 0.1
        assert shut["K_I"] < 0.02 * tip["K_I"]


def test_the_fracture_factor_has_contact_unless_that_is_never_wanted():
    def fracture(contact):
        result = solve(bent(-20, 20, contact=contact) | {"assessment": {"J_c": 10}, "solver": QUICK})
        return result.data["fracture_factor"], [warning.kind for warning in result.warnings]

    assert fracture(False) == (pytest.approx(8.54, rel=0.005), ["contact"])
    assert fracture(True) == (pytest.approx(8.54, rel=0.005), [])
    assert fracture("never") == (pytest.approx(9.47, rel=0.005), ["faces-overlap"])


def test_a_search_finds_its_own_overlap():
    """The solved load leaves the crack open, and the fracture load does not."""
    tables = {"load": {"factor": 0.1, "residual_stress": 10}, "assessment": {"J_c": 10}}
    result = solve(bent(-5, 5, half_width=200) | tables)
    factor = result.data["fracture_factor"]
    assert open_K(5 + 5 / factor, 2 * factor) == pytest.approx(math.sqrt(10 * 210e3 / 0.91), rel=0.003)


@pytest.mark.parametrize("metal", [{}, {"yield_stress": 400, "tangent_modulus": 2000}])
def test_a_load_that_shuts_every_tip_has_no_fracture_factor(metal):
    result = solve(bent(-20, 20, "-100") | {"material": ELASTIC | metal, "assessment": {"J_c": 10}, "solver": QUICK})
    assert result.data["fracture_factor"] is None
    assert any("no fracture_factor" in warning for warning in result.warnings) and result.failure is None
    assert result.data["limited_by"] == ("collapse" if metal else None)


@pytest.mark.slow
@pytest.mark.parametrize(("ratio", "tips"), [(0, 1), (-1, 2)])
def test_a_life_follows_the_K_with_contact(ratio, tips):
    final = {"final_crack_length": 10 + 4 * tips}
    result = life(bent(-5, 5, half_width=200), {"maximum": 20, "ratio": ratio}, final)
    assert result.data["cycles"] == pytest.approx(quad(lambda a: 1 / (2e-13 * open_K(a, 40) ** 3), 5, 9)[0], rel=0.01)


@pytest.mark.slow
def test_a_life_with_a_load_that_stays_on_has_a_range_that_is_not_too_small():
    """The residual stress moves the line of no stress, so that K is not linear over the cycle."""

    def rate(a):
        return 2e-13 * (open_K(a + 20 / 40, 40) - open_K(a + 20 / 20, 20)) ** 3

    load = {"maximum": 20, "ratio": 0.5, "residual_stress": 20}
    cycles = life(bent(-5, 5, half_width=200), load, {"final_crack_length": 12}).data["cycles"]
    assert 0.96 < cycles / quad(lambda a: 1 / rate(a), 5, 7)[0] < 1.005


@pytest.mark.slow
def test_faces_that_bear_on_each_other_open_a_tip_that_would_seem_closed():
    load, growth = {"maximum": 3, "ratio": 0}, {"extension": 1}
    touching, free = (life(bent(-50, 15, contact=rule), load, growth=growth) for rule in (False, "never"))
    assert touching.data["paths"][0]["points"][0]["K_I"] == pytest.approx(10.8 * math.sqrt(1000), rel=0.005)
    assert touching.data["stop"] != free.data["stop"] == "arrest"


def test_a_crack_that_is_shut_throughout_arrests():
    assert life(bent(-20, 20, "-100"), {"maximum": 1, "ratio": 0.1}, {"K_c": 2000}).data["stop"] == "arrest"


def test_a_tip_that_opens_at_both_ends_of_a_cycle_is_refused():
    with pytest.raises(ValueError, match="opens at both ends"):
        life(bent(-50, 15), {"maximum": 3, "minimum": -0.2}, growth={"extension": 1})


@pytest.mark.slow
def test_a_table_has_contact_and_refuses_the_reversed_load(tmp_path):
    def case(a):
        return bent("-a", "a", half_width=200, parameters={"a": a})

    factor = {"key": "specimen.parameters.a", "levels": [4, 5, 6]}
    study = parse_study({"case": case(5), "factors": [factor], "design": {"held_out": 2}})
    table = run_study(study, Execution(tmp_path / "store", workers=1)).table
    (tmp_path / "bent.json").write_text(dump_table(table), encoding="utf-8")
    result = run_case(parse_case(case(5.4)), "predict", Options(tmp_path))
    (step,) = result.data["steps"]
    assert step["K_I"] == pytest.approx(open_K(5.4), rel=step["K_I_error"])
    assert "faces-overlap" not in [warning.kind for warning in result.warnings]
    with pytest.raises(OutOfRangeError, match="the faces touch"):
        run_case(parse_case(case(5.4) | {"load": {"factor": -1}}), "predict", Options(tmp_path))
    with pytest.raises(OutOfRangeError, match="the faces touch"):
        cyclic = {"load": {"maximum": 1, "ratio": -1}, "fatigue": PARIS | {"K_c": 2000}}
        run_case(parse_case(case(5.4) | cyclic), "life", Options(tmp_path))
