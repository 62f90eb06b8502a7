"""Each assessment, on a driver whose answers are known exactly."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from assessments.critical_size import critical_size
from assessments.failure import Criteria, failure_of
from assessments.life import Cycling, Lives, crack_of
from assessments.strengths import Strengths
from assessments.tearing import Resistance
from driving import MAIN, NEVER, Critical, Driver
from predictors.fatigue import GrowthLaw, Spectrum, grow

E, HALF_WIDTH = 2e5, 200.0
STEEL = Strengths(E, 300, 500, 0.0, np.array([0, 1.0]), np.array([300.0, 2000]))


@dataclass(frozen=True)
class Griffith(Driver):
    """K = σ·√(πa) whatever the width, and the net section collapses. J is known up to `reach`."""

    size: tuple = (10.0,)
    reach: float = math.inf
    residual: float = 0.0
    shut: bool = False
    edges, largest = (HALF_WIDTH,), (0.95 * HALF_WIDTH,)

    def sized(self, size):
        return replace(self, size=size)

    def intensities(self, sizes):
        return np.sqrt(np.pi * sizes), self.residual * np.sqrt(np.pi * sizes)

    def load_at_J(self, J, with_error=True):
        if self.size[0] > self.reach:
            return Critical(0.0, beyond="too long")
        return NEVER if self.shut else Critical(math.sqrt(J * E / math.pi / self.size[0]) - self.residual, 0.01)

    def limit_load(self, flow, with_error=True):
        return Critical(flow.stresses[MAIN] * (1 - self.size[0] / HALF_WIDTH), 0.02)

    def reversed(self):
        return replace(self, shut=True)

    def relaxed(self):
        return replace(self, residual=0.0) if self.residual < 0 else None


def J_at(stress, size=10.0):
    return stress**2 * math.pi * size / E


def verdict(J_c, metal=STEEL, driver=None):
    return failure_of(driver or Griffith(), Criteria(J_c, {MAIN: metal} if metal else {}))[0]


def test_the_lowest_load_governs_and_fracture_ends_at_the_tensile_strength():
    brittle, tough, tougher = (verdict(J_at(stress)) for stress in (200, 450, 480))
    assert (brittle.failure, brittle.limited_by) == (pytest.approx(200), "fracture")
    assert (tough.failure, tough.limited_by, tough.fracture.load) == (380, "collapse", pytest.approx(450))
    assert (tougher.failure, tougher.fracture, tougher.breaking) == (380, None, 475)
    assert not tough.is_lower_bound


def test_without_a_tensile_strength_collapse_is_at_yield_and_a_lower_bound():
    found = verdict(J_at(600), replace(STEEL, tensile_strength=None))
    assert (found.failure, found.is_lower_bound, found.fracture.load) == (285, True, pytest.approx(600))


def test_a_range_that_ends_first_gives_no_verdict():
    assert verdict(100, driver=Griffith(reach=5)).failure is None


def test_the_error_takes_in_a_way_of_failing_that_may_come_first():
    assert verdict(J_at(379)).lowest.error == pytest.approx(379 / (380 / 1.02) - 1)


def test_a_compressive_residual_stress_is_credited_only_to_an_elastic_body():
    pressed = Griffith(residual=-100)
    assert [verdict(J_at(200), metal, pressed).failure for metal in (None, STEEL)] == pytest.approx([300, 200])


@pytest.mark.parametrize(("J_c", "size", "way"), [(J_at(100, 60), 60, "fracture"), (1e4, 150, "collapse")])
def test_the_critical_size_is_that_of_the_way_that_comes_first(J_c, size, way):
    for start in (10.0, 180.0):
        found = critical_size(Griffith((start,)), Criteria(J_c, {MAIN: STEEL}), 100)
        assert (found.size[0], found.way[0]) == (pytest.approx(size, rel=1e-3), way)
    assert way == "collapse" or found.error == pytest.approx(0.02, rel=0.02)  # twice that of the load


def test_the_end_of_a_range_is_no_critical_size():
    found = critical_size(Griffith(reach=30), Criteria(J_at(100, 60)), 100)
    assert found.size is None and "too long" in found.missing


@given(st.floats(0.1, 0.6))
def test_a_crack_tears_until_its_slope_meets_the_curves(m):
    curve, extension = Resistance(lambda grown: 100 * grown**m), 10 * m / (1 - m)
    found, tearing = failure_of(Griffith(), Criteria(resistance=curve))
    assert tearing.extension == pytest.approx(extension, rel=0.04)
    assert J_at(found.failure, 10 + extension) == pytest.approx(curve.J(extension), rel=2e-4)
    assert (found.limited_by, found.is_lower_bound) == ("tearing", False)
    assert failure_of(Griffith(), Criteria(resistance=replace(curve, reach=(0, 0.5))))[0].is_lower_bound


def life(criteria, driver=None, low=0.0):
    driver = driver or Griffith()
    lives = Lives(Cycling(driver, criteria, 100, low), crack_of(driver))
    law = GrowthLaw(C=1e-12, n=3, compression=False)
    return lives.grown(lambda crack: grow(crack, Spectrum.blocks([(100, low, 1)]), law))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("J_c", "keys", "low", "size", "stop"),
    [
        (J_at(100, 60), {}, 0, 60, "J_c"),
        (1e4, {}, 0, 150, "net-section-collapse"),
        (1e4, {}, -300, 50, "net-section-collapse"),  # in compression
        (J_at(100, 60), {"reach": 30}, 0, 30, "end-of-range"),
    ],
)
def test_a_life_is_pariss_integral_up_to_the_size_that_fails(J_c, keys, low, size, stop):
    found = life(Criteria(J_c, {MAIN: STEEL}), Griffith(**keys), low).life
    assert (found.size[0], found.stop) == (pytest.approx(size, rel=1e-3), stop)
    assert found.cycles == pytest.approx(2 * (10**-0.5 - size**-0.5) / (1e-6 * math.pi**1.5), rel=1e-3)


def test_a_compressive_residual_stress_slows_growth_only_as_far_as_it_stays_elastic():
    weak = Criteria(J_at(100, 60), {MAIN: replace(STEEL, yield_stress=140)})
    kept, relaxed = (life(weak, Griffith(residual=residual)).life.cycles for residual in (-40, -90))
    assert relaxed == pytest.approx(kept, rel=1e-6)
    assert kept == pytest.approx(life(weak).life.cycles / 0.6**3, rel=1e-3)


@pytest.mark.parametrize("n", [0.05, 0.1, 0.2])
def test_the_burst_pressure_is_the_highest_that_a_swelling_tube_carries(n):
    """A thin tube of σ = K·εⁿ, whose yield criterion is C times Tresca's, thins and swells by its hoop strain."""
    strain, C = np.linspace(0, 1, 20_001), (1 + 2 / math.sqrt(3)) / 2
    metal = Strengths.of(1e9, strain, 800 * strain**n)
    metal = replace(metal, tensile_strength=metal.peak[0])
    hoop = -minimize_scalar(lambda e: -C * 800 * (C * e) ** n * math.exp(-2 * e), bounds=(1e-6, 1)).fun
    assert 2 / math.sqrt(3) * metal.bursting_stress(metal.tensile_strength) == pytest.approx(hoop, rel=2e-3)
