"""What a part's table holds, and how its study and its users agree on that."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from caveats import Kind
from fem.materials.base import Material
from predictors.arrays import Floats
from regressions import Table
from studies.cases.fatigue.load import CyclicKeys
from studies.cases.parts.case import PartCase
from studies.cases.parts.table_runs import Runs, Shares
from studies.json_types import JsonView
from studies.schema.dotted_keys import MISSING, with_key
from studies.schema.section import Section

ELASTIC = "K_I", "K_II", "T"
TABLED = (*ELASTIC, "J")
LIMIT = "limit_factor"  # a response of a part that yields
FACTOR, PARAMETERS = "load.factor", "specimen.parameters."
MINOR = 0.1  # as in a solve: a value under this share of its natural scale has its error taken relative to that share
# What is asked of a part, as opposed to what it is. Any key that is not listed here ties a table to its value.
ASKED = (
    "specimen.table",
    "assessment",
    "output",
    "growth",
    "fatigue",
    *(f"load.{key}" for key in CyclicKeys.model_fields),
)


class Contents(Section):
    """The entry `part` of a table's provenance."""

    tips: list[str]
    levels: list[float]  # of the load factor
    # By response: the largest up to each level, as a share of the response's scale. None if it was not measured.
    fit_errors: dict[str, Shares | None]
    checked_runs: int
    warning_kinds: list[Kind]
    runs: Runs


def bare(data: JsonView) -> JsonView:
    """A case, checked or not, less what is only asked of it."""
    for key in ASKED:
        data = with_key(data, key, MISSING)
    return data


def response_names(tips: Sequence[str]) -> list[dict[str, str]]:
    """For each tip, the table's name for each of its numbers."""
    words = [re.sub(r"\W+", "_", tip, flags=re.ASCII).strip("_")[:50] for tip in tips]
    if not all(words) or len({word.lower() for word in words}) < len(words):
        words = [str(number) for number in range(1, len(tips) + 1)]
    return [{key: f"{key}_{word}" if len(tips) > 1 else key for key in TABLED} for word in words]


def keys_of(table: Table) -> dict[str, str]:
    """The case's key for each input of a study's table."""
    return {factor["name"]: factor["key"] for factor in table.provenance["study"]["factors"]}


def factor_axis(table: Table) -> str | None:
    return next((name for name, key in keys_of(table).items() if key.lower() == FACTOR), None)


@dataclass(frozen=True)
class TipPlace:
    name: str
    clearance: float  # to the nearest boundary, load or bend
    size_factor: float
    material: Material


def tips_of(case: PartCase) -> list[TipPlace]:
    places, materials = case.part.places, {"": case.material.build(), **case.regions}
    regions = case.part.figure.region_of(np.array([complex(*tip.position) for tip in places.tips.values()], complex))
    return [
        TipPlace(tip.name, clearance, tip.size_factor, materials[region])
        for tip, clearance, region in zip(places.tips.values(), case.part.tip_clearances, regions, strict=True)
    ]


def elastic_ends(
    table: Table,
    tips: Sequence[str],
    point: Mapping[str, ArrayLike],
    first: bool,
    read: Callable[..., Floats] = Table.__call__,
) -> Floats:
    """K_I, K_II and T at a load factor of 0 and at the table's highest: (end, tip, quantity, *points).

    They are linear in the factor, so these give them at any other. `first` says whether other loads come before it.
    `read` is the method of the table that gives each number.
    """

    def at(high: bool) -> Floats:
        axis = factor_axis(table)
        where = {**point, axis: table.axis(axis).high if high else 0.0} if axis else point
        names = response_names(tips)
        return np.array([[read(table, tip[key], extrapolate=True, **where) for key in ELASTIC] for tip in names])

    top = at(True)
    return np.array([at(False) if first else np.zeros_like(top), top])


def K_scale(ends: Floats) -> Floats:
    """What the errors of each tip's K are shares of: its largest size, or a tenth of the strongest tip's."""
    sizes = np.hypot(ends[:, :, 0], ends[:, :, 1]).max(axis=0)
    return np.asarray(np.maximum(sizes, MINOR * sizes.max(axis=0)))


def reach_of(clearance: ArrayLike) -> Floats:
    """K over this is the natural scale of T."""
    return np.sqrt(np.pi * np.asarray(clearance, float))
