"""A through-crack case by closed forms and tables."""

from collections.abc import Iterator

import numpy as np

from caveats import Caveat, once_each
from driving import dominance
from predictors.plates.driver import PlateDriver
from predictors.plates.elastoplastic import LIMIT_RATIO
from predictors.plates.fitted_law import FittedLaw
from predictors.plates.forms import AnyCurve, Form
from regressions import OutOfRangeError
from studies.cases.plates.case import ThroughCrackCase
from studies.cases.plates.specimen_keys import predicted_keys
from studies.cases.plates.step_keys import fit_report, step_record, title
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.output.units import listing

POISSON_RATIOS = 0.27, 0.33  # outside these, J moves by more than the tables' own error


def _steps(case: ThroughCrackCase, form: Form) -> tuple[list[JsonObject], tuple[Caveat, ...]]:
    loads, residuals = case.levels()
    residuals = [max(residual, 0.0) for residual in residuals]
    try:
        at = form.predict(loads, residuals)
    except OutOfRangeError as error:
        wider = 'assessment.method = "curve" has a wider range' if form.table == "f1" else "Use solve"
        raise OutOfRangeError(str(error) if "solve" in str(error) else f"{error}. {wider}") from None
    columns = {"J": at.J, "J_error": at.J_error, "K_I": at.K_I, "J_elastic": at.J_elastic}
    found: list[dict[str, float | None]] = [{key: float(x[i]) for key, x in columns.items()} for i in range(len(loads))]
    for step in found:  # under residual stress only J has a measured error
        step["K_I_error"] = None if case.residual > 0 or case.plate.outside() else float(case.plate.K_error)
    if case.residual > 0:
        for step, J, alone in zip(found, at.J.tolist(), form.predict(loads, 0.0).J.tolist(), strict=True):
            step["psi"] = J / alone if alone else None
    return [step_record(case, *row) for row in zip(loads, residuals, found, strict=True)], at.warnings


def predicted_steps(case: ThroughCrackCase, driver: PlateDriver) -> tuple[Result, list[float]]:
    if case.load.displacement is not None:
        raise ValueError(f"load.displacement: the closed forms need a {case.load_name}; use solve")
    form, notes = driver.form, []
    steps, warnings = _steps(case, form)
    data: JsonObject = {"steps": steps, "method": form.method}
    if isinstance(form, AnyCurve):
        data["table"] = form.table
        if form.form.is_own:
            notes.append(f"J is from your own table, {form.form.table.source}.")
    if case.material.curve:
        fitted, sentence = fit_report(case)  # its yield stress is the σT of the ratios
        data |= fitted
        notes += [f"{sentence} Each error includes what that does."] if isinstance(form, FittedLaw) else []
    keys = [case.load_name, "limit_ratio", "J", "J_error", "J_elastic", "K_I"]
    shown = [key for key in (keys if isinstance(form, AnyCurve) else [*keys, "f1", "psi"]) if key in steps[0]]
    result = Result(
        title(case, f"closed form ({form.method})"),
        data,
        once_each([*warnings, *_caveats(case, form, steps)]),
        notes=notes,
        listings=[listing("steps", steps, shown=shown)],
    )
    return result.joined(predicted_keys(case, steps, driver.tables)), [step[case.load_name] for step in steps]


def _caveats(case: ThroughCrackCase, form: Form, steps: list[JsonObject]) -> Iterator[Caveat]:
    """Where the case differs from the plate behind the closed form, or leaves the theory behind both."""
    specimen, material, name = case.shape, case.material, case.load_name
    if form.table in LIMIT_RATIO and not POISSON_RATIOS[0] <= material.poisson_ratio <= POISSON_RATIOS[1]:
        text = f"poisson_ratio is {material.poisson_ratio:g} and table {form.table} holds from 0.27 to 0.33"
        yield Caveat("closed-form", f"{text}: J_error leaves that out; check measures it")
    if case.residual < 0:
        yield Caveat("skipped", "the steps leave out the compressive residual_stress, which solve takes")
    if (yields := material.reference_stress) is None:
        return
    if (np.diff([step[name] for step in steps]) < 0).any():
        yield Caveat("closed-form", "each load is taken as reached from zero: only solve follows unloading")
    size = min(specimen.crack_length, specimen.width - specimen.crack_length) / case.plate.tips
    for step in steps:
        start = f"from {name} = {step[name]:.5g}, "
        for text in dominance(size, step["J"], yields, 200 if specimen.kind == "center-crack" else 25):
            yield Caveat("j-dominance", start + text, "")
        if dominance(size, step["J"], yields, 15):
            text = "the crack opens so far that small-strain theory no longer describes the real part"
            yield Caveat("large-strain", start + text, "")
