"""The table of a declared specimen: that of a study which varies its crack length and has the response K_I."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from caveats import Caveat
from predictors.own.body import Body, Tip
from predictors.own.contents import formula_of, keys_of, load_axis
from predictors.own.drivers import SweptDriver
from predictors.own.values import TipTable
from regressions import Table
from studies.json_types import JsonView
from studies.own_tables.folder import best_table
from studies.own_tables.sweep import SAMPLES
from studies.schema.dotted_keys import MISSING, get_key, with_key

HOW = "use solve, or give --tables the folder of a study that varies specimen.crack_length and has the response K_I"
LENGTH = "specimen.crack_length"


def _table_for(data: JsonView, check: Callable[[JsonView], JsonView], body: Body, table: Table) -> TipTable:
    study, keys, axis = table.provenance["study"], keys_of(table), load_axis(table)
    load, refusal = f"load.{body.load_name}", f"{HOW}. Passed over {table.name}.json"
    given = {each["key"].rpartition(".")[2].lower(): each for each in study["responses"] if "key" in each}
    wanted = [key for key in ("K_I", "J", f"limit_{body.load_name}") if key.lower() in given]
    names = {key: given[key.lower()].get("name") or given[key.lower()]["key"].replace(".", "_") for key in wanted}
    if formulas := [name for name, key in keys.items() if formula_of(table, key)]:
        raise ValueError(f"{refusal}: its factor {formulas[0]} is a formula, which only a part's table can follow")
    if LENGTH not in map(str.lower, keys.values()) or "K_I" not in names:
        raise ValueError(f"{refusal}: it is no table of K_I against {LENGTH}")
    point, theirs = {name: get_key(data, key) for name, key in keys.items() if name != axis}, study["case"]
    for name, value in point.items():
        if value is MISSING:
            raise ValueError(f"{refusal}: the case has no {keys[name]}")
        theirs = with_key(theirs, keys[name], value)
    theirs = check(with_key(theirs, load, [1.0]) if axis else theirs)
    for key in ("specimen", "material", "load.residual_stress"):
        if get_key(theirs, key) != get_key(data, key):
            raise ValueError(f"{refusal}: it is for another {key}")
    if get_key(data, "load.residual_stress") not in (MISSING, 0):
        raise ValueError(f"{refusal}: its K includes a residual stress, so it is not proportional to the load")
    levels = [table.axis(axis).low, table.axis(axis).high] if axis else get_key(theirs, load)[-1:]
    caveats = [Caveat("closed-form", f"in its study, {text}") for text in table.provenance.get("warnings", ())]
    limit = names.pop(f"limit_{body.load_name}", None)
    return TipTable(replace(body, point=point), table, [names], limit, levels, caveats=caveats)


def _with_length(tip: Tip, length: float, edge: float) -> Tip:
    size = length / tip.count
    return replace(tip, position=size, crack_length=length, clearance=min(size, edge - size), ligament=edge - size)


def find_table(
    data: JsonView, check: Callable[[JsonView], JsonView], body: Body, loads: Sequence[float], folder: Path | None
) -> TipTable:
    """`data` is the checked case, and `check` checks another."""
    (tip,) = body.tips
    body = replace(body, tips=[_with_length(tip, tip.crack_length, body.edge)])
    try:
        if folder is None:
            raise ValueError(HOW)
        return best_table(folder, "study", partial(_table_for, data, check, body), loads, HOW)
    except ValueError as error:
        raise ValueError(f"there is no closed form for this {get_key(data, 'specimen.kind')}: {error}") from None


def swept(found: TipTable, peak: float, extrapolate: bool) -> SweptDriver:
    body, (tip,) = found.body, found.body.tips
    axis = found.table.axis(next(name for name, key in keys_of(found.table).items() if key.lower() == LENGTH))
    lengths = [x for x in np.geomspace(axis.low, axis.high, SAMPLES).tolist() if abs(x / tip.crack_length - 1) > 1e-3]
    lengths = sorted([*lengths, tip.crack_length])
    bodies = [
        replace(body, tips=[_with_length(tip, length, body.edge)], point={**body.point, axis.name: length})
        for length in lengths
    ]
    parts = [replace(found, body=each) for each in bodies]
    return SweptDriver(axis.name, parts, lengths.index(tip.crack_length), peak, extrapolate)
