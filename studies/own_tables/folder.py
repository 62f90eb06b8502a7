"""Choosing among the tables in a folder."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from predictors.own.values import TipTable
from regressions import Table, load_table
from studies.output.guard import is_table


def best_table(
    folder: Path, made_by: str, for_the_case: Callable[[Table], TipTable], loads: Sequence[float], lack: str
) -> TipTable:
    """Of the tables whose provenance has the entry `made_by`, that which holds the loads and has the least error.

    `for_the_case` refuses a table of another body. If all are refused, so is the case, for the shortest reason.
    """
    fitting, problems = [], []
    for path in sorted(filter(is_table, folder.glob("*.json"))):
        if made_by in (table := load_table(path)).provenance:
            try:
                fitting.append(for_the_case(table))
            except ValueError as error:
                problems.append(str(error))
    if not fitting:
        raise ValueError(min(problems, key=len, default=lack))

    def merit(found: TipTable) -> tuple[float, float]:
        if found.body.yield_stresses and found.lacks_J:
            return np.inf, np.inf
        J = found.J(loads) if len(loads) else found.elastic([1.0])["J_elastic"]
        return len(found.outside(loads)), min(np.inf, float(J.margin.max()))

    return min(fitting, key=merit)
