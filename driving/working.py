"""A calculation that can be printed. Each formula is evaluated as it is written, so a checker sees what was done."""

from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from driving import Floats
from spelling.formulas import parse_formula


@dataclass(frozen=True)
class Line:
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

    @property
    def values(self) -> dict[str, ArrayLike]:
        return {line.symbol: line.value for line in self.lines}

    def given(self, symbol: str, value: ArrayLike, unit: str, meaning: str, source: str = "") -> None:
        self.lines.append(Line(symbol, value, unit, meaning, "", source))

    def then(self, symbol: str, formula: str, unit: str, meaning: str, source: str = "") -> Floats:
        value = parse_formula(formula)(self.values)
        self.lines.append(Line(symbol, value, unit, meaning, formula, source))
        return value
