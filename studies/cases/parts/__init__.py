"""A user's own parametric part: the family's entry points."""

import math
from dataclasses import replace
from functools import partial

from caveats import Caveat
from studies.cases.common.assessing import Assessed
from studies.cases.common.assessment_keys import FINITE_ELEMENTS
from studies.cases.common.drawing import Sheet
from studies.cases.common.family import Loading, Options
from studies.cases.common.running import Commands
from studies.cases.parts.case import PartCase
from studies.cases.parts.predicting import checked, predicted_steps, table_driver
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


COMMANDS = Commands(partial(tip_steps, "Your part"), predicted_steps, lambda case: ["factor"])


def solve(case: PartCase, options: Options) -> Result:
    from studies.cases.parts.notched import solve_uncracked, with_notches

    if case.part.figure.cracks:
        answer = COMMANDS.answer(case, "solve", options)
        result = with_notches(case, options, vars(answer.driver)["crack"].analysis, COMMANDS.result_of(answer))
    else:
        result = solve_uncracked(case, options)
    if case.growth and not result.failure:
        from studies.cases.parts.growth import with_paths

        result = with_paths(result, case, options)
    warnings = []
    if turn := case.part.turn:
        text = f"for its skew supports, plots and VTU show the model turned by {-math.degrees(turn):.4g}°"
        warnings.append(Caveat("corrected", text))
    result = result.joined(Result("", {"parameters": case.specimen.numbers.values}, warnings))
    return replace(result, inputs=as_data(case))


def _predicted(case: PartCase, options: Options) -> Assessed:
    driver = table_driver(case, options)
    return Assessed(case, driver, False, *predicted_steps(case, driver))


def predict(case: PartCase, options: Options) -> Result:
    return COMMANDS.result_of(_predicted(case, options))


def _by_table(case: PartCase, options: Options) -> bool:
    """Whether its life is along its table."""
    named = case.specimen.table or options.tables
    return bool(named) and case.growth is None and case.assessment.method != FINITE_ELEMENTS


def check(case: PartCase, options: Options) -> Result:
    predicted = _predicted(case, options)  # first, since it refuses at once what is out of range
    table = vars(predicted.driver)["part"]
    result = checked(solve(case, options), COMMANDS.result_of(predicted), table, options.limit)
    if not (case.is_a_life and _by_table(case, options)):
        return result
    from studies.cases.life.bodies import with_lives

    return with_lives(case, options, result, life)


def life(case: PartCase, options: Options) -> Result:
    from studies.cases.parts.growth_life import grown_life
    from studies.cases.parts.table_life import table_life

    result = (table_life if _by_table(case, options) else grown_life)(case, options)
    return result.joined(Result("", {"parameters": case.specimen.numbers.values}))
