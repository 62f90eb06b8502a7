"""One column's cells as numbers in one unit, where a cell may state its own: "5 kN", "0.03%", "9.5k"."""

from dataclasses import dataclass, field

from spelling.numbers import unit_factor
from studies.readers.numbers import MULTIPLIERS, Style, without_unit
from studies.readers.units import standard


@dataclass
class CellReader:
    style: Style
    unit: str  # the column's
    headed: bool  # whether a heading gives that unit; otherwise the cells do, or it has none
    multiplies: bool = False  # whether k and M after a number are multipliers, and not kelvins or metres
    scaled: bool = False  # whether the heading has a multiplier of its own
    multiplied: str = ""  # the first cell that had one
    others: dict[str, tuple[float, int]] = field(default_factory=dict)  # other units met: the factor, the first line

    def read(self, cell: str, line: int) -> float:
        number, unit = without_unit(cell)
        value = self.style.parse(number)
        if self.multiplies and unit in MULTIPLIERS:
            if self.scaled or self.unit.startswith(("k", "M")):
                raise ValueError(f"{cell[:40]!r} has a multiplier, and so has its column's heading or unit; keep one")
            self.multiplied = self.multiplied or cell
            return value * MULTIPLIERS[unit]
        unit = standard(unit) if unit in MULTIPLIERS else unit
        if unit == self.unit or value == 0 or (self.headed and not unit):
            return value
        if not unit or not self.unit:
            others = f"are in {self.unit}" if self.unit else "have none"
            has = "a unit" if unit else "no unit"
            raise ValueError(f"{cell[:40]!r} has {has} and other cells {others}; put their unit in the heading")
        if unit not in self.others:
            try:
                self.others[unit] = unit_factor(unit, self.unit), line
            except ValueError:
                source = "its heading says" if self.headed else "other cells are in"
                raise ValueError(f"{cell[:40]!r} is in {unit}, but {source} {self.unit}") from None
        return value * self.others[unit][0]
