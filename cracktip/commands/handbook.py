"""`cracktip handbook`."""

from pathlib import Path
from typing import Annotated

import typer

from cracktip.commands.common import JsonOption, TablesOption, run_command
from studies.cases.common.family import Options
from studies.output.result import Result
from studies.output.terminal import progress_bar


def command(
    own: Annotated[
        list[Path] | None, typer.Argument(metavar="[TABLE...]", help="Your own tables, or folders of them.")
    ] = None,
    tables: TablesOption = None,
    as_json: JsonOption = False,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Write index.html and the pages here.")] = Path("handbook"),
) -> None:
    """Write a static site of the shipped tables and your own, with formulas, grids, curves and calculators."""

    def compute() -> Result:
        from studies.handbook.site import tables_in, write_handbook

        with progress_bar() as progress:
            return write_handbook(tables_in(own or []), out, Options(tables), progress)

    run_command(compute, None, as_json, None)
