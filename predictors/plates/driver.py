"""The driver of a plate or a test specimen by closed forms, and the choice among those."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from driving import MAIN, NEVER, Critical, Driver, Driving, Floats, Flow, Size
from predictors.curves.reference_stress import METHOD as REFERENCE_STRESS
from predictors.plates.collapse import LIMIT_ERROR, limit_stress
from predictors.plates.curve_range import RANGES
from predictors.plates.elastoplastic import TABULATED
from predictors.plates.fitted_law import FittedLaw
from predictors.plates.forms import AnyCurve, Form, Idealised, Problem
from predictors.plates.handbook import DEEPEST
from predictors.plates.own_table import find_own
from predictors.plates.reference_stress import ReferenceStress
from regressions import load_table


def _suits(problem: Problem, table: str, **point: float) -> bool:
    """Whether the crack and the metal lie in a table. A user's own table for them comes before it."""
    if problem.tables and find_own(problem.tables, problem.plate, problem.metal.curve)[0]:
        return False
    return not load_table(table, problem.tables).outside(crack_ratio=problem.plate.ratio, **point)


def default_method(problem: Problem) -> str:
    """The published form for the metal, where the specimen is in its table, and otherwise that for any curve."""
    plate, metal = problem.plate, problem.metal
    if metal.yield_stress is None:
        return "elastic"
    if problem.residual:
        return "f1"
    if plate.kind in TABULATED and metal.law == "power-law":
        return "epri" if _suits(problem, "h1") else "curve"
    if plate.kind in TABULATED and metal.law == "bilinear" and metal.tangent_modulus:
        return "f1" if _suits(problem, "f1", hardening_ratio=metal.tangent_modulus / metal.youngs_modulus) else "curve"
    shallow = plate.kind == "compact-tension" and plate.ratio < RANGES[plate.kind].crack_ratios[0] * (1 - 1e-9)
    # A pure power law has no elastic range for small-scale yielding to start from.
    small = shallow and metal.law != "power-law" and not find_own(problem.tables, plate, metal.curve)[0]
    return "small-scale" if small else "curve"


def form_of(problem: Problem) -> Form:
    if problem.method == REFERENCE_STRESS:
        return ReferenceStress(form_of(replace(problem, method=None)))
    method, metal = problem.method or default_method(problem), problem.metal
    if method == "curve" and problem.residual:
        raise ValueError("the method curve takes no residual stress: leave out the method, or use solve")
    if problem.residual and not problem.method and metal.yield_stress and not metal.tangent_modulus:
        raise ValueError("ψ is tabulated for a bilinear centre-cracked plate and the method f1 only: use solve")
    form = AnyCurve(problem, metal.curve) if method == "curve" else Idealised(problem, method)
    if metal.measured is None or method == "elastic" or (method, metal.law) == ("curve", "tabulated"):
        return form
    return FittedLaw(form, metal.measured)


@dataclass(frozen=True, eq=False)
class PlateDriver(Problem, Driver):
    """A `residual` stress below zero lowers K, but only an elastic body's J."""

    turned: bool = False  # whether the load presses the crack shut

    def __post_init__(self) -> None:
        tips, width = self.plate.tips, float(self.plate.width)
        sizes = {"size": float(self.plate.crack_length), "edges": width, "largest": DEEPEST * width}
        vars(self).update({name: (length / tips,) for name, length in sizes.items()}, tips=tips)

    @cached_property
    def form(self) -> Form:
        return form_of(replace(self, residual=max(self.residual, 0.0)))

    def sized(self, size: Size) -> "PlateDriver":
        return replace(self, plate=replace(self.plate, crack_length=np.asarray(self.tips * size[0])))

    def outside(self, for_J: bool = False) -> list[str]:
        return [] if self.extrapolate else self.plate.outside()

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        plate = replace(self.plate, crack_length=self.tips * sizes)
        return plate.K(1 / self.load[1]), plate.K_of_pressure(self.residual) if self.residual else 0 * sizes

    def residual_K(self, sizes: Floats) -> tuple[Floats, Floats]:
        of_pressure = replace(self.plate, crack_length=self.tips * sizes).K_of_pressure(1.0)
        return self.residual * of_pressure, of_pressure

    def K_errors(self) -> Floats:
        return np.full((2, 1), np.nan if self.plate.outside() else self.plate.K_error)

    def elastic_J(self, load: float) -> float:
        if isinstance(self.form, AnyCurve):  # which has a K of its own
            return float(self.form.form.estimate(load / self.load[1]).J_elastic)
        unit, held = self.intensities(np.array(self.size))
        return float((unit[0] * load + held[0]) ** 2 / self.plate.plane_modulus)

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        if self.turned:
            return NEVER
        try:
            critical = self.form.critical(J, with_error)
        except ValueError as error:
            critical = Critical(0.0, beyond=str(error))
        if self.residual < 0 and self.metal.yield_stress is None:
            unit, held = self.intensities(np.array(self.size))
            return replace(critical, load=critical.load - float(held[0] / unit[0]))
        if self.residual > 0 and self.metal.measured is not None and critical.found:
            # ψ is for the bilinear fit, which may be stronger than the curve that is used without it.
            unstressed = replace(self, residual=0.0).load_at_J(J, with_error=False).found
            return replace(critical, load=min(critical.load, unstressed or math.inf))
        if critical.beyond and self.plate.ratio < self._shortest * (1 - 1e-9):
            return replace(critical, load=max(critical.load, self._weaker.load_at_J(J, with_error=False).load))
        return critical

    @property
    def _weaker(self) -> "PlateDriver":
        """In range, and no stronger than a body whose crack is too short: a narrower plate, or a longer crack."""
        if self.plate.kind in TABULATED:
            return replace(self, plate=replace(self.plate, width=self.plate.crack_length / self._shortest))
        return self.sized((self._shortest * self.edges[0],))

    @property
    def _shortest(self) -> float:
        """The least crack ratio at which J is known far beyond yield."""
        table = "psi" if self.residual > 0 else {"f1": "f1", "published-f1": "f1", "epri": "h1"}.get(self.method or "")
        if table is None:
            return RANGES[self.plate.kind].crack_ratios[0]
        return load_table(table, self.tables).axis("crack_ratio").low

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        plate = self.plate
        stress = float(limit_stress(plate.kind, plate.state, plate.ratio, flow.stresses[MAIN], plate.aspect))
        return Critical(stress * self.load[1], None if plate.outside() else LIMIT_ERROR)

    def linear_limit(self, share: float) -> Critical:
        return self.form.linear_limit(share)

    def driving(self, highest: float) -> Driving:
        loads = np.linspace(0, min(highest, math.inf if self.form.method == "elastic" else self.form.highest), 600)
        along = self.form.predict(loads)
        return Driving(loads, along.J, along.J_elastic)

    def reversed(self) -> "PlateDriver":
        """An open crack's faces carry nothing, so the limit load is the same either way, or too low."""
        return replace(self, turned=not self.turned)
