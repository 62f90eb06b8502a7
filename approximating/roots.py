"""Roots of a function of one number."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray


def edge_between(is_inside: Callable[[float], bool], inside: float, outside: float, gap: float) -> tuple[float, float]:
    """By halving: a place that is inside and one that is not, no more than `gap` apart."""
    while abs(outside - inside) > gap:
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if is_inside(middle) else (inside, middle)
    return inside, outside


def root_between(
    function: Callable[[float], float], low: float, high: float, absolute: float = 1e-12, relative: float = 1e-14
) -> float:
    """Where a function changes its sign, by Chandrupatla's choice between halving and an inverse parabola.

    It has been asked on both sides of the root, no further apart than the sum of the two tolerances.
    """
    (new, of_new), (far, of_far) = (low, function(low)), (high, function(high))
    if not (of_new <= 0 <= of_far or of_far <= 0 <= of_new):
        raise ValueError(f"no root lies between {low:g} and {high:g}")
    share = of_new / (of_new - of_far) if of_new and math.isfinite(of_new - of_far) else 0.5
    while True:
        best = new if abs(of_new) < abs(of_far) else far
        tolerance = absolute + relative * abs(best)
        if not (of_new and of_far and abs(far - new) > tolerance):
            return best
        least = tolerance / abs(far - new) / 2
        place = new + min(max(share, least), 1 - least) * (far - new)
        value = function(place)
        if (value > 0) == (of_new > 0):
            old, of_old = new, of_new
        else:
            (old, of_old), (far, of_far) = (far, of_far), (new, of_new)
        new, of_new, share = place, value, 0.5
        along, risen = (new - far) / (old - far), (of_new - of_far) / (of_old - of_far)
        if risen**2 < along and (1 - risen) ** 2 < 1 - along:
            share = of_new / (of_far - of_new) * of_old / (of_far - of_old)
            share += (old - new) / (far - new) * of_new / (of_old - of_new) * of_far / (of_old - of_far)


def roots_between(
    function: Callable[[NDArray[np.float64]], ArrayLike], low: ArrayLike, high: ArrayLike
) -> NDArray[np.float64]:
    """Where each element of a function of arrays changes its sign, by halving to the last digit."""
    start, step = np.broadcast_arrays(np.asarray(low, dtype=float), np.subtract(high, low))
    beyond = np.sign(function(start + step))
    for halvings in range(1, 55):
        middle = start + step / 2**halvings
        start = np.where(beyond * function(middle) <= 0, middle, start)
    return start
