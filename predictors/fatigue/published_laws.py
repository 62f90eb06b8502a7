"""Growth laws in the forms that handbooks give constants for, here in mm/cycle and MPa·√mm."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from predictors.fatigue import rates
from predictors.fatigue.laws import Law, check_ends, check_power, newman_opening
from predictors.fatigue.rates import Constants, Fan, Lines

Stages = Sequence[tuple[float, float]]  # C and n of each, from the lower ΔK


@dataclass(frozen=True)
class Walker(Law):
    """da/dN = C·[ΔK/(1 − R)^(1 − m)]ⁿ in mm/cycle and MPa·√mm, where m is the `exponent` (Walker 1970).

    Below R = 0, ΔK is the whole range and m is `negative_exponent`. At 0, that leaves out K below zero.

    Parameters
    ----------
    C, n, exponent, negative_exponent : float
    threshold, K_c : float in MPa·√mm
        The threshold is that at R = 0.

    Examples
    --------
    >>> from predictors.fatigue import Walker
    >>> Walker(C=3e-13, n=3.2, exponent=0.6).slope
    3.2
    """

    C: float
    n: float
    exponent: float
    negative_exponent: float = 0.0
    threshold: float = 0.0  # of ΔK at R = 0; it is compared with the bracket
    K_c: float = math.inf

    def __post_init__(self) -> None:
        check_power(self.C, self.n)
        check_ends(self.threshold, self.K_c)
        if not (0 < self.exponent <= 1 and 0 <= self.negative_exponent <= 1):
            raise ValueError("Walker's exponent must be above 0 and at most 1, and that for negative R from 0 to 1")

    @property
    def constants(self) -> Constants:
        C, n, threshold, K_c = map(float, (self.C, self.n, self.threshold, self.K_c))
        exponents = float(self.exponent), float(self.negative_exponent)
        return Constants(rates.POWER, threshold, K_c, rates.WALKER, C=C, n=n, walker=exponents)


@dataclass(frozen=True)
class Nasgro(Law):
    """da/dN = C·(U·ΔK)ⁿ·(1 − ΔK_th/ΔK)^p / (1 − K_max/K_c)^q in mm/cycle and MPa·√mm, with Newman's U (NASGRO).

    ΔK_th = ΔK_0·√(a/(a + a0))·((1 − A0)/U)^(1 + Cth·R), and ΔK is the whole range. Give `delta_K0`, the threshold at
    R = 0, or `delta_K1` = ΔK_0·(1 − A0)^(1 + Cth), which is that as R nears 1 and is what later data sets list.

    Parameters
    ----------
    C, n, p, q, Cth, Cth_minus : float
        Cth_minus takes the place of Cth below R = 0.
    K_c, delta_K0, delta_K1 : float in MPa·√mm
    constraint, stress_to_flow, threshold_constraint, threshold_stress_to_flow : float
        Newman's α and S_max/σ0. The threshold may have been fitted with others.
    intrinsic_length : float in mm
        a0.

    Examples
    --------
    >>> from predictors.fatigue import Nasgro
    >>> round(Nasgro(C=2.4e-12, n=3.2, p=0.25, q=1, K_c=2580, Cth=1.21, delta_K1=42).peak_threshold)
    100
    """

    C: float
    n: float
    p: float
    q: float
    K_c: float
    Cth: float  # for R ≥ 0
    delta_K0: float | None = None
    delta_K1: float | None = None
    Cth_minus: float = 0.1  # for R < 0
    constraint: float = 2.0  # Newman's α
    stress_to_flow: float = 0.3
    threshold_constraint: float | None = None  # where the threshold was fitted with other values of those two
    threshold_stress_to_flow: float | None = None
    intrinsic_length: float = 0.0381  # a0 in mm

    def __post_init__(self) -> None:
        if (self.delta_K0 is None) == (self.delta_K1 is None):
            raise ValueError("give delta_K0, the threshold at R = 0, or delta_K1, that as R nears 1, and not both")
        if not (abs(self.Cth) <= 10 and abs(self.Cth_minus) <= 10 and 0 <= self.intrinsic_length < math.inf):
            raise ValueError("Cth and Cth_minus must be from -10 to 10, and intrinsic_length finite and not negative")
        check_power(self.C, self.n)
        check_ends(self.constants.threshold, self.K_c, self.p, self.q)

    @property
    def peak_threshold(self) -> float:
        if self.delta_K1 is None:
            return float(self.delta_K0 or 0)
        return self.delta_K1 / self._fall

    @property
    def high_ratio_threshold(self) -> float:
        return self.peak_threshold * self._fall

    @property
    def _fall(self) -> float:
        """ΔK_1/ΔK_0."""
        return float((1 - self._fan.opening[0]) ** (1 + self.Cth))

    @property
    def _fan(self) -> Fan:
        alpha = self.constraint if self.threshold_constraint is None else self.threshold_constraint
        level = self.stress_to_flow if self.threshold_stress_to_flow is None else self.threshold_stress_to_flow
        return Fan(float(self.Cth), float(self.Cth_minus), newman_opening(alpha, level))

    @property
    def constants(self) -> Constants:
        C, n, p, q, K_c, a0 = map(float, (self.C, self.n, self.p, self.q, self.K_c, self.intrinsic_length))
        opening, threshold = newman_opening(self.constraint, self.stress_to_flow), self.peak_threshold
        return Constants(
            rates.NASGRO, threshold, K_c, rates.NEWMAN, False, C, n, p, q, opening, fan=self._fan, intrinsic_length=a0
        )


def lines_of(stages: Stages) -> Lines:
    if len(stages) != 2:
        raise ValueError(f"a two-stage law takes two pairs of C and n, not {len(stages)}")
    for stage in stages:
        check_power(*stage)
    first, second = ((math.log(C), float(n)) for C, n in stages)
    if first[1] == second[1] or abs(knee := (second[0] - first[0]) / (first[1] - second[1])) > 30:
        raise ValueError("the two stages do not meet at any real ΔK; check their C and n")
    return Lines(first, second, knee)


@dataclass(frozen=True)
class TwoStage(Law):
    """da/dN = C·ΔKⁿ in mm/cycle and MPa·√mm, by the first stage up to where the two meet, then the second (BS 7910).

    Cycles with R of `high_ratio` or more take `high_ratio_stages`, if those are given.

    Parameters
    ----------
    stages, high_ratio_stages : two pairs of C and n
    threshold, K_c, compression
        As for `GrowthLaw`.
    high_ratio : float

    Examples
    --------
    >>> from predictors.fatigue import TwoStage
    >>> law = TwoStage([(1.21e-26, 8.16), (3.98e-13, 2.88)], threshold=63)  # for `grow`
    """

    stages: Stages
    threshold: float = 0.0  # nothing grows at or below this ΔK
    K_c: float = math.inf
    compression: bool = False  # whether K below zero counts in ΔK
    high_ratio_stages: Stages | None = None
    high_ratio: float = 0.5

    def __post_init__(self) -> None:
        check_ends(self.threshold, self.K_c)
        if not -math.inf < self.high_ratio < 1:
            raise ValueError("high_ratio must be below 1")
        _ = self.constants

    @property
    def constants(self) -> Constants:
        lines = lines_of(self.stages)
        return Constants(
            rates.STAGES,
            float(self.threshold),
            float(self.K_c),
            compression=bool(self.compression),
            n=lines.second[1],
            lines=lines,
            high_lines=lines if self.high_ratio_stages is None else lines_of(self.high_ratio_stages),
            high_ratio=float(self.high_ratio),
        )
