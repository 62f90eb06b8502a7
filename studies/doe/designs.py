"""Where a study's runs go. A point is one value for each factor; a within-run factor's value is a tuple of levels."""

import itertools
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from regressions import Axis, Category
from regressions.axes import Floats
from studies.doe.study import Study, value_at

Point = tuple[Any, ...]
RANDOM_DIGITS = 6
MOST_CORNERS = 64  # on each sheet
FIRST_INSIDE = 4  # for each factor: the runs that an adaptive design starts with, after its corners
# Box and Behnken's blocks, as tabulated in Lenth's R package rsm. For three to five factors they are all the pairs.
TRIPLES = {
    6: ((1, 2, 4), (2, 3, 5), (3, 4, 6), (1, 4, 5), (2, 5, 6), (1, 3, 6)),
    7: ((4, 5, 6), (1, 6, 7), (2, 5, 7), (1, 2, 4), (3, 4, 7), (1, 3, 5), (2, 3, 6)),
}


def central_composite(k: int, rotatable: bool) -> Floats:
    """Corners, axial points and the centre, coded −1 to 1. A rotatable design shrinks its corners to stay in range."""
    corners = np.array(list(itertools.product((-1.0, 1.0), repeat=k))) / (2 ** (k / 4) if rotatable else 1)
    return np.vstack([corners if k > 1 or rotatable else corners[:0], -np.eye(k), np.eye(k), np.zeros(k)])


def _blocks(k: int, pairs: bool) -> Sequence[tuple[int, ...]]:
    """The factors, numbered from 1, that vary together in a Box–Behnken design."""
    return TRIPLES[k] if k in TRIPLES and not pairs else list(itertools.combinations(range(1, k + 1), 2))


def box_behnken(k: int, pairs: bool = False) -> Floats:
    """A two-level factorial in each block of factors, and the centre, coded −1 to 1."""
    axes = [np.eye(k)[np.subtract(block, 1)] for block in _blocks(k, pairs)]
    signs = np.array(list(itertools.product((-1.0, 1.0), repeat=len(axes[0]))))
    return np.vstack([*(signs @ block for block in axes), np.zeros(k)])


def space_filling(kind: str, k: int, count: int, seed: int) -> Floats:
    from scipy.stats import qmc

    rng = np.random.default_rng(seed)
    # SciPy warns of a length that is no power of two, but any length of the sequence serves for a fit.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return (qmc.Sobol(k, rng=rng) if kind == "sobol" else qmc.LatinHypercube(k, rng=rng)).random(count)


@cache
def corners(k: int, seed: int) -> Floats:
    """The corners of the unit box, or MOST_CORNERS of them, in an order that spreads any number of them evenly."""
    rounded = space_filling("sobol", k, 16 * MOST_CORNERS, seed).round()
    distinct = list(dict.fromkeys(map(tuple, rounded)))
    return np.array(distinct[:MOST_CORNERS])


def _choices(study: Study) -> dict[int, Point]:
    return {i: factor.levels for i, factor in enumerate(study.factors) if isinstance(factor.scale, Category)}


def sheet_count(study: Study) -> int:
    return math.prod(map(len, _choices(study).values()))


def design_size(study: Study) -> int:
    """The number of runs, less the held-out ones, found without making them."""
    design, k = study.settings.design, len(study.spanned)
    least = {"factorial": 0, "box-behnken": 3}.get(design.kind, 1)
    if k < least:
        raise ValueError(f"a {design.kind} design needs {least} or more numeric factors that are not within_run")
    sizes = {
        "adaptive": min(2**k, MOST_CORNERS) + FIRST_INSIDE * k,
        "factorial": math.prod(len(study.factors[i].levels) for i in study.spanned),
        "central-composite": (2**k if k > 1 or design.rotatable else 0) + 2 * k + 1,
        "box-behnken": sum(2 ** len(block) for block in _blocks(k, bool(design.pairs))) + 1,
    }
    return sheet_count(study) * sizes.get(design.kind, design.runs or 0)


