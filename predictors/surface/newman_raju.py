"""K of a semi-elliptical surface crack in a plate, and of an elliptical crack in an infinite body.

The surface-crack equations are those of Newman and Raju 1984. Angles are the ellipse's parametric
angle in degrees: 0 at the free surface, 90 at the deepest point.
"""

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats, Numbers

NEWMAN_RAJU_ERROR = 0.05  # the authors' figure, relative to the largest K on the same front
# Beyond this a/t our finite elements are further off: K at the deepest point is 9% high at a/t = 0.8 and a/c = 0.4.
DEEP, DEEP_ERROR = 0.6, 0.1
MAX_ASPECT_RATIO = 2.0  # a/c
MAX_DEPTH_RATIO = 0.8  # a/t: the deepest crack of the finite-element results that the equations were fitted to
MAX_WIDTH_RATIO = 0.5  # 2c/width


def newman_raju(a: Numbers, c: Numbers, thickness: Numbers, width: Numbers, angle: Numbers) -> tuple[Floats, Floats]:
    """K for a unit tension and for a unit outer-fibre bending stress: √(πa/Q)·F and H times that.

    Arithmetic without branches or checks, so that it takes arrays and also compiles with `numba.njit`.
    """
    deep = (a > c) * 1.0  # picks the equations for a > c
    flat = 1.0 - deep
    e = np.minimum(a / c, c / a)
    x = a / thickness
    sine = np.abs(np.sin(angle * (np.pi / 180)))
    sine2 = sine * sine
    e34, e4 = e**0.75, e**4

    m1 = flat * (1.13 - 0.09 * e) + deep * np.sqrt(e) * (1 + 0.04 * e)
    m2 = flat * (0.89 / (0.2 + e) - 0.54) + deep * 0.2 * e4
    m3 = flat * (0.5 - 1 / (0.65 + e) + 14 * (1 - e) ** 24) - deep * 0.11 * e4
    surface = 1 + (0.1 + 0.35 * (flat + deep * e) * x * x) * (1 - sine) ** 2
    along = (flat * (e * e * (1 - sine2) + sine2) + deep * (e * e * sine2 + 1 - sine2)) ** 0.25
    finite_width = 1 / np.sqrt(np.cos(np.pi * c / width * np.sqrt(x)))
    shape = (m1 + x * x * (m2 + m3 * x * x)) * surface * along * finite_width
    tension = np.sqrt(np.pi * a / (1 + 1.464 * e**1.65)) * shape

    h1 = 1 - flat * x * (0.34 + 0.11 * e) + deep * x * (x * (0.55 - 1.93 * e34 + 1.38 * e34 * e34) - 0.04 - 0.41 * e)
    g1 = flat * (-1.22 - 0.12 * e) + deep * (0.77 * e - 2.11)
    g2 = 0.55 + flat * e34 * (0.47 * e34 - 1.05) + deep * e34 * (0.14 * e34 - 0.72)
    h2 = 1 + x * (g1 + g2 * x)
    return tension, tension * (h1 + (h2 - h1) * sine ** (0.2 + e + 0.6 * x))


def surface_crack_K(
    stress: ArrayLike,
    crack_depth: ArrayLike,
    crack_half_length: ArrayLike,
    thickness: ArrayLike,
    width: ArrayLike = np.inf,
    angle: ArrayLike = 90.0,
    bending_stress: ArrayLike = 0.0,
) -> Floats:
    """K = (σ + H·σ_bending)·√(πa/Q)·F in MPa·√mm, from lengths in mm and stresses in MPa (Newman and Raju 1984).

    `width` is the full width, `angle` is 0° at the surface and 90° at the deepest point, and bending is positive when
    it opens the mouth. `newman_raju_violations` says whether a crack is inside the equations' range.

    Parameters
    ----------
    stress, bending_stress : MPa
    crack_depth, crack_half_length, thickness, width : mm
    angle : degrees

    Examples
    --------
    >>> from predictors import surface_crack_K
    >>> surface_crack_K(100, 4, 6, thickness=10, width=200, angle=[0, 90]).round()
    array([289., 306.])
    """
    a, c, t, b, phi = (np.asarray(x, dtype=float) for x in (crack_depth, crack_half_length, thickness, width, angle))
    if not np.all((a > 0) & (c > 0) & (a < t) & (2 * c < b)):
        raise ValueError("a surface crack needs 0 < crack_depth < thickness and 0 < crack_half_length < width/2")
    tension, bending = newman_raju(a, c, t, b, phi)
    return np.multiply(stress, tension) + np.multiply(bending_stress, bending)


def newman_raju_violations(
    crack_depth: ArrayLike, crack_half_length: ArrayLike, thickness: ArrayLike, width: ArrayLike = np.inf
) -> dict[str, str]:
    """A sentence for each ratio that is past its limit in the Newman–Raju equations. Empty inside their range."""
    aspect, depth = np.divide(crack_depth, crack_half_length), np.divide(crack_depth, thickness)
    ratios = {
        "a/c": (aspect, MAX_ASPECT_RATIO),
        "a/t": (depth, np.minimum(MAX_DEPTH_RATIO, 1.25 * (aspect + 0.6))),
        "2c/width": (2 * np.divide(crack_half_length, width), MAX_WIDTH_RATIO),
    }
    found = {}
    for name, pair in ratios.items():
        value, limit = (np.ravel(x) for x in np.broadcast_arrays(*pair))
        worst = np.argmax(value / limit)
        if value[worst] > limit[worst] * (1 + 1e-9):
            found[name] = f"{name} = {value[worst]:.3g} is above {limit[worst]:.3g}, the Newman–Raju equations' limit"
    return found


def embedded_crack_K(stress: ArrayLike, a: ArrayLike, c: ArrayLike, angle: ArrayLike = 90.0) -> Floats:
    """K = σ·√(πa)/E(k)·(sin²φ + (a/c)²·cos²φ)^¼, k² = 1 − (a/c)². Irwin; exact. φ = 90° is the end of semi-axis a."""
    from scipy.special import ellipe

    squared, phi = np.divide(a, c) ** 2, np.radians(angle)
    along = (np.sin(phi) ** 2 + squared * np.cos(phi) ** 2) ** 0.25
    return np.multiply(stress, np.sqrt(np.multiply(np.pi, a)) / ellipe(1 - squared) * along)
