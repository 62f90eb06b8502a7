"""What a part's table says of itself: how each number is fitted, and its errors as shares of its natural scale."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from predictors.own.contents import (
    ELASTIC,
    LIMIT,
    MINOR,
    Contents,
    K_scale,
    elastic_ends,
    load_axis,
    reach_of,
    response_names,
)
from predictors.own.runs import Runs
from regressions import Table
from regressions.axes import Floats
from regressions.fitting import cross_validate, unseen_error
from studies.cases.parts.case import PartCase
from studies.doe.plan import Run
from studies.doe.samples import Samples
from studies.doe.study import Study
from studies.schema.section import validate

LEAST_SHARE = 0.25  # of the checks, that an error at a low load must rest on


def _up_to(levels: Sequence[float], loads: Floats, shares: Floats) -> list[float] | None:
    """The largest share up to each level, since a fit is worst near collapse."""
    if not len(shares):
        return None
    least = np.quantile(loads, LEAST_SHARE, method="higher")
    return _rounded(np.array([shares[loads <= max(level, least)].max() for level in levels]))


def _rounded(shares: Floats) -> list[float] | None:
    return [float(f"{share:.3g}") for share in shares] if np.isfinite(shares).all() else None


def _measured(table: Table, study: Study) -> bool:
    """Whether the checks reach every sheet and every axis."""
    pairs = any(len(study.factors[position].levels) == 2 for position in study.spanned)
    blind = pairs and table.model == "spline" and table.checked_by != "held-out"
    return not blind and all(table.errors(name, **sheet).count for name in table.fits for sheet in table.sheets)


def _runs(table: Table, samples: Samples, shares: dict[str, Floats]) -> Runs:
    """`shares` are the errors of the rows that did not fail."""
    kept, errors = ~samples.ok | (samples.columns["role"] != "held-out"), {}
    for name, known in shares.items():
        column = np.zeros(len(kept))
        column[samples.ok] = known
        errors[name] = _rounded(column[kept])
    rows = samples.where(kept)
    inputs = {name: rows[name].tolist() for name in table.inputs}
    return Runs(numbers=rows["run"].tolist(), inputs=inputs, failed=(~samples.ok[kept]).tolist(), errors=errors)


def with_contents(table: Table, study: Study, runs: Sequence[Run], samples: Samples) -> Table:
    rows, axis = samples.where(samples.ok), load_axis(table)
    cases = {run: validate(PartCase, study.case_at(runs[run - 1].point)) for run in np.unique(rows["run"])}
    clearances = {run: [tip.clearance for tip in case.described.tips] for run, case in cases.items()}
    reaches = reach_of([clearances[run] for run in rows["run"]]).T
    levels = next((list(factor.levels) for factor in study.factors if factor.name == axis), [1.0])
    loads = rows[axis] if axis else np.ones(len(rows["run"]))
    point, t = {name: rows[name] for name in table.inputs}, loads / levels[-1]
    first = not levels[0]
    ends = elastic_ends(table, response_names(study.tips), point, first)
    K_scales, elastic = K_scale(ends) * (1 if first else t), ends[0] + (ends[1] - ends[0]) * t
    fit_errors, run_errors, checked = {}, {}, set()
    for names, K, reach, linear in zip(response_names(study.tips), K_scales, reaches, elastic, strict=True):
        minor = MINOR * np.hypot(rows[names["K_I"]], rows[names["K_II"]])
        J = rows[names["J"]] if table.response(names["J"]).log else K**2
        scales = {"K_I": K, "K_II": K, "T": K / reach, "J": J}
        least = {"K_I": minor, "K_II": minor, "T": minor / reach, "J": 0.0}  # as the runs' errors are defined
        predicted = {**dict(zip(ELASTIC, linear, strict=True)), "J": table(names["J"], extrapolate=False, **point)}
        for key, name in names.items():
            if table.checked_by == "held-out":
                fitted = np.where(rows["role"] == "held-out", predicted[key], np.nan)
            else:
                fitted = cross_validate(table, rows, name, rows["run"])
            known, scale = np.isfinite(fitted), np.where(scales[key] > 0, scales[key], np.inf)
            fit_errors[name] = _up_to(levels, loads[known], (np.abs(fitted - rows[name]) / scale)[known])
            run_errors[name] = rows.get(f"{name}_error", np.nan) * np.maximum(np.abs(rows[name]), least[key]) / scale
            checked |= set(rows["run"][known])
    contents = Contents(
        tips=list(study.tips),
        levels=levels,
        fit_errors=fit_errors if _measured(table, study) else dict.fromkeys(fit_errors),
        checked_runs=len(checked),
        warning_kinds=[warning.kind for warning in samples.warnings],
        runs=_runs(table, samples, run_errors),
    )
    return replace(table, provenance={**table.provenance, "part": contents.model_dump()})


def judged(table: Table) -> tuple[Table, float]:
    """For a target error: the table with only the responses that should guide added runs, and its error in K and J."""
    contents = Contents.model_validate(table.provenance["part"])
    tips = response_names(contents.tips)
    errors = [contents.fit_errors[names[key]] or [np.inf] for names in tips for key in ("K_I", "K_II", "J")]
    guides = [response for response in table.responses if response.relative and response.name != LIMIT]
    errors += [[unseen_error(table, response.name)] for response in guides if response.log]
    guides = guides or [table.response(names["K_I"]) for names in tips]
    return replace(table, responses=tuple(guides)), max(map(max, errors))
