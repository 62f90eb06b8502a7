"""`cracktip tables`."""

from pathlib import Path
from typing import Annotated

import typer

from cracktip.commands import outputs
from cracktip.commands.common import ExtrapolateOption, JsonOption, OutOption, TablesOption, run_command
from cracktip.commands.study import DryRunOption, SchedulerOption, WorkersOption
from studies.cases.common.family import Options
from studies.output.guard import will_write
from studies.output.result import Result
from studies.output.terminal import progress_bar

app = typer.Typer(no_args_is_help=True, help="Show and regenerate the fitted tables.", rich_markup_mode=None)


@app.command()
def show(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A table's name, or the path of its file.")
    ] = None,
    at: Annotated[
        list[str] | None, typer.Option(metavar="INPUT=VALUE", help="Evaluate the table. Give one for each input.")
    ] = None,
    export: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Write the table as Python functions (.py) or a spreadsheet (.xlsx)."),
    ] = None,
    extrapolate: ExtrapolateOption = False,
    tables: TablesOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
) -> None:
    """Print a table's range, its error and how it was made; without a name, list the tables."""

    def compute() -> Result:
        from regressions import load_table
        from studies.tables.exporting import with_exports
        from studies.tables.regenerate import table_names
        from studies.tables.show import details, overview, value_at

        if name is None or name.lower() == "all":
            if at or export:
                raise ValueError(f"{'--at' if at else '--export'} needs the name of a table")
            return overview(tables)
        known = name.lower() if name.lower() in table_names() else None
        table = load_table(known or name, tables)
        result = value_at(table, at, extrapolate) if at else details(table, Options(tables), known)
        return with_exports(result, table, export) if export else result

    run_command(compute, None, as_json, out, outputs.SHOW_TABLES)


@app.command()
def regenerate(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="A name from `cracktip tables show`, all, or a case file.")
    ],
    steel: Annotated[
        Path | None,
        typer.Argument(metavar="[CASE]", help="With f1, psi, beta or gamma: print that table for this case's steel."),
    ] = None,
    out: OutOption = None,
    dry_run: DryRunOption = False,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    store: Annotated[Path, typer.Option(metavar="DIR", help="Keep finished runs here.")] = Path(".cracktip"),
    as_json: JsonOption = False,
) -> None:
    """Make a shipped table again, or one for a case's own material. Run it again to resume."""

    def compute() -> Result:
        from studies.doe import Execution
        from studies.tables.regenerate import regenerate_tables, shipped_names

        if steel is not None:
            from studies.tables.own_steel import regenerate_for_steel

            if out is not None and not dry_run:
                will_write(out, sorted(outputs.REGENERATE_FOR_STEEL))
            with progress_bar() as progress:
                return regenerate_for_steel(
                    name, steel, Execution(store, workers, scheduler, progress=progress), dry_run
                )
        if out is None and not dry_run:
            raise ValueError("give --out DIR, the folder for the new table")
        if out is not None and not dry_run:
            shipped = {pattern for each in shipped_names(name) for pattern in outputs.of_regenerated(each)}
            will_write(out, sorted(shipped or outputs.REGENERATE_FOR_CASE))
        with progress_bar() as progress:
            execution = Execution(store, workers, scheduler, progress=progress)
            return regenerate_tables(name, None if dry_run else out, execution)

    from regressions.table import SHIPPED

    # Among the shipped tables go only tables, and no runs or plots.
    tables_only = dry_run or (out is not None and out.resolve() == SHIPPED.resolve())
    run_command(compute, None, as_json, None if tables_only else out)
