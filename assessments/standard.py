"""The failure assessment curves of BS 7910:2013, Options 1 and 2: K_r against L_r = load/(limit load at σy)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from assessments.strengths import Strengths
from driving import Driver, Floats
from predictors.arrays import first_crossing
from predictors.curves.reference_stress import gain_of

LEAST_HARDENING = 1e-4  # of N; with none the curve is a vertical line at L_r = 1


def estimated_plateau(yield_stress: float) -> float:
    """The standard's Lüders strain, 0.0375·(1 − σy/1000 MPa), for a steel whose plateau was not measured."""
    if yield_stress >= 1000:
        raise ValueError("BS 7910 estimates a plateau only for a yield stress below 1000 MPa: give plateau_strain")
    return 0.0375 * (1 - yield_stress / 1000)


def cut_off(metal: Strengths) -> float:
    """L_r,max = (σy + σu)/2σy, at which the standard takes the part to collapse."""
    return metal.flow_stress / metal.yield_stress


def option_1(metal: Strengths, load_ratio: ArrayLike) -> Floats:
    """From the strengths alone, and without the cut-off.

    Up to L = 1 it is (1 + L²/2)^(−1/2)·(0.3 + 0.7·e^(−μ·L⁶)), μ = min(0.001·E/σy, 0.6). A metal with a plateau Δε has
    only the first factor, and drops at L = 1 to (λ + 1/2λ)^(−1/2), λ = 1 + E·Δε/σy. From there on both fall as
    L^((N − 1)/2N), N = 0.3·(1 − σy/σu). A metal with no tensile strength gets no credit for hardening.
    """
    L, stiffness = np.asarray(load_ratio, dtype=float), metal.youngs_modulus / metal.yield_stress
    low = np.minimum(L, 1)
    curve = 1 / np.sqrt(1 + low * low / 2)
    if metal.plateau_strain:
        stretch = 1 + stiffness * metal.plateau_strain
        curve = np.where(L < 1, curve, (stretch + 0.5 / stretch) ** -0.5)
    else:
        curve = curve * (0.3 + 0.7 * np.exp(-min(0.001 * stiffness, 0.6) * low**6))
    N = max(0.3 * (1 - metal.yield_stress / (metal.tensile_strength or metal.yield_stress)), LEAST_HARDENING)
    return np.asarray(curve * np.maximum(L, 1) ** ((N - 1) / (2 * N)))


def option_2(metal: Strengths, load_ratio: ArrayLike) -> Floats:
    """From the true curve, and without the cut-off: (r + L²/2r)^(−1/2), with r = E·ε/σ at the stress σ = L·σy."""
    L = np.asarray(load_ratio, dtype=float)
    stress = np.maximum(L, 1e-12) * metal.yield_stress
    stretch = 1 + metal.youngs_modulus * metal.plastic_strain_at(stress) / stress
    return np.asarray(gain_of(stretch, L) ** -0.5)


OPTIONS = {"option_1": option_1, "option_2": option_2}


@dataclass(frozen=True)
class Allowed:
    """Where a rising load reaches one of the curves."""

    load: float
    L_r: float
    K_r: float
    cut_off: bool


def allowed_loads(driver: Driver, metal: Strengths, J_c: float, limit: float) -> dict[str, Allowed]:
    """By each option, for a body on which nothing is held. `limit` is its limit load at the yield stress."""
    slope, end, allowed = (driver.elastic_J(limit) / J_c) ** 0.5, cut_off(metal), {}
    for name, option in OPTIONS.items():
        L_r = first_crossing(lambda ratios: slope * ratios - option(metal, ratios), end) or end  # noqa: B023
        allowed[name] = Allowed(L_r * limit, L_r, slope * L_r, bool(np.isclose(L_r, end)))
    return allowed
