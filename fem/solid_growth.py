"""The growth of a solid's cracks in fatigue, by meshing it anew after each step that no table covers.

Every crack keeps its plane. Each point of a front advances at the rate of its own K, and an ellipse follows that as
nearly as its axes allow. Where it passes a surface, it goes on as the part of a larger ellipse that lies in the body.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from approximating.interpolation import monotone
from caveats import Caveat
from driving import MIXED, Driver, Floats
from driving.stations import Stations
from fem.measures.lines.measure import AlongLines
from fem.solid_driver import RELAXING, SolidDriver
from fem.solid_shapes import Shapes
from geometries.lines import Line
from geometries.solids.solid import Solid

STEP, TABLED_STEP = 0.3, 0.08  # the most that a front advances in one, over its crack's size
OF_LIGAMENT = 0.5  # and over the ligament ahead of it
THIN = (
    0.12  # of the crack's size: a ligament this thin is taken to break at once, and the crack to pass it by half that
)
MOST_STEPS, MOST_TABLED = 80, 400
TURNING = 0.5  # K_II/K_I, above which a crack is not taken to keep its plane
SHAPE_ERROR = 0.01  # of K, for holding a front to its shape
FAILS, ARREST, FINAL, EDGE, BREAKTHROUGH, RANGE = (
    "fails",
    "arrest",
    "final-length",
    "edge",
    "breakthrough",
    "end-of-range",
)
# From a size, and K under a unit load and under none: the growth in a cycle, which is infinite if the crack runs.
Speed = Callable[[float, float, float], float]


@dataclass(frozen=True, eq=False)
class Tabled:
    """A front whose K is known with no solve."""

    driver: Driver
    angles: Floats
    K: Floats  # (3, angle), as a station's
    errors: Floats
    fails: bool  # under the cycles' peak


Table = Callable[[Mapping[str, float]], Tabled | None]  # from the crack's dimensions, if it covers those


@dataclass(eq=False)
class Station:
    """One shape. Its K are those of its fastest point."""

    growths: Floats
    solid: Solid
    lines: Sequence[Line]  # of its mesh
    crack: str
    K: Floats  # under a unit load, under the held loads, and under those of them that could relax
    K_error: float
    speed: float
    rates: Floats  # of each growth, as the fastest point advances by 1
    step: float  # that it may advance by
    jump: Floats | None  # the growths that take it through a ligament which is about to break
    caveats: Sequence[Caveat]
    tabled: Tabled | None = None
    place: float = 0.0  # how far the fastest points have come, from the first crack's size


def _tabled_station(known: Tabled, shapes: Shapes, growths: Floats, speed: Speed) -> Station:
    """The table's range ends well before a ligament breaks."""
    solid, rates, step = shapes.solid(growths), np.zeros(shapes.count), 0.0
    (crack,) = solid.design.cracks
    size, grows = shapes.size(growths, crack.name), shapes.advances_at(growths, crack.name, known.angles)
    speeds = np.array([speed(size, *K) for K in known.K[:2].T.tolist()])
    fastest = int(np.lexsort((np.abs(known.K[0]), speeds))[-1])
    if 0 < speeds[fastest] < math.inf:
        points = np.linspace(0, 1, len(speeds))[:, None] if crack.corners else crack.ellipse(known.angles)
        weights = np.sqrt(np.linalg.norm(np.gradient(points, axis=0), axis=1))
        rates = shapes.rates(grows, speeds / speeds[fastest], weights)
        step = TABLED_STEP / np.max(
            grows @ rates / np.maximum(size, np.linalg.norm(points, axis=1) / 2 * (not crack.corners))
        )
    error, pace = float(np.median(known.errors)) + SHAPE_ERROR, math.inf if known.fails else speeds[fastest]
    return Station(growths, solid, (), crack.name, known.K[:, fastest], error, pace, rates, step, None, (), known)


