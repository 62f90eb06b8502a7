"""`cracktip solve`."""

from pathlib import Path
from typing import Annotated

import typer

from cracktip.commands import outputs
from cracktip.commands.common import (
    CaseArgument,
    EachOption,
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
from studies.schema.document import as_data
from studies.schema.section import CaseSection, validate
from studies.sections.solver import SolverSection

ToleranceOption = Annotated[
    float | None, typer.Option(help="Refine until the estimated relative error is below this, such as 0.002.")
]
RefinementOption = Annotated[float | None, typer.Option(help="Divide element sizes by this. The default is 1.")]


def read_with_solver(path: Path, **settings: float | None) -> CaseSection:
    """Read a case, with options from the command line in place of those of its [solver] table."""
    case = read_case(path)
    given = {key: value for key, value in settings.items() if value is not None}
    solver: SolverSection | None = dict(case).get("solver")
    if not given or solver is None:
        return case
    return case.model_copy(update={"solver": validate(type(solver), as_data(solver) | given)})


def command(
    case: CaseArgument,
    each: EachOption = None,
    tolerance: ToleranceOption = None,
    refinement: RefinementOption = None,
    tables: TablesOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
) -> None:
    """Solve a case by finite elements."""

    def compute() -> Result:
        if each is not None:
            return for_each_row(case, each, "solve", Options(), tolerance=tolerance, refinement=refinement)
        checked = read_with_solver(case, tolerance=tolerance, refinement=refinement)
        with progress_bar() as progress:
            return run_case(checked, "solve", Options(tables, progress=progress))

    run_command(compute, case, as_json, out, outputs.EACH if each else outputs.SOLVE)
