"""What the table of a body's crack tips holds, and how its study and its users agree on that."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel

from caveats import Kind
from predictors.arrays import Floats
from predictors.own.runs import Runs, Shares
from regressions import Table

ELASTIC = "K_I", "K_II", "T"
TABLED = (*ELASTIC, "J")
LIMIT = "limit_factor"  # a response of a part that yields
FACTOR, PARAMETERS = "load.factor", "specimen.parameters."
MINOR = 0.1  # as in a solve: a value under this share of its natural scale has its error taken relative to that share
Names = Sequence[Mapping[str, str]]  # for each tip, the table's name for each of its numbers


class Contents(BaseModel):
    """The entry `part` of a table's provenance."""

    tips: list[str]
    levels: list[float]  # of the load
    # By response: the largest up to each level, as a share of the response's scale. None if it was not measured.
    fit_errors: dict[str, Shares | None]
    checked_runs: int
    warning_kinds: list[Kind]
    runs: Runs


def response_names(tips: Sequence[str]) -> list[dict[str, str]]:
    """Those of a part's table."""
    words = [re.sub(r"\W+", "_", tip, flags=re.ASCII).strip("_")[:50] for tip in tips]
    if not all(words) or len({word.lower() for word in words}) < len(words):
        words = [str(number) for number in range(1, len(tips) + 1)]
    return [{key: f"{key}_{word}" if len(tips) > 1 else key for key in TABLED} for word in words]


def keys_of(table: Table) -> dict[str, str]:
    """The case's key for each input of a study's table."""
    factors, inputs = table.provenance["study"]["factors"], {name.lower(): name for name in table.inputs}
    names = [factor.get("name") or factor["key"].rpartition(".")[2] for factor in factors]
    return {
        name if name in table.inputs else inputs.get(name.lower(), name): factor["key"]
        for name, factor in zip(names, factors, strict=True)
    }


def formula_of(table: Table, key: str) -> str | None:
    """The formula of the case's numbers that is the input for this key, if it is not the key itself."""
    return next((each.get("formula") for each in table.provenance["study"]["factors"] if each["key"] == key), None)


def load_axis(table: Table) -> str | None:
    """The input that is the rising load."""
    loads = FACTOR, "load.stress", "load.force"
    return next((name for name, key in keys_of(table).items() if key.lower() in loads), None)


def elastic_ends(
    table: Table,
    names: Names,
    point: Mapping[str, ArrayLike],
    first: bool,
    read: Callable[..., Floats] = Table.__call__,
) -> Floats:
    """K_I, K_II and T under no load and under the table's highest: (end, tip, quantity, *points).

    They are linear in the load, so these give them at any other. `first` says whether other loads come before it.
    `read` is the method of the table that gives each number. One that the table lacks is 0.
    """

    def at(high: bool) -> Floats:
        axis = load_axis(table)
        where = {**point, axis: table.axis(axis).high if high else 0.0} if axis else point
        return np.array(
            [
                [read(table, tip[key], extrapolate=True, **where) if key in tip else 0.0 for key in ELASTIC]
                for tip in names
            ]
        )

    top = at(True)
    return np.array([at(False) if first else np.zeros_like(top), top])


def K_scale(ends: Floats) -> Floats:
    """What the errors of each tip's K are shares of: its largest size, or a tenth of the strongest tip's."""
    sizes = np.hypot(ends[:, :, 0], ends[:, :, 1]).max(axis=0)
    return np.asarray(np.maximum(sizes, MINOR * sizes.max(axis=0)))


def reach_of(clearance: ArrayLike) -> Floats:
    """K over this is the natural scale of T."""
    return np.sqrt(np.pi * np.asarray(clearance, float))
