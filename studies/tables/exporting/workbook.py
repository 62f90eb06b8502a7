"""A table as a workbook: inputs and results on its first sheet, then its source, its working and its fits."""

import math

from openpyxl import Workbook
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation

from regressions import Axis, Category, Response, Table
from regressions.axes import Stored
from studies.doe.reports.table_text import sheet_name
from studies.tables.exporting.cells import BOLD, Formula, Rows
from studies.tables.exporting.contents import meaning_of_error, model_of, numbers_of, source_of
from studies.tables.exporting.formulas import LAYOUTS, Inputs

TO_FILL_IN = PatternFill("solid", fgColor="FFF2CC")


def _input(front: Rows, *values: object, allowed: str | None = None) -> None:
    cell = front.sheet.cell(front.add(*values), 2)
    cell.fill, cell.alignment = TO_FILL_IN, Alignment(horizontal="left")
    if isinstance(values[1], str):
        cell.number_format = "@"  # so that a choice picked from the list stays text
    if allowed:
        menu = DataValidation("list", allowed, showErrorMessage=True)
        menu.add(cell)
        front.sheet.add_data_validation(menu)


def _category(front: Rows, working: Rows, category: Category) -> str:
    """Add its input, and give the address of the choice's number from 1, which is 0 if there is no such choice."""
    working.heading(category.name, "number, if chosen")
    given, first = front.address(f"B{front.next}"), working.next
    for number, choice in enumerate(category.choices, 1):  # not MATCH, which ignores case and reads * as any text
        working.add(choice, Formula(f"IF(EXACT(A{working.next},{given}),{number},0)"))
    last = working.add("chosen", Formula(f"MAX(B{first}:B{working.next - 1})"))
    chosen = working.address(f"B{last}")
    check = Formula(f'IF({chosen}>0,"ok","not one of the choices")')
    choices = working.address(f"$A${first}:$A${last - 1}")
    _input(front, category.name, category.choices[0], check, ", ".join(map(str, category.choices)), allowed=choices)
    return chosen


def _axis(front: Rows, working: Rows, axis: Axis) -> str:
    """Add its input, and give the address of its value on the unit scale."""
    n, given = working.next, front.address(f"B{front.next}")
    scaled = f"LN({given}/C{n})/LN(D{n}/C{n})" if axis.log else f"({given}-C{n})/(D{n}-C{n})"
    working.add(axis.name, Formula(scaled), axis.low, axis.high)
    unit, cell = working.address(f"B{n}"), f"B{front.next}"
    check = f'IF(ABS({unit}-0.5)<=0.500000001,"ok","outside the range")'
    if axis.log:
        check = f'IF({cell}>0,{check},"must be above 0")'
    check = f'IF(ISNUMBER({cell}),{check},"not a number")'
    middle = min(max(float(f"{axis.from_unit(0.5):.4g}"), axis.low), axis.high)
    _input(front, axis.name, middle, Formula(check), f"{axis.low:.10g} to {axis.high:.10g}")
    return unit


def _sheets(working: Rows, fits: Rows, table: Table, response: Response, data: list[Stored], inputs: Inputs) -> int:
    """Lay out a response's fits, and list the value and the error of each. Give the list's first row."""
    working.heading(response.name, "value", "bound", "p95", "rms", "points")
    first = working.next
    for sheet, fit in zip(table.sheets, data, strict=True):
        fits.heading(f"{'ln ' if response.log else ''}{response.name}", sheet_name(sheet))
        value = Formula(LAYOUTS[model_of(table, response.name)](fits, fit, inputs))
        total = fits.address(f"B{fits.add('sum', value)}")
        errors = table.errors(response.name, **sheet)
        bound = table.largest_error(response.name, **sheet)
        sizes = [size if math.isfinite(size) else "not measured" for size in (bound, errors.p95, errors.rms)]
        working.add(sheet_name(sheet), Formula(f"EXP({total})" if response.log else total), *sizes, errors.count)
    return first


def _status(front: Rows, first_input: int) -> str:
    """Add the switch for extrapolation and the verdict on all inputs, and give the verdict's address."""
    checks, count = f"C{first_input}:C{front.next - 1}", front.next - first_input
    _input(front, "extrapolate", "no", allowed='"no,yes"')
    good, outside = f'COUNTIF({checks},"ok")', f'COUNTIF({checks},"outside the range")'
    beyond = f'IF(B{front.next - 1}="yes","EXTRAPOLATED","outside the range")'
    row = front.add("status", Formula(f'IF({good}={count},"ok",IF({good}+{outside}={count},{beyond},"bad input"))'))
    for cells, corner in ((checks, f"C{first_input}"), (f"B{row}", f"B{row}")):
        alarm = FormulaRule([f'{corner}<>"ok"'], font=Font(bold=True, color="C00000"))
        front.sheet.conditional_formatting.add(cells, alarm)
    return f"B{row}"


def _result(front: Rows, response: Response, status: str, chosen: list[str]) -> None:
    value, *errors = chosen
    row = front.add(
        response.name,
        Formula(f'IF(OR({status}="ok",{status}="EXTRAPOLATED"),{value},NA())'),
        *(Formula(f'IF({status}="ok",{error},"unknown")') for error in errors),
    )
    front.sheet.cell(row, 2).font = BOLD
    for column in range(2, 7):
        front.sheet.cell(row, column).alignment = Alignment(horizontal="left")
        if 2 < column < 6:
            front.sheet.cell(row, column).number_format = "0.000%" if response.relative else "0.00E+00"


def workbook_of(table: Table) -> Workbook:
    data, book = numbers_of(table), Workbook()
    book.remove(book.active)
    front, source, working, fits = (Rows(book.create_sheet(name)) for name in ("Table", "Source", "Working", "Fits"))
    front.heading(f"Table {table.name}")
    front.add("Fill in the yellow cells. Outside the range the results are #N/A, unless extrapolate is yes.")
    front.heading("Input", "Value", "Check", "Range")
    first_input, sheet = front.next, "0"
    for category in table.categories:
        sheet = f"({sheet})*{len(category.choices)}+{_category(front, working, category)}-1"
    working.heading("Input", "on the unit scale", "at 0", "at 1")
    inputs = {axis.name: _axis(front, working, axis) for axis in table.axes}
    sheet = working.address(f"B{working.add('combination of choices', Formula(f'{sheet}+1'))}")
    status = _status(front, first_input)

    front.heading("Result", "Value", "Error: bound", "p95", "rms", "Points checked")
    for response in table.responses:
        first = _sheets(working, fits, table, response, data[response.name], inputs)
        lists = (working.address(f"{column}{first}:{column}{working.next - 1}") for column in "BCDEF")
        _result(front, response, status, [f"INDEX({cells},{sheet},1)" for cells in lists])
    front.add()
    note = front.add(f"{meaning_of_error(table)} The sheet Source has the study and the warnings of its runs.")
    front.sheet.merge_cells(f"A{note}:F{note + 3}")
    front.sheet.cell(note, 1).alignment = Alignment(wrap_text=True, vertical="top")

    for item in source_of(table):
        source.sheet.cell(source.add(*item), 2).alignment = Alignment(wrap_text=True)
    front.widths(26, 22, 21, 12, 12, 16)
    source.widths(40, 110)
    working.widths(34, 18)
    fits.widths(34)
    for rows in (front, source):
        rows.sheet.sheet_properties.pageSetUpPr.fitToPage = True
        rows.sheet.page_setup.fitToHeight = 0
    return book
