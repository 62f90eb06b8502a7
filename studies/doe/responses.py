"""From the record of a run to its rows: one for each combination of its within-run levels."""

import itertools
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from spelling.formulas import parse_formula
from spelling.hints import nearest
from studies.doe.designs import Point
from studies.doe.store import Record
from studies.doe.study import Study
from studies.doe.study_file import ResponseSection
from studies.json_types import JsonObject, JsonView
from studies.schema.document import as_data
from studies.schema.dotted_keys import MISSING, get_key, leaves
from studies.schema.named_numbers import numbers_in, parameters_of
from studies.schema.section import CaseSection
from studies.sections.specimen import SpecimenSection

RUNS_TO_FIND_A_RESPONSE = 3
ANGLES = "assessment.angles"
NUDGE = 1e-3  # of an error, to find what it does to a formula


def _lookup(data: JsonView, key: str, step: int | None) -> Any:
    steps = data.get("steps") or [{}]
    value = get_key(steps[step or 0], key)
    if value is MISSING:
        return get_key(data, key)
    if step is None and len(steps) > 1:
        raise ValueError(
            f"response {key}: the case has {len(steps)} loads, each with its own. Give one load, make the load a "
            f"factor with within_run = true, or pick a step with a key such as 'steps.-1.{key}'"
        )
    return value


def _number(data: JsonView, key: str, step: int | None, item: tuple[int, int] | None) -> float | str | None:
    """A response as a float, or None if the run has no value for it. `item` is (level, number of levels)."""
    value = _lookup(data, key, step)
    if isinstance(value, list) and item and len(value) == item[1]:
        value = value[item[0]]
    elif isinstance(value, list) and len(value) == 1:
        value = value[0]
    if value is None or value is MISSING:
        return None
    if isinstance(value, list | dict):
        inner = next(leaves({key: value}))[0] if value else key
        example = f"{key}.0" if inner == key else inner
        raise ValueError(f"response {key} is not one number; pick a part, such as '{example}'")
    return value if isinstance(value, str) else float(value)


def numbers_of(case: CaseSection, names: Collection[str] | None = None) -> dict[str, float]:
    """With each size of a built-in specimen that was given as a ratio."""
    data = as_data(case)
    if isinstance(case.specimen, SpecimenSection):
        data["specimen"] |= case.specimen.sizes
    return numbers_in(data, names)


def _names_in_formulas(study: Study) -> set[str]:
    return {name for each in study.settings.responses if each.formula for name in parse_formula(each.formula).names}


def case_numbers(study: Study, point: Point) -> dict[str, float]:
    """Those that the responses' formulas name."""
    return numbers_of(study.checked_at(point), names) if (names := _names_in_formulas(study)) else {}


@dataclass(frozen=True)
class Place:
    """Where one row lies in the data of a run."""

    data: JsonView
    parameters: frozenset[str] = frozenset()  # of a part, which come before results of the same name
    step: int | None = None
    item: tuple[int, int] | None = None  # a level of the other within-run factor, and their number
    angle: float | None = None  # if that factor is the angle along a front

    def number(self, key: str) -> float | str | None:
        front, _, name = key.partition(".")
        if self.angle is not None and front.lower() == "front" and name.isidentifier():
            angles = [each["angle"] for each in _lookup(self.data, "front", self.step)]
            key = f"front.{int(np.abs(np.subtract(angles, self.angle)).argmin())}.{name}"
        return _number(self.data, key, self.step, self.item)

    def _of_formula(self, text: str, row: JsonView, numbers: Mapping[str, float]) -> tuple[float | None, float | None]:
        """Its error is the sum of what those of its results change it by. A name is first looked up in the row."""
        formula, values, errors = parse_formula(text), {}, {}
        for name in formula.names:
            if name in row or name in self.parameters:
                values[name], errors[name] = row.get(name, numbers.get(name)), row.get(f"{name}_error")
            else:
                key = f"front.{name}" if self.angle is not None and self.number(f"front.{name}") is not None else name
                value, errors[name] = self.number(key), self.number(f"{key}_error")
                values[name] = numbers.get(name) if value is None else value
        if not all(isinstance(value, float | int) for value in values.values()):
            return None, None
        value = float(formula(values))
        moved = [formula(values | {k: values[k] * (1 + NUDGE * e)}) for k, e in errors.items() if isinstance(e, float)]
        return value, float(np.abs(np.subtract(moved, value)).sum() / abs(NUDGE * value)) if moved and value else None

    def value(self, response: ResponseSection, row: JsonView, numbers: Mapping[str, float]) -> tuple[Any, Any]:
        """With its own error."""
        if response.formula:
            return self._of_formula(response.formula, row, numbers)
        return self.number(response.key or ""), self.number(f"{response.key}_error")


