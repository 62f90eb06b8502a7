"""What laboratories and codes ask of a specimen: compliance, T, η and BS 7910's margins."""

from dataclasses import replace

import numpy as np
import pytest

import cracktip as ct
import fem
from geometries.model import Load, Traction

pytestmark = pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
ELASTIC, STEEL = ct.Elastic(200e3, 0.3), ct.Bilinear(200e3, 0.3, 400, 2000)
BEND, COMPACT = ct.ThreePointBend(50, 25, 200, 25, "plane-strain"), ct.CompactTension(50, 25, 25, "plane-strain")
SPECIMENS = [
    ct.CenterCrackPlate(50, 130, 21, "plane-strain"),
    ct.EdgeCrackPlate(50, 130, 11, "plane-strain"),
    ct.EdgeCrackPlate(50, 130, 33, "plane-stress", bending=True),
    ct.EdgeCrackPlate(50, 420, 16, "plane-strain", ends="clamped"),
    ct.CompactTension(50, 10, 29, "plane-stress"),
    ct.ThreePointBend(50, 10, 230, 31, "plane-strain"),
]


@pytest.mark.parametrize("specimen", SPECIMENS)
def test_the_tables_give_the_solved_T_and_compliances(specimen):
    found = ct.check(specimen, ct.Elastic(70e3, 0.33), **{specimen.load: 7})
    (solved,), (predicted,) = found.solved, found.predicted
    assert found.passed
    assert abs(predicted.T / solved.T - 1) < predicted.T_error + solved.T_error < 0.1
    for name in "LLD", "CMOD":
        assert found.predict[f"{name}_compliance"] * 7 == pytest.approx(solved.record[name], rel=0.006)


def test_a_small_centre_crack_has_the_exact_T_and_opening():
    found = ct.predict(ct.CenterCrackPlate(100, 300, 2.5, "plane-stress"), ELASTIC, stress=1)
    assert (found.T_ratio, found.CMOD_compliance) == pytest.approx((-1, 4 * 1.25 / 200e3), rel=0.003)


def test_outside_the_tables_a_prediction_still_gives_J_and_says_what_is_missing():
    found = ct.predict(ct.CenterCrackPlate(100, 300, 1, "plane-stress"), ELASTIC, stress=1)
    assert found[0].J > 0
    assert found[0].T is None
    assert "T and the compliances are not predicted" in found.result.notes[-1]


def test_the_compact_specimen_has_the_standards_load_line_compliance_when_its_pins_bear_narrowly():
    class NarrowPins:
        def model(self, refinement=1.0):
            angles = np.linspace(-np.pi / 2, np.pi / 2, 2001)
            force = np.cos(angles) ** 31 @ np.gradient(angles) * 6.25 * 25
            pin = Traction("pin", lambda _, normals: normals * normals[:, 1:] ** 29 * abs(normals[:, 1:]) / force)
            return replace(COMPACT.model(refinement), loads={"force": Load((pin,))})

    standard = 9 * np.polyval([-9.9314, 20.609, -0.9925, -20.065, 12.219, 2.163], 0.5) * 0.91 / 200e3 / 25
    found = fem.solve(NarrowPins(), ELASTIC, force=1, refinement=2, estimate_error=False)
    assert found.elastic["LLD_compliance"] == pytest.approx(standard, rel=0.005)


def test_eta_of_a_deep_crack_in_pure_bending_is_two():
    # The moment depends only on rotation and ligament², whatever the material.
    plate = ct.EdgeCrackPlate(50, 150, 35, "plane-strain", bending=True)
    early, step = ct.solve(plate, STEEL, collapse_ratio=[0.2, 1.3])
    assert early.eta_LLD is None
    assert abs(step.eta_LLD / 2 - 1) < step.eta_LLD_error < 0.03


def test_eta_turns_the_area_under_a_finely_sampled_record_into_J():
    steps = ct.solve(BEND, STEEL, displacement=np.linspace(0.03, 1.5, 50), estimate_error=False)
    (alone,) = ct.solve(BEND, STEEL, displacement=1.5)
    force = np.array([0, *(step.force for step in steps)])
    for gauge in "LLD", "CMOD":
        plastic = np.array([0, *(step.record[gauge] for step in steps)])
        plastic -= force * steps.result.data[f"{gauge}_compliance"]
        area = np.diff(plastic) @ (force[1:] + force[:-1]) / 2
        J = alone.J_elastic + alone.record[f"eta_{gauge}"] * area / (25 * 25)
        assert pytest.approx(steps[-1].J, rel=0.005) == J


def test_the_error_of_eta_covers_one_long_step_to_its_load():
    plate, steel = ct.CenterCrackPlate(100, 200, 9.3, "plane-stress"), ct.Bilinear(208e3, 0.3, 224, 1170)
    at_once, finely = (ct.solve(plate, steel, stress=loads)[-1] for loads in ([170], np.linspace(20, 170, 30)))
    assert 0.01 < abs(finely.eta_CMOD / at_once.eta_CMOD - 1) < at_once.eta_CMOD_error < 0.06


def test_eta_is_not_given_after_unloading_or_with_residual_stress():
    up, down = ct.solve(COMPACT, STEEL, collapse_ratio=[1.2, 1.0], estimate_error=False)
    assert (up.eta_LLD, down.eta_LLD) == (pytest.approx(2.26, rel=0.04), None)
    (step,) = ct.solve(SPECIMENS[0], STEEL, collapse_ratio=1.02, residual_stress=50, estimate_error=False)
    assert step.eta_CMOD is None


def test_the_load_that_option_1_allows_lies_on_its_curve_and_below_the_solved_one():
    found = ct.check(SPECIMENS[1], STEEL, stress=100, J_c=40, tensile_strength=560)
    option, limit = found.bs7910["option_1"], found.bs7910["limit_stress"]
    L, K_r = option["stress"] / limit, found.solved[0].K_r * option["stress"] / 100
    assert L < 1
    assert K_r == pytest.approx((0.3 + 0.7 * np.exp(-0.5 * L**6)) / np.sqrt(1 + L * L / 2))
    assert 0 < option["margin"] == pytest.approx(found.solve["fracture_stress"] / option["stress"] - 1)
    labels = [line.get_label() for line in found.plot("failure-assessment").axes[0].lines]
    assert {"finite elements", "BS 7910 Option 1", "BS 7910 Option 2"} <= set(labels)


def test_a_tough_part_stops_at_the_cut_off_and_a_plateau_stops_it_at_yield():
    plate = ct.CenterCrackPlate(50, 100, 10, "plane-stress")
    option = ct.predict(plate, STEEL, stress=100, J_c=3000, tensile_strength=560).bs7910["option_1"]
    assert (option["limited_by"], option["stress"]) == ("cut-off", pytest.approx(480 * 0.8))
    found = ct.predict(plate, STEEL, stress=100, J_c=40, tensile_strength=560, yield_plateau=True).bs7910
    assert (found["plateau_strain"], found["option_1"]["stress"]) == pytest.approx((0.0225, 400 * 0.8))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"J_c": 50, "tensile_strength": 300}, "below the yield stress"),
        ({"J_c": 50, "yield_plateau": False, "plateau_strain": 0.01}, "contradicts"),
    ],
)
def test_strengths_that_cannot_be_used_are_refused(keys, cause):
    with pytest.raises(ValueError, match=cause):
        ct.predict(SPECIMENS[0], STEEL, stress=100, **keys)
