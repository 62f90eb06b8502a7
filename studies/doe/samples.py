"""The rows of a study as columns, and the table fitted to them."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version

import numpy as np
from numpy.typing import NDArray

from caveats import Caveat
from regressions import Axis, Response, Table, fit_table
from regressions.formula_fitting.tables import Recipe, over_bases
from regressions.table import Column, Columns
from studies.doe.plan import Run
from studies.doe.responses import rows_of
from studies.doe.store import Record, Store
from studies.doe.study import Study
from studies.json_types import JsonObject, JsonView
from studies.schema.document import as_data
from studies.schema.dotted_keys import MISSING, with_key
from studies.version import SOLVER_VERSION

MAX_SORTS_OF_WARNING = 20


@dataclass(frozen=True, eq=False)
class Samples:
    columns: Columns  # run, role, the factors, the responses and their errors, status, cause
    warnings: Sequence[Caveat]  # of the runs, each sort once

    @property
    def ok(self) -> NDArray[np.bool_]:
        return self.columns["status"] == "ok"

    def where(self, rows: NDArray[np.bool_]) -> dict[str, Column]:
        return {name: column[rows] for name, column in self.columns.items()}

    @property
    def for_fit(self) -> dict[str, Column]:
        return self.where(self.ok & (self.columns["role"] != "held-out"))

    @property
    def held_out(self) -> dict[str, Column] | None:
        rows = self.ok & (self.columns["role"] == "held-out")
        return self.where(rows) if rows.any() else None


def as_rows(columns: Columns) -> Iterator[JsonObject]:
    for values in zip(*columns.values(), strict=True):
        yield {name: v.item() if isinstance(v, np.generic) else v for name, v in zip(columns, values, strict=True)}


def _column(values: list[object]) -> Column:
    return np.array(values, object if any(isinstance(value, str) for value in values) else float)


def _warnings_of(record: Record) -> dict[str, Caveat]:
    """By sort: those about one thing, whatever their numbers, are of one. Earlier releases stored only the texts."""
    texts: list[str] = record.get("warnings", [])
    kinds, abouts = record.get("warning_kinds", ["other"] * len(texts)), record.get("warning_abouts", texts)
    warnings = map(Caveat, kinds, texts, abouts)
    return {re.sub(r"[-+]?\d[\d.,e+\- ]*", "", f"{warning.kind}: {warning.about}"): warning for warning in warnings}


def collect(study: Study, runs: Sequence[Run], store: Store) -> Samples:
    labels = [response.label for response in study.settings.responses]
    outputs = dict.fromkeys(name for label in labels for name in (label, f"{label}_error"))
    lists: dict[str, list[object]] = {
        name: [] for name in ("run", "role", *(a.name for a in study.axes), *outputs, "cause")
    }
    firsts: dict[str, tuple[int, Caveat]] = {}
    counts: Counter[str] = Counter()
    for number, run in enumerate(runs, 1):
        record = store.get(run.key) if run.key else {"error": f"not a valid case: {run.problem}"}
        for row in rows_of(study, run.point, record):
            row |= {"run": number, "role": run.role}
            for name, values in lists.items():
                values.append(row.get(name))
        for sort, warning in _warnings_of(record).items():
            # A part's table must know that faces touched, however many other warnings there are.
            if sort not in firsts and len(firsts) >= MAX_SORTS_OF_WARNING and warning.kind != "contact":
                sort, warning = "", warning.prefixed("other warnings, such as")
            firsts.setdefault(sort, (number, warning))
            counts[sort] += 1
    causes = np.array(lists.pop("cause"), object)
    columns = {
        name: _column(values) if name in outputs else np.array(values)
        for name, values in lists.items()
        if name in labels or any(value is not None for value in values)
    }
    warnings = [
        warning.prefixed(f"{counts[sort]:,} of {len(runs):,} runs, first run {first}")
        for sort, (first, warning) in firsts.items()
    ]
    return Samples(columns | {"status": np.where(causes == "", "ok", "failed"), "cause": causes}, warnings)


def responses_of(study: Study, samples: Samples) -> list[Response]:
    responses = []
    if study.tips:
        from studies.doe.part_study import part_responses

        responses = part_responses(study.tips, study.settings.factors, samples.where(samples.ok))
    is_free = study.model == "formula" or study.settings.design.kind == "adaptive"
    for section in study.settings.responses[len(responses) :]:
        values = samples.columns[section.label][samples.ok]
        one_sign = bool((values > 0).all() or (values < 0).all())
        relative = section.error == "relative" if section.error else one_sign
        log = section.log if "log" in section.model_fields_set else is_free and relative and bool((values > 0).all())
        responses.append(Response(section.label, log, relative))
    return responses


def study_as_data(study: Study, runs: Sequence[Run]) -> JsonObject:
    """The study with its base case inline, in N, mm and MPa, and no path."""
    case = study.case_at(next(run.point for run in runs if run.key))
    for factor in study.factors:  # the key of a formula keeps a value, from which the search for another starts
        case = case if factor.formula else with_key(case, factor.key, MISSING)
    data = as_data(study.settings.model_copy(update={"case": case, "name": study.name}))
    for entry, factor in zip(data["factors"], study.factors, strict=True):
        entry["log"] = isinstance(factor.scale, Axis) and factor.scale.log
        if "levels" in entry or factor.within_run or study.settings.design.kind == "factorial":
            entry["levels"] = list(factor.levels)
            entry.pop("range", None)
            entry.pop("count", None)
        else:
            entry["range"] = [factor.levels[0], factor.levels[-1]]
    return data


def _provenance(study: Study, runs: Sequence[Run], samples: Samples) -> JsonView:
    packages = ("cracktip", "gmsh", "scikit-fem", "numpy", "scipy")
    roles = [run.role for run in runs]
    own_errors = {}
    for label in (response.label for response in study.settings.responses):
        errors = samples.columns.get(f"{label}_error", np.empty(0))
        if len(errors := errors[np.isfinite(errors)]):
            own_errors[label] = {"median": float(np.median(errors)), "max": float(errors.max())}
    return {
        "study": study_as_data(study, runs),
        "versions": {"solver": SOLVER_VERSION} | {package: version(package) for package in packages},
        "runs": {role: roles.count(role) for role in ("design", "added", "held-out")},
        "rows": len(samples.for_fit["run"]),
        "failed_rows": int((~samples.ok).sum()),
        "errors_of_runs": own_errors,
        "warnings": list(map(str, samples.warnings)),
    }


def fit_samples(study: Study, runs: Sequence[Run], samples: Samples, recipes: Mapping[str, Recipe]) -> Table:
    """For formulas, this is the smooth fit that guides them."""
    used, held_out, responses = samples.for_fit, samples.held_out, responses_of(study, samples)
    if study.model == "spline" and (~samples.ok & (samples.columns["role"] != "held-out")).any():
        raise ValueError('a spline needs every run of its grid; fit.model = "smooth" does without some')
    return fit_table(
        study.name,
        over_bases(used, responses, recipes),
        study.axes,
        responses,
        "smooth" if study.is_smooth else study.model,
        degree=study.settings.fit.degree,
        held_out=held_out and over_bases(held_out, responses, recipes),
        runs=used["run"],
        provenance=_provenance(study, runs, samples),
    )
