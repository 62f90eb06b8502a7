"""A fatigue life: the crack grows by its driver's K, and stops where the body's failure load has fallen to the peak."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from approximating.roots import edge_between
from assessments.critical_size import Strength, Way, way_under
from assessments.failure import Criteria
from assessments.verdict import COLLAPSE, FRACTURE
from driving import Critical, Driver, Floats, Size
from predictors.fatigue import Crack, Life, cracks
from predictors.fatigue.cracks import END_OF_RANGE, FINAL, OfSizes
from predictors.fatigue.life import ARREST, CYCLE_LIMIT, END_OF_TABLE, TOUGHNESS
from regressions import OutOfRangeError

Grow = Callable[[Crack], Life]
FAILS = "fails"  # the name of a crack's limit, until it is known in which way it did
PATH_POINTS, ERROR_POINTS = 200, 8
INTEGRATION = 1e-4  # the relative error of `grow` itself


def crack_of(driver: Driver, final: Sequence[float | None] = ()) -> Crack:
    """The driver's flaw as `grow` takes it, to be grown to the `final` sizes or as far as its K goes."""
    driver.sized(driver.size)  # which refuses a crack that cannot grow
    ends = []
    for i, (largest, edge) in enumerate(zip(driver.largest, driver.edges, strict=True)):
        if driver.size[i] >= largest:
            name, length = list(driver.dimensions(np.array(driver.largest)).items())[i]
            raise OutOfRangeError(f"specimen.{name} must start below {length:.5g}, where the range of its K ends")
        reason = cracks.BREAKTHROUGH if largest == edge else END_OF_RANGE
        ends.append(min(((final[i] if final else None) or math.inf, FINAL), (largest, reason), key=lambda end: end[0]))
    sizes, reasons = zip(*ends, strict=True)
    edges = tuple(math.inf if end == edge else edge for end, edge in zip(driver.largest, driver.edges, strict=True))
    last: dict[bytes, tuple[Floats, Floats]] = {}

    def both(sizes: Floats) -> tuple[Floats, Floats]:
        """`grow` asks for the two in turn."""
        if sizes.tobytes() not in last:
            last.clear()
            last[sizes.tobytes()] = driver.intensities(sizes)
        return last[sizes.tobytes()]

    return Crack(driver.size, sizes, reasons, edges, lambda sizes: both(sizes)[0], lambda sizes: both(sizes)[1])


@dataclass(frozen=True, eq=False)
class Cycling:
    """A body under cycles. A size is placed along its path by the sum of its parts, which rises all the way."""

    driver: Driver
    criteria: Criteria
    peak: float  # the highest load that comes again and again
    valley: float  # the lowest of all
    overloads: Sequence[float] = ()  # those that come once
    fracture: str = cracks.J_C  # what a life that ends by fracture calls its stop
    _known: dict[tuple[Size, bool], Way] = field(default_factory=dict, init=False, repr=False)

    def way(self, size: Floats, with_error: bool = False) -> Way:
        """The peak that fails a flaw. What the valley has to spare, if that is less, counts as the peak's."""
        key = tuple(size.tolist()), with_error
        if key not in self._known:
            self._known[key] = self._way(self.driver.sized(key[0]), with_error)
        return self._known[key]

    def _way(self, driver: Driver, with_error: bool) -> Way:
        ways = []
        if self.peak > 0 or self.valley >= 0:
            ways.append(way_under(driver, self.criteria, self.peak, with_error, max(self.overloads, default=0)))
        if self.valley < 0:
            name, turned = way_under(driver.reversed(), self.criteria, -self.valley, with_error)
            ways.append((name, replace(turned, load=self.peak + (turned.load + self.valley))))
        known = [way for way in ways if way[1].load <= self.peak and not way[1].beyond]
        return min(known or ways, key=lambda way: way[1].load)

    def relaxed(self, crack: Crack) -> Crack:
        """A compressive residual stress slows a crack only as far as it and the load together stay below yield."""
        if not self.criteria.metals or crack.residual_K is None:
            return crack
        held, load = crack.residual_K, max(abs(self.peak), abs(self.valley), *self.overloads)
        yield_stress = min(metal.yield_stress for metal in self.criteria.metals.values())
        if self.driver.residual_K(np.geomspace(crack.size, crack.largest, 9).T)[0].min() >= 0:
            return crack

        def kept(sizes: Floats) -> Floats:
            residual, of_pressure = self.driver.residual_K(sizes)
            least = np.minimum(np.abs(crack.unit_K(sizes)) * load - yield_stress * of_pressure, 0)
            return np.asarray(held(sizes) + np.maximum(least - residual, 0))

        return replace(crack, residual_K=kept)

    def first_way(self) -> Way:
        """Of the driver's own flaw, which is refused if the driver cannot tell whether it holds."""
        name, critical = self.way(np.array(self.driver.size))
        if critical.beyond and critical.load <= self.peak:
            raise OutOfRangeError(
                f"it is not known whether the part holds its first cycle: {critical.beyond}. A life with a final size "
                "and no toughness needs no J"
            )
        return name, critical


