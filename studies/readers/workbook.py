"""An xlsx sheet as tab-separated text, so that one set of rules finds headers and faults in every format."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL

from spelling.hints import nearest
from studies.readers.layout import MAX_COLUMNS
from studies.readers.numbers import UNSTORED, is_number
from studies.readers.units import is_unit

MAX_UNPACKED_BYTES = 2**29
MAX_ROWS = 2**20  # Excel's own limit
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_SUMMARY = re.compile(r"=.*?\b(SUM|MAX|MIN|AVERAGE|MEDIAN|STDEV|COUNT|SUBTOTAL)[.A-Z]*\((?:\d+,)?([A-Z]+)\d+:\2\d+\).*")


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return " ".join(str(value).replace('"', "").replace("\0", "").split())
    form = (cell.number_format or "").partition(";")[0]
    unit = ""
    if form != "General":  # a format can show a unit; one with a last comma also shows the number in thousands
        codes = _LITERAL.sub("", form).strip()
        shown = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(form)).strip()
        if "%" in codes:
            value, unit = 100 * value, "%"
        elif is_unit(shown) and not codes.endswith(","):
            unit = shown
    # The exponent marks the point in 1.234 as decimal beyond doubt.
    number = f"{value!r}e0" if isinstance(value, float) and "e" not in repr(value) else repr(value)
    return f"{number} {unit}".strip()


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs write a wrong size, which would cut the table short
    for number, row in enumerate(sheet.iter_rows()):
        if number >= MAX_ROWS:
            raise OverflowError(f"a sheet has over {MAX_ROWS:,} rows")
        yield row[: MAX_COLUMNS + 1]


def _lines(sheet: Any, written: Any, never_calculated: bool) -> list[str]:
    """`written` is the same sheet with its formulas in place of their values, or None if there are none."""
    formulas = {}
    if written is not None:
        formulas = {cell.coordinate: cell for row in _rows(written) for cell in row if cell.data_type == "f"}
    # A library that cannot calculate stores 0 for every formula, and asks for a calculation on opening.
    placeholders = never_calculated and bool(formulas)
    if placeholders:
        cells = (cell for row in _rows(sheet) for cell in row if cell.value)
        placeholders = not any(cell.coordinate in formulas for cell in cells)

    def text(cell: Any) -> str:
        formula = formulas.get(cell.coordinate) if formulas and cell is not EMPTY_CELL else None
        if formula is None:
            return _text(cell)
        summary = _SUMMARY.fullmatch(str(formula.value).replace("$", "").upper())
        if summary and summary[2] == cell.column_letter:  # of the column above it, and so no row of data
            return f"{summary[1]} of column {summary[2]}"
        unstored = placeholders or (cell.value is None and cell.data_type != "str")
        return UNSTORED + cell.coordinate if unstored else _text(cell)

    return ["\t".join(map(text, row)) for row in _rows(sheet)]


def sheet_as_text(raw: bytes, sheet: str | int | None) -> str:
    """The sheet with this name or number from 1; by default the only one that holds numbers."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(raw))
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise OverflowError("it unpacks to over the limit of 512 MB")
        parts = [name for name in archive.namelist() if name.endswith(".xml")]
        has_formulas = any(re.search(rb"<(?:\w+:)?f[ >/]", archive.read(name)) for name in parts)
        never_calculated = any(b'fullCalcOnLoad="1"' in archive.read(name) for name in parts if "workbook" in name)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            written = openpyxl.load_workbook(io.BytesIO(raw), read_only=True) if has_formulas else None
            titles = [page.title for page in book.worksheets]
            wanted = [title for title in titles if sheet is None or title.casefold() == str(sheet).casefold()]
            wanted = wanted or [title for number, title in enumerate(titles, 1) if str(number) == str(sheet)]
            pages = {
                title: _lines(book[title], written[title] if written else None, never_calculated) for title in wanted
            }
    except Exception as error:  # a damaged archive fails in the zip, XML or workbook layer, each in its own way
        raise ValueError(f"not a readable xlsx workbook ({error}); save it again, or as CSV") from None
    if not pages:
        raise ValueError(f"no sheet is named {sheet!r}: {nearest(str(sheet), titles)}")
    filled = [title for title, lines in pages.items() if any(any(map(is_number, line.split("\t"))) for line in lines)]
    if len(filled) > 1:
        raise ValueError(f"sheets {', '.join(map(repr, filled))} all hold numbers; pick one with sheet (--sheet)")
    return "\n".join(pages[(filled or wanted)[0]])
