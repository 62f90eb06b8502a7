"""A tensor-product cubic spline through a full grid with uneven levels. A test holds it equal to SciPy's."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial, reduce
from typing import Self

import numpy as np
from numpy.typing import NDArray

from approximating.interpolation import curvature_matrix, placed, spline
from regressions.axes import Floats, Stored

MAX_AXES, MAX_LEVELS = 6, 1000
NUMBERS_IN_CACHE = 2**18


def _weights(h: Floats, t: Floats) -> Floats:
    """Of the value and the curvature at the two ends of an interval, along a new first axis.

    s = (1 − t)·y0 + t·y1 + h²/6·[((1 − t)³ − (1 − t))·M0 + (t³ − t)·M1], continued past the ends by its tangent.
    """
    weights = np.empty((4, *t.shape))
    weights[0], weights[2] = 1 - t, t
    along = weights[::2]
    clipped = np.minimum(np.maximum(along, 0), 1)
    weights[1::2] = (clipped * clipped * (3 * along - 2 * clipped) - along) * (h * h / 6)
    return weights


@lru_cache(maxsize=64)
def _left_out(places: tuple[float, ...]) -> Floats:
    """The weights of the values at all levels, in the prediction of each without its own. NaN at the two ends."""
    levels, weights = np.array(places), np.zeros((len(places), len(places)))
    weights[[0, -1]] = np.nan
    for i in range(1, len(levels) - 1):
        near = [j for j in range(max(i - 20, 0), min(i + 21, len(levels))) if j != i]  # influence falls as 0.27^n
        weights[i, near] = spline(levels[near], np.eye(len(near)))(levels[i])
    return weights


def _evaluated(levels: Sequence[Floats], coefficients: Floats, x: Floats) -> Floats:
    """(spline, point), of splines that share their levels. They are the last axis of `coefficients`."""
    count = coefficients.shape[-1]
    flat, (strides, offsets) = coefficients.reshape(-1, count), _corners(coefficients.shape[:-1])
    result = np.empty((count, len(x)))
    size = max(NUMBERS_IN_CACHE // (len(offsets) * count), 64)
    for start in range(0, len(x), size):
        part = x[start : start + size]
        cells, lengths, shares = map(np.array, zip(*map(placed, levels, part.T), strict=True))
        block = flat.take((strides @ cells)[:, None] + offsets, axis=0, mode="clip")  # "clip" only skips the check
        for weight in _weights(lengths, shares).transpose(1, 2, 0):
            block = weight[:, None] @ block.reshape(len(part), 4, -1)
        result[:, start : start + size] = block[:, 0].T
    return result


@cache
def _corners(shape: tuple[int, ...]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """In a flattened array: the step between cells on each axis, and where a cell's numbers lie from its first."""
    strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    return 2 * np.array(strides), reduce(np.add.outer, [stride * np.arange(4) for stride in strides]).ravel()


def on_one_grid(fits: Sequence[object]) -> bool:
    """Whether they are all splines, on the same levels."""
    grids = {tuple(levels.tobytes() for levels in fit.levels) if isinstance(fit, Spline) else None for fit in fits}
    return len(grids) == 1 and None not in grids


def together(splines: Sequence["Spline"]) -> Callable[[Floats], Floats]:
    """One function, of (spline, point), for several on the same levels. It costs little more than one of them."""
    return partial(_evaluated, splines[0].levels, np.stack([each._coefficients for each in splines], axis=-1))


@dataclass(frozen=True, eq=False)
class Spline:
    levels: tuple[Floats, ...]  # on the unit scale
    values: Floats

    def __post_init__(self) -> None:
        if len(self.levels) > MAX_AXES:
            raise ValueError(f"a spline takes at most {MAX_AXES} numeric axes; use the smooth or polynomial model")
        if self.values.shape != tuple(map(len, self.levels)):
            raise ValueError("a spline needs one value at each point of its grid")
        if not all(1 < len(levels) <= MAX_LEVELS and (np.diff(levels) > 0).all() for levels in self.levels):
            raise ValueError(f"a spline needs 2 to {MAX_LEVELS} rising levels on each axis")

    @classmethod
    def fit(cls, x: Floats, y: Floats) -> Self:
        levels, indices = zip(*(np.unique(column, return_inverse=True) for column in x.T), strict=True)
        shape = tuple(map(len, levels))
        if math.prod(shape) != len(y) or len(np.unique(np.ravel_multi_index(indices, shape))) != len(y):
            grid = " × ".join(map(str, shape))
            raise ValueError(f"a spline needs each point of a full grid once, and has {len(y)} for a grid of {grid}")
        values = np.empty(shape)
        values[indices] = y
        return cls(levels, values)

    @cached_property
    def _coefficients(self) -> Floats:
        """Value and curvature in turn along every axis, so that an interval's four lie side by side."""
        block = self.values
        for axis, levels in enumerate(self.levels):
            values = np.moveaxis(block, axis, 0)
            pairs = np.stack([values, np.tensordot(curvature_matrix(tuple(levels)), values, 1)], axis=1)
            block = np.moveaxis(pairs.reshape(-1, *values.shape[1:]), 0, axis)
        return np.ascontiguousarray(block)

    def __call__(self, x: Floats) -> Floats:
        return np.asarray(_evaluated(self.levels, self._coefficients[..., None], x)[0])

    def without_level(self, axis: int) -> Floats:
        """The grid as predicted with each inner level of `axis` left out in turn. NaN at the two ends."""
        return np.moveaxis(np.tensordot(_left_out(tuple(self.levels[axis])), self.values, (1, axis)), 0, axis)

    def spread_by_cell(self) -> Floats:
        """For each axis and cell: the miss from leaving out a level, as a root mean square over the cell's corners."""
        spread = np.zeros([self.dimension, *(len(levels) - 1 for levels in self.levels)])
        for axis, levels in enumerate(self.levels):
            if len(levels) > 2:
                inner = np.clip(np.arange(len(levels)), 1, len(levels) - 2)  # an end takes its neighbour's
                squares = np.square(self.without_level(axis) - self.values).take(inner, axis)
                for along in range(squares.ndim):
                    squares = (np.delete(squares, 0, along) + np.delete(squares, -1, along)) / 2
                spread[axis] = np.sqrt(squares)
        return spread

    def cross_validate(self, x: Floats, y: Floats, runs: NDArray[np.intp]) -> Floats:
        """The worst prediction of each point with one of its levels left out. That doubles a gap, so it errs high."""
        at = tuple(map(np.searchsorted, self.levels, x.T))
        predicted = np.array([self.without_level(axis)[at] for axis in range(len(self.levels))])
        return predicted[np.nan_to_num(abs(predicted - y), nan=-1).argmax(axis=0), np.arange(len(y))]

    @property
    def dimension(self) -> int:
        return len(self.levels)

    def to_data(self) -> Stored:
        return {"unit_levels": [levels.tolist() for levels in self.levels], "values": self.values.tolist()}

    @classmethod
    def from_data(cls, data: Stored) -> Self:
        return cls(tuple(np.array(levels, float) for levels in data["unit_levels"]), np.array(data["values"], float))
