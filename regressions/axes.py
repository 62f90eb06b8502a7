"""What a table is a function of, and what it gives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Choice = str | bool | float
Stored = dict[str, Any]  # a part of a table's file, as JSON


@dataclass(frozen=True)
class Axis:
    """A numeric input, in the unit of its samples.

    Models see it on a unit scale: 0 at `low`, 1 at `high`, linear in the value or its logarithm.

    Parameters
    ----------
    name : str
    low, high : float
    log : bool

    Examples
    --------
    >>> from regressions import Axis
    >>> float(Axis("x", 1, 100, log=True).to_unit(10))
    0.5
    """

    name: str
    low: float
    high: float
    log: bool = False

    def __post_init__(self) -> None:
        if not (math.isfinite(self.low) and math.isfinite(self.high) and self.low < self.high):
            raise ValueError(f"{self.name}: the range must rise, not run from {self.low:g} to {self.high:g}")
        if self.log and self.low <= 0:
            raise ValueError(f"{self.name}: a log scale needs values above 0, not {self.low:g}")

    def to_unit(self, values: ArrayLike) -> Floats:
        values = np.asarray(values, float)
        if self.log:
            return np.log(values / self.low) / math.log(self.high / self.low)
        return (values - self.low) / (self.high - self.low)

    def from_unit(self, unit: ArrayLike) -> Floats:
        unit = np.asarray(unit, float)
        return self.low * (self.high / self.low) ** unit if self.log else self.low + (self.high - self.low) * unit

    def outside(self, values: ArrayLike) -> str | None:
        """A sentence on the value that is furthest out of range, if any is. Rounding at an end is forgiven."""
        values = np.asarray(values, float)
        if not values.size:
            return None
        least, most = float(values.min()), float(values.max())
        if not (math.isfinite(least) and math.isfinite(most)):
            raise ValueError(f"{self.name} must be a finite number")
        if self.log and least <= 0:
            raise ValueError(f"{self.name} must be above 0, not {least:g}: the table uses its logarithm")
        below, above = -self.to_unit(least), self.to_unit(most) - 1
        if max(below, above) <= 1e-9:
            return None
        return f"{self.name} = {least if below > above else most:.6g} is outside {self.low:g} to {self.high:g}"


def to_units(axes: Sequence[Axis]) -> Callable[[Floats], Floats]:
    """`Axis.to_unit` for a column of each axis at once, in place."""
    logs, lows = np.flatnonzero([axis.log for axis in axes]), np.array([axis.low for axis in axes], float)
    spans = np.array([math.log(axis.high / axis.low) if axis.log else axis.high - axis.low for axis in axes], float)
    starts = np.where([axis.log for axis in axes], 0, lows)

    return partial(_converted, logs, lows[logs], starts, spans)  # which pickles, as a table must


def _converted(logs: NDArray[np.intp], lows: Floats, starts: Floats, spans: Floats, values: Floats) -> Floats:
    with np.errstate(all="ignore"):
        values[:, logs] = np.log(values[:, logs] / lows)
        values -= starts
        values /= spans
    return values


@dataclass(frozen=True)
class Category:
    """An input with named choices. A table has one sheet for each combination of its categories' choices.

    Parameters
    ----------
    name : str
    choices : tuple

    Examples
    --------
    >>> from regressions import Category
    >>> int(Category("state", ("plane-stress", "plane-strain")).index("plane-strain"))
    1
    """

    name: str
    choices: tuple[Choice, ...]

    def __post_init__(self) -> None:
        if not self.choices or len(set(self.choices)) < len(self.choices):
            raise ValueError(f"{self.name}: give at least one choice, and each only once")

    def index(self, values: ArrayLike) -> NDArray[np.intp]:
        if isinstance(values, str) and values in self.choices:
            return np.array(self.choices.index(values), np.intp)
        values = np.asarray(values)
        index = np.full(values.shape, -1, np.intp)
        for position, choice in enumerate(self.choices):
            index[values == choice] = position
        if (index < 0).any():
            allowed = ", ".join(map(str, self.choices))
            raise ValueError(f"{self.name} = '{values[index < 0].flat[0]}' is not in the table. Allowed: {allowed}")
        return index


@dataclass(frozen=True)
class Response:
    """An output, in the unit of its samples. With `log`, its logarithm is what is fitted.

    Parameters
    ----------
    name : str
    log, relative : bool
        Whether its logarithm is fitted, and whether its errors are fractions.

    Examples
    --------
    >>> from regressions import Response
    >>> Response("J", log=True).relative
    True
    """

    name: str
    log: bool = False
    relative: bool = True  # errors are fitted/true − 1; otherwise fitted − true, for an output that passes through 0

    def transform(self, values: Floats) -> Floats:
        return np.log(values) if self.log else values

    def restore(self, values: Floats) -> Floats:
        return np.exp(values) if self.log else values

    def error(self, fitted: Floats, true: Floats) -> Floats:
        return fitted / true - 1 if self.relative else fitted - true