def _station(driver: SolidDriver, shapes: Shapes, growths: Floats, loads: Sequence[float], speed: Speed) -> Station:
    solid = shapes.solid(growths)
    elastic = driver.made_elastic(solid)
    outcome = elastic.analysis.follow(
        replace(driver.loading, levels=[max(loads), min(loads)][: 1 + (max(loads) <= 0)]), elastic.along
    )
    along, body = outcome.measure, outcome.measure.body
    unit, held, residual = _intensities(along, elastic, loads)
    lines = [along.fronts[number].line for number in along.numbers]
    grows = np.concatenate([shapes.advances(growths, front.line, front.places) for front in along.fronts])
    sizes = np.array(
        [
            shapes.size(growths, line.crack) if row.any() else line.lengths.max()
            for line, row in zip(lines, grows, strict=True)
        ]
    )
    speeds = np.array([speed(*point) for point in zip(sizes.tolist(), unit.tolist(), held.tolist(), strict=True)])
    fastest = int(np.argmax(np.where(grows.any(axis=1), np.lexsort((np.abs(unit), speeds)).argsort(), -1)))
    caveats = [*elastic.caveats(outcome), *_of_direction(along, elastic, fastest)]
    if speeds.max() > speeds[fastest]:
        text = f"crack '{lines[int(speeds.argmax())].crack}' would grow faster, but is no ellipse and is held as it is"
        raise ValueError(text)
    found = outcome.steps[0] if outcome.steps else None
    errors = np.nan if found is None else found.errors["K_I"][along.numbers == along.numbers[fastest]]
    rates, step, jump = np.zeros(shapes.count), 0.0, None
    if 0 < speeds[fastest] < math.inf:
        weights = np.sqrt(np.concatenate([np.gradient(front.places) for front in along.fronts]))
        rates = shapes.rates(grows, speeds / speeds[fastest], weights)
        step = STEP / np.max(grows @ rates / np.maximum(sizes, _reaches(along, growths, shapes)))
        step, jump = _at_ligaments(along, shapes, growths, rates, step)
    K = np.array([unit[fastest], held[fastest], residual[fastest]])
    error = float(np.median(errors)) + SHAPE_ERROR
    return Station(
        growths, solid, body.model.lines, lines[fastest].crack, K, error, speeds[fastest], rates, step, jump, caveats
    )


def _reaches(along: AlongLines, growths: Floats, shapes: Shapes) -> Floats:
    """From each point of an ellipse to its centre, halved: the end of a long axis may take longer steps."""
    cracks = {crack.name: crack for crack in shapes.solid(growths).design.cracks}
    return np.concatenate(
        [
            np.linalg.norm(front.points - cracks[front.line.crack].centre, axis=1) / 2 * front.line.is_ellipse
            for front in along.fronts
        ]
    )


def _intensities(along: AlongLines, driver: SolidDriver, loads: Sequence[float]) -> Floats:
    """At each point, √(E′·J) with the sign of K_I: under a unit load, the held loads, and the residual ones."""
    body, loading = along.body, driver.loading
    residual = {name: size for name, size in loading.first.items() if name in RELAXING}
    unit, held, relaxing = (
        along.free(body.amplitudes(each))[:, :3] for each in (loading.pattern, loading.first, residual)
    )
    weights = along.compliances / along.compliances[:, :1]
    way = unit * np.where(unit[:, :1] < 0, -1, 1) / (np.sqrt((weights * unit**2).sum(axis=1, keepdims=True)) + 1e-300)
    found = np.array([(weights * way * each).sum(axis=1) for each in (unit, held, relaxing)])
    if body.contact:  # it raises K where the faces stay open, so the line goes through the most open state
        peaks = np.array([along.elastic(body.amplitudes(loading.loads(body.model, load)))[:, :3] for load in loads])
        free = np.max([load * found[0] + found[1] for load in loads], axis=0)
        found[1] += np.maximum(np.sqrt((weights * peaks**2).sum(axis=2)).max(axis=0) - free, 0) * (free > 0)
    return found


