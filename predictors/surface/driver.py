"""The driver of a surface crack by our tables."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from caveats import Caveat
from driving import MAIN, Floats, Size
from predictors.curves.flow import FlowCurve
from predictors.surface.collapse import ligament_stress, until
from predictors.surface.cubic import OfDepth
from predictors.surface.elastic import Elastic, ElasticCrack
from predictors.surface.influence import Estimate, Influence
from predictors.surface.limit_loads import limits_of
from predictors.surface.loaded import Loaded
from predictors.surface.newman_raju import newman_raju
from predictors.surface.plastic import PlasticFront
from predictors.surface.plastic_range import (
    TABLE,
    Coverage,
    short_body_load_error,
)
from predictors.surface.tabled import TabledDriver, wider
from predictors.surface.two_tips import TIP_ANGLES, TwoTips
from predictors.surface.wall import ROUND, Loads, Wall
from regressions import Table, load_table

ANGLES = np.linspace(0, 90, 13)
DEEPEST = 0.999  # of the wall: this stands for a crack that has reached the far face
LIMIT_MESH_ERROR = 0.01  # what the better mesh of the table's runs leaves of a limit load
WIDEST = 0.95  # of a plate's width: a crack grows no further


@lru_cache(maxsize=4)
def _two_tips(wall: Wall, poisson_ratio: float, tables: Path | None) -> TwoTips:
    return TwoTips(Influence(wall, poisson_ratio, tables))


@dataclass(frozen=True, eq=False)
class SurfaceDriver(TabledDriver[ElasticCrack, PlasticFront]):
    """The loads may have a plate's `transverse` stress too."""

    angles: Floats = field(default_factory=lambda: ANGLES)

    def __post_init__(self) -> None:
        crack, wall = self.crack, self.crack.wall
        edge = crack.length / 2 if wall.orientation == "axial" else wall.longest
        longest = min((ROUND if wall.orientation else WIDEST) * edge, 1e4 * max(wall.thickness, crack.c))
        edge, longest = (math.inf, 2 * crack.c) if wall.endless else (edge, longest)
        sizes = {"size": (crack.a, crack.c), "edges": (wall.thickness, edge), "largest": (wall.thickness, longest)}
        vars(self).update(sizes)

    def dimensions(self, sizes: Floats) -> dict[str, Floats]:
        return {"crack_depth": sizes[0], "crack_half_length": sizes[1]}

    def sized(self, size: Size) -> "SurfaceDriver":
        depth = min(size[0], DEEPEST * self.crack.wall.thickness)
        return replace(self, crack=replace(self.crack, a=depth, c=self.crack.c if self.crack.wall.endless else size[1]))

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        """At the deepest point and at the surface. Beyond their range they go on smoothly to the far face."""
        crack, wall = self.crack, self.crack.wall
        if crack.method == "table":
            held = [(self.held, self.held_face)] if self.held or self.held_face else []
            K = _two_tips(wall, crack.poisson_ratio, crack.tables).K(sizes, (self.pattern, self.rising_face), *held)
            return K[0], K[1] if held else 0 * sizes
        stretched, bent = newman_raju(sizes[0], sizes[1], wall.thickness, wall.width, TIP_ANGLES[:, None])
        unit = self.pattern.get("stress", 0.0) * stretched + self.pattern.get("bending_stress", 0.0) * bent
        return unit, stretched * (self.held_face(np.zeros(1)) if self.held_face else 0.0)

    def residual_K(self, sizes: Floats) -> tuple[Floats, Floats]:
        alone, unit = (replace(self, held={}, held_face=face) for face in (self.held_face, np.ones_like))
        return alone.intensities(sizes)[1], unit.intensities(sizes)[1]

    def K_errors(self) -> Floats:
        pairs = (self.pattern, self.rising_face), (self.held, self.held_face)
        return np.array([self.crack.K(loads, face, TIP_ANGLES).errors for loads, face in pairs])

    def elastic(self, load: float) -> Elastic:
        return self.crack.at(self.loads_at(load), self.face_at(load), self.angles)

    def K(self, loads: Loads, face_stress: OfDepth | None) -> Estimate:
        return self.crack.K(loads, face_stress, self.angles)

    @property
    def problems(self) -> list[str]:
        return self.crack.problems

    @property
    def sizes_outside_J(self) -> list[str]:
        if self.crack.working_diameter:
            return ["a cruciform's arms hold back its yielding"]
        return Coverage.of(self._curves).sizes_outside(self.crack.wall, *self.size)

    @property
    def extrapolates_J(self) -> bool:
        return self.extrapolate and not self.crack.working_diameter

    @property
    def span(self) -> tuple[float, float]:
        return 0.0, self.crack.a

    @property
    def smallest(self) -> float:
        return min(self.crack.a, self.crack.wall.thickness - self.crack.a)

    def collapse_strength(self, loads: Loads) -> tuple[float, float]:
        crack, table = self.crack, self._curves
        loaded = Loaded(crack.influence, crack.a, crack.c, loads)
        limits = loaded.limits
        if not limits.gross or "limit_shift" not in table.fits:
            return limits.net, limits.error
        point = {axis.name: axis.high for axis in table.axes} | loaded.inputs_at_collapse(table.axes)
        fitted, log_scatter = table.several(("limit_shift", "limit_scatter"), point).tolist()
        shift, scatter = limits.weakening * fitted, limits.weakening * math.exp(log_scatter)
        strength = max(limits.net * math.exp(shift), limits.gross)  # no body is stronger for its crack
        if (
            self.sizes_outside_J
            or Coverage.of(table).loads_outside(crack.wall, loads)
            or crack.wall.is_bent_along(loads)
        ):
            return strength, limits.error + math.expm1(abs(shift))
        bending = abs(loads.get("bending_stress", 0.0)) / strength
        return strength, math.expm1(scatter) + LIMIT_MESH_ERROR + short_body_load_error(
            crack.wall, crack.length, bending
        )

    @cached_property
    def _curves(self) -> Table:
        return load_table(TABLE, self.crack.tables)

    def _front(self, load: float, curve: FlowCurve) -> PlasticFront:
        crack = self.crack
        loaded = Loaded(crack.influence, crack.a, crack.c, self.loads_at(load), self.face_at(load))
        bending = abs(loaded.loads.get("bending_stress", 0.0)) / loaded.strength
        added = crack.added_error / 2 + short_body_load_error(crack.wall, crack.length, bending)
        added += self._error_of_holding(loaded.strength, loaded.face_share)
        return PlasticFront(loaded, curve, self._curves, self.angles, crack.added_error, added, self.extrapolate)

    def _ruling(self, J: Floats) -> float:
        return float(J[-1])

    def plastic(self, load: float) -> tuple[Estimate, Estimate | None, list[Caveat]]:
        """J along the front and the mouth's opening, up to `last_load`."""
        (J, caveats), (front, factor) = self.plastic_J(load), self.front(load)
        opening = front.opening(factor)
        if self._measured is not None:
            opening = wider(opening, self.front(load, self._measured)[0].opening(factor))
        return J, replace(opening, errors=opening.errors * np.nan) if np.isnan(J.errors).all() else opening, caveats

    def ligament_loads(self, flow_stress: float, free: bool, sizes: Floats) -> Floats:
        """At which the wall behind the crack collapses, by the handbooks. It may be taken as `free` to bend."""
        wall = self.crack.wall
        if wall.orientation is None:
            ratio = self.pattern.get("transverse", 0.0) / (self.pattern.get("stress") or math.inf)
            # Compression along the crack brings yield nearer; tension, which delays it, is not credited.
            mises, mix = max(1.0, math.sqrt(1 - ratio + ratio**2)), ("stress", "bending_stress")
            return (
                flow_stress / mises * ligament_stress(wall, sizes, free, *(self.pattern.get(key, 0.0) for key in mix))
            )
        return until(
            flow_stress * ligament_stress(wall, sizes, free), wall.across(self.held), wall.across(self.pattern)
        )

    def load_ratios(self, loads: Floats, yield_stresses: Mapping[str, float]) -> Floats:
        """Of the wall round the crack, without any stress on the faces."""
        local = [
            limits_of(self.crack.wall, self.crack.a, self.crack.c, self.loads_at(load), None).local
            for load in loads.tolist()
        ]
        return np.array(local) / yield_stresses[MAIN]

    def path(self, highest: float) -> Iterator[tuple[float, float, float, float]]:
        """The load, the largest J and K on the open part of the front, and the opening, as far as the form goes."""
        for load in self._rising_to(highest):
            front, factor = self.front(load)
            yield load, *self._largest(load), front.opening(factor).values[0]
