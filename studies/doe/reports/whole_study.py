"""A study from start to report."""

import math
from dataclasses import replace
from pathlib import Path

from caveats import Caveat
from regressions.table import Columns, Table
from studies.cases.common.drawing import with_drawing
from studies.cases.common.family import Options
from studies.doe.closed_form import ClosedForm, check_arguments, evaluate, in_study_file
from studies.doe.engine import Execution, Outcome, prepare, run_study
from studies.doe.plan import describe, plan_runs
from studies.doe.reports.closed_form_errors import compare
from studies.doe.reports.drawing import base_case, study_sheet
from studies.doe.reports.fit import fit_report
from studies.doe.reports.inputs import with_inputs
from studies.doe.samples import as_rows, study_as_data
from studies.doe.study import Study
from studies.json_types import JsonObject
from studies.output.files import write_csv
from studies.output.result import Listing, Result


def joined(first: Result, *parts: Result) -> Result:
    """One result, with the title and the inputs of the first."""
    parts = (first, *parts)
    return replace(
        first,
        data={key: value for part in parts for key, value in part.data.items()},
        warnings=[warning for part in parts for warning in part.warnings],
        failure="; ".join(part.failure for part in parts if part.failure) or None,
        notes=[note for part in parts for note in part.notes],
        listings=[listing for part in parts for listing in part.listings],
        figures={name: draw for part in parts for name, draw in part.figures.items()},
        files={name: write for part in parts for name, write in part.files.items()},
    )


def runs_report(outcome: Outcome, csv_name: str, added: Columns | None = None) -> Result:
    study, columns = outcome.study, dict(outcome.samples.columns) | dict(added or {})
    failures: dict[int, JsonObject] = {}
    for row in as_rows(outcome.samples.where(~outcome.samples.ok)):
        where = describe(study, outcome.runs[row["run"] - 1].point)
        failures.setdefault(row["run"], {"run": row["run"], "at": where, "rows": 0, "cause": row["cause"]})["rows"] += 1
    valid = len({run.key for run in outcome.runs if run.key})
    counts = {"runs": len(outcome.runs), "computed": outcome.computed, "reused": valid - outcome.computed}
    counts |= {"failed": len(failures), "rows": len(columns["run"])}
    rounds = [{"runs": runs, "error": error} for runs, error in outcome.rounds]
    fit = study.settings.fit
    warnings = list(outcome.samples.warnings)
    if failures and outcome.table:
        text = f"the fit is without {len(failures):,} failed runs, and its error near them is not known"
        warnings.append(Caveat("error-estimate", text))
    # failed.csv is written even when empty, so that an earlier attempt's does not stay.
    listings = [Listing("counts", [counts]), Listing("failed", list(failures.values()), "Failed runs")]
    if rounds:
        listings.append(Listing("rounds", rounds, f"The {fit.target_on} error on the way to {fit.target_error}"))
    result = Result(
        f"Study {study.name}: {study.settings.design.kind} design, run by {study.settings.run}",
        {"name": study.name, **counts, "failed_runs": list(failures.values()), "rounds": rounds},
        warnings=warnings,
        failure="; ".join(outcome.problems) or None,
        listings=listings,
        files={csv_name: lambda path: write_csv(path, list(columns), as_rows(columns))},
        inputs=study_as_data(study, outcome.runs),
    )
    return with_inputs(result, study, outcome.runs)


def study_report(
    study: Study,
    execution: Execution | None = None,
    closed_form: ClosedForm | None = None,
    limit: float = Options.limit,
) -> Result:
    """Run a study and report it, as `cracktip study` does.

    `closed_form` takes and returns numbers in N, mm and MPa. It fails where |closed form − run|/|run| passes `limit`.

    Parameters
    ----------
    study, execution
        As for `run_study`.
    closed_form, limit
        As for `cracktip.study`.

    Examples
    --------
    >>> import cracktip, studies.doe
    >>> _ = cracktip.init("center-crack", out=".")
    >>> keys = {"case": "center-crack.toml", "run": "predict", "responses": ["fracture_stress"]}
    >>> study = studies.doe.parse_study(keys | {"factors": [{"key": "assessment.J_c", "range": [50, 150]}]})
    >>> studies.doe.study_report(study).data["runs"]
    5
    """
    return reported(study, execution or Execution(), closed_form, limit)[0]


def reported(
    study: Study, execution: Execution, closed_form: ClosedForm | None, limit: float
) -> tuple[Result, Table | None, Columns]:
    """The report, the fitted table, and the columns of runs.csv."""
    if not 0 < limit < math.inf:
        raise ValueError(f"--limit must be above 0, not {limit}")
    if closed_form is not None or study.settings.closed_form is not None:
        first = next(run.point for run in plan_runs(*prepare(study, execution)[:2]) if run.key)
        tables = None if execution.tables is None else Path(execution.tables)
        closed_form = closed_form or in_study_file(study, study.checked_at(first), tables)
        assert closed_form is not None
        check_arguments(closed_form, study, study.case_at(first))
    outcome = run_study(study, execution)
    parts = [] if outcome.table is None else [fit_report(outcome, outcome.table)]
    added: Columns = {}
    if closed_form is not None:
        added, part = compare(outcome, evaluate(closed_form, outcome), limit)
        parts.append(part)
    result = joined(runs_report(outcome, "runs.csv", added), *parts)
    valid = next(run.point for run in outcome.runs if run.key)
    result = with_drawing(result, lambda: study_sheet(study, base_case(study, valid)))
    return result, outcome.table, {**outcome.samples.columns, **added}
