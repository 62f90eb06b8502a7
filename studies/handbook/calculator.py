"""A page's definitions as the plain data that its script works from. No text of them is ever run as a program."""

import ast
import itertools
from dataclasses import asdict

import numpy as np

from regressions.formula import FormulaFit
from regressions.spline import Spline
from spelling.formulas import CONSTANTS, parse_formula
from studies.doe.reports.table_text import sheet_name
from studies.handbook.page import Definitions, Line, Lookup, Page, is_defined
from studies.json_types import JsonObject
from studies.output.files import plain

MOST_CELLS = 1000  # over which the error of a fit that is no spline is given
MARGIN = 1.05  # for what the points that are tried in each of those may miss


def tree_of(text: str) -> object:
    """A number, a name, or a list of an operation and its parts."""

    def converted(node: ast.expr) -> object:
        if isinstance(node, ast.Name):
            return CONSTANTS.get(node.id, node.id)
        if isinstance(node, ast.BinOp):
            return [type(node.op).__name__, converted(node.left), converted(node.right)]
        if isinstance(node, ast.UnaryOp):
            return [type(node.op).__name__, converted(node.operand)]
        if isinstance(node, ast.Call):
            return [ast.unparse(node.func), *map(converted, node.args)]
        return ast.literal_eval(node)

    return converted(parse_formula(text).tree)


def _digits(values: np.ndarray, count: int) -> list[float]:
    return [float(f"{value:.{count}g}") for value in values.ravel()]


def _b_spline(fit: Spline) -> JsonObject:
    from scipy.interpolate import make_interp_spline

    coefficients, knots = fit.values, []
    for axis, levels in enumerate(fit.levels):
        spline = make_interp_spline(levels, coefficients, min(3, len(levels) - 1), axis=axis)
        coefficients = np.moveaxis(spline.c, 0, axis)
        knots.append({"t": spline.t.tolist(), "k": spline.k})
    return {"kind": "spline", "knots": knots, "values": _digits(coefficients, 9)}


def _error_by_cell(lookup: Lookup) -> JsonObject:
    """The largest bound in each cell. A spline's is in the middle of its own."""
    table, count = lookup.table, len(lookup.table.axes)
    fit = table.fits[lookup.response][table.sheets.index(lookup.choices)]
    if isinstance(fit, Spline):
        edges, places, margin = list(fit.levels), [(0.5,) * count], 1.001
    else:
        edges, margin = [np.linspace(0, 1, 1 + min(int(MOST_CELLS ** (1 / count)), 60))] * count, MARGIN
        places = list(itertools.islice(itertools.product((0, 1, 0.5), repeat=count), 250))
    largest = np.zeros([len(each) - 1 for each in edges])
    for shares in places:
        unit = np.meshgrid(
            *(each[:-1] + share * np.diff(each) for each, share in zip(edges, shares, strict=True)), indexing="ij"
        )
        largest = np.maximum(largest, lookup([axis.from_unit(u) for axis, u in zip(table.axes, unit, strict=True)]))
    return {"kind": "cells", "edges": [each.tolist() for each in edges], "values": _digits(margin * largest, 4)}


def _fit(lookup: Lookup) -> JsonObject:
    table = lookup.table
    fit, axes = table.fits[lookup.response][table.sheets.index(lookup.choices)], list(map(asdict, table.axes))
    if lookup.is_error:
        return _error_by_cell(lookup) | {"axes": axes}
    if isinstance(fit, FormulaFit):
        return {"kind": "formula", "tree": tree_of(fit.text), "axes": axes}
    data = _b_spline(fit) if isinstance(fit, Spline) else {"kind": type(fit).__name__.lower(), **fit.to_data()}
    return data | {"axes": axes, "log": table.response(lookup.response).log}


def calculator_data(page: Page) -> JsonObject:
    fits: list[JsonObject] = []
    numbers: dict[object, int] = {}
    known = [each.name for each in page.fields]

    def defined(definition: str | Lookup) -> object:
        if isinstance(definition, str):
            return tree_of(definition)
        key = definition.table, definition.response, definition.is_error, *definition.choices.values()
        if key not in numbers:
            numbers[key] = len(fits)
            fits.append(_fit(definition))
        return {"fit": numbers[key], "at": list(map(tree_of, definition.arguments))}

    def lines(given: list[Line], definitions: Definitions) -> list[JsonObject]:
        kept = [line for line in given if is_defined(line, definitions, known)]
        return [
            asdict(line) | {"value": tree_of(line.value), "error": line.error and tree_of(line.error)} for line in kept
        ]

    sheets = [
        {"name": sheet_name(sheet), "definitions": [[name, defined(each)] for name, each in definitions.items()]}
        | {"curves": lines(list(page.curves), definitions), "rows": lines(list(page.rows), definitions)}
        for sheet in page.sheets
        for definitions in [page.define(sheet)]
    ]
    axes = [asdict(axis) | {"label": label} for axis, label in page.axes.items()]
    return dict(plain({"symbol": page.symbol, "axes": axes, "sheets": sheets, "fits": fits}))
