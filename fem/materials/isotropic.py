"""Von Mises flow theory with isotropic hardening: each law is a hardening curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from caveats import Caveat
from fem.materials.base import Elastic, Material, Response
from fem.two_cores import in_halves
from geometries.checks import require_between, require_positive
from geometries.mesh import Floats


@dataclass(frozen=True)
class IsotropicHardening(Material):
    @cached_property
    def table(self) -> Floats:
        """The hardening curve in the form that `return_map` reads."""
        raise NotImplementedError

    @property
    def flow_stress(self) -> float:
        return float(self.table[0, 1])

    def internal_size(self, components: int) -> int:
        return components + 3

    def stiffness(self, components: int, plane_stress: bool) -> Floats:
        return Material.stiffness(self.elasticity, components, plane_stress)

    def update(self, strain: Floats, internal: Floats, plane_stress: bool) -> Response:
        from fem.materials.return_map import return_map  # numba is slow to import, and `predict` needs none

        law = self.elasticity.shear_modulus, self.elasticity.bulk_modulus, self.table, self.power
        count, size = strain.shape
        stress, tangent = np.empty((count, size)), np.empty((count, size, size))
        yielding, new = np.empty(count, bool), np.empty(internal.shape)

        def update_of(rows: slice) -> None:
            results = stress[rows], tangent[rows], yielding[rows], new[rows]
            return_map(strain[rows], internal[rows], *law, plane_stress, tuple(range(size)), results)

        in_halves(update_of, count, 2 * tangent.size)
        return Response(stress, tangent, yielding, new, shifted=stress)


@dataclass(frozen=True)
class Yielding(IsotropicHardening):
    yield_stress: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(yield_stress=self.yield_stress)


@dataclass(frozen=True)
class PerfectlyPlastic(Yielding):
    """σ = E·ε up to `yield_stress`, and then stays there. Stresses and the modulus are in MPa.

    Parameters
    ----------
    youngs_modulus, poisson_ratio, thermal_expansion
        As for `Elastic`.
    yield_stress : float in MPa, or str

    Examples
    --------
    >>> import cracktip as ct
    >>> round(ct.PerfectlyPlastic(210e3, 0.3, "50 ksi").yield_stress)
    345
    """

    @cached_property
    def table(self) -> Floats:
        return np.array([[0.0, self.yield_stress, 0.0, 0.0]])


@dataclass(frozen=True)
class Bilinear(Yielding):
    """After yield, σ = σy + E_T·(ε − σy/E), with E_T the `tangent_modulus`. Stresses and moduli are in MPa.

    Parameters
    ----------
    youngs_modulus, poisson_ratio, thermal_expansion
        As for `Elastic`.
    yield_stress, tangent_modulus : float in MPa, or str
    hardening_ratio : float
        E_T/E, in place of `tangent_modulus`.

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.Bilinear("210 GPa", 0.3, 490, hardening_ratio=0.01).at(yield_stress=355)
    Bilinear(youngs_modulus=210000.0, poisson_ratio=0.3, yield_stress=355, tangent_modulus=2100.0)
    """

    tangent_modulus: float

    @classmethod
    def other_keys(cls) -> list[str]:
        return ["hardening_ratio"]

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= self.tangent_modulus < self.youngs_modulus:
            raise ValueError(
                f"tangent_modulus must be at least 0 and below youngs_modulus ({self.youngs_modulus:g}), "
                f"not {self.tangent_modulus:g}"
            )

    @cached_property
    def table(self) -> Floats:
        slope = self.tangent_modulus / (1 - self.tangent_modulus / self.youngs_modulus)
        return np.array([[0.0, self.yield_stress, 0.0, slope]])


@dataclass(frozen=True)
class RambergOsgood(Yielding):
    """ε/εy = σ/σy + α·(σ/σy)ⁿ, with εy = σy/E and stresses in MPa (Ramberg and Osgood 1943).

    Parameters
    ----------
    youngs_modulus, poisson_ratio, thermal_expansion
        As for `Elastic`.
    yield_stress : float in MPa, or str
    hardening_exponent, alpha : float
        n, from 1 to 50, and α. With α = 0.002·E/σy, the yield stress is the 0.2% proof stress.

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.RambergOsgood(200e3, 0.3, 400, hardening_exponent=10, alpha=1).flow_stress
    400.0
    """

    hardening_exponent: float
    alpha: float
    power: ClassVar[bool] = True

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between("hardening_exponent", self.hardening_exponent, 1, 50)
        require_positive(alpha=self.alpha)

    @cached_property
    def table(self) -> Floats:
        strain = self.alpha * self.yield_stress / self.youngs_modulus
        return np.array([[strain, self.yield_stress, 0.0, self.hardening_exponent]])


@dataclass(frozen=True)
class PowerLaw(RambergOsgood):
    """ε/εy = α·(σ/σy)ⁿ, with εy = σy/E and stresses in MPa: the law of h1 (Kumar, German and Shih 1981).

    A displacement method needs some elasticity, so it keeps 1/`stiffening` of E's.

    Parameters
    ----------
    youngs_modulus, poisson_ratio, thermal_expansion, yield_stress, hardening_exponent, alpha
        As for `RambergOsgood`.

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.PowerLaw(200e3, 0.3, 400, hardening_exponent=5, alpha=1).hardening_exponent
    5
    """

    stiffening: ClassVar[float] = 1e4
    false_compliance: ClassVar[float] = 1 / stiffening

    @cached_property
    def elasticity(self) -> Material:
        return Elastic(self.youngs_modulus * self.stiffening, self.poisson_ratio)


@dataclass(frozen=True)
class Tabulated(IsotropicHardening):
    """True stress in MPa against plastic strain, from yield at zero; straight between points, flat after the last.

    Parameters
    ----------
    youngs_modulus, poisson_ratio, thermal_expansion
        As for `Elastic`.
    plastic_strain, stress : lists of one length
        The strains rise from 0, and the stresses never fall. For a test's record, use `Material`.

    Examples
    --------
    >>> import cracktip as ct
    >>> ct.Tabulated(205e3, 0.3, plastic_strain=[0, 0.02, 0.1], stress=[355, 400, 520]).flow_stress
    355.0
    """

    plastic_strain: Sequence[float]
    stress: Sequence[float]

    def __post_init__(self) -> None:
        super().__post_init__()
        strain, stress = np.asarray(self.plastic_strain, dtype=float), np.asarray(self.stress, dtype=float)
        if strain.ndim != 1 or strain.shape != stress.shape or not len(strain):
            raise ValueError("plastic_strain and stress must be lists of the same length")
        if not (np.isfinite(strain).all() and strain[0] == 0 and (np.diff(strain) > 0).all()):
            raise ValueError("plastic_strain must start at 0 and rise from point to point")
        if not (np.isfinite(stress).all() and stress[0] > 0 and (np.diff(stress) >= 0).all()):
            raise ValueError("stress must be above 0 and never fall: a softening material has no unique solution")

    @cached_property
    def table(self) -> Floats:
        strain, stress = np.asarray(self.plastic_strain, dtype=float), np.asarray(self.stress, dtype=float)
        work = np.cumsum(np.diff(strain) * (stress[1:] + stress[:-1]) / 2)
        return np.column_stack([strain, stress, np.append(0, work), np.append(np.diff(stress) / np.diff(strain), 0)])

    def caveats(self, plastic_strain: float) -> list[Caveat]:
        if plastic_strain <= self.plastic_strain[-1]:
            return []
        end = self.plastic_strain[-1]
        return [Caveat("material", f"the curve ends at a plastic strain of {end:.3g} and is taken as flat beyond it")]
