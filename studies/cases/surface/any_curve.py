"""The route to a yielding surface crack's J through the table for any curve."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from caveats import Caveat
from predictors.curves.flow import FlowCurve
from predictors.surface.influence import Estimate, Influence, short_body_error
from predictors.surface.limit_loads import limits_of
from predictors.surface.loaded import Loaded
from predictors.surface.plastic import PlasticFront, Reserve
from predictors.surface.plastic_range import TABLE, highest_face_stress, short_body_load_error, sizes_outside
from regressions import load_table
from studies.cases.common.family import Options
from studies.cases.common.walls import length_of, wall_of
from studies.cases.surface.case import Case
from studies.cases.surface.elastic_forms import Elastic, Form
from studies.cases.surface.routes import Critical, Driving, Route
from studies.json_types import finite_or_none

# The table's loads rise together. This is what it may cost the load, for each share of it, that some are applied first.
HELD_ERROR = 0.02
SHUT = Critical(None, missing="the rising loads do not open the crack")


def _wider(estimate: Estimate, other: Estimate) -> Estimate:
    """With errors that take in the other value, and its error."""
    less, greater = np.sort(np.abs([estimate.values, other.values]), axis=0)
    apart = np.divide(greater, less, out=np.ones_like(less), where=less > 0)
    return replace(estimate, errors=np.maximum(estimate.errors, apart * (1 + other.errors) - 1))


class AnyCurve(Route):
    """Where some loads are held, each level of the ramp is a mix of its own."""

    name = "curve"

    def __init__(self, case: Case, options: Options, form: Form) -> None:
        super().__init__(case, options, form)
        material, self.wall = case.material, wall_of(case.shape)
        self.curve, self._table = material.flow_curve, load_table(TABLE, options.tables)
        # Where a bilinear fit stands in for a measured curve, each error takes in that curve's result.
        self._measured = material.measured_curve if material.curve and material.law_name != "tabulated" else None
        self._influence = Influence(self.wall, material.poisson_ratio, options.tables)
        self._crack = case.shape.crack_depth, case.shape.crack_half_length
        self._holds, self._front = bool(case.ramp.held or case.face_stress), cache(self._make_front)

    def _make_front(self, level: float, ratio: float, crack: tuple[float, float], curve: FlowCurve) -> PlasticFront:
        case, length = self.case, length_of(self.case.shape)
        loaded = Loaded(self._influence, *crack, case.loads_at(level, ratio), case.face_stress)
        of_K = short_body_error(*crack, self.wall.thickness, length)
        bending = abs(loaded.loads.get("bending_stress", 0.0)) / loaded.strength
        added = of_K / 2 + short_body_load_error(self.wall, length, bending)
        if self._holds:
            held = limits_of(self.wall, *crack, case.ramp.held, None).net / loaded.strength
            added += HELD_ERROR * min(held + abs(loaded.face_share), 1)
        return PlasticFront(loaded, curve, self._table, np.array(case.angles), of_K, added, self.options.extrapolate)

    def front(self, level: float, biaxiality: float, curve: FlowCurve | None = None) -> tuple[PlasticFront, float]:
        """With the factor on its loads that gives this level."""
        own, factor = (level, 1.0) if self._holds else (1.0, level)
        return self._front(own, biaxiality, self._crack, curve or self.curve), factor

    def outside(self) -> list[str]:
        """What puts the case's highest step beyond the table, other than the size of its loads."""
        if sizes := sizes_outside(self.wall, *self._crack):
            return sizes
        fronts = [self.front(max(self.case.ramp.levels), ratio)[0] for ratio in self.case.biaxialities]
        found = [problem for front in fronts for problem in front.outside()]
        if (face := fronts[0].crack.highest_face_stress) > (most := highest_face_stress(self.curve)):
            found.append(f"face_stress reaches {face:.4g} MPa on the crack, and table {TABLE} ends at {most:.4g}")
        return list(dict.fromkeys(found))

    def _last_level(self, biaxiality: float, below: float) -> float:
        """The highest level that has a J, where the one given is past it."""
        from scipy.optimize import brentq

        def room(level: float) -> float:
            front, factor = self.front(level, biaxiality)
            return front.highest - factor

        return float(brentq(room, 1e-6 * below, below, rtol=1e-5)) if room(1e-6 * below) > 0 else 0.0

    def last_level(self, biaxiality: float, wanted: float) -> float:
        """`wanted`, or a little under the highest level that has a J."""
        front, factor = self.front(wanted, biaxiality)
        return wanted if factor <= front.highest else (1 - 1e-4) * self._last_level(biaxiality, wanted)

    def beyond(self, level: float, biaxiality: float) -> str | None:
        front, factor = self.front(level, biaxiality)
        if factor <= front.highest * (1 + 1e-9):
            return None
        start, last = f"{self.case.label(level, biaxiality)} has no J", self._last_level(biaxiality, level)
        if not last:
            return f"{start}: the loads that are held are already past collapse, or past the table's range"
        end = self.case.label(last, biaxiality)
        if self.options.extrapolate or factor > replace(front, extrapolate=True).highest:
            return f"{start}: the body collapses, or table {TABLE} gives out, soon after {end}"
        return f"{start}: the range ends at {end}, where {front.load_curve.limit.reason}; --extrapolate goes beyond it"

    def _doubts(self, front: PlasticFront, factor: float, where: str) -> list[Caveat]:
        """Why there is no error."""
        problems = front.outside()
        if factor > front.in_range_to * (1 + 1e-9):
            problems.append(f"the range ends where {front.load_curve.limit.reason}")
        return [Caveat("extrapolated", f"{where}, J is extrapolated and has no error: {x}", x) for x in problems]

    def at(self, level: float, biaxiality: float, elastic: Elastic) -> Driving:
        (front, factor), where = self.front(level, biaxiality), f"at {self.case.label(level, biaxiality)}"
        J, opening, doubts = front.J(factor), front.opening(factor), self._doubts(front, factor, where)
        if self._measured is not None:
            other = self.front(level, biaxiality, self._measured)[0]
            J, opening = _wider(J, other.J(factor)), _wider(opening, other.opening(factor))
            doubts += self._doubts(other, factor, f"{where}, with the measured curve")
        self.warnings += [*doubts, *self.validity(float(J.values[-1]), self._crack[0], where, of_step=True)]
        if factor > front.sure_to:
            text = f"{where}, the load is within the form's error of collapse, so J may be above even its J_error"
            self.warnings.append(Caveat("collapse", text, "unbounded J"))
        if doubts or not self.form.has_errors:
            J, opening = (replace(each, errors=each.errors * np.nan) for each in (J, opening))
        return Driving(J, opening)

    def _reserve(self, J_c: float, level: float, ratio: float, crack: tuple[float, float]) -> Reserve:
        """Of all the loads at a level. Its error is NaN if it is extrapolated."""
        front = self._front(level, ratio, crack, self.curve)
        found, known = front.reserve(J_c), self.form.has_errors and not front.outside()
        if self._measured is not None and not found.beyond:
            true = self._front(level, ratio, crack, self._measured).reserve(J_c)
            apart = max(found.factor / true.factor, true.factor / found.factor)
            found = replace(found, error=float(np.maximum(found.error, apart * (1 + true.error) - 1)))
        return found if known and found.factor <= front.in_range_to * (1 + 1e-9) else replace(found, error=math.nan)

    def _fracture(self, J_c: float, ratio: float) -> Critical:
        from scipy.optimize import brentq

        def margin(level: float) -> float:
            return math.log(min(self._reserve(J_c, level, ratio, self._crack).factor, 1e30))

        if self._holds:
            high = strength = self.case.yield_stress or 1.0
            if margin(1e-6 * high) <= 0:
                return Critical(0.0)
            while margin(high) > 0:
                if (high := 4 * high) > 1e4 * strength:
                    return SHUT
            level = float(brentq(margin, 1e-6 * strength, high, rtol=1e-5))
            # The loads that rise must make up the whole error.
            found, share = self._reserve(J_c, level, ratio, self._crack), abs(margin(0.98 * level) / math.log(0.98))
        else:
            found, share = self._reserve(J_c, 1.0, ratio, self._crack), 1.0
            if (level := found.factor) == math.inf:
                return SHUT
        if found.beyond:
            end = self.case.label(level, ratio)
            return Critical(None, missing=f"J is still below J_c at {end}, where {found.beyond}")
        front, factor = self.front(level, ratio)
        where = "at the fracture load"
        self.warnings += [*self._doubts(front, factor, where), *self.validity(J_c, self._crack[0], where)]
        return Critical(level, finite_or_none(found.error / max(share, 1e-9)))

    def fracture(self, J_c: float) -> Critical:
        each = [self._fracture(J_c, ratio) for ratio in self.case.biaxialities]
        found = min(each, key=lambda critical: math.inf if critical.level is None else critical.level)
        if found.level is not None:
            self.warnings += [Caveat("not-found", critical.missing) for critical in each if critical.level is None]
        return found

    def covers(self, a: float, c: float) -> bool:
        if sizes_outside(self.wall, a, c) or not super().covers(a, c):
            return False
        level = max(self.case.ramp.levels)
        return not any(self._front(level, ratio, (a, c), self.curve).outside() for ratio in self.case.biaxialities)

    def reserve(self, J_c: float, a: float, c: float) -> Reserve:
        each = [self._reserve(J_c, max(self.case.ramp.levels), ratio, (a, c)) for ratio in self.case.biaxialities]
        return min(each, key=lambda found: found.factor)