def _of_direction(along: AlongLines, driver: SolidDriver, point: int) -> list[Caveat]:
    front = along.numbers == along.numbers[point]
    opening, sliding = np.abs(along.free(along.body.amplitudes(driver.loading.pattern))[front, :2]).mean(axis=0)
    if sliding > TURNING * opening:
        raise ValueError(
            f"K_II is {sliding / (opening + 1e-300):.2g} of K_I, so the crack would turn: a solid's cracks grow only "
            "in their planes"
        )
    text = f"K_II is over {MIXED:.0%} of K_I, and would turn the crack. It is held in its plane, and grows by √(E′·J)"
    return [Caveat("assumed", text)] if sliding > MIXED * opening else []


def _at_ligaments(
    along: AlongLines, shapes: Shapes, growths: Floats, rates: Floats, step: float
) -> tuple[float, Floats | None]:
    """A step that keeps clear of every surface ahead, or else the jump through the first one."""
    for line in (front.line for front in along.fronts):
        each = shapes.advances(growths, line, line.places) @ rates
        step = min(step, OF_LIGAMENT * float(np.median(line.ligaments / np.maximum(each, 1e-12))))
        if (place := line.thinnest_place) is None or not (
            advances := shapes.advances(growths, line, np.array([place]))[0]
        ).any():
            continue
        ligament, size = float(np.interp(place, line.places, line.ligaments)), shapes.size(growths, line.crack)
        if ligament < THIN * size * line.is_ellipse:
            return 0.0, (ligament + THIN * size / 2) * (advances == advances.max()) / advances.max()
        step = min(step, OF_LIGAMENT * ligament / max(advances @ rates, 1e-12))
    return step, None


@dataclass(eq=False)
class Trace:
    stations: list[Station] = field(default_factory=list)
    stop: str = RANGE
    why: str = f"it took {MOST_STEPS} steps"
    passed: list[int] = field(default_factory=list)  # the stations that follow a ligament's breaking


def _is_wetted(station: Station, driver: SolidDriver) -> bool:
    """Whether a pressure on the body would reach through the crack, if that has a mouth."""
    has_mouth = any(line.loose_ends for line in station.lines if line.crack == station.crack)
    acting = (
        load
        for name in (*driver.loading.pattern, *driver.loading.first)
        for load in station.solid.patterns.get(name, ())
    )
    at = station.lines[0].points[:1]
    return has_mouth and any(load.kind == "pressure" and load.at(at)[0, 0] > 0 for load in acting)


def trace(
    driver: SolidDriver,
    shapes: Shapes,
    loads: Sequence[float],
    speed: Speed,
    final: Mapping[str, float],
    table: Table | None = None,
) -> Trace:
    """Until the crack runs, arrests or reaches one of its `final` dimensions."""

    def station(growths: Floats, may_be_tabled: bool) -> Station:
        known = table(shapes.dimensions(growths, shapes.first_crack)) if table and may_be_tabled else None
        return (
            _tabled_station(known, shapes, growths, speed) if known else _station(driver, shapes, growths, loads, speed)
        )

    found, settings = Trace([station(np.zeros(shapes.count), True)]), driver.analysis.settings
    stations = found.stations
    stations[0].place = shapes.size(stations[0].growths, stations[0].crack)
    while sum(not each.tabled for each in stations) < MOST_STEPS:
        last, sizes = stations[-1], shapes.dimensions(stations[-1].growths, stations[0].crack)
        settings.progress(f"growing: step {len(stations)}", 0.0)
        ends = {
            FAILS: last.speed == math.inf,
            ARREST: last.speed == 0,
            FINAL: any(sizes[key] >= final[key] for key in final),
        }
        ends[BREAKTHROUGH] = last.jump is not None and _is_wetted(last, driver)
        if stop := next((name for name, has_come in ends.items() if has_come), None):
            return replace(found, stop=stop, why="")
        step, rates = last.step / settings.refinement, last.rates
        if len(stations) > 1 and stations[-2].jump is None:  # the rates at the middle of the step, from their trend
            trend = (rates - stations[-2].rates) * min(step / (last.place - stations[-2].place), 1) / 2
            rates = np.clip(rates + trend, rates / 2, 1.5 * rates)
        if last.jump is None and not last.tabled and step < 0.01 * shapes.size(last.growths, last.crack):
            return replace(found, stop=EDGE, why="")
        change = step * rates if last.jump is None else last.jump
        try:
            new = station(last.growths + change, not found.passed and len(stations) < MOST_TABLED)
        except ValueError as error:
            is_cut = any(words in str(error) for words in ("cuts right through", "cuts the body in two"))
            return (
                replace(found, stop=EDGE, why="")
                if is_cut and last.jump is not None
                else replace(found, why=str(error))
            )
        mean = (last.rates + (new.rates if new.rates.any() else last.rates)) / 2
        weights = 1 / np.maximum(mean, 1)  # an axis that has left the body runs far ahead of its front
        advance = float((weights * change) @ (weights * mean) / ((weights * mean) @ (weights * mean)))
        new.place = last.place + (advance if last.jump is None else 1e-4 * last.place)
        found.passed += [len(stations)] * (last.jump is not None)
        stations.append(new)
    return found


