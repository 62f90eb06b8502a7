"""Scatter, tolerable flaws and inspection, against exact results and against single cases."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import cracktip as ct
from studies.sections.scatter import Distribution

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
ELASTIC, PARIS = ct.Elastic(2e5, 0.3), ct.Paris(C=3e-13, n=3)
STEEL = ct.Material(youngs_modulus=2e5, poisson_ratio=0.3, yield_stress=400, tensile_strength=520, yield_plateau=False)
WIDE = ct.CenterCrackPlate(2000, 8000, 10, "plane-stress")
PLATE = ct.SurfaceCrackPlate(width=400, height=1200, thickness=20, crack_depth=4, crack_half_length=10)


def lognormal(deviation):
    return {"distribution": "lognormal", "cov": math.sqrt(math.expm1(deviation**2))}


@given(st.floats(-6, 6))
def test_each_distribution_is_scipys(place):
    for keys, exact in [
        ({"distribution": "normal", "cov": 0.5}, stats.truncnorm(-2, np.inf, 2, 1)),
        (lognormal(0.3), stats.lognorm(0.3, scale=2)),
        ({"distribution": "lognormal", "deviation": stats.lognorm(0.3, scale=2).std()}, stats.lognorm(0.3, scale=2)),
        ({"distribution": "weibull", "shape": 4}, stats.weibull_min(4, scale=2 / math.log(2) ** 0.25)),
        ({"distribution": "uniform", "half_width": 1}, stats.uniform(1, 2)),
    ]:
        value = exact.ppf(stats.norm.cdf(place))
        assert Distribution(**keys).at(place, 2, is_signed=False) == pytest.approx(value, rel=1e-5, abs=1e-9)


def test_a_probability_is_exact_down_to_one_in_a_million():
    scatter = {"assessment.J_c": lognormal(0.3), "crack_length": lognormal(0.2), "load.stress": lognormal(0.1)}
    found = ct.predict(WIDE, ELASTIC, stress=[185, 300, 500], J_c=20, scatter=scatter)
    spread = math.hypot(0.15, 0.1, 0.1, found.failure_stress_error / 2)
    exact = stats.norm.cdf(np.log(found.stress / math.sqrt(20 * 2e5 / (5 * math.pi))) / spread)
    ours, errors = (found.columns[key] for key in ("probability_of_failure", "probability_of_failure_error"))
    assert exact[0] < 1.5e-6 and np.all(np.abs(ours / exact - 1) < errors) and errors.max() < 0.1
    assert found.importance[0] == {"input": "assessment.J_c", "share": pytest.approx(0.15**2 / spread**2, rel=0.01)}


def test_the_master_curve_brings_its_own_scatter():
    keys = {"master_curve": {"T0": 0}, "service_temperature": 0, "front_length": 25.4, "scatter": {}}
    found = ct.predict(WIDE.at(state="plane-strain"), ELASTIC, stress=[200, 500], **keys)
    exact = -np.expm1(-(((found.K_I / 1000**0.5 - 20) / 88) ** 4))
    assert found.columns["probability_of_failure"] == pytest.approx(exact, rel=0.05)


def test_a_flaw_past_the_tables_end_counts_as_a_failure():
    scatter = {"crack_depth": {"distribution": "normal", "deviation": 1}}
    found = ct.predict(PLATE.at(crack_depth=14, crack_half_length=30), ELASTIC, stress=10, J_c=100, scatter=scatter)
    assert found.probability_of_failure == pytest.approx(stats.norm.cdf(-4), rel=0.06)
    assert any("count as failures: a/t" in warning for warning in found.warnings)


def test_the_probability_against_cycles_is_that_of_the_exact_life():
    keys = {"law": PARIS, "maximum": 100, "ratio": 0, "final_crack_length": 20}
    found = ct.life(WIDE, **keys, scatter={"fatigue.C": lognormal(0.4), "maximum": lognormal(0.1)})
    median = 2 * (5**-0.5 - 10**-0.5) / (3e-13 * (100 * math.pi**0.5) ** 3)
    for row in found.probability_of_failure:
        exact = stats.norm.cdf(math.log(row["cycles"] / median) / 0.5)
        assert abs(row["probability_of_failure"] / exact - 1) < row["probability_of_failure_error"] < 0.1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"scatter": {"depth": lognormal(0.1)}}, "has no number 'depth'"),
        ({"scatter": {"J_c": {"distribution": "weibull", "cov": 0.1}}}, "takes shape, not cov"),
        ({"scatter": {"stress": lognormal(0.1)}, "J_c": None}, "needs a toughness"),
        ({"tolerable_flaws": True}, "is for a surface crack"),
    ],
)
def test_what_cannot_be_asked_is_refused(keys, message):
    with pytest.raises(ValueError, match=message):
        ct.predict(WIDE, ELASTIC, **{"stress": 100, "J_c": 20} | keys)


def test_a_tolerable_flaw_just_bears_the_load():
    keys = {"stress": 300, "J_c": 25}
    short, long = ct.predict(PLATE, STEEL, **keys, tolerable_flaws=[3, 40]).tolerable_flaws
    assert (short["limited_by"], long["limited_by"]) == ("end-of-range", "fracture")
    assert short["crack_depth"] == pytest.approx(6, rel=0.01) and 0 < long["crack_depth_error"] < 0.35

    def at(depth):
        return ct.predict(PLATE.at(crack_depth=depth, crack_half_length=40), STEEL, **keys)

    assert at(long["crack_depth"]).failure_stress == pytest.approx(300, rel=1e-3)
    assert at(long["bs7910_depth"]).bs7910["option_1"]["stress"] == pytest.approx(300, rel=1e-3)


def test_a_flaw_that_is_tolerable_for_a_life_has_that_life():
    keys = {"law": PARIS, "maximum": 100, "ratio": 0, "final_crack_depth": 14}
    found = ct.life(PLATE, ELASTIC, **keys, required_cycles=2e5, tolerable_flaws=[20])
    flaw = PLATE.at(crack_depth=found.tolerable_flaws[0]["crack_depth"], crack_half_length=20)
    assert found.verdict == "holds" and ct.life(flaw, ELASTIC, **keys).cycles == pytest.approx(2e5, rel=3e-3)


def test_an_inspection_comes_before_half_of_the_life_of_what_it_could_miss():
    keys = {"law": PARIS, "maximum": 100, "ratio": 0, "final_crack_length": 40}
    found = ct.life(WIDE, **keys, detectable_size={"crack_length": "2 cm"})
    exact = 2 * (10**-0.5 - 20**-0.5) / (3e-13 * (100 * math.pi**0.5) ** 3)
    assert 0.48 * exact < found.inspection_interval < 0.5 * exact


def test_a_flaw_that_starts_at_its_final_size_ends_the_range_of_tolerable_ones():
    keys = {"law": PARIS, "maximum": 100, "ratio": 0, "required_cycles": 1, "tolerable_flaws": [20, 150]}
    found = ct.life(PLATE.at(width=1000, height=3000), ELASTIC, **keys, final_crack_depth=8).tolerable_flaws
    assert [row["crack_depth"] for row in found] == pytest.approx([8, 8], rel=0.01)
    assert {row["limited_by"] for row in found} == {"end-of-range"}
