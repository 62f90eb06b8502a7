"""What every format is read into."""

import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from caveats import Caveat, Kind
from spelling.hints import nearest
from spelling.numbers import unit_factor
from studies.readers.units import read_heading
from studies.schema.section import naming

MOST_NAMED = 6


@dataclass(frozen=True)
class Column:
    """The numbers of one column, in the file's own `unit`. `to` converts them.

    Attributes
    ----------
    source, name, unit, number, key
        The file, the heading and its unit, the column's place from 1, and the key of a case that gives its unit.
    values, lines : arrays
        The numbers, and the line of the file that each is on.
    factor, doubtful
        The heading's multiplier, which the values include, and whether it could have been meant otherwise.

    Examples
    --------
    >>> import cracktip, studies.readers
    >>> _ = cracktip.init("spectrum", out=".")
    >>> studies.readers.read_table("flight.csv").pick("stress")[0].unit
    'MPa'
    """

    source: str
    name: str
    unit: str  # from the header; "" if it gives none
    values: NDArray[np.float64]
    lines: NDArray[np.int32]  # the line or row of the file that each value is on, from 1
    number: int = 0  # its place in the table, from 1
    factor: float = 1.0  # the heading's multiplier, which `values` includes
    doubtful: bool = False  # whether that multiplier could have been meant otherwise, as in "Stress ×10³"
    key: str = ""  # of a case, by which its unit can be given

    def to(self, unit: str) -> NDArray[np.float64]:
        """The values in `unit` ("" for a plain number). A column with no unit is taken to be in it already."""
        factor = self.factor_to(unit)
        return self.values if factor == 1 else self.values * factor

    def factor_to(self, unit: str) -> float:
        if self.doubtful:
            raise ValueError(f"{self.source}: the multiplier of column '{self.name}' can be read in two ways")
        if self.unit in ("", unit):
            return 1.0
        try:
            return unit_factor(self.unit, unit)
        except ValueError as error:
            remedy = f". Say what it is in with {self.key}" if self.key else ""
            raise ValueError(f"{self.source}: the unit of column '{self.name}': {error}{remedy}") from None


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


