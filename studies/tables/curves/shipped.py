"""Making the table `curves`."""

import numpy as np

from predictors.curves.form import CURVE_AXES
from predictors.plates.curve_range import POISSON_RATIOS, RANGES
from predictors.plates.real_materials import TABLE
from regressions import Axis, Category, Table
from regressions.table import Checks, sheets_of
from studies.doe.batch import Batches
from studies.json_types import JsonObject
from studies.tables.curves.design import COARSE, RUNS, STATES, TURNS, run_of
from studies.tables.curves.fitting import RESPONSES, Sheet, fit_pair
from studies.tables.curves.paths import path_of
from studies.version import versions

CATEGORIES = Category("kind", tuple(RANGES)), Category("state", STATES)
# With how much each matters.
SIZES = {
    Axis("root_crack_ratio", 0.14, 0.93): 2.0,
    Axis("shortness", 0.2, 1, log=True): 0.35,
    Axis("concentration", 0.8, 6, log=True): 1.5,
    Axis("poisson_ratio", *POISSON_RATIOS): 0.05,
}


def cases() -> list[JsonObject]:
    return [run_of(kind, state, number)[0] for kind in RANGES for state in STATES for number in range(RUNS[kind])]


def make(batches: Batches) -> Table:
    sheets: list[Sheet] = []
    for kind in RANGES:
        pair = []
        for state in STATES:
            data, checked = zip(*(run_of(kind, state, number) for number in range(RUNS[kind])), strict=True)
            pair.append(list(map(path_of, checked, batches.solve(f"{kind}, {state}", data))))
        batches.execution.progress(f"fitting {kind}", 0.0)
        sheets += fit_pair(pair, SIZES)
    fits = {response.name: [sheet.fits[response.name] for sheet in sheets] for response in RESPONSES}
    checks = {name: _joined([sheet.checks[name] for sheet in sheets]) for name in fits}
    provenance = {
        "description": "The load at which J is reached, for any rising stress–strain curve",
        "families": sorted(set(TURNS)),
        "runs": len(STATES) * sum(RUNS.values()),
        "refinement": f"{COARSE:g}, and 1 for the compact specimen",
        "versions": versions(),
    }
    axes = (*CURVE_AXES, *SIZES)
    return Table(TABLE, axes, CATEGORIES, RESPONSES, "layers", fits, checks, "cross-validation", provenance)


def _joined(parts: list[Checks]) -> Checks:
    counts, choices = [len(part.true) for part in parts], sheets_of(CATEGORIES)
    points = {c.name: np.repeat([str(sheet[c.name]) for sheet in choices], counts) for c in CATEGORIES}
    points |= {name: np.concatenate([part.points[name] for part in parts]) for name in parts[0].points}
    return Checks(
        points, np.concatenate([part.true for part in parts]), np.concatenate([part.fitted for part in parts])
    )
