"""BS 7910's curves against values worked by hand, and what they take from a stress–strain curve."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from assessments.standard import curve, cut_off
from assessments.strengths import Strengths, plateau_of
from predictors.tensile.certificate import estimated_plateau

option_1, option_2 = partial(curve, "option_1"), partial(curve, "option_2")
STEEL = Strengths(210e3, 350, 500, 0.0, np.array([0, 0.1]), np.array([350.0, 550]))
PLASTIC = np.linspace(0, 0.15, 400)


def test_option_1_by_hand():
    # μ = 0.6 and N = 0.09: f(1) = (0.3 + 0.7·e^−0.6)/√1.5, and f(1.2) = f(1)·1.2^−5.056.
    assert option_1(STEEL, [0, 0.5, 1, 1.2]) == pytest.approx([1, 0.9367, 0.5586, 0.2222], abs=1e-4)
    assert option_1(replace(STEEL, yield_stress=700, tensile_strength=800), 1) == pytest.approx(0.6684, abs=1e-4)
    assert cut_off(STEEL) == pytest.approx(425 / 350)


def test_a_plateau_drops_option_1_to_where_option_2_leaves_it():
    assert estimated_plateau(350) == pytest.approx(0.024375)
    metal = Strengths(210e3, 350, 500, 0.02, np.array([0, 0.02, 0.1]), np.array([350.0, 350, 550]))
    for option in option_1, option_2:  # λ = 13
        assert option(metal, [1 - 1e-9, 1 + 1e-9]) == pytest.approx([1.5**-0.5, (13 + 1 / 26) ** -0.5])


def test_option_2_by_hand():
    # At 420 MPa the strain is 0.002 + 0.035, so E·ε/σ = 18.5.
    assert option_2(STEEL, [0, 1.2, 2]) == pytest.approx([1, (18.5 + 1.44 / 37) ** -0.5, 0], abs=1e-5)


def test_the_tensile_strength_of_a_power_law_is_that_of_considere():
    metal = Strengths.of(1e9, strain := np.linspace(0, 1, 5001), 800 * strain**0.2)
    assert metal.tensile_strength is None  # a law has none of its own
    assert metal.peak[0] == pytest.approx(800 * (0.2 / np.e) ** 0.2, rel=1e-4)
    assert metal.yield_stress == pytest.approx(800 * 0.002**0.2)


@pytest.mark.parametrize("seed", range(20))
def test_a_plateau_is_measured_and_a_rounded_or_straight_curve_has_none(seed):
    random = np.random.default_rng(seed)
    length, n, tilt = random.uniform(0.008, 0.04), random.uniform(0.1, 0.25), random.choice([0, 1])
    stress = 350 * (1 + tilt * np.minimum(PLASTIC, length)) * np.maximum(PLASTIC / length, 1) ** n
    assert plateau_of(PLASTIC, stress) == pytest.approx(length, abs=5e-4)
    assert plateau_of(PLASTIC, 350 * (1 + PLASTIC / 0.002) ** random.uniform(0.01, 0.25)) == 0
    assert plateau_of(PLASTIC, 350 + random.uniform(0, 3000) * PLASTIC) == 0
