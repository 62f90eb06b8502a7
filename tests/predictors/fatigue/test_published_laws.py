import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.integrate import quad

from predictors.fatigue import (
    Event,
    GrowthLaw,
    LocalStress,
    Nasgro,
    RateTable,
    Spectrum,
    TwoStage,
    Walker,
    Willenborg,
    center_crack,
    grow,
)
from predictors.surface.collapse import ligament_stress
from predictors.surface.wall import Wall
from regressions import OutOfRangeError

WIDE = center_crack(2, 1e7, 20)
WALKER = Walker(3e-13, 3.2, 0.6)
AIR = [(1.21e-26, 8.16), (3.98e-13, 2.88)]  # BS 7910's mean curves, below R = 0.5 and from there on
AIR_HIGH = [(4.8e-18, 5.1), (5.86e-13, 2.88)]
NASGRO = Nasgro(2e-12, 3.2, 0.25, 1, 2500, Cth=1.21, delta_K1=42)
STEEL = LocalStress("steel", 179800, 900, 0.3, 318.5, 419.2, 8, (11608.2, 1026.3), (145.2, 4.7))


def K(stress, a):
    return stress * math.sqrt(math.pi * a)


def power_life(C, n, span, start, end):
    return (start ** (1 - n / 2) - end ** (1 - n / 2)) / (C * K(span, 1) ** n * (n / 2 - 1))


def nasgro_by_the_manual(K_max, R, a):
    """The later form, in ΔK_1, which the code does not use. A0 to A3 are those of α = 2 and S_max/σ_0 = 0.3."""
    A0, A1, A2, A3 = 0.325656, 0.0819, 0.859231, -0.266787
    f, Cth = (max(R, A0 + A1 * R + A2 * R**2 + A3 * R**3), 1.21) if R >= 0 else (A0 + A1 * max(R, -2), 0.1)
    threshold = 42 * math.sqrt(a / (a + 0.0381)) * ((1 - R) / (1 - f)) ** (1 + R * Cth) / (1 - A0) ** (1.21 - R * Cth)
    share = max(0, 1 - threshold / (K_max * (1 - R)))
    return 2e-12 * (K_max * (1 - f)) ** 3.2 * share**0.25 / (1 - K_max / 2500), threshold


def sampled(law, ratios, spans=(50, 100, 300, 1000)):
    span, R = (column.ravel() for column in np.meshgrid(spans, ratios))
    return span, law.rate(span / (1 - R), R * span / (1 - R)), R


@pytest.mark.parametrize(
    ("R", "negative", "span"), [(0, 0, 100), (0.5, 0, 50 / 0.5**0.4), (-1, 0, 100), (-1, 0.2, 200 / 2**0.8)]
)
def test_walker_against_the_exact_integral(R, negative, span):
    life = grow(WIDE, Spectrum.constant(100, R), replace(WALKER, negative_exponent=negative))
    assert life.cycles == pytest.approx(power_life(3e-13, 3.2, span, 1, 10), rel=1e-4)


@pytest.mark.parametrize(("R", "stages", "span"), [(0.49, AIR, 100), (0.5, AIR_HIGH, 70)])
def test_two_stages_against_the_exact_integral(R, stages, span):
    (C1, n1), (C2, n2) = stages
    knee = ((C2 / C1) ** (1 / (n1 - n2)) / span) ** 2 / math.pi
    assert 1 < knee < 10
    life = grow(WIDE, Spectrum.constant(span / (1 - R), R), TwoStage(AIR, high_ratio_stages=AIR_HIGH))
    assert life.cycles == pytest.approx(power_life(C1, n1, span, 1, knee) + power_life(C2, n2, span, knee, 10), 3e-4)


def test_two_stages_stop_at_their_threshold_and_count_compression_if_asked():
    law = TwoStage(AIR, threshold=63)
    assert law.rate([63, 64, 40], [0, 0, -40]) == pytest.approx([0, 1.21e-26 * 64**8.16, 0], rel=1e-9, abs=0)
    assert replace(law, compression=True).rate(40, -40) == pytest.approx(1.21e-26 * 80**8.16, rel=1e-9, abs=0)


