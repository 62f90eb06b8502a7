"""The interface of a material law, and linear elasticity.

Stress and strain are rows of (xx, yy, zz, xy) in 2-D and (xx, yy, zz, xy, yz, zx) in 3-D, with engineering shear
strains. Internal variables are rows that start as zeros: the plastic strain, the accumulated equivalent plastic
strain, the plastic work for each unit of volume, then whatever else a law needs.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from caveats import Caveat
from geometries.checks import require_positive
from geometries.mesh import Floats
from spelling.arguments import AsInCases
from spelling.numbers import keyword_number
from spelling.temperatures import per_kelvin


@dataclass(frozen=True, eq=False)
class Response:
    stress: Floats  # (point, component)
    tangent: Floats  # (point, component, component), symmetric; read only where `yielding`
    yielding: NDArray[np.bool_]
    internal: Floats
    shifted: Floats | None = None  # the stress from the centre of a Mises surface, if the law has one


class Law(Protocol):
    def internal_size(self, components: int) -> int: ...

    def stiffness(self, components: int, plane_stress: bool) -> Floats:
        """The elastic tangent: one matrix, or one for each point."""

    def update(self, strain: Floats, internal: Floats, plane_stress: bool) -> Response:
        """Step from `internal` to the total mechanical `strain`. In plane stress the zz strain is not read."""


@dataclass(frozen=True)
class Material(metaclass=AsInCases):
    """Isotropic elasticity, which every law extends."""

    youngs_modulus: float
    poisson_ratio: float
    thermal_expansion: float = field(default=0.0, kw_only=True, repr=False)  # for each kelvin
    power: ClassVar[bool] = False  # whether it is a power law, which has no sharp yield point
    false_compliance: ClassVar[float] = 0.0  # the share of 1/E that the solver needs of a law which has no elasticity

    @classmethod
    def from_keys(cls, keys: Mapping[str, Any]) -> dict[str, Any]:
        """The fields, from keys that may be strings with a unit."""
        values = dict(keys)
        for name, value in keys.items():
            if name == "thermal_expansion" and isinstance(value, str):
                values[name] = per_kelvin(value)
            elif name.endswith(("_modulus", "_stress")):
                values[name] = keyword_number(name, value, "MPa")
            elif name.endswith(("_ratio", "_exponent", "_rate", "alpha")):
                values[name] = keyword_number(name, value, "")
            elif name == "stress" and np.ndim(value) == 1 and any(isinstance(item, str) for item in value):
                values[name] = [keyword_number(name, item, "MPa") for item in value]
            elif name == "back_stresses":
                values[name] = tuple((keyword_number(name, C, "MPa"), gamma) for C, gamma in value)
        if "hardening_ratio" in values and "youngs_modulus" in values:
            if "tangent_modulus" in values:
                raise ValueError("give tangent_modulus or hardening_ratio, not both")
            values["tangent_modulus"] = values.pop("hardening_ratio") * values["youngs_modulus"]
        return values

    def at(self, **keys: Any) -> Self:
        """The same law with other values of some of its keys, such as ``steel.at(yield_stress=355)``."""
        own = {item.name: vars(self)[item.name] for item in fields(self)}
        if "hardening_ratio" in keys:
            own.pop("tangent_modulus", None)
        return type(self)(**own | keys)

    def __post_init__(self) -> None:
        require_positive(youngs_modulus=self.youngs_modulus)
        if not (math.isfinite(self.poisson_ratio) and 0 <= self.poisson_ratio < 0.5):
            raise ValueError(f"poisson_ratio must be at least 0 and below 0.5, not {self.poisson_ratio}")
        if not math.isfinite(self.thermal_expansion):
            raise ValueError(f"thermal_expansion must be a finite number, not {self.thermal_expansion}")

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def bulk_modulus(self) -> float:
        return self.youngs_modulus / (3 * (1 - 2 * self.poisson_ratio))

    @property
    def elasticity(self) -> "Material":
        """The elastic constants that it is solved with."""
        return self

    @property
    def flow_stress(self) -> float:
        """The Mises stress that bounds the plastic zone."""
        return math.inf

    def plane_modulus(self, plane_stress: bool) -> float:
        """E′: E in plane stress, E/(1 − ν²) in plane strain."""
        return self.youngs_modulus / (1 if plane_stress else 1 - self.poisson_ratio**2)

    def caveats(self, plastic_strain: float) -> list[Caveat]:
        """What a user must know when the body, away from its tips, reaches this equivalent plastic strain."""
        return []

    def internal_size(self, components: int) -> int:
        return components + 2

    def stiffness(self, components: int, plane_stress: bool) -> Floats:
        shear = self.shear_modulus
        matrix = np.diag([2 * shear] * 3 + [shear] * (components - 3))
        matrix[:3, :3] += self.bulk_modulus - 2 * shear / 3
        if plane_stress:
            matrix -= np.outer(matrix[2], matrix[2]) / matrix[2, 2]
            matrix[2] = matrix[:, 2] = 0
        return matrix

    def update(self, strain: Floats, internal: Floats, plane_stress: bool) -> Response:
        stiffness = self.stiffness(strain.shape[1], plane_stress)
        tangent = np.broadcast_to(stiffness, (len(strain), *stiffness.shape))
        return Response(strain @ stiffness, tangent, np.zeros(len(strain), dtype=bool), internal)


@dataclass(frozen=True)
class Elastic(Material):
    """A material that never yields: σ = E·ε in a bar, with `youngs_modulus` in MPa.

    Parameters
    ----------
    youngs_modulus : float in MPa, or str
    poisson_ratio : float
    thermal_expansion : float for each kelvin, or str
        It is needed only under a temperature.

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.Elastic("206 GPa", 0.3).youngs_modulus
    206000.0
    """

    @classmethod
    def like(cls, material: Material) -> "Elastic":
        """Another law, as if it never yielded."""
        return cls(material.youngs_modulus, material.poisson_ratio, thermal_expansion=material.thermal_expansion)


def mises(stress: Floats) -> Floats:
    xx, yy, zz, *shears = np.moveaxis(stress, -1, 0)  # by columns, as NumPy is slow to sum along a short axis
    return np.sqrt(0.5 * ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) + 3 * sum(shear**2 for shear in shears))


def as_tensor(stress: Floats, dimension: int = 3) -> Floats:
    """Rows of stress as (..., dimension, dimension) matrices."""
    if stress.shape[-1] == 4 and dimension == 3:
        stress = np.concatenate([stress, np.zeros_like(stress[..., :2])], axis=-1)
    return stress[..., np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])[:dimension, :dimension]]
