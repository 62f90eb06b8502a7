"""What every growth law offers, and the power law with crack closure."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats
from predictors.fatigue import rates
from predictors.fatigue.rates import Constants, Grid, Opening
from predictors.growth_names import Closure
from regressions import OutOfRangeError

CODES = {"none": rates.NONE, "schijve": rates.SCHIJVE, "emelyanov": rates.EMELYANOV, "newman": rates.NEWMAN}
ROOT_METRE = math.sqrt(1000)  # MPa·√m in MPa·√mm
PLACES = {rates.BELOW: "below", rates.ABOVE: "above", rates.OTHER_RATIO: "ratio"}
LONG_CRACK = 1e30


class OutsideTableError(OutOfRangeError):
    """A cycle lies outside a table of rates: `place` is "below" or "above" its ΔK, or at another "ratio"."""

    def __init__(self, place: str, K_max: float, K_min: float) -> None:
        where = "outside the table's R" if place == "ratio" else f"{place} the table's ΔK"
        super().__init__(f"a cycle from K = {K_min:.4g} to {K_max:.4g} MPa·√mm is {where}")
        self.place, self.K_max, self.K_min = place, K_max, K_min


class Law(ABC):
    """A growth law in mm/cycle and MPa·√mm, for `grow`."""

    @property
    @abstractmethod
    def constants(self) -> Constants: ...

    @property
    def grid(self) -> Grid | None:
        return None

    @property
    def slope(self) -> float:
        """The exponent n, or a typical one for a law that has several."""
        return self.constants.n

    @property
    def peak_threshold(self) -> float:
        """The K_max up to which a long crack does not grow at R = 0."""
        return self.constants.threshold / float(self.effective_range(1.0, 0.0))

    def effective_range(self, K_max: ArrayLike, K_min: ArrayLike) -> Floats:
        """ΔK_eff = U·ΔK."""
        constants = self.constants
        return np.vectorize(lambda high, low: rates.effective_range(constants, high, low), otypes=[float])(
            np.asarray(K_max, dtype=float), np.asarray(K_min, dtype=float)
        )

    def rate(self, K_max: ArrayLike, K_min: ArrayLike, size: ArrayLike = LONG_CRACK) -> Floats:
        """da/dN; infinite from K_c on. The crack's `size` in mm matters only to NASGRO's threshold."""
        law, grid = self.constants, self.grid

        def one(high: float, low: float, a: float) -> float:
            if high >= law.K_c:
                return math.inf
            span = rates.effective_range(law, high, low)
            if grid is None:
                return float(rates.rate(law, span, high, low, law.threshold, min(a, LONG_CRACK)))
            growth, place = rates.table_rate(grid, span, high, low, law.threshold, law.compression)
            if place != rates.INSIDE and not grid.extrapolate:
                raise OutsideTableError(PLACES[place], high, low)
            return float(growth)

        return np.vectorize(one, otypes=[float])(*(np.asarray(x, dtype=float) for x in (K_max, K_min, size)))


def check_power(C: float, n: float) -> None:
    if not (0 < C < math.inf and 0 < n < math.inf):
        raise ValueError("C and n must be finite and above 0")


def check_ends(threshold: float, K_c: float, p: float = 0.0, q: float = 0.0) -> None:
    if not K_c > 0:
        raise ValueError("K_c must be above 0")
    if not all(0 <= value < math.inf for value in (p, q, threshold)):
        raise ValueError("p, q and threshold must be finite and not negative")


def closure_code(closure: str, compression: bool) -> int:
    if closure not in CODES:
        raise ValueError(f"unknown closure {closure!r}. Allowed: {', '.join(CODES)}")
    if compression and closure != "none":
        raise ValueError("a closure law decides for itself how much of a compressive load counts")
    return CODES[closure]


def newman_opening(constraint: float, stress_to_flow: float) -> Opening:
    """A0 to A3 of the share of K_max at which a crack opens, f = A0 + A1·R + A2·R² + A3·R³ (Newman 1984)."""
    alpha, level = constraint, stress_to_flow
    if not (1 <= alpha <= 3 and 0 <= level < 1):
        raise ValueError("constraint must be from 1 to 3, and stress_to_flow from 0 to below 1")
    a0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * math.cos(math.pi / 2 * level) ** (1 / alpha)
    a1 = (0.415 - 0.071 * alpha) * level
    a3 = 2 * a0 + a1 - 1
    return a0, a1, 1 - a0 - a1 - a3, a3


@dataclass(frozen=True)
class GrowthLaw(Law):
    """da/dN = C·ΔK_effⁿ·(1 − ΔK_th/ΔK_eff)^p / (1 − K_max/K_c)^q, in mm/cycle and MPa·√mm (Forman and Mettu 1992).

    p = q = 0 gives the law of Paris and Erdogan 1963. ΔK_eff = U·ΔK, where `closure` chooses the open share U: by
    Schijve, by Emelyanov, or by Newman 1984.

    Parameters
    ----------
    C, n, p, q : float
    threshold, K_c : float in MPa·√mm
        The threshold is one of ΔK_eff.
    closure : "none", "schijve", "emelyanov" or "newman"
        The last takes its `constraint` and its `stress_to_flow`.
    compression : bool
        Whether K below zero counts in ΔK. It goes only with no closure.

    Examples
    --------
    >>> from predictors.fatigue import GrowthLaw
    >>> GrowthLaw(C=3e-13, n=3, K_c=2000).slope
    3.0
    """

    C: float
    n: float
    p: float = 0.0
    q: float = 0.0
    threshold: float = 0.0  # nothing grows at or below this ΔK_eff
    K_c: float = math.inf
    closure: Closure = "none"
    compression: bool = False  # whether K below zero counts in ΔK; only with no closure law
    constraint: float = 2.0  # Newman's α: 1 in plane stress, 3 in plane strain
    stress_to_flow: float = 0.3  # Newman's S_max/σ_0

    def __post_init__(self) -> None:
        check_power(self.C, self.n)
        check_ends(self.threshold, self.K_c, self.p, self.q)
        _ = self.constants

    @property
    def constants(self) -> Constants:
        C, n, p, q, threshold, K_c = map(float, (self.C, self.n, self.p, self.q, self.threshold, self.K_c))
        closure = closure_code(self.closure, self.compression)
        opening = newman_opening(self.constraint, self.stress_to_flow)
        return Constants(rates.POWER, threshold, K_c, closure, bool(self.compression), C, n, p, q, opening)
