"""The size at which a flaw fails under a given load."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from approximating.roots import root_between
from assessments.failure import Criteria, failure_of
from assessments.verdict import Verdict
from driving import Critical, Driver, Size

NO_LIMIT = 1e30
REACH = 1.1  # of a load: failure loads up to this much higher are found, to give their slope against the size
STRIDE = 1.6  # from one size to the next, until the critical one lies between two
SMALLEST = 1e-3  # of the flaw's own size: the search downwards ends here
Way = tuple[str, Critical]  # how a body fails, and at which load


def way_under(driver: Driver, criteria: Criteria, load: float, with_error: bool = False, highest: float = 0.0) -> Way:
    """Its lowest load. But a way of failing that is known to come before `load` outranks one that is out of range.

    `highest` is any load above that one which the body also meets.
    """
    if problems := driver.outside():
        return "", Critical(0.0, beyond="; ".join(problems))
    verdict = failure_of(driver, criteria, with_error, REACH * max(load, highest))[0]
    if not verdict.loads:
        return "", Critical(NO_LIMIT)
    known = {name: each for name, each in verdict.loads.items() if not each.beyond and each.load <= load}
    verdict = Verdict(known) if known else verdict
    return verdict.way, verdict.lowest


@dataclass
class Strength:
    """How a body fails along a line of sizes, each of which is known by one rising number. Each is found once."""

    way_at: Callable[[float], Way]
    precision: float
    known: dict[float, Way] = field(default_factory=dict)

    def load(self, place: float) -> float:
        if place not in self.known:
            self.known[place] = self.way_at(place)
        return min(self.known[place][1].load, NO_LIMIT)

    def among(self, load: float, stations: Sequence[float]) -> list[float]:
        """Two neighbours between which `load` is crossed, by bisection from a first that holds it; or the last."""
        fails = bisect_left(stations, True, lo=1, key=lambda station: self.load(station) <= load)
        return list(stations[fails - 1 : fails + 1])

    def first_crossing(self, load: float, places: Iterable[float]) -> tuple[float, float] | None:
        """The last place that holds `load` and the first that does not, between the first two `places` that differ."""

        def margin(place: float) -> float:
            return (self.load(place) - load) / (abs(self.load(place)) + abs(load) + 1 / NO_LIMIT) - 1e-12

        before = None
        for place in places:
            if before is not None and (margin(place) > 0) != (margin(before) > 0):
                low, high = sorted((before, place))
                root_between(margin, low, high, relative=self.precision)
                fails = min(each for each in self.known if low <= each <= high and margin(each) <= 0)
                return max((each for each in self.known if low <= each < fails), default=fails), fails
            before = place
        return None


@dataclass(frozen=True)
class CriticalSize:
    """`size` is None for the reason in `missing`."""

    size: Size | None
    error: float | None = None
    way: Way | None = None
    missing: str = ""
    strengths: tuple[tuple[Size, float], ...] = ()  # the failure loads that were found on the way


def _places(start: float, longer: bool, largest: float) -> list[float]:
    places = [start]
    while SMALLEST * start < places[-1] and (places[-1] < largest or not longer):
        places.append(min(places[-1] * STRIDE, largest) if longer else places[-1] / STRIDE)
    return places


def critical_size(driver: Driver, criteria: Criteria, load: float, same_shape: bool = True) -> CriticalSize:
    """The search starts at the driver's own flaw. It changes the first size, and with `same_shape` the others too."""
    driver.sized(driver.size)  # which refuses a crack that cannot grow
    own, *others = driver.size

    def size_at(place: float) -> Size:
        return place, *(other * place / own if same_shape else other for other in others)

    @lru_cache(maxsize=0 if driver.solves else None)  # each keeps what it has worked out, but meshes are too large
    def driver_at(place: float) -> Driver:
        return driver if place == own and not driver.solves else driver.sized(size_at(place))

    def way_at(place: float, with_error: bool = False) -> Way:
        return way_under(driver_at(place), criteria, load, with_error)

    strength = Strength(way_at, driver.precision)
    holds = strength.load(own) > load
    places = _places(own, holds, driver.largest[0])
    if driver.stations and holds:
        places = strength.among(load, [place for place in driver.stations if place >= own])
    crossing = strength.first_crossing(load, places)
    found = sorted((place, way[1].load) for place, way in strength.known.items() if way[1].found)
    strengths = tuple((size_at(place), each) for place, each in found)

    def named(place: float) -> str:
        return f"{next(iter(driver.dimensions(np.array(size_at(place))).values())):.4g} mm"

    if crossing is None:
        end = max(strength.known) if holds else min(strength.known)
        reason = strength.known[min(strength.known)][1].beyond
        missing = f"it is over {named(end)}" if holds else reason or f"even a crack of {named(end)} fails"
        return CriticalSize(None, missing=missing, strengths=strengths)
    if reason := strength.known[crossing[1]][1].beyond or strength.known[crossing[0]][1].beyond:
        missing = f"it lies beyond {named(crossing[0])}, where the range ends: {reason}"
        return CriticalSize(None, missing=missing, strengths=strengths)
    place = min(crossing, key=lambda each: abs(strength.load(each) - load))
    way, error = way_at(place, with_error=True), None
    if way[1].error is not None and strength.load(0.95 * place) > load:
        # The error in load, over how fast the failure load falls with size.
        error = way[1].error * math.log(0.95) / math.log(load / strength.load(0.95 * place)) + driver.precision
    return CriticalSize(size_at(place), error, way, strengths=strengths)
