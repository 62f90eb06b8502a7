"""Any cracked plane specimen that has no closed form of ours. A solve gives each tip at each load."""

from typing import TYPE_CHECKING

import numpy as np

from caveats import Caveat
from geometries.declaration import COARSE
from regressions import OutOfRangeError
from studies.cases.common.drawing import ON_FACES, Sheet, cyclic_units, load_note, sign_of, specimen_sheet
from studies.cases.common.family import Loading
from studies.cases.common.running import Commands
from studies.cases.tips.case import TipsCase
from studies.cases.tips.predicting import tabled_steps
from studies.cases.tips.solving import tip_steps
from studies.cases.tips.units import UNITS
from studies.output.result import Result
from studies.schema.section import CaseSection

if TYPE_CHECKING:
    from fem.plane_driver import PlaneDriver
    from predictors.tabled import StudyTable


def case_type(kind: str) -> type[CaseSection]:
    return TipsCase


def loading(case: TipsCase) -> Loading:
    exported = case.exported(case.specimen.sizes.get("thickness"))
    case.require_loads(exported.model)
    return exported


def sheet(case: TipsCase) -> Sheet:
    loads = {case.load_name: (case.load_name, sign_of(case.levels or case.load.displacement))}
    if case.held_loads:
        case.require_loads(case.solved_body.model(COARSE))  # only a model knows whether it takes them
        loads |= {name: (name, ON_FACES) for name in case.held_loads}
    return specimen_sheet(case.specimen.build(), loads, [load_note(case.load, cyclic_units(case.load_unit))])


def _solved_steps(case: TipsCase, driver: "PlaneDriver") -> tuple[Result, list[float]]:
    return tip_steps(case.specimen.specimen.title, case, driver, case.load.displacement)


def _predicted_steps(case: TipsCase, driver: "StudyTable") -> tuple[Result, list[float]]:
    loads, highest = case.levels, driver.loads[1]
    if not loads or min(loads) < 0:
        raise ValueError(f"load: a table needs a {case.load_name} that opens the crack; use solve")
    if driver.yield_stress and (lack := driver.lacks("J")):
        raise OutOfRangeError(lack)
    if driver.yield_stress and max(loads) > highest * (1 + 1e-9):
        raise OutOfRangeError(
            f"{case.load_name} = {max(loads):g} is above {highest:g}, where the table ends; use solve"
        )
    title = f"{case.specimen.specimen.title}: closed form (table {driver.table.name})"
    of_runs = [Caveat("closed-form", f"in its study, {text}") for text in driver.table.provenance.get("warnings", ())]
    return tabled_steps(case, driver, title, loads, driver.J(np.array(loads))).joined(Result("", {}, of_runs)), loads


COMMANDS = Commands(_solved_steps, _predicted_steps, lambda case: [case.load_name], units=UNITS)
solve, predict, check = COMMANDS.solve, COMMANDS.predict, COMMANDS.check
