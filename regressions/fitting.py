"""From samples to a table with a measured error."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from regressions.axes import Axis, Category, Choice, Floats, Response
from regressions.bounds import SAFETY, guide_through
from regressions.formula import FormulaFit
from regressions.network import Network
from regressions.polynomial import Polynomial
from regressions.table import MODELS, Checks, Columns, Model, Table, sheet_index, sheets_of


@dataclass(frozen=True, eq=False)
class Sheet:
    """The samples of one combination of choices."""

    choices: Mapping[str, Choice]
    rows: NDArray[np.intp]
    x: Floats  # on the unit scale


def split_sheets(samples: Columns, axes: Sequence[Axis], categories: Sequence[Category]) -> Iterator[Sheet]:
    x = np.column_stack([axis.to_unit(samples[axis.name]) for axis in axes])
    index = np.broadcast_to(sheet_index(categories, samples), len(x))
    for number, choices in enumerate(sheets_of(categories)):
        rows = np.flatnonzero(index == number)
        yield Sheet(choices, rows, x[rows])


def _checked(samples: Mapping[str, ArrayLike], inputs: Sequence[str], responses: Sequence[Response]) -> Columns:
    names = [*inputs, *(response.name for response in responses)]
    if len(set(names)) < len(names) or "extrapolate" in inputs:
        raise ValueError(f"axes and responses need distinct names other than 'extrapolate', not {', '.join(names)}")
    if missing := [name for name in names if name not in samples]:
        raise ValueError(f"the samples have no column {', '.join(missing)}")
    columns = {name: np.asarray(samples[name]) for name in names}
    if len({column.shape for column in columns.values()}) > 1 or columns[names[0]].ndim != 1:
        raise ValueError("the samples must be columns of one length")
    for response in responses:
        values = columns[response.name] = columns[response.name].astype(float)
        if not np.isfinite(values).all():
            raise ValueError(f"{response.name} is not a finite number in every sample")
        if response.log and (values <= 0).any():
            raise ValueError(f"{response.name} goes down to {values.min():g}, so its logarithm cannot be fitted")
        if response.relative and (values == 0).any():
            raise ValueError(f"{response.name} is 0 in a sample, so its error must be absolute, not relative")
    return columns


def _fit_sheet(sheet: Sheet, y: Floats, model: str, degree: int) -> Model:
    try:
        if len(y) < 2 or not (np.ptp(sheet.x, axis=0) > 0).all():
            raise ValueError("a fit needs samples at two or more values of every axis")
        if model == "spline" and (np.ptp(sheet.x, axis=0) < 1 - 1e-8).any():
            raise ValueError("a spline needs levels at both ends of every axis")
        return Polynomial.fit(sheet.x, y, degree) if model == "polynomial" else MODELS[model].fit(sheet.x, y)
    except ValueError as error:
        raise ValueError("".join(f"{choice}: " for choice in sheet.choices.values()) + str(error)) from None


def cross_validate(table: Table, samples: Columns, response: str, runs: ArrayLike | None = None) -> Floats:
    """Each sample that `table` was fitted to, as predicted without its run. NaN where that cannot be done."""
    wanted = table.response(response)
    y = wanted.transform(np.asarray(samples[response], float))
    labels = np.arange(len(y)) if runs is None else np.asarray(runs, np.intp)
    predicted = np.empty(len(y))
    for number, sheet in enumerate(split_sheets(samples, table.axes, table.categories)):
        fit, groups = table.fits[response][number], labels[sheet.rows]
        if np.ptp(groups) == 0:  # one run gave the whole sheet, so only single points can be left out
            groups = sheet.rows
        if isinstance(fit, Network):
            raise ValueError("a stored network does not say which runs its members saw")
        if isinstance(fit, FormulaFit):  # without a run, it would move as its guide does
            predicted[sheet.rows] = table.guides[response][number].cross_validate(sheet.x, fit(sheet.x), groups)
        else:
            predicted[sheet.rows] = fit.cross_validate(sheet.x, y[sheet.rows], groups)
    return wanted.restore(predicted)


def unseen_error(table: Table, response: str) -> float:
    """What the error is likely to be in the fit's worst region, which no held-out run need have visited."""
    return table.largest_error(response) / SAFETY


def fit_table(
    name: str,
    samples: Mapping[str, ArrayLike],
    axes: Sequence[Axis | Category],
    responses: Sequence[Response],
    model: str = "smooth",
    *,
    degree: int = 2,
    held_out: Mapping[str, ArrayLike] | None = None,
    runs: ArrayLike | None = None,
    provenance: Mapping[str, Any] | None = None,
) -> Table:
    """Fit columns of samples. The error is measured on `held_out`, or without it by cross-validation.

    Samples with the same number in `runs` are not independent, and cross-validation leaves them out together.

    Parameters
    ----------
    name : str
    samples, held_out : dict of arrays
        A column for each axis and each response, in any units.
    axes, responses : lists of Axis or Category, and of Response
    model, degree
        "smooth", "spline", or "polynomial" of that degree.
    runs, provenance
        The run of each sample, and whatever says how they were made.

    Examples
    --------
    >>> from regressions import Axis, Response, fit_table
    >>> samples = {"x": [1, 2, 3, 4, 5], "y": [1, 4, 9, 16, 25]}
    >>> round(float(fit_table("squares", samples, [Axis("x", 1, 5)], [Response("y")], "polynomial")(x=2.5)), 6)
    6.25
    """
    if model not in MODELS:
        raise ValueError(f"unknown model '{model}'. Allowed: {', '.join(MODELS)}")
    numeric = tuple(axis for axis in axes if isinstance(axis, Axis))
    categories = tuple(axis for axis in axes if isinstance(axis, Category))
    if not numeric or not responses:
        raise ValueError("a table needs at least one numeric axis and one response")
    inputs = [category.name for category in categories] + [axis.name for axis in numeric]
    columns = _checked(samples, inputs, responses)
    for axis in numeric:
        if problem := axis.outside(columns[axis.name]):
            raise ValueError(f"a sample at {problem}")
    sheets = list(split_sheets(columns, numeric, categories))
    fits = {
        r.name: [_fit_sheet(sheet, r.transform(columns[r.name][sheet.rows]), model, degree) for sheet in sheets]
        for r in responses
    }
    checked_by = "cross-validation" if held_out is None else "held-out"
    table = Table(name, numeric, categories, tuple(responses), model, fits, {}, checked_by, provenance or {})
    if model == "polynomial":
        guides = {
            r.name: [guide_through(sheet.x, r.transform(columns[r.name][sheet.rows])) for sheet in sheets]
            for r in responses
        }
        table = replace(table, guides=guides)
    return with_checks(table, columns, None if held_out is None else _checked(held_out, inputs, responses), runs)


def with_checks(table: Table, columns: Columns, held_out: Columns | None, runs: ArrayLike | None) -> Table:
    """With its error measured on `held_out`, or else by cross-validation on the samples that it was fitted to."""
    others, inputs = columns if held_out is None else held_out, table.inputs
    points, checks = {key: others[key] for key in inputs}, {}
    for key in table.fits:
        if held_out is None:
            fitted = cross_validate(table, columns, key, runs)
        else:
            fitted = table(key, extrapolate=False, **points)
        known = np.isfinite(fitted)
        checks[key] = Checks({axis: points[axis][known] for axis in inputs}, others[key][known], fitted[known])
    return replace(table, checks=checks)