class Limits:
    """The failure loads along one path of growth, shaped (tips, points)."""

    def __init__(self, cycling: Cycling, crack: Crack, path: Floats) -> None:
        self.cycling, self.path, self.places = cycling, path, path.sum(axis=0)
        self.strength = Strength(lambda place: cycling.way(self.size_at(place)), cycling.driver.precision)
        # The failure load falls as the crack grows, unless K does too.
        held = crack.residual_K(path) if crack.residual_K else 0.0
        K = np.max(crack.unit_K(path) * cycling.peak + held, axis=0)
        crests = np.flatnonzero((K[1:-1] > K[:-2] * (1 + 1e-9)) & (K[1:-1] >= K[2:])) + 1
        ends = self._last_covered()
        stations = [place for place in self.places[[0, *crests]].tolist() if place < ends[0]] + ends
        self.crossing: tuple[float, float] | None = None
        if self.strength.load(stations[0]) <= cycling.peak:
            self.crossing = stations[0], stations[0]
            return
        if cycling.driver.stations:  # each costs solves of its own
            later = [place for place in cycling.driver.stations if stations[0] < place < stations[-1]]
            stations = self._by_stations([stations[0], *later, stations[-1]], stations[1:-1], crack.reasons[0] == FINAL)
        self.crossing = self.strength.first_crossing(cycling.peak, stations)
        for overload in sorted({load for load in cycling.overloads if load > cycling.peak}):
            self.strength.first_crossing(overload, sorted(self.strength.known))

    def _by_stations(self, stations: list[float], crests: list[float], may_hold: bool) -> list[float]:
        """A crack that is grown to a final size `may_hold` all the way, which its last station then shows."""
        for crest in crests:
            nearest = min(stations, key=lambda place: abs(place - crest))
            if self.strength.load(nearest) <= self.cycling.peak:
                stations = stations[: stations.index(nearest) + 1]
                break
        if may_hold and self.strength.load(stations[-1]) > self.cycling.peak:
            return stations[-1:]
        return self.strength.among(self.cycling.peak, stations)

    def _last_covered(self) -> list[float]:
        """The path's end, or else the two places between which it first leaves the driver's range."""

        def covered(place: float) -> bool:
            driver = self.cycling.driver.sized(tuple(self.size_at(place).tolist()))
            return not driver.outside(for_J=self.cycling.criteria.J_c is not None)

        places = np.geomspace(self.places[0], self.places[-1], 40).tolist()
        first = next((i for i, place in enumerate(places) if not covered(place)), None)
        if not first:
            return places[-1:]
        inside, outside = places[first - 1 : first + 1]
        return list(edge_between(covered, inside, outside, 2e-6 * (outside - inside)))

    def size_at(self, place: float) -> Floats:
        return np.array([np.interp(place, self.places, sizes) for sizes in self.path])

    @property
    def end_of_range(self) -> str | None:
        """Why the range ends before the part fails, if it does."""
        return self.crossing and self.strength.known[self.crossing[1]][1].beyond

    @cached_property
    def _places(self) -> list[float]:
        last = self.crossing[0] if self.crossing and self.end_of_range else math.inf
        return sorted(place for place in self.strength.known if place <= last)

    def on(self, crack: Crack, error: float = 0.0) -> Crack:
        """The crack with these limits, lowered by `error`. It stops where the driver's range ends."""
        loads = np.array([self.strength.load(place) for place in self._places])
        loads -= np.abs(loads) * error / (1 + error)
        limits = {**crack.limits, FAILS: lambda sizes: np.interp(sizes.sum(axis=0), self._places, loads)}
        if not (self.crossing and self.end_of_range):
            return replace(crack, limits=limits)
        ends = []
        last = self.size_at(self.crossing[0]).tolist()
        tip = int(np.argmax(self.size_at(self.crossing[0]) / self.size_at(0.99 * self.crossing[0])))  # the fastest
        for i, end in enumerate(zip(crack.largest, crack.reasons, strict=True)):
            ends.append(min((max(last[i], crack.size[i] * (1 + 1e-9)), END_OF_RANGE), end) if i == tip else end)
        largest, reasons = zip(*ends, strict=True)
        return replace(crack, largest=largest, reasons=reasons, limits=limits)

    def way_at(self, size: Sequence[float]) -> Way:
        place = next((place for place in self._places if place >= sum(size)), self._places[-1])
        return self.strength.known[place]


