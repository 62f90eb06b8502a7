"""Where to add runs. The choice rests on cross-validation alone, so held-out runs stay a fair test of the result."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from regressions import Table
from regressions.axes import Floats
from regressions.fitting import cross_validate, split_sheets, unseen_error
from regressions.spline import Spline
from studies.doe.designs import RANDOM_DIGITS, Point, point_at, space_filling
from studies.doe.plan import Run
from studies.doe.samples import Samples
from studies.doe.study import Study, value_at

CANDIDATES = 1024


def measured_error(table: Table, statistic: str, names: Sequence[str]) -> float:
    """The worst over these responses and sheets; infinite where it could not be measured."""
    sizes = [asdict(table.errors(name, **sheet))[statistic] for name in names for sheet in table.sheets]
    if statistic == "max":
        sizes += [unseen_error(table, name) for name in names]
    return float(np.nan_to_num(sizes, nan=np.inf, posinf=np.inf).max())


def _error_by_level(table: Table, axis: int) -> Floats:
    """The worst error from leaving out each inner level of an axis."""
    errors = []
    for response in table.responses:
        for fit in table.fits[response.name]:
            assert isinstance(fit, Spline)
            error = response.error(response.restore(fit.without_level(axis)), response.restore(fit.values))
            errors.append(abs(np.moveaxis(error, axis, 0)).reshape(len(fit.levels[axis]), -1)[1:-1].max(axis=1))
    return np.max(errors, axis=0)


def finer_grid(study: Study, table: Table, target: float) -> Study | None:
    """The study with the wider gap beside its worst level halved; None if no spanned factor needs it."""
    gaps = []
    for position, axis in study.spanned.items():
        unit = axis.to_unit(study.factors[position].levels)
        errors = _error_by_level(table, table.axes.index(axis)) if len(unit) > 2 else np.array([np.inf])
        worst = int(errors.argmax())
        gap = worst + int(np.diff(unit)[worst : worst + 2].argmax())
        gaps.append((errors[worst], position, value_at(axis, unit[gap : gap + 2].mean())))
    error, position, level = max(gaps, default=(0.0, 0, 0.0))
    if error <= target / 4 or level in study.factors[position].levels:
        return None
    return study.with_levels(position, [level])


def extra_points(study: Study, table: Table, samples: Samples, runs: Sequence[Run], count: int) -> list[Point]:
    """The candidates with the largest (error of the nearest run) × (distance from any run), picked one by one."""
    from scipy.spatial import KDTree

    used, spanned = samples.for_fit, study.spanned
    errors = np.max(
        [abs(r.error(cross_validate(table, used, r.name, used["run"]), used[r.name])) for r in table.responses], 0
    )
    errors = np.nan_to_num(errors, nan=np.max(errors[np.isfinite(errors)], initial=1e-12))
    by_run = np.zeros(len(runs) + 1)
    np.maximum.at(by_run, used["run"], errors)
    # Stretched and clipped, so that some candidates lie on the faces and corners, where fits are weakest.
    sequence = space_filling("sobol", len(spanned), CANDIDATES, study.settings.design.seed + len(runs))
    candidates = np.clip(1.2 * sequence - 0.1, 0, 1)
    position = {factor.name: i for i, factor in enumerate(study.factors)}

    def unit(points: Sequence[Point]) -> Floats:
        return np.column_stack([axis.to_unit([point[i] for point in points]) for i, axis in spanned.items()])

    sheets, nearby, distances = [], [], []
    for sheet in split_sheets(used, table.axes, table.categories):
        fixed = {position[name]: choice for name, choice in sheet.choices.items()}
        numbers = np.unique(used["run"][sheet.rows])
        nearest = KDTree(unit([runs[number - 1].point for number in numbers])).query(candidates)[1]
        tried = [r.point for r in runs if r.role != "held-out" and all(r.point[i] == v for i, v in fixed.items())]
        sheets.append(fixed)
        nearby.append(by_run[numbers[nearest]])
        distances.append(KDTree(unit(tried)).query(candidates)[0])
    error, distance, points = np.array(nearby), np.array(distances), list[Point]()
    while len(points) < count and (score := error * distance * (distance > 1e-4)).max() > 0:
        on, best = np.unravel_index(score.argmax(), score.shape)
        points.append(point_at(study, candidates[best], sheets[on], RANDOM_DIGITS))
        distance[on] = np.minimum(distance[on], np.linalg.norm(candidates - candidates[best], axis=1))
    return points
