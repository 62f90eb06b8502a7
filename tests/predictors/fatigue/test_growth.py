import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp

from predictors.fatigue import (
    EffectiveRange,
    Equivalence,
    Event,
    GrowthLaw,
    Spectrum,
    Wheeler,
    Willenborg,
    center_crack,
    compact_tension,
    growth,
    surface_crack,
    tabulated_crack,
)
from predictors.fatigue import grow as grow_crack
from predictors.plates.handbook import compact_tension_K
from predictors.surface.newman_raju import surface_crack_K

PARIS = GrowthLaw(3e-13, 3.0)
WIDE = center_crack(2, 1e7, 20)
STEADY = Spectrum.constant(100, 0)
BLOCKS = Spectrum.blocks([(100, 10, 3), (60, 30, 40), (80, 20, 7)])


def exact(span, n=3.0, C=PARIS.C, start=1.0, end=10.0):
    return (start ** (1 - n / 2) - end ** (1 - n / 2)) / (C * (span * math.sqrt(math.pi)) ** n * (n / 2 - 1))


@settings(max_examples=12)
@given(st.floats(2.2, 5), st.floats(5, 12))
def test_paris_against_its_exact_integral(n, decades):
    C = exact(100, n, 1.0) / 10**decades
    life = grow_crack(WIDE, STEADY, GrowthLaw(C, n))
    assert (life.stop, life.size) == ("final-length", (10,))
    assert life.cycles == pytest.approx(10**decades, rel=2e-4)


@pytest.mark.parametrize("every_cycle", [False, True])
def test_blocks_against_the_exact_integral(every_cycle):
    span = ((3 * 90**3 + 40 * 30**3 + 7 * 60**3) / 50) ** (1 / 3)
    life = grow_crack(WIDE, BLOCKS, PARIS, every_cycle=every_cycle)
    assert life.cycles == pytest.approx(exact(span), rel=1e-4)
    assert (life.evaluated == life.cycles) == every_cycle


def test_forman_mettu_with_closure_against_quadrature_up_to_fracture():
    law = GrowthLaw(3e-13, 3.2, 0.5, 0.7, 150, 2000, "schijve")

    def rate(a):
        K = compact_tension_K(8000, a, 50, 10)
        span = 0.7 * K * (0.55 + 0.33 * 0.3 + 0.12 * 0.09)
        return 3e-13 * span**3.2 * (1 - 150 / span) ** 0.5 / max(1 - K / 2000, 1e-12) ** 0.7

    life = grow_crack(compact_tension(15, 50, 10), Spectrum.constant(8000, 0.3), law)
    assert life.stop == "K_c"
    assert compact_tension_K(8000, life.size[0], 50, 10) == pytest.approx(2000, rel=0.02)
    assert life.cycles == pytest.approx(quad(lambda a: 1 / rate(a), 15, life.size[0])[0], rel=2e-4)


@pytest.mark.parametrize(
    ("closure", "low", "expected"),
    [
        ("none", -1, 1),
        ("schijve", 0.5, 0.5 * 0.745),
        ("schijve", -1, 0.5842),
        ("emelyanov", 0.5, 0.5 * 0.70784375),
        ("emelyanov", 0.72, 0.3 * 0.8375173),
        ("emelyanov", 0.9, 0.1),
        ("schijve", 0.9, 0.1),
        ("newman", 0, 1 - 0.345 * math.cos(0.15 * math.pi) ** 0.5),
        ("newman", -1, 1 - 0.345 * math.cos(0.15 * math.pi) ** 0.5 + 0.273 * 0.3),
        ("newman", 0.5, 1 - (0.325656 + 0.0819 / 2 + 0.859231 / 4 - 0.266787 / 8)),
    ],
)
def test_closure_by_hand(closure, low, expected):
    law = replace(PARIS, closure=closure)
    assert law.effective_range(1, low) == pytest.approx(expected, rel=1e-5)
    assert law.rate([100, -1], [100 * low, -2]) == pytest.approx([PARIS.C * (100 * expected) ** 3, 0], rel=1e-4)


def test_compression_counts_only_if_asked():
    reversed_load = Spectrum.constant(100, -1)
    assert grow_crack(WIDE, reversed_load, PARIS).cycles == pytest.approx(exact(100), rel=1e-4)
    assert grow_crack(WIDE, reversed_load, replace(PARIS, compression=True)).cycles == pytest.approx(exact(200), 1e-4)


def test_block_models_by_their_formulas():
    V = ((3 + 40 * (30 / 90) ** 3.5 + 7 * (60 / 90) ** 3.5) / 50) ** (1 / 3.5)
    law = replace(PARIS, closure="schijve")
    assert grow_crack(WIDE, BLOCKS, law, EffectiveRange(3.5)).cycles == pytest.approx(exact(90 * 0.5842 * V), 1e-4)
    factor = 10 ** ((1 + 2 * math.log10(3.5)) * (1 - V))
    assert grow_crack(WIDE, BLOCKS, PARIS, Equivalence(3.5, 2)).cycles == pytest.approx(factor * exact(90), 1e-4)


@pytest.mark.parametrize(
    "model", [EffectiveRange(3.5), Equivalence(3.5, 2), Wheeler(300, "plane-stress"), Willenborg(300, "plane-stress")]
)
def test_every_model_is_the_plain_law_at_constant_amplitude(model):
    assert grow_crack(WIDE, Spectrum.constant(100, 0.4), PARIS, model).cycles == pytest.approx(exact(60), rel=1e-4)


