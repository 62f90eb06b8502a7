"""The probability of failure, by line sampling (Koutsourelakis, Pradlwarter and Schuëller 2004).

The inputs are independent standard normal variables. For each way of failing, lines run in the direction in which its
margin falls fastest. The probability along each line is integrated, so a small one costs no more than a large one.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.special import ndtr, ndtri
from scipy.stats.qmc import Sobol

from approximating.roots import edge_between, root_between
from driving import Floats

# From a point, and whether errors are wanted: for each way of failing, the logarithm of what the body bears and that
# logarithm's deviation. Or else why the point is out of range.
Margins = Callable[[Floats, bool], Mapping[str, tuple[float, float]] | str]
FARTHEST, STEP, SPACING = 7.0, 0.4, 1.0  # in standard deviations
SETS, STUDENT = 4, 3.18  # independent sets of lines, and the 95% factor on their standard error
LINES = 8  # in each set
NEGLIGIBLE = 1e-3  # of the likeliest way: one that is less likely is only estimated
LEAP = 0.7  # of a margin, from one place on a line to the next, that calls for another between them
HIGHEST = 200.0  # of any finite margin
NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_EDGES = np.linspace(-9, 9, 3601)
_ALONG, _MASSES = (_EDGES[1:] + _EDGES[:-1]) / 2, np.abs(np.diff(ndtr(-np.abs(_EDGES))))


@dataclass(frozen=True)
class Probability:
    """At each level. It includes all that lies `outside` the range."""

    values: Floats
    errors: Floats  # absolute
    outside: Mapping[str, float]  # by its reason
    shares: Floats  # of the likeliest way's variance: each input's, and then that of our own error


@dataclass(frozen=True)
class _Way:
    """Its margin is about `start − slope·s` at a distance s along `direction`."""

    name: str
    direction: Floats
    start: float
    slope: float
    deviation: float

    @property
    def blur(self) -> float:
        """Its deviation, and at least that of the places along a line."""
        return max(self.deviation, 3e-3 * self.slope, 1e-9)

    def likeliest(self, levels: Floats | float) -> Floats:
        """The distances at which it most likely falls below these levels."""
        distances = (self.start - np.asarray(levels)) * self.slope / (self.slope**2 + self.deviation**2 + 1e-18)
        return np.clip(distances, -FARTHEST, FARTHEST)

    def estimate(self, levels: Floats) -> Floats:
        return np.asarray(ndtr((levels - self.start) / (math.hypot(self.slope, self.deviation) + 1e-12)))


def _kind(reason: str) -> str:
    """What reasons share that differ only in their numbers, if those are in the same order of size."""
    numbers = [float(each) for each in re.findall(NUMBER, reason)]
    return re.sub(NUMBER, "", reason) + str(np.argsort(numbers[:3]))


def _boundary(is_inside: Callable[[float], bool], inside: float, outside: float, halvings: int) -> float:
    return sum(edge_between(is_inside, inside, outside, 1.01 * abs(outside - inside) / 2**halvings)) / 2


@dataclass
class Sampling:
    margins: Margins
    dimension: int
    progress: Callable[[float], None] = lambda share: None
    _borders: dict[str, tuple[str, Floats]] = field(default_factory=dict)  # a reason of each kind, and where it lies

    def _margin(self, point: Floats, name: str) -> float:
        """NaN where it is not known, or has no end."""
        found = self.margins(point, False)
        if isinstance(found, str):
            self._borders.setdefault(_kind(found), (found, point))
            return math.nan
        return found[name][0] if name in found and math.isfinite(found[name][0]) else math.nan

    def _gradient(self, point: Floats, value: float, name: str) -> Floats:
        slopes = np.zeros(self.dimension)
        for i, axis in enumerate(np.eye(self.dimension)):
            differences = ((self._margin(point + step * axis, name) - value) / step for step in (STEP, -STEP))
            slopes[i] = next(filter(math.isfinite, differences), 0.0)
        return slopes

    def _way(self, name: str, value: float, level: float | None) -> _Way:
        """By Hasofer and Lind's steps towards its likeliest failure. With no level, that is two deviations out."""
        point = np.zeros(self.dimension)
        for step in range(3):
            gradient, known = self._gradient(point, value, name), self.margins(point, True)
            assert not isinstance(known, str)
            slope = float(np.linalg.norm(gradient))
            direction = -gradient / slope if slope else np.eye(self.dimension)[0]
            way = _Way(name, direction, value - float(gradient @ point), slope, known[name][1])
            further = direction * (2.0 if level is None else float(way.likeliest(level)))
            if step == 2 or np.linalg.norm(further - point) < STEP or math.isnan(value := self._margin(further, name)):
                break
            point = further
        return way

    def _starts(self, direction: Floats, count: int) -> Iterator[Floats]:
        """For each set, its lines' points in the plane across them."""
        if self.dimension == 1:
            yield np.zeros((1, 1))
            return
        across = np.linalg.svd(direction[None])[2][1:]
        for seed in range(SETS):
            yield ndtri(Sobol(self.dimension - 1, seed=seed).random(count)) @ across

    def _along(self, start: Floats, ways: list[_Way], places: Floats) -> tuple[list[Floats], Floats]:
        """Each way's `_curves` on a line in the last one's direction, and the probability in range at each place."""
        last_way, known = ways[-1], dict[float, Mapping[str, tuple[float, float]]]()

        def is_inside(place: float) -> bool:
            point = start + place * last_way.direction
            if isinstance(found := self.margins(point, False), str):
                self._borders.setdefault(_kind(found), (found, point))
            else:
                known[place] = found
            return place in known

        def pairs(way: _Way) -> list[tuple[float, float]]:
            return sorted((place, each[way.name][0]) for place, each in known.items() if way.name in each)

        for place in places.tolist():
            is_inside(place)
        if not known:
            return [np.full((2, len(_ALONG)), np.inf)] * len(ways), 0 * _MASSES
        masses, first, last = _MASSES, min(known), max(known)
        if first > places[0]:
            masses = masses * (_boundary(is_inside, first, first - SPACING, 4) < _ALONG)
        if last < places[-1]:
            masses = masses * (_boundary(is_inside, last, last + SPACING, 4) > _ALONG)
        for _ in range(5):  # where the margin leaps, as a life does at the edge of arrest
            for (low, before), (high, after) in pairwise(pairs(last_way)):
                if before != after and abs(after - before) > max(LEAP, 2 * last_way.slope * (high - low)):
                    is_inside((low + high) / 2)
        return [_curves(pairs(way), way, last_way) for way in ways], masses

    def _line(self, start: Floats, ways: list[_Way], places: Floats, levels: Floats) -> Floats:
        """(interpolation, level): the probability of failing in range, in the last of the ways and in no other."""
        (curves, masses), chances = self._along(start, ways, places), np.ones((2, len(levels), len(_ALONG)))
        for way, curve in zip(ways, curves, strict=True):
            fails = ndtr((levels[:, None] - curve[:, None]) / way.blur)
            chances *= fails if way is ways[-1] else 1 - fails
        return np.asarray(chances @ masses)

    def quantiles(self, shares: Sequence[float]) -> list[float]:
        """The levels that the one margin falls below with these probabilities. Where it has no end, they are infinite.

        No point may be out of range. Each input should lower the margin as it rises.
        """
        centre = self.margins(np.zeros(self.dimension), True)
        assert not isinstance(centre, str)
        ((name, (value, deviation)),) = centre.items()
        evenly = _Way(name, np.full(self.dimension, self.dimension**-0.5), value, 0.0, deviation)
        way = self._way(name, value, value) if math.isfinite(value) else evenly
        starts = np.vstack(list(self._starts(way.direction, LINES // 2)))
        curves = np.array([self._along(start, [way], np.arange(-4.0, 5))[0][0][1] for start in starts])

        def excess(share: float, level: float) -> float:
            return float(np.mean(ndtr((level - curves) / way.blur) @ _MASSES)) - share

        return [
            root_between(partial(excess, share), -HIGHEST, HIGHEST, 1e-7) if excess(share, HIGHEST) > 0 else math.inf
            for share in shares
        ]

    def _of_way(self, ways: list[_Way], levels: Floats, lines: int) -> tuple[Floats, Floats]:
        ends = ways[-1].likeliest(levels)
        places = np.arange(ends.min() - 1.5 * SPACING, ends.max() + 2 * SPACING - 1e-9, SPACING)
        sets = []
        for number, starts in enumerate(self._starts(ways[-1].direction, lines)):
            self.progress(number / SETS)
            sets.append(np.mean([self._line(start, ways, places, levels) for start in starts], axis=0))
        both, means = np.mean(sets, axis=0), np.mean(sets, axis=1)
        return both.mean(axis=0), np.ptp(both, axis=0) + _spread(means) + 0.02 * both.mean(axis=0)

    def _is_inside(self, start: Floats, direction: Floats, place: float) -> bool:
        return not isinstance(self.margins(start + place * direction, False), str)

    def _find_borders(self) -> None:
        """Along each input. Several may lead out for the same reason, and the border then lies across them all."""
        centre, found = np.zeros(self.dimension), list[tuple[str, Floats]]()
        for axis in (*np.eye(self.dimension), *-np.eye(self.dimension)):
            if not self._is_inside(centre, axis, FARTHEST):
                distance = _boundary(partial(self._is_inside, centre, axis), 0, FARTHEST, 5)
                found.append((str(self.margins((distance + FARTHEST / 64) * axis, False)), axis / distance))
        for reason, _ in found:
            normal = np.sum([each for other, each in found if _kind(other) == _kind(reason)], axis=0)
            self._borders[_kind(reason)] = reason, normal / (normal @ normal)

    def _beyond(self, point: Floats) -> Floats:
        """For each set of lines, the probability of lying out of range on that point's side."""
        direction = point / np.linalg.norm(point)

        def beyond(start: Floats) -> float:
            is_inside = partial(self._is_inside, start, direction)
            return 0.0 if is_inside(FARTHEST) else float(ndtr(-_boundary(is_inside, -1, FARTHEST, 9)))

        return np.array([np.mean([beyond(start) for start in starts]) for starts in self._starts(direction, 2)])

    def ways(self, level: float | None) -> list[_Way]:
        centre = self.margins(np.zeros(self.dimension), False)
        if isinstance(centre, str):
            raise ValueError(f"the case's own values are out of range: {centre}")
        return [self._way(name, value, level) for name, (value, _) in centre.items() if math.isfinite(value)]

    def below(self, ways: list[_Way], levels: Floats, lines: int = LINES) -> Probability:
        """The probability that some margin is below each level, or that the point is out of range."""
        ways = sorted(ways, key=lambda way: -way.estimate(levels).max())
        values, errors = np.zeros((2, len(levels)))
        for count, way in enumerate(ways, 1):
            if count > 1 and (way.estimate(levels) <= NEGLIGIBLE * values).all():
                values, errors = values + way.estimate(levels), errors + way.estimate(levels)
            else:
                values, errors = np.add((values, errors), self._of_way(ways[:count], levels, lines))
        self._find_borders()
        outside, sides = {}, list[Floats]()
        for reason, point in sorted(self._borders.values(), key=lambda border: float(border[1] @ border[1])):
            if any(side @ point > 0.7 * np.linalg.norm(side) * np.linalg.norm(point) for side in sides):
                continue  # it lies behind a nearer one
            sides.append(point)
            sets = self._beyond(point)
            outside[reason] = float(sets.mean())
            values, errors = values + sets.mean(), errors + _spread(sets) + 0.06 * sets.mean()
        first = ways[0]
        variances = np.append(first.slope * first.direction, first.deviation) ** 2
        return Probability(np.minimum(values, 1), errors, outside, variances / (variances.sum() or 1))


def _spread(means: Floats) -> Floats:
    return np.asarray(STUDENT * means.std(axis=0, ddof=1) / math.sqrt(SETS) if len(means) > 1 else 0 * means[0])


def _curves(pairs: list[tuple[float, float]], way: _Way, along: _Way) -> Floats:
    """A margin all along a line, by two interpolations. Beyond its finite values it goes straight on.

    It is infinite only from one place where it was found so to another, or to the line's end, which is the safe side.
    """
    places, values = np.reshape([pair for pair in pairs if math.isfinite(pair[1])], (-1, 2)).T
    if not len(places):
        return np.full((2, len(_ALONG)), np.inf)
    is_endless = np.interp(_ALONG, [place for place, _ in pairs], [value == math.inf for _, value in pairs]) == 1
    if len(places) < 2:
        curves = np.tile(values[0] - way.slope * float(way.direction @ along.direction) * (_ALONG - places[0]), (2, 1))
    else:
        within = np.clip(_ALONG, places[0], places[-1])
        slopes = np.diff(values)[[0, -1]] / np.diff(places)[[0, -1]]
        beyond = (_ALONG - within) * np.where(within > _ALONG, *slopes)
        curves = np.array([kind(places, values)(within) + beyond for kind in (CubicSpline, PchipInterpolator)])
    return np.where(is_endless, np.inf, curves)
