"""Rainflow counting to ASTM E1049, sections 5.4.4 and 5.4.5, keeping each cycle's place in the history."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from compiling import kernel
from predictors.arrays import Floats

Indices = NDArray[np.int64]


@dataclass(frozen=True)
class Cycles:
    """Cycles in the order in which they are counted, in the history's unit. `start` and `end` index samples from 0.

    Attributes
    ----------
    range, mean, count, start, end : arrays
        A count is 1, or 0.5 for a half cycle.

    Examples
    --------
    >>> from predictors.fatigue import count_cycles
    >>> count_cycles([0, 10, 0]).count
    array([0.5, 0.5])
    """

    range: Floats
    mean: Floats
    count: Floats  # 1 or 0.5
    start: Indices
    end: Indices


@kernel()
def _find_reversals(samples: Floats, found: Indices) -> int:
    found[0] = last = direction = 0
    for i in range(1, len(samples)):
        step = int(samples[i] > samples[i - 1]) - int(samples[i] < samples[i - 1])
        if step:  # adding the comparison spares a branch that noise would make unpredictable
            last += step != direction
            found[last], direction = i, step
    return last + 1


def reversals(samples: Floats) -> Indices:
    """The first sample, each peak and valley, and the last. A plateau is one point, at its first sample."""
    found = np.empty(len(samples), np.int64)  # NumPy maps large arrays faster than numba does
    return found[: _find_reversals(samples, found)]


@kernel()
def _three_point(samples: Floats, points: Indices, closed: bool, values: Floats, places: Indices) -> int:
    """Fill `values` with range, mean and count, and `places` with start and end. `points` becomes the stack."""
    # Valleys are stored with their sign changed. "X ≥ Y" of the standard is then one comparison of like with like, in
    # which rounding cannot decide a tie.
    heights = np.empty(len(points))
    sign = 1.0 if samples[points[0]] > samples[points[min(1, len(points) - 1)]] else -1.0
    bottom = top = found = 0
    for point in points:
        height = sign * samples[point]
        while top - bottom >= 2 and height >= heights[top - 2]:
            first, second = heights[top - 2], heights[top - 1]
            values[0, found], values[1, found] = first + second, 0.5 * sign * (first - second) + 0.0
            places[0, found], places[1, found] = points[top - 2], points[top - 1]
            if top - bottom == 2 and not closed:
                values[2, found] = 0.5
                bottom += 1
            else:
                values[2, found] = 1.0
                top -= 2
            found += 1
        points[top], heights[top] = point, height
        top, sign = top + 1, -sign
    for i in range(bottom, top - 1):
        first, second = samples[points[i]], samples[points[i + 1]]
        values[0, found], values[1, found], values[2, found] = abs(second - first), 0.5 * (first + second), 0.5
        places[0, found], places[1, found] = points[i], points[i + 1]
        found += 1
    return found


def as_history(history: ArrayLike) -> Floats:
    samples = np.ascontiguousarray(history, dtype=np.float64)
    if samples.ndim != 1 or not len(samples):
        raise ValueError("a history must be a list of one or more numbers")
    if not np.isfinite(samples).all():
        bad = np.flatnonzero(~np.isfinite(samples))[0]
        raise ValueError(f"the history has {samples[bad]} at index {bad}")
    return samples


def closed_reversals(samples: Floats) -> Indices:
    """The reversals of a history that repeats, from its highest peak round to that peak again."""
    points = reversals(samples)
    highest = int(np.argmax(samples[points]))
    points = np.concatenate([points[highest:], points[: highest + 1]])
    return points[reversals(samples[points])]  # the ends of the history need not be reversals once they are joined


def count_cycles(history: ArrayLike, repeating: bool = False) -> Cycles:
    """Count a history by rainflow (ASTM E1049). Ranges and means are in the history's own unit.

    The residue is counted as half cycles; or, if the history is `repeating`, it is closed.

    Parameters
    ----------
    history : array
    repeating : bool

    Examples
    --------
    >>> from predictors.fatigue import count_cycles
    >>> count_cycles([0, 10, 2, 8, 0], repeating=True).range
    array([ 6., 10.])
    """
    samples = as_history(history)
    points = closed_reversals(samples) if repeating else reversals(samples)
    values, places = np.empty((3, len(points))), np.empty((2, len(points)), np.int64)
    found = _three_point(samples, points, bool(repeating), values, places)
    return Cycles(*values[:, :found], *places[:, :found])