def _add_responses(study: Study, place: Place, row: JsonObject, numbers: Mapping[str, float]) -> str | None:
    """It gives the cause, if one has no value that can be fitted."""
    cause = None
    for response in study.settings.responses:
        what = response.key or response.label
        try:
            value, error = place.value(response, row, numbers)
        except ValueError as fault:
            if not response.formula or str(fault).startswith("response "):
                raise
            value, error, cause = None, None, cause or f"{what}: {fault}"
        row[response.label] = value
        if value is None:
            cause = cause or f"the run gave no value for {what}"
        elif isinstance(value, str) and study.model != "none":
            raise ValueError(f'response {what} is text, which cannot be fitted; set fit.model = "none"')
        elif response.log and not isinstance(value, str) and value <= 0:
            cause = cause or f"{what} is {value:g}, which has no logarithm"
        if error is not None:
            row.setdefault(f"{response.label}_error", error)
    return cause


def rows_of(study: Study, point: Point, record: Record) -> Iterator[JsonObject]:
    """Each row has the factors, the responses that exist with their own errors, and the `cause` of a failure."""
    listed = [(f, levels) for f, levels in zip(study.factors, point, strict=True) if f.within_run and f.is_axis]
    fixed = {f.name: value for f, value in zip(study.factors, point, strict=True) if not f.within_run}
    data, failure = record.get("data", {}), record.get("error") or record.get("failure")
    numbers = case_numbers(study, point) if data else {}
    for indices in itertools.product(*(range(len(levels)) for _, levels in listed)):
        row, place, cause = dict(fixed), Place(data, frozenset(parameters_of(study.base) if numbers else ())), failure
        for (factor, levels), index in zip(listed, indices, strict=True):
            row[factor.name] = levels[index]
            if factor.is_load:
                place, reached = replace(place, step=index), len(data.get("steps", ()))
                if index >= reached:
                    cause = failure or "the run gave no step for this load"
                elif reached < len(levels):  # the steps before a solve stopped did converge
                    cause = None
            else:
                angle = levels[index] if factor.key.lower() == ANGLES else None
                place = replace(place, item=(index, len(levels)), angle=angle)
        cause = cause or _add_responses(study, place, row, numbers)
        yield row | {"cause": cause or ""}


def predicted_responses(study: Study, case: CaseSection, data: JsonView, factors: JsonView) -> JsonObject:
    """Those that a prediction of one row's case has."""
    angle = next((factors[f.name] for f in study.factors if f.key.lower() == ANGLES and f.within_run), None)
    row, place = dict(factors), Place(data, frozenset(parameters_of(study.base)), angle=angle)
    _add_responses(study, place, row, numbers_of(case, _names_in_formulas(study)))
    return {each.label: row[each.label] for each in study.listed if isinstance(row[each.label], float)}


class ResponseWatch:
    """Stops a study at its first few runs, not its last, if a response is misspelt or ambiguous."""

    def __init__(self, study: Study) -> None:
        self._study, self._runs, self._offered = study, 0, dict[str, None]()
        responses = study.settings.responses
        own = {*(factor.name for factor in study.factors), *(each.label for each in responses if each.name)}
        named = [sorted(parse_formula(each.formula).names - own) for each in responses if each.formula]
        keys = [re.sub(r"(?i)^front\.(?=[^\W\d])", "front.0.", each.key) for each in responses if each.key]
        self._unseen: Sequence[str] = [*keys, *itertools.chain(*named)]

    def see(self, point: Point, record: Record) -> None:
        if not self._unseen or "data" not in record or record["failure"]:
            return
        for _ in rows_of(self._study, point, record):
            pass
        places = [*record["data"].get("steps", ()), record["data"], case_numbers(self._study, point)]
        self._unseen = [key for key in self._unseen if all(get_key(place, key) is MISSING for place in places)]
        self._offered |= {key: None for place in places for key, _ in leaves(place) if not key.startswith("steps.")}
        self._runs += 1
        if self._runs >= RUNS_TO_FIND_A_RESPONSE:
            self.finish()

    def finish(self) -> None:
        if self._unseen and self._runs:
            raise ValueError(
                f"response: the runs give no '{self._unseen[0]}': {nearest(self._unseen[0], self._offered)}"
            )
