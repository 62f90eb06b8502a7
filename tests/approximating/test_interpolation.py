import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline, PchipInterpolator, RBFInterpolator

from approximating.interpolation import FREE, monotone, spline, thin_plate

SHAPES = st.sampled_from([(), (3,), (2, 3)])


def samples(count, shape, seed):
    """Rounded, so that some neighbours are equal; and places to ask at, some of which are past the ends."""
    rng = np.random.default_rng(seed)
    knots = np.cumsum(rng.uniform(0.05, 1, count))
    return knots, rng.normal(size=(count, *shape)).round(1), rng.uniform(knots[0] - 0.3, knots[-1] + 0.3, (4, 9))


@given(
    st.integers(2, 12), SHAPES, st.integers(0, 99), st.sampled_from([FREE, ("natural", "clamped"), ("clamped",) * 2])
)
def test_a_spline_is_scipys(count, shape, seed, ends):
    knots, values, x = samples(count, shape, seed)
    ours, theirs = spline(knots, values, ends), CubicSpline(knots, values, bc_type=ends)
    np.testing.assert_allclose(ours(x), theirs(x), atol=1e-9)
    np.testing.assert_allclose(ours.slope(x[0, 0]), theirs(x[0, 0], 1), atol=1e-9)


@given(st.integers(2, 12), SHAPES, st.integers(0, 99))
def test_a_monotone_curve_is_scipys(count, shape, seed):
    knots, values, x = samples(count, shape, seed)
    np.testing.assert_allclose(monotone(knots, values)(x), PchipInterpolator(knots, values)(x), atol=1e-9)


@pytest.mark.parametrize("curve", [spline, monotone])
@pytest.mark.parametrize(("knots", "values"), [([1], [1]), ([1, 1, 2], [1, 2, 3]), ([1, 2, 3], [1, np.nan, 3])])
def test_no_curve_is_drawn_through_bad_points(curve, knots, values):
    with pytest.raises(ValueError, match="finite values, at two or more places that rise"):
        curve(np.array(knots, float), np.array(values, float))


def test_a_thin_plate_is_scipys():
    places, values, wanted = np.random.default_rng(0).normal(size=(3, 60, 2))
    theirs = RBFInterpolator(places, values, smoothing=1e-4)(wanted)
    np.testing.assert_allclose(thin_plate(places, values, wanted, 1e-4), theirs, atol=1e-8)
