"""How far a fit may be from the truth, region by region.

Each model says where it is weak, as a spread that varies over the range. Misses at points that the fit did not use are
divided by that spread, and the root mean square of the nearby ratios scales it into a bound. All of this is on the
fit's own scales: unit coordinates, and the logarithm of a response that is fitted so.

The factors were set so that a bound holds at 95% to 98% of points, half of them on the range's corners and edges.
docs/validation.md gives what they cover on other cases.
"""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from approximating.interpolation import placed
from regressions.axes import Floats
from regressions.formula import FormulaFit
from regressions.polynomial import Polynomial
from regressions.smooth import Smooth
from regressions.spline import Spline

SAFETY, SPLINE_SAFETY = 3.0, 4.0  # on the scale that held-out runs show, which for a spline are all inside the range
# On the scale that a fit's own samples show, with held-out runs (and, if smooth, corners) and without.
SMOOTH_FACTORS = 2.2, 4.0
SPLINE_FACTORS = 0.15, 0.8
# On one of its levels an axis adds nothing to the fit's error, but the runs scatter, most where the spread is large.
ON_LEVEL = 0.6  # of the axis's spread
MOST_SCATTER = 0.01  # of the response's size, unless a held-out run has missed by more
LEAST_SPREAD = 0.3  # of a spline's usual one: the scatter of remeshing shows in every cell
REACH = 0.14  # the distance along each axis within which ratios weigh about equally
FAR_SHARE = 0.2  # of the weight, which goes to all ratios alike, since the near ones may be small by chance
TINY = 1e-12
MOST_NUMBERS = 2**20  # in one array of distances
POINTS_IN_CACHE = 2**13
PROBES = 1024
GUIDE_POINTS = 600


@dataclass(frozen=True, eq=False)
class Misses:
    """The size of a fit's error at each of some points that it did not use. There may be none."""

    points: Floats
    sizes: Floats


