"""The trade's usual estimates for a surface crack that yields, for comparison with ours.

Each has our K. Its error is its distance from our own form, and that form's error, so it has that form's range too.
"""

import math
from dataclasses import dataclass

import numpy as np

from caveats import Caveat
from driving import NEVER, Critical, Driving, Floats
from predictors.arrays import error_to
from predictors.curves.reference_stress import METHOD, proof_stress, reference_gain
from predictors.surface.collapse import ligament_stress
from predictors.surface.driver import SurfaceDriver
from predictors.surface.influence import Estimate
from predictors.surface.tabled import rising_root

NG_18 = "ng-18"
FLOW_MARGIN = 68.95  # MPa: NG-18's flow stress is the yield stress and 10 ksi
LONGEST = 25  # c²/(R·t), to which its bulging factor holds


@dataclass(frozen=True, eq=False)
class _TradeDriver(SurfaceDriver):
    def __post_init__(self) -> None:
        super().__post_init__()
        if self.held_face or self.rising_face:
            raise ValueError("assessment.method: this estimate takes no face_stress or residual_stress")
        reference_gain(self.metal, 0.0)  # which refuses a metal that does not yield

    def largest_J(self, load: float) -> float:
        raise NotImplementedError

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        elastic = self._elastic_load(J)
        if elastic.load in (0, math.inf):
            return elastic
        load = rising_root(lambda load: math.log(J / min(max(self.largest_J(load), 1e-30), 1e30)) / 2, elastic.load)
        if load in (0, math.inf) or not with_error:
            return NEVER if load == math.inf else Critical(load)
        return Critical(load).held_against(super().load_at_J(J))

    def driving(self, highest: float) -> Driving:
        loads = np.linspace(0, highest, 200)[1:]
        J, elastic = (np.array([of(load) for load in loads.tolist()]) for of in (self.largest_J, self.elastic_J))
        return Driving(*(values[np.isfinite(J)] for values in (loads, J, elastic)))


@dataclass(frozen=True, eq=False)
class ReferenceStressDriver(_TradeDriver):
    """The reference stress is that of the ligament: BS 7910's for a restrained wall, or Chell's for an axial crack."""

    def _gain(self, load: float) -> float:
        wall, loads, sizes = self.crack.wall, self.loads_at(load), np.array(self.size)
        if wall.orientation is None:
            stress = 1 / ligament_stress(wall, sizes, False, loads.get("stress", 0.0), loads.get("bending_stress", 0.0))
        else:
            stress = wall.across(loads) / ligament_stress(wall, sizes, False)
        return float(reference_gain(self.metal, stress))

    def largest_J(self, load: float) -> float:
        return self.elastic_J(load) * self._gain(load)

    def plastic(self, load: float) -> tuple[Estimate, Estimate | None, list[Caveat]]:
        ours, _, caveats = super().plastic(load)
        J = self.elastic(load).K.values ** 2 / self.plane_modulus * self._gain(load)
        return Estimate(J, error_to(J, ours.values, ours.errors)), None, caveats


def ng_18_toughness(hoop: float, flow: float, a: float, c: float, thickness: float, radius: float) -> float:
    """K² = (8/π)·c·σf²·ln sec(π·Mp·σ/2σf), at which an axial flaw fails under the hoop stress σ. Any units will do.

    Mp = (1 − a/(t·Mt))/(1 − a/t) and Mt² = 1 + 1.255z − 0.0135z², with z = c²/(R·t). Past collapse it is infinite.
    """
    z = c * c / (radius * thickness)
    bulging = (1 - a / thickness / math.sqrt(1 + 1.255 * z - 0.0135 * z * z)) / (1 - a / thickness)
    angle = math.pi / 2 * bulging * max(hoop, 0.0) / flow
    return -8 / math.pi * c * flow**2 * math.log(math.cos(angle)) if angle < math.pi / 2 else math.inf


@dataclass(frozen=True, eq=False)
class Ng18Driver(_TradeDriver):
    """`J_c` stands for the Charpy energy over its area, as in the equation's derivation. It gives no J of the front."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.crack.wall.orientation != "axial":
            raise ValueError(f"assessment.method: {NG_18} is for an axial crack in a pipe")

    def outside(self, for_J: bool = False) -> list[str]:
        return [*super().outside(for_J), *(self._too_long if for_J else ())]

    @property
    def _too_long(self) -> list[str]:
        z = self.crack.c**2 / (self.crack.wall.outer_radius * self.crack.wall.thickness)
        return [f"c²/(R·t) = {z:.3g} is above {LONGEST}, where the bulging factor of {NG_18} ends"] * (z > LONGEST)

    def largest_J(self, load: float) -> float:
        wall = self.crack.wall
        hoop = self.loads_at(load).get("pressure", 0.0) * wall.outer_radius / wall.thickness
        sizes = self.crack.a, self.crack.c, wall.thickness, wall.outer_radius
        return ng_18_toughness(hoop, proof_stress(self.metal) + FLOW_MARGIN, *sizes) / self.metal.youngs_modulus

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        return Critical(0.0, beyond=self._too_long[0]) if self._too_long else super().load_at_J(J, with_error)

    def plastic(self, load: float) -> tuple[Estimate, Estimate | None, list[Caveat]]:
        unknown: Floats = np.full(len(self.angles), np.nan)
        return Estimate(unknown, unknown), None, []


DRIVERS: dict[str, type[SurfaceDriver]] = {METHOD: ReferenceStressDriver, NG_18: Ng18Driver}
