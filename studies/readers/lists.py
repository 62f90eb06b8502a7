"""A list of things to assess, one to a row. Each cell stands alone, so a bad one spoils only its own row."""

import csv
import io
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest
from pathlib import Path

from studies.readers.files import DECIMAL_MARKS, read_text
from studies.readers.numbers import Style, is_gap, marks_of, proven_marks, style_of, without_unit
from studies.readers.units import Heading, as_unit, read_heading
from studies.schema.section import naming

MOST_ROWS, LATEST_HEADINGS = 100_000, 50


@dataclass(frozen=True, eq=False)
class RowList:
    written: list[str]  # the headings
    headings: list[Heading]
    rows: dict[int, list[str]]  # by their lines
    style: Callable[[int], Style]  # of a column's numbers

    def value(self, cell: str, column: int) -> float | str | None:
        """A number, a number with its unit as a case writes it, a word, or None for a gap."""
        number, unit = without_unit(cell)
        if is_gap(cell) or not marks_of(number):
            return None if is_gap(cell) else cell
        heading = self.headings[column]
        if heading.doubtful:
            raise ValueError("its heading's multiplier can be read in two ways")
        value, unit = self.style(column).parse(number) * heading.factor, unit or heading.unit
        return f"{value!r} {unit}" if unit else value


def _split(text: str, separator: str) -> dict[int, list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != "\t")
    rows = ((reader.line_num, [cell.strip() for cell in cells]) for cells in reader)
    return {line: cells for line, cells in rows if any(cells)}


def _with_unit(heading: str, unit: str) -> str:
    own = read_heading(heading).unit
    if own and unit and own != unit:
        raise ValueError(f"column '{heading}' has two units, {own} and {unit}; delete the wrong one")
    return f"{heading} ({unit})" if unit and not own else heading


def read_list(path: Path, is_known: Callable[[str], bool], decimal: str | None, sheet: str | int | None) -> RowList:
    """Its headings are in the row that has the most of which `is_known`. A row of units may follow that."""
    text = read_text(path, sheet)
    with naming(path):
        head = "\n".join(text.splitlines()[:LATEST_HEADINGS])
        try:
            counts = {
                (separator, line): (sum(is_known(cell) for cell in cells), len(cells), -line)
                for separator in "\t;,"
                for line, cells in _split(head, separator).items()
            }
            if not counts or not max(counts.values())[0]:
                raise ValueError("no heading names a key of the case: map the columns in [each] columns")
            separator, first = max(counts, key=lambda key: counts[key])
            rows = _split(text, separator)
        except csv.Error as error:
            raise ValueError(f"it cannot be read as a table: {error}") from None
        written, rows = rows[first], {line: cells for line, cells in rows.items() if line > first}
        below = next(iter(rows.values()), [])
        if below and all(as_unit(cell) is not None for cell in below if cell):
            del rows[min(rows)]
            written = [
                _with_unit(name, as_unit(cell) or "") for name, cell in zip_longest(written, below, fillvalue="")
            ]
        if not 0 < len(rows) <= MOST_ROWS:
            raise ValueError(f"it must have from 1 to {MOST_ROWS:,} rows under its headings, not {len(rows):,}")
    proven = proven_marks(cell for cells in rows.values() for cell in cells)
    mark = max(".,", key=proven.count) if proven else "," if separator == ";" else "."

    @cache
    def style(column: int) -> Style:
        cells = [cells[column] for cells in rows.values() if column < len(cells)]
        return style_of(cells, mark, DECIMAL_MARKS.get(decimal or ""))

    return RowList(written, list(map(read_heading, written)), rows, style)