class Table(ABC):
    """Named columns, in the units that their headings give. Only those that are picked have to be numbers.

    Examples
    --------
    >>> import cracktip, studies.readers
    >>> _ = cracktip.init("spectrum", out=".")
    >>> studies.readers.read_table("flight.csv").pick(1)[0].number
    1
    """

    source: str
    headings: list[str]  # as written; "" where the file has none
    names: list[str]  # the headings less their units
    units: list[str]
    numeric: list[int]  # the numbers, from 1, of the columns that hold numbers
    warnings: list[Caveat]  # to be shown to the user; picking may add to them
    factors: list[float]  # the headings' multipliers, as 1000 for "kilocycles"; picking applies them
    other_headings: list[list[str]]  # each column's cells in the other rows of headings
    preamble: list[list[str]]  # the cells of each line above the headings, comments included
    footer: list[list[str]]  # and of each line under the data
    restarts: list[int]  # the lines at which data start again, under a repeat of the headings
    between: Sequence[list[list[str]]] = ()  # the cells of the lines above each of those, less the headings
    beside: Sequence[list[str]] = ()  # the cells of notes to the right of the data, where they were asked for
    doubtful: Sequence[int] = ()  # the columns whose multipliers could have been meant otherwise
    spacers: Sequence[int] = ()  # the columns that are only a second tab, which a user may or may not count
    padding = 0  # zeros after the last row, which only fill the file up

    @abstractmethod
    def _read(self, indices: list[int], gaps: bool) -> tuple[Sequence[NDArray[np.float64]], NDArray[np.int32]]:
        """The values of these columns, and their lines."""

    def texts(self, number: int) -> list[str]:
        """A column's cells as they are written, one for each row."""
        return [f"{value:g}" for value in self.pick(number)[0].values]

    def warn(self, kind: Kind, text: str) -> None:
        if (caveat := Caveat(kind, f"{self.source}: {text}")) not in self.warnings:
            self.warnings.append(caveat)

    def extent(self, lines: NDArray[np.int32]) -> str:
        if len(lines) == 1:
            return f"1 row (line {lines[0]})"
        return f"{len(lines):,} rows (lines {lines[0]} to {lines[-1]})"

    def taken(self, *columns: Column) -> str:
        """What these picked columns are, in the words of the one line that a result gives to each file."""
        parts = []
        for column in columns[:MOST_NAMED]:
            written = (self.names if column.factor == 1 else self.headings)[column.number - 1]
            name = f" {written!r}" if written else ""
            times = f" × {column.factor:g}" if column.factor != 1 else ""
            unit = f"in {column.unit}" if column.unit else "with no unit"
            parts.append(f"column {column.number}{name}{times} {unit}")
        if len(columns) > MOST_NAMED:
            parts.append(f"and {len(columns) - MOST_NAMED} more")
        return f"{self.extent(columns[0].lines)}; {', '.join(parts)}"

    def label(self, number: int) -> str:
        return self.names[number - 1] or f"column {number}"

    def describe(self) -> str:
        """The columns, for a message."""
        listed = [
            f"{number} {heading!r}" if heading else str(number) for number, heading in enumerate(self.headings, 1)
        ]
        return ", ".join(listed[:20]) + (f", … {len(listed)}" if len(listed) > 20 else "")

    def find(self, *words: str) -> list[int]:
        """The numbers of the columns whose name is one of `words`, or else holds one of four letters or more."""
        wanted = [_folded(word) for word in words]
        for texts in (self.names, map(" ".join, self.other_headings)):
            names = list(enumerate(map(_folded, texts), 1))
            exact = [number for number, name in names if name in wanted]
            if found := exact or [n for n, name in names if any(len(word) > 3 and word in name for word in wanted)]:
                return found
        return []

    def listed(self, numbers: Sequence[int]) -> str:
        """For a message: "column 3 'Temp'", or "columns 3 'Temp', 4 'Hz'"."""
        named = [f"{n} {self.headings[n - 1][:40]!r}" if self.headings[n - 1] else str(n) for n in numbers[:8]]
        more = f" and {len(numbers) - 8} more" if len(numbers) > 8 else ""
        return f"column{'s' if len(numbers) > 1 else ''} {', '.join(named)}{more}"

    def number_of(self, key: str | int) -> int:
        """The number, from 1, of the column with this name or number."""
        if isinstance(key, str):
            own: list[Sequence[str]] = list(zip(self.headings, self.names, strict=True))
            others: list[Sequence[str]] = [
                [*cells, *(read_heading(cell).name for cell in cells)] for cells in self.other_headings
            ]
            for texts, fold in ((own, str.strip), (own, _folded), (others, _folded)):
                found = [n for n, cells in enumerate(texts, 1) if fold(key) and fold(key) in map(fold, cells)]
                if texts is others and key.strip().isdecimal():
                    break
                if len(found) > 1:
                    raise ValueError(f"{self.source}: columns {found} are all named {key!r}; pick one by its number")
                if found:
                    return found[0]
            if not (key.strip().isdecimal() and len(key) < 9):
                named = [name for name in self.names[:40] if name]
                hint = nearest(key, named) if named else "the file has no header, so pick a column by its number"
                raise ValueError(f"{self.source}: no column is named {key!r}: {hint}")
        number, shown = self._existing(int(key)), [n for n in range(1, len(self.names) + 1) if n not in self.spacers]
        if number > len(shown) or shown[number - 1] == number:
            return number
        if number not in self.spacers:
            raise ValueError(
                f"{self.source}: it has a double tab, so column {number} may be {self.label(number)!r} or "
                f"{self.label(shown[number - 1])!r}; pick it by its name"
            )
        return shown[number - 1]

    def _existing(self, number: int) -> int:
        if not 1 <= number <= len(self.names):
            raise ValueError(f"{self.source}: there is no column {number}. Columns count from 1: {self.describe()}")
        return number

    def pick(self, *keys: str | int, gaps: bool = False) -> tuple[Column, ...]:
        """Columns by name or by number from 1. A cell that is not a finite number is an error that names its line.

        With `gaps`, a cell that is empty or says "no value", as NaN and #N/A do, becomes NaN instead.
        """
        numbers = [self.number_of(key) if isinstance(key, str) else self._existing(key) for key in keys]
        with naming(self.source):
            values, lines = self._read([number - 1 for number in numbers], gaps)
        columns = []
        for number, column in zip(numbers, values, strict=True):
            factor = self.factors[number - 1]
            scaled = column if factor == 1 else column * factor
            columns.append(
                Column(
                    self.source,
                    self.label(number),
                    self.units[number - 1],
                    scaled,
                    lines,
                    number,
                    factor,
                    number in self.doubtful,
                )
            )
        return tuple(columns)
