"""A stress across a surface crack's place, as a cubic over the crack's own depth."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats

OfDepth = Callable[[Floats], Floats]  # a stress in MPa, of the depth below the cracked surface in mm
# Shares of the crack's depth. They crowd at the front and at the surface, where a stress counts most.
SHARES = (1 - np.cos(np.pi * (np.arange(96) + 0.5) / 96)) / 2
POWERS = SHARES[:, None] ** np.arange(4)
_FIT, _STEPS = np.linalg.pinv(POWERS), np.sqrt(SHARES * (1 - SHARES))


def cubic_over(stress: OfDepth, crack_depth: ArrayLike) -> Floats:
    """The s_i of the least-squares Σ s_i·(x/a)^i, along a new first axis. It is exact for a cubic."""
    values = stress(np.multiply.outer(SHARES, crack_depth))
    return np.reshape(_FIT @ values.reshape(len(SHARES), -1), (4, *values.shape[1:]))


def _weights(aspect_ratio: Floats, angles: Floats) -> tuple[Floats, Floats]:
    """Shares of the depth, and about how much a stress at each adds to K. Both have the depths as their last axis.

    A force on a face of a buried circle gives a K that goes as √(1 − r²)/ρ², at ρ from the point. Here that is summed
    along each level of the ellipse, and of its mirror image in the free surface.
    """
    front = np.sin(np.radians(angles))[..., None]
    shares = np.concatenate([front * SHARES, front + (1 - front) * SHARES], axis=-1)
    steps = np.concatenate([front * _STEPS, (1 - front) * _STEPS], axis=-1)
    length = 1 / aspect_ratio[..., None]
    half, along, weights = length * np.sqrt(1 - shares**2), length * np.cos(np.radians(angles))[..., None], 0.0
    for apart in np.abs(front - shares) + 1e-12, front + shares + 1e-12:
        place = along + 1j * apart
        weights = weights + (np.sqrt(place - half) * np.sqrt(place + half)).imag / apart - 1
    weights = weights * steps
    return shares, weights / weights.sum(axis=-1, keepdims=True)


@dataclass(frozen=True)
class Cubics:
    """One for each point of a front. The means are with that point's weights, and NaN of a stress that is a cubic."""

    terms: Floats  # along the first axis
    mean_size: Floats | float = math.nan
    mean_miss: Floats | float = math.nan


def cubics_for_K(stress: OfDepth, a: ArrayLike, c: ArrayLike, angles: Floats) -> Cubics:
    """Each is fitted with its point's own weights, and the sizes broadcast with the angles.

    So it has the stress's own K, however steep that is, if the true weights are these times any cubic.
    """
    a, c = np.asarray(a, float), np.asarray(c, float)
    values = stress(np.multiply.outer(a, SHARES))
    terms = values @ _FIT.T
    if np.abs(terms @ POWERS.T - values).max() <= 1e-9 * np.abs(values).max():
        return Cubics(np.moveaxis(np.broadcast_to(terms, (*np.broadcast_shapes(a.shape, angles.shape), 4)), -1, 0))
    shares, weights = _weights(a / c, angles)
    powers, values = shares[..., None] ** np.arange(4), stress(a[..., None] * shares)
    weighted = (weights[..., None] * powers).mT
    fitted = np.linalg.solve(weighted @ powers, weighted @ values[..., None])
    means = ((weights * np.abs(each)).sum(axis=-1) for each in (values, (powers @ fitted)[..., 0] - values))
    return Cubics(np.moveaxis(fitted[..., 0].astype(float), -1, 0), *means)


def largest_miss(stress: OfDepth, crack_depth: float) -> float:
    """Of that cubic."""
    shares = np.linspace(0, 1, 2001)
    fitted = np.polynomial.polynomial.polyval(shares, cubic_over(stress, crack_depth))
    return float(np.abs(fitted - stress(shares * crack_depth)).max())