def point_at(study: Study, unit: Sequence[float] | Floats, fixed: Mapping[int, object], digits: int) -> Point:
    """The point at `unit` coordinates of the spanned factors, with `fixed` values by position."""
    values: dict[int, object] = {
        i: value_at(axis, u, digits) for (i, axis), u in zip(study.spanned.items(), unit, strict=True)
    }
    values |= fixed
    return tuple(values.get(i, factor.levels) for i, factor in enumerate(study.factors))


def _sheets(study: Study) -> list[dict[int, object]]:
    choices = _choices(study)
    return [dict(zip(choices, row, strict=True)) for row in itertools.product(*choices.values())]


def design_points(study: Study) -> Iterator[Point]:
    design, k = study.settings.design, len(study.spanned)
    if design.kind == "factorial":
        return itertools.product(*([f.levels] if f.within_run else f.levels for f in study.factors))
    if design.kind == "adaptive":
        inside = space_filling("sobol", k, FIRST_INSIDE * k, design.seed)
        unit, digits = np.vstack([corners(k, design.seed), inside]), RANDOM_DIGITS
    elif design.runs:
        unit, digits = space_filling(design.kind, k, design.runs, design.seed), RANDOM_DIGITS
    else:
        if design.kind == "box-behnken":
            coded = box_behnken(k, bool(design.pairs))
        else:
            coded = central_composite(k, design.rotatable)
        unit, digits = (coded + 1) / 2, 10
    return (point_at(study, row, sheet, digits) for sheet in _sheets(study) for row in unit)


def _has_own_corners(study: Study) -> bool:
    design = study.settings.design
    return design.kind in ("factorial", "adaptive") or (design.kind == "central-composite" and not design.rotatable)


def _adds_corners(study: Study) -> bool:
    """Unless told, a study adds them if it makes a part's table or has a target, since it then chooses its own runs."""
    asked = study.settings.design.corners
    wanted = bool(study.tips or study.settings.fit.target_error) if asked is None else asked
    return wanted and not _has_own_corners(study)


def corner_count(study: Study) -> int:
    return sheet_count(study) * min(2 ** len(study.spanned), MOST_CORNERS) if _adds_corners(study) else 0


def corner_points(study: Study) -> Iterator[Point]:
    """The corners of the range that are added to the design, without which its fit would extrapolate to them."""
    rows = corners(len(study.spanned), study.settings.design.seed) if _adds_corners(study) else ()
    return (point_at(study, row, sheet, 10) for sheet in _sheets(study) for row in rows)


def _on_boundary(study: Study, number: int, unit: Floats) -> Floats:
    """A corner that is not fitted while there is one, and then a point of an edge, which `unit` places along it."""
    ends = corners(len(unit), study.settings.design.seed)
    if number < len(ends) and not (_has_own_corners(study) or _adds_corners(study)):
        return np.asarray(ends[number])
    return np.where(np.arange(len(unit)) == number % len(unit), unit, ends[number % len(ends)])


def held_out_points(study: Study, boundary: bool = True) -> Iterator[Point]:
    """Random points, taking the sheets in turn. Each has its own seed, so asking for more keeps the earlier ones.

    Every second one goes to the boundary, where a fit is worst. A spline needs none there, as its grid covers it.
    """
    design, sheets = study.settings.design, _sheets(study)
    for number in range(design.held_out):
        rng = np.random.default_rng([design.seed, 1, number])
        unit, fixed = rng.random(len(study.spanned)), dict(sheets[number % len(sheets)])
        turn = number // len(sheets)
        if boundary and turn % 2 and study.spanned and study.model != "spline":
            unit = _on_boundary(study, turn // 2, unit)
        for i, factor in enumerate(study.factors):
            if factor.within_run and isinstance(factor.scale, Axis):
                count = min(design.held_out_levels, len(factor.levels))
                strata = (np.arange(count) + rng.random(count)) / count
                if design.held_out_spacing == "levels":
                    levels = np.sort(factor.scale.to_unit(np.array(factor.levels, dtype=float)))
                    strata = np.interp(strata, np.linspace(0, 1, len(levels)), levels)
                fixed[i] = tuple(sorted({value_at(factor.scale, u, RANDOM_DIGITS) for u in strata}))
        yield point_at(study, unit, fixed, RANDOM_DIGITS)
