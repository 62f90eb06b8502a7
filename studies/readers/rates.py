"""A user's table of da/dN by ΔK and R, as rows that a case can hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, ValidationInfo

from predictors.arrays import Floats
from predictors.growth_names import MAX_CURVES
from studies.readers.column_units import own_unit
from studies.readers.files import read_table
from studies.readers.rate_layouts import (
    RATIO_LABEL,
    RATIO_TAG,
    CurveColumns,
    find_curves,
    headings_of,
    rate_unit_in,
    ratio_in,
    with_ratios_named,
)
from studies.readers.rate_rows import Rows, columns_of
from studies.readers.table import Column, Table
from studies.readers.units import intensity_unit_in, read_heading
from studies.readers.vocabulary import says
from studies.schema.law_units import k_factor, rate_factor
from studies.schema.readings import Reading
from studies.schema.section import Section, path_in_case


class RateFile(Section):
    #: The file, and its columns of ΔK, da/dN and R.
    file: str
    columns: Annotated[list[str | int], Field(min_length=2, max_length=3)] | None = None
    #: A workbook's sheet, and the file's decimal mark.
    sheet: str | int | None = None
    decimal: Literal["point", "comma"] | None = None


@dataclass(frozen=True)
class Rates:
    rows: Rows
    rate_unit: str
    k_unit: str


def _lines(rows: Sequence[list[str]]) -> list[str]:
    return [" ".join(filter(None, cells))[:200] for cells in rows[:100]]


def _stated_unit(table: Table, column: Column, of_rates: bool) -> str:
    """The unit in a column's own headings; "" if they have none."""
    texts = headings_of(table, column.number)
    unit = rate_unit_in(texts, column.unit) if of_rates else next(filter(None, map(intensity_unit_in, texts)), None)
    if unit or not column.unit:
        return unit or ""
    try:
        (rate_factor if of_rates else k_factor)(column.unit)
    except ValueError:
        return ""
    return column.unit


def _column(table: Table, number: int, of_rates: bool, given: str | None) -> Column:
    """In the unit that the case gives, or else in that of its headings."""
    (column,), texts = table.pick(number, gaps=True), headings_of(table, number)
    column, key = replace(column, unit=own_unit(table, number)), "fatigue.rate_unit" if of_rates else "fatigue.k_unit"
    plain = [RATIO_TAG.sub("", text).replace("()", "") for text in texts]
    if plain != texts:  # the 0.1 of "R = 0.1" is no multiplier
        factor = next((each for text in plain if (each := read_heading(text).factor) != 1), 1.0)
        column = replace(column, values=column.values / column.factor * factor, unit="", factor=factor, doubtful=False)
    # No rate is a million times its number, so "da/dN ×10⁶" heads millionths, as "×10⁻⁶" does.
    if of_rates and column.factor > 1:
        column = replace(column, values=column.values / column.factor**2, factor=1 / column.factor)
    if says(column.name, "logarithm") or (column.doubtful and not of_rates):
        raise ValueError(f"{table.listed([number])} must hold the values themselves, with no logarithm or multiplier")
    stated, size = _stated_unit(table, column, of_rates), rate_factor if of_rates else k_factor
    if not (unit := given or stated):
        raise ValueError(f"the heading of {table.listed([number])} does not give the unit, so give {key}")
    if stated and not np.isclose(size(stated), size(unit)):
        table.warn("contradiction", f"{table.listed([number])} is headed {stated}, but the {unit} of {key} was used")
    if (bad := np.flatnonzero(column.values <= 0)).size:
        raise ValueError(f"line {column.lines[bad[0]]}: {column.name} must be above 0, not {column.values[bad[0]]:g}")
    return replace(column, unit=unit)


def _ratios_of_blocks(table: Table) -> list[float | None]:
    """A line that is only "R = 0.1" heads its block. Other text gives R only where it tells blocks apart."""
    above = [_lines(rows) for rows in (table.preamble, *table.between)]
    labelled = [ratio_in(filter(RATIO_LABEL.fullmatch, lines)) for lines in above]
    if len(above) > 1:
        return [ratio_in(lines) if ratio is None else ratio for ratio, lines in zip(labelled, above, strict=True)]
    notes = [line for line in above[0] if (tag := RATIO_TAG.search(line)) and tag[1]]
    if notes and labelled == [None]:
        table.warn("skipped", f"the curve is used at every R; to hold it to that of {notes[0][:60]!r}, give R a column")
    return labelled


def _ratios(table: Table, curve: CurveColumns, span: Column) -> Floats | None:
    if curve.ratio is not None:
        return np.full(len(span.values), curve.ratio)
    if curve.ratio_column:
        values = table.pick(curve.ratio_column, gaps=True)[0].to("")
        if np.isnan(values[0]):
            raise ValueError(f"line {span.lines[0]} has no R")
        if np.isnan(values).any():
            table.warn("assumed", "an empty cell of R was taken to repeat the one above it")
        return np.asarray(values[np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))])
    blocks = _ratios_of_blocks(table)
    if all(ratio is None for ratio in blocks):
        return None
    if None in blocks or len(blocks) != len(table.restarts) + 1:
        raise ValueError("only some of its blocks of rows state their R; give R a column")
    return np.asarray(np.array(blocks)[np.searchsorted(table.restarts, span.lines, side="right")])


