"""The closed forms of solids: against exact solutions, published ones and fresh solves, and their own invariants."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ellipe

import cracktip as ct
from studies.tables.solids.design import PLANS

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
ELASTIC, PARIS = ct.Elastic(2e5, 0.3), ct.Paris(C=3e-13, n=3)
METAL, IDEAL = ct.Bilinear(2e5, 0.3, 400, 2000), ct.PerfectlyPlastic(2e5, 0.3, 400)
JOINT = ct.TJoint(thickness=10, weld_size=6, unfused_root=0)


def along(found, key="K_I"):
    return np.array([point.record[key] for point in found[-1].front], float)


def through(orientation, c, radius=100):
    return ct.Pipe(inner_radius=radius, thickness=10, orientation=orientation, side="through", crack_half_length=c)


@given(st.floats(0.08, 1), st.floats(5, 48))
def test_a_small_buried_crack_has_irwins_K_under_the_stress_at_its_place(aspect, ligament):
    plate = ct.EmbeddedCrack(2000, 4000, 100, 0.3, 0.3 / aspect, ligament)
    found = ct.predict(plate, ELASTIC, stress=[100], bending_stress=60, angles=[-90, -30, 0, 45, 90])
    angles, stress = np.radians(along(found, "angle")), 100 + 60 * (1 - (ligament + 0.3) / 50)
    exact = stress * np.sqrt(0.3 * np.pi * np.hypot(np.sin(angles), aspect * np.cos(angles))) / ellipe(1 - aspect**2)
    assert along(found) == pytest.approx(exact, rel=0.015)


def test_a_linear_stress_on_a_penny():
    """A stress s·x/a gives (4/3)·s·√(a/π)·sin φ."""
    found = ct.predict(ct.EmbeddedCrack(200, 400, 100, 1, 1, 49), ELASTIC, face_stress=[-2400, 5000])
    exact = 2 / math.sqrt(math.pi) * (100 + 50 * 2 / 3 * np.sin(np.radians(along(found, "angle"))))
    assert np.all(np.abs(along(found) / exact - 1) < np.minimum(along(found, "K_I_error"), 0.01))


def test_a_corner_crack_at_a_hole_meets_the_reference(reference_rows):
    misses = []
    for row in reference_rows("hole_corner_fe.csv"):
        if (
            row["load"] == "tension"
            and 10 <= row["phi_deg"] <= 80
            and 0.2 <= row["a_over_c"] <= 3
            and row["a_over_t"] <= 0.9
        ):
            a, r = row["a_over_t"], row["r_over_t"]
            width, c = 2 * r * row["half_width_over_r"], a / row["a_over_c"]
            K = ct.predict(ct.CornerCrack(width, 4 * width, 1, a, c, r), ELASTIC, stress=1, angles=row["phi_deg"]).K_I[
                0
            ]
            F = K / math.sqrt(math.pi * a / (1 + 1.464 * min(a / c, c / a) ** 1.65))
            misses.append((abs(F - row["F"]) - 2 * row["one_pixel"]) / row["F"])
    assert len(misses) > 20 and np.quantile(misses, 0.9) < 0.02


def test_through_cracks_meet_the_codes_K_and_the_exact_collapse_of_a_ring():
    """The polynomials are those of ASME Code Case N-513, for a thin shell."""
    for ratio in 1, 2, 4:
        c = ratio * math.sqrt(2050)
        code = np.polynomial.polynomial.polyval(ratio, [1, 0.072449, 0.64856, -0.2327, 0.038154, -0.0023487])
        K = along(ct.predict(through("axial", c, 200), ELASTIC, face_stress=1)).mean()
        assert pytest.approx(code * math.sqrt(math.pi * c), rel=0.12) == K
    for turn in 0.4, 0.8, 1.3:
        limit = ct.predict(through("circumferential", 105 * turn), IDEAL, stress=1, limit_load=True)
        ring = 400 * (math.pi - turn - 2 * math.asin(math.sin(turn) / 2)) / math.pi
        assert 0.97 < limit.limit_stress / ring < 1.15  # a wall's neck is constrained, which the ring leaves out


BODIES = {
    "edge": (lambda a: ct.CornerCrack(60, 150, 10, 8 * a, 12 * a), {"stress": 1, "bending_stress": 0.4}),
    "hole": (lambda a: ct.CornerCrack(80, 200, 10, 8 * a, 6 * a, 6), {"stress": 1, "bearing_stress": 1}),
    "buried": (lambda a: ct.EmbeddedCrack(80, 200, 10, 3 * a, 12 * a, 4 - 3 * a), {"stress": 1}),
    "axial": (lambda a: through("axial", 150 * a), {"pressure": 1}),
    "round": (lambda a: through("circumferential", 150 * a), {"bending_stress": 1}),
}


@settings(max_examples=25)
@given(st.sampled_from(sorted(BODIES)), st.floats(0.1, 0.6), st.floats(1.2, 1.6), st.floats(5, 300))
def test_a_larger_crack_or_a_lower_toughness_is_never_safer(name, size, growth, J_c):
    def failure(size, J_c):
        body, loads = BODIES[name]
        found = ct.predict(body(size), METAL, **loads, J_c=J_c, tensile_strength=550).result.data
        return found[f"failure_{next(iter(loads))}"]

    assert max(failure(size * growth, J_c), failure(size, J_c / growth)) <= 1.01 * failure(size, J_c)


def test_the_critical_size_fails_at_the_load():
    keys = {"stress": 380, "J_c": 25, "tensile_strength": 560}
    found = ct.predict(ct.CornerCrack(60, 150, 10, 2, 3), METAL, **keys, critical_crack_length=True)
    critical = ct.CornerCrack(60, 150, 10, found.critical_depth, found.critical_length)
    assert found.critical_depth > 2 and ct.predict(critical, METAL, **keys).failure_stress == pytest.approx(
        380, rel=2e-3
    )


@pytest.mark.parametrize(
    ("body", "keys", "message"),
    [
        (ct.CornerCrack(60, 150, 10, 9.5, 12), {}, "depth_ratio = 0.95 is outside"),
        (ct.CornerCrack(60, 70, 10, 2, 2, 5), {"bearing_stress": 9}, "twice the width"),
        (ct.CornerCrack(60, 150, 10, 8.5, 8), {"stress": 0, "bending_stress": 100}, "press part of the front shut"),
        (ct.CornerCrack(60, 150, 10, 2, 2), {"angles": 120}, "no point at 120°"),
        (through("axial", 50).at(length=300), {}, "its ends matter"),
        (
            JOINT.at(unfused_root=None),
            {"crack": {"notch": "toe-left", "depth": 1, "half_length": 3}},
            "unfused_root = 0",
        ),
        (ct.CompactTension(50, 25, 25, "solid"), {"stress": None, "force": 1}, "no closed form"),
    ],
)
def test_what_no_table_covers_is_refused(body, keys, message):
    with pytest.raises(ValueError, match=message):
        ct.predict(
            body, ELASTIC, **{key: value for key, value in ({"stress": 100} | keys).items() if value is not None}
        )


def test_a_penny_stays_round_and_has_its_exact_life():
    found = ct.life(
        ct.EmbeddedCrack(200, 400, 100, 1, 1, 49), law=PARIS, maximum=100, ratio=0, final_crack_half_length=4
    )
    exact = 2 * (1 - 4**-0.5) / (3e-13 * (200 / math.sqrt(math.pi)) ** 3)
    assert abs(found.cycles / exact - 1) < min(0.02, found.cycles_error) and found.method == "closed-form"
    assert found.crack_depth == pytest.approx(8, rel=0.02)


def test_a_life_stops_where_predict_says_that_the_body_fails():
    keys = {"J_c": 12, "tensile_strength": 560}
    found = ct.life(ct.CornerCrack(80, 200, 10, 1, 1, 6), METAL, law=PARIS, maximum=250, ratio=0.1, **keys)
    last = ct.CornerCrack(80, 200, 10, found.crack_depth, found.crack_length, 6)
    assert (found.stop, found.method) == ("J_c", "closed-form") and found.crack_depth > found.crack_length
    assert ct.predict(last, METAL, stress=1, **keys).failure_stress == pytest.approx(250, rel=0.01)


@pytest.mark.slow
def test_a_life_by_the_table_is_that_by_remeshing():
    plate, keys = ct.CornerCrack(60, 150, 10, 2, 1.5), {"maximum": 150, "ratio": 0, "final_crack_depth": 4}
    found = ct.check(plate, ELASTIC, law=PARIS, **keys).result.data
    assert abs(found["difference"]["cycles"]) < found["life"]["predict"]["cycles_error"] < 0.1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "keys"),
    [
        (ct.CornerCrack(50, 120, 10, 4, 7), {"stress": [300], "bending_stress": [100], "residual_stress": 80}),
        (JOINT, {"stress": 300, "crack": {"notch": "toe-right", "depth": 3, "half_length": 5}}),
    ],
)
def test_a_verdict_is_within_its_error_of_a_fresh_solve(body, keys):
    ours, solved = (
        run(body, METAL, **keys, J_c=40, **more)
        for run, more in ((ct.predict, {}), (ct.solve, {"refinement": 0.75, "estimate_error": False}))
    )
    assert abs(ours.fracture_stress / solved.fracture_stress - 1) < ours.fracture_stress_error < 0.12
    assert ours.K_largest[0] == pytest.approx(solved.K_largest[0], rel=0.05)


@pytest.mark.slow
def test_a_study_of_a_solid_gives_its_closed_form(tmp_path, examples):
    case = (examples / "solid.toml").read_text().replace('kind = "solid"', 'kind = "solid"\nsymmetry = { y = 0 }')
    case += "yield_stress = 400\ntangent_modulus = 2000\n[load]\nfactor = 3\n"
    case += "[solver]\nrefinement = 0.6\nestimate_error = false\n"
    (tmp_path / "case.toml").write_text(case)
    (tmp_path / "study.toml").write_text(
        'case = "case.toml"\nfactors = [{ key = "specimen.parameters.a", range = [1.5, 4], count = 3 }]\n'
        "design.held_out = 1\n"
    )
    ct.study(tmp_path / "study.toml").save(tmp_path / "table")
    keys = {"parameters": {"r": 5, "t": 10, "a": 3.1, "c": 3}, "factor": 2.5, "J_c": 8}
    found = ct.check(tmp_path / "case.toml", tables=tmp_path / "table", limit=0.08, **keys).result.data
    assert (
        found["passed"]
        and found["predict"]["limited_by"] == "fracture"
        and "K_largest" in found["steps"][0]["difference"]
    )
    with pytest.raises(ValueError, match=r"another solid: specimen\.parameters\.c is 4 here and 3"):
        ct.predict(tmp_path / "case.toml", tables=tmp_path / "table", parameters=keys["parameters"] | {"c": 4})


def test_each_table_counts_its_runs(cracktip, tmp_path):
    found = cracktip("tables", "regenerate", "through_axial", "--dry-run", "--store", tmp_path, "--json")
    assert found["tables"]["through_axial"]["to_run"] > PLANS["through_axial"].runs
