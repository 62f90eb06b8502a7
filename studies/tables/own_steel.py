"""One of the four published tables for a user's own steel, solved afresh and printed in the publication's variables."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from caveats import Caveat
from predictors.biaxial import GAMMA_CAVEAT
from predictors.biaxial_tests import THICKNESS
from studies.doe import Execution, Study, estimate, parse_study, run_study
from studies.doe.reports.whole_study import runs_report
from studies.doe.samples import as_rows
from studies.json_types import JsonObject, JsonView
from studies.output.result import Listing, Result
from studies.schema.document import as_data, read_toml
from studies.schema.readings import with_readings
from studies.schema.section import any_case, naming, validate
from studies.sections.material import MaterialSection
from studies.sections.notch_material import NotchMaterial
from studies.tables import beta, f1, psi
from studies.tables.grids import Layout

LOAD = "limit_ratio", "P/P_lim"
LAYOUTS = {
    "f1": [Layout(("f1", "f1"), LOAD, ("crack_ratio", "l/b"), {"kind": "", "state": ""}, log=True)],
    "psi": [Layout(("psi", "ψ"), LOAD, ("residual_ratio", "σr/σT"), {"state": "", "crack_ratio": "l/b"}, log=True)],
    "beta": beta.LAYOUTS,
    "gamma": beta.LAYOUTS,
}
PLATE = {"kind": "center-crack", "width": 100, "height": 200}
CRACKED = {"kind": "surface-crack", "width": 400, "height": 400, "thickness": THICKNESS}
CRACKED |= {"crack_depth": beta.DEPTH, "crack_half_length": beta.DEPTH}


def _factor(key: str, levels: object, **more: object) -> JsonObject:
    return {"key": key, "levels": np.asarray(levels).tolist(), **more}


def _study(name: str, steel: MaterialSection) -> JsonObject:
    case: JsonObject = {"specimen": PLATE, "material": as_data(steel)}
    states = _factor("specimen.state", psi.STATES)
    if name == "f1":
        if not steel.hardening_modulus:
            raise ValueError(
                "f1 is defined by the tangent modulus, so it needs a bilinear law that hardens, or a curve"
            )
        factors = [
            _factor("specimen.kind", ("center-crack", "edge-crack")),
            states,
            _factor("specimen.crack_ratio", f1.CRACKS),
        ]
        factors, responses = [*factors, _factor("load.limit_ratio", f1.LOADS, within_run=True)], ["f1", "J"]
    elif name == "psi":
        factors = [states, _factor("specimen.crack_ratio", psi.CRACKS), _factor("load.residual_ratio", psi.RESIDUALS)]
        factors, responses = [*factors, _factor("load.limit_ratio", psi.LOADS, within_run=True)], ["psi", "J"]
    else:
        stresses = np.multiply(beta.LOADS, steel.reference_stress or 0)
        factors = [_factor("load.biaxiality", beta.LAMBDAS), _factor("load.stress", stresses, within_run=True)]
        case, responses = case | {"specimen": CRACKED, "solver": {"front_elements": 4}}, ["beta", "gamma"]
    return {"name": f"{name}-own", "case": case, "factors": factors, "responses": responses, "fit": {"model": "none"}}


def _with_ratios(rows: list[JsonObject], yield_stress: float) -> list[JsonObject]:
    """Each error is the sum of its parts', though much of those cancels in a ratio."""
    uniaxial = {row["stress"]: row for row in rows if not row["biaxiality"]}
    for row in rows:
        pair, row["stress_ratio"] = (row, uniaxial[row["stress"]]), float(f"{row['stress'] / yield_stress:.6g}")
        for key in "beta", "gamma":
            row[f"{key}_ratio"] = pair[0][key] / pair[1][key] if pair[1][key] else np.nan
            row[f"{key}_ratio_error"] = sum(each.get(f"{key}_error", np.nan) for each in pair) * bool(row["biaxiality"])
        row["rate_factor"] = row["beta_ratio"] / row["gamma_ratio"] if row["gamma_ratio"] else np.nan
        row["rate_factor_error"] = row["beta_ratio_error"] + row["gamma_ratio_error"]
    return rows


def _error_note(rows: list[JsonObject], key: str, symbol: str) -> str:
    errors = np.array([row.get(f"{key}_error", np.nan) for row in rows], float)
    if not np.isfinite(errors).any():
        return f"{symbol} has no error estimate."
    return f"The error of {symbol} is {np.nanmedian(errors):.2%} at the median, and at most {np.nanmax(errors):.2%}."


def _report(name: str, study: Study, steel: MaterialSection, execution: Execution) -> Result:
    outcome, layouts = run_study(study, execution), LAYOUTS[name]
    rows = [
        {key: x for key, x in row.items() if key not in ("run", "role")} for row in as_rows(outcome.samples.columns)
    ]
    rows = _with_ratios(rows, steel.reference_stress or 1) if layouts is beta.LAYOUTS else rows
    runs = runs_report(outcome, f"{name}-runs.csv")
    # A load past collapse is an empty place of the grid. A run that gave nothing at all is a failure.
    lost = set(outcome.samples.columns["run"]) - set(outcome.samples.columns["run"][outcome.samples.ok])
    warnings = [*runs.warnings, *([GAMMA_CAVEAT] if layouts is beta.LAYOUTS else [])]
    if not outcome.samples.ok.all():
        warnings.append(
            Caveat("not-found", "a dash marks a load that the steel does not carry, or that was not reached")
        )
    hardening = f" and E_T/E = {steel.hardening_modulus / steel.youngs_modulus:.4g}" if steel.hardening_modulus else ""
    symbols = {"J": "J"} if name == "f1" else dict(layout.value for layout in layouts)
    notes = [f"The steel has σT = {steel.reference_stress:.5g} MPa{hardening}."]
    notes += [f"The crack has a/t = {beta.DEPTH / THICKNESS:g} and a/c = 1."] * (layouts is beta.LAYOUTS)
    notes += [*(_error_note(rows, *pair) for pair in symbols.items()), "With --out, grid.csv has every value's error."]
    figures: dict[str, Callable[..., None]] = {f"grid-{each.value[0]}": partial(each.draw, rows) for each in layouts}
    listings = [*(listing for layout in layouts for listing in layout.listings(rows)), Listing("grid", rows, shown=())]
    data: JsonView = {key: runs.data[key] for key in ("runs", "computed", "reused")} | {"name": name, "grid": rows}
    title, failure = f"Table {name} for your steel, by finite elements", runs.failure if lost else None
    return Result(title, data, warnings, failure, notes, listings, figures, inputs=runs.inputs)


def regenerate_for_steel(name: str, path: Path, execution: Execution, dry_run: bool) -> Result:
    """Of the case file, only its [material] is used."""
    if name.lower() not in LAYOUTS:
        raise ValueError(f"only {', '.join(LAYOUTS)} can be made for the steel of a case, not '{name}'")
    with naming(path):
        if not isinstance(table := any_case(read_toml(path), "material"), dict):
            raise ValueError("it has no [material] table")
        cyclic = {key.lower() for key in NotchMaterial.model_fields.keys() - MaterialSection.model_fields.keys()}
        with naming("material"):
            steel = validate(MaterialSection, {k: v for k, v in table.items() if k.lower() not in cyclic}, path.parent)
            if steel.reference_stress is None:
                raise ValueError("these tables are of a metal that yields: give its yield_stress, or its curve")
            study = parse_study(_study(name.lower(), steel))
    result = estimate(study, execution) if dry_run else _report(name.lower(), study, steel, execution)
    return with_readings(result, steel.readings)
