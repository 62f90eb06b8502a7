"""The unit of a column: that of a key of the case, or else of its own heading, or else N, mm and MPa.

Nothing else gives a unit. But where something else in the file speaks against the default, the key is needed.
"""

import math
import re
from dataclasses import replace

from spelling.numbers import unit_factor
from studies.readers.notes import multiplier_in_notes, units_in_notes
from studies.readers.table import Column, Table
from studies.readers.units import FORCES, LENGTHS, STRESSES, as_unit, standard
from studies.readers.vocabulary import label_of, says
from studies.schema.law_units import OWN_K_UNIT

# By the default unit: the others that a column could be in.
RIVALS = {
    "mm": LENGTHS,
    "N": FORCES,
    "MPa": STRESSES,
    "": ("%", "um/m"),
    "N/mm": ("J/m^2", "MJ/m^2", "lbf/in", "kip/in"),
    OWN_K_UNIT: ("MPa*m^0.5", "ksi*in^0.5"),
    "K": ("°F",),
    "cycles": (),
}
IMPERIAL = "in", "lbf", "kip", "psi", "ksi", "lbf/in", "kip/in", "ksi*in^0.5"
METRIC = "mm", "N", "kN", "MPa"
_SIZE_AND_UNIT = re.compile(r"\s*(\d+\.?\d*(?:[eE][-+]?\d+)?)(?:\s+(.*)|)")
_ODD_UNIT = re.compile(r"[ _/](?:m?V|kg|kp|tsi|ton\w*|kilo\w*|mega\w*|volts?|mils?|ft)$")
_PLAIN_NUMBER = re.compile(r"[(\[]\s*[-–]\s*[)\]]|, [-–]$")


def size_and_unit(given: str) -> tuple[float, str]:
    """(420, "MPa") from "420 MPa", for a column of multiples of that; and (1, "ksi") from "ksi"."""
    match = _SIZE_AND_UNIT.fullmatch(given)
    if match and not 0 < float(match[1]) < 1e30:
        raise ValueError(f"{given[:40]!r} is no unit, since its size must be above 0")
    return (float(match[1]), standard(match[2] or "")) if match else (1.0, standard(given))


def own_unit(table: Table, number: int) -> str:
    """That of a column's headings, of which a row of units may stand apart from the others."""
    above = table.preamble[-1] if table.preamble else []
    is_unit_row = len(above) == len(table.names) > 1 and all(as_unit(cell) is not None for cell in above)
    return label_of(table, number).unit or (as_unit(above[number - 1]) if is_unit_row else "") or ""


def _is_same(size: float, unit: str, other_size: float, other: str) -> bool:
    try:
        return math.isclose(size * (1 if unit == other else unit_factor(unit or "count", other)), other_size)
    except ValueError:
        return False


def _as_given(table: Table, column: Column, given: str, default: str, key: str) -> Column:
    size, unit = size_and_unit(given)
    if column.unit in ("", unit) and size == 1 and default in METRIC and not column.doubtful:
        return replace(column, unit=unit)  # "Load (thousands)" keeps its multiplier
    is_stated = column.unit not in ("", "cycles") or (column.factor != 1 and not column.doubtful)
    if is_stated and not _is_same(column.factor, column.unit, size, unit):
        text = f"{table.listed([column.number])} has another unit than the {given!r} of {key}, which was used"
        table.warn("contradiction", text)
    return replace(column, values=column.values / column.factor * size, unit=unit, factor=size, doubtful=False)


def is_relative(table: Table, number: int) -> bool:
    """Whether the column is headed as a ratio of two like things, such as "x/t" or "Stress [-]"."""
    written = [table.headings[number - 1], *table.other_headings[number - 1]]
    return any(map(_PLAIN_NUMBER.search, written)) or says(table.names[number - 1], "relative")


def _doubt(table: Table, column: Column, default: str) -> str:
    """Why a column whose heading gives no unit cannot be taken to be in the default."""
    if default not in ("", "cycles") and is_relative(table, column.number):
        return "is headed as a ratio"
    if default and _ODD_UNIT.search(column.name) and column.factor == 1:
        return "has no unit that is known"
    for unit, note in units_in_notes(table, column.number):
        if unit != default and unit in RIVALS[default]:
            return f"has no unit, and the text {note[:60]!r} names {unit}"
    multiplier = multiplier_in_notes(table, default == "cycles") if column.factor == 1 else None
    if multiplier:
        return f"has no multiplier, and the text {multiplier[:60]!r} names one"
    imperial = [unit for unit in table.units if unit in IMPERIAL]
    if imperial and default not in ("", "cycles", "K") and not set(table.units) & set(METRIC):
        return f"has no unit, and another column is in {imperial[0]}"
    return ""


def with_unit(table: Table, column: Column, given: str | None, default: str, key: str) -> Column:
    """The column with its unit settled. `given` is the value of the case's `key`, which a refusal names.

    Its unit stays empty where it is the `default`.
    """
    column = replace(column, unit=own_unit(table, column.number))
    if given:
        return _as_given(table, column, given, default, key)
    doubt = ""
    if column.doubtful:
        doubt = "has a multiplier that may mean either that its numbers were multiplied or that they are to be"
    elif default and says(column.name, "logarithm"):
        doubt = "is headed as a logarithm, which is not read"
    elif not column.unit or default == column.unit == "cycles":
        doubt = _doubt(table, column, default)
    if doubt:
        raise ValueError(f"{table.source}: {table.listed([column.number])} {doubt}. Say what it is in with {key}")
    return replace(column, key=key)
