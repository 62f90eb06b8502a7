"""From the solids' paths and limit loads to the networks of the table `solid_curves`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from predictors.arrays import Floats
from predictors.curves.form import CURVE_AXES, curve_inputs, reference
from predictors.solids import loaded
from predictors.solids.elastic import ElasticFlaw
from predictors.solids.loaded import LoadedFlaw
from predictors.solids.plastic_range import TABLE
from predictors.surface.plastic_range import Coverage
from predictors.surface.wall import scaled
from regressions import Response, Table
from regressions.layers import FOLDS
from regressions.table import Checks
from studies.cases.solids.case import SolidCase
from studies.json_types import JsonObject, JsonView
from studies.tables.curves.fitting import COVERED, fit_with_scatter, ranked_checks
from studies.tables.solids.design import PLANS

AXES = *CURVE_AXES, *loaded.AXES
# Two last inputs tell a run's own faults, and the table is where they are 0: how far its largest elastic K is off,
# and whether its mesh is the rough one.
OF_RUN_SCALES = 2.5, 0.2
RESPONSES = tuple(Response(name, log=True) for name in ("load_factor", "scatter"))
LIMIT_WEIGHT = 6  # how many points of a path a limit load counts as
KEPT = 1200  # of the cross-validated points, in the table's file
Run = tuple[SolidCase, ElasticFlaw, JsonView]
Samples = tuple[Floats, Floats]  # the unit points with those two last, and what is fitted


def _units(case: SolidCase, point: JsonView, K_miss: float = 0.0) -> Floats:
    columns = [axis.to_unit(point[axis.name]) for axis in AXES]
    is_rough = float(case.solver.refinement == PLANS[case.flaw.table].meshes[2])
    return np.stack(np.broadcast_arrays(*columns, K_miss, is_rough), axis=-1).reshape(-1, len(AXES) + 2)


def _loaded(case: SolidCase, elastic: ElasticFlaw, level: float) -> LoadedFlaw:
    pattern, held, face = case.tabled_loads
    return LoadedFlaw(elastic, {**held, **scaled(pattern, level)}, face)


def path_samples(case: SolidCase, elastic: ElasticFlaw, path: JsonView) -> Samples | None:
    """None if the loads close the crack. J is over that of the same mesh while elastic, which cancels most errors."""
    crack, curve = _loaded(case, elastic, case.ramp.levels[-1]), case.material.flow_curve
    factors, J = np.array(path["factor"]), np.array(path["J"])
    # J can stall or fall while a plateau spreads, and what counts is where each value is first reached.
    kept = np.append(False, J[1:] > np.maximum.accumulate(np.append(0, J[1:-1])))
    kept &= factors * crack.highest_face_stress <= Coverage().highest_face_stress(curve)
    if crack.closes or not kept.any():
        return None
    levels = np.log(J[kept] / J[0]) / 2 + np.log(crack.strength)
    K_miss = np.log(J[0] * case.plane_modulus / crack.lead_K**2) / 2
    x = _units(case, {**curve_inputs(curve, levels, crack.gross_share), **crack.inputs}, K_miss)
    return x, np.log(factors[kept] * crack.strength) - reference(curve, levels)


def limit_samples(case: SolidCase, elastic: ElasticFlaw, found: JsonView) -> Samples | None:
    """None if a pin crushes its hole first, which tells nothing of the cracked section."""
    if not found["limit"]:
        return None
    crack = _loaded(case, elastic, found["limit"])
    if case.flaw.crushing(crack.loads)[0] > 0.97 * (case.yield_stress or 1):
        return None
    factor = np.log(crack.strength / (case.yield_stress or 1))
    return _units(case, crack.at_collapse).repeat(LIMIT_WEIGHT, axis=0), np.full(LIMIT_WEIGHT, factor)


def _stacked(blocks: Sequence[Samples | None]) -> tuple[Floats, Floats, np.ndarray]:
    kept = list(filter(None, blocks))
    runs = np.repeat(np.arange(len(kept)), [len(y) for _, y in kept])
    return np.vstack([x for x, _ in kept]), np.concatenate([y for _, y in kept]), runs


def plastic_table(paths: Sequence[Run], limits: Sequence[Run], provenance: JsonObject) -> Table:
    """A limit load is the far end of the path of a metal that does not harden, so one network learns from both."""
    x, y, runs = _stacked([*(path_samples(*run) for run in paths), *(limit_samples(*run) for run in limits)])
    scales = np.array([*[1] * len(CURVE_AXES), *loaded.AXES.values(), *OF_RUN_SCALES]) * 0.6
    load, unseen, scatter, needed = fit_with_scatter(x, y, runs, scales, (48, 48), 4000, 3 * FOLDS)
    fits = {"load_factor": load, "scatter": scatter.shifted(float(np.log(np.quantile(needed, COVERED))))}
    none = Checks.none(AXES)
    checks = {"load_factor": ranked_checks(AXES, x, y, unseen, KEPT, RESPONSES[0]), "scatter": none}
    table = Table(TABLE, AXES, (), RESPONSES, "layers", {}, checks, "cross-validation")
    at_the_good_mesh = {name: [fit.with_last_axis_at(0).with_last_axis_at(0)] for name, fit in fits.items()}
    return replace(table, fits=at_the_good_mesh, provenance=provenance | {"runs_fitted": int(runs[-1]) + 1})
