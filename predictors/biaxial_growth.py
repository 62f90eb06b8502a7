"""The biaxial factor on the rate at a surface crack's deepest point, as the crack changes its size and shape."""

import numpy as np

from caveats import Caveat
from predictors.arrays import Floats
from predictors.biaxial import GAMMA_CAVEAT, DeepestPoint, far_field_mises, poisson_caveats
from predictors.fatigue import Life
from regressions import load_table
from studies.cases.common.family import Options
from studies.cases.fatigue.case import SurfaceCase

GRID = 25


class Biaxial:
    """Looks the factor up once on a grid of a/t and a/c. Every crack leaves that grid on its way through the wall, and
    then keeps the value at the nearest edge, with a warning."""

    def __init__(self, case: SurfaceCase, stress: float, options: Options) -> None:
        from scipy.interpolate import RectBivariateSpline

        material, (a, c) = case.material, case.semi_axes
        if material is None or case.yield_stress is None or material.hardening_modulus is None:
            raise ValueError("load.biaxiality needs a [material] with yield_stress and tangent_modulus")
        if case.load.pure_bending or stress <= 0:
            raise ValueError("load.biaxiality needs a tension that opens the crack")
        if (mises := float(far_field_mises(stress, case.load.biaxiality))) >= case.yield_stress:
            raise ValueError(f"the far field is past yield: its Mises stress is {mises:.4g} at the largest load")
        self._case, self._stress, self._options = case, stress, options
        self._material = case.yield_stress, material.hardening_modulus / material.youngs_modulus
        self._poisson_ratio = material.poisson_ratio
        table = load_table("beta", options.tables)
        self._axes = table.axis("depth_ratio"), table.axis("aspect_ratio")
        depth, aspect = self._axes
        start = a / case.thickness if case.assessment.beta_distance else depth.low
        depths = np.linspace(min(max(start, depth.low), 0.99 * depth.high), depth.high, GRID)
        aspects = np.linspace(aspect.low, aspect.high, GRID)
        factors = self._point(*np.meshgrid(depths, aspects, indexing="ij")).rate_factor
        self._surface = RectBivariateSpline(depths, aspects, factors)
        self._faults(np.array([[a], [c]]))

    def _point(self, depth_ratio: Floats, aspect_ratio: Floats) -> DeepestPoint:
        case, thickness = self._case, self._case.thickness
        a, c = depth_ratio * thickness, depth_ratio * thickness / aspect_ratio
        width = np.maximum(case.width, 4 * c)  # the grid's corners may not fit the plate
        lengths = case.assessment.beta_distance, case.assessment.averaging_radius
        load, use = (self._stress, case.load.biaxiality), (self._options.tables, True)
        return DeepestPoint(*load, a, c, thickness, *self._material, width, *lengths, *use, self._poisson_ratio)

    def _ratios(self, sizes: Floats) -> tuple[Floats, Floats]:
        """a/t and a/c as they are, and held within the tables."""
        ratios = np.array([sizes[0] / self._case.thickness, sizes[0] / sizes[1]])
        return ratios, np.clip(ratios, [[axis.low] for axis in self._axes], [[axis.high] for axis in self._axes])

    def __call__(self, sizes: Floats) -> Floats:
        """The factor has missed tests by a third, so it slows a crack only if the case asks for that."""
        factors = self._surface.ev(*self._ratios(sizes)[1])
        return np.asarray(factors if self._case.fatigue.biaxial_credit else np.maximum(factors, 1))

    def _faults(self, sizes: Floats) -> list[str]:
        faults = self._point(*self._ratios(sizes)[1]).outside()
        if faults and not self._options.extrapolate:
            raise ValueError(f"load.biaxiality: {'; '.join(faults)}; --extrapolate goes on, with an unknown error")
        return faults

    def warnings(self, life: Life) -> list[Caveat]:
        found = [Caveat("method", GAMMA_CAVEAT), *(Caveat("extrapolated", f) for f in self._faults(life.curve_sizes))]
        found += poisson_caveats(self._poisson_ratio)
        ratios, held = self._ratios(life.curve_sizes)
        least = float(self._surface.ev(*held).min())
        if least < 1 and not self._case.fatigue.biaxial_credit:
            text = f"the biaxial rate factor falls to {least:.3g}, and is taken as 1 there"
            found.append(Caveat("assumed", f"{text}; fatigue.biaxial_credit = true lets it slow the crack"))
        outside = np.abs(ratios - held).max(axis=0) > 1e-9
        if outside.any():
            share = np.diff(life.curve_cycles)[outside[:-1]].sum() / max(life.curve_cycles[-1], 1)
            depth, aspect = (f"{axis.low:g} to {axis.high:g}" for axis in self._axes)
            found.append(
                Caveat(
                    "extrapolated",
                    f"for {100 * share:.2g}% of its life the crack is outside the biaxial tables (a/t {depth}, a/c "
                    f"{aspect}), and takes the rate factor at their nearest edge",
                )
            )
        if self._case.load.bending_ratio or self._case.load.residual_stress or self._case.load.face_stress:
            text = "the biaxial rate factor is that of the tension alone, without bending or residual stress"
            found.append(Caveat("closed-form", text))
        return found