@example(-5, 1, 1.05)  # below R = −2 only f is held
@given(st.floats(-10, 0.95), st.floats(0.01, 30), st.floats(1.05, 2.5))
def test_nasgro_against_the_form_of_its_manual(R, a, above):
    K_max = nasgro_by_the_manual(1, R, a)[1] / (1 - R)
    assert NASGRO.rate(0.999 * K_max, 0.999 * K_max * R, a) == 0
    expected = nasgro_by_the_manual(above * K_max, R, a)[0]
    assert NASGRO.rate(above * K_max, above * K_max * R, a) == pytest.approx(expected, rel=2e-4, abs=0)


def test_nasgro_against_the_figures_in_the_tests_of_easigrow():
    law = Nasgro(6.35e-10, 2.5, 1, 1, 35.16, Cth=2.2, delta_K0=0.8)  # in metres, which matter only to a0
    assert law.rate([1, 6.6], 0, size=0) == pytest.approx([2.4406636e-10, 3.2668e-8], rel=1e-4, abs=0)


@pytest.mark.parametrize(("R", "stress"), [(-1, 80), (0, 80), (0.7, 130)])
def test_a_nasgro_life_from_a_small_crack_against_quadrature(R, stress):
    life = grow(center_crack(0.6, 1e7, 20), Spectrum.constant(stress * 1.5, R), NASGRO)
    exact = quad(lambda a: 1 / nasgro_by_the_manual(K(stress * 1.5, a), R, a)[0], 0.3, 10)[0]
    assert life.cycles == pytest.approx(exact, rel=2e-4)


def test_a_threshold_may_have_its_own_closure_constants():
    own = replace(NASGRO, constraint=1.5, threshold_constraint=2)
    start = nasgro_by_the_manual(1, 0.1, 1e9)[1] / 0.9
    assert [float(own.rate(k * start, 0.1 * k * start)) > 0 for k in (0.999, 1.001)] == [False, True]


@given(st.floats(-1, 0.8), st.floats(120, 700))
def test_a_table_of_walkers_law_gives_it_back_between_its_curves(R, span):
    law = replace(WALKER, negative_exponent=0.15)
    table = RateTable(*sampled(law, [-1, 0, 0.8], (20, 100, 300, 3000)), compression=True)
    cycle = span / (1 - R), R * span / (1 - R)
    assert table.rate(*cycle) == pytest.approx(law.rate(*cycle), rel=1e-7, abs=0)


def test_a_table_whose_range_is_K_max_below_zero():
    span, rate, R = sampled(WALKER, [-1, 0, 0.5])
    table = RateTable(np.where(R < 0, span / 2, span), rate, R, compression=False)
    assert table.rate(200, [-200, -70, 60]) == pytest.approx(WALKER.rate(200, [-200, -70, 60]), rel=1e-7, abs=0)


@given(st.randoms(use_true_random=False))
def test_a_table_passes_through_its_points_and_rises_between_them(random):
    def rising(start):
        return start * np.cumprod([random.uniform(1.01, 4) for _ in range(5)])

    rows = [(x, y, R) for R in (0, 0.5) for x, y in zip(rising(50), rising(1e-7), strict=True)]
    random.shuffle(rows)
    span, rate, R = np.array(rows).T
    table = RateTable(span, rate, R, extrapolate=True)
    assert table.rate(span / (1 - R), R * span / (1 - R)) == pytest.approx(rate, rel=1e-6, abs=0)
    peaks = np.geomspace(span.min(), span.max(), 30)
    assert (np.diff(table.rate(peaks, 0.3 * peaks)) >= 0).all()


def test_a_life_from_a_table_against_the_exact_integral():
    blocks = Spectrum.blocks([(100, 10, 3), (90, 45, 40)])
    span = ((3 * (90 / 0.9**0.4) ** 3.2 + 40 * (45 / 0.5**0.4) ** 3.2) / 43) ** (1 / 3.2)
    life = grow(WIDE, blocks, RateTable(*sampled(WALKER, [0, 0.8], (20, 100, 2000))))
    assert (life.cycles, life.extrapolated) == (pytest.approx(power_life(3e-13, 3.2, span, 1, 10), rel=2e-4), {})


