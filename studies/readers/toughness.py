"""A file of fracture tests in the transition, for the Master Curve."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pydantic import Field, ValidationInfo

from spelling.temperatures import in_celsius
from studies.json_types import JsonObject
from studies.readers.files import read_table
from studies.readers.table import Table
from studies.schema.quantities import Length
from studies.schema.readings import Reading
from studies.schema.section import Section, note_reading, path_in_case

HEADINGS = {
    "temperature": ("temperature", "temp", "T", "T C", "test temperature"),
    "J": ("J", "J c", "Jc"),
    "K": ("K", "K Jc", "KJc", "KJ", "K J"),
    "thickness": ("thickness", "B"),
    "ligament": ("ligament", "b0"),
}
MOST_TESTS = 10_000


class ToughnessFile(Section):
    #: A table with a temperature, in °C unless it says, and J or K_Jc with its unit.
    file: str
    #: Of all the specimens, where the file has no such column. The ligament is by default the thickness.
    thickness: Length | None = None
    ligament: Length | None = None
    #: The columns of `temperature`, `J` or `K`, `thickness` and `ligament`, where their headings do not say.
    columns: dict[str, str | int] = Field(default={})
    #: The unit of J or K, where its heading has none.
    unit: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None

    def _column(self, table: Table, meanings: Sequence[str]) -> tuple[str, int] | None:
        """The first of these that the file has."""
        named = [(each, table.number_of(self.columns[each])) for each in meanings if each in self.columns]
        for meaning in meanings if not named else ():
            if len(numbers := table.find(*HEADINGS[meaning])) > 1:
                raise ValueError(f"{table.source}: {table.listed(numbers)} may each be the {meaning}: give columns")
            named += [(meaning, number) for number in numbers]
        return next(iter(named), None)

    def read(self, info: ValidationInfo) -> JsonObject:
        """The keys `tests` and `measure` that stand for it."""
        if unknown := self.columns.keys() - HEADINGS.keys():
            raise ValueError(f"columns: there is no '{min(unknown)}'. Allowed: {', '.join(HEADINGS)}")
        table = read_table(path_in_case(self.file, info), decimal=self.decimal, sheet=self.sheet)
        found = [self._column(table, meanings) for meanings in (["temperature"], ["J", "K"])]
        found += [self._column(table, [key]) for key in ("thickness", "ligament") if not vars(self)[key]]
        if not (found[0] and found[1]):
            raise ValueError(f"{table.source}: give columns, for the temperature and J or K. It has {table.describe()}")
        numbers = dict(filter(None, found))
        columns, measure = dict(zip(numbers, table.pick(*numbers.values()), strict=True)), found[1][0]
        measured, temperature = columns[measure], columns["temperature"]
        if not (self.unit or measured.unit):
            raise ValueError(f"{table.source}: column '{measured.name}' has no unit: give unit, such as \"MPa*m^0.5\"")
        if len(measured.values) > MOST_TESTS:
            raise ValueError(f"{table.source} has over {MOST_TESTS:,} tests")
        if not (self.thickness or "thickness" in columns):
            raise ValueError(f"{table.source} has no column of the specimens' thickness: give thickness")
        thickness = self.thickness or columns["thickness"].to("mm")
        ligament = self.ligament or (columns["ligament"].to("mm") if "ligament" in columns else thickness)
        toughness = replace(measured, unit=self.unit or measured.unit).to("N/mm" if measure == "J" else "MPa*mm^0.5")
        degrees = [in_celsius(f"{value!r} {temperature.unit}") for value in temperature.values.tolist()]
        note_reading(info, Reading(self.file, table.taken(*columns.values()), table.warnings))
        tests = np.column_stack(np.broadcast_arrays(degrees, toughness, thickness, ligament))
        return {"tests": tests.tolist(), "measure": measure}
