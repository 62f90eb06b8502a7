"""The part of a study's report that is about its fit."""

from dataclasses import asdict, replace
from functools import partial

import numpy as np

from caveats import Caveat
from regressions import Table, dump_table
from regressions.fitting import cross_validate
from regressions.polynomial import Polynomial, term_count
from regressions.sensitivity import sobol_indices
from regressions.table import Checks, Columns
from studies.doe.engine import Outcome
from studies.doe.reports import plots, table_text
from studies.doe.reports.formulas import formula_report
from studies.doe.study import Study
from studies.json_types import JsonObject
from studies.output.files import write_text
from studies.output.result import Draw, Listing, Result


def table_file(name: str) -> str:
    """The name of the file that holds a study's table. result.json is taken."""
    return f"{name}-table.json" if name.lower() == "result" else f"{name}.json"


def table_figures(table: Table) -> dict[str, Draw]:
    return {
        f"{plot.__name__}-{name}": partial(plot, table, name)
        for name, checks in table.checks.items()
        for plot in ((plots.effects, plots.parity, plots.residuals) if len(checks.true) else (plots.effects,))
    }


def _cross_validated(table: Table, samples: Columns) -> Table:
    checks = {}
    for name in table.fits:
        fitted = cross_validate(table, samples, name, samples["run"])
        known = np.isfinite(fitted)
        checks[name] = Checks({key: samples[key][known] for key in table.inputs}, samples[name][known], fitted[known])
    return replace(table, checks=checks, checked_by="cross-validation")


def _fit_warnings(table: Table, samples: Columns, degree: int) -> list[Caveat]:
    warnings, fit = [], table.fits[table.responses[0].name][0]
    if isinstance(fit, Polynomial) and (lost := term_count(fit.dimension, degree) - len(fit.powers)):
        text = f"the design cannot separate {lost} of the terms of degree {degree}, so they are left out"
        warnings.append(Caveat("method", text))
    if any(not table.errors(name, **sheet).count for name in table.fits for sheet in table.sheets):
        text = "there are too few runs to measure the error of the fit; set design.held_out"
        warnings.append(Caveat("error-estimate", text))
    elif table.checked_by != "held-out":
        pairs = [axis.name for axis in table.axes if len(np.unique(samples[axis.name])) == 2]
        warnings += [
            Caveat("error-estimate", f"the error between the two levels of {name} is not measured; set design.held_out")
            for name in pairs
        ]
    return warnings


def _as_asked(table: Table, study: Study) -> Table:
    """With only the responses that the user listed, if there are any."""
    asked = tuple(response for response in table.responses if response.name not in study.implied) or table.responses
    fits, checks = {r.name: table.fits[r.name] for r in asked}, {r.name: table.checks[r.name] for r in asked}
    return replace(table, responses=asked, fits=fits, checks=checks)


def fit_report(outcome: Outcome, table: Table) -> Result:
    used, settings = outcome.samples.for_fit, outcome.study.settings
    whole, table = table, _as_asked(table, outcome.study)
    errors = table_text.error_listings(table)
    if table.checked_by == "held-out":
        errors += table_text.error_listings(_cross_validated(table, used), "cross-validation", bounds=False)
    figures, rows = table_figures(table), []
    for response in table.responses:
        indices = sobol_indices(table, response.name, seed=settings.design.seed)
        label = f"ln {response.name}" if response.log else response.name
        rows += [{"response": response.name, "of": label} | asdict(index) for index in indices]
        figures[f"sensitivity-{response.name}"] = partial(plots.sensitivities, indices, label)
    polynomial = table_text.polynomial_listings(table, used)
    data: JsonObject = {"model": table.model, "errors": [row for listing in errors for row in listing.rows]}
    if polynomial:
        data |= {"formulas": table_text.formulas(table), "variables": table_text.variables(table)}
    title, shown = "Sobol indices of the fit: shares of variance", ["of", "factor", "first_order", "total"]
    result = Result(
        "",
        data | {"sensitivities": rows} | {listing.name: listing.rows for listing in polynomial},
        warnings=_fit_warnings(table, used, settings.fit.degree),
        notes=table_text.formula_notes(table),
        listings=[*polynomial, *errors, Listing("sensitivities", rows, title, shown, dict.fromkeys(shown[2:], "%"))],
        figures=figures,
        files={table_file(table.name): lambda path: write_text(path, dump_table(whole))},
    )
    others = [name for name in whole.fits if name not in table.fits]
    notes = [f"The table also holds {', '.join(others)}, so that it serves as a closed form."] if others else []
    return result.joined(formula_report(table)).joined(Result("", {}, notes=notes))
