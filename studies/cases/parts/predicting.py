"""`predict` and `check` for a part, by its table."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from caveats import Caveat, once_each
from geometries.places import NOTICEABLE_OVERLAP
from regressions.table import refuse_outside
from studies.cases.common.crosscheck import cross_check
from studies.cases.common.family import Options
from studies.cases.common.running import held_keys
from studies.cases.parts.case import PartCase
from studies.cases.parts.table_contents import MINOR
from studies.cases.parts.table_driver import SweptDriver, TableDriver
from studies.cases.parts.table_finding import caveats_of, find_table
from studies.cases.parts.table_sweep import sweep
from studies.cases.parts.table_values import PartTable
from studies.cases.tips.units import UNITS as TIP_UNITS
from studies.json_types import JsonObject
from studies.output.labels import literal
from studies.output.result import Listing, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHOWN = "factor", "tip", "J", "J_error", "J_elastic", "K_I", "K_I_error", "K_II", "T"
UNITS = TIP_UNITS | {"K_I_error": "%"}


def _rows(found: PartTable, factor: float) -> list[JsonObject]:
    """One for each tip."""
    values = {"J": found.J([factor]), **found.elastic([factor])}
    errors, rows = found.errors(values), []
    for i, tip in enumerate(found.tips):
        row: JsonObject = {"factor": factor, "tip": tip.name}
        for key, each in values.items():
            unknown = found.outside([factor] if key == "J" else []) or math.isnan(errors[key][i, 0])
            row |= {key: float(each.value[i, 0]) + 0.0, f"{key}_error": None if unknown else float(errors[key][i, 0])}
        rows.append(row)
    return rows


def tip_caveats(found: PartTable, factors: Sequence[float]) -> Iterator[Caveat]:
    for rows in (_rows(found, factor) for factor in factors):
        for tip, row in zip(found.tips, rows, strict=True):
            start = f"from factor = {row['factor']:.5g}"
            if tip.clearance * tip.material.flow_stress / tip.size_factor < row["J"]:
                text = f"the crack or ligament ({tip.clearance:.3g} mm) is under {tip.size_factor:g}·J/σT"
                about = tip.name if len(rows) > 1 else ""
                yield Caveat("j-dominance", f"{start}, {text}: J no longer dominates the tip's field", about)
            if not found.touched and row["K_I"] < -NOTICEABLE_OVERLAP * abs(row["K_II"]):
                yield Caveat(
                    "faces-overlap", f"{start}, K_I is negative: the faces overlap, as there is no contact", ""
                )


def table_account(found: PartTable) -> Result:
    """Which table was used, and how."""
    table, match = found.table, found.match
    at = ", ".join(
        f"{name} = {value:.6g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in match.point.items()
    )
    note = f"From {table.source}" + (f", at {at}" if at else "")
    ratios = {"lengths": match.size, "stresses": match.load}
    if scaled := [f"its {what} times {ratio:.6g}" for what, ratio in ratios.items() if not math.isclose(ratio, 1)]:
        note += f", with {' and '.join(scaled)}"
    ranges = {axis.name: [axis.low, axis.high] for axis in table.axes}
    account = {"name": table.name, "file": str(table.source), "at": dict(match.point), "range": ranges}
    data = {"table": account | {"length_ratio": match.size, "stress_ratio": match.load}}
    return Result(
        "", data | {"parameters": found.case.specimen.numbers.values}, list(caveats_of(found)), notes=[f"{note}."]
    )


def table_driver(case: PartCase, options: Options) -> TableDriver | SweptDriver:
    """A question about other cracks is answered along the parameter that is the crack's length."""
    found, peak = find_table(case, options.tables), max(case.levels, key=abs)
    refuse_outside(found.outside(case.levels), options.extrapolate)
    if case.assessment.critical_size or case.criteria.resistance:
        return SweptDriver(sweep(found, peak, [peak]), peak, options.extrapolate)
    return TableDriver(found, options.extrapolate)


