"""A plate with a through crack, as the closed forms see it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats, finite
from predictors.plates.collapse import collapse_stress, epri_reference_stress, is_plane_strain
from predictors.plates.handbook import (
    STANDARD_SPAN,
    bending_factor,
    center_crack_K,
    clamped_factor,
    compact_tension_K,
    edge_crack_K,
    three_point_factor,
)

# The relative error of each handbook K, which the tests hold against finite elements.
K_ERROR = {"center-crack": 0.002, "edge-crack": 0.001, "compact-tension": 0.015}
K_ERROR |= {"edge-crack-clamped": 0.003, "edge-crack-bending": 0.001, "three-point-bend": 0.009}
# Where it holds, for the kinds that it does not cover wholly.
CRACK_RATIOS = {"compact-tension": (0.2, 1.0), "edge-crack-clamped": (0.0, 0.9)}
LEAST_ASPECT = {"edge-crack-clamped": ("height", 2.0), "three-point-bend": ("span", 3.0)}
LEAST_ASPECT |= dict.fromkeys(("center-crack", "edge-crack", "edge-crack-bending"), ("height", 1.5))


@dataclass(frozen=True, eq=False)
class Plate:
    """Numbers are arrays that broadcast.

    For a compact or a bend specimen, stress is force over width times thickness. In bending it is the bending stress.
    """

    kind: str
    state: str
    width: Floats
    crack_length: Floats
    youngs_modulus: Floats
    poisson_ratio: Floats
    aspect: Floats | float = STANDARD_SPAN  # the height, or a bend specimen's span, over the width

    @classmethod
    def checked(
        cls,
        kind: str,
        state: str,
        width: ArrayLike,
        crack_length: ArrayLike,
        modulus: ArrayLike,
        poisson: ArrayLike,
        aspect: ArrayLike | None = None,
    ) -> "Plate":
        if kind not in K_ERROR:
            raise ValueError(f"kind must be one of {', '.join(K_ERROR)}, not {kind!r}")
        is_plane_strain(state)
        sizes = finite("width", width), finite("crack_length", crack_length)
        elastic = finite("youngs_modulus", modulus), finite("poisson_ratio", poisson, 0, False)
        if aspect is None and kind == "edge-crack-clamped":
            raise ValueError("a clamped plate's K depends on its height: give aspect, its height over its width")
        plate = cls(kind, state, *sizes, *elastic, STANDARD_SPAN if aspect is None else finite("aspect", aspect))
        if np.any(plate.crack_length >= plate.width):
            raise ValueError("crack_length must be less than width")
        if np.any(plate.poisson_ratio >= 0.5):
            raise ValueError("poisson_ratio must be below 0.5")
        return plate

    def outside(self) -> list[str]:
        """What lies outside the range of its K."""
        problems, owner = [], f"the range of the {self.kind.removesuffix('-tension')} K"
        low, high = CRACK_RATIOS.get(self.kind, (0, 1))
        ratio = np.ravel(self.ratio)
        if (beyond := ratio[(ratio < low * (1 - 1e-9)) | (ratio > high * (1 + 1e-9))]).size:
            problems.append(f"crack_ratio = {beyond[0]:.3g} is outside {low:g} to {high:g}, {owner}")
        name, least = LEAST_ASPECT.get(self.kind, ("", 0))
        if np.min(self.aspect) < least * (1 - 1e-9):
            problems.append(
                f"{name}/width = {np.min(self.aspect):.3g} is below {least:g}, which ends {owner}: use solve"
            )
        return problems

    @property
    def ratio(self) -> Floats:
        return self.crack_length / self.width

    @property
    def tips(self) -> int:
        return 2 if self.kind == "center-crack" else 1

    @property
    def plane_modulus(self) -> Floats:
        return self.youngs_modulus / (1 - self.poisson_ratio**2 if is_plane_strain(self.state) else 1)

    def K(self, stress: ArrayLike, growth: ArrayLike = 0.0) -> Floats:
        """With each tip advanced by `growth`."""
        length = self.crack_length + np.multiply(self.tips, growth)
        if self.kind == "compact-tension":
            return compact_tension_K(np.multiply(stress, self.width), length, self.width, 1.0)
        if self.kind in ("center-crack", "edge-crack"):
            return (center_crack_K if self.tips == 2 else edge_crack_K)(stress, length, self.width)
        x = length / self.width
        if self.kind == "three-point-bend":
            factor = 1.5 * self.aspect * three_point_factor(x, self.aspect)
        else:
            factor = bending_factor(x) if self.kind == "edge-crack-bending" else clamped_factor(x, self.aspect)
        return np.multiply(stress, np.sqrt(np.pi * length) * factor)

    @property
    def K_error(self) -> Floats | float:
        """Relative. It grows where the ends, the pins or the rollers come near the crack."""
        if self.kind == "edge-crack-clamped":
            return K_ERROR[self.kind] + 0.025 * np.exp(2.5 * (2 - self.aspect))
        if self.kind == "three-point-bend":
            return K_ERROR[self.kind] * np.maximum(STANDARD_SPAN / self.aspect, 1) ** 2
        if self.kind == "compact-tension":  # near the pins, K depends on how they bear
            return np.interp(self.ratio, (0.2, 0.3), (0.05, K_ERROR[self.kind]))
        return K_ERROR[self.kind] + 0.0015 * np.maximum(np.expm1(5 * (2 - np.asarray(self.aspect))), 0)

    def K_of_pressure(self, pressure: ArrayLike) -> Floats:
        """Of a pressure on the crack's faces, which by superposition is that of a tension."""
        return (replace(self, kind="edge-crack") if self.kind == "edge-crack-bending" else self).K(pressure)

    @property
    def pressure_share(self) -> Floats:
        """The stress that loads the ligament as much as a unit pressure on the faces: in force, or else in moment."""
        return self.ratio * (3 if self.kind == "edge-crack-bending" else 1)

    def collapse_stress(self, yield_stress: ArrayLike) -> Floats:
        return collapse_stress(self.kind, self.state, self.ratio, yield_stress, self.aspect)

    def limit_ratio(self, stress: ArrayLike, yield_stress: ArrayLike) -> Floats:
        """p = P/P_lim: net stress over yield stress."""
        return np.divide(stress, yield_stress) / (1 - self.ratio)

    def collapse_ratio(self, stress: ArrayLike, yield_stress: ArrayLike, residual_stress: ArrayLike = 0.0) -> Floats:
        """The load, with that on the crack's faces, over the collapse load."""
        return np.add(stress, self.pressure_share * np.asarray(residual_stress)) / self.collapse_stress(yield_stress)

    def f1_scale(self, yield_stress: ArrayLike, tangent_modulus: ArrayLike) -> Floats:
        """J − J_elastic = f1 × σT²·l·(1 − l/b)/E_T."""
        return np.square(yield_stress) * self.crack_length * (1 - self.ratio) / np.asarray(tangent_modulus)

    def h1_scale(self, stress: ArrayLike, yield_stress: ArrayLike, exponent: ArrayLike, alpha: ArrayLike) -> Floats:
        """J_plastic = h1 × α·σT·εT·a·(1 − l/b)·(P/P0)ⁿ⁺¹, with a the half length of a centre crack."""
        load = np.asarray(stress) / epri_reference_stress(self.kind, self.state, self.ratio, yield_stress)
        size = self.crack_length / self.tips * (1 - self.ratio)
        return np.square(yield_stress) / self.youngs_modulus * np.asarray(alpha) * size * load ** np.add(exponent, 1)
