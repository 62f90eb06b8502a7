"""What a page of the handbook holds.

Its numbers are definitions: formulas and look-ups in tables, which name each other. The printed grid and the page's
calculator both work from these, one here and one in the browser.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from regressions import Axis, Category, Response, Table, fit_table
from regressions.axes import Choice, Floats
from regressions.table import sheets_of
from spelling.formulas import parse_formula
from studies.json_types import JsonView
from studies.output.result import Listing, Result

Sheet = Mapping[str, Choice]


@dataclass(frozen=True, eq=False)
class Lookup:
    """A table's response, or the bound on its error. Outside the table's range it has no value."""

    table: Table
    response: str
    at: Mapping[str, str] = field(default_factory=dict)  # a formula for each axis that the page calls otherwise
    sheet: Sheet = field(default_factory=dict)  # it may hold choices that the table lacks
    is_error: bool = False

    @property
    def arguments(self) -> list[str]:
        return [self.at.get(axis.name, axis.name) for axis in self.table.axes]

    @property
    def choices(self) -> dict[str, Choice]:
        return {category.name: self.sheet[category.name] for category in self.table.categories}

    @property
    def error(self) -> "Lookup":
        return Lookup(self.table, self.response, self.at, self.sheet, True)

    def __call__(self, arguments: Sequence[Floats]) -> Floats:
        pairs = list(zip(self.table.axes, np.broadcast_arrays(*arguments), strict=True))
        with np.errstate(invalid="ignore", divide="ignore"):
            inside = np.all([np.abs(axis.to_unit(values) - 0.5) <= 0.5 + 1e-9 for axis, values in pairs], axis=0)
        point = {axis.name: np.where(inside, values, axis.low) for axis, values in pairs}
        read = self.table.error_at if self.is_error else self.table
        return np.where(inside, read(self.response, extrapolate=True, **self.choices, **point), np.nan)


Definitions = Mapping[str, str | Lookup]


def evaluate(text: str, definitions: Definitions, known: Mapping[str, ArrayLike]) -> Floats:
    """A formula of what is known and of what is defined. It is NaN wherever a table's range ends."""
    values = {name: np.asarray(value, float) for name, value in known.items()}

    def of_formula(text: str) -> Floats:
        formula = parse_formula(text)
        for name in formula.names - values.keys():
            defined = definitions[name]
            values[name] = (
                of_formula(defined) if isinstance(defined, str) else defined([*map(of_formula, defined.arguments)])
            )
        given = dict(zip(formula.names, np.broadcast_arrays(*(values[name] for name in formula.names)), strict=True))
        if not given:
            return formula({})
        has_value = np.all(np.isfinite(list(given.values())), axis=0)
        result = np.full(has_value.shape, np.nan)
        result[has_value] = formula({name: array[has_value] for name, array in given.items()})
        return result

    return of_formula(text)


def sampled(axes: Mapping[Axis, int | ArrayLike], function: Callable[..., ArrayLike], log: bool = True) -> Lookup:
    """One of our closed forms as a spline, which a browser can read. A count of levels crowds them towards the ends."""
    levels = [
        axis.from_unit(0.5 - 0.5 * np.cos(np.linspace(0, np.pi, each))) if isinstance(each, int) else each
        for axis, each in axes.items()
    ]
    point = {axis.name: grid.ravel() for axis, grid in zip(axes, np.meshgrid(*levels, indexing="ij"), strict=True)}
    samples = {**point, "value": function(**point)}
    return Lookup(
        fit_table("sampled", samples, list(axes), [Response("value", log, log)], "spline", held_out=samples), "value"
    )


@dataclass(frozen=True)
class Field:
    """A number that the reader types."""

    name: str
    label: str
    start: float
    unit: str = ""


@dataclass(frozen=True)
class Line:
    """A curve, or a row of the calculator. Its value and its error are formulas."""

    label: str
    value: str
    error: str | None = None
    unit: str = ""
    is_relative: bool = True  # whether that error is


@dataclass(frozen=True, eq=False)
class Page:
    name: str  # of its file
    title: str
    group: str
    text: Sequence[str]  # paragraphs
    axes: Mapping[Axis, str]  # with their symbols. They are defined by the fields, or else are fields themselves.
    fields: Sequence[Field]
    define: Callable[[Sheet], Definitions]
    symbol: str  # of what the curves show
    curves: Sequence[Line]  # the first is ours; one that a sheet does not define is left out there
    rows: Sequence[Line]
    commands: Sequence[str]
    choices: Sequence[Category] = ()
    case: JsonView | None = None  # that is drawn
    short: Table | None = None  # of its short formulas
    short_text: str = ""
    published: Callable[[], Result] | None = None  # grids and plots in place of the usual grid
    more_grids: Callable[[], Sequence[Listing]] = tuple  # printed after those
    facts: Sequence[tuple[str, str]] = ()  # of how its table was made

    @property
    def sheets(self) -> list[dict[str, Choice]]:
        return sheets_of(self.choices)

    def start(self, sheet: Sheet) -> dict[str, float]:
        """Where the calculator's first values lie on the axes."""
        typed = {each.name: each.start for each in self.fields}
        return {axis.name: float(evaluate(axis.name, self.define(sheet), typed)) for axis in self.axes}


def is_defined(line: Line, definitions: Definitions, known: Sequence[str] = ()) -> bool:
    names = parse_formula(line.value).names.difference(known)
    direct = [each for name in names if isinstance(each := definitions.get(name), str)]
    return names <= definitions.keys() and all(is_defined(Line("", text), definitions, known) for text in direct)
