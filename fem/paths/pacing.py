"""The speed of each tip under a law of fatigue growth."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from caveats import Caveat
from fem.paths.stations import Station
from fem.paths.stepping import size_of
from geometries.mesh import Floats

# From a tip's size, and its K under a unit load and under none, if those stayed as they are: its growth in a cycle,
# why that is infinite if it is, and whether the law was extrapolated.
SteadyGrowth = Callable[[float, float, float], tuple[float, str, bool]]


@dataclass
class Speeds:
    growth: SteadyGrowth
    toughnesses: Mapping[str, float]  # each as a J, by its name
    broken: str = ""  # what last made a speed infinite
    warnings: list[Caveat] = field(default_factory=list)

    def __call__(self, station: Station) -> Floats:
        return np.array([self._of(station, tip) for tip in range(len(station.tracks))])

    def _of(self, station: Station, tip: int) -> float:
        track, drive = station.tracks[tip], station.drives[tip]
        if drive.closed:
            return 0.0
        for name, J in self.toughnesses.items():
            if J * drive.modulus <= drive.K**2:
                self.broken = name
                return math.inf
        speed, stop, extrapolated = self.growth(size_of(station, track), drive.unit_K, drive.residual_K)
        if speed == math.inf:
            self.broken = stop
        elif extrapolated and len(station.tracks) > 1:
            text = f"the rate of tip '{track.name}' rests on cycles outside the table of rates"
            self.warnings.append(Caveat("extrapolated", text))
        return speed
