"""The driver of any cracked solid, by finite elements."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from caveats import Caveat
from driving import MAIN, NO_SIZE, Critical, Driver, Driving, Floats, Flow, Size, Unmeshed
from fem.analysis.analysis import Analysis, Outcome
from fem.analysis.errors import Found
from fem.analysis.front_searches import UntilFrontJ, level_at_J
from fem.analysis.proportional import Proportional
from fem.analysis.settings import Settings
from fem.limit_loads import LimitLoads
from fem.materials.base import Elastic, Material
from fem.measures.lines.measure import MODES, AlongLines
from fem.measures.lines.validity import limits_of_lines
from geometries.model import Specimen

RELAXING = "face_stress", "cycled_face_stress", "residual_stress"  # the pressures on the faces that stand for a stress
SELF_BALANCED = (*RELAXING, "temperature")
TO_THE_WALL = 0.9  # of the thinnest ligament: how much of it a crack of the same shape may take


@dataclass(frozen=True)
class Resizing:
    """How a solid is made with a crack of the same shape and another size, and what a case calls that crack's sizes."""

    size: float
    solid_at: Callable[[float], Specimen]
    dimensions: Callable[[float], Mapping[str, float]]


class SolidDriver(Driver):
    """`materials` are by region, with `MAIN` for the rest. All that is asked of it shares its meshes."""

    precision, solves, edges = 1e-2, True, (math.inf,)

    def __init__(
        self,
        specimen: Specimen,
        materials: Mapping[str, Material],
        settings: Settings,
        loading: Proportional,
        resizing: Resizing | None = None,
        angles: Sequence[float] | None = None,
    ) -> None:
        self.specimen, self.materials, self.loading, self.resizing = specimen, materials, loading, resizing
        regions = {name: material for name, material in materials.items() if name != MAIN}
        self.analysis, self.size = (
            Analysis(specimen, materials[MAIN], settings, regions),
            (resizing.size,) if resizing else (),
        )
        self.along, self._angles = cache(AlongLines), angles
        self._solved: Outcome[AlongLines] | None = None

    def like(
        self, specimen: Specimen, loading: Proportional | None = None, resizing: Resizing | None = None
    ) -> "SolidDriver":
        """Another body or loading, which is meshed as finely as this one has come to be."""
        return SolidDriver(specimen, self.materials, self._refined, loading or self.loading, resizing)

    @property
    def _refined(self) -> Settings:
        settings = self.analysis.settings
        return replace(
            settings, refinement=self.analysis.refinement, tolerance=None, estimate_error=settings.needs_errors
        )

    def solve(self) -> tuple[Outcome[AlongLines], str | None]:
        """The steps of its loading, at its `angles`. A search for a load goes on from their increments."""
        measure = self.along if self._angles is None else partial(AlongLines, angles=self._angles)
        (self._solved,), failure = self.analysis.to_tolerance([self.loading], measure)
        return self._solved, failure

    @staticmethod
    def fronts(outcome: Outcome[AlongLines], found: Found) -> list[list[dict[str, Any]]]:
        """Each point of each front, with its place and its numbers."""
        fronts, numbers = [], itertools.count()
        for front in outcome.measure.fronts:
            angles = np.round(front.line.at(front.places, front.line.angles), 3) + 0.0
            places = zip(
                angles.tolist(), front.places.tolist(), (np.round(front.points, 6) + 0.0).tolist(), strict=True
            )
            fronts.append(
                [
                    {"crack": front.line.crack, "angle": angle if front.line.is_ellipse else None, "distance": distance}
                    | dict(zip("xyz", point, strict=True))
                    | found.record(["J", "J_elastic", *MODES, "T"], next(numbers))
                    for angle, distance, point in places
                ]
            )
        return fronts

    @staticmethod
    def opening(found: Found) -> dict[str, float | None]:
        """The widest of any crack."""
        return found.record(["CMOD"], int(np.argmax(found.quantities["CMOD"].value)))

    def caveats(self, outcome: Outcome[AlongLines]) -> Iterator[Caveat]:
        for found in outcome.steps:
            for kind, text in limits_of_lines(outcome.measure, found.state, found.quantities):
                yield Caveat(kind, f"at {self.loading.describe(outcome.run.body, found.state)}, {text}", text)
        yield from outcome.caveats

    @cached_property
    def largest(self) -> Size:  # type: ignore[override]
        assert self.resizing is not None
        lines = self.analysis.body.model.lines
        rooms = (line.thinnest_ligament or float(np.median(line.ligaments)) for line in lines)
        return (self.resizing.size + TO_THE_WALL * min(rooms),)

    def dimensions(self, sizes: Floats) -> dict[str, Floats]:
        assert self.resizing is not None
        rows = [self.resizing.dimensions(size) for size in np.ravel(sizes[0]).tolist()]
        return {key: np.reshape([row[key] for row in rows], np.shape(sizes[0])) for key in rows[0]}

    def sized(self, size: Size) -> Driver:
        if self.resizing is None:
            raise ValueError(
                NO_SIZE.replace('draw it as kind = "part"', "that needs a solid with one elliptical crack")
            )
        if size == self.size:
            return self
        if size[0] > self.largest[0] * (1 + 1e-9):
            return Unmeshed("a larger crack of this shape would reach a surface")
        try:
            other = self.like(self.resizing.solid_at(size[0]), resizing=replace(self.resizing, size=size[0]))
            vars(other).update(largest=self.largest)
            _ = other.analysis.body
        except ValueError as error:
            return Unmeshed(str(error))
        return other

    def _elastic(self, loads: Mapping[str, float]) -> Floats:
        body = self.analysis.body
        return self.along(body).elastic(body.amplitudes(loads))

    def elastic_J(self, load: float) -> float:
        loads = self.loading.loads(self.analysis.body.model, load)
        return float(self.along(self.analysis.body).J_of(self._elastic(loads)).max())

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        search = UntilFrontJ(J, self.loading, self.along)
        return level_at_J(
            self.analysis, search.continuing(self._solved) if self._solved else search, with_error, self.caveats
        )

    @cached_property
    def _limits(self) -> LimitLoads:
        pattern, first = (
            {name: size for name, size in loads.items() if name not in SELF_BALANCED}
            for loads in (self.loading.pattern, self.loading.first)
        )
        loading = replace(self.loading, pattern=pattern, first=first)
        return LimitLoads(self.specimen, self.materials, loading, self._refined)

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        return self._limits(flow, with_error) if self._limits.loading.pattern else Critical(math.inf)

    def driving(self, highest: float) -> Driving:
        loading = replace(self.loading, levels=(highest * np.linspace(0.1, 1, 10)).tolist())
        steps = self.analysis.follow(loading, self.along, estimate_error=False).steps
        rows = [[np.max(step.quantities[name].value) for name in ("stress", "J", "J_elastic")] for step in steps]
        return Driving(*np.reshape(rows, (-1, 3)).T)

    def reversed(self) -> Driver:
        pattern = {name: -size for name, size in self.loading.pattern.items()}
        return self.like(self.specimen, replace(self.loading, pattern=pattern))

    def relaxed(self) -> "SolidDriver | None":
        held = {name: size for name, size in self.loading.first.items() if name in RELAXING}
        body = self.analysis.body
        if not held or self.along(body).free(body.amplitudes(held))[:, 0].min() >= 0:
            return None
        first = {name: size for name, size in self.loading.first.items() if name not in held}
        return self.like(self.specimen, replace(self.loading, first=first))

    def made_elastic(self, specimen: Specimen) -> "SolidDriver":
        laws: dict[str, Material] = {name: Elastic.like(material) for name, material in self.materials.items()}
        return SolidDriver(specimen, laws, self._refined, self.loading)
