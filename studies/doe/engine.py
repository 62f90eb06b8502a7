"""Running a study: plan, run what the store lacks, fit, and add runs until the fit is good enough."""

import itertools
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from regressions import Table, smooth
from studies.doe.added_runs import extra_points, finer_grid
from studies.doe.cluster import Cluster
from studies.doe.designs import design_points, design_size, sheet_count
from studies.doe.job import Job
from studies.doe.plan import MAX_ROWS, MAX_RUNS, Run, as_begun, check_size, plan_runs, runs_at, unfinished
from studies.doe.responses import RUNS_TO_FIND_A_RESPONSE, ResponseWatch
from studies.doe.samples import Samples, collect
from studies.doe.store import FOLDER, Store
from studies.doe.study import Study
from studies.doe.targets import Fitted

RUNS_FOR_A_CORNER = 100


@dataclass(frozen=True)
class Execution:
    """How to run a study, as opposed to what it is.

    Parameters
    ----------
    store, workers, scheduler, tables, max_runs, progress
        As the keywords of `cracktip.study`.

    Examples
    --------
    >>> from studies.doe import Execution
    >>> Execution(workers=1).workers
    1
    """

    store: str | Path | None = None  # the folder of finished runs; `.cracktip` beside the study file unless given
    workers: int | None = None  # local processes; one for each core unless given
    scheduler: Any = None  # the address of a Dask scheduler, a Dask cluster, or a Client
    tables: str | Path | None = None
    max_runs: int | None = None
    progress: Callable[[str, float], None] = lambda stage, fraction: None

    def __post_init__(self) -> None:
        if self.workers is not None and self.scheduler is not None:
            raise ValueError("--workers sets the number of local processes, so it does not go with --scheduler")
        if self.workers is not None and not 1 <= self.workers <= 256:
            raise ValueError(f"--workers must be from 1 to 256, not {self.workers}")
        if self.max_runs is not None and self.max_runs < 1:
            raise ValueError(f"--max-runs must be 1 or more, not {self.max_runs}")


@dataclass(frozen=True, eq=False)
class Outcome:
    """A finished study: its `samples` in N, mm and MPa, and their fitted `table`.

    Failed runs do not raise: `problems` is empty only if all went well.

    Attributes
    ----------
    study, runs, samples, table, problems
    computed : int
        The runs that were not in the store.
    rounds : list
        The runs and the error at each fit on the way to a target error.

    Examples
    --------
    >>> import cracktip, studies.doe
    >>> _ = cracktip.init("center-crack", out=".")
    >>> keys = {"case": "center-crack.toml", "run": "predict", "responses": ["fracture_stress"]}
    >>> study = studies.doe.parse_study(keys | {"factors": [{"key": "assessment.J_c", "levels": [50, 100]}]})
    >>> studies.doe.run_study(study).problems
    []
    """

    study: Study
    runs: Sequence[Run]
    samples: Samples
    table: Table | None
    computed: int  # the runs that were not in the store
    rounds: Sequence[tuple[int, float]]  # runs and error at each fit on the way to fit.target_error
    problems: Sequence[str]  # why the study has not done all that it was asked to


def prepare(study: Study, execution: Execution) -> tuple[Study, Job, Path]:
    """The study as it will be run, its job and the folder of its store."""
    check_size(study, execution.max_runs)
    settings, tables = study.settings, None if execution.tables is None else Path(execution.tables)
    job = Job.of(settings.run, settings.extrapolate, settings.timeout, tables, study.named_table)
    folder = Path(execution.store or study.folder / FOLDER)
    study = as_begun(study, job, folder)
    check_size(study, execution.max_runs)  # again, as the store may have chosen a larger design
    return study, job, folder


def _compute(study: Study, runs: Sequence[Run], store: Store, cluster: Cluster, execution: Execution) -> int:
    todo, watch = unfinished(runs, store), ResponseWatch(study)
    stored = (run for run in runs if run.key and run.key not in todo)
    for run in itertools.islice(stored, RUNS_TO_FIND_A_RESPONSE):
        watch.see(run.point, store.get(run.key))
    done = len(runs) - len(todo)

    def report() -> None:
        execution.progress(f"{study.name}: {done:,} of {len(runs):,} runs", done / len(runs))

    if todo:
        report()
        cluster.expect(len(todo))
        with store.reserving():
            cases = ((key, study.case_at(point)) for key, point in todo.items() if not store.full)
            for records in cluster.run(cases):
                store.put(records)
                done += len(records)
                report()
                for key, record in records.items():
                    watch.see(todo[key], record)
    watch.finish()
    return len(todo)


