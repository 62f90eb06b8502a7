"""The material laws, and a material by the keys of a [material] table."""

from fem.materials import Bilinear, Chaboche, Elastic, PerfectlyPlastic, PowerLaw, RambergOsgood, Tabulated
from studies.cases.keywords import Keyed
from studies.schema.section import validate

__all__ = ["Bilinear", "Chaboche", "Elastic", "Material", "PerfectlyPlastic", "PowerLaw", "RambergOsgood", "Tabulated"]


class Material(Keyed):
    """A material as a case file gives it. Use it for what no single law takes, such as the file of a tensile test.

    The law follows from the keys. An engineering curve is made true by σ = s·(1 + e) and ε = ln(1 + e), up to necking.

    Parameters
    ----------
    youngs_modulus : float in MPa, or str
    poisson_ratio : float
    curve : path, or rows of [strain, stress in MPa]
    curve_kind : "engineering" or "true"
    **keys
        Any other key of a [material] table, such as `yield_stress`, `tensile_strength` or `strain_life`.

    Examples
    --------
    >>> import cracktip as ct
    >>> points = [[0, 0], [0.002, 420], [0.05, 560], [0.15, 650]]
    >>> steel = ct.Material(youngs_modulus="210 GPa", poisson_ratio=0.3, curve=points, curve_kind="true")
    >>> steel.at(law="bilinear").keys["law"]
    'bilinear'
    """

    def _check(self) -> None:
        from studies.sections.notch_material import NotchMaterial

        validate(NotchMaterial, self.keys)
