"""A growth law that is a table of da/dN by ΔK and R."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats
from predictors.fatigue import rates
from predictors.fatigue.laws import Closure, Law, check_ends, closure_code, newman_opening
from predictors.fatigue.rates import Constants, Grid
from predictors.growth_names import MAX_CURVES

MAX_ROWS = 10_000
NUDGE = 1e-11  # in a logarithm: tilts a plateau or a cliff, so that each rate has one ΔK and each ΔK one rate


def _rising(values: Floats) -> Floats:
    """Values that never fall, made to rise."""
    flat = np.concatenate([[0], np.cumsum(np.diff(values) < NUDGE)])
    return np.asarray(values + NUDGE * flat)


def _curve(spans: Floats, speeds: Floats, name: str) -> Floats:
    """ln ΔK and ln da/dN, both rising."""
    points = np.unique(np.column_stack([spans, speeds]), axis=0)
    if falls := np.flatnonzero(np.diff(points[:, 1]) < 0).tolist():
        (span, speed), (next_span, next_speed) = points[falls[0] : falls[0] + 2]
        raise ValueError(
            f"{name} falls from da/dN = {speed:.4g} at ΔK = {span:.4g} to {next_speed:.4g} at {next_span:.4g}; "
            "a table must be a smooth curve for each R, not raw readings"
        )
    if not (points[-1] > points[0]).all():
        raise ValueError(f"{name} needs two or more points, with different ΔK and different rates")
    return np.array([_rising(column) for column in np.log(points).T])


def curves_of(delta_K: ArrayLike, da_dN: ArrayLike, ratio: ArrayLike | None) -> tuple[Floats, list[Floats]]:
    """The rising values of R, if there are any, and the checked curve of each. The rows may be in any units."""
    spans, speeds = np.asarray(delta_K, dtype=float), np.asarray(da_dN, dtype=float)
    if spans.ndim != 1 or spans.shape != speeds.shape or np.asarray(ratio).shape not in ((), spans.shape):
        raise ValueError("a table of rates needs one da/dN for each ΔK, and one R for each or for all")
    if not 2 <= len(spans) <= MAX_ROWS:
        raise ValueError(f"a table of rates takes from 2 to {MAX_ROWS:,} points, not {len(spans):,}")
    if not (np.isfinite([spans, speeds]).all() and (spans > 0).all() and (speeds > 0).all()):
        raise ValueError("every ΔK and da/dN must be finite and above 0")
    if ratio is None:
        return np.zeros(0), [_curve(spans, speeds, "the curve")]
    each = np.broadcast_to(np.asarray(ratio, dtype=float), spans.shape).round(6)
    ratios = np.unique(each) + 0.0
    if not (np.isfinite(ratios).all() and ratios[-1] < 1):
        raise ValueError("every R must be finite and below 1")
    if len(ratios) > MAX_CURVES:
        raise ValueError(f"a table of rates takes up to {MAX_CURVES} values of R, not {len(ratios):,}")
    return ratios, [_curve(spans[each == R], speeds[each == R], f"the curve for R = {R:g}") for R in ratios]


@dataclass(frozen=True, eq=False)
class RateTable(Law):
    """Rows of ΔK in MPa·√mm, da/dN in mm/cycle and R, joined by straight lines on logarithmic scales.

    Between two values of R, Walker's law is applied at each rate. With no `ratio`, one curve serves for every R, and
    only then may it be against the ΔK_eff of a `closure` law. With `extrapolate`, a curve's end segments go on, the
    nearest curve serves for any other R, and `Life.extrapolated` says how much rests on that.

    Parameters
    ----------
    delta_K, da_dN, ratio : arrays
    threshold, K_c, closure, compression, constraint, stress_to_flow
        As for `GrowthLaw`.
    starts_at_threshold, extrapolate : bool
        With the first, nothing grows at or below the first point of each curve.

    Examples
    --------
    >>> from predictors.fatigue import RateTable
    >>> round(RateTable(delta_K=[100, 1000], da_dN=[1e-6, 1e-3]).slope, 6)
    3.0
    """

    delta_K: ArrayLike
    da_dN: ArrayLike
    ratio: ArrayLike | None = None
    threshold: float = 0.0  # nothing grows at or below this ΔK
    K_c: float = math.inf
    starts_at_threshold: bool = False  # nothing grows at or below the first point of each curve
    compression: bool | None = None  # whether K below zero counts in ΔK; a table with R below 0 must say
    closure: Closure = "none"
    constraint: float = 2.0
    stress_to_flow: float = 0.3
    extrapolate: bool = False

    def __post_init__(self) -> None:
        check_ends(self.threshold, self.K_c)
        _, ratios = self.constants, self.grid.ratios
        if len(ratios) and self.closure != "none":
            raise ValueError("a table by R has the effect of closure in it already; a closure law would count it twice")
        if (ratios < 0).any() and self.compression is None:
            raise ValueError("the table has R below 0, so give compression: True if ΔK is the whole range there")

    @property
    def constants(self) -> Constants:
        compression, opening = bool(self.compression), newman_opening(self.constraint, self.stress_to_flow)
        closure = closure_code(self.closure, compression)
        return Constants(rates.TABLE, float(self.threshold), float(self.K_c), closure, compression, opening=opening)

    @cached_property
    def grid(self) -> Grid:
        ratios, curves = curves_of(self.delta_K, self.da_dN, self.ratio)
        shared = np.unique(np.concatenate([y for _, y in curves]))
        shared = shared[np.append(True, np.diff(shared) > NUDGE / 2)]
        log_spans, known = np.empty((len(curves), len(shared))), np.array([y[[0, -1]] for _, y in curves])
        for row, (x, y) in zip(log_spans, curves, strict=True):
            first = 0.0 if self.starts_at_threshold else (x[1] - x[0]) / (y[1] - y[0])
            last = (x[-1] - x[-2]) / (y[-1] - y[-2])
            beyond = first * np.minimum(shared - y[0], 0) + last * np.maximum(shared - y[-1], 0)
            row[:] = np.interp(shared, y, x) + beyond + NUDGE / 1000 * np.arange(len(shared))
        if not self.compression and len(ratios):  # below R = 0 the table's ΔK is K_max
            log_spans += np.log(1 - np.minimum(ratios, 0))[:, None]
        if self.starts_at_threshold:
            known[:, 0] = -math.inf
        return Grid(ratios, shared, log_spans, known, bool(self.starts_at_threshold), bool(self.extrapolate))

    @property
    def slope(self) -> float:
        """The median over the table's segments."""
        curves = curves_of(self.delta_K, self.da_dN, self.ratio)[1]
        slopes = np.concatenate([np.diff(y) / np.diff(x) for x, y in curves])
        return float(np.clip(np.median(slopes), 1, 20).round(2))

    @property
    def peak_threshold(self) -> float:
        ratios, starts = self.grid.ratios, self.grid.log_spans[:, 0]
        if not self.starts_at_threshold:
            return super().peak_threshold
        start = np.interp(0, -np.log(1 - ratios), starts) if len(ratios) else starts[0]
        return max(self.threshold, math.exp(start)) / float(self.effective_range(1.0, 0.0))
