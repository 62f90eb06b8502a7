"""Any cracked plane specimen that has no closed form of ours. A solve gives each tip at each load."""

from typing import TYPE_CHECKING

import numpy as np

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
    if case.load.displacement is not None:
        raise ValueError(f"load.displacement cannot be exported: give the {case.load_name} that solve reports for it")
    model, first = case.model(case.solver.refinement), case.load.first
    values = [0.0, *case.loads] if first else case.loads
    levels = [{case.load_name: value, **first} for value in values]
    return Loading(model, case.material.build(), levels, case.specimen.sizes.get("thickness", 1.0))


def sheet(case: TipsCase) -> Sheet:
    loads = {case.load_name: (case.load_name, sign_of(case.loads or case.load.displacement))}
    if case.load.first:
        case.model(COARSE)  # only a model knows whether it takes them
        loads |= {name: (name, ON_FACES) for name in case.load.first}
    return specimen_sheet(case.specimen.build(), loads, [load_note(case.load, cyclic_units(case.load_unit))])


def _solved_steps(case: TipsCase, driver: "PlaneDriver") -> tuple[Result, list[float]]:
    loads = {case.load_name: case.loads} if case.loads else {}
    solution = driver.crack.solve(loads | case.load.first, case.load.displacement)
    return tip_steps(case.specimen.specimen.title, driver.crack, solution, case.output)


def _predicted_steps(case: TipsCase, driver: "StudyTable") -> tuple[Result, list[float]]:
    loads, highest = case.loads, driver.loads[1]
    if not loads or min(loads) < 0:
        raise ValueError(f"load: a table needs a {case.load_name} that opens the crack; use solve")
    if driver.yield_stress and (lack := driver.lacks("J")):
        raise OutOfRangeError(lack)
    if driver.yield_stress and max(loads) > highest * (1 + 1e-9):
        raise OutOfRangeError(
            f"{case.load_name} = {max(loads):g} is above {highest:g}, where the table ends; use solve"
        )
    title = f"{case.specimen.specimen.title}: closed form (table {driver.table.name})"
    return tabled_steps(case, driver, title, loads, driver.J(np.array(loads))), loads


COMMANDS = Commands(_solved_steps, _predicted_steps, lambda case: [case.load_name], units=UNITS)
solve, predict, check = COMMANDS.solve, COMMANDS.predict, COMMANDS.check