def _scale(x: Floats, points: Floats, ratios: Floats) -> Floats:
    """The root mean square of `ratios` about each x. Most of the weight is on the near ones."""
    if not len(ratios):
        return np.zeros(len(x))
    squares, near = ratios**2, []
    for part in np.array_split(x, 1 + len(x) * len(points) // MOST_NUMBERS):
        distances = (part**2).sum(axis=1)[:, None] - 2 * part @ points.T + (points**2).sum(axis=1)
        weights = 1 / np.square(distances / x.shape[1] + REACH**2)
        near.append(weights @ squares / weights.sum(axis=1))
    return np.sqrt((1 - FAR_SHARE) * np.concatenate(near) + FAR_SHARE * squares.mean())


@dataclass(frozen=True, eq=False)
class SplineBound:
    """The spread in a cell is what leaving out its levels would cost. Each axis's part falls towards those levels."""

    fit: Spline
    held_out: Misses
    size: float  # of the response, on the fit's scale: 1 for a logarithm

    @cached_property
    def probes(self) -> Floats:
        """Points among which the bound is largest: the middle of every cell."""
        middles = [(levels[:-1] + levels[1:]) / 2 for levels in self.fit.levels]
        return np.stack(np.meshgrid(*middles, indexing="ij"), axis=-1).reshape(-1, len(middles))

    @cached_property
    def _spreads(self) -> Floats:
        return self.fit.spread_by_cell().reshape(self.fit.dimension, -1)

    def _located(self, x: Floats) -> tuple[NDArray[np.intp], Floats]:
        """The number of each point's cell, and for each axis 4t·(1 − t), which is 0 on a level and 1 halfway."""
        cells, between = np.zeros(len(x), np.intp), np.empty(x.shape[::-1])
        for axis, (levels, column) in enumerate(zip(self.fit.levels, x.T, strict=True)):
            interval, _, between[axis] = placed(levels, column)
            cells = cells * (len(levels) - 1) + interval
        return cells, np.maximum(4 * between * (1 - between), 0)

    @staticmethod
    def _with_scatter(spreads: Floats, between: Floats) -> Floats:
        return np.asarray((spreads * (ON_LEVEL + (1 - ON_LEVEL) * between)).sum(axis=-2))

    @cached_property
    def _calibration(self) -> tuple[float, Floats]:
        """What is added to the spread everywhere, and each held-out miss over that sum."""
        if not len(self.held_out.sizes):
            return 0.0, self.held_out.sizes
        cells, between = self._located(self.held_out.points)
        spread = self._with_scatter(self._spreads.take(cells, axis=1), between)
        least = LEAST_SPREAD * float(np.median(spread)) + TINY
        return least, self.held_out.sizes / (spread + least)

    @cached_property
    def _alone(self) -> "SplineBounds":
        return SplineBounds([self])

    def __call__(self, x: Floats) -> Floats:
        return np.asarray(self._alone(x)[0])


class SplineBounds:
    """Of several splines on the same levels, at once. It gives (spline, point)."""

    def __init__(self, bounds: Sequence[SplineBound]) -> None:
        self.bounds, self._spreads = bounds, np.array([each._spreads for each in bounds])
        self._least = np.array([[each._calibration[0]] for each in bounds])
        self._most_scatter = np.array([[each.held_out.sizes.max(initial=MOST_SCATTER * each.size)] for each in bounds])
        # By cell, and only once a point falls in it, as most of a large table is never visited.
        self._factors, self._known = np.empty(self._spreads.shape[::2]), np.zeros(self._spreads.shape[2], bool)

    def _factors_in(self, cells: NDArray[np.intp]) -> Floats:
        """What turns the spread in each of these cells into a bound."""
        if not (known := self._known[cells]).all():
            new = np.unique(cells[~known])
            for factors, bound in zip(self._factors, self.bounds, strict=True):
                if len(bound.held_out.sizes):
                    scale = _scale(bound.probes[new], bound.held_out.points, bound._calibration[1])
                    factors[new] = np.maximum(SPLINE_SAFETY * scale, SPLINE_FACTORS[0])
                else:  # and then nothing shows what lies between two levels alone
                    factors[new] = np.nan if min(map(len, bound.fit.levels)) == 2 else SPLINE_FACTORS[1]
            self._known[new] = True
        return self._factors[:, cells]

    def _at(self, x: Floats) -> Floats:
        cells, between = self.bounds[0]._located(x)
        spreads, factor, away = self._spreads[:, :, cells], self._factors_in(cells), np.sqrt(between)
        of_fit = factor * ((spreads * away).sum(axis=1) + self._least * away.max(axis=0))
        with_scatter = factor * (SplineBound._with_scatter(spreads, between) + self._least)
        return np.asarray(np.maximum(of_fit, np.minimum(with_scatter, self._most_scatter)))

    def __call__(self, x: Floats) -> Floats:
        starts = range(0, max(len(x), 1), POINTS_IN_CACHE)
        return np.hstack([self._at(x[start : start + POINTS_IN_CACHE]) for start in starts])


@dataclass(frozen=True, eq=False)
class SmoothBound:
    """The spread is kriging's standard deviation, which grows with the distance from the runs."""

    fit: Smooth
    held_out: Misses

    @cached_property
    def probes(self) -> Floats:
        """Points among which the bound is about largest: random ones, many of them on the boundary, and corners."""
        k = self.fit.dimension
        spread = np.clip(np.random.default_rng(0).uniform(-0.25, 1.25, (PROBES, k)), 0, 1)
        return np.vstack([spread, list(itertools.islice(itertools.product((0.0, 1.0), repeat=k), PROBES))])

    @cached_property
    def _ratios(self) -> tuple[Floats, Floats]:
        return self.fit.left_out_ratios(), self.held_out.sizes / self.fit.spread(self.held_out.points)

    def __call__(self, x: Floats) -> Floats:
        own, held_out = self._ratios
        # Held-out runs say little of a corner that the fit must extrapolate to.
        factor = SMOOTH_FACTORS[0 if len(held_out) and self.fit.has_corners else 1]
        by_samples = factor * _scale(x, self.fit.points, own)
        by_held_out = SAFETY * _scale(x, self.held_out.points, held_out)
        return np.asarray(self.fit.spread(x) * np.maximum(by_samples, by_held_out))


@dataclass(frozen=True, eq=False)
class GuidedBound:
    """A polynomial or a formula is no further from the truth than from a smooth fit, plus that fit's own bound."""

    fit: Callable[[Floats], Floats]
    guide: SmoothBound

    @property
    def probes(self) -> Floats:
        return self.guide.probes

    def __call__(self, x: Floats) -> Floats:
        return np.asarray(np.abs(self.fit(x) - self.guide.fit(x)) + self.guide(x))


@dataclass(frozen=True, eq=False)
class Unknown:
    """The bound of a fit whose samples are too few to show its error."""

    probes: Floats

    def __call__(self, x: Floats) -> Floats:
        return np.full(len(x), np.nan)


Bound = SplineBound | SmoothBound | GuidedBound | Unknown


def guide_through(x: Floats, y: Floats) -> Smooth:
    """The smooth fit that goes with a polynomial of these samples. Some hundreds of them are enough."""
    rows = np.sort(np.random.default_rng(0).permutation(len(y))[:GUIDE_POINTS])
    return Smooth.fit(x[rows], y[rows])


def bound_of(fit: object, guide: Smooth | None, points: Floats, true: Floats, log: bool) -> Bound:
    """`points` and `true` are of the held-out runs, and `guide` is the smooth fit that goes with another."""
    if isinstance(fit, Spline):
        size = 1.0 if log else float(np.sqrt(np.mean(fit.values**2)))
        return SplineBound(fit, Misses(points, np.abs(fit(points) - true)), size)
    smooth = fit if isinstance(fit, Smooth) else guide
    if smooth is None or (smooth.is_blind and not len(true)):
        return Unknown(np.zeros((1, points.shape[1])))
    if isinstance(fit, FormulaFit):
        of_guide = bound_of(smooth, None, points, true - fit.of_base(points), log)
        assert isinstance(of_guide, SmoothBound)
        return GuidedBound(lambda x: fit(x) - fit.of_base(x), of_guide)
    bound = SmoothBound(smooth, Misses(points, np.abs(smooth(points) - true)))
    return GuidedBound(fit, bound) if isinstance(fit, Polynomial) else bound
