"""From paths of load against J to the networks of a table for any curve. Nothing here knows a specimen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from predictors.arrays import Floats
from predictors.curves.fitted import LEAST_ERROR
from predictors.curves.flow import FlowCurve
from predictors.curves.form import CURVE_AXES, SOFTENING, curve_inputs, reference, yielding
from regressions import Axis, Response
from regressions.layers import FOLDS, Layers, Runs
from regressions.table import Checks

RESPONSES = Response("load_factor", log=True), Response("K_factor", log=True), Response("scatter", log=True)
# Where a path is sampled, over the curve's knee: closely where it turns.
SAMPLED = np.concatenate([np.arange(-2.5, -0.9, 0.4), np.arange(-0.9, 0.6, 0.125), np.arange(0.6, 4, 0.16)])
COVERED = 0.97  # of a sheet's cross-validated misses, by its scatter
KEPT = 150  # of a sheet's cross-validated points, in the table's file
CURVE_SCALE = 1.5


@dataclass(frozen=True, eq=False)
class Path:
    """One run, in the logarithms of `LoadCurve`."""

    curve: FlowCurve
    levels: Floats
    loads: Floats
    gross_share: float
    sizes: Mapping[str, Floats]
    K_factor: float  # the run's K over the handbook's

    def loads_at(self, levels: Floats) -> Floats:
        """Where each level is first reached: J can stall, or even fall, while a whole plate yields."""
        from scipy.interpolate import PchipInterpolator

        new = np.append(True, self.levels[1:] > np.maximum.accumulate(self.levels)[:-1] + 1e-6)
        if not new.all():  # the point at which J regains its highest value lies between two increments
            regained = np.flatnonzero(new[1:] & ~new[:-1]) + 1
            tops = np.maximum.accumulate(self.levels)[regained - 1] + 1e-6
            loads = [
                np.interp(x, self.levels[i - 1 : i + 1], self.loads[i - 1 : i + 1])
                for x, i in zip(tops, regained, strict=True)
            ]
            known, order = np.unique(np.append(self.levels[new], tops), return_index=True)
            return np.asarray(PchipInterpolator(known, np.append(self.loads[new], loads)[order])(levels))
        return np.asarray(PchipInterpolator(self.levels, self.loads)(levels))


@dataclass(frozen=True, eq=False)
class Sheet:
    fits: dict[str, Layers]
    checks: dict[str, Checks]


def _samples(path: Path, number: int, sizes: Sequence[Axis]) -> tuple[Floats, Floats]:
    """The unit points and ln load_factor. Each run's levels are shifted, so that together they leave no gap."""
    levels = np.log(path.curve.knee) + SAMPLED + 0.125 * (number * 0.618 % 1)
    levels = levels[(levels > path.levels[0]) & (levels < path.levels.max())]
    point = {**curve_inputs(path.curve, levels, path.gross_share), **path.sizes}
    x = np.column_stack(np.broadcast_arrays(*(axis.to_unit(point[axis.name]) for axis in (*CURVE_AXES, *sizes))))
    return x, path.loads_at(levels) - reference(path.curve, levels)


def ranked_checks(axes: Sequence[Axis], x: Floats, true: Floats, fitted: Floats, count: int, of: Response) -> Checks:
    """Points evenly spaced in the rank of their miss, up to the worst, so that they have the errors of them all."""
    ranked = np.argsort(abs(fitted - true))
    kept = np.sort(ranked[np.unique(np.linspace(0, len(x) - 1, count).round().astype(int))])
    points = {axis.name: axis.from_unit(x[kept, i]).round(3) + 0.0 for i, axis in enumerate(axes)}
    return Checks(points, of.restore(true[kept]).round(5), of.restore(fitted[kept]).round(5))


def fit_with_scatter(
    x: Floats,
    y: Floats,
    runs: Runs,
    scales: Floats,
    widths: Sequence[int],
    steps: int,
    members: int,
    lifts: Floats | float = 1.0,
) -> tuple[Layers, Floats, Layers, Floats]:
    """A network and its cross-validated values; and that of its misses, with the factor on it that each point needs."""
    fit = Layers.fit(x, y, runs, scales, len(SOFTENING), widths, steps, members, lifts)
    unseen = fit.cross_validate(x, y, runs)
    misses, soft = abs(unseen - y), np.maximum(yielding(2 * x[:, : len(SOFTENING)] - 1), 0.02)
    missed = np.log((misses + LEAST_ERROR / 2) / soft)
    scatter = Layers.fit(x, missed, runs, scales, 0, (16, 16), 2000, FOLDS)
    return fit, unseen, scatter, (misses - LEAST_ERROR) / soft / np.exp(scatter.cross_validate(x, missed, runs))


def fit_pair(pair: Sequence[Sequence[Path]], sizes: Mapping[Axis, float]) -> list[Sheet]:
    """Two sheets that are alike, such as one specimen in its two states, and so learn from each other's runs.

    `sizes` gives the specimen's axes, each with its scale for `Layers.fit`.
    """
    paths = [(side, path) for side, own in enumerate(pair) for path in own]
    axes, of_curve = (*CURVE_AXES, *sizes), len(CURVE_AXES)
    blocks = [_samples(path, number, list(sizes)) for number, (_, path) in enumerate(paths)]
    runs = np.repeat(np.arange(len(paths)), [len(y) for _, y in blocks])
    sides = np.array([side for side, _ in paths])[runs]
    x, y = np.column_stack([np.vstack([x for x, _ in blocks]), sides]), np.concatenate([y for _, y in blocks])
    scales = np.array([*[CURVE_SCALE] * of_curve, *sizes.values(), 0.3])

    load, unseen, scatter, needed = fit_with_scatter(x, y, runs, scales, (24, 24), 4000, 2 * FOLDS)
    first = np.flatnonzero(np.diff(runs, prepend=-1))
    K = np.log([path.K_factor for _, path in paths])
    of_sizes = np.array([*[0] * of_curve, *np.minimum(5 * scales[of_curve:-1], 1), 0.1])
    K_fit = Layers.fit(x[first], K, runs[first], of_sizes, 0, (6, 6), 4000, FOLDS)
    K_unseen = K_fit.cross_validate(x[first], K, runs[first])

    sheets = []
    for side in range(len(pair)):
        rows, own = sides == side, sides[first] == side
        fits = load, K_fit, scatter.shifted(float(np.log(np.quantile(needed[rows], COVERED))))
        checks = (
            ranked_checks(axes, x[rows], y[rows], unseen[rows], KEPT, RESPONSES[0]),
            ranked_checks(axes, x[first][own], K[own], K_unseen[own], 20, RESPONSES[1]),
            Checks.none(axes),
        )
        names = [response.name for response in RESPONSES]
        at_side = [fit.with_last_axis_at(side) for fit in fits]
        sheets.append(Sheet(dict(zip(names, at_side, strict=True)), dict(zip(names, checks, strict=True))))
    return sheets
