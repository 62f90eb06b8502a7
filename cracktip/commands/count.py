"""`cracktip count`."""

import io
import sys
from contextlib import nullcontext, redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from cracktip.commands import outputs
from cracktip.commands.common import JsonOption, OutOption, run_command
from studies.output.result import Result

DecimalOption = Annotated[
    str | None, typer.Option(metavar="point|comma", help="The decimal mark, for a file that leaves it in doubt.")
]
UnitOption = Annotated[
    str | None, typer.Option(metavar="UNIT", help='What 1 in the column stands for, such as ksi or "1000 psi".')
]
SheetOption = Annotated[str | None, typer.Option(metavar="NAME|N", help="The sheet of an xlsx workbook.")]


def command(
    history: Annotated[Path, typer.Argument(metavar="HISTORY", help="CSV, TSV, text, xlsx or RPC III.")],
    column: Annotated[
        str | None, typer.Option(metavar="NAME|N", help="The load's column or channel, by name or by number from 1.")
    ] = None,
    repeating: Annotated[bool, typer.Option("--repeating", help="The history repeats: close its residue.")] = False,
    unit: UnitOption = None,
    decimal: DecimalOption = None,
    sheet: SheetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
) -> None:
    """Count the rainflow cycles of a load history (ASTM E1049)."""
    from studies.laboratory.count import count_history, write_json

    printed, unlisted = io.StringIO(), None

    def compute() -> Result:
        nonlocal unlisted
        result, cycles = count_history(history, column, repeating, decimal, sheet, unit)
        unlisted = None if "cycles" in result.data else cycles
        return result

    try:
        with redirect_stdout(printed) if as_json else nullcontext():
            run_command(compute, history, as_json, out, outputs.COUNT)
    finally:
        if as_json and unlisted is not None:
            write_json(unlisted, printed.getvalue(), sys.stdout)
        else:
            sys.stdout.write(printed.getvalue())
