"""The driver of a built-in solid's flaw by our tables. The flaw keeps its shape as its size changes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from approximating.roots import edge_between
from driving import Floats, Size
from predictors.curves.flow import FlowCurve
from predictors.solids.elastic import ElasticFlaw
from predictors.solids.flaws import Flaw
from predictors.solids.loaded import LoadedFlaw
from predictors.solids.plastic_range import TABLE, J_reach, mix_outside
from predictors.surface.cubic import OfDepth
from predictors.surface.influence import Estimate
from predictors.surface.plastic_range import short_body_load_error
from predictors.surface.tabled import TabledDriver
from predictors.surface.wall import Loads, summed
from predictors.surface.yielding import Yielding
from regressions import Table, load_table

LIMIT_MESH_ERROR = 0.015  # what the better mesh of the table's runs leaves of a limit load


class YieldingFlaw(Yielding[LoadedFlaw]):
    """The form gives the largest J. Elsewhere on the front J is in proportion to the elastic one, and is no result."""

    lead = "J"

    def outside(self) -> list[str]:
        crack = self.crack
        shut = ["the loads press part of the front shut"] * crack.closes
        return [*shut, *mix_outside(crack.elastic.flaw, crack.loads, crack.face_share)]

    @property
    def reach(self) -> float:
        return J_reach(self.crack.elastic.flaw, self.curve)

    @property
    def _point(self) -> dict[str, float]:
        return self.crack.inputs

    def _shares(self, level: float) -> Estimate:
        return Estimate(np.abs(self.K.values) / self.crack.lead_K, self.K.errors)


@dataclass(frozen=True, eq=False)
class FlawDriver(TabledDriver[ElasticFlaw, YieldingFlaw]):
    def __post_init__(self) -> None:
        vars(self).update(size=(self.flaw.size,), edges=(math.inf,))

    @property
    def flaw(self) -> Flaw:
        return self.crack.flaw

    def of(self, flaw: Flaw) -> "FlawDriver":
        return replace(self, crack=replace(self.crack, flaw=flaw))

    def sized(self, size: Size) -> "FlawDriver":
        return self.of(self.flaw.scaled(size[0] / self.flaw.size))

    @cached_property
    def largest(self) -> Size:  # type: ignore[override]
        def is_covered(gain: float) -> bool:
            return not self.sized((self.flaw.size * math.exp(gain),)).problems

        gain = edge_between(is_covered, 0, 15, 1e-6)[0] if is_covered(0) else 0.0
        return (self.flaw.size * math.exp(gain),)

    def dimensions(self, sizes: Floats) -> dict[str, Floats]:
        rows = [self.flaw.scaled(size / self.flaw.size).dimensions for size in np.ravel(sizes[0]).tolist()]
        return {key: np.reshape([row[key] for row in rows], np.shape(sizes[0])) for key in rows[0]}

    def K(self, loads: Loads, face_stress: OfDepth | None, places: Floats | None = None) -> Estimate:
        K = self.crack.K(loads, face_stress, self.flaw.places if places is None else places)
        return replace(K, errors=K.errors * np.nan) if self.problems else K

    @cached_property
    def problems(self) -> list[str]:
        if self.flaw.ligament <= 0:
            return ["the crack has reached a surface"]
        return self.crack.problems(summed(self.held, self.pattern))

    @property
    def span(self) -> tuple[float, float]:
        return self.flaw.span

    @property
    def smallest(self) -> float:
        return self.flaw.smallest

    @property
    def _curves(self) -> Table:
        return load_table(TABLE, self.crack.tables)

    def _error_of_ends(self, loaded: LoadedFlaw) -> float:
        bending = abs(loaded.loads.get("bending_stress", 0.0)) / loaded.strength
        return short_body_load_error(self.flaw.wall, self.flaw.length, bending) if self.flaw.is_short else 0.0

    def collapse_strength(self, loads: Loads) -> tuple[float, float]:
        """Loads that the table has no runs for are taken as if they all opened the crack, which is the weakest way."""
        if not any(loads.values()):
            return 0.0, 0.0
        is_known = not mix_outside(self.flaw, loads)
        loaded = LoadedFlaw(self.crack, loads if is_known else {key: abs(size) for key, size in loads.items()})
        point = loaded.at_collapse
        factor, scatter = (float(self._curves(name, extrapolate=True, **point)) for name in ("load_factor", "scatter"))
        gross, own = self.flaw.strengths(loads, None)
        tabled = loaded.strength / factor
        strength = max(tabled, gross if is_known else own)  # no body is stronger for its crack
        apart = strength / (tabled if is_known else gross) - 1
        error = scatter + LIMIT_MESH_ERROR + self._error_of_ends(loaded) + max(apart, 0)
        crushing, of_crushing = self.flaw.crushing(loads)
        return (crushing, max(error, of_crushing)) if crushing > strength else (strength, error)

    def _front(self, load: float, curve: FlowCurve) -> YieldingFlaw:
        loaded = LoadedFlaw(self.crack, self.loads_at(load), self.face_at(load))
        added = self._error_of_ends(loaded) + self._error_of_holding(loaded.strength, loaded.face_share)
        return YieldingFlaw(loaded, curve, self._curves, self.flaw.places, 0.0, added, self.extrapolate)
