"""Files that hold one curve in two of their columns: the keys that all of them take, and J–R curves."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np
from pydantic import ValidationInfo

from studies.readers.beside import AreNotes
from studies.readers.column_units import with_unit
from studies.readers.files import read_table
from studies.readers.table import Column, Table
from studies.readers.vocabulary import columns_named, label_of
from studies.schema.curves import FilePairs, Origin, check_count
from studies.schema.section import Section, path_in_case, validate

UNITS_KEY = 'units = ["UNIT", "UNIT"]'


class CurveFile(Section):
    #: The file, and its two columns by name or by number from 1.
    file: str
    columns: tuple[str | int, str | int] | None = None
    #: The columns' units, in place of their headings'. An empty string leaves one to its heading.
    units: tuple[str, str] | None = None
    #: A workbook's sheet, and the file's decimal mark.
    sheet: str | int | None = None
    decimal: Literal["point", "comma"] | None = None

    @classmethod
    def of(cls, value: Any) -> Self:
        """From a table of these keys, or from a file's name alone."""
        return validate(cls, {"file": value} if isinstance(value, str) else value)

    def open(self, info: ValidationInfo, are_notes: AreNotes | None = None) -> Table:
        table = read_table(path_in_case(self.file, info), decimal=self.decimal, sheet=self.sheet, are_notes=are_notes)
        table.source = self.file
        return table

    def with_units(self, table: Table, columns: Sequence[Column], defaults: tuple[str, str]) -> list[Column]:
        units = zip(columns, self.units or ("", ""), defaults, strict=True)
        return [with_unit(table, column, given, default, UNITS_KEY) for column, given, default in units]

    def ask_for_columns(self, table: Table, wanted: str) -> ValueError:
        return ValueError(
            f"{self.file}: which columns hold {wanted}? It has {table.describe()}. "
            f'Write {{ file = "{self.file}", columns = [1, 2] }}'
        )


def full_rows(table: Table, columns: Sequence[Column]) -> list[Column]:
    """The columns without the rows in which one of them is empty."""
    full = ~np.isnan([column.values for column in columns]).any(axis=0)
    if not full.all():
        first = columns[0].lines[~full][0]
        table.warn("skipped", f"rows with an empty cell were left out ({(~full).sum():,}, from line {first})")
    return [replace(column, values=column.values[full], lines=column.lines[full]) for column in columns]


def two_columns(table: Table, first: Sequence[int], second: Sequence[int]) -> tuple[int, int] | None:
    """The one column of each list. In a file of two, a column that nothing names is what the other is not."""
    chosen = [numbers[0] if len(numbers) == 1 else 0 for numbers in (first, second)]
    left = [number for number in table.numeric if number not in chosen]
    if len(left) == chosen.count(0):
        chosen = [number or left.pop(0) for number in chosen]
    return (chosen[0], chosen[1]) if all(chosen) and chosen[0] != chosen[1] else None


def read_resistance(value: Any, info: ValidationInfo) -> FilePairs:
    """The extension of one tip in mm and J in N/mm, as they were measured."""
    source = CurveFile.of(value)
    table = source.open(info)
    named = columns_named(table, "extension_of_one_tip", "crack_extension") or columns_named(table, "growth")
    if source.columns is not None:
        numbers = table.number_of(source.columns[0]), table.number_of(source.columns[1])
    elif found := two_columns(table, named, columns_named(table, "J")):
        numbers = found
    else:
        raise source.ask_for_columns(table, "extension and J")
    extension, J = source.with_units(table, full_rows(table, table.pick(*numbers, gaps=True)), ("mm", "N/mm"))
    check_count(len(J.values))
    label = label_of(table, extension.number)
    is_length = label.says("crack_length") and extension.number not in named
    if is_length and extension.values.min() > 0.5 * extension.values.max():
        raise ValueError(
            f"{source.file}: '{extension.name}' starts at {extension.values.min():.4g}, so it holds lengths of the "
            "crack and not extensions; take the first length from each"
        )
    if source.columns is None and label.says("extension_of_both_tips"):
        raise ValueError(
            f"{source.file}: '{extension.name}' is the extension of two tips. Take half of it with columns = "
            f'{list(numbers)} and units = ["0.5 {extension.unit or "mm"}", ""]'
        )
    origin = Origin(source.file, table.taken(extension, J), tuple(table.warnings))
    return FilePairs.of(extension.to("mm"), J.to("N/mm"), origin)
