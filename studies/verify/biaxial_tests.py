"""The cracks of Vansovich's biaxial fatigue tests, by finite elements."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.materials.isotropic import Bilinear
from fem.surface_cracks import solve_front
from geometries.mesh import Floats
from geometries.meshing.density import Density
from geometries.specimens.cruciform import Cruciform
from geometries.specimens.surface_crack import SurfaceCrackPlate
from predictors.biaxial import AVERAGING_RADIUS, ZONE_LEVEL
from predictors.biaxial_tests import BIAXIALITIES, THICKNESS, Experiment
from predictors.surface.newman_raju import surface_crack_K


@dataclass(frozen=True, eq=False)
class Ratios:
    """Values at λ = 0, and ratios to them for each of BIAXIALITIES."""

    beta_0: float
    height_0: float
    mises_0: float
    beta: Floats
    gamma: Floats

    @property
    def rate(self) -> Floats:
        return self.beta / self.gamma


def ratios_by_finite_elements(
    test: Experiment,
    radii: Sequence[float] = (AVERAGING_RADIUS,),
    density: Density | None = None,
    refinement: float = 1.0,
) -> list[Ratios]:
    """One result for each averaging radius, given over (K/σT)²."""
    crack = THICKNESS, test.crack_depth, test.crack_depth / test.aspect_ratio
    scale = float(surface_crack_K(test.stress, *crack[1:], THICKNESS) / test.yield_stress) ** 2
    density = density or Density(min(min(radii) * scale / 4, test.crack_depth / 2000), front_elements=4)
    specimen = Cruciform(*crack, density=density) if test.cruciform else SurfaceCrackPlate(400, 400, *crack, density)
    material = Bilinear(2e5, test.poisson_ratio, test.yield_stress, 2e5 * test.hardening_ratio)
    solution = solve_front(
        specimen, material, test.stress, [0, *BIAXIALITIES], refinement=refinement, estimate_error=False
    )
    if solution.failure:
        raise RuntimeError(solution.failure)
    sections = [step.section for step in solution]
    beta = np.array([section.beta(test.beta_distance) for section in sections])
    height = np.array([section.zone_height(ZONE_LEVEL * test.yield_stress) for section in sections])
    results = []
    for radius in radii:
        mises = np.array([section.mean_mises(radius * scale) for section in sections])
        gamma = mises * height
        results.append(Ratios(beta[0], height[0], mises[0], beta[1:] / beta[0], gamma[1:] / gamma[0]))
    return results
