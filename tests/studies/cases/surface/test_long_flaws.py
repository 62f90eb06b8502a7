"""The closed forms of long and endless flaws, clamped ends, closing loads and high residual stress."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cracktip as ct
from predictors import FlowCurve

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
ELASTIC = ct.Elastic(2e5, 0.3)
STEEL = ct.Material(youngs_modulus=207e3, poisson_ratio=0.3, yield_stress=450, tensile_strength=560)
ROUND = ct.RambergOsgood(195e3, 0.29, 300, 8, 1.3)
QUICK = {"refinement": 0.7, "tip_size": 0.3, "estimate_error": False}
LAW = ct.Paris(C=3e-13, n=3)


def test_endless_cracks_have_the_published_coefficients(reference_rows):
    rows = [x for x in reference_rows("pipe_long_crack_g.csv") if x["a_over_t"] and x["Ri_over_t"] <= 100]
    misses = []
    for row in rows:
        a = 10 * row["a_over_t"]
        pipe = ct.Pipe(10 * row["Ri_over_t"], 10, row["orientation"], row["surface"], a, 1e6)
        for power in 0, 1:
            found = ct.predict(pipe, ELASTIC, face_stress=[1 - power, power * 10 / a])[0].K_I
            misses.append(abs(found / np.sqrt(np.pi * a) / row[f"G{power}"] - 1))
    assert len(misses) > 150 and np.percentile(misses, 90) < 0.01 and max(misses) < 0.05


@pytest.mark.parametrize("orientation", ["axial", "circumferential"])
def test_a_longer_flaw_is_weaker_out_to_the_endless_one(orientation):
    load = {"pressure": 1} if orientation == "axial" else {"stress": 10}
    found = [
        ct.predict(ct.Pipe(150, 10, orientation, "outside", 5, c), STEEL, **load, J_c=100)
        for c in (10, 30, 100, 300, 1000, 3000, 1e5)
    ]
    loads, K = np.array([(each.failure_stress, each[0].K_I) for each in found]).T
    assert (np.diff(loads) < 0.02 * loads[1:]).all() and loads[-1] < 0.8 * loads[0]
    assert (np.diff(K) > -0.02 * K[1:]).all()
    assert [any("endless" in x for x in each.warnings) for each in found[3::3]] == [False, True]


@given(st.floats(0.05, 0.85), st.floats(0, 1), st.floats(10, 120), st.booleans(), st.booleans(), st.floats(30, 400))
def test_any_inspected_flaw_has_a_failure_load(depth, along, slenderness, axial, inside, J_c):
    a, way = 10 * depth, "axial" if axial else "circumferential"
    pipe = ct.Pipe(5 * slenderness - 10, 10, way, "inside" if inside else "outside", a, a * (300 / a) ** along)
    found = ct.predict(pipe, STEEL, pressure=0.1, J_c=J_c)
    assert 0 < found.failure_pressure_error < 0.5
    assert 0.05 * 450 < found.failure_pressure * (slenderness - 1) / 2 < 1.16 * 560


def test_the_limit_load_of_a_ring_lies_between_its_ligaments_bounds():
    """At least the ligament's area flows, and at most it does so in plane strain."""
    metal = ct.PerfectlyPlastic(2e5, 0.3, 300)
    found = ct.predict(ct.Pipe(200, 10, "circumferential", "outside", 5, 1e4), metal, stress=10, limit_load=True)
    assert 0.49 * 300 < found.limit_stress < 0.5 * 2 / np.sqrt(3) * 300 * 1.15


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "loads"),
    [
        (ct.Pipe(120, 10, "axial", "outside", 6, 250), {"pressure": [5, 10]}),
        (ct.Pipe(100, 10, "axial", "inside", 4, 1e5), {"pressure": [5, 15]}),
        (ct.Pipe(80, 10, "circumferential", "inside", 5, 1e4), {"stress": [50, 100], "bending_stress": [20, 40]}),
        (ct.Pipe(90, 10, "circumferential", "outside", 6, 30), {"bending_stress": [100, 200], "stress": [-40, -80]}),
        (ct.SurfaceCrackPlate(100, 250, 10, 6, 30, ends="clamped"), {"stress": [80, 160]}),
        (ct.SurfaceCrackPlate(200, 500, 10, 8.8, 25), {"stress": [80, 160], "bending_stress": [-30, -60]}),
        (ct.SurfaceCrackPlate(200, 500, 10, 3, 10), {"stress": [20, 40], "face_stress": 370}),
    ],
    ids=["long", "endless", "ring", "compressed", "clamped", "closing", "overmatched"],
)
def test_the_fracture_load_is_within_its_error_of_the_solve(body, loads):
    found = ct.check(body, ROUND, **loads, J_c=40, **QUICK)
    miss, error = abs(found.difference["fracture_stress"]), found.predict["fracture_stress_error"]
    assert miss < min(error, 0.15 if "face_stress" in loads else 0.06)
    assert pytest.approx(found.predicted[-1].K_I, rel=found.predicted[-1].record["K_I_error"]) == found.solved[-1].K_I


def test_clamps_take_off_K_what_the_solve_does():
    free, clamped = (ct.SurfaceCrackPlate(100, 200, 10, 7, 35, ends=ends) for ends in ("free", "clamped"))
    lean = {"sectors": 8, "ring_growth": 1.8, "tip_size": 0.05, "estimate_error": False}
    solved = ct.solve(clamped, ELASTIC, stress=1, **lean)[0].K_I / ct.solve(free, ELASTIC, stress=1, **lean)[0].K_I
    predicted = ct.predict(clamped, ELASTIC, stress=1)[0].K_I / ct.predict(free, ELASTIC, stress=1)[0].K_I
    assert solved < 0.97 and predicted == pytest.approx(solved, abs=0.01)


def test_a_ring_grows_as_its_own_K_says_and_then_breaks():
    def ring(a):
        return ct.Pipe(100, 10, "circumferential", "inside", a, 400)

    cycled = {"law": LAW, "maximum": 100, "ratio": 0, "cycled": "stress"}
    depths = np.linspace(2, 5, 31)
    rates = [3e-13 * ct.predict(ring(a), ELASTIC, stress=100)[0].K_I ** 3 for a in depths]
    life = ct.life(ring(2), ELASTIC, **cycled, final_crack_depth=5)
    assert life.cycles == pytest.approx(np.trapezoid(np.reciprocal(rates), depths), rel=3e-3)
    assert ct.life(ring(2), STEEL, **cycled, J_c=100).leak_before_break["verdict"] == "break"


def test_a_plateau_is_told_from_a_curve_that_only_levels_off():
    assert FlowCurve.tabulated(205e3, [0, 0.015, 0.1], [355, 355, 520]).has_plateau
    assert not FlowCurve.tabulated(205e3, [0, 0.015, 0.1], [355, 500, 520]).has_plateau
    assert not FlowCurve.ramberg_osgood(205e3, 355, 10, 1).has_plateau
