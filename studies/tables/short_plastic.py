"""The short formulas behind f1 and ψ, which are sought from those two tables.

J is so steep at the limit load that no short formula is near it at equal load. So the target is on the load at equal J.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from predictors.arrays import first_crossing
from regressions import Axis, Response, Table, dump_table, load_table
from regressions.axes import Choice, Floats
from regressions.formula import FormulaFit
from regressions.formula_fitting.search import shortest
from regressions.formula_fitting.tables import as_fit, covering
from regressions.table import Checks, sheet_index
from studies.doe.reports.formulas import formula_report
from studies.doe.reports.table_text import sheet_name
from studies.output.guard import write_all
from studies.output.result import Listing, Result

NAMES = "formula_f1", "formula_psi"
SYMBOLS = {"crack_ratio": "alpha", "hardening_ratio": "h", "residual_ratio": "r", "collapse_ratio": "L"}
LOADS, KINK = Axis("L", 0.2, 1.4), "max(L - 1, 0)"
TARGET = 0.03  # in the load
RESPONSE = "J_ratio"


def _sought(table: Table, axes: tuple[Axis, ...], sheet: dict[str, Choice]) -> FormulaFit:
    unit = covering(len(axes))
    knee = np.arange(len(unit)) % 3 == 2
    unit[knee, -1] = LOADS.to_unit(0.95 + 0.17 * unit[knee, -1])  # a third of the points go where J turns
    point = {axis.name: axis.from_unit(column) for axis, column in zip(axes, unit.T, strict=True)}

    def J(gain: float) -> Floats:
        """At so many times the load, over the elastic J at the load itself."""
        at = {
            own.name: point[axis.name] * (gain if axis is LOADS else 1)
            for own, axis in zip(table.axes, axes, strict=True)
        }
        return gain**2 * table(extrapolate=False, **sheet, **at)

    low, high = J(1 - TARGET), J(1 + TARGET)
    found = shortest(point, (low + high) / 2, (high - low) / 2, [KINK])
    return as_fit(found, axes, False, None, np.full(len(unit), TARGET))


def _load_error(short: Table, sheet: dict[str, Choice], checks: Checks) -> float:
    """The largest, on the held-out runs of the table behind it."""
    misses = []
    for row in np.flatnonzero(sheet_index(short.categories, checks.points) == short.sheets.index(sheet)):
        point = {axis.name: checks.points[axis.name][row] for axis in short.axes}

        def excess(loads: Floats, point: dict[str, float] = point, ratio: float = checks.true[row]) -> Floats:
            loads = np.maximum(loads, LOADS.low / 2)
            return loads**2 * short(extrapolate=True, **sheet, **point | {"L": loads}) - point["L"] ** 2 * ratio

        misses.append(abs((first_crossing(excess, 1.2 * LOADS.high) or np.inf) / point["L"] - 1))
    return float(f"{max(misses):.3g}")


def regenerate(name: str, out: Path | None) -> Result:
    """It takes the table in `out` if there is one, and solves nothing."""
    source = name.removeprefix("formula_")
    if out is None:
        return Result("", {"runs": 0}, notes=[f"It needs no run, since it is fitted to table {source}."])
    table = load_table(source, out if out.is_dir() else None)
    axes = (*(replace(axis, name=SYMBOLS[axis.name]) for axis in table.axes[:-1]), LOADS)
    fits = {RESPONSE: [_sought(table, axes, sheet) for sheet in table.sheets]}
    short = Table(name, axes, table.categories, (Response(RESPONSE),), "formula", fits, {}, table.checked_by)
    own = table.checks[RESPONSE]
    inside = np.abs(LOADS.to_unit(own.points["collapse_ratio"]) - 0.5) <= 0.5
    points = {SYMBOLS.get(key, key): column[inside] for key, column in own.points.items()}
    checks = Checks(points, own.true[inside], short(extrapolate=False, **points))
    errors = {sheet_name(sheet): _load_error(short, sheet, checks) for sheet in table.sheets}
    short = replace(short, checks={RESPONSE: checks}, provenance={"fitted_to": source, "load_errors": errors})
    write_all({out / f"{name}.json": dump_table(short).encode()})
    rows = [{"sheet": sheet, "load_error": error} for sheet, error in errors.items()]
    listing = Listing("errors", rows, "The largest error in load, on held-out runs", units={"load_error": "%"})
    result = Result("", {"file": str(out / f"{name}.json"), "errors": rows}, listings=[listing])
    return result.joined(formula_report(short))