class GrownSolid(Stations):
    """Its size is how far the fastest point of the crack has come. `driver` has the materials and the loads."""

    precision = 5e-3

    def __init__(self, driver: SolidDriver, shapes: Shapes, traced: Trace) -> None:
        self.driver, self.trace, stations = driver, traced, traced.stations
        rows = [shapes.dimensions(station.growths, stations[0].crack) for station in stations]
        self._dimensions = {key: np.array([row[key] for row in rows]) for key in rows[0]}
        places = np.array([station.place for station in stations])
        super().__init__(places, next(iter(self._dimensions.values())))
        self.solves = not stations[0].tabled
        self._runs = np.split(np.arange(len(stations)), traced.passed)
        self._K = np.array([station.K for station in stations]) / np.sqrt(places)[:, None]

    def at_station(self, number: int) -> Driver:
        station = self.trace.stations[number]
        return station.tabled.driver if station.tabled else self.driver.like(station.solid)

    def dimensions(self, sizes: Floats) -> dict[str, Floats]:
        return {key: np.interp(sizes[0], self.stations, values) for key, values in self._dimensions.items()}

    def size_where(self, key: str, value: float) -> float:
        return float(np.interp(value, self._dimensions[key], self.stations, right=np.inf))

    @cached_property
    def _curves(self) -> list[Callable[[Floats], Floats]]:
        """K/√size, between one ligament's breaking and the next."""
        places = np.array(self.stations)
        return [
            monotone(places[run], self._K[run])
            if len(run) > 1
            else (lambda at, run=run: self._K[run[0]] + 0 * at[..., None])  # type: ignore[misc]
            for run in self._runs
        ]

    def _all_K(self, sizes: Floats) -> Floats:
        found = np.zeros((*sizes.shape, 3))
        for run, curve in zip(self._runs, self._curves, strict=True):
            later = (sizes >= self.stations[run[0]]) | (run[0] == 0)
            found[later] = curve(sizes[later].clip(self.stations[run[0]], self.stations[run[-1]]))
        return np.moveaxis(found * np.sqrt(sizes)[..., None], -1, 0)

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        unit, held, _ = self._all_K(sizes)
        return unit, held

    def residual_K(self, sizes: Floats) -> tuple[Floats, Floats]:
        return self._all_K(sizes)[2], 2 / np.pi * np.sqrt(np.pi * np.minimum(sizes, self.stations[0]))

    def K_errors(self) -> Floats:
        """With an eighth of K's second difference between the stations, which is what a straight line would miss."""
        K, errors = np.abs(self._K[:, 0]), np.array([station.K_error for station in self.trace.stations])
        for run in (run for run in self._runs if len(run) > 2):
            errors[run] += np.pad(np.abs(np.diff(K[run], 2)), 1, "edge") / (8 * K[run])
        return np.full((2, 1), np.interp(self.size[0], self.stations, errors))
