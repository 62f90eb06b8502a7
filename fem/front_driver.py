"""The driver of a body with a crack front, by finite elements."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from driving import MAIN, Critical, Driver, Driving, Floats, Flow, Size, Unmeshed
from fem.analysis.proportional import Proportional
from fem.limit_loads import LimitLoads
from fem.surface_cracks import FrontCrack
from geometries.model import Specimen

ON_FACES = "face_stress", "cycled_face_stress"  # the loads that relax as the body yields


@dataclass(frozen=True, eq=False)
class FrontDriver(Driver):
    """`specimen_at` gives the body for a crack of a size, and says whether its tip needs fine elements."""

    crack: FrontCrack
    loading: Proportional
    specimen_at: Callable[[Size, bool], Specimen]
    size: Size
    edges: Size
    precision, solves = 5e-3, True

    def __post_init__(self) -> None:
        vars(self).update(largest=self.edges)

    def dimensions(self, sizes: Floats) -> dict[str, Floats]:
        return {"crack_depth": sizes[0], "crack_half_length": sizes[1]}

    def sized(self, size: Size) -> Driver:
        if size == self.size:
            return self
        try:
            return replace(self, crack=self.crack.like(self.specimen_at(size, True)), size=size)
        except ValueError as error:
            return Unmeshed(str(error))

    def elastic_J(self, load: float) -> float:
        rising, held = (
            sum((size * self.crack.unit_K(name) for name, size in loads.items()), np.zeros(1))
            for loads in (self.loading.pattern, self.loading.first)
        )
        return float(np.max(load * rising + held, initial=0)) ** 2 / self.crack.analysis.material.plane_modulus(False)

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        return self.crack.level_at_J(J, self.loading, with_error)

    @cached_property
    def _limits(self) -> LimitLoads:
        """On a mesh of its own, since flow at collapse needs no fine tip."""
        bare = self.crack.like(self.specimen_at(self.size, False)).analysis
        pattern, first = (
            {name: size for name, size in loads.items() if name not in ON_FACES}
            for loads in (self.loading.pattern, self.loading.first)
        )
        loading = self.crack.calibrated(replace(self.loading, pattern=pattern, first=first))
        return LimitLoads(bare.specimen, {MAIN: bare.material, **(bare.regions or {})}, loading, bare.settings)

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        return self._limits(flow, with_error) if self._limits.loading.pattern else Critical(np.inf)

    def driving(self, highest: float) -> Driving:
        crack = self.crack.like(self.crack.analysis.specimen, estimate_error=False)
        levels = (highest * np.linspace(0.1, 1, 10)).tolist()
        steps = crack.solve([replace(self.loading, levels=levels, by_displacement=False)])
        modulus = self.crack.analysis.material.plane_modulus(False)
        rows = [(step.stress, step.J[step.K_I > 0].max(initial=0), step.K_I.max() ** 2 / modulus) for step in steps]
        return Driving(*np.reshape(rows, (-1, 3)).T)

    def relaxed(self) -> "FrontDriver | None":
        if "face_stress" not in self.loading.first or self.crack.unit_K("face_stress").min() >= 0:
            return None
        first = {name: size for name, size in self.loading.first.items() if name != "face_stress"}
        return replace(
            self, crack=self.crack.like(self.crack.analysis.specimen), loading=replace(self.loading, first=first)
        )