def _run_limit(study: Study, first: int, execution: Execution) -> int:
    """How many runs there may be in all, when adding runs."""
    usual = 4 * first
    if study.settings.design.kind == "adaptive":
        usual = RUNS_FOR_A_CORNER * min(2 ** len(study.spanned), 16) * sheet_count(study)
    limits = [study.settings.fit.max_runs or usual, execution.max_runs or MAX_RUNS[study.settings.run]]
    if study.is_smooth:  # however the runs fall on the sheets
        on_sheet = (first - study.settings.design.held_out) // sheet_count(study)
        limits.append(first - on_sheet + smooth.MAX_POINTS // study.rows_in_run)
    return min(*limits, MAX_ROWS // study.rows_in_run)


def _add_runs(
    study: Study, job: Job, table: Table, samples: Samples, runs: list[Run], room: int
) -> tuple[Study, list[Run]] | str:
    """The study and its new runs, or why there can be none."""
    if study.model == "spline":
        if (finer := finer_grid(study, table, study.settings.fit.target_error or 0)) is None:
            return "more runs would not help; give a within_run factor more levels, or tighten solver.tolerance"
        old = {run.point for run in runs if run.role != "held-out"}
        study, points = finer, [point for point in design_points(finer) if point not in old]
    elif study.spanned:
        points = extra_points(study, table, samples, runs, min(room, max(4, len(runs) // 5)))
    else:
        return "only within_run factors vary; give them more levels"
    if not 0 < len(points) <= room:
        other_ways = ' or fit.degree, or set fit.model = "smooth"' if study.model == "polynomial" else ""
        return f"raise fit.max_runs{other_ways}"
    return study, runs_at(study, job, "added", points)


def run_study(study: Study, execution: Execution | None = None) -> Outcome:
    """Run the cases that are not yet in the store, and fit all the results, which are in N, mm and MPa.

    Parameters
    ----------
    study : Study
    execution : Execution

    Examples
    --------
    >>> import cracktip, studies.doe
    >>> _ = cracktip.init("center-crack", out=".")
    >>> keys = {"case": "center-crack.toml", "run": "predict", "responses": ["fracture_stress"]}
    >>> study = studies.doe.parse_study(keys | {"factors": [{"key": "assessment.J_c", "range": [50, 150]}]})
    >>> studies.doe.run_study(study).table.inputs
    ['J_c']
    """
    execution = execution or Execution()
    study, job, folder = prepare(study, execution)
    with Cluster(job, execution.workers, execution.scheduler, lambda stage: execution.progress(stage, 0.0)) as cluster:
        if not folder.exists():  # every run is to do, so the solver may as well load while they are planned
            cluster.expect(design_size(study))
        runs = plan_runs(study, job)
        with closing(Store(folder)) as store:
            return _run_and_fit(study, runs, store, cluster, execution)


def _run_and_fit(study: Study, runs: list[Run], store: Store, cluster: Cluster, execution: Execution) -> Outcome:
    fit, limit = study.settings.fit, _run_limit(study, len(runs), execution)
    new, computed, rounds, problems = runs, 0, list[tuple[int, float]](), []
    while True:
        computed += _compute(study, new, store, cluster, execution)
        samples, table = collect(study, runs, store), None
        if study.model == "none" or not samples.ok.any():
            break
        execution.progress(f"{study.name}: fitting", 1.0)
        try:
            fitted, added = Fitted.of(study, runs, samples), None
            if fit.target_error is not None:
                guide, reached = fitted.judged()
                rounds.append((len(runs), reached))
                if not fitted.is_enough([error for _, error in rounds]):
                    added = _add_runs(study, cluster.job, guide, samples, runs, limit - len(runs))
                if isinstance(added, str) and reached > fit.target_error:
                    text = f"the {fit.target_on} error is {reached:.3g} after {len(runs):,} runs"
                    problems.append(f"{text}, above the target of {fit.target_error:g}; {added}")
            if not isinstance(added, tuple):
                table, misses = fitted.finished()
                problems += misses
                break
        except ValueError as error:  # the runs are still worth writing
            problems.append(f"there is no fit: {error}")
            break
        study, new = added
        runs = runs + new
    if failed := len(set(samples.columns["run"][~samples.ok])):
        first = int((~samples.ok).argmax())
        cause = f"run {samples.columns['run'][first]}: {samples.columns['cause'][first]}"
        problems.insert(0, f"{failed:,} of {len(runs):,} runs failed in whole or in part ({cause})")
    return Outcome(study, runs, samples, table, computed, rounds, problems)
