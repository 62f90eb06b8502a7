"""`cracktip reduce`."""

from pathlib import Path
from typing import Annotated

import typer

from cracktip.commands import outputs
from cracktip.commands.common import JsonOption, OutOption, run_command
from cracktip.commands.count import DecimalOption, SheetOption, UnitOption
from studies.output.result import Result

Paths = list[Path]


def command(
    records: Annotated[Paths, typer.Argument(metavar="RECORD...", help="Tables of crack length against cycles.")],
    case: Annotated[
        Paths, typer.Option("--case", metavar="CASE", help="Specimen and load: once for all records, or once for each.")
    ],
    method: Annotated[str, typer.Option(metavar="polynomial|secant", help="How rates are taken.")] = "polynomial",
    points: Annotated[int, typer.Option(help="Readings in each polynomial: 3, 5, 7 or 9.")] = 7,
    lowest: Annotated[float | None, typer.Option("--from", help="Fit only from this ΔK, in the case's k_unit.")] = None,
    highest: Annotated[float | None, typer.Option("--to", help="Fit only up to this ΔK.")] = None,
    cycles_column: Annotated[
        list[str] | None, typer.Option(metavar="NAME|N", help="The cycles; repeat it for several specimens.")
    ] = None,
    length_column: Annotated[
        list[str] | None, typer.Option(metavar="NAME|N", help="The crack length; repeat it for several specimens.")
    ] = None,
    load_column: Annotated[
        str | None, typer.Option(metavar="NAME|N", help="The maximum load at each reading, in place of the case's.")
    ] = None,
    specimen_column: Annotated[
        str | None, typer.Option(metavar="NAME|N", help="The name of each row's specimen.")
    ] = None,
    ignore_column: Annotated[
        list[str] | None, typer.Option(metavar="NAME|N", help="A column to leave out; repeat it for several.")
    ] = None,
    length: Annotated[
        str | None, typer.Option(metavar="whole|half", help="Whether a centre crack's record is of 2a or of a.")
    ] = None,
    length_from: Annotated[
        str | None,
        typer.Option(metavar="zero|start|previous", help="For lengths, or growth since the start or the last reading."),
    ] = None,
    cycles_unit: UnitOption = None,
    length_unit: UnitOption = None,
    load_unit: UnitOption = None,
    decimal: DecimalOption = None,
    sheet: SheetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
) -> None:
    """Turn crack-growth records into da/dN against ΔK, and fit C and n (ASTM E647)."""

    def compute() -> Result:
        from studies.laboratory.rates import Method
        from studies.laboratory.reduce import run_reduce
        from studies.readers.records.columns import Choices

        others = load_column, specimen_column, ignore_column or (), length_from, cycles_unit, length_unit, load_unit
        choices = Choices(cycles_column or (), length_column or (), length, decimal, sheet, *others)
        return run_reduce(records, case, choices, Method(method, points, lowest, highest))

    run_command(compute, None, as_json, out, outputs.REDUCE)
