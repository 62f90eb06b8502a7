"""A driver that is known at some sizes of its flaw, and interpolates between those."""

import copy
from collections.abc import Callable
from dataclasses import replace
from typing import Self

import numpy as np

from driving import FAR, Critical, Driver, Driving, Floats, Flow, Size


class Stations(Driver):
    """`stations` are rising sizes, and `lengths` the crack's at each. It starts at number `start`."""

    def __init__(self, stations: Floats, lengths: Floats, start: int = 0) -> None:
        self.stations, self.lengths, self.start = tuple(stations.tolist()), lengths, start
        # A crack that has nowhere to go still needs a size to stop at.
        last = max(self.stations[-1], self.stations[start] * (1 + 1e-6))
        self.size, self.largest, self.edges = (self.stations[start],), (last,), (np.inf,)
        self._known: dict[object, Critical] = {}

    def at_station(self, number: int) -> Driver:
        raise NotImplementedError

    def J_guide(self, J: float, size: float) -> float:
        """Something that the load at this J is nearly in proportion to."""
        return float(size**-0.5)

    def dimensions(self, sizes: Floats) -> dict[str, Floats]:
        return {"crack_length": np.interp(sizes[0], self.stations, self.lengths)}

    def size_at(self, dimension: float) -> float:
        return float(np.interp(dimension, self.lengths, self.stations, right=np.inf))

    def sized(self, size: Size) -> Self:
        other = copy.copy(self)
        other.size = size
        return other

    def outside(self, for_J: bool = False) -> list[str]:
        if self.stations[0] * (1 - 1e-9) <= self.size[0] <= self.largest[0] * (1 + 1e-9):
            return []
        return [f"only cracks of {self.lengths[0]:.4g} to {self.lengths[-1]:.4g} mm are known"]

    def _between(
        self, key: object, with_error: bool, ask: Callable[[Driver], Critical], guide: Callable[[float], float]
    ) -> Critical:
        place = float(np.interp(self.size[0], self.stations, np.arange(len(self.stations))))
        near = [round(place)] if abs(place - round(place)) < 1e-9 else [int(place), int(place) + 1]
        for number in near:
            if (key, number, True) not in self._known and (key, number, with_error) not in self._known:
                self._known[key, number, with_error] = ask(self.at_station(number))
        known = [self._known.get((key, number, True)) or self._known[key, number, False] for number in near]
        loads = np.array([each.load for each in known])
        if len(near) == 1 or not np.isfinite(loads).all():
            return min(known, key=lambda each: each.load)
        guides = np.array([guide(self.stations[number]) for number in near])
        load = guide(self.size[0]) * np.interp(place, near, loads / guides) if guides.all() else loads.min()
        errors = [each.error for each in known]
        error = None if None in errors else max(filter(None, errors), default=0.0)
        return Critical(float(load), error, known[1].caveats, known[0].beyond or known[1].beyond)

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        return self._between(
            J, with_error, lambda driver: driver.load_at_J(J, with_error), lambda size: self.J_guide(J, size)
        )

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        def at(flow: Flow) -> Critical:
            key = *flow.stresses.items(), flow.enough
            return self._between(key, with_error, lambda driver: driver.limit_load(flow, with_error), lambda size: 1.0)

        limit = at(flow)
        # Beside a station that collapses early, the other's load must be known in full.
        return at(replace(flow, enough=np.inf)) if limit.beyond == FAR and limit.load < flow.enough else limit

    def changed(self, change: Callable[[Driver], Driver | None]) -> "Stations":
        """With each station's driver changed, where `change` gives another."""
        other = copy.copy(self)
        vars(other).update(_known={}, at_station=lambda number: change(own := self.at_station(number)) or own)
        return other

    def reversed(self) -> Driver:
        turned = self.changed(lambda driver: driver.reversed())
        vars(turned).update(J_guide=lambda J, size: size**-0.5)
        return turned

    def elastic_J(self, load: float) -> float:
        return self.at_station(self.start).elastic_J(load)

    def driving(self, highest: float) -> Driving:
        return self.at_station(self.start).driving(highest)