def _may_be_R(table: Table, number: int) -> bool:
    """Whether a column with no unit has a few values below 1, each for several rows."""
    values = set(table.texts(number)) - {""}
    is_few = 1 < len(values) <= len(table.texts(number)) / 2
    return is_few and not table.units[number - 1] and all(re.match(r"[-−]|0|[.,]", value) for value in values)


def _curves(table: Table, columns: Sequence[str | int] | None) -> list[CurveColumns]:
    if columns is None:
        curves = find_curves(table)
    else:
        span, rate, *ratio = numbers = [table.number_of(key) for key in columns]
        if len(set(numbers)) < len(numbers):
            raise ValueError("columns names one column twice")
        stated = None if ratio else ratio_in(headings_of(table, span) + headings_of(table, rate))
        curves = [CurveColumns(span, rate, ratio[0] if ratio else None, stated)]
    if len(curves) > MAX_CURVES:
        raise ValueError(f"a table of rates takes up to {MAX_CURVES} values of R, not {len(curves):,}")
    used = {number for curve in curves for number in (curve.span, curve.rate, curve.ratio_column)}
    if columns is None and (spare := [number for number in table.numeric if number not in used]):
        if (
            curves[0].ratio is None
            and not curves[0].ratio_column
            and (like := [n for n in spare if _may_be_R(table, n)])
        ):
            raise ValueError(
                f"{table.listed(like)} may hold R. Name those of ΔK, da/dN and any R, as in columns = [1, 2, 3]"
            )
        table.warn("skipped", f"these columns were not used: {', '.join(map(table.label, spare[:10]))}")
    return curves


def _one_unit(columns: Sequence[Column]) -> str:
    units = list(dict.fromkeys(column.unit for column in columns))
    if len(units) > 1:
        raise ValueError(f"its headings give both {units[0]} and {units[1]}; use one unit for all curves")
    return units[0]


def _read(table: Table, source: RateFile, rate_unit: str | None, k_unit: str | None) -> tuple[Rates, str]:
    curves, parts = _curves(table, source.columns), []
    spans = [_column(table, curve.span, False, k_unit) for curve in curves]
    speeds = [_column(table, curve.rate, True, rate_unit) for curve in curves]
    k_unit, rate_unit = _one_unit(spans), _one_unit(speeds)
    for curve, span, speed in zip(curves, spans, speeds, strict=True):
        ratios = _ratios(table, curve, span)
        values = [span.values, speed.values, *([] if ratios is None else [ratios])]
        whole = ~np.isnan(span.values + speed.values)
        if not whole.any():
            raise ValueError(f"columns {span.number} and {speed.number} have no row in common")
        end = len(whole) if len(curves) == 1 else np.flatnonzero(whole)[-1]  # curves side by side may differ in length
        if (gaps := span.lines[:end][~whole[:end]]).size:
            which = "" if curve.ratio is None else f" of the curve for R = {curve.ratio:g}"
            table.warn("skipped", f"rows with an empty cell were left out{which}, from line {gaps[0]}")
        parts.append(np.column_stack(values)[whole])
    rows = np.concatenate(parts)
    from predictors.fatigue.rate_table import curves_of  # which loads numba

    ratios = curves_of(*columns_of(rows.tolist()))[0]
    if np.ptp(np.log(rows[:, 1])) < np.ptp(np.log(rows[:, 0])):
        table.warn("implausible", "da/dN varies less than ΔK; check that their columns are not exchanged")
    listed = f"R = {', '.join(f'{ratio:g}' for ratio in ratios)}" if len(ratios) else "one curve for every R"
    ranges = [
        f"{name} from {values.min():.4g} to {values.max():.4g} {own}"
        for name, values, own in (("ΔK", rows[:, 0], k_unit), ("da/dN", rows[:, 1], rate_unit))
    ]
    return Rates(rows.tolist(), rate_unit, k_unit), f"{table.extent(spans[0].lines)}; {', '.join(ranges)}; {listed}"


def read_rates(
    source: RateFile, rate_unit: str | None, k_unit: str | None, info: ValidationInfo
) -> tuple[Rates, Reading]:
    """The rows in the case's units, or in the file's where the case gives none."""
    table = read_table(
        path_in_case(source.file, info), decimal=source.decimal, sheet=source.sheet, rewrite=with_ratios_named
    )
    try:
        rates, taken = _read(table, source, rate_unit, k_unit)
    except ValueError as error:
        raise ValueError(f"{table.source}: {str(error).removeprefix(f'{table.source}: ')}") from None
    return rates, Reading(table.source, taken, tuple(table.warnings))
