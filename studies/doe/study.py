"""A checked study: a base case, and the factors that vary it."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from regressions import Axis, Category, smooth
from spelling.numbers import to_number
from studies.cases.kinds import parse_case
from studies.doe.study_file import FactorSection, StudySection
from studies.json_types import JsonObject, JsonView
from studies.schema.document import as_data, read_toml
from studies.schema.dotted_keys import get_key, leaves, with_key
from studies.schema.readings import Reading
from studies.schema.section import naming, validate

RESERVED = ("run", "role", "status", "cause", "extrapolate", "case")
DEFAULT_MODELS = {"factorial": "spline", "central-composite": "polynomial", "box-behnken": "polynomial"}
DEFAULT_COUNT = 5


@dataclass(frozen=True)
class Factor:
    key: str
    scale: Axis | Category
    levels: tuple[Any, ...]
    within_run: bool = False
    is_axis: bool = True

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
    name, settings, factors, base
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
            return self.settings.fit.model or DEFAULT_MODELS[self.settings.design.kind]
        return "smooth" if self.settings.design.runs * self.rows_in_run <= smooth.MAX_POINTS else "polynomial"

    @property
    def rows_in_run(self) -> int:
        return math.prod(len(factor.levels) for factor in self.factors if factor.within_run and factor.is_axis)

    def case_at(self, values: Sequence[object]) -> JsonObject:
        """The checked case, as plain data, with a value for each factor."""
        case = parse_case(_with_values(self.base, [factor.key for factor in self.factors], values), self.case_folder)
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
        data = _with_values(self.base, [factor.key for factor in self.factors], values)
        return [reading for reading in parse_case(data, self.case_folder).readings if reading.file]

    def with_levels(self, position: int, levels: Sequence[float]) -> "Study":
        factors = list(self.factors)
        factors[position] = replace(factors[position], levels=tuple(sorted({*factors[position].levels, *levels})))
        return replace(self, factors=tuple(factors))


def _with_values(base: JsonView, keys: Sequence[str], values: Sequence[object]) -> JsonView:
    for key, value in zip(keys, values, strict=True):
        base = with_key(base, key, list(value) if isinstance(value, tuple) else value)
    return base


def _case_at(base: JsonView, folder: Path, keys: Sequence[str], values: Sequence[object]) -> JsonObject:
    return as_data(parse_case(_with_values(base, keys, values), folder))


def _is_quantity(value: object) -> bool:
    return bool(re.match(r"\s*[-+]?\.?\d", value)) if isinstance(value, str) else type(value) in (int, float)


def _in_case_units(study: StudySection, position: int, value: object, base: JsonView, folder: Path) -> float:
    """A level as a number. Only the case knows the unit of a key, so a level such as "4 in" is passed through it."""
    if isinstance(value, str):
        keys, problems = [factor.key for factor in study.factors], []
        given = [factor.levels or factor.range or [] for factor in study.factors]
        ends = [[value] if i == position else [levels[0], levels[-1]] for i, levels in enumerate(given)]
        for corner in itertools.islice(itertools.product(*ends), 64):
            try:
                found = get_key(_case_at(base, folder, keys, corner), keys[position])
                return to_number(float(f"{np.ravel(found)[0]:.12g}"), "")
            except (ValueError, TypeError) as error:
                problems.append(str(error))
        raise ValueError(problems[0])
    return to_number(value, "")


def _spellings(study: StudySection, base: JsonView, folder: Path) -> dict[str, str]:
    """The last word of each key of the case as the manual spells it, by its lower case: J_c for j_c."""
    keys, given = [factor.key for factor in study.factors], [f.levels or f.range or [] for f in study.factors]
    for corner in itertools.islice(itertools.product(*([levels[0], levels[-1]] for levels in given)), 64):
        with suppress(ValueError, TypeError):
            found = leaves(_case_at(base, folder, keys, corner))
            words = (key.rpartition(".")[2] for key, _ in found if ".parameters." not in key)
            return {word.lower(): word for word in words}
    return {}


def _factor(name: str, section: FactorSection, values: list[Any], numeric: bool, design: str) -> Factor:
    if not name.isidentifier():
        raise ValueError("give it a name")
    if len(set(values)) < len(values):
        raise ValueError("a level is given twice")
    if not numeric or section.categorical or len(values) == 1:
        if section.range or section.log or section.within_run:
            raise ValueError("range, log and within_run need two or more numbers; give choices as levels")
        return Factor(section.key, Category(name, tuple(values)), tuple(values))
    if section.count and design != "factorial" and not section.within_run:
        raise ValueError(f"a {design} design places its own points, so it does not take count")
    values = values if section.range else sorted(values)
    axis = Axis(name, values[0], values[-1], section.log)
    if section.range:
        values = [value_at(axis, unit) for unit in np.linspace(0, 1, section.count or DEFAULT_COUNT)]
    return Factor(section.key, axis, tuple(values), section.within_run, section.axis)


def _read_base(case: object, folder: Path) -> tuple[JsonView, Path]:
    if isinstance(case, Mapping):
        return case, folder
    if not isinstance(case, str):
        raise ValueError("case: give the path of a case file, or tables such as [case.specimen]")
    with naming(f"case: {case}"):
        return read_toml(folder / case), (folder / case).parent


def parse_study(data: JsonView, folder: str | Path = ".", name: str = "study") -> Study:
    """Check the contents of a study file. Bare numbers are in N, mm and MPa, and paths are relative to `folder`.

    Parameters
    ----------
    data : dict
    folder : path
    name : str
        It serves unless the data have one.

    Examples
    --------
    >>> import cracktip, studies.doe
    >>> _ = cracktip.init("center-crack", out=".")
    >>> factors = [{"key": "assessment.j_c", "range": [50, 150]}]
    >>> studies.doe.parse_study({"case": "center-crack.toml", "factors": factors, "responses": ["J"]}).factors[0].name
    'J_c'
    """
    if any(key.lower() == "specimen" for key in data):
        raise ValueError("this is a case, not a study; `cracktip init study` prints a study that runs")
    settings = validate(StudySection, data)
    base, case_folder = _read_base(settings.case, Path(folder))
    tips: tuple[str, ...] = ()
    if str(get_key(base, "specimen.kind")).strip().lower() == "part":
        from studies.doe.part_study import for_part

        settings, base, tips = for_part(settings, base, case_folder)
    if not settings.responses:
        raise ValueError("responses is missing")
    factors, spellings = [], _spellings(settings, base, case_folder)
    for position, section in enumerate(settings.factors):
        values = section.levels or section.range or []
        with naming(f"factor {section.key}"):
            numeric = all(map(_is_quantity, values))
            if numeric:
                values = [_in_case_units(settings, position, value, base, case_folder) for value in values]
            elif {type(value) for value in values} not in ({str}, {bool}):
                raise ValueError("levels must be all numbers, all words, or true and false")
            word = section.key.rpartition(".")[2].lower()
            factors.append(
                _factor(section.name or spellings.get(word, word), section, values, numeric, settings.design.kind)
            )

    names = [*RESERVED, *(factor.name for factor in factors), *(response.label for response in settings.responses)]
    # Only a part's parameters differ by their letter case.
    keys = [factor.key if ".parameters." in factor.key.lower() else factor.key.lower() for factor in factors]
    for what, words in (("key", keys), ("name", names)):
        if twice := next((word for word in words if words.count(word) > 1), None):
            hint = "; give another with name" if what == "name" else ""
            raise ValueError(f"the {what} '{twice}' is already in use{hint}")
    within = [factor.is_load for factor in factors if factor.within_run and factor.is_axis]
    if within.count(True) > 1 or within.count(False) > 1:
        raise ValueError("within_run is for at most one load and one other factor")
    study = Study(settings.name or name, settings, tuple(factors), base, case_folder, Path(folder), tips)
    if study.model == "spline" and settings.design.kind != "factorial":
        raise ValueError("fit.model: a spline needs a factorial design; use smooth or polynomial")
    if study.model == "none" and settings.fit.target_error:
        raise ValueError("fit.target_error needs a fit, and so a numeric factor and a model")
    return study


def name_of(path: Path) -> str:
    return re.sub(r"[^\w-]+", "-", path.stem)


def read_study(path: str | Path) -> Study:
    """Read and check a study file, whose bare numbers are in N, mm and MPa. Bad input raises ValueError.

    Parameters
    ----------
    path : str or path

    Examples
    --------
    >>> import cracktip, studies.doe
    >>> _ = cracktip.init("study", out=".")
    >>> studies.doe.read_study("study.toml").settings.run
    'solve'
    """
    path = Path(path)
    return parse_study(read_toml(path), path.parent, name_of(path))
