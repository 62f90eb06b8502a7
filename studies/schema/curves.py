"""Curves in a case file: pairs that were typed, or that remember the file which they came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np

from caveats import Caveat
from predictors.arrays import Floats
from predictors.tensile.cleaning import StrainKind
from spelling.numbers import LARGEST, to_number
from studies.schema.section import Section

Pairs = tuple[tuple[float, float], ...]
MAX_POINTS, MAX_PROFILE_POINTS = 200_000, 100_000
# What a column of strain–life tests may hold.
Role = Literal[
    "strain_amplitude",
    "strain_range",
    "plastic_strain_amplitude",
    "plastic_strain_range",
    "stress_amplitude",
    "stress_range",
    "cycles",
    "reversals",
]


class ProfileFile(Section):
    """The keys by which a profile is read. They are here so that a case without one loads no reader."""

    #: The file, and its columns where the headings do not tell.
    file: str | None = None
    position_column: str | int | None = None
    value_column: str | int | None = None
    #: The two columns' units. `["15 mm", "420 MPa"]` is for shares of those.
    units: tuple[str, str] | None = None
    #: The file's decimal mark, and a workbook's sheet.
    decimal: Literal["point", "comma"] | None = None
    sheet: str | int | None = None


@dataclass(frozen=True)
class Origin:
    """What only the file of a curve can tell."""

    file: str = ""
    taken: str = ""  # rows, columns and units
    warnings: Sequence[Caveat] = ()
    strain: StrainKind | None = None


class FilePairs(tuple[tuple[float, float], ...]):
    """Pairs that remember their file. They equal the same pairs typed out."""

    origin: Origin

    @classmethod
    def of(cls, x: Iterable[float], y: Iterable[float], origin: Origin) -> Self:
        pairs = cls(zip(map(float, x), map(float, y), strict=True))
        pairs.origin = origin
        return pairs


def origin_of(pairs: Pairs | None) -> Origin:
    return pairs.origin if isinstance(pairs, FilePairs) else Origin()


def check_count(points: int) -> None:
    if not 2 <= points <= MAX_POINTS:
        raise ValueError(f"a curve needs between 2 and {MAX_POINTS:,} points, not {points:,}")


def typed_pairs(value: Sequence[Any], units: tuple[str, str], names: str) -> Pairs:
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in value):
        raise ValueError(f"must be a file name or a list of [{names}] pairs")
    check_count(len(value))
    return tuple((to_number(x, units[0]), to_number(y, units[1])) for x, y in value)


def in_order(rows: Floats) -> Floats:
    if not 2 <= len(rows) <= MAX_PROFILE_POINTS:
        raise ValueError(f"a profile needs between 2 and {MAX_PROFILE_POINTS:,} points, and this has {len(rows):,}")
    if not (np.abs(rows) <= LARGEST).all():
        raise ValueError(f"a profile's numbers must be below {LARGEST:g}")
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    rows = rows[np.append(True, np.diff(rows, axis=0).any(axis=1))]
    if len(twice := np.flatnonzero(np.diff(rows[:, 0]) == 0)):
        raise ValueError(f"the profile has two values at {rows[twice[0], 0]:g} mm: keep one, or move it for a step")
    if len(rows) < 2:
        raise ValueError("the profile's points are all the same")
    return rows
