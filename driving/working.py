"""A calculation that can be printed. Each formula is evaluated as it is written, so a checker sees what was done."""

from dataclasses import dataclass, field
from typing import NamedTuple

from numpy.typing import ArrayLike

from driving import Floats
from spelling.formulas import parse_formula


class Line(NamedTuple):
    symbol: str
    value: ArrayLike
    unit: str
    meaning: str
    formula: str = ""  # of the symbols above it, in the syntax of case files; none for a number that is given
    source: str = ""


@dataclass
class Working:
    title: str
    lines: list[Line] = field(default_factory=list)
    values: dict[str, ArrayLike] = field(default_factory=dict)  # of the lines, by symbol

    def given(self, symbol: str, value: ArrayLike, unit: str, meaning: str, source: str = "") -> None:
        self.lines.append(Line(symbol, value, unit, meaning, "", source))
        self.values[symbol] = value

    def then(self, symbol: str, formula: str, unit: str, meaning: str, source: str = "") -> Floats:
        value = self.values[symbol] = parse_formula(formula).unchecked(self.values)
        self.lines.append(Line(symbol, value, unit, meaning, formula, source))
        return value
