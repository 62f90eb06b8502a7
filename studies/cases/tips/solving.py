"""The result of a solved plane body with any number of tips."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from studies.cases.tips.plane import PlaneCase
from studies.output.result import Listing, Result
from studies.output.units import listing

if TYPE_CHECKING:
    from fem.plane_cracks import Solution
    from fem.plane_driver import PlaneDriver

SHOWN = "displacement", "tip", "J", "J_error", "J_spread", "J_elastic", "K_I", "K_II", "T", "CTOD", "plastic_zone"
Row = dict[str, Any]


def curve_listing(name: str, solution: "Solution") -> Listing:
    """Every increment."""
    rows = [dict(zip((name, "displacement", "J"), row, strict=True)) for row in solution.curve]
    return listing("curve", rows, shown=())


def tip_steps(
    title: str, case: PlaneCase, driver: "PlaneDriver", displacements: Sequence[float] | None = None
) -> tuple[Result, list[float]]:
    """Each step repeats its worst tip."""
    from studies.output.tip_fields import field_outputs

    loads = {case.names.name: case.levels} if case.levels else {}
    solution, model = driver.crack.solve({**loads, **case.held_loads}, displacements), driver.crack.model
    name, count = next(iter(model.loads)), len(model.tips)
    rows: list[Row] = [{name: step.loads[name], "tip": step.tip} | step.record for step in solution]
    # The displacement that does work with a factor on several loads is no length.
    missing = ("CMOD", "displacement") if name == "factor" else () if "CMOD" in model.gauges else ("CMOD",)
    rows = [{key: value for key, value in row.items() if not key.startswith(missing)} for row in rows]
    groups = [rows[start : start + count] for start in range(0, len(rows), count)]
    data: Row = {"steps": [max(tips, key=lambda row: row["J"]) | {"tips": tips} for tips in groups]}
    result = Result(
        f"{title}, {model.state.replace('-', ' ')}: finite elements",
        data | {"unknowns": solution.unknowns, "refinement": solution.refinement},
        solution.warnings,
        solution.failure,
        [],
        [listing("steps", rows, shown=[name, *SHOWN]), curve_listing(name, solution)],
        *field_outputs(solution, case.output.rays, case.output.ray_distances),
    )
    return result, [tips[0][name] for tips in groups]
