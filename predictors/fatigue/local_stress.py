"""The stress σ* a short way ahead of the tip, and the threshold that follows it (Badikov)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from compiling import kernel
from predictors.arrays import Floats
from predictors.fatigue.laws import ROOT_METRE
from predictors.growth_names import Alloy

# Lowest σ*, the σ* between the two pieces, highest σ*; then A, B, C of ΔK_th = A·σ*² − B·σ* + C in MPa·√m for each.
THRESHOLDS = {
    "steel": (-50.0, 150.0, 260.0, 3.495e-5, 2.498e-2, 5.95, 1.163e-5, 1.307e-2, 4.7),
    "aluminium": (-350.0, 0.0, 460.0, 5.782e-5, 2.262e-3, 1.5, 7.525e-7, 1.650e-3, 1.5),
}


class Point(NamedTuple):
    """The state of the material at r*."""

    strain: float = 0.0
    stress: float = 0.0
    accumulated: float = 0.0  # plastic strain
    back_1: float = 0.0
    back_2: float = 0.0
    back_3: float = 0.0


class Cyclic(NamedTuple):
    """The material as compiled code takes it."""

    modulus: float = 1.0
    saturated: float = 1.0
    hardening: float = 0.0  # σ∞ − σ0
    b: float = 0.0
    moduli: tuple[float, ...] = (0.0, 0.0, 0.0)
    rates: tuple[float, ...] = (0.0, 0.0, 0.0)
    strain_per_K: float = 0.0
    thresholds: tuple[float, ...] = THRESHOLDS["steel"]


@dataclass(frozen=True)
class LocalStress:
    """The threshold follows the stress σ* at r* = K_c²/(2π·σf·εf·E) from the tip (Badikov). Stresses are in MPa.

    The metal there has back stresses, dα = C·dε_p − γ·α·|dε_p| (Chaboche 1989), and a yield stress
    σT = σ0 + (σ∞ − σ0)(1 − e^(−b·ε_p)) (Voce 1948).

    Parameters
    ----------
    alloy : "steel" or "aluminium"
    youngs_modulus, fracture_stress, yield_stress, saturated_stress : float in MPa
    fracture_strain, saturation_rate : float
    back_stress_moduli, back_stress_rates : tuples of up to three
        Each C, in MPa, and each γ.

    Examples
    --------
    >>> from predictors.fatigue import LocalStress
    >>> model = LocalStress("steel", 206e3, 1000, 0.8, 250, 300, 10, (60e3,), (400,))  # for `grow`
    """

    alloy: Alloy  # picks the published threshold curve
    youngs_modulus: float
    fracture_stress: float  # true stress and strain at fracture in a tensile test
    fracture_strain: float
    yield_stress: float
    saturated_stress: float
    saturation_rate: float
    back_stress_moduli: tuple[float, ...]
    back_stress_rates: tuple[float, ...]

    def __post_init__(self) -> None:
        sizes = self.youngs_modulus, self.fracture_stress, self.fracture_strain, self.yield_stress
        if not all(0 < value < math.inf for value in (*sizes, self.saturated_stress)):
            raise ValueError("the modulus, the stresses and the fracture strain must be finite and above 0")
        if not len(self.back_stress_moduli) == len(self.back_stress_rates) <= 3:
            raise ValueError("give as many back-stress moduli as rates, and at most three")
        if not all(
            0 <= x < math.inf for x in (self.saturation_rate, *self.back_stress_moduli, *self.back_stress_rates)
        ):
            raise ValueError("the saturation rate and the back-stress constants must be finite and not negative")
        if self.saturation_rate * (self.yield_stress - self.saturated_stress) > self.youngs_modulus / 4:
            raise ValueError("the material softens too fast for a stable response: lower the saturation rate")
        if self.alloy not in THRESHOLDS:
            raise ValueError(f"unknown alloy {self.alloy!r}. Allowed: {', '.join(THRESHOLDS)}")

    def distance(self, K_c: float) -> float:
        """r* = K_c²/(2π·σf·εf·E)."""
        return K_c**2 / (2 * math.pi * self.fracture_stress * self.fracture_strain * self.youngs_modulus)

    def constants(self, K_c: float) -> Cyclic:
        if not math.isfinite(K_c):
            raise ValueError("the local-stress model needs K_c")
        return Cyclic(
            float(self.youngs_modulus),
            float(self.saturated_stress),
            float(self.saturated_stress - self.yield_stress),
            float(self.saturation_rate),
            tuple(map(float, (*self.back_stress_moduli, 0, 0, 0)[:3])),
            tuple(map(float, (*self.back_stress_rates, 0, 0, 0)[:3])),
            1 / (self.youngs_modulus * math.sqrt(2 * math.pi * self.distance(K_c))),
            THRESHOLDS[self.alloy],
        )


@kernel(inline="always")
def threshold_at(material: Cyclic, stress: float) -> float:
    """ΔK_th in MPa·√mm, held at its end values outside the published range of σ*."""
    t = material.thresholds
    s = min(max(stress, t[0]), t[2])
    return ROOT_METRE * ((t[3] * s - t[4]) * s + t[5] if s < t[1] else (t[6] * s - t[7]) * s + t[8])


@kernel(inline="always")
def _back_stress(start: float, modulus: float, rate: float, flow: float) -> tuple[float, float]:
    """α after a plastic strain `flow` in the positive direction, integrated exactly, and its slope."""
    if rate * flow < 1e-6:
        slope = modulus - rate * start
        return start + slope * flow * (1 - 0.5 * rate * flow), slope
    value = modulus / rate + (start - modulus / rate) * math.exp(-rate * flow)
    return value, modulus - rate * value


@kernel(inline="always")
def _unsaturated(material: Cyclic, accumulated: float) -> float:
    decay = material.b * accumulated
    return material.hardening * math.exp(-decay) if decay < 30 else 0.0


@kernel(error_model="numpy")
def strain_to(material: Cyclic, point: Point, strain: float, guess: float) -> Point:
    """The state after straining monotonically to `strain`. `guess` is a first guess at the plastic strain."""
    trial = point.stress + material.modulus * (strain - point.strain)
    relative = trial - point.back_1 - point.back_2 - point.back_3
    if abs(relative) <= (material.saturated - _unsaturated(material, point.accumulated)) * (1 + 1e-9):
        return Point(strain, trial, point.accumulated, point.back_1, point.back_2, point.back_3)
    sign, flow = math.copysign(1.0, relative), guess
    fastest = max(material.rates[0], material.rates[1], material.rates[2], material.b)
    for _ in range(100):  # Newton's method on a convex function, so it converges from any guess
        back_1, slope_1 = _back_stress(sign * point.back_1, material.moduli[0], material.rates[0], flow)
        back_2, slope_2 = _back_stress(sign * point.back_2, material.moduli[1], material.rates[1], flow)
        back_3, slope_3 = _back_stress(sign * point.back_3, material.moduli[2], material.rates[2], flow)
        rest = _unsaturated(material, point.accumulated + flow)
        excess = sign * trial - material.modulus * flow - back_1 - back_2 - back_3 - material.saturated + rest
        change = max(excess / (material.modulus + slope_1 + slope_2 + slope_3 + material.b * rest), -flow)
        flow += change
        if abs(change) * fastest < 1e-5:  # the linear update below is then exact to 1e-10
            break
    return Point(
        strain,
        trial - sign * material.modulus * flow,
        point.accumulated + flow,
        sign * (back_1 + slope_1 * change),
        sign * (back_2 + slope_2 * change),
        sign * (back_3 + slope_3 * change),
    )


def trace(material: Cyclic, point: Point, turning_strains: list[float], pieces: int = 32) -> Floats:
    """Rows of (ε*, σ*) along a path, for drawing loops."""
    rows = [(point.strain, point.stress)]
    for target in turning_strains:
        for strain in np.linspace(point.strain, target, pieces + 1)[1:]:
            point = strain_to(material, point, float(strain), 0.0)
            rows.append((point.strain, point.stress))
    return np.array(rows)
