"""Drivers from a user's own numbers: a curve of K, and a study's table of any specimen."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from driving import MAIN, NEVER, Critical, Driver, Driving, Floats, Flow, Size
from predictors.arrays import first_crossing
from regressions import Table
from regressions.axes import Choice


def interpolated_K(sizes: Floats, K: Floats) -> Callable[[Floats], Floats]:
    """K at any size, by a monotone cubic through the logarithms of K/√a."""
    from scipy.interpolate import PchipInterpolator

    shape = PchipInterpolator(sizes, np.log(K / np.sqrt(sizes)))
    return lambda at: np.exp(shape(at)) * np.sqrt(at)


@dataclass(frozen=True, eq=False)
class KCurve(Driver):
    """K for a unit load at rising `sizes`. K/√a is interpolated by a monotone cubic, and never extrapolated."""

    size: Size = field()
    sizes: Floats
    K: Floats
    plane_modulus: float
    tips: int = 1
    error: float = math.nan  # of K
    yields: bool = False  # if so, K does not give J
    turned: bool = False

    def __post_init__(self) -> None:
        vars(self).update(largest=(float(self.sizes[-1]),), edges=(math.inf,))

    def sized(self, size: Size) -> "KCurve":
        return replace(self, size=size)

    def outside(self, for_J: bool = False) -> list[str]:
        if self.sizes[0] * (1 - 1e-9) <= self.size[0] <= self.sizes[-1] * (1 + 1e-9):
            return []
        which = "shorter" if self.size[0] < self.sizes[0] else "longer"
        return [f"a crack of {self.size[0] * self.tips:.3g} mm is {which} than any in the K table"]

    @cached_property
    def _unit_K(self) -> Callable[[Floats], Floats]:
        return interpolated_K(self.sizes, self.K)

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        return self._unit_K(sizes), 0 * sizes

    def K_errors(self) -> Floats:
        return np.full((2, 1), self.error)

    def elastic_J(self, load: float) -> float:
        return float(load * self.intensities(np.array(self.size))[0][0]) ** 2 / self.plane_modulus

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        if self.turned:
            return NEVER
        if self.yields:
            reason = (
                "a table of K has neither the J nor the limit load of a metal that yields. Give the body as a "
                'specimen or a part; or, if it stays elastic until it breaks, say so with assessment.method = "elastic"'
            )
            return Critical(0.0, beyond=reason)
        return Critical(math.sqrt(J / self.elastic_J(1.0)), None if math.isnan(self.error) else self.error)

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        return NEVER

    def driving(self, highest: float) -> Driving:
        loads = np.linspace(0, highest, 100)
        return Driving(loads, *[self.elastic_J(1.0) * loads**2] * 2)

    def reversed(self) -> "KCurve":
        return replace(self, turned=not self.turned)


@dataclass(frozen=True, eq=False)
class StudyTable(Driver):
    """A table of `K_I`, and for a metal that yields of `J` and of the limit load, against a crack's size.

    `names` gives the table's name for each of "K_I", "J", "limit", "size" and "load" that it has. `point` holds its
    other inputs, and `per_size` is its input for a size of 1 mm.
    """

    size: Size = field()
    table: Table
    names: Mapping[str, str]
    point: Mapping[str, Choice]
    per_size: float
    load: float  # of its runs, if that is no input
    plane_modulus: float
    yield_stress: float | None
    tips: int = 1
    edges: Size = (math.inf,)
    turned: bool = False

    def __post_init__(self) -> None:
        largest = self.table.axis(self.names["size"]).high / self.per_size
        vars(self).update(largest=(largest,), edges=(max(self.edges[0], 1.001 * largest),))

    def sized(self, size: Size) -> "StudyTable":
        return replace(self, size=size)

    def outside(self, for_J: bool = False) -> list[str]:
        return self.table.outside(**self.point, **{self.names["size"]: self.per_size * self.size[0]})

    @property
    def loads(self) -> tuple[float, float]:
        """The range of the table's."""
        if "load" not in self.names:
            return self.load, self.load
        return self.table.axis(self.names["load"]).low, self.table.axis(self.names["load"]).high

    def _read(self, key: str, sizes: Floats | float, loads: Floats | float) -> tuple[Floats, Floats]:
        """A response and its relative error, which is the fit's and then the largest of its runs'."""
        point = {**self.point, self.names["size"]: self.per_size * sizes}
        point |= {self.names["load"]: loads} if "load" in self.names else {}
        name = self.names[key]
        value, margin = (read(name, extrapolate=True, **point) for read in (self.table, self.table.margin_at))
        of_runs = self.table.provenance.get("errors_of_runs", {}).get(name, {}).get("max", math.nan)
        return value, margin / np.abs(value) + of_runs

    def intensities(self, sizes: Floats) -> tuple[Floats, Floats]:
        return self._read("K_I", sizes, self.loads[1])[0] / self.loads[1], 0 * sizes

    def K_errors(self) -> Floats:
        return np.full((2, 1), self._read("K_I", self.size[0], self.loads[1])[1])

    def elastic_J(self, load: float) -> float:
        return float(load * self.intensities(np.array(self.size))[0][0]) ** 2 / self.plane_modulus

    def lacks(self, key: str) -> str | None:
        """What the table's study would need for this response."""
        if key in self.names and (key != "J" or "load" in self.names):
            return None
        needed = {"J": "the response J, and the load as a factor that is within_run"}
        needed["limit"] = "assessment.limit_load = true, and that load as a response"
        return f"table {self.table.name} cannot give that for a metal that yields: its study needs {needed[key]}"

    def J(self, loads: Floats) -> tuple[Floats, Floats]:
        """With its relative error. Below the table's lowest load, J/J_elastic leaves 1 as the square of the load."""
        elastic, of_K = self.elastic_J(1.0) * loads**2, 2 * self.K_errors()[0, 0]
        if self.yield_stress is None:
            return elastic, np.full_like(elastic, of_K)
        lowest = self.loads[0]
        J, errors = self._read("J", self.size[0], np.maximum(loads, lowest))
        excess = J / (self.elastic_J(1.0) * max(lowest, 1e-30) ** 2) - 1
        below = elastic * (1 + excess * (loads / max(lowest, 1e-30)) ** 2)
        return np.where(loads < lowest, below, J), errors + np.where(loads < lowest, np.abs(excess), 0)

    def load_at_J(self, J: float, with_error: bool = True) -> Critical:
        if self.turned:
            return NEVER
        if self.yield_stress and (lack := self.lacks("J")):
            return Critical(0.0, beyond=lack)
        highest = self.loads[1] if self.yield_stress else 1.01 * math.sqrt(J / self.elastic_J(1.0))
        load = first_crossing(lambda loads: self.J(loads)[0] - J, highest)
        if not load:
            return Critical(
                highest, beyond=f"J is still below it at {highest:g}, the highest load of {self.table.name}"
            )
        error = float(self.J(np.array(load))[1])
        if math.isnan(error):
            return Critical(load)
        return Critical(load, load / (first_crossing(lambda x: self.J(x)[0] * (1 + error) - J, load) or load) - 1)

    def limit_load(self, flow: Flow, with_error: bool = True) -> Critical:
        if lack := self.lacks("limit"):
            return Critical(0.0, beyond=lack)
        load, error = map(float, self._read("limit", self.size[0], self.loads[1]))
        return Critical(load * flow.stresses[MAIN] / (self.yield_stress or 1), None if math.isnan(error) else error)

    def driving(self, highest: float) -> Driving:
        loads = np.linspace(0, min(highest, self.loads[1]) if self.yield_stress else highest, 200)
        return Driving(loads, self.J(loads)[0], self.elastic_J(1.0) * loads**2)

    def reversed(self) -> "StudyTable":
        return replace(self, turned=not self.turned)
