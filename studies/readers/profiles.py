"""A file of a stress or a temperature against one distance."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np
from pydantic import ValidationInfo

from caveats import Caveat
from predictors.arrays import Floats
from spelling.temperatures import kelvins_in
from studies.readers.column_units import own_unit, with_unit
from studies.readers.curves import full_rows, two_columns
from studies.readers.files import read_table
from studies.readers.plots import draw_profile
from studies.readers.table import Column, Table
from studies.readers.vocabulary import columns_named, says
from studies.schema.curves import ProfileFile, in_order
from studies.schema.readings import Reading
from studies.schema.section import naming, note_reading, path_in_case

MEANINGS = {"MPa": ("stress", "pressure"), "K": ("temperature",)}


def _columns(table: Table, source: ProfileFile, unit: str) -> tuple[int, int]:
    """Those that the case names; or else those whose headings tell; or else the two that there are."""
    positions, values = columns_named(table, "position"), columns_named(table, *MEANINGS[unit])
    if source.position_column is not None:
        positions = [table.number_of(source.position_column)]
    if source.value_column is not None:
        values = [table.number_of(source.value_column)]
    if len(positions) == 1 and source.value_column is None:
        values = [number for number in values if number not in positions]
    if len(values) == 1 and source.position_column is None:
        positions = [number for number in positions if number not in values]
    if numbers := two_columns(table, positions, values):
        return numbers
    raise ValueError(f"{table.source}: give position_column and value_column. The columns are {table.describe()}")


def _is_over(table: Table, number: int, meaning: str) -> bool:
    return own_unit(table, number) in ("", "%") and says(table.names[number - 1], meaning)


def _value_with_unit(table: Table, value: Column, given: str, unit: str, yield_stresses: Collection[float]) -> Column:
    key = 'units = ["", "UNIT"], where a share of 420 MPa is in "420 MPa"'
    if unit == "MPa" and not given and _is_over(table, value.number, "over_yield"):
        if len(yield_stresses) == 1:
            (strength,) = yield_stresses
            return replace(value, values=strength * value.to(""), unit="MPa", factor=strength * value.factor)
        key = key if yield_stresses else f"material.yield_stress or {key}"
    return with_unit(table, value, given, unit, key)


def read_profile(
    source: ProfileFile, unit: str, along: str, stress_free: float | None, in_wall: bool, info: ValidationInfo
) -> tuple[Floats, str]:
    """The points in order, with their values in `unit`, and the formula that their positions are.

    A column of "x/t" is read `in_wall` or if `along` is a share, and one of "stress/yield" if the case has one yield
    stress.
    """
    assert source.file is not None
    table = read_table(path_in_case(source.file, info), decimal=source.decimal, sheet=source.sheet)
    position, value = full_rows(table, table.pick(*_columns(table, source, unit), gaps=True))
    of_position, of_value = source.units or ("", "")
    is_share = (in_wall or "/" in along) and not of_position and _is_over(table, position.number, "over_thickness")
    key = 'units = ["UNIT", ""], where a share of 15 mm is in "15 mm"'
    position = with_unit(table, position, of_position, "" if is_share else "mm", key)
    value = _value_with_unit(table, value, of_value, unit, (info.context or {}).get("yield_stresses", ()))
    try:
        scale = kelvins_in(value.unit) if unit == "K" else value.factor_to(unit)
    except ValueError as error:
        raise ValueError(f"{table.source}: {str(error).removeprefix(f'{table.source}: ')}") from None
    rows = np.column_stack([position.to("" if is_share else "mm"), (value.values - (stress_free or 0)) * scale])
    with naming(table.source):
        points = in_order(rows)
    if is_share and "/" not in along:
        along = "x / thickness" if along == "x" else f"({along}) / thickness"
    warnings = list(table.warnings)
    if unit == "K" and stress_free is None:
        text = "its temperatures were taken as rises above the stress-free one. If they are not, give stress_free"
        warnings.append(Caveat("assumed", text).prefixed(source.file))
    in_mm = "" if is_share else " mm"
    taken = f"{table.taken(position, value)}; from {points[0, 0]:g} to {points[-1, 0]:g}{in_mm} along {along}"
    label = "temperature above the stress-free one, K" if unit == "K" else f"stress, {unit}"
    draw = partial(draw_profile, points, along + (in_mm and ", mm"), label)
    note_reading(info, Reading(source.file, taken, warnings, draw))
    return points, along
