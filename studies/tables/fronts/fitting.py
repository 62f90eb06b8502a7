"""From solved paths to the networks of the table `surface_curves`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from predictors.arrays import Floats
from predictors.curves.form import CURVE_AXES, curve_inputs, reference
from predictors.surface.influence import Influence
from predictors.surface.loaded import ANGLES, CRACK_AXES, PLACE_AXES, Loaded
from predictors.surface.plastic_range import COVERED as COVERAGE
from predictors.surface.plastic_range import REACH, J_scale
from regressions import Response
from regressions.layers import FOLDS, Layers, Runs
from regressions.table import Checks
from studies.cases.surface.case import Case
from studies.json_types import JsonView
from studies.tables.curves.fitting import COVERED, fit_with_scatter, ranked_checks
from studies.tables.fronts.design import PAST_REACH, finds_limit, is_rough

AXES = *CURVE_AXES, *CRACK_AXES, *PLACE_AXES
PLACES = 3  # of the front, drawn at random from each increment
SHUT = 0.5  # of the widest opening so far
ROUGH_SCALE = 0.15  # of the last input, which tells the rough mesh's runs from the good one's
# Once a bent pipe's outer fibres reach a yield plateau, J leaps, and then stalls while the load rises by up to a fifth.
# No smooth fit follows that step, so this one is made to pass at its foot, which is the safe side.
STEP_LIFT = 0.1


@dataclass(frozen=True)
class Plan:
    """How one response is fitted. Its scatter is a second response."""

    response: Response
    scatter: str
    widths: Sequence[int]
    steps: int
    members: int
    kept: int  # of the cross-validated points, in the table's file
    along_front: bool = False


PLANS = (
    Plan(Response("load_factor", log=True), "scatter", (64, 64, 64), 16_000, 2 * FOLDS, 1800),
    Plan(Response("opening_factor", log=True), "opening_scatter", (48, 48), 10_000, FOLDS, 200),
    Plan(Response("shift", relative=False), "shift_scatter", (48, 48, 48), 14_000, FOLDS, 200, along_front=True),
)
LIMIT, LIMIT_SCATTER = Response("limit_shift", relative=False), Response("limit_scatter", log=True)


class Points(NamedTuple):
    units: Floats  # with the mesh last
    values: Floats
    lift: float = 1.0  # for `Layers.fit`


Samples = dict[str, Points]  # by response


def samples_of(case: Case, path: JsonView, name: str, number: int) -> Samples | None:
    """The increments themselves, since joining them up would cut a corner. None if the loads close the crack.

    Each number is over that of the same mesh while elastic, which takes out most of the mesh's error.
    """
    part, level, curve = case.shape, case.ramp.levels[-1], case.material.flow_curve
    loads = case.ramp.at(level) | {"transverse": case.biaxialities[0] * level}
    influence = Influence(case.wall, case.material.poisson_ratio)
    crack = Loaded(influence, *case.size, loads, case.face_stress)
    if crack.closes:
        return None
    factors, J, openings = (np.array(path[key]) for key in ("factor", "J", "CMOD"))
    angles = np.array(case.angles)
    mean = J[:, np.isin(angles, ANGLES)].mean(axis=1)
    # J can stall or fall while a plateau spreads, and what counts is where each value is first reached.
    kept = np.append(False, mean[1:] > np.maximum.accumulate(np.append(0, mean[1:-1])))
    # Under a closing load the flow may shut the crack, and J then drives nothing.
    kept[1:] &= np.minimum.accumulate(openings[1:] / np.maximum.accumulate(openings[1:])) > SHUT
    kept &= factors * crack.highest_face_stress <= COVERAGE.highest_face_stress(curve)
    end = PAST_REACH * REACH * J_scale(part.crack_depth, part.thickness, curve.knee, curve.youngs_modulus)
    kept[1:] &= mean[:-1] * (np.arange(len(mean) - 1) > 0) < end
    if not kept.any():
        return None
    gains, roots = np.log(mean[kept] / mean[0]) / 2, np.sqrt(np.maximum(J / mean[:, None], 0))
    levels, loaded = gains + np.log(crack.strength), np.log(factors[kept])

    def units(point: JsonView) -> Floats:
        columns = [axis.to_unit(point.get(axis.name, axis.from_unit(0.5))) for axis in AXES]
        return np.stack(np.broadcast_arrays(*columns, float(is_rough(number))), axis=-1).reshape(-1, len(AXES) + 1)

    of_crack = crack.inputs(AXES)
    point = {**curve_inputs(curve, levels, crack.gross_share), **of_crack}
    places = np.random.default_rng(number).integers(len(angles), size=(PLACES, len(levels)))
    along = {axis: values[places] for axis, values in crack.places(angles, crack.K_at(angles).values).items()}
    has_step = of_crack["pipe_bending_share"] > 0 and curve.has_plateau
    load_factors = loaded + np.log(crack.strength) - reference(curve, levels)
    found = {
        "load_factor": Points(units(point), load_factors, STEP_LIFT if has_step else 1.0),
        "opening_factor": Points(units(point), np.log(openings[kept] / openings[0]) - 2 * gains + loaded),
        "shift": Points(units(point | along), (roots[kept] - roots[0])[np.arange(len(levels)), places].ravel()),
    }
    if finds_limit(name, number):
        shift = np.log(curve.knee / factors[-1] / crack.limits.net) / crack.limits.weakening
        found["limit_shift"] = Points(units(crack.inputs_at_collapse(AXES)), np.array([shift]))
    return found


def _joined(samples: Sequence[Samples], name: str) -> tuple[Floats, Floats, Runs, Floats]:
    """The units, values, runs and lifts of all the points of one response."""
    units, values, lifts = zip(*(each[name] for each in samples if name in each), strict=True)
    runs = np.repeat(np.arange(len(values)), list(map(len, values)))
    return np.vstack(units), np.concatenate(values), runs, np.array(lifts)[runs]


def fit_response(
    plan: Plan, samples: Sequence[Samples], progress: Callable[[str, float], None]
) -> tuple[Layers, Layers, Checks]:
    """The network at the good mesh, that of its scatter, and its cross-validated points."""
    progress(f"fitting {plan.response.name}", 0.0)
    x, y, runs, lifts = _joined(samples, plan.response.name)
    places = [scale if plan.along_front else 0 for scale in PLACE_AXES.values()]
    scales = np.array([*[1] * len(CURVE_AXES), *CRACK_AXES.values(), *places, ROUGH_SCALE])
    fit, unseen, scatter, needed = fit_with_scatter(x, y, runs, scales, plan.widths, plan.steps, plan.members, lifts)
    scatter = scatter.shifted(float(np.log(np.quantile(needed, COVERED))))
    checks = ranked_checks(AXES, x, y, unseen, plan.kept, plan.response)
    return fit.with_last_axis_at(0), scatter.with_last_axis_at(0), checks


def fit_limits(samples: Sequence[Samples]) -> tuple[Layers, Layers, Checks]:
    """The same of the limit loads. There is one from each run, and only the inputs that vary among them count."""
    x, y, runs, _ = _joined(samples, LIMIT.name)
    scales = np.array([*[0] * len(CURVE_AXES), *CRACK_AXES.values(), *[0] * len(PLACE_AXES), ROUGH_SCALE])
    scales *= np.ptp(x, axis=0) > 0
    fit = Layers.fit(x, y, runs, scales / 2, 0, (24, 24), 1500, 2 * FOLDS)
    unseen = fit.cross_validate(x, y, runs)
    missed = np.log(abs(unseen - y) + 0.01)
    scatter = Layers.fit(x, missed, runs, scales / 4, 0, (6,), 150, FOLDS)
    needed = np.quantile(abs(unseen - y) / np.exp(scatter.cross_validate(x, missed, runs)), COVERED)
    checks = ranked_checks(AXES, x, y, unseen, 100, LIMIT)
    return fit.with_last_axis_at(0), scatter.shifted(float(np.log(needed))).with_last_axis_at(0), checks
