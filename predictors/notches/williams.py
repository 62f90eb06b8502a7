"""Williams' field at a sharp V-notch.

θ runs anticlockwise from the bisector, which points into the material, up to g = π − α/2 on the flanks. Angles are in
degrees. A field is held by its notch stress intensities K_i = √(2π)·r^(1−λi)·(σθ or τ on the bisector), not by C_i:
the mode II field of a unit C_2 vanishes at α ≈ 102.55°, where λ2 passes through 1, while that of a unit K_2 does not.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from approximating.roots import roots_between
from predictors.arrays import Floats


def _opening(x: Floats, w: Floats) -> Floats:
    return np.asarray(x * np.sin(w) + np.sin(x * w))


def _sliding(x: Floats, w: Floats) -> Floats:
    return np.asarray(np.sin(w) - w * np.cos((x + 1) * w / 2) * np.sinc((x - 1) * w / (2 * np.pi)))


def williams_eigenvalues(opening_angle: ArrayLike) -> tuple[Floats, Floats]:
    """λ1 and λ2 of a sharp notch whose opening α is in degrees. Stress goes as r^(λ−1) (Williams 1952).

    They are the first roots of λ·sin ω ± sin λω = 0 with ω = 2π − α, the trivial λ2 = 1 divided out.

    Parameters
    ----------
    opening_angle : float or array, from 0 to 180

    Examples
    --------
    >>> from predictors import williams_eigenvalues
    >>> williams_eigenvalues([0, 90, 135])[0].round(4)
    array([0.5   , 0.5445, 0.6736])
    """
    angle = np.asarray(opening_angle, dtype=float)
    if not np.all((angle >= 0) & (angle <= 180)):
        raise ValueError(f"opening_angle must be between 0 and 180 degrees, not {angle}")
    w = 2 * np.pi - np.radians(angle)
    # The brackets are a little wider than the roots' ranges, whose ends are the roots of a crack and of a plain edge.
    first = roots_between(partial(_opening, w=w), 0.49, np.pi / w + 1e-3)
    second = roots_between(partial(_sliding, w=w), np.pi / w - 1e-3, 2 * np.pi / w + 1e-3)
    return first[()], second[()]


@dataclass(frozen=True)
class NotchField:
    """The two leading terms of the stress at a sharp notch: σ = Σ C_i·λi·r^(λi−1)·f_i(θ) (Williams 1952).

    K_i is √(2π)·r^(1−λi) times σθ or τ on the bisector, in MPa·mm^(1−λi). Angles are in degrees.

    Parameters
    ----------
    opening_angle : float in degrees
    K_1, K_2 : float
        `from_coefficients` takes C_1 and C_2 in their place.

    Examples
    --------
    >>> from predictors import NotchField
    >>> round(NotchField.from_coefficients(opening_angle=120, C_1=449, C_2=-63).K_1)
    1919
    """

    opening_angle: float
    K_1: float
    K_2: float = 0.0

    @classmethod
    def from_coefficients(cls, opening_angle: float, C_1: float, C_2: float = 0.0) -> "NotchField":
        """From the C_i of σ = C_i·λi·r^(λi−1)·f(θ). For a crack, C = K/√(2π)."""
        first, second = cls(opening_angle, 1.0)._intensity_per_coefficient
        return cls(opening_angle, C_1 * first, C_2 * second)

    @cached_property
    def eigenvalues(self) -> tuple[float, float]:
        first, second = williams_eigenvalues(self.opening_angle)
        return float(first), float(second)

    @property
    def flank_angle(self) -> float:
        return 180 - self.opening_angle / 2

    @property
    def C_1(self) -> float:
        return self.K_1 / self._intensity_per_coefficient[0]

    @property
    def C_2(self) -> float:
        """Not a number where λ2 = 1: no finite C_2 gives a stress there."""
        return self.K_2 / self._intensity_per_coefficient[1] if abs(self.eigenvalues[1] - 1) > 1e-12 else math.nan

    def bending_coefficients(self, thickness: float, stress: float) -> tuple[float, float]:
        """The c_i of C_i = c_i·M/(b·h^(1+λi)), if this is the field under that nominal bending stress."""
        first, second = (6 * thickness ** (exponent - 1) / stress for exponent in self.eigenvalues)
        return self.C_1 * first, self.C_2 * second

    def scaled(self, factor: float) -> "NotchField":
        return replace(self, K_1=factor * self.K_1, K_2=factor * self.K_2)

    def stress(self, r: ArrayLike, theta: ArrayLike) -> Floats:
        """σr, σθ and τ, along the first axis."""
        r, theta = np.broadcast_arrays(np.asarray(r, dtype=float), np.radians(theta))
        if not np.all(r > 0):
            raise ValueError("the distance from the tip must be above 0")
        (one, two), zero = self.eigenvalues, np.zeros(())
        first = self.K_1 * r ** (one - 1) * self._opening(theta) / self._opening(zero)[1]
        second = self.K_2 * r ** (two - 1) * self._sliding(theta) / self._sliding(zero)[2]
        return (first + second) / math.sqrt(math.tau)

    def _opening(self, theta: Floats) -> Floats:
        """Mode I. `a` is (λ−1)·f1, taken from both conditions on the flank so that it is never 0/0."""
        x, g = self.eigenvalues[0], math.radians(self.flank_angle)
        up, down = x + 1, x - 1
        a = down * math.sin(down * g) * math.sin(up * g) + up * math.cos(down * g) * math.cos(up * g)
        plus, minus = a * np.cos(up * theta), np.cos(down * theta)
        return np.array(
            [plus - (x - 3) * minus, up * minus - plus, down * np.sin(down * theta) - a * np.sin(up * theta)]
        )

    def _sliding(self, theta: Floats) -> Floats:
        """Mode II over (λ−1), which stays finite at λ = 1. `b` is (λ+1)·f2/(λ−1)."""
        x, g = self.eigenvalues[1], math.radians(self.flank_angle)
        up, down = x + 1, x - 1
        b = up * g * np.sinc(down * g / np.pi) * math.sin(up * g) + math.cos(down * g) * math.cos(up * g)
        plus, minus = b * np.sin(up * theta), theta * np.sinc(down * theta / np.pi)
        return np.array([plus - (x - 3) * minus, up * minus - plus, b * np.cos(up * theta) - np.cos(down * theta)])

    @property
    def _intensity_per_coefficient(self) -> tuple[float, float]:
        (one, two), zero, root = self.eigenvalues, np.zeros(()), math.sqrt(math.tau)
        return root * one * float(self._opening(zero)[1]), root * two * (two - 1) * float(self._sliding(zero)[2])
