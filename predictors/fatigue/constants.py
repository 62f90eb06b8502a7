"""Constants from the rates of many specimens. K is in the user's unit, and so is the rate."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from predictors.arrays import Floats
from predictors.fatigue.reduction import Line, fit_line
from predictors.fatigue.spectrum import Spectrum

DISTINCT_V = 0.02  # tests closer than this in V cannot tell A from scatter


@dataclass(frozen=True)
class Measured:
    """One specimen's rates, in mm/cycle and MPa·√mm."""

    spectrum: Spectrum
    compression: bool  # whether loads below zero count
    cycles: Floats
    size: Floats
    rate: Floats
    span: Floats  # ΔK of the block's whole range
    envelope: Floats  # U·ΔK of that range: ΔK_eff if every cycle were the largest
    used: NDArray[np.bool_]  # which are fitted

    def fullness(self, exponent: float) -> float:
        return self.spectrum.fullness(exponent, self.compression, of_range=True)

    def effective(self, exponent: float) -> Floats:
        return self.envelope * self.fullness(exponent)

    @property
    def n(self) -> float | None:
        """The slope of this specimen's rates alone, against ΔK."""
        x, y = np.log10([self.span[self.used], self.rate[self.used]])
        return float(np.polyfit(x, y, 1)[0]) if len(x) > 2 and np.ptp(x) > 1e-6 else None


@dataclass(frozen=True)
class Units:
    rate: str
    K: str
    rate_factor: float
    k_factor: float


@dataclass(frozen=True)
class Fit:
    line: Line  # log10 da/dN against log10 ΔK_eff
    nominal: Line  # the same against ΔK
    exponent: float  # of V
    log_C: Floats  # of each specimen, from its life, with the common n
    fullness: Floats  # V of each specimen over its block's range

    @property
    def scatter(self) -> float | None:
        return float(np.std(self.log_C, ddof=1)) if len(self.log_C) > 1 else None


def _line(tests: Sequence[Measured], spans: Sequence[Floats], units: Units) -> Line:
    xs = [np.log10(span[test.used] / units.k_factor) for test, span in zip(tests, spans, strict=True)]
    if sum(map(len, xs)) < 3:
        raise ValueError("fewer than three rates are left to fit; check --from, --to, the load and the yield stress")
    return fit_line(xs, [np.log10(test.rate[test.used] / units.rate_factor) for test in tests])


def _log_C(test: Measured, span: Floats, n: float, units: Units) -> float:
    """The C that grows the crack as far as it went, in the cycles that it took, over the fitted points."""
    used = np.flatnonzero(test.used)
    part = slice(used[0], used[-1] + 1)
    driving = n * np.log10(span[part] / units.k_factor)
    if len(used) > 1:  # intervals with no growth count: leaving them out would shorten the life
        integral = np.trapezoid(10 ** (driving.min() - driving), test.size[part] / units.rate_factor)
        if integral > 0:
            return float(np.log10(integral / np.ptp(test.cycles[part])) - driving.min())
    return float(np.log10(test.rate[used[0]] / units.rate_factor) - driving[0])


def fit_constants(tests: Sequence[Measured], exponent_of_V: Callable[[float], float], units: Units) -> Fit:
    n = 3.0
    for _ in range(50):  # with no alloy, V takes the exponent that is being fitted
        exponent = exponent_of_V(min(max(n, 1.0), 20.0))
        spans = [test.effective(exponent) for test in tests]
        line = _line(tests, spans, units)
        change, n = abs(line.slope - n), line.slope
        if change < 1e-9:
            break
    if not 0 < n <= 20:
        raise ValueError(f"the rates give n = {n:.3g}, which is no growth law; check the columns, --from and --to")
    log_C = np.array([_log_C(test, span, n, units) for test, span in zip(tests, spans, strict=True)])
    fullness = np.array([test.fullness(exponent) for test in tests])
    return Fit(line, _line(tests, [test.span for test in tests], units), exponent, log_C, fullness)


def fit_equivalence(tests: Sequence[Measured], fit: Fit, units: Units) -> dict[str, float] | None:
    """A, and the C and n of constant amplitude, from log10(N/N_constant) = (1 + A·log10 n)(1 − V). None for one V."""
    if np.ptp(fit.fullness) < DISTINCT_V or fit.exponent < 1.05:
        return None
    # This model shifts each test's curve, so n is the slope within the tests and not that across them.
    xs = [np.log10(test.envelope[test.used]) for test in tests]
    ys = [np.log10(test.rate[test.used]) for test in tests]
    x = np.concatenate([each - each.mean() for each in xs])
    if np.ptp(x) < 1e-6:
        return None
    n = float(x @ np.concatenate(ys) / (x @ x))
    # A specimen's life over that at constant amplitude is the inverse ratio of their C on the block's whole range.
    log_C = np.array([_log_C(test, test.envelope, n, units) for test in tests])
    line, scale = fit_line([1 - fit.fullness], [-log_C], correlated=False), math.log10(fit.exponent)
    A, margin = (line.slope - 1) / scale, line.slope_margin / scale
    return {"A": A, "A_low": A - margin, "A_high": A + margin, "C": 10**-line.intercept, "n": n}
