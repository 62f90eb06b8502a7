"""A user's own parametric part: the family's entry points."""

import math
from dataclasses import replace
from functools import partial

from caveats import Caveat
from predictors.own.drivers import SweptDriver, TableDriver
from studies.cases.common.assessing import Assessed
from studies.cases.common.drawing import Sheet
from studies.cases.common.family import Loading, Options
from studies.cases.common.running import Commands
from studies.cases.parts.case import PartCase
from studies.cases.tips.predicting import table_steps
from studies.cases.tips.solving import tip_steps
from studies.output.result import Result
from studies.schema.document import as_data
from studies.schema.section import CaseSection


def case_type(kind: str) -> type[CaseSection]:
    return PartCase


def loading(case: PartCase) -> Loading:
    return case.exported(case.specimen.depth)


def sheet(case: PartCase) -> Sheet:
    from studies.cases.parts.drawing import part_sheet

    return part_sheet(case)


def _predicted_steps(case: PartCase, driver: TableDriver | SweptDriver) -> tuple[Result, list[float]]:
    result, loads = table_steps(f"Your part, {case.part.state.replace('-', ' ')}", case, driver)
    warnings = []
    if case.geometry().notches:
        warnings.append(Caveat("skipped", "a table holds only crack tips, so the part's notches are left to solve"))
    if case.growth:
        warnings.append(Caveat("skipped", "a table has no crack paths, so [growth] is left to solve and life"))
    return result.joined(Result("", {"parameters": case.specimen.numbers.values}, warnings)), loads


COMMANDS = Commands(partial(tip_steps, "Your part"), _predicted_steps)
predict = COMMANDS.predict


def _solved(case: PartCase, options: Options) -> tuple[Assessed | None, Result]:
    from studies.cases.parts.notched import solve_uncracked, with_notches

    answer = COMMANDS.answer(case, "solve", options) if case.part.figure.cracks else None
    result = with_notches(case, options, answer, COMMANDS.result_of) if answer else solve_uncracked(case, options)
    if case.growth and not result.failure:
        from studies.cases.parts.growth import with_paths

        result = with_paths(result, case, options)
    warnings = []
    if turn := case.part.turn:
        text = f"for its skew supports, plots and VTU show the model turned by {-math.degrees(turn):.4g}°"
        warnings.append(Caveat("corrected", text))
    result = result.joined(Result("", {"parameters": case.specimen.numbers.values}, warnings))
    return answer, replace(result, inputs=as_data(case))


def solve(case: PartCase, options: Options) -> Result:
    return _solved(case, options)[1]


def check(case: PartCase, options: Options) -> Result:
    predicted = COMMANDS.answer(case, "predict", options)  # first, since it refuses at once what is out of range
    answer, solved = _solved(case, options)
    assert answer is not None
    return COMMANDS.compare((answer, predicted), options, solved=solved)


def life(case: PartCase, options: Options) -> Result:
    from studies.cases.parts.growth_life import path_life

    return path_life(case, options).joined(Result("", {"parameters": case.specimen.numbers.values}))
