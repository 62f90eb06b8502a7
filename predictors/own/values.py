"""A table read for one body: K, T and J of its tips at any load, with their errors."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from caveats import Caveat, Kind
from driving import NOTICEABLE_OVERLAP, dominance
from predictors.arrays import Floats
from predictors.own.body import Body
from predictors.own.contents import ELASTIC, MINOR, K_scale, Names, elastic_ends, load_axis, reach_of
from predictors.own.runs import Runs
from regressions import OutOfRangeError, Table

SLACK = 1e-9


@dataclass(frozen=True)
class Value:
    """(tip, load). The margin is in the value's unit, and NaN where it is not known."""

    value: Floats
    margin: Floats


@dataclass(frozen=True, eq=False)
class TipTable:
    """It extrapolates without a word: ask `outside` first."""

    body: Body
    table: Table
    names: Names
    limit: str | None  # the response that is the limit load
    levels: Sequence[float]  # of the table's load
    runs: Runs | None = None  # without them, each response has the largest error of any run
    warning_kinds: Sequence[Kind] = ()  # of its runs
    caveats: Sequence[Caveat] = ()  # of every use of it

    @property
    def _first(self) -> bool:
        """Whether the table has loads that come before the rising one."""
        return not self.levels[0]

    @cached_property
    def _ends(self) -> Floats:
        return elastic_ends(self.table, self.names, self.body.point, self._first)

    @property
    def highest(self) -> float:
        """The table's highest load, as one of this body's. It is negative if they are reversed."""
        return self.levels[-1] / self.body.load

    @property
    def lacks_J(self) -> str | None:
        """What the table's study would need, to give the J of a metal that yields."""
        if load_axis(self.table) and "J" in self.names[0]:
            return None
        needs = "the response J, and the load as a factor that is within_run"
        return f"table {self.table.name} cannot give J of a metal that yields: its study needs {needs}"

    def outside(self, factors: ArrayLike = ()) -> list[str]:
        """Why the table does not hold for this body, or for its J at these loads."""
        body, name, axis = self.body, self.table.name, load_axis(self.table)
        problems, point = self.table.outside(**body.point), dict(body.point)
        loads, levels = body.load * np.ravel(factors), self.levels
        plastic = bool(body.yield_stresses) and not body.elastic_J and len(loads) > 0
        if plastic and self.lacks_J:
            raise OutOfRangeError(self.lacks_J)
        # Where J tends to J_elastic at low loads, the table holds below its lowest.
        low = 0.0 if body.has_elasticity else levels[0]
        if plastic and (beyond := (loads < low * (1 - SLACK)) | (loads > levels[-1] * (1 + SLACK))).any():
            ends = " to ".join(f"{end + 0.0:g}" for end in sorted([low / body.load, self.highest]))
            load = np.ravel(factors)[beyond][-1]
            problems.append(f"load.{body.load_name} = {load:g} is outside {ends}, the range of table {name}")
        if axis is not None:  # a run that reached its first load gave K
            point[axis] = max(float(loads.max()), levels[0]) if plastic else levels[0]
        if not problems and self.runs and (place := self.runs.failure_near(self.table, point)):
            problems.append(f"the case borders on a run of table {name} that failed, at {place}")
        return problems + self.needs_contact(factors)

    @property
    def touched(self) -> bool:
        """Whether any run was solved with contact, so that K follows the load only while that keeps its sign."""
        return "contact" in self.warning_kinds

    def needs_contact(self, factors: ArrayLike) -> list[str]:
        """Why faces that press on each other keep the table's K from holding at these factors."""
        name, factors = self.table.name, np.ravel(factors)
        if not self.body.may_touch:
            return []
        if "faces-overlap" in self.warning_kinds:
            return [f"faces overlap in the runs of table {name}, which had no contact: run its study again"]
        if self.touched and self._first:
            return [f"faces touch in the runs of table {name}, so with loads that come first K is not linear: solve"]
        K = self.elastic(factors)
        closing = (K["K_I"].value < -NOTICEABLE_OVERLAP * np.abs(K["K_II"].value)).any(axis=0)
        unknown = factors[self.body.load * factors < 0 if self.touched else closing]
        why = f"the faces touch as they do in no run of table {name}: solve"
        return [f"at load.{self.body.load_name} = {load:g} {why}" for load in unknown[:1]]

    @cached_property
    def _run_errors(self) -> dict[str, Floats]:
        if self.runs is None:
            return {name: np.full(len(self.levels), self.error_of_runs(name)) for name in self.table.fits}
        axis = load_axis(self.table)
        loads = np.array(self.runs.inputs[axis] if axis else [*self.levels] * len(self.runs.numbers), float)
        return self.runs.errors_near(self.table, self.body.point, loads, self.levels)

    def error_of_runs(self, response: str) -> float:
        """The largest, as a share of the response. It is NaN if the runs had no estimate."""
        return float(self.table.provenance.get("errors_of_runs", {}).get(response, {}).get("max", math.nan))

    def _shares(self, key: str) -> Floats:
        """(tip, level): the error of the runs."""
        return np.array([self._run_errors[names[key]] if key in names else np.zeros(1) for names in self.names])

    @cached_property
    def _end_margins(self) -> Floats:
        """How far the fit may be off at each of `_ends`."""
        return elastic_ends(self.table, self.names, self.body.point, self._first, Table.margin_at)

    def elastic(self, factors: ArrayLike) -> dict[str, Value]:
        """K_I, K_II, T and J_elastic. In a body of another size, K goes as its root and T stays."""
        t, root, found = np.ravel(factors) / self.highest, self.body.size**0.5, {}
        lever = np.abs(t) + np.abs(1 - t) if self._first else np.abs(t)
        K = root * K_scale(self._ends)
        for i, key in enumerate(ELASTIC):
            low, high = self._ends[:, :, i, None] * (1 if key == "T" else root)
            low_margin, high_margin = self._end_margins[:, :, i, None] * (1 if key == "T" else root)
            scale = K / reach_of([tip.clearance for tip in self.body.tips]) if key == "T" else K
            of_fit = low_margin * np.abs(1 - t) + high_margin * np.abs(t)
            found[key] = Value(low + (high - low) * t, of_fit + np.outer(self._shares(key)[:, -1] * scale, lever))
        moduli = [[tip.modulus] for tip in self.body.tips]
        modes = found["K_I"], found["K_II"]
        J = sum(mode.value**2 for mode in modes) / np.array(moduli)
        most = sum((np.abs(mode.value) + mode.margin) ** 2 for mode in modes) / np.array(moduli)
        return found | {"J_elastic": Value(J, most - J)}

    def J(self, factors: ArrayLike) -> Value:
        if self.body.elastic_J or not self.body.yield_stresses:
            return self.elastic(factors)["J_elastic"]
        factors, levels = np.ravel(factors), np.array(self.levels)
        loads = np.maximum(self.body.load * factors, levels[0])
        point = {**self.body.point, load_axis(self.table) or "": loads}
        J = self.body.size * np.array([self.table(names["J"], extrapolate=True, **point) for names in self.names])
        relative = [[self.runs is None or self.table.response(names["J"]).log] for names in self.names]
        K = K_scale(self._ends)[:, None] * (1 if self._first else loads / levels[-1])
        level = np.searchsorted(levels[:-1], loads * (1 - SLACK))
        of_fit = np.array([self.table.margin_at(names["J"], extrapolate=True, **point) for names in self.names])
        margin = self.body.size * of_fit + self._shares("J")[:, level] * np.where(relative, J, self.body.size * K**2)
        below = self.body.load * factors < levels[0]
        if not (below.any() and levels[0]):
            return Value(J, margin)
        # J/J_elastic lies between 1 and its value at the lowest level, and leaves 1 as the square of the load.
        elastic, t = self.elastic(factors)["J_elastic"], self.body.load * factors / levels[0]
        lowest = self.elastic([levels[0] / self.body.load])["J_elastic"].value
        excess, doubt = J / lowest - 1, margin / lowest
        low_margin = elastic.margin + elastic.value * (np.abs(excess) + doubt)
        return Value(np.where(below, elastic.value * (1 + excess * t**2), J), np.where(below, low_margin, margin))

    def rows(self, load: float) -> list[dict[str, Any]]:
        """One for each tip. As in a solve, a small K_II or T has its error as a share of a tenth of its scale."""
        values, rows = {"J": self.J([load]), **self.elastic([load])}, []
        for i, (tip, names) in enumerate(zip(self.body.tips, self.names, strict=True)):
            minor = MINOR * math.hypot(values["K_I"].value[i, 0], values["K_II"].value[i, 0])
            least = {"K_I": minor, "K_II": minor, "T": minor / float(reach_of(tip.clearance))}
            row: dict[str, Any] = {self.body.load_name: load, "tip": tip.name}
            for key in (key for key in values if key in names or key not in ELASTIC):
                value, margin = float(values[key].value[i, 0]), float(values[key].margin[i, 0])
                unknown = self.outside([load] if key == "J" else []) or math.isnan(margin)
                size = max(abs(value), least.get(key, 0.0)) or math.inf
                row |= {key: value + 0.0, f"{key}_error": None if unknown else margin / size}
            rows.append(row)
        return rows

    def caveats_at(self, load: float) -> Iterator[Caveat]:
        """Of the theory behind the table."""
        start, several = f"from {self.body.load_name} = {load:.5g}, ", len(self.body.tips) > 1
        elastic, J = self.elastic([load]), self.J([load]).value[:, 0]
        for i, tip in enumerate(self.body.tips):
            for text in dominance(tip.clearance, J[i], tip.flow_stress, tip.size_factor):
                yield Caveat("j-dominance", start + text, tip.name if several else "")
            if not self.touched and elastic["K_I"].value[i, 0] < -NOTICEABLE_OVERLAP * abs(elastic["K_II"].value[i, 0]):
                yield Caveat("faces-overlap", f"{start}K_I is negative: the faces overlap, as there is no contact", "")
