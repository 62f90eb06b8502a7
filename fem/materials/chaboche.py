"""Von Mises flow with Chaboche's back stresses and Voce's isotropic hardening."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.materials.base import Material, Response
from geometries.checks import require_positive
from geometries.mesh import Floats


@dataclass(frozen=True)
class Chaboche(Material):
    """A metal under reversed loads, in MPa: back stresses (Chaboche 1989) with saturating hardening (Voce 1948).

    In one dimension dα_i = C_i·dεp − γ_i·α_i·|dεp|, and the yield stress is σ0 + (σ∞ − σ0)(1 − exp(−b·p)).

    Parameters
    ----------
    youngs_modulus, poisson_ratio, thermal_expansion
        As for `Elastic`.
    yield_stress, saturation_stress : float in MPa, or str
        σ0 and σ∞. The second is below the first in a metal that softens.
    back_stresses : pairs of C in MPa and γ
    saturation_rate : float
        b.

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.Chaboche(206e3, 0.3, 250, back_stresses=[("60 GPa", 400)]).back_stresses
    ((60000.0, 400),)
    """

    yield_stress: float
    back_stresses: Sequence[tuple[float, float]] = ()  # (C_i, γ_i); γ = 0 is linear kinematic hardening
    saturation_stress: float | None = None  # σ∞; below the yield stress for a metal that softens
    saturation_rate: float = 0.0  # b

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(yield_stress=self.yield_stress, saturation_stress=self.yield_stress + self._rise)
        constants = np.append(self._terms, self.saturation_rate)
        if not (np.isfinite(constants).all() and (constants >= 0).all() and (self._terms[:, 0] > 0).all()):
            raise ValueError("each back stress needs C above 0 and gamma at least 0, and saturation_rate is at least 0")
        if -self._rise * self.saturation_rate > self._terms[:, 0].sum():
            raise ValueError("the yield stress falls faster than the back stresses rise, so no solution is unique")

    @cached_property
    def _terms(self) -> Floats:
        return np.array(self.back_stresses, dtype=float).reshape(len(self.back_stresses), 2)

    @property
    def _rise(self) -> float:
        return 0.0 if self.saturation_stress is None else self.saturation_stress - self.yield_stress

    @property
    def flow_stress(self) -> float:
        return self.yield_stress

    def internal_size(self, components: int) -> int:
        return components * (1 + len(self._terms)) + 2

    def update(self, strain: Floats, internal: Floats, plane_stress: bool) -> Response:
        """The tangent is the symmetric part of the consistent one, which is all of it when the flow does not turn."""
        from fem.materials.chaboche_step import chaboche_step  # numba is slow to import, and `predict` needs none

        voce = float(self.yield_stress), float(self._rise), float(self.saturation_rate)
        moduli = self.shear_modulus, self.bulk_modulus
        return Response(
            *chaboche_step(strain, np.ascontiguousarray(internal), *moduli, voce, self._terms, plane_stress)
        )
