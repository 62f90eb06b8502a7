"""K, T and the mouth's opening of a surface crack in an elastic body, by our tables or by Newman and Raju."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from caveats import Caveat
from predictors.arrays import Floats
from predictors.surface.cubic import OfDepth
from predictors.surface.influence import MINOR, POISSON_RATIOS, Estimate, Influence, short_body_error
from predictors.surface.newman_raju import DEEP, DEEP_ERROR, NEWMAN_RAJU_ERROR, newman_raju_violations, surface_crack_K
from predictors.surface.wall import Loads, Wall

# What near ends may add to K before that draws a warning, and before the body is refused as too short.
NOTICEABLE, MOST_ADDED = 0.02, 0.1
SHORTEST = 3  # a body's length over the crack's half length


@dataclass(frozen=True)
class Elastic:
    """Along the front. An error is NaN where it is not known."""

    K: Estimate
    T: Estimate | None = None
    opening: Estimate | None = None


@dataclass(frozen=True, eq=False)
class ElasticCrack:
    """It extrapolates without a word: ask `problems` first."""

    wall: Wall
    a: float
    c: float
    youngs_modulus: float
    poisson_ratio: float
    length: float = math.inf  # of the body, along the load
    working_diameter: float | None = None  # of a cruciform, whose thick arms hold that zone
    method: str = "table"
    tables: Path | None = None

    @cached_property
    def influence(self) -> Influence:
        return Influence(self.wall, self.poisson_ratio, self.tables)

    @property
    def _of_ends(self) -> float:
        if self.wall.endless and self.wall.orientation == "axial":
            return 0.0
        # Clamps also keep the ends from contracting, which makes the stress uneven across a short plate.
        uneven = 0.05 / (1 + (self.length / self.wall.width) ** 4) if self.wall.is_clamped else 0.0
        return short_body_error(self.a, self.c, self.wall.thickness, self.length) + uneven

    @property
    def added_error(self) -> float:
        """Of K, since the tables are for a long body with free ends."""
        # A cruciform's arms stiffen its zone by less than free ends at its rim would soften it.
        held = short_body_error(self.a, self.c, self.wall.thickness, self.working_diameter or math.inf) / 2
        return self._of_ends + held

    @cached_property
    def problems(self) -> list[str]:
        """Why the crack lies outside the range of its K."""
        wall = self.wall
        if self.method == "table":
            problems = list(self.influence.violations(self.a, self.c).values())
        else:
            problems = list(newman_raju_violations(self.a, self.c, wall.thickness, wall.width).values())
        if self._of_ends > MOST_ADDED or (self.length < SHORTEST * self.c and not wall.endless):
            problems.append(f"K is that of a long body, and this one is only {self.length:g} mm long")
        return problems

    @property
    def caveats(self) -> list[Caveat]:
        caveats = [Caveat("extrapolated", problem) for problem in self.problems]
        if self._of_ends > NOTICEABLE and not self.problems:
            text = f"the tables are for a long body, and in so short a one K may be up to {self._of_ends:.0%} higher"
            caveats.append(Caveat("closed-form", f"{text}. The errors include that; solve has none of it"))
        if self.method == "table" and not POISSON_RATIOS[0] <= self.poisson_ratio <= POISSON_RATIOS[1]:
            text = f"poisson_ratio is {self.poisson_ratio:g}, and the errors were measured from"
            ends = " to ".join(map(str, POISSON_RATIOS))
            caveats.append(Caveat("closed-form", f"{text} {ends}: check measures what it adds"))
        return caveats

    def K(self, loads: Loads, face_stress: OfDepth | None, angles: Floats) -> Estimate:
        added = np.nan if self.problems else self.added_error
        if self.method == "table":
            return _widened(self.influence.K(loads, face_stress, self.a, self.c, angles), added)
        # These equations take only an even stress on the faces.
        tension = loads.get("stress", 0.0) + (float(face_stress(np.zeros(1))[0]) if face_stress else 0.0)
        sizes = self.a, self.c, self.wall.thickness, self.wall.width
        K = surface_crack_K(tension, *sizes, angles, loads.get("bending_stress", 0.0))
        own = DEEP_ERROR if self.a > DEEP * self.wall.thickness else NEWMAN_RAJU_ERROR
        return Estimate(K, np.full_like(K, own + added))

    def at(self, loads: Loads, face_stress: OfDepth | None, angles: Floats) -> Elastic:
        K = self.K(loads, face_stress, angles)
        if self.method != "table":
            return Elastic(K)
        given, added = (loads, face_stress, self.a, self.c), np.nan if self.problems else self.added_error
        stress = np.abs(K.values).max() / math.sqrt(math.pi * self.a)
        T = self.influence.T(*given, angles, MINOR * stress)
        opening = self.influence.opening(*given, self.youngs_modulus)
        # A short body's ends change the stress round the whole crack, and T by about as much as that.
        of_T = 3 * added * stress / np.maximum(np.abs(T.values), MINOR * stress + 1e-300)
        return Elastic(K, _widened(T, of_T), _widened(opening, 2 * added))


def _widened(estimate: Estimate, error: Floats | float) -> Estimate:
    return Estimate(estimate.values, estimate.errors + error)
