"""Plates, and compact and bend specimens, with a through crack."""

from dataclasses import replace

from studies.cases.common.assessing import Assessed
from studies.cases.common.drawing import ON_FACES, Sheet, load_note, sign_of, specimen_sheet
from studies.cases.common.family import Loading, Options
from studies.cases.common.running import Commands
from studies.cases.plates.case import CompactCase, PlateCase, ThroughCrackCase
from studies.cases.plates.plots import figures_of
from studies.cases.plates.predicting import predicted_steps
from studies.cases.plates.solving import solved_steps
from studies.cases.plates.specimen_keys import specimen_listing
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.schema.section import CaseSection

COMMANDS = Commands(solved_steps, predicted_steps, figures_of)
solve, predict = COMMANDS.solve, COMMANDS.predict


def case_type(kind: str) -> type[CaseSection]:
    return CompactCase if kind in ("compact-tension", "three-point-bend") else PlateCase


def loading(case: ThroughCrackCase) -> Loading:
    if case.load.displacement is not None:
        raise ValueError(f"load.displacement cannot be exported: give the {case.load_name} that solve reports for it")
    loads, residuals = case.levels()
    pairs = list(zip(loads, residuals, strict=True))
    if case.first:
        pairs.insert(0, (0.0, residuals[0]))
    levels = [{case.load_name: load, case.residual_name: residual, **case.fields} for load, residual in pairs]
    model = case.preloaded(case.specimen.build(**case.settings)).model(case.solver.refinement)
    return Loading(model, case.material.build(), levels, case.specimen.sizes.get("thickness", 1.0))


def sheet(case: ThroughCrackCase) -> Sheet:
    shape = replace(case.shape, **case.settings)
    loads = {case.load_name: (case.load_name, 1.0)}
    if (case.residual and not case.self_balanced) or "residual_stress" in case.fields:
        loads["residual_stress"] = "residual_stress", ON_FACES * sign_of([case.residual])
    return specimen_sheet(shape, loads, [load_note(case.load, case.load_unit)], case.specimen.stand_ins)


def path(case: ThroughCrackCase) -> JsonObject:
    """The gross stress and J at every increment up to J_c, and K at a stress of 1. The case's loads play no part."""
    from fem.j_paths import j_path

    if case.J_c is None:
        raise ValueError("a path ends at assessment.J_c, which is missing")
    specimen = case.preloaded(case.specimen.build(**case.settings))
    found, scale = j_path(specimen, case.material.build(), case.J_c, case.solver.refinement), case.load_per_stress
    return {"stress": [load / scale for load in found.loads], "J": found.J, "unit_K": found.unit_K * scale}


def _load_difference(solved: Assessed, predicted: Assessed) -> Result:
    """Where J is steep, a small difference in load shows as a large one in J. This is the largest at equal J."""
    differences, highest = [], 0.0
    for load, step in zip(solved.loads, solved.stepped.data["steps"], strict=True):
        if load < highest:  # the closed form knows no unloading
            break
        highest = load
        if step["J"] > 0 and (other := predicted.driver.load_at_J(step["J"], with_error=False).found):
            differences.append(other / load - 1)
    if not differences:
        return Result("", {})
    worst = max(differences, key=abs)
    note = f"At equal J, the largest difference in {solved.case.names.name} is {worst:+.2%}."
    return Result("", {"load_difference": worst}, notes=[note])


def check(case: ThroughCrackCase, options: Options) -> Result:
    answers = COMMANDS.both(case, options)
    result = COMMANDS.compare(answers, options)
    if result.data["method"] == "curve":
        result = result.joined(_load_difference(*answers))
    return replace(result, listings=[*result.listings, *specimen_listing(case, result.data)])
