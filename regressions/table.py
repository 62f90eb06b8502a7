"""A fitted table: its range, its values and its measured error."""

import itertools
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from regressions.axes import Axis, Category, Choice, Floats, Response, to_units
from regressions.bounds import Bound, SplineBounds, bound_of, guide_through
from regressions.formula import FormulaFit
from regressions.layers import Layers
from regressions.network import Network
from regressions.polynomial import Polynomial
from regressions.smooth import Smooth
from regressions.spline import Spline, on_one_grid, together

Model = Spline | Polynomial | Smooth | FormulaFit | Network | Layers
# Those that any study can ask for. A network needs to be told more than its samples.
MODELS: dict[str, type[Spline | Polynomial | Smooth]] = {"spline": Spline, "polynomial": Polynomial, "smooth": Smooth}
NETWORKS = "network", "layers"
Column = NDArray[Any]  # of numbers or of choices
Columns = Mapping[str, Column]
SHIPPED = Path(__file__).parent / "tables"


class OutOfRangeError(ValueError):
    """A point is outside a table's range, and extrapolation was not asked for.

    Examples
    --------
    >>> import cracktip as ct
    >>> issubclass(ct.OutOfRangeError, ValueError)
    True
    """


def refuse_outside(problems: Collection[str], extrapolate: bool) -> None:
    if problems and not extrapolate:
        raise OutOfRangeError("; ".join(problems) + "; --extrapolate goes outside it, with an unknown error")


@dataclass(frozen=True)
class Errors:
    """Sizes of the error at points that the fit did not use: fractions if `relative`, else in the response's unit.

    Attributes
    ----------
    max, p95, rms : float
    count : int
        Of the points.
    relative : bool

    Examples
    --------
    >>> from regressions import load_table
    >>> load_table("h1").errors().p95 < 0.05
    True
    """

    max: float
    p95: float
    rms: float
    count: int
    relative: bool


@dataclass(frozen=True, eq=False)
class Checks:
    """The points at which the error of one response was measured."""

    points: Columns  # by axis or category
    true: Floats
    fitted: Floats

    @classmethod
    def none(cls, axes: Sequence[Axis]) -> "Checks":
        """Of a response whose error is not measured."""
        return cls({axis.name: np.empty(0) for axis in axes}, np.empty(0), np.empty(0))


def sheet_index(categories: Sequence[Category], point: Mapping[str, ArrayLike]) -> NDArray[np.intp]:
    index = np.zeros((), np.intp)
    for category in categories:
        index = index * len(category.choices) + category.index(point[category.name])
    return index


def _each(functions: Sequence[Callable[[Floats], Floats]], x: Floats) -> Floats:
    return np.array([function(x) for function in functions])


def sheets_of(categories: Sequence[Category]) -> list[dict[str, Choice]]:
    names = [category.name for category in categories]
    return [dict(zip(names, row, strict=True)) for row in itertools.product(*(c.choices for c in categories))]


