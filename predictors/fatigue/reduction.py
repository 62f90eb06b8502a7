"""From crack length against cycles to growth rates (ASTM E647, appendix X1), and Paris constants with their bounds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.special import stdtrit

from caveats import Caveat
from predictors.arrays import Floats

STEP = 0.02  # of the load, from one reading to the next
LARGEST_DROP = 0.105  # a tenth, with room for rounding
CONFIDENCE = 0.95
ENOUGH_SPECIMENS = 5  # with fewer, their scatter is too poorly known to base bounds on


def secant_rates(cycles: Floats, size: Floats) -> tuple[Floats, Floats, Floats]:
    """(N, a, da/dN) at the middle of each interval."""
    return (cycles[1:] + cycles[:-1]) / 2, (size[1:] + size[:-1]) / 2, np.diff(size) / np.diff(cycles)


def polynomial_rates(cycles: Floats, size: Floats, points: int = 7) -> tuple[Floats, Floats, Floats]:
    """(N, fitted a, da/dN) at the middle of each run of `points` readings, from a least-squares parabola."""
    N, a = sliding_window_view(cycles, points), sliding_window_view(size, points)
    centre, half = (N[:, 0] + N[:, -1]) / 2, (N[:, -1] - N[:, 0]) / 2
    x = (N - centre[:, None]) / half[:, None]
    b0, b1, b2 = (np.linalg.pinv(x[..., None] ** np.arange(3)) @ a[..., None])[..., 0].T
    at = x[:, points // 2]
    return N[:, points // 2], b0 + at * (b1 + b2 * at), (b1 + 2 * b2 * at) / half


def loads_at_rates(
    maximum: Floats, minimum: Floats, window: int
) -> tuple[Floats, Floats, NDArray[np.bool_], list[Caveat]]:
    """The maximum and minimum at the middle of each run of `window` readings, and whether the load steps within it.

    A record does not say when between two readings a step came, so no rate across one has a known load.
    """
    ends = np.log([maximum, maximum - minimum])
    changes = np.abs(np.diff(ends)).max(axis=0)
    steps = (changes > STEP) & (changes > 5 * np.quantile(changes, 0.3))
    warnings = []
    usual, drop = float(np.median(changes[~steps])), 1 - (maximum[1:] / maximum[:-1]).min()
    if usual > STEP:
        text = (
            f"the load changes by {usual:.1%} from one reading to the next, and was taken to do so "
            f"smoothly; if it changed in a step at each reading, every ΔK is off by {usual / 2:.1%}"
        )
        warnings.append(Caveat("assumed", text))
    if drop > LARGEST_DROP:
        text = f"the maximum load falls by {drop:.0%} at once, which may retard the growth after it"
        warnings.append(Caveat("method", text))
    middle = slice((window - 1) // 2, window // 2 + 1)
    high, low = (sliding_window_view(each, window)[:, middle].mean(axis=1) for each in (maximum, minimum))
    return high, low, np.asarray(sliding_window_view(steps, window - 1).any(axis=1)), warnings


@dataclass(frozen=True)
class Line:
    """y = intercept + slope·x, with the half-widths of the 95% confidence intervals."""

    intercept: float
    slope: float
    intercept_margin: float
    slope_margin: float
    deviation: float  # of the points about the line
    points: int
    between_specimens: bool  # whether the margins include the scatter from specimen to specimen


def fit_line(xs: Sequence[Floats], ys: Sequence[Floats], correlated: bool = True) -> Line:
    """Least squares through the points of all specimens, each given in order.

    Neighbouring rates share readings and each specimen has a C of its own, so the textbook bounds are far too narrow.
    With enough specimens they come from leaving out one at a time; otherwise from the residuals' autocorrelation.
    """
    x, y = np.concatenate(xs), np.concatenate(ys)
    if len(x) < 2 or np.ptp(x) < 1e-6:
        raise ValueError("a line needs points at two or more different values")
    design = np.column_stack([np.ones(len(x)), x])
    normal = design.T @ design
    fitted = np.linalg.lstsq(design, y)[0]
    residual, splits = y - design @ fitted, np.cumsum([len(part) for part in xs])[:-1]
    deviation = float(np.sqrt(residual @ residual / (len(x) - 2))) if len(x) > 2 else np.nan
    parts = [(X, r) for X, r in zip(np.split(design, splits), np.split(residual, splits), strict=True) if len(r)]
    between = correlated and len(parts) >= ENOUGH_SPECIMENS
    if between:
        shifts = np.array([np.linalg.lstsq(normal - X.T @ X, X.T @ r)[0] for X, r in parts])
        freedom = len(parts) - 1.0
        variance = freedom * shifts.var(axis=0)
    else:
        inflation = _inflation([r for _, r in parts]) if correlated else 1.0
        freedom = max(len(x) / inflation - 2, 1.0)
        variance = np.diag(np.linalg.pinv(normal)) * deviation**2 * max(1.0, (len(x) - 2) / freedom)
    margins = stdtrit(freedom, (1 + CONFIDENCE) / 2) * np.sqrt(variance)
    return Line(float(fitted[0]), float(fitted[1]), float(margins[0]), float(margins[1]), deviation, len(x), between)


def _inflation(residuals: Sequence[Floats]) -> float:
    """How many points are worth one independent one: 1 + 2·Σ of the autocorrelations, up to the first negative one."""
    total, inflation = sum(float(r @ r) for r in residuals), 1.0
    for lag in range(1, min(max(map(len, residuals)), 2000)):
        shared = sum(float(r[lag:] @ r[:-lag]) for r in residuals if len(r) > lag)
        if shared <= 0:
            break
        inflation += 2 * shared / total
    return inflation
