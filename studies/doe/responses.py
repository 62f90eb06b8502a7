"""From the record of a run to its rows: one for each combination of its within-run levels."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from spelling.hints import nearest
from studies.doe.designs import Point
from studies.doe.store import Record
from studies.doe.study import Study
from studies.json_types import JsonObject, JsonView
from studies.schema.dotted_keys import MISSING, get_key, leaves

RUNS_TO_FIND_A_RESPONSE = 3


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


def rows_of(study: Study, point: Point, record: Record) -> Iterator[JsonObject]:
    """Each row has the factors, the responses that exist with their own errors, and the `cause` of a failure."""
    listed = [(f, levels) for f, levels in zip(study.factors, point, strict=True) if f.within_run and f.is_axis]
    fixed = {f.name: value for f, value in zip(study.factors, point, strict=True) if not f.within_run}
    data, failure = record.get("data", {}), record.get("error") or record.get("failure")
    for indices in itertools.product(*(range(len(levels)) for _, levels in listed)):
        row, step, item, cause = dict(fixed), None, None, failure
        for (factor, levels), index in zip(listed, indices, strict=True):
            row[factor.name] = levels[index]
            if factor.is_load:
                step, reached = index, len(data.get("steps", ()))
                if index >= reached:
                    cause = failure or "the run gave no step for this load"
                elif reached < len(levels):  # the steps before a solve stopped did converge
                    cause = None
            else:
                item = index, len(levels)
        for response in () if cause else study.settings.responses:
            value = row[response.label] = _number(data, response.key, step, item)
            if value is None:
                cause = cause or f"the run gave no value for {response.key}"
            elif isinstance(value, str) and study.model != "none":
                raise ValueError(f'response {response.key} is text, which cannot be fitted; set fit.model = "none"')
            elif response.log and not isinstance(value, str) and value <= 0:
                cause = cause or f"{response.key} is {value:g}, which has no logarithm"
            if (error := _number(data, f"{response.key}_error", step, item)) is not None:
                row.setdefault(f"{response.label}_error", error)
        yield row | {"cause": cause or ""}


class ResponseWatch:
    """Stops a study at its first few runs, not its last, if a response is misspelt or ambiguous."""

    def __init__(self, study: Study) -> None:
        self._study, self._runs, self._offered = study, 0, dict[str, None]()
        self._unseen: Sequence[str] = [response.key for response in study.settings.responses]

    def see(self, point: Point, record: Record) -> None:
        if not self._unseen or "data" not in record or record["failure"]:
            return
        for _ in rows_of(self._study, point, record):
            pass
        places = [*record["data"].get("steps", ()), record["data"]]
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
