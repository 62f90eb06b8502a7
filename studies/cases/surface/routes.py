"""The ways from a surface crack's K to its J, other than through the table for any curve."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from caveats import Caveat
from predictors.surface.influence import Estimate
from predictors.surface.plastic import Reserve
from regressions import OutOfRangeError
from studies.cases.common.family import Options
from studies.cases.common.walls import wall_of
from studies.cases.surface import biaxial_tables
from studies.cases.surface.case import Case
from studies.cases.surface.elastic_forms import Elastic, Form
from studies.json_types import finite_or_none

SIZE_FACTOR = 25  # J dominates while the crack and the ligament are this many times J/σT


@dataclass(frozen=True)
class Driving:
    J: Estimate  # along the front
    opening: Estimate | None = None


@dataclass(frozen=True)
class Critical:
    """A level of the ramp."""

    level: float | None
    error: float | None = None
    missing: str = "J stays below J_c as far as the tables go"


class Route:
    """J of the elastic body."""

    name, meaning = "elastic", "the largest J on the front is J_c"
    finds_depth = True  # whether it has a `reserve`

    def __init__(self, case: Case, options: Options, form: Form) -> None:
        self.case, self.options, self.form = case, options, form
        self.warnings: list[Caveat] = []
        self.notes: list[str] = []

    def unyielded(self, elastic: Elastic) -> Estimate:
        return Estimate(elastic.K.values**2 / self.case.plane_modulus, (1 + elastic.K.errors) ** 2 - 1)

    def validity(self, J: float, crack_depth: float, where: str, of_step: bool = False) -> Iterator[Caveat]:
        """Of the steps, only the first that crosses the limit is named."""
        size = min(crack_depth, self.case.shape.thickness - crack_depth)
        if size < SIZE_FACTOR * J / (self.case.yield_stress or math.inf):
            text = f"the crack or ligament is under {SIZE_FACTOR}·J/σT: J no longer dominates the tip's field"
            yield Caveat("j-dominance", f"{where}, {text}", text if of_step else None)

    def beyond(self, level: float, biaxiality: float) -> str | None:
        """Why these loads have no J."""
        return None

    def at(self, level: float, biaxiality: float, elastic: Elastic) -> Driving:
        return Driving(self.unyielded(elastic), elastic.opening)

    def fracture(self, J_c: float) -> Critical:
        """Where J first reaches J_c on the front."""
        ramp, toughness = self.case.ramp, math.sqrt(J_c * self.case.plane_modulus)
        held, rising = self.form.at(ramp.held).K, self.form.at(ramp.pattern, with_face_stress=False).K

        def level(side: int) -> float:
            start, slope = (
                each.values + (side * np.abs(each.values) * each.errors if side else 0) for each in (held, rising)
            )
            if np.isnan(slope).any():
                return np.nan
            return max(0.0, float(np.min((toughness - start)[slope > 0] / slope[slope > 0], initial=np.inf)))

        if (likely := level(0)) in (0, np.inf):
            return Critical(None if likely else 0.0)
        return Critical(likely, finite_or_none(max(abs(level(side) / likely - 1) for side in (1, -1))))

    def covers(self, a: float, c: float) -> bool:
        """Whether `reserve` holds for another crack."""
        return not self.form.outside(a, c)

    def reserve(self, J_c: float, a: float, c: float) -> Reserve:
        """Of all of the highest step's loads, on another crack."""
        K = self.form.for_crack(a, c).at(self.case.ramp.at(max(self.case.ramp.levels))).K
        if (largest := float(K.values.max())) <= 0:
            return Reserve(math.inf, math.nan)
        most = float(np.max(K.values + np.abs(K.values) * K.errors))
        return Reserve(math.sqrt(J_c * self.case.plane_modulus) / largest, most / largest - 1)


class _BelowYield(Route):
    """Of a metal that yields. `reason` says why the table for any curve is not used."""

    finds_depth = False

    def __init__(self, case: Case, options: Options, form: Form, reason: str) -> None:
        super().__init__(case, options, form)
        level, strength = max(case.ramp.levels), case.yield_stress or math.inf
        for ratio in case.biaxialities:
            loads = case.loads_at(level, ratio) | {"bending_stress": 0.0}
            if (mises := wall_of(case.shape).largest_mises(loads)) >= strength:  # bending yields only the outer fibres
                raise OutOfRangeError(
                    f"the far field is past yield: at {case.label(level, ratio)} its Mises stress is "
                    f"{mises:.4g} and the yield stress is {strength:g}. The closed form for "
                    f"that does not hold, since {reason}: use solve"
                )


class ElasticOnly(_BelowYield):
    meaning = "the elastic J alone is J_c. The true load is lower, and far lower once the wall yields"

    def __init__(self, case: Case, options: Options, form: Form, reason: str) -> None:
        super().__init__(case, options, form, reason)
        text = f"only the elastic K and J are predicted, since {reason}. With yielding the true J is higher"
        self.warnings.append(Caveat("closed-form", f"{text}: use `cracktip solve`"))

    def at(self, level: float, biaxiality: float, elastic: Elastic) -> Driving:
        J = self.unyielded(elastic)
        return Driving(replace(J, errors=J.errors * np.nan))

    def fracture(self, J_c: float) -> Critical:
        return replace(super().fracture(J_c), error=None)


class GammaFactor(_BelowYield):
    """A bilinear plate in biaxial tension, with the deepest point's plastic factor from table `gamma`."""

    name = "gamma"

    def __init__(self, case: Case, options: Options, form: Form, reason: str) -> None:
        super().__init__(case, options, form, reason)
        self.notes.append(
            f"J is K_I²/E′ times the deepest point's plastic factor, since {reason}. Near the surface the true J is "
            "higher, so it has an error only at the deepest point."
        )

    def at(self, level: float, biaxiality: float, elastic: Elastic) -> Driving:
        J, point = self.unyielded(elastic), biaxial_tables.deepest(self.case, self.options, level, biaxiality)
        known = (np.array(self.case.angles) == 90) & (not point.outside())
        return Driving(
            Estimate(float(point.J_factor) * J.values, J.errors + np.where(known, point.error("J_factor"), np.nan))
        )

    def fracture(self, J_c: float) -> Critical:
        if not (elastic := super().fracture(J_c).level):
            return Critical(elastic)
        found = []
        for ratio in self.case.biaxialities:
            stress, factors = biaxial_tables.J_factors(self.case, self.options, ratio)
            squared = np.interp(elastic**2, [0, *(stress**2 * factors)], [0, *stress**2], right=math.inf)
            found.append(math.sqrt(squared))
        return Critical(finite_or_none(min(found)))
