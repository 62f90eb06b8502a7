"""Any cracked plane specimen that has no closed form of ours. A solve gives each tip at each load."""

from typing import TYPE_CHECKING

from geometries.declaration import COARSE
from predictors.own.drivers import SweptDriver, TableDriver
from studies.cases.common.drawing import ON_FACES, Sheet, load_note, sign_of, specimen_sheet
from studies.cases.common.family import Loading
from studies.cases.common.running import Commands
from studies.cases.tips.case import TipsCase
from studies.cases.tips.predicting import table_steps
from studies.cases.tips.solving import tip_steps
from studies.output.result import Result
from studies.schema.section import CaseSection

if TYPE_CHECKING:
    from fem.plane_driver import PlaneDriver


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
    return specimen_sheet(case.specimen.build(), loads, [load_note(case.load, case.load_unit)])


def _solved_steps(case: TipsCase, driver: "PlaneDriver") -> tuple[Result, list[float]]:
    return tip_steps(case.specimen.specimen.title, case, driver, case.load.displacement)


def _predicted_steps(case: TipsCase, driver: TableDriver | SweptDriver) -> tuple[Result, list[float]]:
    return table_steps(case.specimen.specimen.title, case, driver)


COMMANDS = Commands(_solved_steps, _predicted_steps)
solve, predict, check = COMMANDS.solve, COMMANDS.predict, COMMANDS.check
