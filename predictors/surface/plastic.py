"""J along the front of a surface crack, and its mouth's opening, for any rising stress–strain curve.

It is the form of `predictors.curves` for the mean of J along the front. Two more factors of the table share that mean
out along the front, and give the opening.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from predictors.arrays import Floats
from predictors.curves.fitted import LEAST_ERROR, curve_end, fitted_curve
from predictors.curves.flow import FlowCurve
from predictors.curves.form import SOFTENING, curve_inputs, softening, yielding
from predictors.curves.load_curve import Limit, LoadCurve
from predictors.surface.influence import LAYER, MINOR, Estimate
from predictors.surface.limit_loads import limits_of
from predictors.surface.loaded import PLACE_AXES, Loaded
from predictors.surface.plastic_range import REACH, J_scale, highest_face_stress, loads_outside, sizes_outside
from regressions import Table

# What the better mesh of the table's runs leaves once the body yields: of the load, of the opening, and of √J over its
# mean along the front, near the surface and at it.
LOAD_MESH_ERROR, OPENING_MESH_ERROR, SHIFT_MESH_ERRORS = 0.005, 0.02, (0.01, 0.03, 0.15)


@dataclass(frozen=True)
class Reserve:
    """The multiple of some loads at which the largest J on the front reaches a value."""

    factor: float
    error: float  # relative
    beyond: str | None = None  # why the range ends first, at this factor


@dataclass(frozen=True, eq=False)
class PlasticFront:
    """One crack, in one material, under loads that rise together. A `factor` is a multiple of them.

    Levels are those of `LoadCurve`. It extrapolates without a word: ask `outside` and `highest` first.
    """

    crack: Loaded
    curve: FlowCurve
    table: Table
    angles: Floats
    K_error: float = 0.0  # besides the elastic table's own
    load_error: float = 0.0  # besides this table's own, once the body yields
    extrapolate: bool = False

    def outside(self) -> list[str]:
        crack, wall = self.crack, self.crack.influence.wall
        shut = ["the loads press part of the front shut"] if crack.closes else []
        return [*sizes_outside(wall, crack.a, crack.c), *shut, *loads_outside(wall, crack.loads, crack.face_share)]

    @cached_property
    def _modulus(self) -> float:
        return self.curve.youngs_modulus / (1 - self.crack.influence.poisson_ratio**2)

    @cached_property
    def K(self) -> Estimate:
        return self.crack.K_at(self.angles)

    @cached_property
    def _point(self) -> dict[str, float]:
        return self.crack.inputs | {axis.name: float(axis.from_unit(0.5)) for axis in PLACE_AXES}

    def _level(self, mean_J: float) -> float:
        return math.log(math.sqrt(mean_J * self._modulus) / self.crack.mean_K * self.crack.strength)

    @cached_property
    def _unmodelled(self) -> float:
        """No run has an axial crack in a bent pipe. That counts as an axial stress, with all its effect as an error."""
        crack = self.crack
        if crack.influence.wall.orientation != "axial" or not crack.loads.get("bending_stress"):
            return self.load_error
        unbent = limits_of(
            crack.influence.wall, crack.a, crack.c, {**crack.loads, "bending_stress": 0}, crack.face_stress
        )
        return self.load_error + abs(crack.limits.net - unbent.net) / crack.strength

    @cached_property
    def load_curve(self) -> LoadCurve:
        crack, curve = self.crack, self.curve
        most = REACH * J_scale(crack.a, crack.influence.wall.thickness, curve.knee, curve.youngs_modulus)
        reach = Limit(
            self._level(most), f"J's mean along the front reaches {most:.4g} N/mm and table {self.table.name} ends"
        )
        found = fitted_curve(self.table, curve, crack.gross_share, self._point, reach, remedy="use solve")
        limits = [found.limit, curve_end(curve)]
        if crack.highest_face_stress:
            load = math.log(highest_face_stress(curve) / crack.highest_face_stress * crack.strength)
            level = found.levels[np.argmax(np.append(found.loads[:-1], np.inf) > load)]
            reason = f"face_stress passes {highest_face_stress(curve):.4g} MPa and the mouth's lips yield"
            limits.append(Limit(float(level), reason))
        errors = found.errors + (LOAD_MESH_ERROR + self._unmodelled) * self._yielded(found.levels)
        return replace(found, errors=errors, limit=min(limits, key=lambda limit: limit.level))

    def _yielded(self, levels: Floats) -> Floats:
        return np.tanh(2 * yielding(softening(self.curve, levels)))

    @property
    def _last_level(self) -> float:
        return float(self.load_curve.levels[-1]) if self.extrapolate else self.load_curve.limit.level

    def _factor(self, level: float) -> float:
        return math.exp(self.load_curve.load_at(level)[0]) / self.crack.strength

    @property
    def in_range_to(self) -> float:
        return self._factor(self.load_curve.limit.level)

    @property
    def highest(self) -> float:
        """The highest factor that has a J."""
        return self._factor(self._last_level)

    @property
    def farthest(self) -> float:
        """The same, if it were extrapolated."""
        return self._factor(float(self.load_curve.levels[-1]))

    @property
    def sure_to(self) -> float:
        """Above this factor the load is within its error of collapse, so J has no upper bound."""
        return math.exp(self.load_curve.last_sure_load) / self.crack.strength

    def _response(self, name: str, scatter: str, level: float, places: dict[str, Floats]) -> tuple[Floats, Floats]:
        inputs = curve_inputs(self.curve, np.array([level]), self.crack.gross_share)
        value, spread = (self.table(x, extrapolate=True, **self._point | inputs | places) for x in (name, scatter))
        return value, LEAST_ERROR + spread * yielding(np.column_stack([inputs[key] for key in SOFTENING]))

    def _shares(self, level: float) -> Estimate:
        """√J over the root of J's mean. Its errors include K's."""
        K, angles = self.K, self.angles
        shift, margins = self._response("shift", "shift_scatter", level, self.crack.places(angles, K.values))
        mesh = np.select([angles >= LAYER, angles > 0], SHIFT_MESH_ERRORS[:2], SHIFT_MESH_ERRORS[2])
        margins = margins + mesh * self._yielded(np.array([level]))
        shares = np.maximum(np.abs(K.values) / self.crack.mean_K + shift, 0)
        return Estimate(shares, margins / np.maximum(shares, MINOR * shares.max()) + K.errors + self.K_error)

    def _at(self, factor: float) -> tuple[float, float]:
        """The level, and its error."""
        load = math.log(factor * self.crack.strength)
        gain, error = self.load_curve.level_at(np.array(load))
        return load + float(gain), float(error)

    def _elastic_factor(self, level: float) -> float:
        """At which an elastic body would have the same mean J."""
        return math.exp(level) / self.crack.strength

    def J(self, factor: float = 1.0) -> Estimate:
        """In N/mm, at each angle."""
        level, error = self._at(factor)
        shares = self._shares(level)
        roots = shares.values * self.crack.mean_K * self._elastic_factor(level)
        return Estimate(roots**2 / self._modulus, (math.exp(error) * (1 + shares.errors)) ** 2 - 1)

    def opening(self, factor: float = 1.0) -> Estimate:
        """CMOD in mm. It goes as J over the load, both while the body is elastic and once it flows."""
        crack, (level, error) = self.crack, self._at(factor)
        elastic = crack.influence.opening(crack.loads, crack.face_stress, crack.a, crack.c, self.curve.youngs_modulus)
        own, scatter = self._response("opening_factor", "opening_scatter", level, {})
        scatter = scatter + OPENING_MESH_ERROR * self._yielded(np.array([level]))
        errors = np.exp(2 * error + scatter) * (1 + elastic.errors + 2 * self.K_error) - 1
        return Estimate(elastic.values * own * self._elastic_factor(level) ** 2 / factor, errors)

    def reserve(self, J: float, places: NDArray[np.bool_] | None = None) -> Reserve:
        """For the largest J on the open part of the front, or at some `places`, given as a mask of the angles."""
        places = self.K.values > 0 if places is None else places
        if not places.any():
            return Reserve(math.inf, math.nan)
        even = self._level(J)
        level = even - math.log(float(self.K.values[places].max()) / self.crack.mean_K)
        for _ in range(4):  # the shares change slowly with the level
            shares = self._shares(min(level, self._last_level))
            largest = max(float(shares.values[places].max()), 1e-9)
            level = even - math.log(largest)
        if level > self._last_level:
            return Reserve(self.highest, math.nan, self.load_curve.limit.reason)
        # Any place may turn out to be the worst.
        margin = math.log(max(float((shares.values * (1 + shares.errors))[places].max()) / largest, 1))
        load, error = self.load_curve.load_at(level)
        of_J = max(abs(self.load_curve.load_at(level + side * margin)[0] - load) for side in (1, -1))
        return Reserve(self._factor(level), math.expm1(error + of_J))
