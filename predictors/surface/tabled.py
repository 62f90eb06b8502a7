"""What the drivers of all cracks with a front share, where K and J come from our tables."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import Any, Generic, Self, TypeVar

import numpy as np

from approximating.roots import root_between
from caveats import Caveat
from driving import MAIN, NEVER, Critical, Driver, Driving, Floats, Flow, dominance
from predictors.arrays import error_to
from predictors.curves.flow import FlowCurve
from predictors.curves.metal import Metal
from predictors.surface.cubic import OfDepth
from predictors.surface.influence import Estimate
from predictors.surface.plastic_range import MOST_CLOSED, Coverage
from predictors.surface.wall import Loads, scaled, summed
from predictors.surface.yielding import Reserve, Yielding

# The table's loads rise together. This is what it may cost the load, for each share of it, that some are applied first.
HELD_ERROR = 0.02
FARTHEST = 14.0  # in the logarithm: how far from its guess a load is sought
PRESSED_SHUT = "the loads press part of the front shut, and without contact K on the rest is too low"
Crack = TypeVar("Crack")
Front = TypeVar("Front", bound=Yielding[Any])


def wider(estimate: Estimate, other: Estimate) -> Estimate:
    """With errors that take in the other value, and its error."""
    apart = error_to(np.abs(estimate.values), np.abs(other.values), other.errors)
    return replace(estimate, errors=np.maximum(estimate.errors, apart))


def rising_root(margin: Callable[[float], float], guess: float) -> float:
    """The load at which a margin reaches zero, as it falls about as fast as the load's logarithm rises.

    It is 0 if there is no margin to start with, and infinite if some always remains.
    """
    at = cache(lambda place: margin(guess * math.exp(place)))
    near, far = 0.0, float(np.clip(1.3 * at(0.0), -1, 1)) + math.copysign(1e-3, at(0.0))
    while at(near) * at(far) > 0:
        if abs(far) > FARTHEST:
            return 0.0 if far < 0 else math.inf
        near, far = far, min(max(3 * far, -1.01 * FARTHEST), 1.01 * FARTHEST)
    return guess * math.exp(root_between(at, near, far, 2e-5))


@dataclass(frozen=True, eq=False)
class TabledDriver(Driver, Generic[Crack, Front]):
    """Stresses on the faces are functions of the depth."""

    crack: Crack
    metal: Metal
    pattern: Loads
    held: Loads = field(default_factory=dict)
    held_face: OfDepth | None = None
    rising_face: OfDepth | None = None
    deepest: float = math.inf  # to which those two are known
    label: Callable[[float], str] = "a load of {:.5g}".format
    extrapolate: bool = False
    _fronts: dict[tuple[float, FlowCurve], Front] = field(default_factory=dict, init=False, repr=False)

    def K(self, loads: Loads, face_stress: OfDepth | None) -> Estimate:
        """Along the front."""
        raise NotImplementedError

    @property
    def problems(self) -> list[str]:
        """Why the crack lies outside the range of its K."""
        raise NotImplementedError

    @property
    def sizes_outside_J(self) -> list[str]:
        """And of its plastic J, under any loads."""
        return []

    @property
    def extrapolates_J(self) -> bool:
        return self.extrapolate

    @property
    def span(self) -> tuple[float, float]:
        """The depths between which the crack lies."""
        raise NotImplementedError

    @property
    def smallest(self) -> float:
        """Of the crack's sizes and its ligaments."""
        raise NotImplementedError

    def collapse_strength(self, loads: Loads) -> tuple[float, float]:
        """The yield stress at which these loads make the body collapse, and its relative error."""
        raise NotImplementedError

    def _front(self, load: float, curve: FlowCurve) -> Front:
        raise NotImplementedError

    def _error_of_holding(self, strength: float, face_share: float) -> float:
        """What it adds to the error of the load that some loads are applied first."""
        return self._holds * HELD_ERROR * min(self.collapse_strength(self.held)[0] / strength + abs(face_share), 1)

    def reversed(self) -> Self:
        face = self.rising_face
        turned = None if face is None else lambda depth: -face(depth)
        label = partial(_turned, self.label)
        return replace(self, pattern=scaled(self.pattern, -1), rising_face=turned, label=label)

    def relaxed(self) -> Self | None:
        closes = self.held_face and self.K({}, self.held_face).values.min() < 0
        return replace(self, held_face=None) if closes else None

    def outside(self, for_J: bool = False) -> list[str]:
        if self.span[1] > self.deepest * (1 + 1e-9):
            return [f"the face_stress profile ends at a depth of {self.deepest:.4g} mm"]
        of_J = self.sizes_outside_J if for_J and self.metal.yield_stress else []
        return [] if self.extrapolate else self.problems or of_J

    def loads_at(self, load: float) -> dict[str, float]:
        return summed(self.held, scaled(self.pattern, load))

    def face_at(self, load: float) -> OfDepth | None:
        held, rising = self.held_face, self.rising_face
        return held if rising is None else lambda depth: load * rising(depth) + (held(depth) if held else 0.0)

    def is_pressed_shut(self, load: float) -> bool:
        """In part, and by so much that the faces' contact would raise K on the rest of the front."""
        K = self.K(self.loads_at(load), self.face_at(load)).values
        return bool(K.min() < -MOST_CLOSED * K.max() < 0)

    @property
    def plane_modulus(self) -> float:
        return self.metal.youngs_modulus / (1 - self.metal.poisson_ratio**2)

    def elastic_J(self, load: float) -> float:
        K = self.K(self.loads_at(load), self.face_at(load)).values
        return float(K.max(initial=0)) ** 2 / self.plane_modulus

    @cached_property
    def _holds(self) -> bool:
        """If so, each load is a mix of its own."""
        return bool(self.held or self.held_face)

    def front(self, load: float, curve: FlowCurve | None = None) -> tuple[Front, float]:
        """With the factor on its loads that gives this load."""
        own, factor = (load, 1.0) if self._holds else (1.0, load)
        key = own, curve or self.metal.curve
        if key not in self._fronts:
            self._fronts[key] = self._front(*key)
        return self._fronts[key], factor

    def outside_J(self, load: float) -> list[str]:
        """What puts the crack, or this mix of loads, beyond the table of plastic J."""
        if self.sizes_outside_J:
            return self.sizes_outside_J
        front, face = self.front(load)[0], self.face_at(load)
        most = Coverage.of(front.table).highest_face_stress(self.metal.curve)
        highest = float(np.abs(face(np.linspace(*self.span, 50))).max()) if face else 0.0
        too_high = (
            f"face_stress reaches {highest:.4g} MPa on the crack, and table {front.table.name} ends at {most:.4g}"
        )
        return [*front.outside(), *([too_high] if highest > most else [])]

    def last_load(self, wanted: float) -> float:
        """`wanted`, or else a little under the highest load that has a J."""

        def room(load: float) -> float:
            front, factor = self.front(load)
            return front.highest * (1 + 1e-9) - factor

        if room(wanted) >= 0:
            return wanted
        return (1 - 1e-4) * root_between(room, 1e-6 * wanted, wanted, relative=1e-5) if room(1e-6 * wanted) > 0 else 0.0

    def beyond(self, load: float) -> str | None:
        """Why this load has no plastic J."""
        last, start = self.last_load(load), f"{self.label(load)} has no J"
        if last == load:
            return None
        if not last:
            return f"{start}: the loads that are held are already past collapse, or past the table's range"
        front, factor = self.front(load)
        if self.extrapolate or factor > front.farthest:
            return f"{start}: the body collapses, or table {front.table.name} gives out, soon after {self.label(last)}"
        reason = front.load_curve.limit.reason
        return f"{start}: the range ends at {self.label(last)}, where {reason}; --extrapolate goes beyond it"

    @property
    def _measured(self) -> FlowCurve | None:
        """Where the law is a bilinear fit or is assumed, each error takes in the result of this other curve."""
        return None if self.metal.law == "tabulated" else self.metal.measured

    def _doubts(self, load: float, where: str, curve: FlowCurve | None = None) -> list[Caveat]:
        """Why there is no error."""
        (front, factor), problems = self.front(load, curve), [*self.problems, *self.outside_J(load)]
        if factor > front.in_range_to * (1 + 1e-9):
            problems.append(f"the range ends where {front.load_curve.limit.reason}")
        return [Caveat("extrapolated", f"{where}J is extrapolated and has no error: {x}", x) for x in problems]

    def dominance(self, J: float, where: str = "") -> Iterator[Caveat]:
        for text in dominance(self.smallest, J, self.metal.yield_stress or math.inf):
            yield Caveat("j-dominance", f"{where}{text}", text if where else None)

    def plastic_J(self, load: float) -> tuple[Estimate, list[Caveat]]:
        """Along the front, up to `last_load`. Its errors are NaN where it is extrapolated."""
        (front, factor), where = self.front(load), f"at {self.label(load)}, "
        J, doubts = front.J(factor), self._doubts(load, where)
        if self._measured is not None:
            J = wider(J, self.front(load, self._measured)[0].J(factor))
            doubts += self._doubts(load, f"{where}with the other curve, ", self._measured)
        caveats = [*doubts, *self.dominance(self._ruling(J.values), where)]
        if factor > front.sure_to:
            text = f"{where}the load is within the form's error of collapse, so J may be above even its J_error"
            caveats.append(Caveat("collapse", text, "unbounded J"))
        return replace(J, errors=J.errors * np.nan) if doubts else J, caveats

    def _ruling(self, J: Floats) -> float:
        """That which is held against the crack's size."""
        return float(J.max())

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        elastic = self._elastic_load(J)
        if self.metal.yield_stress is None or elastic.load in (0, math.inf):
            return elastic
        if self.sizes_outside_J and not self.extrapolates_J:
            return Critical(0.0, beyond=f"{self.outside_J(1.0)[0]}; use solve")
        return self._plastic_load(J, elastic.load, with_error)

    def _elastic_load(self, J: float) -> Critical:
        toughness = math.sqrt(J * self.plane_modulus)
        held = self.K(self.held, self.held_face)
        rising = self.K(self.pattern, self.rising_face)

        def load(side: int) -> float:
            """With K at one side of its error."""
            start, slope = (K.values + (side * np.abs(K.values) * K.errors if side else 0) for K in (held, rising))
            if start.max() >= toughness:
                return 0.0
            return float(np.min((toughness - start)[slope > 0] / slope[slope > 0], initial=np.inf))

        likely = load(0)
        if 0 < likely < math.inf and not (self.extrapolate or self.metal.yield_stress) and self.is_pressed_shut(likely):
            return Critical(0.0, beyond=f"at {self.label(likely)} {PRESSED_SHUT}")
        if likely in (0, math.inf) or self.problems:
            return Critical(likely)
        return Critical(likely, max(abs(load(side) / likely - 1) for side in (1, -1)))

    def _reserve(self, J: float, load: float) -> Reserve:
        front = self.front(load)[0]
        reserve = front.reserve(J)
        if self._measured is None or reserve.beyond:
            return reserve
        true = self.front(load, self._measured)[0].reserve(J)
        apart = max(reserve.factor / true.factor, true.factor / reserve.factor)
        return replace(reserve, error=float(np.maximum(reserve.error, apart * (1 + true.error) - 1)))

    def _plastic_load(self, J: float, elastic: float, with_error: bool) -> Critical:
        def margin(load: float) -> float:
            return math.log(min(self.front(load)[0].reserve(J).factor, 1e30))

        if self._holds:
            at_yield = self.limit_load(Flow({MAIN: self.metal.curve.knee})).load
            load = rising_root(margin, min(elastic, at_yield or elastic))
        else:
            load = self.front(1.0)[0].reserve(J).factor
        if load == math.inf:
            return NEVER
        least = max(load, 1e-6 * elastic)
        if (problems := self.outside_J(least)) and not self.extrapolate:
            return Critical(0.0, beyond=f"{'; '.join(problems)}; use solve")
        reserve = self._reserve(J, least) if with_error else self.front(least)[0].reserve(J)
        if reserve.beyond:
            return Critical(load, beyond=f"J is still below it at {self.label(load)}, where {reserve.beyond}")
        if not (load and with_error):
            return Critical(load)
        # The loads that rise must make up the whole error.
        share = abs(margin(0.98 * load) / math.log(0.98)) if self._holds else 1.0
        doubts, error = self._doubts(load, ""), reserve.error / max(share, 1e-9)
        return Critical(load, error if math.isfinite(error) and not doubts else None, [*doubts, *self.dominance(J)])

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        strength = flow.stresses[MAIN]

        def needed(load: float) -> tuple[float, float]:
            loads = self.loads_at(load)
            loads["pressure"] = flow.pressure_gain * loads.get("pressure", 0.0)
            return self.collapse_strength(loads)

        def margin(load: float) -> float:
            return 1 - needed(load)[0] / strength

        if not self.held:
            unit, error = needed(1.0)
            return Critical(strength / unit, None if self.problems else error) if unit else NEVER
        load = rising_root(margin, strength / max([*map(abs, self.pattern.values()), 1e-30]))
        if load in (0, math.inf) or self.problems:
            return Critical(load)
        # The error is one of strength, which the loads that rise must make up.
        return Critical(load, needed(load)[1] * 0.01 / max(margin(0.99 * load), 1e-9))

    def _rising_to(self, highest: float) -> list[float]:
        loads = np.linspace(0, 1, 70)[1:] ** 0.7 * self.last_load(highest)
        return list(loads[loads > 0].tolist())

    def _largest(self, load: float) -> tuple[float, float]:
        """J and K, on the open part of the front."""
        front, factor = self.front(load)
        K = factor * front.K.values
        return front.J(factor).values[K > 0].max(initial=0), K.max()

    def driving(self, highest: float) -> Driving:
        if self.metal.yield_stress is None:
            loads = np.linspace(0, highest, 70)
            return Driving(loads, *[np.array([self.elastic_J(load) for load in loads.tolist()])] * 2)
        loads, J, K = np.reshape([(load, *self._largest(load)) for load in self._rising_to(highest)], (-1, 3)).T
        return Driving(loads, J, K**2 / self.plane_modulus)


def _turned(label: Callable[[float], str], load: float) -> str:
    return label(-load)