@pytest.mark.parametrize("name", ["wheeler", "willenborg"])
def test_delay_after_an_overload_against_quadrature(name):
    def K(stress, a):
        return stress * math.sqrt(math.pi * a)

    def zone(stress, a):
        return (K(stress, a) / 300) ** 2 / (2 * math.pi)

    def rate(a):
        ahead = 2 + zone(180, 2) - a
        if a < 2 or zone(100, a) >= ahead:
            return PARIS.C * K(100, a) ** 3
        if name == "wheeler":
            return PARIS.C * K(100, a) ** 3 * (zone(100, a) / ahead) ** 1.5
        return PARIS.C * (K(100, a) - (K(180, 2) * math.sqrt(ahead / zone(180, 2)) - K(100, a)) / 2) ** 3

    model = Wheeler(300, "plane-stress", 1.5) if name == "wheeler" else Willenborg(300, "plane-stress", 3)
    life = grow_crack(WIDE, STEADY, PARIS, model, events=[Event(180, at_size=2)])
    delay = quad(lambda a: 1 / rate(a), 1, 10, points=[2, 2.24, 2.36])[0] - exact(100)
    assert life.cycles - exact(100) == pytest.approx(delay, rel=0.005)


def test_willenborg_shuts_off_at_its_ratio():
    model = Willenborg(300, "plane-stress", 2)
    stops = [grow_crack(WIDE, STEADY, PARIS, model, events=[Event(peak, at_cycle=5)]).stop for peak in (190, 201)]
    assert stops == ["final-length", "arrest"]


@pytest.mark.parametrize("spectrum", [STEADY, BLOCKS, Spectrum.blocks([(-1, -50, 1)])])
@pytest.mark.parametrize("model", [None, Wheeler(300, "plane-stress")])
def test_arrest_is_found_at_once(spectrum, model):
    life = grow_crack(WIDE, spectrum, replace(PARIS, threshold=200), model)
    assert (life.stop, life.cycles, life.size) == ("arrest", math.inf, (1,))
    assert life.evaluated <= growth.SLICE


def test_a_crack_that_grows_into_a_falling_K_arrests_at_the_threshold():
    crack = tabulated_crack(1, [1, 2, 3, 4], [4, 3, 2, 1])
    life = grow_crack(crack, STEADY, GrowthLaw(3e-13, 3, p=1, threshold=200))
    assert life.stop in ("arrest", "cycle-limit")
    assert life.size[0] == pytest.approx(3, rel=1e-3)


def test_a_late_event_still_comes_after_growth_has_stopped():
    law = replace(PARIS, threshold=200, K_c=1000)
    life = grow_crack(WIDE, BLOCKS, law, events=[Event(600, at_cycle=1e11 + 7)])
    assert (life.stop, life.cycles) == ("K_c", 1e11 + 7)


def test_fracture_waits_for_the_peak_of_the_block():
    spectrum = Spectrum.blocks([(50, 0, 999), (200, 0, 1)])
    life = grow_crack(WIDE, spectrum, GrowthLaw(3e-11, 3, K_c=700))
    assert (life.stop, life.cycles % 1000) == ("K_c", 999)
    assert 0 < life.size[0] - 3.5**2 / math.pi < 3e-11 * (999 * 175**3 + 700**3)  # one block at most


def test_limits_on_cycles_and_on_work(monkeypatch):
    life = grow_crack(WIDE, STEADY, PARIS, max_cycles=round(exact(100, end=4)))
    assert life.stop == "cycle-limit"
    assert life.size[0] == pytest.approx(4, rel=1e-4)
    monkeypatch.setattr(growth, "MAX_EVALUATED", 10_000)
    assert grow_crack(WIDE, STEADY, PARIS, every_cycle=True).stop == "cycle-limit"


@pytest.mark.parametrize(("tension", "bending"), [(1, 0), (0.3, 0.7)])
def test_a_surface_crack_against_an_ode_solver(tension, bending):
    def slopes(a, state):
        K = surface_crack_K(150 * tension, a, state[0], 10, 400, np.array([90, 0]), 150 * bending)
        return (K[1] / K[0]) ** 3, 1 / (PARIS.C * K[0] ** 3)

    length, cycles = solve_ivp(slopes, (1, 7), (4, 0), rtol=1e-8).y[:, -1]
    crack = surface_crack(1, 4, 10, 400, tension, bending, final_depth=7, method="newman-raju")
    life = grow_crack(crack, Spectrum.constant(150, 0), PARIS)
    assert (life.cycles, *life.size) == pytest.approx((cycles, 7, length), rel=3e-4)


@pytest.mark.parametrize("threshold", [0, 60])
def test_sweeps_over_a_long_history_give_the_life_of_every_cycle(threshold):
    random = np.random.default_rng(3)
    history = 100 + np.cumsum(random.standard_t(2, 6000)) % 80 + random.normal(0, 2, 6000)
    crack, law = surface_crack(1, 4, 10, 400, final_depth=7), GrowthLaw(1e-13, 3, threshold=threshold)
    swept, whole = (grow_crack(crack, Spectrum.history(history), law, every_cycle=every) for every in (False, True))
    assert (swept.cycles, *swept.size) == pytest.approx((whole.cycles, *whole.size), rel=2e-4)
    assert swept.evaluated < whole.evaluated / 20
    assert np.interp(swept.curve_cycles, whole.curve_cycles, whole.curve_sizes[0]) == pytest.approx(
        swept.curve_sizes[0], rel=1e-3
    )
