"""Handbook stress intensity factors of through cracks. Lengths are those of a case file."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats

# F of a long edge-cracked strip, from Kaya and Erdogan's integral-equation solution. The usual one-line formulas are
# up to 0.7% off in K, twice that in J. F·(1 − l/b)^1.5 is smooth and is 1.1215 at both ends.
_X = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9])
_F = np.array([1.1215, 1.1399, 1.1892, 1.3673, 1.6599, 2.1114, 2.8246, 4.0332, 6.3549, 11.955, 34.633])
_EDGE = np.polyfit(np.append(_X, 1), np.append(_F * (1 - _X) ** 1.5, 1.1215), 8)
# The same in pure bending. At l/b = 1 the ligament carries a moment alone, which here is a third of that in tension.
_F_BENDING = np.array([1.1215, 1.0709, 1.0472, 1.0553, 1.1241, 1.2606, 1.4972, 1.9140, 2.7252, 4.6764, 12.462])
_BENDING = np.polyfit(np.append(_X, 1), np.append(_F_BENDING * (1 - _X) ** 1.5, 1.1215 / 3), 8)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
STANDARD_SPAN = 4.0  # over the width
DEEPEST = 0.95  # of the width: ASTM E647's limit for a centre crack, which serves for the other specimens too


def center_crack_K(stress: ArrayLike, crack_length: ArrayLike, width: ArrayLike) -> Floats:
    """K = σ·√(π·l/2)·(1 − 0.025x² + 0.06x⁴)·√sec(πx/2), x = l/b. Tada; 0.1% for a long plate and any x."""
    x = np.divide(crack_length, width)
    shape = (1 + x * x * (0.06 * x * x - 0.025)) / np.sqrt(np.cos(np.pi / 2 * x))
    return np.multiply(stress, np.sqrt(np.multiply(np.pi / 2, crack_length)) * shape)


def edge_crack_K(stress: ArrayLike, crack_length: ArrayLike, width: ArrayLike) -> Floats:
    """K = σ·√(π·l)·F(l/b), for ends free to rotate. F passes through the values above; 0.1% for any l/b."""
    x = np.divide(crack_length, width)
    return np.multiply(stress, np.sqrt(np.multiply(np.pi, crack_length) / (1 - x)) / (1 - x) * np.polyval(_EDGE, x))


def compact_tension_K(force: ArrayLike, crack_length: ArrayLike, width: ArrayLike, thickness: ArrayLike) -> Floats:
    """K = P/(B√W)·(2 + x)/(1 − x)^1.5·(0.886 + 4.64x − 13.32x² + 14.72x³ − 5.6x⁴). Srawley; 0.5% for x = a/W ≥ 0.2."""
    x = np.divide(crack_length, width)
    shape = (2 + x) / (1 - x) ** 1.5 * (0.886 + x * (4.64 + x * (-13.32 + x * (14.72 - 5.6 * x))))
    return np.divide(force, thickness) / np.sqrt(width) * shape


def tension_factor(x: Floats) -> Floats:
    """F = K/(σ·√(π·l)) of an edge crack in tension, at x = l/b."""
    return np.asarray(np.polyval(_EDGE, x) / (1 - x) ** 1.5)


def bending_factor(x: Floats) -> Floats:
    """F of an edge crack in pure bending, with σ = 6·moment/(thickness·width²)."""
    return np.asarray(np.polyval(_BENDING, x) / (1 - x) ** 1.5)


def along_crack(integrand: Callable[[Floats], Floats], x: Floats, start: float = 0.0) -> Floats:
    """The integral over crack ratios from `start` to x of what may grow as (1 − x)⁻³. Its argument gains an axis."""
    low, high = np.log1p(-x)[..., None], np.log1p(-start)
    ligaments = np.exp(low + (high - low) * (1 + _NODES) / 2)
    return np.asarray((integrand(1 - ligaments) * ligaments * (high - low) / 2) @ _WEIGHTS)


def clamping_stress(x: Floats, aspect: ArrayLike) -> Floats:
    """The bending stress, over the tension, with which clamps close an edge crack in a plate `aspect` widths high.

    It is that at which the ends do not turn, by Castigliano's theorem for a beam whose crack adds ∫K²/E′ to its energy.
    """
    coupled = along_crack(lambda x: x * tension_factor(x) * bending_factor(x), x)
    own = along_crack(lambda x: x * bending_factor(x) ** 2, x)
    return np.asarray(coupled / (own + np.divide(aspect, 6 * np.pi)))


def clamped_factor(x: Floats, aspect: ArrayLike) -> Floats:
    """F of an edge crack in tension between clamps."""
    return tension_factor(x) - clamping_stress(x, aspect) * bending_factor(x)


def three_point_factor(x: Floats, aspect: ArrayLike) -> Floats:
    """F of a bend specimen whose span is `aspect` widths, with σ = 1.5·force·span/(thickness·width²).

    At a span of 4 it is Srawley's formula, which ASTM E399 and E1820 use. That overlooks how the middle roller relieves
    the far edge by 0.266·force/(thickness·width) (Seewald), so below x = 0.3 it is lowered to meet this. The roller's
    effect is local, so against the bending stress it falls as 1/span.
    """
    standard = (1.99 - x * (1 - x) * (2.15 - 3.93 * x + 2.7 * x * x)) / (np.sqrt(np.pi) * (1 + 2 * x) * (1 - x) ** 1.5)
    relieved, pure = standard * (1 - 0.045 * np.exp(-((x / 0.14) ** 1.5))), bending_factor(x)
    return np.asarray(pure + np.divide(STANDARD_SPAN, aspect) * (relieved - pure))
