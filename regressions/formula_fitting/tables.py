"""From a smooth table to one of formulas.

A formula is fitted to many points of the smooth fit, its guide, and not to the few runs. So it cannot swing between
them, and its error is its distance from the guide plus the guide's own.
"""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from regressions.axes import Axis, Floats, Response
from regressions.fitting import Sheet, split_sheets, with_checks
from regressions.formula import FormulaFit, values_of
from regressions.formula_fitting.own_form import fitted_form
from regressions.formula_fitting.poles import require_no_pole
from regressions.formula_fitting.search import Found, shortest
from regressions.smooth import Smooth
from regressions.table import Columns, Table
from spelling.formulas import parse_formula, product

POINTS = 2500  # for each input, at which a formula must hold
MOST_CORNERS = 64
GUIDE_SHARE = 0.5  # of the guide's bound, which is wide, that the formula leaves room for
LEAST_ALLOWED = 0.4  # of the target, however unsure the guide is


@dataclass(frozen=True)
class Recipe:
    """How one response becomes a formula. The texts are in the names of the axes."""

    target: float  # a fraction if the response's errors are relative, and otherwise in its unit
    base: str | None = None  # a factor of the formula
    form: str | None = None  # or the whole of it, but for its constants
    terms: tuple[str, ...] = ()  # that the search may use beside the axes


def covering(dimension: int) -> Floats:
    """Points of the unit box: its corners, and then random ones that crowd towards its faces and often lie on them."""
    rng = np.random.default_rng(0)
    corners = list(itertools.islice(itertools.product((0.0, 1.0), repeat=dimension), MOST_CORNERS))
    spread = 0.5 + 0.51 * np.sin(np.pi * rng.uniform(-0.5, 0.5, (POINTS * min(dimension, 6), dimension)))
    inner = np.clip(spread, 0, 1)
    return np.vstack([corners, inner[((inner > 0) & (inner < 1)).any(axis=1)]])


def over_bases(samples: Columns, responses: list[Response], recipes: Mapping[str, Recipe]) -> Columns:
    """The samples for the guide. A base takes out what is steepest, so that far fewer runs are needed."""
    based = {r.name: base for r in responses if r.log and r.name in recipes and (base := recipes[r.name].base)}
    return {**samples, **{name: samples[name] / parse_formula(base)(samples) for name, base in based.items()}}


def as_fit(found: Found, axes: tuple[Axis, ...], log: bool, base: str | None, allowed: Floats) -> FormulaFit:
    """`allowed` turns the search's misses into errors."""
    lengths, least = [], np.inf
    for count, misses in found.lengths.items():
        if (error := float(f"{(misses * allowed).max():.3g}")) < least or count == found.constants:
            lengths.append((count, least := error))
    return FormulaFit(
        product(base or "1", found.text), found.constants, axes, log, base if log else None, tuple(lengths)
    )


def _sought(guide: Table, response: Response, recipe: Recipe, sheet: Sheet) -> FormulaFit:
    x = covering(len(guide.axes))
    point = {axis.name: axis.from_unit(column) for axis, column in zip(guide.axes, x.T, strict=True)}
    values, unsure = (
        read(response.name, extrapolate=True, **sheet.choices, **point) for read in (guide, guide.error_at)
    )
    allowed = np.maximum(recipe.target - GUIDE_SHARE * np.nan_to_num(unsure), LEAST_ALLOWED * recipe.target)
    base = values_of(recipe.base or "1", guide.axes, x)
    values = values if response.log else values / base
    margins = allowed * (np.abs(values) if response.relative else 1 / base)
    found = shortest(point, values, margins, recipe.terms)
    fit = as_fit(found, guide.axes, response.log, recipe.base, allowed)
    require_no_pole(fit.text, guide.axes, x)
    return fit


def _of_form(guide: Table, response: Response, form: str, sheet: Sheet, values: Floats) -> FormulaFit:
    scales = np.abs(values) if response.relative else np.ones(len(values))
    x = covering(len(guide.axes))
    text, constants = fitted_form(form, guide.axes, sheet.x, values, scales, x)
    if response.log and values_of(text, guide.axes, x).min() <= 0:
        raise ValueError("its best fit falls below zero inside the range, and the response does not")
    return FormulaFit(text, len(constants), guide.axes, response.log)


def with_formulas(
    guide: Table, recipes: Mapping[str, Recipe], samples: Columns, held_out: Columns | None, runs: ArrayLike | None
) -> Table:
    """`guide` is the smooth table of `over_bases`. A response that has no recipe stays smooth."""
    fits, sheets = dict(guide.fits), list(split_sheets(samples, guide.axes, guide.categories))
    for name, recipe in recipes.items():
        response = guide.response(name)
        try:
            fits[name] = [
                _of_form(guide, response, recipe.form, sheet, samples[name][sheet.rows])
                if recipe.form
                else _sought(guide, response, recipe, sheet)
                for sheet in sheets
            ]
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    guides = {name: [fit for fit in each if isinstance(fit, Smooth)] for name, each in guide.fits.items()}
    return with_checks(replace(guide, model="formula", fits=fits, guides=guides), samples, held_out, runs)
