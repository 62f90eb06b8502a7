"""A table as a Python file, with one function for each response.

A user's text reaches the file only as a string literal, in the escaped docstring, or as a checked identifier.
"""

import builtins
import inspect
import keyword
import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable
from dataclasses import asdict

from regressions import Response, Table
from regressions.formula import FormulaFit
from spelling import printing
from spelling.formulas import parse_formula
from studies.doe.reports.table_text import bound_text, sheet_name
from studies.tables.exporting import standalone
from studies.tables.exporting.contents import meaning_of_error, model_of, numbers_of, printable, source_of

EVALUATORS = {"polynomial": standalone._polynomial, "smooth": standalone._smooth, "spline": standalone._spline}
RESERVED = {*dir(builtins), *keyword.kwlist, "math", "warnings", "extrapolate", "CHOICES", "RANGE", "ERRORS", "FITS"}
WIDTH = 120


def identifiers(names: Iterable[str]) -> dict[str, str]:
    """For each name, a different identifier that hides nothing which the script uses."""
    found: dict[str, str] = {}
    for name in names:
        word = re.sub(r"\W+", "_", unicodedata.normalize("NFKC", name)).strip("_")
        if not word.isidentifier() or not unicodedata.is_normalized("NFKC", word):
            word = "x_" + re.sub(r"\W", "", word, flags=re.ASCII)
        while word in RESERVED or word in found.values():
            word += "_"
        found[name] = word
    return found


def _literal(value: object, indent: str = "") -> str:
    inner = indent + "    "
    if len(short := repr(value)) + len(indent) < WIDTH - 30 or not isinstance(value, dict | list):
        return short
    if isinstance(value, dict):
        return "{\n" + "".join(f"{inner}{k!r}: {_literal(v, inner)},\n" for k, v in value.items()) + indent + "}"
    if all(isinstance(item, int | float) for item in value):
        lines = textwrap.wrap(short[1:-1], WIDTH - len(inner), break_on_hyphens=False)
        return "[\n" + "".join(f"{inner}{line}\n" for line in lines) + indent + "]"
    return "[\n" + "".join(f"{inner}{_literal(item, inner)},\n" for item in value) + indent + "]"


def _docstring(table: Table, inputs: dict[str, str], outputs: dict[str, str]) -> str:
    def named(name: str, words: dict[str, str]) -> str:
        return name if words[name] == name else f"{words[name]} ({name})"

    lines = [f"Table {table.name}, as functions of numbers. They need Python 3.10 or later, and nothing else.", ""]
    lines += ["Range. Outside it they raise ValueError, or with extrapolate=True they warn."]
    lines += [f"  {named(c.name, inputs)}: one of {', '.join(map(repr, c.choices))}" for c in table.categories]
    lines += [f"  {named(axis.name, inputs)}: {axis.low:.10g} to {axis.high:.10g}" for axis in table.axes]
    lines += ["", meaning_of_error(table)]
    for name in table.fits:
        lines.append(f"  {named(name, outputs)}: {bound_text(table, name)}")
        if table.categories:
            lines += [f"    {sheet_name(sheet)}: {bound_text(table, name, **sheet)}" for sheet in table.sheets]
    lines += ["", "Source", *(f"  {item}: {value}" for item, value in source_of(table))]
    wrapped = (
        textwrap.fill(printable(line), WIDTH, subsequent_indent="      " if line[:1] == " " else "") for line in lines
    )
    return '"""' + "\n".join(wrapped).replace("\\", "\\\\").replace('"', '\\"') + '\n"""'


def _function(table: Table, response: Response, name: str, inputs: dict[str, str]) -> str:
    choices = ", ".join(inputs[category.name] for category in table.categories)
    numbers = ", ".join(inputs[axis.name] for axis in table.axes)
    head = f"def {name}(*, {', '.join(inputs.values())}, extrapolate=False):\n"
    head += f'    """Error: {bound_text(table, response.name)}."""\n'
    if texts := [fit.text for fit in table.fits[response.name] if isinstance(fit, FormulaFit)]:
        written = [printing.python(inputs)(parse_formula(text).tree) for text in texts]
        head += f"    _unit(RANGE, [{numbers}], extrapolate)\n"
        head += f"    _sheet(CHOICES, [{choices}])\n" if len(written) == 1 and choices else ""
        for number, text in enumerate(written[:-1]):
            head += f"    if _sheet(CHOICES, [{choices}]) == {number}:\n        return {text}\n"
        return f"{head}    return {written[-1]}\n"
    value = f"{EVALUATORS[model_of(table, response.name)].__name__}(_fit, _unit(RANGE, [{numbers}], extrapolate))"
    return head + (
        f"    _fit = FITS[{name!r}][_sheet(CHOICES, [{choices}])]\n"
        f"    return {f'math.exp({value})' if response.log else value}\n"
    )


def _errors(table: Table, response: str) -> dict[str, float | None] | None:
    measured, bound = table.errors(response), table.largest_error(response)
    return asdict(measured) | {"bound": bound if math.isfinite(bound) else None} if measured.count else None


def script_of(table: Table) -> str:
    fits, inputs, outputs = numbers_of(table), identifiers(table.inputs), identifiers(table.fits)
    constants = {
        "CHOICES": {inputs[category.name]: list(category.choices) for category in table.categories},
        "RANGE": {inputs[a.name]: {"low": float(a.low), "high": float(a.high), "log": bool(a.log)} for a in table.axes},
        "ERRORS": {word: _errors(table, name) for name, word in outputs.items()},
    }
    parts = [
        _docstring(table, inputs, outputs)
        + "\n\nimport math\nimport warnings\n\n"
        + "".join(f"{name} = {_literal(value)}\n" for name, value in constants.items()),
        *(_function(table, response, outputs[response.name], inputs) for response in table.responses),
        inspect.getsource(standalone._sheet),
        inspect.getsource(standalone._unit),
        *(inspect.getsource(EVALUATORS[model]) for model in {model_of(table, name) for name in fits} - {"formula"}),
        f"FITS = {_literal({outputs[name]: sheets for name, sheets in fits.items() if 'text' not in sheets[0]})}\n",
    ]
    return "\n\n".join(parts)
