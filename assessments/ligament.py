"""Whether a ligament stays elastic enough for ΔK to describe growth."""

import numpy as np

from driving import Floats

SMALL_LIGAMENT = "is too small for ΔK to describe growth (ASTM E647)"


def least_ligament(K_max: Floats | float, yield_stress: float) -> Floats:
    """ASTM E647's size requirement for a compact specimen, which serves for any ligament ahead of a tip."""
    return np.asarray(4 / np.pi * (np.maximum(K_max, 0) / yield_stress) ** 2)
