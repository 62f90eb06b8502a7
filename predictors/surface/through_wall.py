"""The through crack, with straight fronts, that a pipe's surface crack leaves. These are handbook formulas."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from caveats import Caveat
from driving import MAIN, Critical, Driver, Flow, Size
from predictors.surface.collapse import (
    ZAHOOR_RADII,
    ZAHOOR_SHARE,
    bulging_factor,
    circumferential_factors,
    section_collapse,
)
from predictors.surface.cubic import OfDepth
from predictors.surface.limit_loads import limits_of
from predictors.surface.wall import Loads, Wall


@dataclass(frozen=True, eq=False)
class ThroughWall(Driver):
    """All its loads rise together. It has K and a limit load, and no plastic J."""

    wall: Wall
    c: float
    youngs_modulus: float
    loads: Loads
    face_stress: OfDepth | None

    def __post_init__(self) -> None:
        wall = self.wall
        longest = 0.99 * wall.longest if wall.orientation == "circumferential" else 1e3 * wall.mean_radius
        vars(self).update(size=(self.c,), largest=(longest,))

    def sized(self, size: Size) -> "ThroughWall":
        return replace(self, c=size[0])

    @property
    def factors(self) -> tuple[float, float]:
        """What the wall's curvature does to K: in tension, and in the pipe's bending."""
        wall = self.wall
        if wall.orientation == "axial":
            return float(bulging_factor(self.c, wall.mean_radius, wall.thickness)), 0.0
        return circumferential_factors(self.c / wall.cracked_radius, wall.mean_radius / wall.thickness)

    @property
    def caveats(self) -> list[Caveat]:
        wall = self.wall
        thin, long = wall.mean_radius / wall.thickness > ZAHOOR_RADII[1], self.c > ZAHOOR_SHARE * wall.longest
        if wall.orientation != "circumferential" or not (thin or long):
            return []
        limit = f"R/t = {ZAHOOR_RADII[1]:g}" if thin else "half the circumference"
        return [Caveat("extrapolated", f"the through crack's K is extrapolated: Zahoor's factors end at {limit}")]

    @cached_property
    def K(self) -> float:
        """With the full pressure on the faces, and the face stress as a straight line, at its higher end."""
        wall, (of_tension, of_bending), shares = self.wall, self.factors, (np.arange(400) + 0.5) / 400
        face = self.face_stress(shares * wall.thickness) if self.face_stress else 0 * shares
        secondary = max(0.0, float(face.mean() + abs(6 * (face * (0.5 - shares)).mean())))
        hoop, tension, bending = wall.membrane(self.loads)
        pull = (hoop if wall.orientation == "axial" else tension) + self.loads.get("pressure", 0.0) + secondary
        mean = self.c if wall.orientation == "axial" else self.c * wall.mean_radius / wall.cracked_radius
        return (of_tension * pull + of_bending * bending) * math.sqrt(math.pi * mean)

    def elastic_J(self, load: float) -> float:
        """In plane stress."""
        return (load * max(self.K, 0.0)) ** 2 / self.youngs_modulus

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        """The lower of the cracked section's and the plain pipe's."""
        wall, strength = self.wall, flow.stresses[MAIN]
        loads = {**self.loads, "pressure": flow.pressure_gain * self.loads.get("pressure", 0.0)}
        plain = strength / max(limits_of(wall, 1e-6 * wall.thickness, self.c, loads, None).gross, 1e-30)
        hoop, tension, bending = np.array(wall.membrane(self.loads)) / strength
        if wall.orientation == "axial":
            return Critical(min(plain, 1 / max(hoop * self.factors[0], 1e-30)))
        return Critical(min(plain, section_collapse(self.c / wall.cracked_radius, tension, bending)))
