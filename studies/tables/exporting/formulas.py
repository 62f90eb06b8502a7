"""Each model in a spreadsheet's formulas, by plain functions that every spreadsheet has.

Each lays out one fit, given the addresses of the inputs on the unit scale, and returns the formula of its value.
"""

import numpy as np

from regressions.axes import Stored
from spelling import printing
from spelling.formulas import parse_formula
from studies.tables.exporting.cells import Formula, Rows, letter

Inputs = dict[str, str]  # the address of each axis's unit value, by its name


def polynomial(rows: Rows, fit: Stored, inputs: Inputs) -> str:
    rows.add("term", "coefficient", *(f"power of {name}" for name in inputs))
    first = rows.next
    for coefficient, powers in zip(fit["coefficients"], fit["powers"], strict=True):
        # A power of 0 is left out, since Excel has no 0^0.
        factors = [f"(2*{x}-1)^{letter(3 + k)}{rows.next}" for k, x in enumerate(inputs.values()) if powers[k]]
        rows.add(Formula("*".join([f"B{rows.next}", *factors])), coefficient, *powers)
    return f"SUM(A{first}:A{rows.next - 1})"


def smooth(rows: Rows, fit: Stored, inputs: Inputs) -> str:
    rows.add("mean", None, None, *(f"length of {name}" for name in inputs))
    top = rows.add(fit["mean"], None, None, *fit["lengths"])
    first = rows.add("term", "distance", "weight", *inputs) + 1
    columns = {letter(4 + k): x for k, x in enumerate(inputs.values())}
    for weight, point in zip(fit["weights"], fit["unit_points"], strict=True):
        n = rows.next
        squares = "+".join(f"(({x}-{column}{n})/{column}{top})^2" for column, x in columns.items())
        rows.add(Formula(f"C{n}*(1+B{n}+B{n}^2/3)*EXP(-B{n})"), Formula(f"SQRT(5*({squares}))"), weight, *point)
    return f"A{top}+SUM(A{first}:A{rows.next - 1})"


def _shares(rows: Rows, name: str, x: str, levels: list[float], curvatures: list[list[float]]) -> int:
    """The row that gives, from column B on, the share of each level's value in the spline at x."""
    columns = [letter(2 + k) for k in range(len(levels))]
    top = rows.add(f"levels of {name}", *levels)
    for curvature in curvatures:
        rows.add("curvature from values", *curvature)
    every, n = f"B{top}:{columns[-1]}{top}", rows.next
    rows.add("interval", Formula(f"MIN(MATCH(MAX({x},B{top}),{every},1),{len(levels) - 1})"))
    rows.add("its width", Formula(f"INDEX({every},1,B{n}+1)-INDEX({every},1,B{n})"))
    rows.add("nearness to each end", Formula(f"1-C{n + 2}"), Formula(f"({x}-INDEX({every},1,B{n}))/B{n + 1}"))
    rows.add("held to 0 to 1", *(Formula(f"MIN(MAX({c}{n + 2},0),1)") for c in "BC"))
    bends = (f"({c}{n + 3}^2*(3*{c}{n + 2}-2*{c}{n + 3})-{c}{n + 2})*B{n + 1}^2/6" for c in "BC")
    rows.add("share of each end's curvature", *map(Formula, bends))
    shares = []
    for level, column in enumerate(columns, 1):
        below = f"{column}{top + 1}:{column}{n - 1}"
        straight = f"IF(B{n}={level},B{n + 2},0)+IF(B{n}+1={level},C{n + 2},0)"
        shares.append(Formula(f"{straight}+B{n + 4}*INDEX({below},B{n},1)+C{n + 4}*INDEX({below},B{n}+1,1)"))
    return rows.add("share of each level", *shares)


def spline(rows: Rows, fit: Stored, inputs: Inputs) -> str:
    axes = zip(inputs, inputs.values(), fit["unit_levels"], fit["curvatures"], strict=True)
    *down, across = [_shares(rows, *axis) for axis in axes]
    values = np.array(fit["values"])
    last = letter(1 + values.shape[-1])
    first = rows.add("term", f"values along {list(inputs)[-1]}; each row is one combination of the other levels") + 1
    for index in np.ndindex(values.shape[:-1]):
        factors = [f"{letter(2 + level)}{row}" for level, row in zip(index, down, strict=True)]
        along = f"SUMPRODUCT(B{rows.next}:{last}{rows.next},B{across}:{last}{across})"
        rows.add(Formula("*".join([*factors, along])), *values[index].tolist())
    return f"SUM(A{first}:A{rows.next - 1})"


def formula(rows: Rows, fit: Stored, inputs: Inputs) -> str:
    """The table's text is parsed and written anew, so only numbers, addresses and known functions reach the cell."""
    cells = {}
    for axis in fit["axes"]:
        n, x = rows.next, inputs[axis["name"]]
        value = f"C{n}*(D{n}/C{n})^{x}" if axis["log"] else f"C{n}+(D{n}-C{n})*{x}"
        cells[axis["name"]] = f"B{rows.add(axis['name'], Formula(value), axis['low'], axis['high'])}"
    written = printing.cell(cells)(parse_formula(fit["text"]).tree)
    return f"LN({written})" if fit["log"] else written


LAYOUTS = {"formula": formula, "polynomial": polynomial, "smooth": smooth, "spline": spline}
