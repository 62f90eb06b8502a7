"""A stress–strain curve in Neuber's terms: the stress σ at which σ·E·ε = S², against the elastic stress S.

On a plateau the strain jumps at one stress, but σ is a smooth enough function of S, with a logarithmic slope that is
1 while the material is elastic and 0 where it does not harden.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats, finite

# E·ε_plastic over the yield stress, from where it is lost in rounding to far beyond any load.
PLASTIC = np.geomspace(1e-7, 1e9, 740)
FAR = 50.0  # in ln S


@dataclass(frozen=True, eq=False)
class FlowCurve:
    """A true stress–strain curve that never falls, with stresses in MPa. Make one with its class methods.

    Parameters
    ----------
    youngs_modulus, stresses, knee : in MPa
        The modulus, the stress at each of the `levels`, and that at which the curve turns.
    levels, end, elastic
        The class methods work these out: `tabulated`, `bilinear` and `ramberg_osgood`.

    Examples
    --------
    >>> from predictors import FlowCurve
    >>> FlowCurve.tabulated(205e3, plastic_strain=[0, 0.015, 0.1], stress=[355, 355, 520]).youngs_modulus
    205000.0
    """

    youngs_modulus: float
    levels: Floats  # ln S
    stresses: Floats  # ln σ
    knee: float  # the stress at which the plastic strain is half the elastic one
    end: float = np.inf  # ln S at the last measured point, beyond which the curve is flat
    elastic: bool = True  # whether it starts along Hooke's line

    @classmethod
    def tabulated(cls, youngs_modulus: float, plastic_strain: ArrayLike, stress: ArrayLike) -> Self:
        """True stress against plastic strain, from yield at zero, and straight between the points."""
        modulus = float(finite("youngs_modulus", youngs_modulus))
        strain, flow = finite("plastic_strain", plastic_strain, 0, False), finite("stress", stress)
        if strain.ndim != 1 or strain.shape != flow.shape or len(strain) < 2:
            raise ValueError("plastic_strain and stress must be lists of the same length, of two points or more")
        if strain[0] != 0 or (np.diff(strain) <= 0).any():
            raise ValueError("plastic_strain must start at 0 and rise from point to point")
        if (falls := np.diff(flow) < 0).any():
            at = int(np.argmax(falls))
            raise ValueError(
                f"the stress falls from {flow[at]:.4g} to {flow[at + 1]:.4g} MPa at a plastic strain of "
                f"{strain[at]:.3g}, and a material that softens has no one J for a load. Give the true stress, up to "
                "necking"
            )
        plastic = np.union1d(modulus * strain, flow[0] * PLASTIC)
        end = np.log(flow[-1] * (flow[-1] + modulus * strain[-1])) / 2
        return cls._of(modulus, plastic, np.interp(plastic, modulus * strain, flow), float(end))

    @classmethod
    def bilinear(cls, youngs_modulus: float, yield_stress: float, tangent_modulus: float = 0.0) -> Self:
        """After yield, σ = σT + E_T·(ε − σT/E)."""
        modulus, yields = float(finite("youngs_modulus", youngs_modulus)), finite("yield_stress", yield_stress)
        if (tangent := finite("tangent_modulus", tangent_modulus, 0, False)) >= modulus:
            raise ValueError("tangent_modulus must be below youngs_modulus")
        plastic = yields * np.append(0, PLASTIC)
        return cls._of(modulus, plastic, yields + plastic * tangent / (modulus - tangent))

    @classmethod
    def ramberg_osgood(
        cls, youngs_modulus: float, yield_stress: float, hardening_exponent: float, alpha: float, elastic: bool = True
    ) -> Self:
        """ε/εT = σ/σT + α·(σ/σT)ⁿ with εT = σT/E, or if not `elastic` the last term alone."""
        modulus, yields = float(finite("youngs_modulus", youngs_modulus)), finite("yield_stress", yield_stress)
        n, alpha = float(finite("hardening_exponent", hardening_exponent, 1, False)), float(finite("alpha", alpha))
        if elastic:
            return cls._of(modulus, yields * PLASTIC, yields * (PLASTIC / alpha) ** (1 / n))
        levels = np.array([-FAR, FAR])
        stresses = (2 * levels - np.log(alpha)) / (n + 1)
        return cls(modulus, levels + np.log(yields), stresses + np.log(yields), float(yields), elastic=False)

    @classmethod
    def _of(cls, modulus: float, plastic: Floats, stress: Floats, end: float = np.inf) -> Self:
        """`plastic` is E times the plastic strain."""
        levels, stresses = np.log(stress * (stress + plastic)) / 2, np.log(stress)
        knee = float(np.interp(0.5, np.maximum.accumulate(plastic / stress), stress))
        return cls(modulus, np.append(levels[0] - FAR, levels), np.append(stresses[0] - FAR, stresses), knee, end)

    def __call__(self, level: ArrayLike) -> Floats:
        """ln σ at ln S."""
        return np.interp(np.asarray(level, float), self.levels, self.stresses)

    def strain(self, level: float) -> float:
        """The total strain at ln S."""
        return float(np.exp(2 * level - self(level)) / self.youngs_modulus)

    @cached_property
    def has_plateau(self) -> bool:
        """Whether it hardens faster again after it has levelled off."""
        slopes = np.diff(self.signature) / 0.05
        return bool((slopes - np.minimum.accumulate(slopes))[np.minimum.accumulate(slopes) < 0.05].max(initial=0) > 0.1)

    @cached_property
    def signature(self) -> Floats:
        """ln σ at a fixed set of levels, both over the knee, by which two curves are told apart."""
        return self(np.log(self.knee) + np.linspace(-2, 5, 141)) - np.log(self.knee)
