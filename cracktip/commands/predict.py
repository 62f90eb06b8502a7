"""`cracktip predict`."""

from cracktip.commands import outputs
from cracktip.commands.common import (
    CaseArgument,
    EachOption,
    ExtrapolateOption,
    JsonOption,
    OutOption,
    TablesOption,
    for_each_row,
    run_command,
)
from studies.cases.common.family import Options
from studies.cases.kinds import read_case, run_case
from studies.output.result import Result
from studies.output.terminal import progress_bar


def command(
    case: CaseArgument,
    each: EachOption = None,
    tables: TablesOption = None,
    extrapolate: ExtrapolateOption = False,
    as_json: JsonOption = False,
    out: OutOption = None,
) -> None:
    """Predict a case by closed forms and tables, at once."""

    def compute() -> Result:
        if each is not None:
            return for_each_row(case, each, "predict", Options(tables, extrapolate))
        checked = read_case(case)
        with progress_bar() as progress:
            return run_case(checked, "predict", Options(tables, extrapolate, progress=progress))

    run_command(compute, case, as_json, out, outputs.EACH if each else outputs.PREDICT)
