"""Curves through values at rising knots, and a surface through scattered ones. A test holds each equal to SciPy's.

The first axis of `values` runs along the knots.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
# How a spline ends: with no break in its third derivative at the next knot, with no curvature, or with no slope.
End = Literal["not-a-knot", "natural", "clamped"]
FREE: tuple[End, End] = "not-a-knot", "not-a-knot"


def placed(knots: Floats, x: Floats) -> tuple[NDArray[np.intp], Floats, Floats]:
    """Each point's interval, its length, and how far along it the point lies, which is beyond 0 or 1 past the ends."""
    cell = knots[1:-1].searchsorted(x)
    start = knots[cell]
    length = knots[cell + 1] - start
    return cell, length, (x - start) / length


@lru_cache(maxsize=64)  # a table's splines share their knots
def curvature_matrix(knots: tuple[float, ...], ends: tuple[End, End] = FREE) -> Floats:
    """A spline's second derivatives at the knots, from its values there. With free ends, three give a parabola."""
    n, h = len(knots), np.diff(knots)
    left, right = np.eye(n), np.zeros((n, n))
    for i in range(1, n - 1):
        left[i, i - 1 : i + 2] = h[i - 1], 2 * (h[i - 1] + h[i]), h[i]
        right[i, i - 1 : i + 2] = 6 / h[i - 1], -6 / h[i - 1] - 6 / h[i], 6 / h[i]
    for end, row, gaps, inwards in zip(ends, (0, -1), (h, h[::-1]), (1, -1), strict=True):
        if end == "clamped":
            left[row, ::inwards][:2], right[row, ::inwards][:2] = (2, 1), (-6 / gaps[0] ** 2, 6 / gaps[0] ** 2)
        elif end == "not-a-knot" and n == 3:
            left[row, 1] = -1
        elif end == "not-a-knot" and n > 3:
            left[row, ::inwards][:3] = gaps[1], -gaps[0] - gaps[1], gaps[0]
    return np.linalg.solve(left, right).astype(float)


def _by_row(numbers: Floats, values: Floats) -> Floats:
    return np.reshape(numbers, np.shape(numbers) + (1,) * (values.ndim - 1))


@dataclass(frozen=True, eq=False)
class Cubics:
    """One cubic between each two knots, with these values and slopes at them. Those at the ends go on past them."""

    knots: Floats
    values: Floats
    slopes: Floats

    def _terms(self, x: ArrayLike) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """The distance from the interval's start, and the factors of its powers."""
        cell, length, share = placed(self.knots, np.asarray(x, dtype=float))
        h, first, last = _by_row(length, self.values), self.slopes[cell], self.slopes[cell + 1]
        chord = (self.values[cell + 1] - self.values[cell]) / h
        square, cube = (3 * chord - 2 * first - last) / h, (first + last - 2 * chord) / h**2
        return _by_row(share, self.values) * h, self.values[cell], first, square, cube

    def __call__(self, x: ArrayLike) -> Floats:
        t, start, slope, square, cube = self._terms(x)
        return start + t * (slope + t * (square + t * cube))

    def slope(self, x: ArrayLike) -> Floats:
        t, _, slope, square, cube = self._terms(x)
        return slope + t * (2 * square + 3 * t * cube)


def _chords(knots: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The lengths of the intervals, and the mean slopes over them."""
    lengths = _by_row(np.diff(knots), values)
    if not (len(lengths) and (lengths > 0).all() and np.isfinite(values).all()):
        raise ValueError("a curve needs finite values, at two or more places that rise")
    return lengths, np.diff(values, axis=0) / lengths


def spline(knots: Floats, values: Floats, ends: tuple[End, End] = FREE) -> Cubics:
    """The curve whose second derivative is continuous."""
    h, chords = _chords(knots, values)
    bends = np.tensordot(curvature_matrix(tuple(knots), ends), values, 1)
    last = chords[-1:] + h[-1:] * (bends[-2] + 2 * bends[-1]) / 6
    return Cubics(knots, values, np.concatenate([chords - h * (2 * bends[:-1] + bends[1:]) / 6, last]))


def monotone(knots: Floats, values: Floats) -> Cubics:
    """The curve that never overshoots its values, as SciPy's `PchipInterpolator` defines it."""
    h, chords = _chords(knots, values)
    if len(h) == 1:
        return Cubics(knots, values, np.concatenate([chords, chords]))
    before, after = chords[:-1], chords[1:]
    mean = (2 * h[1:] + h[:-1]) * after + (h[1:] + 2 * h[:-1]) * before
    inner = np.divide(3 * (h[1:] + h[:-1]) * before * after, mean, out=np.zeros_like(mean), where=before * after > 0)

    def at_end(outer: int, next_in: int) -> Floats:
        """That of a parabola, kept between none and three times the chord's."""
        chord = chords[[outer]]
        slope = chord + (chord - chords[next_in]) * h[outer] / (h[outer] + h[next_in])
        return np.clip(slope, np.minimum(3 * chord, 0), np.maximum(3 * chord, 0))

    return Cubics(knots, values, np.concatenate([at_end(0, 1), inner, at_end(-1, -2)]))


def thin_plate(places: Floats, values: Floats, wanted: Floats, smoothing: float) -> Floats:
    """At `wanted` points, the surface of least bending through (place, column) values, as `RBFInterpolator`."""

    def terms(points: Floats) -> Floats:
        squared = sum(np.subtract.outer(own, other) ** 2 for own, other in zip(points.T, places.T, strict=True))
        return np.column_stack([squared * np.log(np.maximum(squared, 1e-300)) / 2, np.ones(len(points)), points])

    rows, count = terms(places), len(places)
    system = np.vstack([rows + smoothing * np.eye(*rows.shape), np.pad(rows[:, count:].T, ((0, 0), (0, 3)))])
    return terms(wanted) @ np.linalg.solve(system, np.pad(values, ((0, 3), (0, 0))))
