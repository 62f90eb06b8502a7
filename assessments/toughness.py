"""A toughness from what engineers hold: a CTOD, a Charpy energy, or the Master Curve. Each ends in J_c.

We have these formulas at second hand. In them, K is in MPa·√m and temperatures are in °C.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from approximating.roots import root_between
from driving import Floats
from driving.working import Working

TITLE, BS_7910, E_1921 = "Toughness", "BS 7910:2013", "ASTM E1921"
K_UNIT, K_MIN, ONE_INCH = "MPa·√m", 20.0, 25.4
WINDOW = 50.0  # degrees on each side of T0, within which the Master Curve holds
CHARPY_SHIFT, CHARPY_SCATTER = 18.0, 15.0  # the mean and the deviation of T27J − T0, in JCSS's model code


@dataclass(frozen=True)
class Steel:
    youngs_modulus: float
    poisson_ratio: float
    yield_stress: float | None = None
    tensile_strength: float | None = None

    def K_of(self, J: Floats) -> Floats:
        return np.sqrt(J * self.youngs_modulus / (1 - self.poisson_ratio**2) / 1000)


def of_CTOD(steel: Steel, CTOD: float) -> Working:
    if steel.yield_stress is None:
        raise ValueError("CTOD_c needs a material that yields")
    work = Working(TITLE)
    work.given("delta", CTOD, "mm", "critical CTOD")
    work.given("Sy", steel.yield_stress, "MPa", "yield stress")
    if steel.tensile_strength and 0.3 < steel.yield_stress / steel.tensile_strength < 0.98:
        work.given("Su", steel.tensile_strength, "MPa", "tensile strength")
        work.then("m", "1.517*(Sy/Su)^-0.3188", "", "constraint factor", BS_7910)
    else:
        work.given("m", 1.5, "", "constraint factor, where σy/σu is not known to lie from 0.3 to 0.98", BS_7910)
    work.then("J_c", "m*Sy*delta", "N/mm", "toughness", BS_7910)
    return work


def _as_J(work: Working, steel: Steel) -> Working:
    work.given("E", steel.youngs_modulus, "MPa", "Young's modulus")
    work.given("nu", steel.poisson_ratio, "", "Poisson's ratio")
    work.then("J_c", "1000*K_Jc^2*(1 - nu^2)/E", "N/mm", "toughness")
    return work


def of_charpy(steel: Steel, energy: float, front: float) -> Working:
    """On the lower shelf and in the transition, from the energy at the service temperature."""
    work = Working(TITLE)
    work.given("Cv", energy, "J", "Charpy energy at the service temperature")
    work.given("B", front, "mm", "length of the front")
    formula = "min(20 + (12*sqrt(Cv) - 20)*(25/B)^0.25, 0.54*Cv + 55)"
    work.then("K_Jc", formula, K_UNIT, "toughness as K", f"{BS_7910}, annex J")
    return _as_J(work, steel)


def of_master_curve(steel: Steel, T0: float, temperature: float, front: float, probability: float) -> Working:
    """Above the curve's window, it stays at its last value."""
    work = Working(TITLE)
    work.given("T0", T0, "°C", "reference temperature")
    work.given("T", temperature, "°C", "service temperature")
    work.given("B", front, "mm", "length of the front")
    work.given("p", probability, "", "probability of cleavage")
    scale = f"(11 + 77*exp(0.019*min(T - T0, {WINDOW:g})))"
    work.then("K_Jc", f"20 + {scale}*(25.4/B)^0.25*(-log(1 - p))^0.25", K_UNIT, "toughness as K", E_1921)
    return _as_J(work, steel)


def _scale(above_T0: Floats | float) -> Floats:
    """K0 − K_min of a front that is an inch long."""
    return np.asarray(11 + 77 * np.exp(0.019 * np.asarray(above_T0)))


def T0_of_charpy(T27J: float, temperature: float, probability: float) -> float:
    """The one T0 that gives the same K at this probability as all those that a steel of this T27J may have."""
    places, weights = np.polynomial.hermite_e.hermegauss(31)
    scales = _scale(temperature - (T27J - CHARPY_SHIFT + CHARPY_SCATTER * places))

    def excess(T0: float) -> float:
        failed = -np.expm1(math.log1p(-probability) * (_scale(temperature - T0) / scales) ** 4)
        return float(weights @ failed / weights.sum()) - probability

    return root_between(excess, T27J - 200, T27J + 200)


@dataclass(frozen=True)
class MasterFit:
    T0: float
    deviation: float  # from the scatter of so few tests
    used: int
    censored: int


def fit_master_curve(steel: Steel, temperature: Floats, K: Floats, thickness: Floats, ligament: Floats) -> MasterFit:
    """The most likely T0 of the tests within its window. Those past their specimen's capacity count as unbroken."""
    if steel.yield_stress is None:
        raise ValueError("the tests need a material that yields, to tell which are past their specimen's capacity")
    capacity = steel.K_of(ligament * steel.yield_stress / 30)
    broke = capacity >= K
    above = np.maximum(np.minimum(K, capacity) - K_MIN, 0) * (thickness / ONE_INCH) ** 0.25

    def slopes(T0: float) -> Floats:
        return 1 - 11 / _scale(temperature - T0)

    def score(T0: float, used: Floats) -> float:
        return float(used @ (slopes(T0) * (broke - (above / _scale(temperature - T0)) ** 4)))

    used, span = np.ones(len(K)), (temperature.min() - 300, temperature.max() + 300)
    for _ in range(20):  # T0 chooses its own window
        if not score(span[0], used) > 0 > score(span[1], used):
            raise ValueError(f"no test that broke within its specimen's capacity lies within {WINDOW:g} °C of any T0")
        T0 = root_between(partial(score, used=used), *span)
        used, before = (np.abs(temperature - T0) <= WINDOW).astype(float), used
        if (used == before).all():
            break
    counted, offset = used * broke, temperature - T0
    if (weight := counted @ np.select([offset >= -14, offset >= -35], [1 / 6, 1 / 7], 1 / 8)) < 1 - 1e-9:
        raise ValueError(
            f"too few tests for a valid T0: those that broke within {WINDOW:g} °C of {T0:.0f} °C weigh {weight:.2f}, "
            f"and {E_1921} asks for 1, which is six to eight tests"
        )
    deviation = 1 / (4 * 0.019 * math.sqrt(counted @ slopes(T0) ** 2))  # by Fisher's information
    return MasterFit(T0, deviation, int(used.sum()), int((used - counted).sum()))
