"""The load against J from a table for any curve."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats
from predictors.curves.flow import FlowCurve
from predictors.curves.form import SOFTENING, curve_inputs, reference, softening, yielding
from predictors.curves.load_curve import Limit, LoadCurve
from regressions import Table

# Over the curve's knee. They go far past any table's range, for the error's band and for extrapolation.
_ELASTIC, _TURNING, _FLOWING = np.arange(-9, -2, 0.125), np.arange(-2, 1.5, 0.02), np.arange(1.5, 5, 0.04)
LEVELS = np.concatenate([_ELASTIC, _TURNING, _FLOWING])
# Those of them between which a table's factor is straight.
ASKED = np.concatenate([_ELASTIC[::4], _TURNING[::3], _FLOWING[:-1:4], _FLOWING[-1:]])
LEAST_ERROR = 5e-4  # of the load, while the body is elastic
# How far a curve's softening may lie from the nearest that the table keeps of its runs. New curves from the fitted
# families reach about 0.43, and a staircase 0.75.
FARTHEST = 0.5


def distances(table: Table, curve: FlowCurve, levels: Floats) -> Floats:
    """From the curve's softening at each level to the nearest of the table's own points."""
    points = table.checks["load_factor"].points
    known, here = np.column_stack([points[name] for name in SOFTENING]), softening(curve, levels)
    squares = ((known**2).sum(axis=1) - 2 * here @ known.T).min(axis=1) + (here**2).sum(axis=1)
    return np.asarray(np.sqrt(np.maximum(squares, 0)))


@lru_cache(maxsize=8)
def _unfamiliar(table: Table, curve: FlowCurve, remedy: str) -> Limit:
    levels = np.log(curve.knee) + np.append(LEVELS[0], np.arange(-3, 4, 0.1))
    far = distances(table, curve, levels) > FARTHEST
    reason = f"the curve's shape leaves the families that table {table.name} was fitted to; {remedy}"
    return Limit(float(levels[np.argmax(far)]) if far.any() else np.inf, reason)


def curve_end(curve: FlowCurve) -> Limit:
    if curve.end == np.inf:
        return Limit(np.inf, "")
    strain = curve.strain(curve.end)
    return Limit(curve.end, f"the reference strain passes the curve's last point, at {strain:.3g}: give a longer one")


@lru_cache(maxsize=8)
def _of_curve(curve: FlowCurve) -> tuple[Floats, Floats, Floats]:
    levels = np.log(curve.knee) + LEVELS
    return levels, reference(curve, levels), yielding(softening(curve, levels))


def yielded_at(curve: FlowCurve, levels: Floats | float) -> Floats:
    """From 0 while the curve is elastic near these levels to 1 once it does not harden."""
    known, _, yielded = _of_curve(curve)
    return np.asarray(np.interp(levels, known, yielded))


def fitted_curve(
    table: Table, curve: FlowCurve, gross_share: float, point: Mapping[str, ArrayLike], reach: Limit, remedy: str
) -> LoadCurve:
    """`point` holds the table's inputs that are the specimen's. `remedy` is for a curve that is unlike the table's."""
    levels, stresses, yielded = _of_curve(curve)
    asked = np.log(curve.knee) + ASKED
    factor, scatter = table.several(("load_factor", "scatter"), {**point, **curve_inputs(curve, asked, gross_share)})
    loads = stresses + np.interp(levels, asked, factor)
    errors = LEAST_ERROR + np.exp(np.interp(levels, asked, scatter)) * yielded
    limit = min(reach, _unfamiliar(table, curve, remedy), key=lambda limit: limit.level)
    return LoadCurve(levels, np.minimum(loads, levels) if curve.elastic else loads, errors, limit)
