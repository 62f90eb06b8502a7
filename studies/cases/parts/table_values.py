"""A table read for one part: K, T and J of its tips at any load factor, with their errors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from geometries.places import NOTICEABLE_OVERLAP
from predictors.arrays import Floats
from regressions import Table
from studies.cases.parts.case import PartCase
from studies.cases.parts.table_contents import (
    ELASTIC,
    MINOR,
    Contents,
    K_scale,
    TipPlace,
    elastic_ends,
    factor_axis,
    reach_of,
    response_names,
    tips_of,
)
from studies.cases.parts.table_match import Match

SLACK = 1e-9


@dataclass(frozen=True)
class Value:
    """(tip, factor). The margin is in the value's unit, and NaN where it is not known."""

    value: Floats
    margin: Floats


@dataclass(frozen=True, eq=False)
class PartTable:
    """It extrapolates without a word: ask `outside` first."""

    case: PartCase
    table: Table
    contents: Contents
    match: Match

    @cached_property
    def tips(self) -> list[TipPlace]:
        return tips_of(self.case)

    @cached_property
    def _names(self) -> list[dict[str, str]]:
        return response_names(self.contents.tips)

    @property
    def _first(self) -> bool:
        """Whether the table has loads that come before the factor's."""
        return not self.contents.levels[0]

    @cached_property
    def _ends(self) -> Floats:
        return elastic_ends(self.table, self.contents.tips, self.match.point, self._first)

    @property
    def highest(self) -> float:
        """The table's highest load, as a factor on this case's loads. It is negative if they are reversed."""
        return self.contents.levels[-1] / self.match.load

    @property
    def _linear_at_first(self) -> bool:
        """Whether J tends to J_elastic at low loads, so that the table holds below its lowest."""
        laws = [material.law_name for material in (self.case.material, *self.case.materials.values())]
        return not self._first and "power-law" not in laws

    def outside(self, factors: ArrayLike = ()) -> list[str]:
        """Why the table does not hold for this part, or for its J at these factors."""
        problems, point = self.table.outside(**self.match.point), dict(self.match.point)
        loads, levels = self.match.load * np.ravel(factors), self.contents.levels
        plastic = self.case.yields and len(loads) > 0
        low = 0.0 if self._linear_at_first else levels[0]
        if plastic and (beyond := (loads < low * (1 - SLACK)) | (loads > levels[-1] * (1 + SLACK))).any():
            ends = " to ".join(f"{end + 0.0:g}" for end in sorted([low / self.match.load, self.highest]))
            factor = np.ravel(factors)[beyond][-1]
            problems.append(f"load.factor = {factor:g} is outside {ends}, the range of table {self.table.name}")
        if (axis := factor_axis(self.table)) is not None:  # a run that reached its first load gave K
            point[axis] = max(float(loads.max()), levels[0]) if plastic else levels[0]
        if not problems and (place := self.contents.runs.failure_near(self.table, point)):
            problems.append(f"the case borders on a run of table {self.table.name} that failed, at {place}")
        return problems + self.needs_contact(factors)

    @property
    def touched(self) -> bool:
        """Whether any run was solved with contact, so that K follows the load only while that keeps its sign."""
        return "contact" in self.contents.warning_kinds

    def needs_contact(self, factors: ArrayLike) -> list[str]:
        """Why faces that press on each other keep the table's K from holding at these factors."""
        name, factors = self.table.name, np.ravel(factors)
        if self.case.specimen.contact == "never":
            return []
        if "faces-overlap" in self.contents.warning_kinds:
            return [f"faces overlap in the runs of table {name}, which had no contact: run its study again"]
        if self.touched and self._first:
            return [f"faces touch in the runs of table {name}, so with loads that come first K is not linear: solve"]
        K = self.elastic(factors)
        closing = (K["K_I"].value < -NOTICEABLE_OVERLAP * np.abs(K["K_II"].value)).any(axis=0)
        unknown = factors[self.match.load * factors < 0 if self.touched else closing]
        why = f"the faces touch as they do in no run of table {name}: solve"
        return [f"at load.factor = {factor:g} {why}" for factor in unknown[:1]]

    @cached_property
    def _run_errors(self) -> dict[str, Floats]:
        runs, levels, axis = self.contents.runs, self.contents.levels, factor_axis(self.table)
        loads = np.array(runs.inputs[axis] if axis else levels * len(runs.numbers), float)
        return runs.errors_near(self.table, self.match.point, loads, levels)

    def _shares(self, key: str) -> Floats:
        """(tip, level): the error of the runs."""
        return np.array([self._run_errors[names[key]] for names in self._names])

    @cached_property
    def _end_margins(self) -> Floats:
        """How far the fit may be off at each of `_ends`."""
        return elastic_ends(self.table, self.contents.tips, self.match.point, self._first, Table.margin_at)

    def elastic(self, factors: ArrayLike) -> dict[str, Value]:
        """K_I, K_II, T and J_elastic. In a part of another size, K goes as its root and T stays."""
        t, root, found = np.ravel(factors) / self.highest, self.match.size**0.5, {}
        lever = np.abs(t) + np.abs(1 - t) if self._first else np.abs(t)
        K = root * K_scale(self._ends)
        for i, key in enumerate(ELASTIC):
            low, high = self._ends[:, :, i, None] * (1 if key == "T" else root)
            low_margin, high_margin = self._end_margins[:, :, i, None] * (1 if key == "T" else root)
            scale = K / reach_of([tip.clearance for tip in self.tips]) if key == "T" else K
            of_fit = low_margin * np.abs(1 - t) + high_margin * np.abs(t)
            found[key] = Value(low + (high - low) * t, of_fit + np.outer(self._shares(key)[:, -1] * scale, lever))
        moduli = [[tip.material.plane_modulus(self.case.part.state == "plane-stress")] for tip in self.tips]
        modes = found["K_I"], found["K_II"]
        J = sum(mode.value**2 for mode in modes) / np.array(moduli)
        most = sum((np.abs(mode.value) + mode.margin) ** 2 for mode in modes) / np.array(moduli)
        return found | {"J_elastic": Value(J, most - J)}

    def J(self, factors: ArrayLike) -> Value:
        if not self.case.yields:
            return self.elastic(factors)["J_elastic"]
        factors, levels = np.ravel(factors), np.array(self.contents.levels)
        loads = np.maximum(self.match.load * factors, levels[0])
        point = {**self.match.point, factor_axis(self.table) or "": loads}
        J = self.match.size * np.array([self.table(names["J"], extrapolate=True, **point) for names in self._names])
        logs = [[self.table.response(names["J"]).log] for names in self._names]
        K = K_scale(self._ends)[:, None] * (1 if self._first else loads / levels[-1])
        level = np.searchsorted(levels[:-1], loads * (1 - SLACK))
        of_fit = np.array([self.table.margin_at(names["J"], extrapolate=True, **point) for names in self._names])
        margin = self.match.size * of_fit + self._shares("J")[:, level] * np.where(logs, J, self.match.size * K**2)
        below = self.match.load * factors < levels[0]
        if not (below.any() and levels[0]):
            return Value(J, margin)
        # J/J_elastic lies between 1 and its value at the lowest level, and leaves 1 as the square of the load.
        elastic, t = self.elastic(factors)["J_elastic"], self.match.load * factors / levels[0]
        lowest = self.elastic([levels[0] / self.match.load])["J_elastic"].value
        excess, doubt = J / lowest - 1, margin / lowest
        low_margin = elastic.margin + elastic.value * (np.abs(excess) + doubt)
        return Value(np.where(below, elastic.value * (1 + excess * t**2), J), np.where(below, low_margin, margin))

    def errors(self, found: dict[str, Value]) -> dict[str, Floats]:
        """Relative, as a solve gives them: a small K_II or T has its error as a share of a tenth of its scale."""
        minor = MINOR * np.hypot(found["K_I"].value, found["K_II"].value)
        least = {"K_I": minor, "K_II": minor, "T": minor / reach_of([[tip.clearance] for tip in self.tips])}
        sizes = {key: np.maximum(np.abs(each.value), least.get(key, 0.0)) for key, each in found.items()}
        return {key: found[key].margin / np.where(size > 0, size, np.inf) for key, size in sizes.items()}
