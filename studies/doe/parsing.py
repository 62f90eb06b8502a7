"""From a study file to a checked study."""

import itertools
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from regressions import Axis, Category
from spelling.formulas import parse_formula
from spelling.numbers import to_number
from studies.cases.kinds import parse_case
from studies.doe.formula_study import recipes_of
from studies.doe.responses import ANGLES
from studies.doe.study import Factor, Study, value_at
from studies.doe.study_file import FactorSection, ResponseSection, StudySection, with_values
from studies.json_types import JsonObject, JsonView
from studies.schema.document import as_data, read_toml
from studies.schema.dotted_keys import get_key, leaves
from studies.schema.section import naming, validate

RESERVED = ("run", "role", "status", "cause", "extrapolate", "case")
DEFAULT_COUNT = 5
WIDE = 3  # a size whose range has this ratio is best fitted by its logarithm


def _case_at(base: JsonView, folder: Path, factors: Sequence[FactorSection], values: Sequence[object]) -> JsonObject:
    return as_data(parse_case(with_values(base, factors, values), folder))


def _in_case_units(study: StudySection, position: int, value: object, base: JsonView, folder: Path) -> float:
    """A level as a number. Only the case knows the unit of a key, so a level such as "4 in" is passed through it."""
    if isinstance(value, str) and study.factors[position].formula is None:
        problems = []
        given = [factor.levels or factor.range or [] for factor in study.factors]
        ends = [[value] if i == position else [levels[0], levels[-1]] for i, levels in enumerate(given)]
        for corner in itertools.islice(itertools.product(*ends), 64):
            try:
                found = get_key(_case_at(base, folder, study.factors, corner), study.factors[position].key)
                return to_number(float(f"{np.ravel(found)[0]:.12g}"), "")
            except (ValueError, TypeError) as error:
                problems.append(str(error))
        raise ValueError(problems[0])
    return to_number(value, "")


def _spellings(study: StudySection, base: JsonView, folder: Path) -> dict[str, str]:
    """The last word of each key of the case as the manual spells it, by its lower case: J_c for j_c."""
    given = [factor.levels or factor.range or [] for factor in study.factors]
    for corner in itertools.islice(itertools.product(*([levels[0], levels[-1]] for levels in given)), 64):
        with suppress(ValueError, TypeError):
            found = leaves(_case_at(base, folder, study.factors, corner))
            words = (key.rpartition(".")[2] for key, _ in found if ".parameters." not in key)
            return {word.lower(): word for word in words}
    return {}


def _factor(name: str, section: FactorSection, values: list[Any], design: str) -> Factor:
    if not name.isidentifier():
        raise ValueError("give it a name")
    if len(set(values)) < len(values):
        raise ValueError("a level is given twice")
    if not section.has_numbers or section.categorical or len(values) == 1:
        if section.range or section.log or section.within_run:
            raise ValueError("range, log and within_run need two or more numbers; give choices as levels")
        return Factor(section.key, Category(name, tuple(values)), tuple(values), formula=section.formula)
    if section.count and design != "factorial" and not section.within_run:
        raise ValueError(f"a {design} design places its own points, so it does not take count")
    values = values if section.range else sorted(values)
    is_wide = (
        design == "adaptive" and not section.within_run and max(1, WIDE * values[0]) < values[-1] and values[0] > 0
    )
    axis = Axis(name, values[0], values[-1], section.log if "log" in section.model_fields_set else is_wide)
    if section.range:
        values = [value_at(axis, unit) for unit in np.linspace(0, 1, section.count or DEFAULT_COUNT)]
    return Factor(section.key, axis, tuple(values), section.within_run, section.axis, section.formula)


def _read_base(case: object, folder: Path) -> tuple[JsonView, Path]:
    if isinstance(case, Mapping):
        return case, folder
    if not isinstance(case, str):
        raise ValueError("case: give the path of a case file, or tables such as [case.specimen]")
    with naming(f"case: {case}"):
        return read_toml(folder / case), (folder / case).parent


def _with_K(settings: StudySection) -> StudySection:
    """A formula of Y gives one of K too, and so a table that `predict` and `life` can take."""
    uses_K = any(each.formula and "K_I" in parse_formula(each.formula).names for each in settings.responses)
    along = any(factor.within_run and factor.key.lower() == ANGLES for factor in settings.factors)
    K = ResponseSection(key="front.K_I" if along else "K_I", name="K_I")
    responses = [*settings.responses, K] if uses_K else settings.responses
    return settings.model_copy(update={"responses": responses})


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
    settings = validate(StudySection, data).with_defaults()
    listed = [response.label for response in settings.responses]
    base, case_folder = _read_base(settings.case, Path(folder))
    tips: tuple[str, ...] = ()
    if (kind := str(get_key(base, "specimen.kind")).strip().lower()) == "solid":
        from studies.doe.solid_study import for_solid

        settings, base = for_solid(settings, base, case_folder)
    if kind == "part":
        from studies.doe.part_study import for_part

        settings, base, tips = for_part(settings, base, case_folder)
    if not settings.responses:
        raise ValueError("responses is missing")
    if settings.fit.model == "formula" and not any(response.label == "K_I" for response in settings.responses):
        settings = _with_K(settings)
    implied = tuple(response.label for response in settings.responses if response.label not in listed)
    factors, spellings = [], _spellings(settings, base, case_folder)
    for position, section in enumerate(settings.factors):
        values = section.levels or section.range or []
        with naming(f"factor {section.key}"):
            if section.has_numbers:
                values = [_in_case_units(settings, position, value, base, case_folder) for value in values]
            elif {type(value) for value in values} not in ({str}, {bool}):
                raise ValueError("levels must be all numbers, all words, or true and false")
            word = section.key.rpartition(".")[2].lower()
            factors.append(_factor(section.name or spellings.get(word, word), section, values, settings.design.kind))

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
    study = Study(settings.name or name, settings, tuple(factors), base, case_folder, Path(folder), tips, implied)
    if study.model == "spline" and settings.design.kind != "factorial":
        raise ValueError("fit.model: a spline needs a factorial design; use smooth or polynomial")
    if study.model == "none" and settings.fit.target_error:
        raise ValueError("fit.target_error needs a fit, and so a numeric factor and a model")
    if study.model == "formula" and "K_I" not in recipes_of(study) and implied == ("K_I",):
        # No response is in proportion to it after all.
        return replace(study, settings=settings.model_copy(update={"responses": settings.responses[:-1]}), implied=())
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
