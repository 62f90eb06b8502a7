"""The runs of a study, checked and counted before any starts."""

import statistics
import time
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from regressions import Axis, polynomial, smooth, spline
from studies.doe.designs import (
    TRIPLES,
    Point,
    corner_count,
    corner_points,
    design_points,
    design_size,
    held_out_points,
    sheet_count,
)
from studies.doe.isolation import Runner, UnfitError
from studies.doe.job import Job
from studies.doe.store import Store
from studies.doe.study import Study
from watching import CrashError

MAX_RUNS = {"solve": 10_000, "check": 10_000, "life": 10_000, "predict": 100_000}
MAX_ROWS = 1_000_000
PROBE_SECONDS = 20


@dataclass(frozen=True, slots=True)
class Run:
    role: str  # "design", "added" or "held-out"
    point: Point
    key: str  # in the store; empty if the case is not valid
    problem: str = ""  # why it is not


def describe(study: Study, point: Point) -> str:
    return ", ".join(f"{f.name} = {value}" for f, value in zip(study.factors, point, strict=True) if not f.within_run)


def check_size(study: Study, limit: int | None) -> None:
    design, fit, sheets = study.settings.design, study.settings.fit, sheet_count(study)
    size, limit = design_size(study) + corner_count(study), limit or MAX_RUNS[study.settings.run]
    count = max(size + design.held_out, (fit.max_runs or 0) if fit.target_error else 0)
    if count > limit:
        raise ValueError(
            f"the design has {count:,} runs and the limit is {limit:,}; use fewer levels or a sobol design, "
            "or raise --max-runs"
        )
    if (rows := count * study.rows_in_run) > MAX_ROWS:
        raise ValueError(f"the design has {count:,} runs with {rows:,} rows, and the limit is {MAX_ROWS:,} rows")
    if 0 < design.held_out < sheets:
        raise ValueError(f"design.held_out must be 0, or at least {sheets}: one for each combination of choices")
    on_sheet, axes = size // sheets * study.rows_in_run, sum(isinstance(axis, Axis) for axis in study.axes)
    if study.is_smooth and on_sheet > smooth.MAX_POINTS:
        raise ValueError(
            f"a smooth fit takes {smooth.MAX_POINTS:,} rows for each combination of choices, and these {count:,} runs "
            f'give {on_sheet:,}; set fit.model to "polynomial" or "none"'
        )
    if study.model == "spline" and axes > spline.MAX_AXES:
        raise ValueError(f'a spline takes {spline.MAX_AXES} numeric factors; set fit.model to "polynomial" or "smooth"')
    if study.model == "polynomial" and (terms := polynomial.term_count(axes, fit.degree)) > polynomial.MAX_TERMS:
        raise ValueError(f"fit.degree = {fit.degree} gives {terms:,} terms, and the limit is {polynomial.MAX_TERMS}")


def runs_at(study: Study, job: Job, role: str, points: Iterable[Point]) -> list[Run]:
    runs = []
    for point in points:
        try:
            runs.append(Run(role, point, job.key(study.case_at(point))))
        except ValueError as error:
            runs.append(Run(role, point, "", str(error)))
    return runs


def plan_runs(study: Study, job: Job) -> list[Run]:
    runs = runs_at(study, job, "design", design_points(study))
    invalid = [run for run in runs if run.problem]
    if len(invalid) == len(runs):
        raise ValueError(f"no case of the study is valid: {invalid[0].problem}")
    if invalid and study.model == "spline":
        raise ValueError(
            f"{len(invalid):,} of the {len(runs):,} cases are not valid, and a spline needs them all. At "
            f"{describe(study, invalid[0].point)}: {invalid[0].problem}. Narrow the ranges, or set fit.model"
        )
    planned = {run.point for run in runs}
    # A corner may well be a body that cannot exist, which is no fault of the study.
    corners = [
        run for run in runs_at(study, job, "added", corner_points(study)) if run.key and run.point not in planned
    ]
    return runs + corners + _held_out_runs(study, job)


def _held_out_runs(study: Study, job: Job) -> list[Run]:
    """One that is not a valid case on the boundary stays at its random place."""
    placed = runs_at(study, job, "held-out", held_out_points(study))
    if all(run.key for run in placed):
        return placed
    inner = runs_at(study, job, "held-out", held_out_points(study, boundary=False))
    return [run if run.key else other for run, other in zip(placed, inner, strict=True)]


def as_begun(study: Study, job: Job, folder: Path) -> Study:
    """The study with the Box–Behnken design that its stored runs belong to.

    Earlier releases took all pairs of six or seven factors, which shares only its centre with the published design.
    """
    design = study.settings.design
    if design.kind != "box-behnken" or design.pairs is not None or len(study.spanned) not in TRIPLES:
        return study
    settings = study.settings.model_copy(update={"design": design.model_copy(update={"pairs": True})})
    paired = replace(study, settings=settings)

    def stored(variant: Study) -> set[str]:
        runs = runs_at(variant, job, "design", design_points(variant))
        with closing(Store(folder, create=False)) as store:
            return {run.key for run in runs if run.key and store.seconds(run.key) is not None}

    return paired if stored(study) < stored(paired) else study


def unfinished(runs: Iterable[Run], store: Store) -> dict[str, Point]:
    return {run.key: run.point for run in runs if run.key and store.seconds(run.key) is None}


def seconds_for_a_run(study: Study, job: Job, runs: Sequence[Run], store: Store) -> tuple[float | None, str]:
    """The mean time of a run, and what that rests on: stored runs, or else a short trial."""
    valid = [run for run in runs if run.key]
    if known := [seconds for run in valid if (seconds := store.seconds(run.key)) is not None]:
        return statistics.fmean(known), f"the mean of {len(known):,} stored runs"
    runner, deadline, times, cause = Runner(job), time.monotonic() + PROBE_SECONDS, [], ""
    try:
        for fraction in (0.5, 0.2, 0.8, 0.35):
            case = study.case_at(valid[int(fraction * len(valid))].point)
            (record,) = runner.run([case], max(deadline - time.monotonic(), 0))
            cause = record.get("error", cause)
            times += [record["seconds"]] if "seconds" in record else []
    except TimeoutError:
        if not times:
            return PROBE_SECONDS, f"a lower bound: a trial run was stopped after {PROBE_SECONDS} s"
    except (CrashError, UnfitError) as crash:
        cause = str(crash)
    finally:
        runner.stop()
    times = times[1:] or times  # the first includes imports and compilation
    if not times:
        return None, f"trials failed: {cause}"
    return statistics.fmean(times), f"the mean of {len(times)} trial runs"
