"""A checked study: a base case, and the factors that vary it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from regressions import Axis, Category, smooth
from studies.cases.kinds import parse_case
from studies.doe.study_file import ResponseSection, StudySection, with_values
from studies.json_types import JsonObject, JsonView
from studies.schema.document import as_data
from studies.schema.dotted_keys import get_key
from studies.schema.readings import Reading
from studies.schema.section import CaseSection

DEFAULT_MODELS = {"factorial": "spline", "central-composite": "polynomial", "box-behnken": "polynomial"}


@dataclass(frozen=True)
class Factor:
    key: str
    scale: Axis | Category
    levels: tuple[Any, ...]
    within_run: bool = False
    is_axis: bool = True
    formula: str | None = None  # of the case's numbers, if the factor is not its key itself

    @property
    def name(self) -> str:
        return self.scale.name

    @property
    def is_load(self) -> bool:
        """Whether each level gives a step of the result."""
        return self.within_run and self.key.lower().startswith("load.")


def value_at(axis: Axis, unit: float, digits: int = 10) -> float:
    """A value in the range, rounded so that the CSV is readable and a widened design meets its old runs again."""
    if unit in (0, 1):
        return axis.high if unit else axis.low
    value = float(axis.from_unit(unit))
    size = value if axis.log and axis.high > 2 * axis.low else axis.high - axis.low
    return min(max(round(value, digits - int(np.ceil(np.log10(size)))) + 0.0, axis.low), axis.high)


@dataclass(frozen=True)
class Study:
    """A checked study: a base case, and the factors, responses, design and fit. Levels are in N, mm and MPa.

    Attributes
    ----------
    name, settings, factors, base, implied
    case_folder, folder : path
        What the paths of the base case are relative to, and where the study file is.
    tips : tuple of str
        Of the part whose table it makes, if it lists no responses.

    Examples
    --------
    >>> import cracktip, studies.doe
    >>> _ = cracktip.init("study", out=".")
    >>> studies.doe.read_study("study.toml").name
    'study'
    """

    name: str
    settings: StudySection
    factors: tuple[Factor, ...]
    base: JsonView
    case_folder: Path  # what paths in the base case are relative to
    folder: Path  # where the study file is
    tips: tuple[str, ...] = ()  # of the part whose table it makes, if it lists no responses
    implied: tuple[str, ...] = ()  # the responses that the user did not list

    @cached_property
    def axes(self) -> list[Axis | Category]:
        return [factor.scale for factor in self.factors if factor.is_axis]

    @property
    def spanned(self) -> dict[int, Axis]:
        """The numeric factors that differ from run to run, by position."""
        return {i: f.scale for i, f in enumerate(self.factors) if isinstance(f.scale, Axis) and not f.within_run}

    @property
    def model(self) -> str:
        if not any(isinstance(axis, Axis) for axis in self.axes):
            return "none"
        if self.settings.fit.model or not self.settings.design.runs:
            return self.settings.fit.model or DEFAULT_MODELS.get(self.settings.design.kind, "smooth")
        return "smooth" if self.settings.design.runs * self.rows_in_run <= smooth.MAX_POINTS else "polynomial"

    @property
    def listed(self) -> list[ResponseSection]:
        """The responses that the user listed, or with none, those of the part's table."""
        return [each for each in self.settings.responses if each.label not in self.implied] or self.settings.responses

    @property
    def is_smooth(self) -> bool:
        """Whether its runs are fitted by kriging, as they are behind a formula."""
        return self.model in ("smooth", "formula")

    @property
    def rows_in_run(self) -> int:
        return math.prod(len(factor.levels) for factor in self.factors if factor.within_run and factor.is_axis)

    def checked_at(self, values: Sequence[object]) -> CaseSection:
        return parse_case(with_values(self.base, self.settings.factors, values), self.case_folder)

    def case_at(self, values: Sequence[object]) -> JsonObject:
        """The checked case, as plain data, with a value for each factor."""
        case = self.checked_at(values)
        if self.tips:
            from studies.doe.part_study import require_tips

            require_tips(case, self.tips)
        return as_data(case)

    @property
    def named_table(self) -> Path | None:
        """The table that a part's case names as its closed form."""
        name = get_key(self.base, "specimen.table")
        return self.case_folder / name if isinstance(name, str) else None

    def readings_at(self, values: Sequence[object]) -> list[Reading]:
        """What that case takes from files."""
        return [reading for reading in self.checked_at(values).readings if reading.file]

    def with_levels(self, position: int, levels: Sequence[float]) -> "Study":
        factors = list(self.factors)
        factors[position] = replace(factors[position], levels=tuple(sorted({*factors[position].levels, *levels})))
        return replace(self, factors=tuple(factors))
