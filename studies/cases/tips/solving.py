"""The result of a solved plane body with any number of tips."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from studies.cases.tips.plane import PlaneCase
from studies.cases.tips.units import UNITS
from studies.output.labels import literal
from studies.output.result import Listing, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fem.plane_driver import PlaneDriver

SHOWN = "displacement", "tip", "J", "J_error", "J_spread", "J_elastic", "K_I", "K_II", "T", "CTOD", "plastic_zone"
Row = dict[str, Any]


def tip_steps(
    title: str, case: PlaneCase, driver: "PlaneDriver", displacements: Sequence[float] | None = None
) -> tuple[Result, list[float]]:
    """Each step repeats its worst tip."""
    from studies.cases.tips.fields import field_outputs

    loads = {case.names.name: case.levels} if case.levels else {}
    solution, model = driver.crack.solve({**loads, **case.held_loads}, displacements), driver.crack.model
    name, count = next(iter(model.loads)), len(model.tips)
    rows: list[Row] = [{name: step.loads[name], "tip": step.tip} | step.record for step in solution]
    # The displacement that does work with a factor on several loads is no length.
    missing = ("CMOD", "displacement") if name == "factor" else () if "CMOD" in model.gauges else ("CMOD",)
    rows = [{key: value for key, value in row.items() if not key.startswith(missing)} for row in rows]
    groups = [rows[start : start + count] for start in range(0, len(rows), count)]
    data: Row = {"steps": [max(tips, key=lambda row: row["J"]) | {"tips": tips} for tips in groups]}
    figures, files = field_outputs(solution, case.output)
    result = Result(
        f"{title}, {model.state.replace('-', ' ')}: finite elements",
        data | {"unknowns": solution.unknowns, "refinement": solution.refinement},
        solution.warnings,
        solution.failure,
        [],
        [Listing("steps", rows, shown=[name, *(key for key in SHOWN if key not in missing)], units=UNITS)],
        {"J": partial(_draw_J, name, groups), **figures} if rows else {},
        files,
    )
    return result, [tips[0][name] for tips in groups]


def _draw_J(name: str, groups: Sequence[Sequence[Row]], figure: "Figure") -> None:
    axes = figure.subplots()
    for tips in zip(*groups, strict=True):
        loads, J = ([row[key] for row in tips] for key in (name, "J"))
        bars = [abs(row["J"]) * (row["J_error"] or 0) for row in tips]
        axes.errorbar(loads, J, bars, fmt="o-", capsize=3, label=literal(tips[0]["tip"]))
    axes.update_datalim([(0, 0)])
    axes.autoscale_view()
    axes.set(xlabel=f"{name}, {UNITS[name]}" if name in UNITS else f"load {name}", ylabel="J, N/mm")
    axes.legend()
