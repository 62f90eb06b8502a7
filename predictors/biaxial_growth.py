"""The biaxial factor on the rate at a surface crack's deepest point, as the crack changes its size and shape."""

import numpy as np

from caveats import Caveat
from predictors.arrays import Floats
from predictors.biaxial import GAMMA_CAVEAT, DeepestPoint, far_field_mises, poisson_caveats
from predictors.fatigue import Life
from predictors.surface.driver import SurfaceDriver
from regressions import load_table

GRID = 25


class BiaxialRates:
    """Looks the factor up once on a grid of a/t and a/c. Every crack leaves that grid on its way through the wall, and
    then keeps the value at the nearest edge, with a warning.

    `lengths` are β's distance and the averaging radius, if they are given. With `credit`, a factor may be below 1.
    """

    def __init__(
        self, driver: SurfaceDriver, stress: float, lengths: tuple[float | None, float | None], credit: bool
    ) -> None:
        from scipy.interpolate import RectBivariateSpline

        metal, (a, c), self._biaxiality = driver.metal, driver.size, driver.pattern["transverse"]
        if metal.yield_stress is None or metal.tangent_modulus is None:
            raise ValueError("load.biaxiality needs a [material] with yield_stress and tangent_modulus")
        if stress <= 0:
            raise ValueError("load.biaxiality needs a tension that opens the crack")
        if (mises := float(far_field_mises(stress, self._biaxiality))) >= metal.yield_stress:
            raise ValueError(f"the far field is past yield: its Mises stress is {mises:.4g} at the largest load")
        self._driver, self._stress, self._lengths, self._credit = driver, stress, lengths, credit
        self._material = metal.yield_stress, metal.tangent_modulus / metal.youngs_modulus
        self._poisson_ratio, self._thickness = metal.poisson_ratio, driver.crack.wall.thickness
        table = load_table("beta", driver.crack.tables)
        self._axes = table.axis("depth_ratio"), table.axis("aspect_ratio")
        depth, aspect = self._axes
        start = a / self._thickness if lengths[0] else depth.low
        depths = np.linspace(min(max(start, depth.low), 0.99 * depth.high), depth.high, GRID)
        aspects = np.linspace(aspect.low, aspect.high, GRID)
        factors = self._point(*np.meshgrid(depths, aspects, indexing="ij")).rate_factor
        self._surface = RectBivariateSpline(depths, aspects, factors)
        self._faults(np.array([[a], [c]]))

    def _point(self, depth_ratio: Floats, aspect_ratio: Floats) -> DeepestPoint:
        crack, thickness = self._driver.crack, self._thickness
        a, c = depth_ratio * thickness, depth_ratio * thickness / aspect_ratio
        width = np.maximum(crack.wall.width, 4 * c)  # the grid's corners may not fit the plate
        load, use = (self._stress, self._biaxiality), (crack.tables, True)
        return DeepestPoint(*load, a, c, thickness, *self._material, width, *self._lengths, *use, self._poisson_ratio)

    def _ratios(self, sizes: Floats) -> tuple[Floats, Floats]:
        """a/t and a/c as they are, and held within the tables."""
        ratios = np.array([sizes[0] / self._thickness, sizes[0] / sizes[1]])
        return ratios, np.clip(ratios, [[axis.low] for axis in self._axes], [[axis.high] for axis in self._axes])

    def __call__(self, sizes: Floats) -> Floats:
        """The factor has missed tests by a third, so it slows a crack only if the case asks for that."""
        factors = self._surface.ev(*self._ratios(sizes)[1])
        return np.asarray(factors if self._credit else np.maximum(factors, 1))

    def _faults(self, sizes: Floats) -> list[str]:
        faults = self._point(*self._ratios(sizes)[1]).outside()
        if faults and not self._driver.extrapolate:
            raise ValueError(f"load.biaxiality: {'; '.join(faults)}; --extrapolate goes on, with an unknown error")
        return faults

    def warnings(self, life: Life) -> list[Caveat]:
        found = [Caveat("method", GAMMA_CAVEAT), *(Caveat("extrapolated", f) for f in self._faults(life.curve_sizes))]
        found += poisson_caveats(self._poisson_ratio)
        ratios, held = self._ratios(life.curve_sizes)
        least = float(self._surface.ev(*held).min())
        if least < 1 and not self._credit:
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
        if "bending_stress" in self._driver.pattern or self._driver.held or self._driver.held_face:
            text = "the biaxial rate factor is that of the tension alone, without bending or residual stress"
            found.append(Caveat("closed-form", text))
        return found