def predicted_steps(case: PartCase, driver: TableDriver | SweptDriver) -> tuple[Result, list[float]]:
    found, factors = driver.part, case.levels
    problems = found.outside(factors)
    groups, account = [_rows(found, factor) for factor in factors], table_account(found)
    warnings = [Caveat("extrapolated", f"extrapolated, with an unknown error: {text}", text) for text in problems]
    warnings += tip_caveats(found, factors)
    if case.yields and (np.diff(np.abs(factors)) < 0).any():
        warnings.append(Caveat("closed-form", "each load is taken as reached from zero: only solve follows unloading"))
    if case.geometry().notches:
        warnings.append(Caveat("skipped", "a table holds only crack tips, so the part's notches are left to solve"))
    if case.growth:
        warnings.append(Caveat("skipped", "a table has no crack paths, so [growth] is left to solve and life"))
    fracture = driver.load_at_J(case.J_c, with_error=False).found if case.J_c and case.has_one_load else None
    warnings += [
        each.reworded(f"in the assessment, {each}") for each in tip_caveats(found, [fracture] if fracture else [])
    ]
    steps = [max(tips, key=lambda row: row["J"]) | {"tips": tips} for tips in groups]
    result = Result(
        f"Your part, {case.part.state.replace('-', ' ')}: closed form (table {found.table.name})",
        {"steps": steps, "method": "table", **account.data},
        once_each([*warnings, *account.warnings]),
        notes=account.notes,
        listings=[Listing("steps", [row for tips in groups for row in tips], shown=SHOWN, units=UNITS)],
        figures={"J": partial(_draw_J, found, groups, "predicted")},
    )
    return result, factors


def _held(row: JsonObject) -> JsonObject:
    """Less a mode that is too small for a relative difference to mean anything."""
    least = MINOR * math.hypot(row["K_I"], row["K_II"])
    return {key: value for key, value in row.items() if key not in ("K_I", "K_II") or abs(value) >= least}


def checked(solved: Result, predicted: Result, found: PartTable, limit: float) -> Result:
    """Every tip's J and K are held to the limit. A step repeats its worst tip, as that of a solve does."""
    groups = [step["tips"] for step in solved.data["steps"]]
    solved_tips = replace(solved, data={**solved.data, "steps": [_held(row) for tips in groups for row in tips]})
    rows = [row for step in predicted.data["steps"] for row in step["tips"]]
    predicted_tips = replace(predicted, data={**predicted.data, "steps": rows})
    keys = "J", "K_I", "K_II"
    result = cross_check(solved_tips, predicted_tips, ["factor", "tip"], keys, limit, UNITS, held_keys(solved))
    pairs, steps = iter(result.data["steps"]), []
    for one, other in zip(solved.data["steps"], predicted.data["steps"], strict=False):
        tips = [next(pairs) | {"solve": row} for row in one["tips"]]
        worst = next(pair for pair in tips if pair["tip"] == one["tip"])
        steps.append(worst | {"solve": one, "predict": other, "tips": tips})
    figures = dict(result.figures)
    if groups:
        figures["J"] = partial(_draw_J, found, groups, "finite elements")
    notes = [*predicted.notes[:1], *result.notes]
    return replace(result, data={**result.data, "steps": steps}, figures=figures, notes=notes)


def _draw_J(found: PartTable, groups: Sequence[Sequence[JsonObject]], source: str, figure: "Figure") -> None:
    axes, factors = figure.subplots(), [tips[0]["factor"] for tips in groups]
    grid = np.linspace(min(0, *factors), max(0, *factors), 200)
    along = found.J(grid)
    for tip, J, margin, rows in zip(found.tips, along.value, along.margin, zip(*groups, strict=True), strict=True):
        (line,) = axes.plot(grid, J, label=f"{literal(tip.name)}: table")
        if not found.outside(factors):
            axes.fill_between(grid, J - margin, J + margin, color=line.get_color(), alpha=0.2, linewidth=0)
        label = f"{literal(tip.name)}: {source}"
        axes.plot(factors, [row["J"] for row in rows], "o", color=line.get_color(), label=label)
    axes.set(xlabel="load factor", ylabel="J, N/mm")
    axes.legend()
