"""Records of crack length against cycles: one specimen to a file, or many, side by side or one under another."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from predictors.arrays import Floats
from predictors.fatigue import Spectrum
from spelling.numbers import unit_factor
from studies.readers.column_units import with_unit
from studies.readers.files import read_table
from studies.readers.notes import values_in_notes
from studies.readers.records.columns import Choices, Columns, find_columns, find_specimens
from studies.readers.records.lengths import GrowthTest, as_length, check_choices, sizes_of
from studies.readers.records.loads import AGREEMENT, LoadReader, Loads
from studies.readers.table import Column, Table
from studies.readers.units import FORCES, LENGTHS, STRESSES
from studies.schema.readings import Reading


@dataclass(frozen=True)
class Record:
    name: str
    cycles: Floats
    size: Floats  # of one tip
    loads: Loads | None = None  # where the record gives its own
    grown: str = ""  # how its lengths were found, where it gives extensions


def _part(column: Column, rows: NDArray[np.intp]) -> Column:
    return replace(column, values=column.values[rows], lines=column.lines[rows])


def _as_cycles(table: Table, column: Column, given: str | None) -> Column:
    column = with_unit(table, column, given, "cycles", "--cycles-unit")
    if column.unit in ("kcycles", "Mcycles"):  # in its cells
        column = replace(column, values=column.to(""), unit="", factor=column.factor_to(""))
    if column.unit.lower() not in ("", "cycles", "n", "count", "counts", "#", "no.", "total"):
        raise ValueError(f"{column.source}: column '{column.name}' is in {column.unit!r}; give --cycles-unit")
    if (broken := np.abs(column.values - column.values.round()) > 1e-3).any():
        table.warn(
            "implausible",
            f"line {column.lines[broken][0]}: {column.values[broken][0]:.10g} is not a whole number of cycles; if "
            f"{table.listed([column.number])} is in thousands, give --cycles-unit kcycles",
        )
    return replace(column, unit="cycles")


def _whole_rows(table: Table, cycles: Column, length: Column, rows: NDArray[np.intp], alone: bool) -> NDArray[np.intp]:
    """Those of `rows` with both numbers. Beside a longer one, a record may simply end."""
    whole = np.isfinite(cycles.values[rows]) & np.isfinite(length.values[rows])
    if len(empty := np.flatnonzero(~whole[: len(whole) if alone else np.flatnonzero(whole).max(initial=0)])):
        table.warn("skipped", f"line {length.lines[rows[empty[0]]]} has an empty cell; {len(empty)} left out")
    rows = rows[whole]
    N = cycles.values[rows]
    if len(back := np.flatnonzero(np.diff(N) <= 0)):
        raise ValueError(
            f"{table.source}: line {cycles.lines[rows[back[0] + 1]]}: {cycles.name} must rise, but goes from "
            f"{N[back[0]]:g} to {N[back[0] + 1]:g}; give each specimen a file or a column of its own, or its name in a "
            "column (--specimen-column)"
        )
    return rows


def _check_notes(table: Table, test: GrowthTest, has_loads: bool) -> None:
    """Warn where the lines above a record describe another test than its case does."""
    stated: dict[str, tuple[float, str, tuple[str, ...]]] = {}
    spectrum = test.spectrum
    if test.kind == "compact-tension" and test.width and test.thickness:
        stated["W|[Ww]idth"] = test.width, "mm", LENGTHS
        stated["B|[Tt]hickness"] = test.thickness, "mm", LENGTHS
    if not has_loads and spectrum.maximum > 0:
        kinds = FORCES if test.load_unit == "N" else STRESSES
        stated[r"(?i:[pfsσ]_?max|max(?:imum|\.)? (?:load|force|stress))"] = spectrum.maximum, test.load_unit, kinds
        stated[r"R|(?i:(?:load|stress|r)[ -]ratio)"] = spectrum.minimum / spectrum.maximum, "", ("",)
    for key, (value, unit, units) in stated.items():
        for noted in (noted for noted in values_in_notes(table, key) if noted[1] in units):
            found = noted[0] * (1 if noted[1] == unit else unit_factor(noted[1], unit))
            if abs(found - value) > AGREEMENT * (value if unit else 1):
                used = f"{value:g} {unit}".strip()
                table.warn("contradiction", f"the note {noted[2]!r} disagrees with the case, whose {used} was used")


def _picked(table: Table, columns: Columns, choices: Choices, test: GrowthTest) -> dict[int, Column]:
    loads = [number for numbers in columns.loads.values() for number in numbers]
    numbers = list(dict.fromkeys(columns.cycles + columns.lengths + loads))
    picked = dict(zip(numbers, table.pick(*numbers, gaps=True), strict=True))
    picked |= {number: _as_cycles(table, picked[number], choices.cycles_unit) for number in columns.cycles}
    return picked | {number: as_length(table, picked[number], choices, test) for number in columns.lengths}


def _intensity(table: Table, columns: Columns, spectrum: Spectrum) -> Column | None:
    if columns.intensity is None or len(spectrum.counts) > 1 or spectrum.maximum <= 0:
        return None
    try:
        return table.pick(columns.intensity, gaps=True)[0]
    except ValueError:  # then it is named among the unused columns
        return None


def _taken(table: Table, picked: list[Column], naming: int | None, records: list[Record], unit: str) -> str:
    taken = "; ".join([table.taken(*picked), *dict.fromkeys(record.grown for record in records if record.grown)])
    if len(records) > 1:
        taken += f"; {len(records)} specimens" + (f", named by {table.listed([naming])}" if naming else "")
    if loads := [record.loads.maximum for record in records if record.loads]:
        low, high = min(map(np.min, loads)), max(map(np.max, loads))
        span = f"{low:.5g}" if f"{low:.5g}" == f"{high:.5g}" else f"{low:.5g} to {high:.5g}"
        taken += f"; a maximum load of {span} {unit}"
    return taken


def read_records(path: Path, test: GrowthTest, choices: Choices) -> tuple[list[Record], Reading]:
    check_choices(choices, test)
    table = read_table(path, decimal=choices.decimal, sheet=choices.sheet)
    columns = find_columns(table, choices, test.load_unit)
    picked = _picked(table, columns, choices, test)
    labels, naming = find_specimens(table, choices, columns, picked[columns.cycles[0]])
    specimens: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        specimens.setdefault(label, []).append(row)
    records: list[Record] = []
    reader = LoadReader(table, test.spectrum, test.load_unit, choices.load_unit)
    intensity = _intensity(table, columns, test.spectrum)
    for index in range(columns.count):
        cycles, length = (picked[numbers[index % len(numbers)]] for numbers in (columns.cycles, columns.lengths))
        beside = (length if len(columns.lengths) > 1 else cycles).name if columns.count > 1 else ""
        for label, own in specimens.items():
            name = ": ".join(filter(None, [path.name, label if len(specimens) > 1 else "", beside]))
            if any(record.name == name for record in records):
                name += f" ({index + 1})"
            rows = _whole_rows(table, cycles, length, np.array(own), columns.count == 1)
            if len(rows) < 2:
                raise ValueError(f"{name}: a record needs two readings or more, not {len(rows)}")
            size, grown = sizes_of(table, _part(length, rows), cycles.values[rows], choices, test)
            stated = {role: _part(picked[each[index % len(each)]], rows) for role, each in columns.loads.items()}
            loads = reader.read(stated)
            if intensity:
                loads = reader.from_intensities(_part(intensity, rows), test.unit_K(size))
                picked |= {intensity.number: intensity} if loads else {}
            records.append(Record(name, cycles.values[rows], size, loads, grown))
    if unused := [number for number in columns.unused if number not in (naming, *picked) and any(table.texts(number))]:
        table.warn(
            "skipped",
            f"{table.listed(unused)}: not used, so the load, the specimen and the conditions are taken to be the same "
            "whatever stands there (--load-column, --specimen-column, --ignore-column)",
        )
    _check_notes(table, test, bool(columns.loads))
    return records, Reading(
        str(path), _taken(table, list(picked.values()), naming, records, test.load_unit), tuple(table.warnings)
    )
