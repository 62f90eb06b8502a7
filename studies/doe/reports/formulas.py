"""The formulas of a table, in every notation, and how their error falls with their length."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from regressions import Table
from regressions.formula import FormulaFit
from spelling import printing
from spelling.formulas import parse_formula
from studies.doe.reports.table_text import sheet_name
from studies.json_types import JsonObject
from studies.output.files import write_text
from studies.output.labels import literal
from studies.output.result import Listing, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def formulas_in(table: Table) -> Iterator[tuple[str, int, FormulaFit]]:
    """Each with its response, and the number of its sheet."""
    for name, fits in table.fits.items():
        yield from ((name, number, fit) for number, fit in enumerate(fits) if isinstance(fit, FormulaFit))


def notations(fit: FormulaFit) -> JsonObject:
    """The cell takes its inputs from the second row, with a column for each."""
    tree, cells = parse_formula(fit.text).tree, {a.name: f"{chr(ord('A') + i)}2" for i, a in enumerate(fit.axes[:26])}
    cells |= {axis.name: f"A{chr(ord('A') + i)}2" for i, axis in enumerate(fit.axes[26:])}
    written = {"text": fit.text, "latex": printing.LATEX(tree), "python": printing.python({})(tree)}
    return written | {"cell": f"={printing.cell(cells)(tree)}", "cells": cells, "constants": fit.constants}


def _draw_lengths(table: Table, name: str, figure: "Figure") -> None:
    from matplotlib.ticker import MaxNLocator

    panel, scale = figure.subplots(), 100 if table.response(name).relative else 1
    for _, number, fit in (each for each in formulas_in(table) if each[0] == name):
        counts, errors = zip(*fit.lengths, strict=True)
        panel.semilogy(
            counts, [scale * error for error in errors], "o-", label=literal(sheet_name(table.sheets[number]))
        )
        panel.plot(counts[-1], scale * errors[-1], "o", color="black", markersize=12, fillstyle="none")
    panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    panel.yaxis.set_major_formatter("{x:g}")
    panel.set(xlabel="constants", ylabel="largest distance from the smooth fit" + (", %" if scale > 1 else ""))
    panel.set_title(f"The best formula of {name} at each length; the chosen one is circled")
    if 1 < len(table.sheets) <= 10:
        panel.legend()


def formula_report(table: Table) -> Result:
    data: JsonObject = {}
    notes, lines, lengths, figures = [], [], list[JsonObject](), {}
    for name, number, fit in formulas_in(table):
        forms, sheet = notations(fit), table.sheets[number]
        if table.categories:
            data.setdefault(name, {"sheets": []})["sheets"].append({"choices": sheet} | forms)
        else:
            data[name] = forms
        label = f"{name} [{sheet_name(sheet)}]" if table.categories else name
        places = ", ".join(f"{axis} in {cell}" for axis, cell in forms["cells"].items())
        notes += [f"{label} = {fit.text}", f"  It has {fit.constants} fitted constant{'s' * (fit.constants > 1)}."]
        notes += [f"  LaTeX: {forms['latex']}", f"  Python: {forms['python']}"]
        notes.append(f"  Spreadsheet, with {places}: {forms['cell']}")
        lines += [*notes[-5:], ""]
        head = {"response": name} | ({"sheet": sheet_name(sheet)} if table.categories else {})
        lengths += [head | {"constants": count, "error": error} for count, error in fit.lengths]
        if fit.lengths and fit.lengths[-1][1] > 0:
            figures[f"length-{name}"] = partial(_draw_lengths, table, name)
    if not data:
        return Result("", {})
    relative = all(table.response(row["response"]).relative for row in lengths)
    title = "The best formula of each length, by its largest distance from a smooth fit of the runs"
    return Result(
        "",
        {"formulas": data, "lengths": lengths},
        notes=notes,
        listings=[Listing("lengths", lengths, title, units={"error": "%"} if relative else {})],
        figures=figures,
        files={"formulas.txt": lambda path: write_text(path, "\n".join(lines))},
    )
