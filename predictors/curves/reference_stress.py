"""The reference-stress estimate of J, as R6's and BS 7910's Option 2 and API 579 have it (Ainsworth 1984)."""

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats
from predictors.curves.metal import Metal

METHOD = "reference-stress"
PROOF_STRAIN = 0.002


def gain_of(stretch: Floats, load_ratio: Floats) -> Floats:
    """J/J_elastic = r + L_r²/2r, where r = E·ε/σ on the true curve at the reference stress σ = L_r·σy."""
    return np.asarray(stretch + load_ratio**2 / (2 * stretch))


def proof_stress(metal: Metal) -> float:
    """σy: a sharp yield stress, or else that at 0.2% of plastic strain."""
    if metal.law in ("bilinear", "perfectly-plastic", "certificate") and metal.yield_stress:
        return metal.yield_stress
    stresses = np.exp(metal.curve.stresses)
    plastic = (np.exp(2 * metal.curve.levels) / stresses - stresses) / metal.youngs_modulus
    return float(np.interp(PROOF_STRAIN, np.maximum.accumulate(plastic), stresses))


def reference_gain(metal: Metal, reference_stress: ArrayLike) -> Floats:
    if metal.yield_stress is None or not metal.curve.elastic:
        raise ValueError(f"the method {METHOD} needs a metal that starts elastic and then yields")
    stress = np.maximum(reference_stress, 1e-6)
    stretch = np.exp(2 * np.interp(np.log(stress), metal.curve.stresses, metal.curve.levels)) / stress**2
    return gain_of(stretch, stress / proof_stress(metal))
