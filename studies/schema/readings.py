"""What was taken from a user's files, on its way from a reader to the result that must say so."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from caveats import Caveat, once_each
from studies.output.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Reading:
    file: str  # as the user named it; "" for a doubt about the case file's own numbers
    taken: str = ""  # one line: rows, columns and units; a yield stress and a modulus; the nodes in each set
    warnings: Sequence[Caveat] = ()
    draw: Callable[["Figure"], None] | None = None  # the raw data against what was used; it must pickle


@dataclass(frozen=True)
class Readings:
    """Those of one case. They are no part of its value: a case equals its own copy, made without the files."""

    items: list[Reading] = field(default_factory=list, compare=False)


def with_readings(result: Result, readings: Iterable[Reading]) -> Result:
    """The result with a line, a JSON entry and a plot for each file, and with the readers' warnings first."""
    readings = list(readings)
    files = [reading for reading in readings if reading.taken]
    drawn = [reading.draw for reading in readings if reading.draw]
    before = sum(name.startswith("input-") for name in result.figures)
    plots = {f"input-{number}": draw for number, draw in enumerate(drawn, start=1 + before)}
    listed = [{"file": reading.file, "taken": reading.taken} for reading in files]
    return replace(
        result,
        data={**result.data, "read": [*result.data.get("read", ()), *listed]} if files else result.data,
        warnings=once_each([*(warning for reading in readings for warning in reading.warnings), *result.warnings]),
        notes=[*(f"Read {reading.file}: {reading.taken}." for reading in files), *result.notes],
        figures={**result.figures, **plots},
    )
