"""The table of a user's solid. It holds the largest K and J on any front, which stand for one tip."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from caveats import Caveat
from predictors.own.body import Body
from predictors.own.contents import LIMIT, load_axis
from predictors.own.values import TipTable
from regressions import Table
from studies.own_tables.described import Described
from studies.own_tables.folder import best_table
from studies.own_tables.matching import match

LARGEST_K = "K_largest"
HOW = "give --tables the folder of a study of this solid that lists no responses: see `cracktip init solid-study`"


def _table_for(case: Described, body: Body, table: Table) -> TipTable:
    responses = {
        each.get("key") for each in table.provenance["study"]["responses"] if each.get("name") == each.get("key")
    }
    if LARGEST_K not in responses:
        raise ValueError(f"{table.source} is no table of a solid: {HOW}")
    try:
        point = match(case, table)[0]
    except ValueError as error:
        raise ValueError(f"{table.source} is for another solid: {error}. Make such keys factors of its study") from None
    axis = load_axis(table)
    levels = [table.axis(axis).low, table.axis(axis).high] if axis else [1.0]
    names = {"K_I": LARGEST_K} | ({"J": "J"} if "J" in responses else {})
    caveats = [Caveat("closed-form", f"in its study, {text}") for text in table.provenance.get("warnings", ())]
    return TipTable(
        replace(body, point=point), table, [names], LIMIT if LIMIT in responses else None, levels, caveats=caveats
    )


def find_table(case: Described, body: Body, loads: Sequence[float], folder: Path | None) -> TipTable:
    if folder is None:
        raise ValueError(f"a solid's closed form is a table: use solve, or {HOW}")
    return best_table(folder, "study", partial(_table_for, case, body), loads, f"{folder} has no table: {HOW}")
