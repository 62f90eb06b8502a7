"""The steps of a plane body whose driver is a study's table."""

import math
from collections.abc import Sequence

import numpy as np

from caveats import Caveat
from predictors.own.drivers import SweptDriver, TableDriver
from predictors.own.values import TipTable
from regressions.table import refuse_outside
from studies.cases.common.family import Options
from studies.cases.tips.plane import PlaneCase
from studies.output.result import Result
from studies.output.units import listing

SHOWN = "tip", "J", "J_error", "J_elastic", "K_I", "K_I_error", "K_II", "T"


def table_driver(found: TipTable, loads: Sequence[float], options: Options) -> TableDriver:
    """For the case's own crack."""
    refuse_outside(found.outside(loads), options.extrapolate)
    return TableDriver(found, options.extrapolate)


def table_account(found: TipTable, problems: Sequence[str]) -> Result:
    """Which table was used, and how. It was extrapolated over the `problems`."""
    table, body = found.table, found.body
    at = ", ".join(
        f"{name} = {value:.6g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in body.point.items()
    )
    note = f"From {table.source}" + (f", at {at}" if at else "")
    ratios = {"lengths": body.size, "stresses": body.load}
    if scaled := [f"its {what} times {ratio:.6g}" for what, ratio in ratios.items() if not math.isclose(ratio, 1)]:
        note += f", with {' and '.join(scaled)}"
    ranges = {axis.name: [axis.low, axis.high] for axis in table.axes}
    account = {"name": table.name, "file": str(table.source), "at": dict(body.point), "range": ranges}
    scales = {"length_ratio": body.size, "stress_ratio": body.load}
    warnings = [Caveat("extrapolated", f"extrapolated, with an unknown error: {text}", text) for text in problems]
    return Result("", {"table": account | scales}, [*warnings, *found.caveats], notes=[f"{note}."])


def table_steps(title: str, case: PlaneCase, driver: TableDriver | SweptDriver) -> tuple[Result, list[float]]:
    """Each step repeats its worst tip."""
    found, loads = driver.part, case.levels
    groups = [found.rows(load) for load in loads]
    warnings = [caveat for load in loads for caveat in found.caveats_at(load)]
    if case.yields and (np.diff(np.abs(loads)) < 0).any():
        warnings.append(Caveat("closed-form", "each load is taken as reached from zero: only solve follows unloading"))
    steps = [max(tips, key=lambda row: row["J"]) | {"tips": tips} for tips in groups]
    result = Result(
        f"{title}: closed form (table {found.table.name})",
        {"steps": steps, "method": "table"},
        warnings,
        listings=[listing("steps", [row for tips in groups for row in tips], shown=[case.names.name, *SHOWN])],
    )
    return result.joined(table_account(found, found.outside(loads))), loads
