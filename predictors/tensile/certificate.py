"""The stress–strain curve that we assume for a metal of which only the two strengths are known.

Each is a power law whose exponent makes it neck at the tensile strength (Considère). They differ in how they yield.
"""

from functools import lru_cache

import numpy as np

from predictors.arrays import Floats, first_crossing
from predictors.curves.reference_stress import PROOF_STRAIN

Curve = tuple[tuple[float, ...], tuple[float, ...]]  # plastic strain and true stress
STRAINS = np.append(0, np.geomspace(1e-4, 1, 60))
STRONGEST_WITH_PLATEAU = 1000  # MPa
LONGER = 1.5  # the plateau of the other curve, over the estimated one


def estimated_plateau(yield_stress: float) -> float:
    """BS 7910's Lüders strain, 0.0375·(1 − σy/1000 MPa), for a steel whose plateau was not measured."""
    if yield_stress >= STRONGEST_WITH_PLATEAU:
        raise ValueError("BS 7910 estimates a plateau only for a yield stress below 1000 MPa: give its strain or curve")
    return 0.0375 * (1 - yield_stress / STRONGEST_WITH_PLATEAU)


def _necking_at(strength: float, modulus: float, yield_stress: float, strain: Floats, base: Floats) -> Curve:
    """The stress is σy·baseⁿ."""

    def excess(exponents: Floats) -> Floats:
        true = yield_stress * base ** exponents[:, None]
        return np.asarray((true * np.exp(-strain - true / modulus)).max(axis=1) - strength)

    if (exponent := first_crossing(excess, 0.6)) is None:
        raise ValueError(
            f"no metal hardens from {yield_stress:g} to a tensile_strength of {strength:g}: give its curve"
        )
    return tuple(strain.tolist()), tuple((yield_stress * base**exponent).tolist())


@lru_cache(maxsize=16)
def assumed_curves(modulus: float, yield_stress: float, strength: float, plateau: bool | None) -> tuple[Curve, Curve]:
    """The curve that is used, and another that fits the same facts, whose results the errors take in.

    A metal yields gradually unless it is said to have a plateau. If that is left open, the other curve has one.
    """
    elastic = yield_stress / modulus

    def through_proof(knee: float) -> Curve:
        strain = np.union1d(STRAINS, [PROOF_STRAIN])
        return _necking_at(strength, modulus, yield_stress, strain, (strain + knee) / (PROOF_STRAIN + knee))

    def with_plateau(share: float) -> Curve:
        length = share * estimated_plateau(yield_stress)
        strain = np.append(0, length + STRAINS)
        return _necking_at(
            strength, modulus, yield_stress, strain, np.maximum((strain + elastic) / (length + elastic), 1)
        )

    if plateau:
        return with_plateau(1), with_plateau(LONGER)
    may_have_one = plateau is None and yield_stress < STRONGEST_WITH_PLATEAU
    return through_proof(1e-5), with_plateau(1) if may_have_one else through_proof(elastic)
