"""The steps of a through-crack case by finite elements."""

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from studies.cases.plates.case import ThroughCrackCase
from studies.cases.plates.specimen_keys import solved_keys, specimen_listing
from studies.cases.plates.step_keys import fit_report, step_record, title, with_group_errors
from studies.cases.tips.solving import curve_listing
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.output.units import listing

if TYPE_CHECKING:
    from fem.plane_driver import PlaneDriver

SHOWN = "J", "J_error", "J_spread", "J_elastic", "K_I", "T", "CTOD", "CMOD", "plastic_zone"
TESTED = "LLD", "CMOD", "eta_LLD", "eta_LLD_error", "eta_CMOD", "eta_CMOD_error"


def solved_steps(case: ThroughCrackCase, driver: "PlaneDriver") -> tuple[Result, list[float]]:
    from studies.output.tip_fields import field_outputs

    crack, name, residual = driver.crack, case.load_name, case.residual_name
    loads: dict[str, ArrayLike] = {residual: case.residual}
    if case.load.displacement is None:
        loads[name], loads[residual] = case.levels()
    solution = crack.solve({**loads, **case.fields}, case.load.displacement)
    steps = [
        step_record(case, step.loads[name], step.loads[residual] if case.residual else 0.0, step.record)
        for step in solution
    ]
    steps = list(map(with_group_errors, steps))
    if "residual_stress" in case.fields:  # it is no one number
        steps = [step | {"residual_stress": None} for step in steps]
    if case.first and case.solver.estimate_error and steps:
        for step, alone in zip(steps, crack.solve_again({name: [step[name] for step in steps]}), strict=False):
            step["psi"] = step["J"] / alone.J if alone.J > 0 else None
            step["psi_error"] = step["J_error"] + alone.J_error if step["J_error"] and alone.J_error else None

    data: JsonObject = {"steps": steps, **solved_keys(case, solution.elastic, solution.unit_K[name])}
    data |= {"unknowns": solution.unknowns, "refinement": solution.refinement}
    notes = []
    if case.material.curve and case.material.law == "bilinear":
        fitted, sentence = fit_report(case)
        data, notes = data | fitted, [sentence]
    moved = [] if case.load.displacement is None else ["displacement"]
    tested = [{key: step.get(key) for key in (name, *TESTED)} for step in steps if step.get("eta_LLD")]
    listings = [
        listing("steps", steps, shown=[name, *moved, *SHOWN, *(["psi"] if case.first else [])]),
        curve_listing(name, solution),
        *([listing("eta", tested, "For J from a test's record")] if tested else []),
        *specimen_listing(case, data),
    ]
    outputs = field_outputs(solution, case.output.rays, case.output.ray_distances)
    result = Result(
        title(case, "finite elements"), data, solution.warnings, solution.failure, notes, listings, *outputs
    )
    return result, [step[name] for step in steps]