@dataclass(frozen=True, eq=False)
class Table:
    """A fit that knows its range and its measured error. Call it with its inputs by name, in the samples' units.

    Outside its range it raises `OutOfRangeError`, unless `extrapolate=True`.

    Attributes
    ----------
    name, axes, categories, responses, model, provenance, source
    fits, guides, checks, checked_by
        The models of each response, and the points at which their error was measured, and how.

    Examples
    --------
    >>> from regressions import load_table
    >>> load_table("h1").axis("hardening_exponent").low
    1.0
    """

    name: str
    axes: tuple[Axis, ...]
    categories: tuple[Category, ...]
    responses: tuple[Response, ...]
    model: str
    fits: Mapping[str, Sequence[Model]] = field(repr=False)  # by response, one for each sheet
    checks: Mapping[str, Checks] = field(repr=False)  # by response
    checked_by: str  # "held-out" or "cross-validation"
    provenance: Mapping[str, Any] = field(default_factory=dict, repr=False)
    source: Path | None = None  # the file it was read from
    # By response and sheet: a smooth fit of the same samples, which shows where a polynomial or a formula is off.
    guides: Mapping[str, Sequence[Smooth]] = field(default_factory=dict, repr=False)
    _bounds: dict[tuple[str, int], Bound] = field(default_factory=dict, init=False, repr=False)
    _joint: dict[tuple[tuple[str, ...], int, bool], Callable[[Floats], Floats]] = field(
        default_factory=dict, init=False, repr=False
    )

    @property
    def shipped(self) -> bool:
        return self.source is not None and self.source.parent == SHIPPED.resolve()

    @cached_property
    def _input_set(self) -> set[str]:
        return set(self.inputs)

    @property
    def inputs(self) -> list[str]:
        return [category.name for category in self.categories] + [axis.name for axis in self.axes]

    @property
    def sheets(self) -> list[dict[str, Choice]]:
        return sheets_of(self.categories)

    def axis(self, name: str) -> Axis:
        for axis in self.axes:
            if axis.name == name:
                return axis
        raise ValueError(f"table {self.name} has no axis '{name}'. Allowed: {', '.join(a.name for a in self.axes)}")

    def response(self, name: str | None = None) -> Response:
        """The response of that name, which a table with only one does not need."""
        for response in self.responses:
            if response.name == name or (name is None and len(self.responses) == 1):
                return response
        raise ValueError(f"name a response of table {self.name}. Allowed: {', '.join(self.fits)}")

    def outside(self, /, **point: ArrayLike) -> list[str]:
        """A sentence for each given axis on which the point is out of range: the warnings of an extrapolation."""
        self._refuse_unknown(point, self.inputs)
        found = (axis.outside(point[axis.name]) for axis in self.axes if axis.name in point)
        return [f"{sentence}, the range of table {self.name}" for sentence in found if sentence]

    def __call__(self, response: str | None = None, /, *, extrapolate: bool = False, **point: ArrayLike) -> Floats:
        """The response at a point, given by keyword. Arrays broadcast, of numbers and of choices alike."""
        wanted = self.response(response)
        return wanted.restore(self._on_sheets(self.fits[wanted.name].__getitem__, point, extrapolate))[()]

    def error_at(self, response: str | None = None, /, *, extrapolate: bool = False, **point: ArrayLike) -> Floats:
        """A bound on the fit's error at a point: a fraction if the response's errors are relative, else in its unit.

        It varies by region, and is NaN where the table's runs cannot show it. Outside the range it does not hold.
        """
        wanted = self.response(response)
        if not wanted.relative:
            return self.margin_at(response, extrapolate=extrapolate, **point)
        bound = self._on_sheets(partial(self._bound, wanted.name), point, extrapolate)
        if wanted.log:
            return np.expm1(bound)[()]
        return np.asarray(bound / np.abs(self(response, extrapolate=extrapolate, **point)))[()]

    def margin_at(self, response: str | None = None, /, *, extrapolate: bool = False, **point: ArrayLike) -> Floats:
        """That bound in the response's own unit, whether or not its errors are relative."""
        wanted = self.response(response)
        bound = self._on_sheets(partial(self._bound, wanted.name), point, extrapolate)
        if not wanted.log:
            return bound[()]
        return np.asarray(np.expm1(bound) * self(response, extrapolate=extrapolate, **point))[()]

    def several(self, names: tuple[str, ...], point: Mapping[str, ArrayLike], bounds: bool = False) -> Floats:
        """Some responses along a new first axis, or their `bounds`, on the fit's own scale: a logarithm stays one.

        It extrapolates without a word, and takes one sheet. It is much quicker than asking for each in turn.
        """
        sheets, x, shape = self._placed(point, True)
        key = names, int(sheets.item()), bounds
        if key not in self._joint:
            parts: list[Any] = [self._bound(name, key[1]) if bounds else self.fits[name][key[1]] for name in names]
            self._joint[key] = partial(_each, parts)
            if on_one_grid([self.fits[name][key[1]] for name in names]):
                self._joint[key] = SplineBounds(parts) if bounds else together(parts)
        return self._joint[key](x).reshape(len(names), *shape)

    def largest_error(self, response: str | None = None, /, **sheet: Choice) -> float:
        """The largest `error_at` in the range, over the whole table or the sheets with the given choices."""
        self._refuse_unknown(sheet, [category.name for category in self.categories])
        name, largest = self.response(response).name, []
        for number, choices in enumerate(self.sheets):
            if sheet.items() <= choices.items():
                probes = self._bound(name, number).probes
                point = {axis.name: axis.from_unit(column) for axis, column in zip(self.axes, probes.T, strict=True)}
                largest.append(self.error_at(name, extrapolate=True, **choices, **point).max())
        return float(np.max(largest))

    def _placed(
        self, point: Mapping[str, ArrayLike], extrapolate: bool
    ) -> tuple[NDArray[np.intp], Floats, tuple[int, ...]]:
        """The sheets, a row of unit coordinates for each point, and the shape that the points broadcast to."""
        if point.keys() != self._input_set:
            self._refuse_unknown(point, self.inputs)
            raise ValueError(f"table {self.name} also needs {', '.join(x for x in self.inputs if x not in point)}")
        sheets, given = sheet_index(self.categories, point), [point[axis.name] for axis in self.axes]
        arrays = {number: each for number, each in enumerate(given) if not isinstance(each, float)}
        shapes = {sheets.shape, *map(np.shape, arrays.values())} - {()}
        shape = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
        columns = np.empty((*shape, len(given)))
        columns[...] = [each if isinstance(each, float) else 1.0 for each in given]
        for number, values in arrays.items():
            columns[..., number] = values
        x = self._to_units(columns.reshape(-1, len(given)) if given else columns.reshape(math.prod(shape), 0))
        if not (x.size and np.abs(x - 0.5).max() <= (1e300 if extrapolate else 0.5)):  # or else there is nothing to say
            refuse_outside(self.outside(**point), extrapolate)
        return sheets, x, shape

    def _on_sheets(
        self,
        function_of: Callable[[int], Callable[[Floats], Floats]],
        point: Mapping[str, ArrayLike],
        extrapolate: bool,
    ) -> Floats:
        """At each point, the function of its sheet, which takes unit coordinates."""
        sheets, x, shape = self._placed(point, extrapolate)
        if sheets.size == 1:
            values = function_of(sheets.item())(x)
        else:
            values = np.empty(len(x))
            for sheet in np.unique(sheets):
                rows = np.broadcast_to(sheets, shape).ravel() == sheet
                values[rows] = function_of(sheet)(x[rows])
        return values.reshape(shape)

    @cached_property
    def _to_units(self) -> Callable[[Floats], Floats]:
        return to_units(self.axes)

    def _bound(self, name: str, sheet: int) -> Bound:
        if (name, sheet) not in self._bounds:
            checks, fit = self.checks[name], self.fits[name][sheet]
            rows = np.broadcast_to(sheet_index(self.categories, checks.points), len(checks.true)) == sheet
            x = np.column_stack([axis.to_unit(checks.points[axis.name][rows]) for axis in self.axes])
            y, held_out = self.response(name).transform(checks.true[rows]), self.checked_by == "held-out"
            guide = self.guides[name][sheet] if name in self.guides else None
            if guide is None and isinstance(fit, Polynomial) and not held_out and len(y) > 2:
                guide = guide_through(x, y)  # a file of release 0.1.0 has none, but these checks are its samples
            count = len(y) if held_out else 0
            self._bounds[name, sheet] = bound_of(fit, guide, x[:count], y[:count], self.response(name).log)
        return self._bounds[name, sheet]

    def errors(self, response: str | None = None, /, **sheet: Choice) -> Errors:
        """The measured error, over the whole table or the sheets with the given choices. NaN if none was measured."""
        self._refuse_unknown(sheet, [category.name for category in self.categories])
        wanted = self.response(response)
        checks = self.checks[wanted.name]
        rows = np.ones(len(checks.true), bool)
        for category in self.categories:
            if category.name in sheet:
                rows &= category.index(checks.points[category.name]) == category.index(sheet[category.name])
        sizes = np.sort(abs(wanted.error(checks.fitted[rows], checks.true[rows])))
        if not len(sizes):
            return Errors(np.nan, np.nan, np.nan, 0, wanted.relative)
        p95 = sizes[int(np.ceil(0.95 * len(sizes))) - 1]  # the least size that 95% of the points are within
        return Errors(float(sizes[-1]), float(p95), float(np.sqrt(np.mean(sizes**2))), len(sizes), wanted.relative)

    def _refuse_unknown(self, given: Collection[str], allowed: Sequence[str]) -> None:
        if unknown := [name for name in given if name not in allowed]:
            raise ValueError(f"table {self.name} does not take '{unknown[0]}' here. Allowed: {', '.join(allowed)}")