@dataclass(frozen=True, eq=False)
class Grown:
    life: Life
    limits: Limits
    unlimited: Life | None  # of a crack with several sizes: as if nothing but its own ends stopped it

    @property
    def end_of_range(self) -> str | None:
        """Why the life is only a lower bound, if the driver's range is the cause."""
        if self.life.stop != END_OF_RANGE:
            return None
        return self.limits.end_of_range or self.limits.way_at(self.life.size)[1].beyond or "its K is known no further"


class Lives:
    """Of one body, under any growth law and from any first size."""

    def __init__(self, cycling: Cycling, crack: Crack) -> None:
        self.cycling, self.crack = cycling, cycling.relaxed(crack)

    @cached_property
    def _along_one_size(self) -> Limits:
        """A crack with one size has one path, however fast it goes along it."""
        path = np.geomspace(self.crack.size[0], self.crack.largest[0], PATH_POINTS)[None]
        return Limits(self.cycling, self.crack, path)

    def grown(self, grow: Grow, crack: Crack | None = None) -> Grown:
        """`crack` takes the place of the body's own."""
        crack, unlimited = crack or self.crack, None
        if len(crack.size) == 1:
            limits = self._along_one_size
        else:
            unlimited = grow(crack)
            limits = Limits(self.cycling, crack, np.column_stack([crack.size, unlimited.curve_sizes]))
            if limits.crossing is None and not self.cycling.overloads:
                return Grown(unlimited, limits, unlimited)
        return Grown(self._named(grow(limits.on(crack)), limits), limits, unlimited)

    def _named(self, life: Life, limits: Limits) -> Life:
        if life.stop != FAILS:
            return life
        way, critical = limits.way_at(life.size)
        stops: Mapping[str, str] = {FRACTURE: self.cycling.fracture, COLLAPSE: cracks.COLLAPSE}
        return replace(life, stop=END_OF_RANGE if critical.beyond else stops[way])

    def at_the_end(self, grown: Grown) -> Critical:
        """The failure load that stopped the crack, with its error and caveats. One that did not has no error to add."""
        crossing = grown.limits.crossing
        if crossing is None or grown.limits.end_of_range:
            return Critical(math.inf, 0.0)
        return self.cycling.way(grown.limits.size_at(crossing[1]), with_error=True)[1]

    def at_its_worst(self, grown: Grown, error_of_limit: float) -> Crack | None:
        """The crack with K higher by its error, and the failure load lower by its own. None if K's is not known."""
        sizes = grown.life.curve_sizes
        path = sizes[:, np.unique(np.linspace(0, sizes.shape[1] - 1, ERROR_POINTS).astype(int))]
        errors = np.array([self.cycling.driver.sized(tuple(size)).K_errors() for size in path.T.tolist()])
        if np.isnan(errors).any():
            return None

        def raised(K: OfSizes, along: Floats) -> OfSizes:
            def higher(sizes: Floats) -> Floats:
                shares = [np.interp(sizes.sum(axis=0), path.sum(axis=0), tip) for tip in along.T]
                return np.asarray(K(sizes) + np.abs(K(sizes)) * shares)

            return higher

        held = raised(self.crack.residual_K, errors[:, 1]) if self.crack.residual_K else None
        worst = replace(self.crack, unit_K=raised(self.crack.unit_K, errors[:, 0]), residual_K=held)
        return grown.limits.on(worst, error_of_limit)


def steady_growth(grow: Grow, size: float, unit_K: float, held_K: float) -> tuple[float, str, bool]:
    """The mean growth in a cycle if K stayed as it is, why the trial stopped, and whether its law was extrapolated."""
    unit, held = (partial(np.full_like, fill_value=K) for K in (unit_K, held_K))
    life = grow(Crack((size,), (2 * size,), ("",), (math.inf,), unit, held))
    speeds = {TOUGHNESS: math.inf, END_OF_TABLE: math.inf, ARREST: 0.0}
    speed = speeds[life.stop] if life.stop in speeds else (life.size[0] - size) / life.cycles
    return speed, life.stop, bool(life.extrapolated)


def error_between(life: Life, others: Sequence[Life]) -> float | None:
    """The sum of the differences from lives that each have one approximation changed. None for a life with no end."""
    if life.stop in (ARREST, CYCLE_LIMIT) or not life.cycles or any(other.stop == ARREST for other in others):
        return None
    apart = (max(other.cycles, life.cycles) / max(min(other.cycles, life.cycles), 1) - 1 for other in others)
    return INTEGRATION + sum(apart)
