"""A user's own plane mesh."""

import hashlib
import math
from dataclasses import replace
from typing import TYPE_CHECKING

from caveats import Caveat
from studies.cases.common.drawing import Sheet, listed, sign_of
from studies.cases.common.family import Loading, Options
from studies.cases.common.running import Commands
from studies.cases.meshes.case import MeshCase
from studies.cases.tips.solving import tip_steps
from studies.output.result import Result
from studies.schema.section import CaseSection

if TYPE_CHECKING:
    from fem.plane_driver import PlaneDriver


def case_type(kind: str) -> type[CaseSection]:
    return MeshCase


def loading(case: MeshCase) -> Loading:
    return case.exported(case.specimen.thickness)


def sheet(case: MeshCase) -> Sheet:
    from studies.cases.meshes.input_plot import mesh_sheet

    section, load = case.specimen, case.load
    keys = section.model_dump(include={"state", "thickness", "contact"}, exclude_none=True)
    drawn = mesh_sheet(section.specimen, sign_of(load.factor), load.first.get("residual_stress", 0.0))
    loads = {"factor": load.factor, **load.first_words}
    notes = [f"Lengths are in mm. Also: {listed(keys)}.", *drawn.notes, f"Load: {listed(loads)}."]
    return replace(drawn, notes=notes)


def _steps(case: MeshCase, driver: "PlaneDriver") -> tuple[Result, list[float]]:
    specimen, (result, loads) = case.specimen.specimen, tip_steps("Your mesh", case, driver)
    notes, warnings = list(result.notes), list(result.warnings)
    if case.specimen.file.linear:
        notes.append("The mesh is linear, and was solved with a node added in the middle of each side.")
    if specimen.turn:
        text = f"for its skew supports, plots and VTU show the model turned by {-math.degrees(specimen.turn):.4g}°"
        warnings.append(Caveat("corrected", text))
    return replace(result, warnings=warnings, notes=notes), loads


COMMANDS = Commands(_steps, _steps)
predict, check = COMMANDS.predict, COMMANDS.check


def solve(case: MeshCase, options: Options) -> Result:
    result = COMMANDS.solve(case, options)
    specimen = result.inputs["specimen"]
    digest = hashlib.sha256(repr(specimen["file"]).encode()).hexdigest()
    specimen["file"] = f"{len(case.specimen.file.cells):,} elements, SHA-256 of their data {digest}"
    return result
