"""A case's material as an assessment sees it."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from assessments.strengths import Strengths
from fem.materials import RambergOsgood, Tabulated
from fem.materials.isotropic import IsotropicHardening
from predictors.tensile.certificate import estimated_plateau
from studies.schema.quantities import POSITIVE, Number, Stress
from studies.schema.section import Section
from studies.sections.material import CERTIFICATE, MaterialSection


class StrengthKeys(Section):
    """The keys of [assessment] that say more of the metal than its law does."""

    #: σu, for collapse. A measured curve has its own. It is never estimated from an idealised law.
    tensile_strength: Annotated[Stress, POSITIVE] | None = None
    #: For BS 7910, `true` takes its plateau strain of 0.0375·(1 − σy/1000 MPa), and `false` takes none.
    yield_plateau: bool | None = None
    #: The default is the plateau of a measured curve, if that is 0.5% to 6% long.
    plateau_strain: Annotated[Number, Field(gt=0, le=0.1)] | None = None


def _of_law(material: MaterialSection, yield_stress: float) -> Strengths:
    """Only a measured curve has a tensile strength. A bilinear fit to one has that curve's."""
    law, modulus = material.build(), material.youngs_modulus
    if material.law_name == CERTIFICATE:
        plateau = estimated_plateau(yield_stress) if material.yield_plateau else 0.0
        return Strengths(modulus, yield_stress, material.tensile_strength, plateau, *np.array(material.flow))
    if material.curve is not None or isinstance(law, Tabulated):
        strain, stress = law.table.T[:2] if isinstance(law, Tabulated) else np.array(material.flow)
        metal = Strengths.of(modulus, strain, stress)
        return replace(metal, tensile_strength=max(material.measured_strength or 0, metal.peak[0]))
    if isinstance(law, RambergOsgood):
        strain = np.append(0, np.geomspace(1e-9, 1, 2000))
        return Strengths.of(modulus, strain, yield_stress * (strain / law.table[0, 0]) ** (1 / law.hardening_exponent))
    strain, slope = np.array([0.0, 1.0]), law.table[0, 3] if isinstance(law, IsotropicHardening) else 0.0
    return Strengths.of(modulus, strain, yield_stress + slope * strain, sharp=True)


def strengths_of(material: MaterialSection, tensile_strength: float | None = None) -> Strengths | None:
    """None for a material that does not yield. A stated strength replaces a measured one, and its own comes first."""
    if material.reference_stress is None:
        return None
    metal, tensile_strength = (
        _of_law(material, material.reference_stress),
        material.tensile_strength or tensile_strength,
    )
    if tensile_strength is None:
        return metal
    if tensile_strength < metal.yield_stress:
        raise ValueError(
            f"tensile_strength ({tensile_strength:g}) is below the yield stress ({metal.yield_stress:.5g})"
        )
    return replace(metal, tensile_strength=tensile_strength)


def with_plateau(metal: Strengths, keys: StrengthKeys) -> Strengths:
    if keys.yield_plateau is False:
        if keys.plateau_strain:
            raise ValueError("assessment.plateau_strain contradicts yield_plateau = false")
        return replace(metal, plateau_strain=0.0)
    plateau = keys.plateau_strain or metal.plateau_strain
    if keys.yield_plateau and not plateau:
        plateau = estimated_plateau(metal.yield_stress)
    return replace(metal, plateau_strain=plateau)
