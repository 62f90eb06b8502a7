"""BS 7910:2013's route by Options 1 and 2: a point (L_r, K_r), and the curves that it must lie inside.

We have its formulas at second hand. K is the driver's own, at the worst point of the front.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from assessments.strengths import Strengths
from driving import Driver, Floats, Size
from driving.working import Working
from predictors.arrays import first_crossing

SOURCE, K_UNIT = "BS 7910:2013", "MPa·√mm"
OPTIONS = "option_1", "option_2"
# It adds the lines that end in `S_ref`, from the loads, their safety factor and the flaw's dimensions.
Rule = Callable[[Working, Floats, float, Mapping[str, float]], None]


def cut_off(metal: Strengths) -> float:
    """L_r,max = (σy + σu)/2σy, at which the standard takes the part to collapse."""
    return metal.flow_stress / metal.yield_stress


def _add_strengths(work: Working, metal: Strengths) -> None:
    work.given("Sy", metal.yield_stress, "MPa", "yield stress")
    work.given("Su", metal.tensile_strength or metal.yield_stress, "MPa", "tensile strength")
    work.given("E", metal.youngs_modulus, "MPa", "Young's modulus")


def _add_option_1(work: Working, metal: Strengths, has_yielded: bool) -> Floats:
    """Its branch below L_r = 1, or that from there on."""
    at = "1" if has_yielded else "min(Lr, 1)"
    if not metal.plateau_strain:
        work.then("mu", "min(0.001*E/Sy, 0.6)", "", "roundness of the knee", SOURCE)
        formula = f"(0.3 + 0.7*exp(-mu*{at}^6))/sqrt(1 + {at}^2/2)"
    elif has_yielded:
        work.given("de", metal.plateau_strain, "", "strain of the plateau")
        work.then("lam", "1 + E*de/Sy", "", "stretch at its end", SOURCE)
        formula = "1/sqrt(lam + 0.5/lam)"
    else:
        formula = "1/sqrt(1 + Lr^2/2)"
    if has_yielded:
        work.then("N", "max(0.3*(1 - Sy/Su), 0.0001)", "", "hardening exponent", SOURCE)
        formula += "*max(Lr, 1)^((N - 1)/(2*N))"
    return work.then("option_1", formula, "", "highest K_r by Option 1", SOURCE)


def _add_option_2(work: Working, metal: Strengths) -> Floats:
    strain = np.minimum(metal.plastic_strain_at(np.multiply(work.values["Lr"], metal.yield_stress)), 1e9)
    work.given("ep", strain, "", "plastic strain on the true curve at the stress Lr·Sy")
    work.then("stretch", "1 + E*ep/(max(Lr, 1e-9)*Sy)", "", "whole strain there, over the elastic one")
    return work.then("option_2", "1/sqrt(stretch + Lr^2/(2*stretch))", "", "highest K_r by Option 2", SOURCE)


def curve(option: str, metal: Strengths, load_ratio: ArrayLike) -> Floats:
    """The highest K_r, without the cut-off. A metal with no tensile strength gets no credit for hardening."""

    def started() -> Working:
        work = Working("")
        work.given("Lr", load_ratio, "", "")
        _add_strengths(work, metal)
        return work

    if option == "option_2":
        return _add_option_2(started(), metal)
    return np.where(np.less(load_ratio, 1), *(_add_option_1(started(), metal, side) for side in (False, True)))


@dataclass(frozen=True)
class Factors:
    """Safety factors, which raise the first two and lower the others."""

    stress: float = 1.0
    size: float = 1.0
    toughness: float = 1.0  # as K
    strength: float = 1.0


@dataclass(frozen=True)
class Allowed:
    """Where a rising load reaches one of the curves."""

    load: float
    L_r: float
    K_r: float
    cut_off: bool


def by_limit_load(limit: float, yield_stress: float) -> Rule:
    """For a body that has no rule, and on which no primary load is held."""

    def rule(work: Working, load: Floats, factor: float, flaw: Mapping[str, float]) -> None:
        work.given("F", factor * load, "", "load")
        work.given("F_L", limit, "", "limit load, for a metal that flows at the next stress", "ours")
        work.given("S_L", yield_stress, "MPa", "that stress")
        work.then("S_ref", "S_L*F/F_L", "MPa", "reference stress")

    return rule


@dataclass(frozen=True, eq=False)
class CodeRoute:
    """`whole` has all the loads, and `primary` has none that yielding could relax."""

    whole: Driver
    primary: Driver
    rule: Rule
    nominal: Strengths
    J_c: float
    modulus: float  # E′
    residual: float = 0.0  # if an even stress is all that `primary` lacks
    factors: Factors = field(default_factory=Factors)
    _known_K: dict[float, Floats] = field(default_factory=dict, init=False, repr=False)

    def sized(self, size: Size) -> "CodeRoute":
        whole = self.whole.sized(size)
        return replace(self, whole=whole, primary=whole if self.primary is self.whole else self.primary.sized(size))

    @cached_property
    def metal(self) -> Strengths:
        metal, factor = self.nominal, self.factors.strength
        strengths = {"yield_stress": metal.yield_stress / factor, "stress": metal.stress / factor}
        return replace(metal, tensile_strength=(metal.tensile_strength or metal.yield_stress) / factor, **strengths)  # type: ignore[arg-type]

    def _K(self, load: float) -> Floats:
        """Primary and secondary. A secondary stress that presses the crack shut gets no credit."""
        if load not in self._known_K:
            primary = math.sqrt(self.primary.elastic_J(load) * self.modulus)
            whole = primary if self.primary is self.whole else math.sqrt(self.whole.elastic_J(load) * self.modulus)
            self._known_K[load] = np.array([self.factors.stress * primary, max(whole - primary, 0)])
        return self._known_K[load]

    def _with_L_r(self, load: ArrayLike, printed: bool = True) -> Working:
        work = Working("BS 7910")
        if printed or self._unit_L_r is None:
            flaw = self.primary.dimensions(np.array(self.primary.size or (np.nan,)))
            self.rule(work, np.asarray(load), self.factors.stress, {name: float(size) for name, size in flaw.items()})
        else:
            work.given("S_ref", np.multiply(load, self._unit_L_r * self.metal.yield_stress), "", "")
        _add_strengths(work, self.metal)
        work.then("Lr", "S_ref/Sy", "", "load ratio", SOURCE)
        work.then("Lr_max", "(Sy + Su)/(2*Sy)", "", "its cut-off", SOURCE)
        return work

    def _point(self, load: ArrayLike, K: Floats, printed: bool = False) -> Working:
        work, factors = self._with_L_r(load, printed), self.factors
        work.given("J_c", self.J_c, "N/mm", "toughness")
        work.given("E1", self.modulus, "MPa", "E′")
        work.then(
            "K_mat", "sqrt(J_c*E1)" + f"/{factors.toughness:g}" * (factors.toughness != 1), K_UNIT, "toughness as K"
        )
        work.given("Kp", K[0], K_UNIT, "largest K of the primary loads", "ours")
        if self.primary is self.whole:
            work.then("Kr", "Kp/K_mat", "", "toughness ratio", SOURCE)
            return work
        work.given("Ks0" if self.residual > 0 else "Ks", K[1], K_UNIT, "what the secondary stresses add to it", "ours")
        if self.residual > 0:
            work.given("Q0", self.residual, "MPa", "residual stress")
            # It relaxes as far as the real loads make the real metal yield.
            strength, both = (f"{x:g}*" * (x != 1) for x in (factors.strength, factors.strength * factors.stress))
            relaxed = f"min(Q0, max({strength}Sy*(1.4 - 2*S_ref/({both}(Sy + Su))), 0))"
            work.then("Q", relaxed, "MPa", "what the load leaves of it", SOURCE)
            work.then("Ks", "Ks0*Q/Q0", K_UNIT, "its K")
        work.then("X", "min(Ks*Lr/max(Kp, 1e-9), 5.2)", "", "secondary over primary", SOURCE)
        rho = "(0.1*X^0.714 - 0.007*X^2 + 3e-5*X^5)*min(max(4*(1.05 - Lr), 0), 1)"
        work.then("rho", rho, "", "their interaction", f"{SOURCE}, annex R")
        work.then("Kr", "(Kp + Ks)/K_mat + rho", "", "toughness ratio", SOURCE)
        return work

    def working(self, load: float) -> Working:
        """It ends in each option's `use`, which is at most 1 where the point lies inside its curve."""
        work = self._point(load, self._K(load), printed=True)
        _add_option_1(work, self.metal, bool(np.greater_equal(work.values["Lr"], 1)))
        _add_option_2(work, self.metal)
        for number, option in enumerate(OPTIONS, 1):
            formula = f"max(Kr/max({option}, 1e-9), Lr/Lr_max)"
            work.then(f"use_{number}", formula, "", f"acceptable by Option {number} if this is at most 1")
        return work

    def use(self, load: float) -> float:
        """By Option 1."""
        return float(np.asarray(self.working(load).values["use_1"]))

    @cached_property
    def _unit_L_r(self) -> float | None:
        """Under a load of 1, if it is in proportion to the load."""
        unloaded, unit = np.asarray(self._with_L_r([0.0, 1.0]).values["Lr"]).tolist()
        return None if unloaded else float(unit)

    def load_at(self, L_r: float) -> float | None:
        """None if the rising loads do not bring it about."""
        if self._unit_L_r is not None:
            return L_r / self._unit_L_r if self._unit_L_r else None
        loads = np.geomspace(1e-9, 1e12, 64)
        reached = np.greater_equal(self._with_L_r(loads).values["Lr"], L_r)
        high = float(loads[reached.argmax()])
        return (
            first_crossing(lambda x: np.subtract(self._with_L_r(x).values["Lr"], L_r), high) if reached.any() else None
        )

    @cached_property
    def _at_cut_off(self) -> float | None:
        return self.load_at(cut_off(self.metal))

    def allowed(self, option: str) -> Allowed | None:
        """K is taken as straight from no load to the last answer, until that is the answer."""
        if (end := self._at_cut_off) is None:
            return None
        load, start = end, self._K(0.0)
        for _ in range(6 if start.any() else 1):
            slopes = (self._K(load) - start) / load if load else 0 * start

            def excess(loads: Floats, slopes: Floats = slopes) -> Floats:
                point = self._point(loads, np.maximum(start[:, None] + slopes[:, None] * loads, 0)).values
                return np.subtract(point["Kr"], curve(option, self.metal, point["Lr"]))

            found, before = first_crossing(excess, end), load
            load = end if found is None else found
            if math.isclose(load, before, rel_tol=1e-5):
                break
        point = self._point(load, self._K(load)).values
        return Allowed(load, float(np.asarray(point["Lr"])), float(np.asarray(point["Kr"])), load == end)
