"""J on a crack's front for any rising stress–strain curve: the form of `predictors.curves`, under one mix of loads."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from predictors.arrays import Floats
from predictors.curves.fitted import curve_end, fitted_curve, yielded_at
from predictors.curves.flow import FlowCurve
from predictors.curves.load_curve import Limit, LoadCurve
from predictors.surface.influence import Estimate
from predictors.surface.plastic_range import Coverage
from regressions import Table

LOAD_MESH_ERROR = 0.005  # what the better mesh of a table's runs leaves of the load, once the body yields


class UnderLoads(Protocol):
    """A crack under one mix of loads, as its table of plastic J sees it."""

    @property
    def strength(self) -> float:
        """The form's yardstick: about the yield stress at which these loads make the cracked body collapse."""

    @property
    def gross_share(self) -> float:
        """That of the uncracked body, over it."""

    @property
    def lead_K(self) -> float:
        """That whose J the form gives."""

    @property
    def highest_face_stress(self) -> float: ...

    @property
    def poisson_ratio(self) -> float: ...

    def K_at(self, places: Floats, /) -> Estimate: ...


Crack = TypeVar("Crack", bound=UnderLoads)


@dataclass(frozen=True)
class Reserve:
    """The multiple of some loads at which the largest J on the front reaches a value."""

    factor: float
    error: float  # relative
    beyond: str | None = None  # why the range ends first, at this factor


@dataclass(frozen=True, eq=False)
class Yielding(Generic[Crack]):
    """One crack, in one material, under loads that rise together. A `factor` is a multiple of them.

    Levels are those of `LoadCurve`. It extrapolates without a word: ask `outside` and `highest` first.
    """

    crack: Crack
    curve: FlowCurve
    table: Table
    angles: Floats
    K_error: float = 0.0  # besides the elastic table's own
    load_error: float = 0.0  # besides this table's own, once the body yields
    extrapolate: bool = False
    _reserves: dict[float, Reserve] = field(default_factory=dict, init=False, repr=False)  # of the whole front, by J
    lead: ClassVar[str]  # the J that the form gives, in words

    def outside(self) -> list[str]:
        raise NotImplementedError

    @property
    def reach(self) -> float:
        """The highest such J."""
        raise NotImplementedError

    @property
    def _point(self) -> dict[str, float]:
        """The table's inputs, but for those of the curve."""
        raise NotImplementedError

    def _shares(self, level: float) -> Estimate:
        """√J at each angle, over the root of the form's own. Its errors include K's."""
        raise NotImplementedError

    @property
    def _unmodelled(self) -> float:
        return self.load_error

    @cached_property
    def _modulus(self) -> float:
        return self.curve.youngs_modulus / (1 - self.crack.poisson_ratio**2)

    @cached_property
    def K(self) -> Estimate:
        return self.crack.K_at(self.angles)

    def _level(self, J: float) -> float:
        return math.log(math.sqrt(J * self._modulus) / self.crack.lead_K * self.crack.strength)

    @cached_property
    def load_curve(self) -> LoadCurve:
        crack, curve = self.crack, self.curve
        reach = Limit(
            self._level(self.reach), f"{self.lead} reaches {self.reach:.4g} N/mm and table {self.table.name} ends"
        )
        found = fitted_curve(self.table, curve, crack.gross_share, self._point, reach, remedy="use solve")
        limits = [found.limit, curve_end(curve)]
        if crack.highest_face_stress:
            most = Coverage.of(self.table).highest_face_stress(curve)
            load = math.log(most / crack.highest_face_stress * crack.strength)
            level = found.levels[np.argmax(np.append(found.loads[:-1], np.inf) > load)]
            reason = f"face_stress passes {most:.4g} MPa and the mouth's lips yield"
            limits.append(Limit(float(level), reason))
        errors = found.errors + (LOAD_MESH_ERROR + self._unmodelled) * self._yielded(found.levels)
        return replace(found, errors=errors, limit=min(limits, key=lambda limit: limit.level))

    def _yielded(self, levels: Floats | float) -> Floats:
        return np.tanh(2 * yielded_at(self.curve, levels))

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

    def _at(self, factor: float) -> tuple[float, float]:
        """The level, and its error."""
        load = math.log(factor * self.crack.strength)
        gain, error = self.load_curve.level_at(np.array(load))
        return load + float(gain), float(error)

    def _elastic_factor(self, level: float) -> float:
        """At which an elastic body would have the same J."""
        return math.exp(level) / self.crack.strength

    def J(self, factor: float = 1.0) -> Estimate:
        """In N/mm, at each angle."""
        level, error = self._at(factor)
        shares = self._shares(level)
        roots = shares.values * self.crack.lead_K * self._elastic_factor(level)
        return Estimate(roots**2 / self._modulus, (math.exp(error) * (1 + shares.errors)) ** 2 - 1)

    def reserve(self, J: float, places: NDArray[np.bool_] | None = None) -> Reserve:
        """For the largest J on the open part of the front, or at some `places`, given as a mask of the angles."""
        if places is None:
            if J not in self._reserves:
                self._reserves[J] = self.reserve(J, self.K.values > 0)
            return self._reserves[J]
        if not places.any():
            return Reserve(math.inf, math.nan)
        even = self._level(J)
        level = even - math.log(float(self.K.values[places].max()) / self.crack.lead_K)
        tried = []  # how far the shares at each level put the answer from it
        for _ in range(2):  # they change slowly with the level
            shares = self._shares(min(level, self._last_level))
            largest = max(float(shares.values[places].max()), 1e-9)
            tried.append(even - math.log(largest) - level)
            level += tried[-1]
        ratio = min(max(tried[1] / tried[0], -0.5), 0.5) if tried[0] else 0.0
        level += tried[1] * ratio / (1 - ratio)  # what further turns would add
        if level > self._last_level:
            return Reserve(self.highest, math.nan, self.load_curve.limit.reason)
        # Any place may turn out to be the worst.
        margin = math.log(max(float((shares.values * (1 + shares.errors))[places].max()) / largest, 1))
        load, error = self.load_curve.load_at(level)
        of_J = max(abs(self.load_curve.load_at(level + side * margin)[0] - load) for side in (1, -1))
        return Reserve(self._factor(level), math.expm1(error + of_J))
