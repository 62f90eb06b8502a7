"""Energy densities round a notch, and the fracture criteria built on them. Energy density is in MPa (= MJ/m³)."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from approximating.roots import root_between
from predictors.arrays import Floats
from predictors.notches.williams import NotchField

Mode = Literal["tension", "shear"]
SEARCHED_RADII = np.geomspace(1e-6, 1e3, 19)  # mm


@dataclass(frozen=True)
class EnergyPeaks:
    """The largest Wσ and Wτ on a circle, and their angles from the bisector."""

    W_sigma: float
    theta_sigma: float
    W_tau: float
    theta_tau: float
    tension_direction: float | None  # normal to the larger normal stress at theta_sigma; None if that is compressive

    def of(self, mode: Mode) -> float:
        return self.W_sigma if mode == "tension" else self.W_tau


@dataclass(frozen=True)
class Onset:
    """How fracture starts, and at what multiple of the present load."""

    mode: Mode
    load_factor: float
    direction: float


def peaks_of(theta: Floats, stress: Floats, W_sigma: Floats, W_tau: Floats) -> EnergyPeaks:
    """From values at closely spaced, rising `theta`. Of two equal peaks, the one at the greater angle is taken."""
    i, j = (int(np.flatnonzero(w >= w.max() * (1 - 1e-12))[-1]) for w in (W_sigma, W_tau))
    radial, hoop = stress[:2, i]
    # On a crack's bisector the two are equal but for rounding, and the crack runs straight on.
    along = hoop >= radial - 1e-9 * abs(radial)
    direction = float(theta[i] if along else theta[i] - math.copysign(90, theta[i]))
    opens = max(radial, hoop) > 0
    return EnergyPeaks(
        float(W_sigma[i]), float(theta[i]), float(W_tau[j]), float(theta[j]), direction if opens else None
    )


def fracture_onset(peaks: EnergyPeaks, W_sigma_c: float | None, W_tau_c: float | None) -> Onset | None:
    """The mode whose critical value a proportionally rising load reaches first; None if it reaches neither."""
    onsets = []
    if W_sigma_c is not None and peaks.tension_direction is not None and peaks.W_sigma > 0:
        onsets.append(Onset("tension", math.sqrt(W_sigma_c / peaks.W_sigma), peaks.tension_direction))
    if W_tau_c is not None and peaks.W_tau > 0:
        onsets.append(Onset("shear", math.sqrt(W_tau_c / peaks.W_tau), peaks.theta_tau))
    # Values calibrated on a crack tie on a crack, which breaks in tension.
    return min(onsets, key=lambda onset: onset.load_factor * (1 + 1e-9 if onset.mode == "shear" else 1), default=None)


@dataclass(frozen=True)
class NotchEnergy:
    """Energy densities of notch fields in one elastic material. They and `youngs_modulus` are in MPa; radii are in mm.

    Wσ = (σr·εr + σθ·εθ)/2 and Wτ = τ·γ/2 are the normal and shear parts (Ovcharenko). Their sum is also averaged over a
    sector round the tip (Lazzarin and Zambardi 2001).

    Parameters
    ----------
    youngs_modulus : float in MPa
    poisson_ratio : float
    state : "plane-strain" or "plane-stress"

    Examples
    --------
    >>> from predictors import NotchEnergy, NotchField
    >>> round(NotchEnergy(206e3, 0.3).averaged(NotchField(135, K_1=200), 0.28), 3)
    0.052
    """

    youngs_modulus: float
    poisson_ratio: float
    state: str = "plane-strain"

    def __post_init__(self) -> None:
        if not (self.youngs_modulus > 0 and -1 < self.poisson_ratio <= 0.5):
            raise ValueError("youngs_modulus must be above 0, and poisson_ratio above -1 and at most 0.5")
        if self.state not in ("plane-stress", "plane-strain"):
            raise ValueError(f"state must be 'plane-stress' or 'plane-strain', not {self.state!r}")

    def densities(self, field: NotchField, r: ArrayLike, theta: ArrayLike) -> tuple[Floats, Floats]:
        """Wσ = (σr·εr + σθ·εθ)/2 and Wτ = τ·γ/2."""
        radial, hoop, shear = field.stress(r, theta)
        nu, G = self.poisson_ratio, self.youngs_modulus / (2 + 2 * self.poisson_ratio)
        lateral = nu if self.state == "plane-strain" else nu / (1 + nu)
        return (radial**2 + hoop**2 - lateral * (radial + hoop) ** 2) / (4 * G), shear**2 / (2 * G)

    def peaks(self, field: NotchField, radius: float) -> EnergyPeaks:
        """The peaks on the circle of this radius, placed to 0.01°."""
        g = field.flank_angle
        half = np.append(np.arange(0, g * 100 - 1e-6) / 100, g)
        theta = np.concatenate([-half[:0:-1], half])
        return peaks_of(theta, field.stress(radius, theta), *self.densities(field, radius, theta))

    def peak_errors(self, field: NotchField, radius: float, first: float, second: float) -> dict[str, float]:
        """The relative errors of the two peaks, when K_1 and K_2 may be off by `first` and `second`."""
        theta = np.linspace(-field.flank_angle, field.flank_angle, 721)

        def tops(K_1: float, K_2: float) -> Floats:
            return np.max(self.densities(NotchField(field.opening_angle, K_1, K_2), radius, theta), axis=1)

        corners = [tops(field.K_1 + a, field.K_2 + b) for a in (first, -first) for b in (second, -second)]
        middle = tops(field.K_1, field.K_2)
        errors = np.abs(corners - middle).max(axis=0) / np.where(middle > 0, middle, np.inf)
        return {"W_sigma": float(errors[0]), "W_tau": float(errors[1])}

    def averaged(self, field: NotchField, radius: float) -> float:
        """Lazzarin's mean of Wσ + Wτ over the sector of this radius: Σ e_i·K_i²·R^(2λi−2)/E."""
        nodes, weights = np.polynomial.legendre.leggauss(32)
        # The modes are even and odd in θ, so they do no work on each other; each varies as r^(2λ−2).
        modes = NotchField(field.opening_angle, field.K_1), NotchField(field.opening_angle, 0.0, field.K_2)
        on_rim = [np.add(*self.densities(mode, radius, nodes * field.flank_angle)) @ weights / 2 for mode in modes]
        return float(np.sum(np.divide(on_rim, field.eigenvalues)))

    def critical(self, K_Ic: float, radius: float) -> EnergyPeaks:
        """The critical Wσ and Wτ: those of a crack at its toughness."""
        return self.peaks(NotchField(0.0, K_Ic), radius)

    def control_radius(self, K_Ic: float, tensile_strength: float) -> float:
        """The radius over which a crack at its toughness averages σt²/(2E), as a plain bar does when it breaks."""
        return self.averaged(NotchField(0.0, K_Ic), 1.0) * 2 * self.youngs_modulus / tensile_strength**2

    def critical_radius(
        self, field: NotchField, mode: Mode, *, W_c: float | None = None, K_Ic: float | None = None
    ) -> float:
        """r_c from a test that broke in `mode` under `field`.

        It is the least radius at which the peak equals `W_c`, or else that of a crack at `K_Ic` on the same circle.
        """
        key = "W_sigma" if mode == "tension" else "W_tau"
        if W_c is None and K_Ic is None:
            raise ValueError(f"a test gives critical_radius only together with K_Ic or {key}_c")
        if W_c is None and field.eigenvalues[0] < 0.51:
            raise ValueError("a notch this sharp is as singular as a crack, so with K_Ic its test fixes no radius")
        crack = self.critical(K_Ic or 0.0, 1.0).of(mode)

        def excess(log_radius: float) -> float:
            radius = math.exp(log_radius)
            return self.peaks(field, radius).of(mode) / (W_c or crack / radius) - 1

        logs = np.log(SEARCHED_RADII)
        changes = np.flatnonzero(np.diff(np.sign([excess(value) for value in logs])))
        if not len(changes):
            raise ValueError(f"no radius from 1e-6 to 1000 mm makes {key} critical at the test's load")
        return math.exp(root_between(excess, logs[changes[0]], logs[changes[0] + 1]))
