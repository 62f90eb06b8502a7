"""`cracktip export`."""

from pathlib import Path
from typing import Annotated

import typer

from cracktip.commands.common import CaseArgument, JsonOption, run_command
from cracktip.commands.solve import RefinementOption, read_with_solver
from studies.output.result import Result


def command(
    case: CaseArgument,
    refinement: RefinementOption = None,
    as_json: JsonOption = False,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Write the two files here.")] = Path("export"),
    calculix: Annotated[
        bool, typer.Option("--calculix", help="Ask for results at each load as CalculiX does, not as Abaqus does.")
    ] = False,
) -> None:
    """Write a case for another solver: a complete Abaqus or CalculiX .inp, and a Gmsh .msh."""

    def compute() -> Result:
        from studies.cases.exporting import export_case

        return export_case(read_with_solver(case, refinement=refinement), out, case.stem, calculix)

    run_command(compute, case, as_json, None)
