"""A surface crack under one mix of loads, as the table of plastic J sees it. Its runs and predictions share this."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from predictors.arrays import Floats
from predictors.surface.cubic import OfDepth
from predictors.surface.influence import POISSON_RATIOS, Estimate, Influence
from predictors.surface.limit_loads import Limits, limits_of, membrane
from predictors.surface.plastic_range import DEPTH_RATIOS, MOST_CLOSED
from predictors.surface.wall import ASPECT_RATIOS, WIDEST, Loads
from regressions import Axis

ANGLES = np.linspace(7.5, 90, 12)  # J's mean is over these. At the surface itself J depends on the mesh.
_WITH_SURFACE = np.append(0.0, ANGLES)  # which a step asks for too, so K is remembered at these
# With how much each matters. A name that ends in `share` is a stress over `Loaded.strength`, but for the last.
CRACK_AXES = {
    Axis("depth_ratio", *DEPTH_RATIOS): 1.0,
    Axis("aspect_ratio", *ASPECT_RATIOS, log=True): 1.0,
    Axis("length_ratio", 0.025, 1000, log=True): 1.0,
    Axis("root_width_ratio", 0, math.sqrt(WIDEST)): 0.9,
    Axis("axial_curvature", 0, 0.71): 0.7,
    Axis("round_curvature", 0, 0.71): 0.7,
    Axis("inside_curvature", -0.71, 0.71): 0.85,
    Axis("bulging", 1, 100, log=True): 1.1,
    Axis("half_angle", 0, 180): 0.8,
    Axis("concentration", 0.1, 5, log=True): 1.7,
    Axis("tilt", -2.5, 2.5): 2.5,
    Axis("poisson_ratio", *POISSON_RATIOS): 0.1,
    Axis("gross_share", 0, 1): 1.5,
    Axis("local_share", 0.1, 6, log=True): 3.0,
    Axis("even_share", -0.8, 1.6): 1.2,
    Axis("along_share", -1.2, 1.4): 1.35,
    Axis("wall_bending_share", -1, 1.5): 1.0,
    Axis("pipe_bending_share", -1, 1.7): 0.85,
    Axis("ligament_share", 0.05, 8, log=True): 2.0,
    Axis("lip_share", 0, 2.5): 1.0,
    Axis("clamping", 0, 0.7): 0.6,
    Axis("endless", 0, 1): 0.4,
    Axis("peak", 1, 2.6): 1.0,
    Axis("face_share", -1, 1): 1.5,
}
PLACE_AXES = {Axis("angle", 0, 90): 1.5, Axis("nearness", 0, 1): 1.0, Axis("K_ratio", 0, 3): 2.0}
ENDLESS = 1000.0  # the c/t that stands for an endless crack along a pipe
CAVITY = 3.0  # about the K/√(πa), over the yield stress, at which a pressure on the faces alone blows a crack open


def rms(values: Floats) -> float:
    return math.sqrt(float(np.mean(np.square(values))))


def _held_within(axes: Iterable[Axis], values: dict[str, float]) -> dict[str, float]:
    return {axis.name: min(max(float(values[axis.name]), axis.low), axis.high) for axis in axes if axis.name in values}


@dataclass(frozen=True, eq=False)
class Loaded:
    """`loads` may have a plate's `transverse` stress too."""

    influence: Influence
    a: float
    c: float
    loads: Loads
    face_stress: OfDepth | None = None

    def K_at(self, angles: Floats) -> Estimate:
        return self.influence.K(self.loads, self.face_stress, self.a, self.c, angles)

    @cached_property
    def K(self) -> Estimate:
        whole = self.K_at(_WITH_SURFACE)
        return Estimate(whole.values[1:], whole.errors[1:])

    @cached_property
    def lead_K(self) -> float:
        return rms(self.K.values)

    @property
    def poisson_ratio(self) -> float:
        return self.influence.poisson_ratio

    @property
    def closes(self) -> bool:
        return bool(self.K.values.min() <= -MOST_CLOSED * self.K.values.max())

    @cached_property
    def face_share(self) -> float:
        """Of K."""
        if self.face_stress is None:
            return 0.0
        own = self.influence.K({}, self.face_stress, self.a, self.c, _WITH_SURFACE).values[1:]
        return float(np.mean(own * self.K.values)) / self.lead_K**2

    @cached_property
    def highest_face_stress(self) -> float:
        return float(np.abs(self.face_stress(np.linspace(0, self.a, 50))).max()) if self.face_stress else 0.0

    @cached_property
    def limits(self) -> Limits:
        return limits_of(self.influence.wall, self.a, self.c, self.loads, self.face_stress)

    @cached_property
    def strength(self) -> float:
        return float((self.limits.net**4 + (self.lead_K / math.sqrt(math.pi * self.a) / CAVITY) ** 4) ** 0.25)

    @property
    def gross_share(self) -> float:
        return max(self.limits.gross / self.strength, 0.02)

    @property
    def _shape(self) -> dict[str, float]:
        wall, a = self.influence.wall, self.a
        axial, around = wall.orientation == "axial", wall.orientation == "circumferential"
        c = self.c if not wall.endless else wall.longest if around else ENDLESS * wall.thickness
        depth = max(a / wall.thickness, DEPTH_RATIOS[0])
        return {
            "depth_ratio": depth,
            "aspect_ratio": 0.0 if wall.endless else a / c,
            "length_ratio": depth * c / a,
            "root_width_ratio": math.sqrt(2 * c / wall.width),
            "axial_curvature": wall.curvature if axial else 0,
            "round_curvature": wall.curvature if around else 0,
            "inside_curvature": wall.curvature if wall.side == "inside" else -wall.curvature,
            "bulging": 1 + c / math.sqrt(wall.mean_radius * wall.thickness) if axial else 1,
            "half_angle": math.degrees(c / wall.cracked_radius) if around else 0,
            "clamping": (wall.thickness / wall.between_clamps) ** 0.25,
            "endless": float(wall.endless),
        }

    def _shares(self, strength: float) -> dict[str, float]:
        wall, limits = self.influence.wall, self.limits
        even, bending, along = membrane(wall, self.loads)
        stresses = {"gross": limits.gross, "local": limits.local, "ligament": limits.ligament, "even": even}
        stresses |= {"along": along, "wall_bending": bending, "lip": self.highest_face_stress}
        stresses["pipe_bending"] = self.loads.get("bending_stress", 0.0) * (wall.orientation == "circumferential")
        return {f"{name}_share": stress / strength for name, stress in stresses.items()}

    def inputs(self, axes: Iterable[Axis]) -> dict[str, float]:
        """The values of those `CRACK_AXES` that are among these, held within their ranges."""
        K = self.K.values
        of_K = {
            "concentration": self.lead_K / math.sqrt(math.pi * self.a) / self.strength,
            "tilt": (K[-1] - K[0]) / self.lead_K,
            "peak": K.max() / self.lead_K,
            "poisson_ratio": self.influence.poisson_ratio,
            "face_share": self.face_share,
        }
        return _held_within(axes, self._shape | self._shares(self.strength) | of_K)

    def inputs_at_collapse(self, axes: Iterable[Axis]) -> dict[str, float]:
        """The same, of those that need no K."""
        return _held_within(axes, self._shape | self._shares(self.limits.net))

    def places(self, angles: Floats, K: Floats) -> dict[str, Floats]:
        """The values of `PLACE_AXES`, from K at these angles."""
        return {"angle": angles, "nearness": np.exp(-angles / 6), "K_ratio": np.abs(K) / self.lead_K}
