"""`tables regenerate` for the table of a surface crack's plastic J."""

from dataclasses import asdict
from pathlib import Path

from predictors.surface.plastic_range import COVERED, TABLE
from regressions import Response, Table
from regressions.table import Checks, Model
from studies.doe.batch import Batches
from studies.doe.engine import Execution
from studies.output.result import Result
from studies.tables.batched import counted, written
from studies.tables.curves.design import TURNS
from studies.tables.fronts.design import MESH, ROUGH_MESH, RUNS, is_rough, run_of, surface_case
from studies.tables.fronts.fitting import (
    AXES,
    LIMIT,
    LIMIT_SCATTER,
    PLANS,
    Samples,
    fit_limits,
    fit_response,
    samples_of,
)
from studies.version import versions

MOST_FAILED = 0.005  # of the runs


def solved_samples(batches: Batches) -> list[Samples]:
    samples, failures = [], []
    for name, count in RUNS.items():
        cases = [run_of(name, number) for number in range(count)]
        for number, (data, record) in enumerate(zip(cases, batches.solve(name, cases), strict=True)):
            if len((path := record.get("data") or {}).get("J", ())) < 5:
                failures.append(f"{data['specimen']}: {record.get('error', 'equilibrium was lost at once')}")
            elif found := samples_of(surface_case(data), path, name, number):
                samples.append(found)
    if len(failures) > MOST_FAILED * sum(RUNS.values()):
        raise ValueError(f"{len(failures)} runs failed. The first is that of {failures[0]}")
    return samples


def make(batches: Batches) -> Table:
    samples, none = solved_samples(batches), Checks.none(AXES)
    responses: list[Response] = []
    fits: dict[str, list[Model]] = {}
    checks: dict[str, Checks] = {}
    for plan in PLANS:
        fit, scatter, points = fit_response(plan, samples, batches.execution.progress)
        responses += [plan.response, Response(plan.scatter, log=True)]
        fits |= {plan.response.name: [fit], plan.scatter: [scatter]}
        checks |= {plan.response.name: points, plan.scatter: none}
    fit, scatter, points = fit_limits(samples)
    responses += [LIMIT, LIMIT_SCATTER]
    fits |= {LIMIT.name: [fit], LIMIT_SCATTER.name: [scatter]}
    checks |= {LIMIT.name: points, LIMIT_SCATTER.name: none}
    provenance = {
        "description": "The load, the mouth's opening and J along the front of a surface crack, for any rising curve",
        "covers": asdict(COVERED),
        "families": sorted(set(TURNS)),
        "runs": sum(RUNS.values()),
        "runs_on_the_good_mesh": sum(not is_rough(number) for count in RUNS.values() for number in range(count)),
        "runs_fitted": len(samples),
        "good_mesh": MESH,
        "rough_mesh": ROUGH_MESH,
        "versions": versions(),
    }
    return Table(TABLE, AXES, (), tuple(responses), "layers", fits, checks, "cross-validation", provenance)


def regenerate(out: Path | None, execution: Execution) -> Result:
    if out is not None:
        return written(make, out, execution)
    return counted(TABLE, [run_of(name, number) for name, count in RUNS.items() for number in range(count)], execution)
