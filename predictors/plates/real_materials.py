"""J of a cracked plane specimen for any rising stress–strain curve."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from caveats import Caveat
from predictors.arrays import finite
from predictors.curves.fitted import curve_end, fitted_curve
from predictors.curves.flow import FlowCurve
from predictors.curves.load_curve import Limit, LoadCurve
from predictors.plates.curve_range import POISSON_RATIOS, RANGES, REACH, J_scale, gross_share, sizes_of
from predictors.plates.elastoplastic import Prediction
from predictors.plates.own_table import find_own, own_curve
from predictors.plates.plate import Plate
from regressions import Axis, OutOfRangeError, Table, load_table
from regressions.table import refuse_outside

TABLE = "curves"
MESH_K_ERROR = 0.001  # of the K that the tables are fitted to


@dataclass(frozen=True, eq=False)
class CurveForm:
    """One specimen, with one crack, in one material. Loads are gross stresses."""

    plate: Plate
    curve: FlowCurve
    table: Table
    extrapolate: bool = False
    passed_over: tuple[str, ...] = ()  # why the user's own tables are not used
    load: tuple[str, float] = "stress", 1.0  # for messages: the user's name for the load, and its size for each MPa

    @classmethod
    def of(cls, plate: Plate, curve: FlowCurve, tables: str | Path | None, extrapolate: bool) -> Self:
        """With the user's own table if the folder has one for this case."""
        if any(np.ndim(x) for x in (plate.ratio, plate.aspect, plate.poisson_ratio)):
            raise ValueError("the method curve takes any number of loads, but one specimen at a time")
        own, reasons = find_own(tables, plate, curve)
        table = own or load_table(TABLE, tables)
        if tables is not None and table.shipped and not reasons:
            reasons = [f"{tables} holds no table for this material"]
        return cls(plate, curve, table, extrapolate, tuple(reasons))

    @property
    def is_own(self) -> bool:
        return "made_for" in self.table.provenance

    @property
    def crack_ratios(self) -> tuple[float, float]:
        axis = self.table.axis("root_crack_ratio")
        return (axis.low**2, axis.high**2) if self.is_own else RANGES[self.plate.kind].crack_ratios

    @cached_property
    def _sizes(self) -> dict[str, ArrayLike]:
        """A crack beyond the range gets the factors of its end, which cannot run away."""
        plate = replace(self.plate, crack_length=self.plate.width * np.clip(self.plate.ratio, *self.crack_ratios))
        if self.is_own:
            return {"root_crack_ratio": np.sqrt(plate.ratio)}
        return {"kind": plate.kind, "state": plate.state, **sizes_of(plate)}

    @cached_property
    def unit_K(self) -> float:
        """The handbook's at a stress of 1, corrected to that of the table's runs."""
        point = {axis.name: axis.from_unit(0.5) for axis in self.table.axes} | self._sizes
        return float(self.plate.K(1.0) * self.table("K_factor", extrapolate=True, **point))

    @cached_property
    def _K_error(self) -> float:
        sheet = {} if self.is_own else {"kind": self.plate.kind}
        return self.table.errors("K_factor", **sheet).max + MESH_K_ERROR

    @cached_property
    def _collapse(self) -> float:
        return float(self.plate.collapse_stress(1.0))

    def _level(self, J: float) -> float:
        return math.log(J * float(self.plate.plane_modulus)) / 2 - math.log(self.unit_K * self._collapse)

    @cached_property
    def load_curve(self) -> LoadCurve:
        curve = self.curve
        if self.is_own:
            found = own_curve(self.table, curve, float(np.clip(self.plate.ratio, *self.crack_ratios)))
        else:
            most = REACH * J_scale(self.plate, curve.knee)
            reach = Limit(self._level(most), f"J reaches {most:.4g} N/mm and table {self.table.name} ends")
            remedy = "`cracktip tables regenerate CASE --out DIR` makes a table for this one"
            found = fitted_curve(self.table, curve, gross_share(self.plate), self._sizes, reach, remedy)
        return found if curve.end >= found.limit.level else replace(found, limit=curve_end(curve))

    def _stress(self, level: float) -> float:
        return self._collapse * math.exp(self.load_curve.load_at(level)[0])

    @property
    def _last_level(self) -> float:
        return float(self.load_curve.levels[-1]) if self.extrapolate else self.load_curve.limit.level

    @property
    def highest(self) -> float:
        """The highest stress that `predict` takes."""
        return self._stress(self._last_level)

    def _named(self, stress: float) -> str:
        return f"{self.load[0]} = {stress * self.load[1]:.5g}"

    def outside(self, stress: float = 0.0) -> list[str]:
        """What lies beyond the table's range, up to this stress."""
        plate, span, limit = self.plate, RANGES[self.plate.kind], self.load_curve.limit
        found = [Axis("crack_ratio", *self.crack_ratios).outside(plate.ratio)]
        if span.aspects and not self.is_own and not (span.long_is_alike and plate.aspect > span.aspects[1]):
            name = "span/width" if plate.kind == "three-point-bend" else "height/width"
            found.append(Axis(name, *span.aspects).outside(plate.aspect))
        hint = "" if self.is_own else " (`cracktip tables regenerate CASE --out DIR` makes one for this case)"
        problems = [f"{text}, the range of table {self.table.name}{hint}" for text in found if text]
        if stress > (top := self._stress(limit.level)) * (1 + 1e-9):
            problems.append(f"{self._named(stress)} is above {top * self.load[1]:.5g}, where {limit.reason}")
        return problems

    def estimate(self, stress: ArrayLike) -> Prediction:
        """With no look at the range. Past the last level, J goes on as the square of the load."""
        stress = np.asarray(stress, float)
        with np.errstate(divide="ignore"):
            gain, error = self.load_curve.level_at(np.log(stress / self._collapse))
        K = stress * self.unit_K
        elastic = K * K / self.plate.plane_modulus
        return Prediction(elastic * np.exp(2 * gain), np.expm1(2 * (error + self._K_error)), K, elastic, ())

    def predict(self, stress: ArrayLike) -> Prediction:
        stress = finite("stress", stress, 0, False)
        return replace(self.estimate(stress), warnings=self.caveats(float(stress.max(initial=0))))

    def caveats(self, stress: float) -> tuple[Caveat, ...]:
        """Of loads up to this one. It refuses those that are out of range."""
        refuse_outside(problems := self.outside(stress), self.extrapolate)
        if stress > self.highest * (1 + 1e-9):
            raise OutOfRangeError(
                f"{self._named(stress)} has no J: the specimen collapses, or the table gives out, at about "
                f"{self.highest * self.load[1]:.4g}"
            )
        found = [Caveat("extrapolated", f"extrapolated, so J_error does not hold: {text}") for text in problems]
        if self.passed_over:
            found.append(Caveat("assumed", f"{'; '.join(self.passed_over)}, so table {self.table.name} was used"))
        if not self.is_own and not POISSON_RATIOS[0] <= (nu := self.plate.poisson_ratio) <= POISSON_RATIOS[1]:
            text = f"poisson_ratio is {nu:g} and table {TABLE} is for {POISSON_RATIOS[0]} to {POISSON_RATIOS[1]}"
            found.append(Caveat("closed-form", f"{text}: J_error leaves that out; check measures it"))
        if stress > self._collapse * math.exp(self.load_curve.last_sure_load):
            text = f"{self._named(stress)} is within the form's error of collapse, so J may be above even its J_error"
            found.append(Caveat("collapse", text, "unbounded J"))
        return tuple(found)

    def stress_at(self, J: float) -> tuple[float, float] | None:
        """The stress at which J is reached, and its relative error. None if that is out of range."""
        if (level := self._level(J)) > self._last_level:
            return None
        load, error = self.load_curve.load_at(level)
        of_K = load - self.load_curve.load_at(level - self._K_error)[0]
        return self._collapse * math.exp(load), math.expm1(error + of_K)


