"""The driver of a surface crack by our tables."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from caveats import Caveat
from driving import MAIN, NEVER, Critical, Driver, Driving, Floats, Flow, Size, dominance
from predictors.arrays import error_to
from predictors.curves.flow import FlowCurve
from predictors.curves.metal import Metal
from predictors.surface.collapse import ligament_stress, until
from predictors.surface.cubic import OfDepth
from predictors.surface.elastic import Elastic, ElasticCrack
from predictors.surface.influence import Estimate, Influence
from predictors.surface.limit_loads import Limits, limits_of
from predictors.surface.loaded import Loaded
from predictors.surface.newman_raju import newman_raju
from predictors.surface.plastic import PlasticFront, Reserve
from predictors.surface.plastic_range import (
    MOST_CLOSED,
    TABLE,
    highest_face_stress,
    short_body_load_error,
    sizes_outside,
)
from predictors.surface.through_wall import ThroughWall
from predictors.surface.wall import ROUND, Loads, Wall, scaled, summed
from regressions import load_table

if TYPE_CHECKING:
    from predictors.surface.two_tips import TwoTips

ANGLES, TIP_ANGLES = np.linspace(0, 90, 13), np.array([90.0, 0.0])
# The table's loads rise together. This is what it may cost the load, for each share of it, that some are applied first.
HELD_ERROR = 0.02
FARTHEST = 14.0  # in the logarithm: how far from its guess a load is sought
PRESSED_SHUT = "the loads press part of the front shut, and without contact K on the rest is too low"
DEEPEST = 0.999  # of the wall: this stands for a crack that has reached the far face
WIDEST = 0.95  # of a plate's width: a crack grows no further


@lru_cache(maxsize=4)
def _two_tips(wall: Wall, poisson_ratio: float, tables: Path | None) -> "TwoTips":
    from predictors.surface.two_tips import TwoTips  # which loads SciPy's splines

    return TwoTips(Influence(wall, poisson_ratio, tables))


def _wider(estimate: Estimate, other: Estimate) -> Estimate:
    """With errors that take in the other value, and its error."""
    apart = error_to(np.abs(estimate.values), np.abs(other.values), other.errors)
    return replace(estimate, errors=np.maximum(estimate.errors, apart))


def rising_root(margin: Callable[[float], float], guess: float) -> float:
    """The load at which a margin reaches zero, as it falls about as fast as the load's logarithm rises.

    It is 0 if there is no margin to start with, and infinite if some always remains.
    """
    from scipy.optimize import brentq

    at = cache(lambda place: margin(guess * math.exp(place)))
    near, far = 0.0, float(np.clip(1.3 * at(0.0), -1, 1)) + math.copysign(1e-3, at(0.0))
    while at(near) * at(far) > 0:
        if abs(far) > FARTHEST:
            return 0.0 if far < 0 else math.inf
        near, far = far, min(max(3 * far, -1.01 * FARTHEST), 1.01 * FARTHEST)
    return guess * math.exp(brentq(at, near, far, xtol=2e-5))


@dataclass(frozen=True, eq=False)
class SurfaceDriver(Driver):
    """The loads may have a plate's `transverse` stress too. Stresses on the faces are functions of the depth."""

    crack: ElasticCrack
    metal: Metal
    pattern: Loads
    held: Loads = field(default_factory=dict)
    held_face: OfDepth | None = None
    rising_face: OfDepth | None = None
    deepest: float = math.inf  # to which those two are known
    angles: Floats = field(default_factory=lambda: ANGLES)
    label: Callable[[float], str] = "a load of {:.5g}".format
    extrapolate: bool = False
    _fronts: dict[tuple[float, FlowCurve], PlasticFront] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        crack, wall = self.crack, self.crack.wall
        edge = crack.length / 2 if wall.orientation == "axial" else wall.longest
        longest = min((ROUND if wall.orientation else WIDEST) * edge, 1e4 * max(wall.thickness, crack.c))
        sizes = {"size": (crack.a, crack.c), "edges": (wall.thickness, edge), "largest": (wall.thickness, longest)}
        vars(self).update(sizes)

    def dimensions(self, sizes: Floats) -> dict[str, Floats]:
        return {"crack_depth": sizes[0], "crack_half_length": sizes[1]}

    def sized(self, size: Size) -> "SurfaceDriver":
        depth = min(size[0], DEEPEST * self.crack.wall.thickness)
        return replace(self, crack=replace(self.crack, a=depth, c=size[1]))

    def reversed(self) -> "SurfaceDriver":
        face = self.rising_face
        turned = None if face is None else lambda depth: -face(depth)
        label = partial(_turned, self.label)
        return replace(self, pattern=scaled(self.pattern, -1), rising_face=turned, label=label)

    def relaxed(self) -> "SurfaceDriver | None":
        closes = self.held_face and self.crack.K({}, self.held_face, self.angles).values.min() < 0
        return replace(self, held_face=None) if closes else None

    def outside(self, for_J: bool = False) -> list[str]:
        if self.crack.a > self.deepest * (1 + 1e-9):
            return [f"the face_stress profile ends at a depth of {self.deepest:.4g} mm"]
        of_J = sizes_outside(self.crack.wall, *self.size) if for_J and self.metal.yield_stress else []
        return [] if self.extrapolate else self.crack.problems or of_J

    def loads_at(self, load: float) -> dict[str, float]:
        return summed(self.held, scaled(self.pattern, load))

    def face_at(self, load: float) -> OfDepth | None:
        held, rising = self.held_face, self.rising_face
        return held if rising is None else lambda depth: load * rising(depth) + (held(depth) if held else 0.0)

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        """At the deepest point and at the surface. Beyond their range they go on smoothly to the far face."""
        crack, wall = self.crack, self.crack.wall
        if crack.method == "table":
            K = _two_tips(wall, crack.poisson_ratio, crack.tables).K
            held = K(self.held, self.held_face, sizes) if self.held or self.held_face else 0 * sizes
            return K(self.pattern, self.rising_face, sizes), held
        stretched, bent = newman_raju(sizes[0], sizes[1], wall.thickness, wall.width, TIP_ANGLES[:, None])
        unit = self.pattern.get("stress", 0.0) * stretched + self.pattern.get("bending_stress", 0.0) * bent
        return unit, stretched * (self.held_face(np.zeros(1)) if self.held_face else 0.0)

    def residual_K(self, sizes: Floats) -> tuple[Floats, Floats]:
        alone, unit = (replace(self, held={}, held_face=face) for face in (self.held_face, np.ones_like))
        return alone.intensities(sizes)[1], unit.intensities(sizes)[1]

    def K_errors(self) -> Floats:
        pairs = (self.pattern, self.rising_face), (self.held, self.held_face)
        return np.array([self.crack.K(loads, face, TIP_ANGLES).errors for loads, face in pairs])

    def elastic(self, load: float) -> Elastic:
        return self.crack.at(self.loads_at(load), self.face_at(load), self.angles)

    def is_pressed_shut(self, load: float) -> bool:
        """In part, and by so much that the faces' contact would raise K on the rest of the front."""
        K = self.crack.K(self.loads_at(load), self.face_at(load), self.angles).values
        return bool(K.min() < -MOST_CLOSED * K.max() < 0)

    @property
    def plane_modulus(self) -> float:
        return self.metal.youngs_modulus / (1 - self.metal.poisson_ratio**2)

    def elastic_J(self, load: float) -> float:
        K = self.crack.K(self.loads_at(load), self.face_at(load), self.angles).values
        return float(K.max(initial=0)) ** 2 / self.plane_modulus

    @cached_property
    def _holds(self) -> bool:
        """If so, each load is a mix of its own."""
        return bool(self.held or self.held_face)

    def front(self, load: float, curve: FlowCurve | None = None) -> tuple[PlasticFront, float]:
        """With the factor on its loads that gives this load."""
        own, factor = (load, 1.0) if self._holds else (1.0, load)
        key = own, curve or self.metal.curve
        if key not in self._fronts:
            crack, wall = self.crack, self.crack.wall
            loaded = Loaded(crack.influence, self.crack.a, self.crack.c, self.loads_at(own), self.face_at(own))
            bending = abs(loaded.loads.get("bending_stress", 0.0)) / loaded.strength
            added = crack.added_error / 2 + short_body_load_error(wall, crack.length, bending)
            if self._holds:
                held = limits_of(wall, crack.a, crack.c, self.held, None).net / loaded.strength
                added += HELD_ERROR * min(held + abs(loaded.face_share), 1)
            table, errors = load_table(TABLE, crack.tables), (crack.added_error, added)
            self._fronts[key] = PlasticFront(loaded, key[1], table, self.angles, *errors, self.extrapolate)
        return self._fronts[key], factor

    def outside_J(self, load: float) -> list[str]:
        """What puts the crack, or this mix of loads, beyond the table of plastic J."""
        if self.crack.working_diameter:
            return ["a cruciform's arms hold back its yielding"]
        if sizes := sizes_outside(self.crack.wall, *self.size):
            return sizes
        front, most = self.front(load)[0], highest_face_stress(self.metal.curve)
        face = self.face_at(load)
        highest = float(np.abs(face(np.linspace(0, self.crack.a, 50))).max()) if face else 0.0
        too_high = f"face_stress reaches {highest:.4g} MPa on the crack, and table {TABLE} ends at {most:.4g}"
        return [*front.outside(), *([too_high] if highest > most else [])]

    def last_load(self, wanted: float) -> float:
        """`wanted`, or else a little under the highest load that has a J."""
        from scipy.optimize import brentq

        def room(load: float) -> float:
            front, factor = self.front(load)
            return front.highest * (1 + 1e-9) - factor

        if room(wanted) >= 0:
            return wanted
        return (1 - 1e-4) * float(brentq(room, 1e-6 * wanted, wanted, rtol=1e-5)) if room(1e-6 * wanted) > 0 else 0.0

    @property
    def _measured(self) -> FlowCurve | None:
        """Where a bilinear fit stands in for a measured curve, each error takes in that curve's result."""
        return None if self.metal.law == "tabulated" else self.metal.measured

    def _doubts(self, load: float, where: str, curve: FlowCurve | None = None) -> list[Caveat]:
        """Why there is no error."""
        (front, factor), problems = self.front(load, curve), [*self.crack.problems, *self.outside_J(load)]
        if factor > front.in_range_to * (1 + 1e-9):
            problems.append(f"the range ends where {front.load_curve.limit.reason}")
        return [Caveat("extrapolated", f"{where}J is extrapolated and has no error: {x}", x) for x in problems]

    def dominance(self, J: float, where: str = "") -> Iterator[Caveat]:
        size = min(self.crack.a, self.crack.wall.thickness - self.crack.a)
        for text in dominance(size, J, self.metal.yield_stress or math.inf):
            yield Caveat("j-dominance", f"{where}{text}", text if where else None)

    def plastic(self, load: float) -> tuple[Estimate, Estimate | None, list[Caveat]]:
        """J along the front and the mouth's opening, up to `last_load`."""
        (front, factor), where = self.front(load), f"at {self.label(load)}, "
        J, opening, doubts = front.J(factor), front.opening(factor), self._doubts(load, where)
        if self._measured is not None:
            other = self.front(load, self._measured)[0]
            J, opening = _wider(J, other.J(factor)), _wider(opening, other.opening(factor))
            doubts += self._doubts(load, f"{where}with the measured curve, ", self._measured)
        caveats = [*doubts, *self.dominance(float(J.values[-1]), where)]
        if factor > front.sure_to:
            text = f"{where}the load is within the form's error of collapse, so J may be above even its J_error"
            caveats.append(Caveat("collapse", text, "unbounded J"))
        if doubts:
            J, opening = (replace(each, errors=each.errors * np.nan) for each in (J, opening))
        return J, opening, caveats

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        elastic = self._elastic_load(J)
        if self.metal.yield_stress is None or elastic.load in (0, math.inf):
            return elastic
        if self.crack.working_diameter or (sizes_outside(self.crack.wall, *self.size) and not self.extrapolate):
            return Critical(0.0, beyond=f"{self.outside_J(1.0)[0]}; use solve")
        return self._plastic_load(J, elastic.load, with_error)

    def _elastic_load(self, J: float) -> Critical:
        toughness = math.sqrt(J * self.plane_modulus)
        held = self.crack.K(self.held, self.held_face, self.angles)
        rising = self.crack.K(self.pattern, self.rising_face, self.angles)

        def load(side: int) -> float:
            """With K at one side of its error."""
            start, slope = (K.values + (side * np.abs(K.values) * K.errors if side else 0) for K in (held, rising))
            if start.max() >= toughness:
                return 0.0
            return float(np.min((toughness - start)[slope > 0] / slope[slope > 0], initial=np.inf))

        likely = load(0)
        if 0 < likely < math.inf and not (self.extrapolate or self.metal.yield_stress) and self.is_pressed_shut(likely):
            return Critical(0.0, beyond=f"at {self.label(likely)} {PRESSED_SHUT}")
        if likely in (0, math.inf) or self.crack.problems:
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
        reserve = self._reserve(J, least)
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

        def limits(load: float) -> Limits:
            loads = self.loads_at(load)
            loads["pressure"] = flow.pressure_gain * loads.get("pressure", 0.0)
            return limits_of(self.crack.wall, self.crack.a, self.crack.c, loads, None)

        def margin(load: float) -> float:
            return 1 - limits(load).net / strength

        if self.held:
            load = rising_root(margin, strength / max([*map(abs, self.pattern.values()), 1e-30]))
        else:
            load = 1 / (1 - margin(1.0)) if self.pattern else math.inf
        if load in (0, math.inf) or self.crack.problems:
            return Critical(load)
        # The error is one of strength, which the loads that rise must make up.
        return Critical(load, limits(load).error * 0.01 / max(margin(0.99 * load), 1e-9))

    def ligament_loads(self, flow_stress: float, free: bool, sizes: Floats) -> Floats:
        """At which the wall behind the crack collapses, by the handbooks. It may be taken as `free` to bend."""
        wall = self.crack.wall
        if wall.orientation is None:
            ratio = self.pattern.get("transverse", 0.0) / (self.pattern.get("stress") or math.inf)
            # Compression along the crack brings yield nearer; tension, which delays it, is not credited.
            mises, mix = max(1.0, math.sqrt(1 - ratio + ratio**2)), ("stress", "bending_stress")
            return (
                flow_stress / mises * ligament_stress(wall, sizes, free, *(self.pattern.get(key, 0.0) for key in mix))
            )
        return until(
            flow_stress * ligament_stress(wall, sizes, free), wall.across(self.held), wall.across(self.pattern)
        )

    def load_ratios(self, loads: Floats, yield_stresses: Mapping[str, float]) -> Floats:
        """Of the wall round the crack, without any stress on the faces."""
        local = [
            limits_of(self.crack.wall, self.crack.a, self.crack.c, self.loads_at(load), None).local
            for load in loads.tolist()
        ]
        return np.array(local) / yield_stresses[MAIN]

    def path(self, highest: float) -> Iterator[tuple[float, float, float, float]]:
        """The load, the largest J and K on the open part of the front, and the opening, as far as the form goes."""
        loads = np.linspace(0, 1, 70)[1:] ** 0.7 * self.last_load(highest)
        for load in loads[loads > 0].tolist():
            front, factor = self.front(load)
            K = factor * front.K.values
            yield load, front.J(factor).values[K > 0].max(initial=0), K.max(), front.opening(factor).values[0]

    def driving(self, highest: float) -> Driving:
        loads, J, K, _ = np.reshape(list(self.path(highest)), (-1, 4)).T
        return Driving(loads, J, K**2 / self.plane_modulus)

    def through_wall(self, load: float) -> ThroughWall | None:
        if self.crack.wall.orientation is None:
            return None
        return ThroughWall(
            self.crack.wall, self.crack.c, self.metal.youngs_modulus, self.loads_at(load), self.face_at(load)
        )


def _turned(label: Callable[[float], str], load: float) -> str:
    return label(-load)
