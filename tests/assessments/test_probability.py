"""Line sampling against exact probabilities."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import chi2, ncx2, norm

from assessments.probability import Sampling


def found(margins, dimension, levels=(0.0,)):
    sampling = Sampling(lambda point, with_error: margins(point), dimension)
    return sampling.below(sampling.ways(0.0), np.array(levels))


def assert_agrees(probability, exact, widest=0.3):
    assert np.all(np.abs(probability.values - exact) <= probability.errors)
    assert np.all(probability.errors < widest * np.asarray(exact))


@pytest.mark.parametrize("index", [0.5, 3.0, 4.75])
def test_a_flat_limit_with_our_own_error(index):
    slopes, levels = np.array([0.3, -0.1, 0.2]), np.array([0, -0.1, 0.4])
    spread = math.hypot(*slopes, 0.1)
    probability = found(lambda u: {"": (index * spread + slopes @ u, 0.1)}, 3, levels)
    assert_agrees(probability, norm.cdf(levels / spread - index), 0.03)
    assert probability.shares == pytest.approx(np.array([9, 1, 4, 1]) / 15)


@pytest.mark.parametrize("bend", [-0.06, 0.08])
def test_a_curved_limit(bend):
    exact = quad(lambda square: chi2.pdf(square, 2) * norm.cdf(-4.7 - bend * square), 0, 200)[0]
    assert_agrees(found(lambda u: {"": (4.7 - u[0] + bend * (u[1] ** 2 + u[2] ** 2), 0)}, 3), exact, 0.6)


def test_a_ball():
    exact = ncx2.cdf(36, 2, 10.7**2)
    assert_agrees(found(lambda u: {"": (math.log(math.hypot(u[0] - 10.7, u[1]) / 6), 0)}, 2), exact)


@pytest.mark.parametrize("indices", [(4.5, 4.6), (0.3, 0.8)])
def test_two_ways_of_failing_that_lie_far_apart(indices):
    exact = 1 - norm.cdf(indices[0]) * norm.cdf(indices[1])
    assert_agrees(found(lambda u: {"one": (indices[0] - u[0], 0), "other": (indices[1] + u[1], 0)}, 2), exact)


def test_what_is_out_of_range_is_never_safe():
    def margins(u):
        return f"x = {u[1]:.3g} is outside -3.8 to 4" if not -3.8 < u[1] < 4 else {"": (4.5 - u[0], 0)}

    probability = found(margins, 2)
    assert_agrees(probability, 1 - norm.cdf(4.5) * (norm.cdf(4) - norm.cdf(-3.8)))
    assert sorted(probability.outside.values()) == pytest.approx(norm.cdf([-4, -3.8]), rel=0.06)


@pytest.mark.parametrize(("slopes", "deviation", "within"), [([0.15], 0.23, 1e-4), ([0.23, 0.15], 0.0, 2e-3)])
def test_quantiles_of_a_lognormal_life(slopes, deviation, within):
    shares, sampling = (
        [0.01, 0.1, 0.5, 0.99],
        Sampling(lambda x, _: {"life": (14 - x @ slopes, deviation)}, len(slopes)),
    )
    assert sampling.quantiles(shares) == pytest.approx(14 + math.hypot(0.23, 0.15) * norm.ppf(shares), abs=within)


def test_quantiles_where_small_cracks_arrest():
    sampling = Sampling(lambda x, _: {"life": (14 - 0.3 * x[0] if x[0] > 0 else math.inf, 0.0)}, 1)
    exact = [*(14 + 0.3 * norm.ppf([0.1, 0.45])), math.inf]
    assert sampling.quantiles([0.1, 0.45, 0.55]) == pytest.approx(exact, abs=2e-3)
