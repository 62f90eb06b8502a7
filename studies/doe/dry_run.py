"""What a study would cost."""

import math
from contextlib import closing

from caveats import Caveat
from studies.doe.cluster import Cluster
from studies.doe.engine import Execution, prepare
from studies.doe.plan import describe, plan_runs, seconds_for_a_run, unfinished
from studies.doe.reports.inputs import with_inputs
from studies.doe.store import Store
from studies.doe.study import Study
from studies.output.result import Listing, Result


def _duration(seconds: float) -> str:
    for unit, size in (("h", 3600), ("min", 60)):
        if seconds > 2 * size:
            return f"{math.ceil(seconds / size):,} {unit}"
    return f"{math.ceil(seconds):,} s"


def estimate(study: Study, execution: Execution | None = None) -> Result:
    """The number of runs and an estimate of their time in seconds. Nothing is written.

    Parameters
    ----------
    study : Study
    execution : Execution

    Examples
    --------
    >>> import cracktip, studies.doe
    >>> _ = cracktip.init("published-f1", out=".")
    >>> studies.doe.estimate(studies.doe.read_study("published-f1.toml")).data["runs"] > 0
    True
    """
    execution = execution or Execution()
    study, job, folder = prepare(study, execution)
    runs = plan_runs(study, job)
    with closing(Store(folder, create=False)) as store:
        todo = len(unfinished(runs, store))
        each, basis = seconds_for_a_run(study, job, runs, store)
    with Cluster(job, execution.workers, execution.scheduler, print) as cluster:
        workers = max(cluster.threads(), 1)
    invalid = [run for run in runs if run.problem]
    counts = {"runs": len(runs), "stored": len({run.key for run in runs if run.key}) - todo, "to_run": todo}
    counts |= {"invalid": len(invalid), "workers": workers}
    seconds = None if each is None else each * math.ceil(todo / workers)
    if seconds is None:
        notes = [f"No estimate: {basis}."]
    else:
        notes = [f"About {_duration(seconds)}, at {each:.3g} s a run ({basis})."]
    if study.settings.fit.target_error:
        notes.append("fit.target_error may add runs to these.")
    result = Result(
        f"Study {study.name}: dry run",
        {"name": study.name, **counts, "seconds_per_run": each, "estimated_seconds": seconds, "estimate_basis": basis},
        warnings=[
            Caveat("skipped", f"{len(invalid):,} cases are not valid. At {describe(study, r.point)}: {r.problem}")
            for r in invalid[:1]
        ],
        notes=notes,
        listings=[Listing("counts", [counts])],
    )
    return with_inputs(result, study, runs)
