"""The driver of a part whose cracks grow along a traced path.

Its size is that of the first crack plus the trace's progress. Over each step it has the K of a tip that moves all
through that step, so the other tips keep the shares of the growth that they were traced with.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from driving import MAIN, NEVER, Critical, Driver, Flow, Size
from driving.stations import Stations
from fem.analysis.settings import Settings
from fem.paths.pacing import Speeds
from fem.paths.points import along
from fem.paths.stations import Loaded
from fem.paths.stepping import size_of
from fem.paths.tracing import Trace
from fem.plane_driver import RESIDUAL, PlaneDriver
from geometries.mesh import Floats, Indices
from geometries.parts.growing import straightened

# J's domains end at a crack's last corner and must clear the plastic zone, so slight corners are taken out.
SLIGHT = math.radians(4)
MOVED = "a support that moves leaves no one load to raise"


class PathDriver(Stations):
    """Arrays have a row for each station and a column for each tip. Another trace's `start` takes the place of its own.

    Unless it `yields`, J is that of the elastic body.
    """

    speeds: Speeds  # of a path that was traced for a life
    coarser: "PathDriver | None" = None  # along the path that shows its error

    def __init__(
        self, trace: Trace, loaded: Loaded, settings: Settings, yields: bool, start: float | None = None
    ) -> None:
        self.trace, self.loaded, self.settings, self.yields = trace, loaded, settings, yields
        first, pairs = trace.stations[0], zip(trace.stations[-1].tracks, trace.speeds[0], strict=True)
        self.crack_name = max(pairs, key=lambda pair: (pair[0].length, pair[1]))[0].crack  # whose tip grew most
        grown = [
            sum(track.length for track in each.tracks if track.crack == self.crack_name) for each in trace.stations
        ]
        start = start or size_of(first, first.tracks[int(trace.speeds[0].argmax())])
        self.sizes = start + trace.progress
        super().__init__(self.sizes, first.crack_length(self.crack_name) + np.array(grown))
        self._solved: dict[int, PlaneDriver] = {}
        self._variants: dict[str, Stations] = {}
        self._way, self._unstressed = 1.0, False
        self._unit, self._held = np.transpose(
            [[(d.unit_K, d.residual_K) for d in x.drives] for x in trace.stations], (2, 0, 1)
        )

    def at_station(self, number: int) -> PlaneDriver:
        if number not in self._solved:
            station, loaded = self.trace.stations[number], self.loaded
            part = straightened(station.part, station.tracks, SLIGHT) if number else station.part
            materials = {MAIN: loaded.material, **loaded.regions}
            self._solved[number] = PlaneDriver(replace(part, yields=True), materials, self.settings, loaded.first)
        return self._solved[number]

    @cached_property
    def _leaders(self) -> tuple[Indices, Floats]:
        """For each step, the tip that is followed, and the progress for each mm that it grows."""
        speeds = np.array(self.trace.speeds)
        if len(speeds) == 1:
            return np.array(
                [np.lexsort(([drive.K for drive in self.trace.stations[0].drives], speeds[0]))[-1]]
            ), np.ones(1)
        advances = np.diff([[track.length for track in each.tracks] for each in self.trace.stations], axis=0)
        steady = np.minimum(speeds[:-1], speeds[1:])
        leaders = np.where(steady.any(axis=1), steady.argmax(axis=1), advances.argmax(axis=1))
        return leaders, np.diff(self.sizes) / advances[np.arange(len(leaders)), leaders]

    def _curve(self, K: ArrayLike) -> Callable[[Floats], Floats]:
        shape = along(self.sizes, np.asarray(K) / np.sqrt(self.sizes)[:, None])
        return lambda sizes: shape(sizes[0]) * np.sqrt(sizes[0])[:, None]

    @cached_property
    def _curves(self) -> tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]:
        """K of every tip under a unit load and under none."""
        return self._curve(self._unit), self._curve(self._held)

    def _step_at(self, sizes: Floats) -> Indices:
        return np.asarray(np.searchsorted(self.sizes[1:-1], sizes[0], "right"))

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        leading = np.arange(sizes.shape[1]), self._leaders[0][self._step_at(sizes)]
        return self._curves[0](sizes)[leading][None], self._curves[1](sizes)[leading][None]

    def gains(self, sizes: Floats) -> Floats:
        """The growth of the size, for each mm that the leading tip grows."""
        return self._leaders[1][self._step_at(sizes)][None]

    def _tip_errors(self) -> Floats:
        errors = [[d.margins["K_eq"] / d.K if d.K > 0 else 0.0 for d in each.drives] for each in self.trace.stations]
        return np.array([np.interp(self.size[0], self.sizes, column) for column in np.transpose(errors)])

    def K_errors(self) -> Floats:
        return np.full((2, 1), self._tip_errors()[self._leaders[0][self._step_at(np.array([self.size]))[0]]])

    def J_guide(self, J: float, size: float) -> float:
        return self._elastic_load(J, size).load

    def _elastic_load(self, J: float, size: float) -> Critical:
        """At which the first tip of the elastic body has this J."""
        unit, held = (curve(np.array([[size]]))[0] for curve in self._curves)
        unit, held = self._way * unit, np.maximum(held, 0) if self._unstressed else held
        room = np.maximum(np.sqrt([J * drive.modulus for drive in self.trace.stations[0].drives]) - held, 0)
        loads = np.where(unit > 0, room / np.where(unit > 0, unit, 1), np.inf)
        tip = int(loads.argmin())
        error = self._tip_errors()[tip] * (1 + abs(held[tip]) / room[tip]) if room[tip] else math.nan
        return Critical(float(loads[tip]), None if math.isnan(error) else float(error))

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        elastic = self._elastic_load(J, self.size[0])
        if not self.yields or elastic.load == math.inf:
            return elastic
        return Critical(0.0, beyond=MOVED) if self.loaded.part.is_moved else super().load_at_J(J, with_error)

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        """A body that is only moved cannot collapse."""
        if not self.loaded.part.is_loaded:
            return NEVER
        return Critical(0.0, beyond=MOVED) if self.loaded.part.is_moved else super().limit_load(flow, with_error)

    def _variant(self, name: str, change: Callable[[Driver], Driver | None], **fields: object) -> Driver:
        """It is made once, so that all its sizes share their solves."""
        if name not in self._variants:
            self._variants[name] = self.changed(change)
            vars(self._variants[name]).update(fields, _variants={})
        return self._variants[name].sized(self.size)

    def reversed(self) -> Driver:
        return self._variant("reversed", lambda driver: driver.reversed(), _way=-self._way)

    def relaxed(self) -> Driver | None:
        if RESIDUAL not in self.loaded.first or self._held.min() >= 0:
            return None
        return self._variant("relaxed", lambda driver: driver.relaxed(), _unstressed=True)


class GrowingDriver(PlaneDriver):
    """A part as it is drawn, whose other sizes lie along a `path`."""

    def __init__(self, drawn: PlaneDriver, path: PathDriver) -> None:
        super().__init__(drawn.specimen, drawn.materials, drawn.settings, drawn.first)
        self.path, self.size, self.largest, self.edges = path, path.size, path.largest, path.edges
        self.stations = path.stations

    def dimensions(self, sizes: Floats) -> dict[str, Floats]:
        return self.path.dimensions(sizes)

    def sized(self, size: Size) -> Driver:  # type: ignore[override]
        return self if size == self.size else self.path.sized(size)