def predict_curve_J(
    kind: str,
    state: str,
    *,
    width: float,
    crack_length: float,
    stress: ArrayLike,
    curve: FlowCurve,
    poisson_ratio: float = 0.3,
    aspect: float | None = None,
    tables: str | Path | None = None,
    extrapolate: bool = False,
) -> Prediction:
    """J in N/mm under a rising load, for any `FlowCurve`, from lengths in mm and any number of stresses in MPa.

    It is the reference stress method (Ainsworth 1984) with a factor on the load that is fitted to our finite elements.
    The kinds, their stresses and `aspect` are those of `predict_J`. A plate is taken as long unless `aspect` is given.

    Parameters
    ----------
    kind, state, width, crack_length, stress, poisson_ratio, aspect, tables, extrapolate
        As for `predict_J`. Only the stress may be an array.
    curve : FlowCurve

    Examples
    --------
    >>> from predictors import FlowCurve, predict_curve_J
    >>> steel = FlowCurve.tabulated(205e3, plastic_strain=[0, 0.015, 0.1], stress=[355, 355, 520])
    >>> at = predict_curve_J("center-crack", "plane-stress", width=100, crack_length=30, stress=200, curve=steel)
    >>> round(float(at.J))
    12
    """
    plate = Plate.checked(kind, state, width, crack_length, curve.youngs_modulus, poisson_ratio, aspect)
    return CurveForm.of(plate, curve, tables, extrapolate).predict(stress)
