"""`reduce`: from records to rates, constants and a [fatigue] table to paste."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from caveats import Caveat
from predictors.fatigue import Spectrum
from predictors.fatigue.constants import Fit, Units, fit_constants, fit_equivalence
from predictors.fatigue.reduction import ENOUGH_SPECIMENS, Line
from studies.cases.kinds import read_case
from studies.cases.life.rows import Rows, as_rows
from studies.json_types import JsonObject
from studies.laboratory import plots
from studies.laboratory.rates import FITTED, LOAD_STEP, NOT_CHOSEN, Method, Rates, rates_of
from studies.laboratory.specimen import Tested
from studies.output.files import write_text
from studies.output.result import Listing, Result
from studies.readers.records.columns import Choices
from studies.readers.records.lengths import GrowthTest
from studies.readers.records.reading import read_records
from studies.schema.document import as_data
from studies.schema.law_units import k_factor, rate_factor
from studies.schema.readings import Reading, with_readings
from studies.schema.section import naming
from studies.sections.fatigue.fatigue_section import FatigueSection

SHARED_KEYS = ("closure", "constraint", "stress_to_flow", "compression", "alloy", "V_exponent")


def _read_case(path: Path) -> tuple[Tested, Spectrum, list[Reading]]:
    with naming(path):
        tested = Tested.of(read_case(path))
        case, (spectrum, of_history) = tested.case, tested.case.spectrum
        if case.cycles and case.cycles.events:
            raise ValueError("load.events: rates after an overload are not those of the growth law; leave them out")
    warnings = []
    if case.yield_stress is None or tested.is_table:
        text = "ASTM E647's size requirement was not checked: it needs a yield_stress and a standard specimen"
        warnings.append(Caveat("method", text))
    return tested, spectrum, [*of_history, *case.readings, Reading("", warnings=warnings)]


def _test_of(tested: Tested, spectrum: Spectrum) -> GrowthTest:
    specimen, driver = tested.case.specimen, tested.driver
    return GrowthTest(
        kind=specimen.kind,
        tips=tested.tips,
        first_length=tested.tips * driver.size[0],
        longest=tested.width or tested.tips * driver.largest[0] * (1 + 1e-9),
        width=tested.width,
        thickness=vars(specimen).get("thickness"),
        spectrum=spectrum,
        load_unit=tested.case.load_unit,
        unit_K=tested.unit_K,
    )


def _read(
    records: Sequence[Path], cases: Sequence[Path], choices: Choices, method: Method
) -> tuple[list[Rates], Units, list[Reading]]:
    if len(cases) not in (1, len(records)):
        raise ValueError(f"give --case once, or once for each of the {len(records)} records, not {len(cases)} times")
    read = {path: _read_case(path) for path in cases}
    first = read[cases[0]][0].fatigue
    for path, (case, _, _) in read.items():
        if differing := [key for key in SHARED_KEYS if dict(case.fatigue)[key] != dict(first)[key]]:
            raise ValueError(f"{path}: fatigue.{differing[0]} differs from that of {cases[0]}; one fit takes one value")
    rate_unit, k_unit = first.rate_unit or "m/cycle", first.k_unit or "MPa*m^0.5"
    units, tests, readings = Units(rate_unit, k_unit, rate_factor(rate_unit), k_factor(k_unit)), [], []
    for index, path in enumerate(records):
        case, spectrum, _ = read[cases[index % len(cases)]]
        found, reading = read_records(path, _test_of(case, spectrum), choices)
        rates = [rates_of(record, case, spectrum, method, units.k_factor) for record in found]
        tests += rates
        readings.append(replace(reading, draw=partial(plots.records, tests=rates)))
    # Cases may share a file, such as the material's curve.
    shared = {(each.file, each.taken, tuple(each.warnings)): each for _, _, own in read.values() for each in own}
    return tests, units, [*readings, *shared.values()]


def _constants(line: Line) -> dict[str, float]:
    log_C, n = line.intercept + np.array([0, -1, 1]) * line.intercept_margin, line.slope
    C, low, high = (10 ** np.clip(log_C, -300, 300)).tolist()
    return {
        "C": C,
        "C_low": low,
        "C_high": high,
        "n": n,
        "n_low": n - line.slope_margin,
        "n_high": n + line.slope_margin,
    }


def _rate_rows(test: Rates, fit: Fit, units: Units) -> Rows:
    columns = {"cycles": test.cycles, "crack_length": test.size * test.case.tips}
    spans = {"K_max": test.K_max, "delta_K": test.span, "delta_K_eff": test.effective(fit.exponent)}
    columns |= {name: values / units.k_factor for name, values in spans.items()}
    columns |= {"da_dN": test.rate / units.rate_factor}
    return [{"specimen": test.record.name, **row} for row in as_rows({**columns, "status": test.status})]


def _specimen_row(test: Rates, log_C: float, V: float) -> JsonObject:
    row = {"specimen": test.record.name, "fitted": int(test.used.sum()), "left_out": int((~test.used).sum())}
    return row | {"cycles": float(np.ptp(test.record.cycles)), "R": test.ratio, "V": V, "C": 10**log_C, "own_n": test.n}


def _case_text(settings: FatigueSection, fit: Fit, units: Units, equivalence: dict[str, float] | None) -> str:
    lines = ["[fatigue]", 'law = "paris"', f"C = {10**fit.line.intercept:.5e}", f"n = {fit.line.slope:.6f}"]
    kept = {key: dict(settings)[key] for key in SHARED_KEYS if key in settings.model_fields_set or key == "closure"}
    lines += [f"{key} = {json.dumps(v)}" for key, v in ({"rate_unit": units.rate, "k_unit": units.K} | kept).items()]
    if fit.fullness.min() < 1:
        lines.append('model = "effective-range"')
    if equivalence:
        lines += [] if "V_exponent" in kept else [f"V_exponent = {fit.exponent:.6g}"]
        lines.append(
            "A = {A:.4f}  # for the equivalence model, which takes C = {C:.5e} and n = {n:.6f}".format(**equivalence)
        )
    if len(fit.log_C) >= ENOUGH_SPECIMENS:
        lines.append(f"scatter = {{ log10_C = {fit.scatter:.4f} }}")
    return "\n".join(lines) + "\n"


def run_reduce(records: Sequence[Path], cases: Sequence[Path], choices: Choices, method: Method) -> Result:
    every, units, readings = _read(records, cases, choices, method)
    warnings = [warning for test in every for warning in test.warnings]
    left_out = Counter(str(status) for test in every for status in test.status if status != FITTED)
    warnings += [
        Caveat("skipped", f"{count:,} rates were not fitted: {why}")
        for why, count in left_out.items()
        if why != NOT_CHOSEN
    ]
    warnings += [Caveat("skipped", f"{test.record.name} has no rate to fit") for test in every if not test.used.any()]
    tests, settings = [test for test in every if test.used.any()], every[0].case.fatigue
    if not tests:
        hint = "; try --method secant" if LOAD_STEP in left_out and method.name != "secant" else ""
        raise ValueError(f"{records[0]}: no rate is left to fit: {', '.join(left_out)}{hint}")
    fit = fit_constants(tests, settings.exponent_of_V, units)
    constants, equivalence = _constants(fit.line), fit_equivalence(tests, fit, units)
    specimens = [_specimen_row(*each) for each in zip(tests, fit.log_C, fit.fullness, strict=True)]
    if not fit.line.between_specimens:
        doubt = f"with under {ENOUGH_SPECIMENS} specimens, the bounds leave out the scatter between specimens"
        warnings.append(Caveat("error-estimate", doubt))
    if abs(bias := 10 ** (fit.line.intercept - fit.log_C.mean()) - 1) > 0.1:
        doubt = f"the fitted C is {bias:+.0%} from the C that gives the measured lives; narrow --from and --to"
        warnings.append(Caveat("method", doubt))
    rates = [row for test in every for row in _rate_rows(test, fit, units)]
    used_cases = {id(test.case): test.case.case for test in every}.values()
    text = _case_text(settings, fit, units, equivalence)
    spans = [row["delta_K_eff"] for row in rates if row["status"] == FITTED]
    scatter = {"delta_K": fit.nominal.deviation, "delta_K_eff": fit.line.deviation, "log10_C": fit.scatter}
    data: JsonObject = {**constants, "rate_unit": units.rate, "k_unit": units.K, "method": method.name}
    data |= {"points": fit.line.points, "delta_K_eff_range": [min(spans), max(spans)], "scatter": scatter}
    data |= {"equivalence": equivalence, "case_text": text, "specimens": specimens, "rates": rates}
    named = {**constants, **{key: value for key, value in (equivalence or {}).items() if key[0] == "A"}}
    bounds = [
        {"constant": k, "value": named[k], "low": named[f"{k}_low"], "high": named[f"{k}_high"]}
        for k in "CnA"
        if k in named
    ]
    notes = [
        f"{fit.line.points:,} rates fitted, for ΔK_eff from {min(spans):.4g} to {max(spans):.4g} {units.K}.",
        f"Standard deviation of log10 da/dN: {fit.nominal.deviation:.3f} against ΔK, "
        f"{fit.line.deviation:.3f} against ΔK_eff.",
        f"For a case file:\n\n{text}",
    ]
    result = Result(
        f"Crack growth rates by the {method.name} method, in {units.rate} and {units.K}",
        data,
        warnings,
        notes=notes,
        listings=[
            Listing("specimens", specimens, "Specimens: C gives each one's life with the common n"),
            Listing("constants", bounds, "Constants, with 95% confidence bounds"),
            Listing("rates", rates, shown=()),
        ],
        figures={
            "records": lambda figure: plots.records(figure, every),
            "rates": lambda figure: plots.rates(figure, every, fit, units),
        },
        files={"fatigue.toml": lambda path: write_text(path, text)},
        inputs={"records": list(map(str, records)), "cases": list(map(as_data, used_cases))},
    )
    return with_readings(result, readings)
