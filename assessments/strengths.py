"""What an assessment asks of a metal: its yield stress, its tensile strength, its plateau and its true curve."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from predictors.arrays import Floats
from predictors.curves.reference_stress import PROOF_STRAIN

SHORTEST_PLATEAU = 0.005  # of plastic strain
LONGEST_PLATEAU = 0.06
LEAST_HARDENING = 0.6  # the slope that the true curve gains after a plateau, over the yield stress


@dataclass(frozen=True, eq=False)
class Strengths:
    """Stresses are in MPa. `plastic_strain` and `stress` are the true flow curve, which never falls."""

    youngs_modulus: float
    yield_stress: float
    tensile_strength: float | None  # engineering, as it was measured or stated. An idealised law has none.
    plateau_strain: float  # 0 if it yields gradually
    plastic_strain: Floats
    stress: Floats

    @classmethod
    def of(cls, modulus: float, plastic_strain: Floats, stress: Floats, sharp: bool = False) -> "Strengths":
        """Of a law. The yield stress is the 0.2% proof stress, or with `sharp` the curve's first."""
        yields = float(stress[0] if sharp else np.interp(PROOF_STRAIN, plastic_strain, stress))
        return cls(modulus, yields, None, plateau_of(plastic_strain, stress), plastic_strain, stress)

    @classmethod
    def without_hardening(cls, modulus: float, strength: float) -> "Strengths":
        return cls(modulus, strength, strength, 0.0, np.array([0.0, 1.0]), np.full(2, strength))

    @cached_property
    def peak(self) -> tuple[float, float]:
        """The law's highest engineering stress, and the plastic strain there."""
        strain = np.union1d(self.plastic_strain, np.linspace(0, self.plastic_strain[-1], 1000))
        true = np.interp(strain, self.plastic_strain, self.stress)
        engineering = true * np.exp(-strain - true / self.youngs_modulus)
        return max(float(engineering.max()), self.yield_stress), float(strain[engineering.argmax()])

    @property
    def flow_stress(self) -> float:
        """The mean of the two strengths, or the yield stress if the other is not known."""
        return (self.yield_stress + (self.tensile_strength or self.yield_stress)) / 2

    @property
    def breaking_stress(self) -> float:
        """No section carries more than this: the tensile strength, or else the law's own."""
        return self.tensile_strength or self.peak[0]

    def bursting_stress(self, strength: float) -> float:
        """The flow stress at which a plain pipe's limit pressure is its burst pressure, for this tensile strength.

        That pressure is (4t/D)·σu·((2 + √3)/4√3)^(n + 1), by Zhu and Leis 2006. The exponent n is that of the power law
        through the two strengths, or the measured strain at the highest load if that is greater.
        """
        proof = PROOF_STRAIN + self.yield_stress / self.youngs_modulus
        exponents = np.geomspace(proof, 1, 200)
        ratios = (exponents / (math.e * proof)) ** exponents * math.exp(proof)  # σu/σy, which rises from 1
        n = float(np.interp(strength / self.yield_stress, ratios, exponents))
        if strength == self.tensile_strength == self.peak[0]:
            n = max(n, self.peak[1])
        return math.sqrt(3) * strength * ((2 + math.sqrt(3)) / (4 * math.sqrt(3))) ** (n + 1)

    def plastic_strain_at(self, stress: Floats) -> Floats:
        """Infinite for a stress that the curve does not reach."""
        return np.asarray(np.interp(stress, self.stress, self.plastic_strain, left=0, right=np.inf))


def plateau_of(plastic_strain: Floats, stress: Floats) -> float:
    """The plastic strain at which hardening sets in after a level engineering stress; 0 if there is no such knee."""
    strain = np.linspace(PROOF_STRAIN, min(plastic_strain[-1], LONGEST_PLATEAU + 0.01), 1000)
    rise = np.interp(strain, plastic_strain, stress) / np.interp(PROOF_STRAIN, plastic_strain, stress) - 1
    # Where the engineering stress is level, the true one rises with the strain. The knee lies before it has left that.
    leaves = np.flatnonzero(rise > strain + 0.01)
    end = int(np.searchsorted(strain, strain[leaves[0]] + 0.005)) if len(leaves) else len(strain)
    end = min(end, len(strain) - 1)
    knee = int(np.argmax(np.linspace(0, rise[end], end + 1) - rise[: end + 1]))  # the farthest below the chord
    if not SHORTEST_PLATEAU <= strain[knee] <= LONGEST_PLATEAU or knee == end or rise[knee] > strain[knee] + 0.01:
        return 0.0
    before, after = rise[knee] / (strain[knee] - strain[0]), (rise[end] - rise[knee]) / (strain[end] - strain[knee])
    return float(strain[knee]) if after > 1.5 * before + LEAST_HARDENING else 0.0
