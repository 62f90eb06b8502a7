"""Whether a table is for a case's part, and where in the table the case lies."""

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from geometries.parts.part import Part
from predictors.own.contents import FACTOR, PARAMETERS, formula_of, keys_of
from regressions import Table
from regressions.axes import Choice
from studies.json_types import JsonView
from studies.own_tables.described import Described, DescribedPart, bare
from studies.schema.dotted_keys import MISSING, get_key, with_key
from studies.schema.named_numbers import value_in, with_settings

CLOSE = 1e-9
MOST_NAMED = 4
# These act only through the part's worked-out shape and loads, so another value may describe a part in proportion.
SHAPING = "parameters", "thickness", "outline", "holes", "regions", "cracks", "supports", "loads"
LENGTHS_IN = {"traction": 0, "pressure": 0, "force": 1, "pin": 1, "moment": 2}  # a load over its stress, per thickness


def _shown(value: object) -> str:
    if value is MISSING:
        return "absent"
    if isinstance(value, list | Mapping):
        return f"a list of {len(value)}" if isinstance(value, list) else "given"
    return f"{value:.10g}" if isinstance(value, float) else repr(value)[:60]


def differences(ours: Any, theirs: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Each key at which two checked cases differ, with a sentence on it."""
    if isinstance(ours, Mapping) and isinstance(theirs, Mapping):
        for name in {**ours, **theirs}:
            yield from differences(ours.get(name, MISSING), theirs.get(name, MISSING), f"{key}.{name}".lstrip("."))
    elif isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        for number, pair in enumerate(zip(ours, theirs, strict=True), start=1):
            yield from differences(*pair, f"{key}[{number}]")
    elif isinstance(ours, float) and isinstance(theirs, float) and math.isclose(ours, theirs, rel_tol=CLOSE):
        return
    elif ours != theirs:
        yield key, f"{key} is {_shown(ours)} here and {_shown(theirs)} in the table"


def _physical(data: JsonView) -> JsonView:
    """What the part is, less the keys that are switched off."""
    data = with_key(with_key(bare(data), "solver", MISSING), FACTOR, MISSING)
    if not data["specimen"].get("contact"):
        data = with_key(data, "specimen.contact", MISSING)
    return {**data, "load": {key: value for key, value in data["load"].items() if value != 0}}


def _input(case: Described, table: Table, name: str, key: str) -> Choice:
    """The case's value for an input of the table."""
    value: Any
    if formula := formula_of(table, key):
        value = value_in(case.data, formula)
    elif key.lower().startswith(PARAMETERS):
        value = case.section.numbers.values.get(key[len(PARAMETERS) :], MISSING)
    else:
        value = get_key(case.data, key)
    if value is MISSING or isinstance(value, list | Mapping):
        raise ValueError(f"it varies {key}, for which the case has no number or word")
    for category in table.categories:
        if category.name == name:
            for choice in category.choices:
                if str(choice).lower() == str(value).lower() or not any(differences(value, choice)):
                    return choice
            raise ValueError(f"{key} is {_shown(value)} here and {' or '.join(map(_shown, category.choices))} in it")
    return case.section.numbers(value)


def _numbers(part: Part, size: float) -> tuple[list[object], list[complex], list[complex]]:
    """What is no number, the shape in units of `size`, and the loads as stresses or strains."""
    figure, marks = part.figure, list(part.points)
    chains = [("", figure.outline), *(("", hole) for hole in figure.holes), *figure.regions, *figure.cracks.items()]
    words: list[object] = [(name, [side.name for side in chain]) for name, chain in chains]
    shape = [z for _, chain in chains for side in chain for z in (side.start / size, side.end / size, side.turn)]
    shape += [z / size for z in part.points.values()]
    places = [held.nodes for held in part.supports] + [load.nodes for load in part.loads]
    words += [marks.index(place) if place in marks else place for place in places]
    words += [held.direction for held in part.supports] + [load.kind for load in part.loads]
    loads = [complex(*held.displacement) / size for held in part.supports]
    for load in part.loads:
        power = LENGTHS_IN[load.kind]
        round_a_ring = power > 0 and part.state == "axisymmetric"
        loads.append(complex(*load.value) / size ** (power + 1 if round_a_ring else power))
    return words, shape, loads


def _proportion(ours: Part, theirs: Part) -> tuple[float, float] | None:
    """The ratios of their lengths and of their stresses, if one part is the other but for those."""
    size = theirs.figure.size
    (words, shape, loads), (other_words, other_shape, other_loads) = (
        _numbers(ours, ours.figure.size),
        _numbers(theirs, size),
    )
    if words != other_words or not np.allclose(shape, other_shape, rtol=0, atol=CLOSE):
        return None
    largest = max(range(len(loads)), key=lambda i: abs(other_loads[i]), default=None)
    ratio = 1.0 if largest is None or not other_loads[largest] else (loads[largest] / other_loads[largest]).real
    if not ratio or not np.allclose(loads, np.multiply(ratio, other_loads), rtol=CLOSE, atol=0):
        return None
    return ours.figure.size / size, ratio


def _same_fields(case: DescribedPart, other: DescribedPart) -> bool:
    """Whether the loads that are formulas of the place read the same, and so do their parameters."""
    ours, theirs = (_physical(each.data) for each in (case, other))
    keys = ["load", "specimen.loads"] if case.part.varying or other.part.varying else ["load"]
    texts = [json.dumps([get_key(data, key) for key in keys]) for data in (ours, theirs)]
    values = [each.section.numbers.values for each in (case, other)]
    return texts[0] == texts[1] and all(values[0].get(n) == values[1].get(n) for n in re.findall(r"\w+", texts[0]))


def same_but_for_cracks(case: DescribedPart, other: DescribedPart) -> bool:
    """Of two cases that differ in a parameter."""
    parts = [replace(each.part, figure=replace(each.part.figure, cracks={})) for each in (case, other)]
    found = _proportion(*parts)
    return found is not None and np.allclose(found, 1, rtol=CLOSE) and _same_fields(case, other)


def _scaled(case: Described, other: Described, keys: Sequence[str]) -> tuple[float, float] | None:
    """The ratios of lengths and of stresses, if the keys that differ change the answer only by those."""
    if not (isinstance(case, DescribedPart) and isinstance(other, DescribedPart)):
        return None
    fields = bool(case.first or case.part.varying or other.part.varying)
    free = [f"specimen.{key}" for key in SHAPING]
    if not (case.yield_stresses or case.first or len(case.materials) > 1 or case.part.is_moved):
        # Then no stress depends on the modulus.
        free.append("material.youngs_modulus")
    if any(".".join(re.split(r"[.\[]", key)[:2]) not in free for key in keys):
        return None
    if (found := _proportion(case.part, other.part)) is None or not fields:
        return found
    exact = math.isclose(found[0], 1) and (math.isclose(found[1], 1) or not case.part.varying)
    return found if exact and _same_fields(case, other) else None


def match(case: Described, table: Table) -> tuple[dict[str, Choice], float, float]:
    """The case's point in the table, and the ratios of its lengths and its stresses to those of the table's part.

    Raises a ValueError that names the keys by which the case's part is another.
    """
    data, keys = case.data, {name: key for name, key in keys_of(table).items() if key.lower() != FACTOR}
    point = {name: _input(case, table, name, key) for name, key in keys.items()}
    settings = [(key, formula_of(table, key), point[name]) for name, key in keys.items()]
    theirs = with_settings(table.provenance["study"]["case"], settings)
    try:
        other = case.of_data(theirs)
    except ValueError as error:
        sentences = [text for _, text in differences(_physical(data), _physical(theirs))] or [str(error)]
    else:
        found = dict(differences(_physical(data), _physical(other.data)))
        if scaled := _scaled(case, other, list(found)) if found else (1.0, 1.0):
            return point, *scaled
        sentences = list(found.values())
    more = f"; and {len(sentences) - MOST_NAMED} more keys differ" if len(sentences) > MOST_NAMED else ""
    raise ValueError("; ".join(sentences[:MOST_NAMED]) + more)