def test_a_table_is_never_extrapolated_in_silence():
    table, steady = RateTable(*sampled(WALKER, [0], (150, 400))), Spectrum.constant(100, 0)
    ended, extended = grow(WIDE, steady, table), grow(WIDE, steady, replace(table, extrapolate=True))
    assert (ended.stop, ended.size[0]) == ("end-of-table", pytest.approx(16 / math.pi, rel=1e-4))
    share = 1 - ended.cycles / power_life(3e-13, 3.2, 100, 1, 10)
    assert extended.extrapolated == {"above": pytest.approx(share, rel=0.01)}
    for load, message in ((Spectrum.constant(50, 0), "below"), (Spectrum.constant(200, 0.3), "outside the table's R")):
        with pytest.raises(OutOfRangeError, match=message):
            grow(WIDE, load, table)
    assert grow(WIDE, Spectrum.constant(50, 0), replace(table, starts_at_threshold=True)).stop == "arrest"


def test_willenborg_divides_the_threshold_by_K_max():
    """At R = 0.5, a φ that divided it by ΔK would give about half this delay."""
    law, needed = replace(WALKER, threshold=90), K(170, 2)
    zone = (needed / 300) ** 2 / (2 * math.pi)

    def delay(a):
        high = K(100, a)
        drop = (1 - 90 / high) / (3 - 1) * max(0, needed * math.sqrt(max(0, 1 - (a - 2) / zone)) - high)
        rates = [3e-13 * ((high / 2) ** 0.6 * peak**0.4) ** 3.2 for peak in (high - drop, high)]
        return 1 / rates[0] - 1 / rates[1]

    model, steady = Willenborg(300, "plane-stress", 3), Spectrum.constant(100, 0.5)
    lives = [grow(WIDE, steady, law, model, events=events).cycles for events in ([Event(170, at_size=2)], [])]
    assert lives[0] - lives[1] == pytest.approx(quad(delay, 2, 2 + zone)[0], rel=0.01)


@pytest.mark.parametrize(
    ("law", "threshold"),
    [
        (GrowthLaw(1e-13, 3, threshold=60, closure="schijve"), 60 / 0.5842),
        (NASGRO, 42 / (1 - 0.325656) ** 2.21),
        (RateTable([80, 900, 50, 400], [1e-8, 1e-3] * 2, [0, 0, 0.5, 0.5], starts_at_threshold=True), 80),
    ],
)
def test_the_threshold_in_willenborgs_phi_is_where_the_law_starts_at_zero_ratio(law, threshold):
    assert law.peak_threshold == pytest.approx(threshold, rel=1e-5)
    assert (law.rate([0.999 * threshold, 1.001 * threshold], 0) > 0).tolist() == [False, True]


@given(st.floats(0.05, 0.9), st.floats(0, 2))
def test_collapse_of_a_long_surface_crack_is_that_of_its_ligament_as_a_beam(depth, bending):
    """A rectangle of height h yields all through when M/M0 + (N/N0)² = 1, with N0 = σh and M0 = σh²/4."""
    for free in (False, True):
        load = 300 * ligament_stress(Wall(1), np.array([depth, 1e9]), free, 1, bending)
        moment = load * (bending / 6 + (depth / 2 if free else 0))
        assert moment / (75 * (1 - depth) ** 2) + (load / (300 * (1 - depth))) ** 2 == pytest.approx(1)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Walker(1e-13, 3, 1.5), "Walker's exponent"),
        (lambda: TwoStage([(1e-13, 3), (1e-12, 3)]), "do not meet"),
        (lambda: TwoStage(AIR[:1]), "two pairs"),
        (lambda: replace(NASGRO, delta_K0=50), "not both"),
        (lambda: replace(NASGRO, delta_K1=math.nan), "finite"),
        (lambda: RateTable([1, 2, 3], [1, 3, 2]), "falls from da/dN = 3 at ΔK = 2"),
        (lambda: RateTable([1, 2], [0, 1]), "above 0"),
        (lambda: RateTable([1, 2, 3], [1, 2, 3], [0, 0, 0.5]), "R = 0.5 needs two or more"),
        (lambda: RateTable([1, 2], [1, 2], -1), "give compression"),
        (lambda: RateTable([1, 2], [1, 2], 0, closure="newman"), "twice"),
        (lambda: RateTable(np.arange(1, 20_000), np.arange(1, 20_000)), "10,000 points"),
        (lambda: grow(WIDE, Spectrum.constant(1, 0), WALKER, STEEL), "no other law"),
    ],
)
def test_bad_laws_are_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()
