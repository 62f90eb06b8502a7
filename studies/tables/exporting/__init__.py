"""A table for use without cracktip: as Python functions, or as a spreadsheet with live formulas."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from regressions import Table
from regressions.table import NETWORKS
from studies.output.files import atomic, write_text
from studies.output.result import Result
from studies.tables.exporting.script import script_of


def export_table(table: Table, path: Path) -> None:
    """Write `path`, whose suffix, .py or .xlsx, chooses the form."""
    if table.model in NETWORKS:
        raise ValueError(
            f"table {table.name} cannot be used without cracktip, which works out its inputs from a curve. "
            "`cracktip tables regenerate CASE --out DIR` makes one for a single curve in a plane specimen, and that "
            "can be exported"
        )
    if path.suffix.lower() == ".py":
        write_text(path, script_of(table))
    elif path.suffix.lower() == ".xlsx":
        from studies.tables.exporting.workbook import workbook_of

        book = workbook_of(table)
        with atomic(path) as temporary:
            book.save(temporary)
    else:
        raise ValueError(f"--export {path}: end the name in .py for Python functions, or in .xlsx for a spreadsheet")


def with_exports(result: Result, table: Table, paths: Sequence[Path]) -> Result:
    """Write the files, and say so in the result."""
    for path in paths:
        export_table(table, path)
    notes = [*result.notes, *(f"Wrote {path}." for path in paths)]
    return replace(result, data={**result.data, "exported": list(map(str, paths))}, notes=notes)
