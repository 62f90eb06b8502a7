"""`tables regenerate` for the surface cracks' tables of influence coefficients."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from predictors.surface.influence import (
    BEYOND_BEAM,
    FIRST_T,
    OVER_G0,
    POISSON_RATIO,
    POISSON_TABLE,
    beam_stress,
    poisson_shifts,
)
from regressions import Axis, Category, Response, Table, fit_table
from regressions.spline import Spline
from regressions.table import Checks, Column
from studies.doe.batch import Batches
from studies.doe.engine import Execution
from studies.doe.store import Record
from studies.json_types import JsonObject
from studies.output.result import Result
from studies.tables.batched import counted, written
from studies.tables.surface.design import (
    ANGLE,
    ASPECT,
    GRIDS,
    HELD_OUT_MESH,
    MESH,
    ORIENTATIONS,
    SIDE,
    Run,
    grid_runs,
    held_out_runs,
    is_pipe,
)
from studies.version import versions

NAMES = tuple(GRIDS)
DECIMALS = 5
LEAST_SHARE = 0.002  # of G0. Near the end of a slender crack the other G are lost in the noise, and have no logarithm.


def _responses(name: str) -> list[Response]:
    round_a_pipe = ORIENTATIONS.get(name) == "circumferential"
    endings = ["0", "1", "2", "3", *(["_bending"] if round_a_pipe else [])]
    found = []
    for letter, ending in itertools.product("GTV", endings):
        ratio = OVER_G0 if round_a_pipe and letter == "G" and ending != "0" else ""
        signed = letter == "T" or bool(ratio)
        own = (
            BEYOND_BEAM
            if (name, letter, ending) == ("surface_circumferential", "G", "_bending")
            else letter + ending + ratio
        )
        found.append(Response(own, log=not signed, relative=not signed))
    return found


def _rows(run: Run, record: Record, responses: Sequence[Response]) -> list[JsonObject]:
    if "influence" not in (data := record.get("data") or {}):
        raise ValueError(f"the run of {run.case['specimen']} failed: {record.get('error') or record.get('failure')}")
    front = {point["angle"]: data["influence"] | point for point in data["influence"]["front"]}
    logarithmic = {response.name for response in responses if response.log}

    def value(name: str, angle: float) -> float:
        if name == BEYOND_BEAM:
            return value("G_bending" + OVER_G0, angle) - float(beam_stress({**run.point, "angle": angle}))
        if name.endswith(OVER_G0):
            return value(name.removesuffix(OVER_G0), angle) / value("G0", angle)
        if name in ("G1", "G2", "G3") and name in logarithmic:
            return math.hypot(front[angle][name], LEAST_SHARE * front[angle]["G0"])
        if not name.startswith("T") or angle >= FIRST_T:
            return float(front[angle][name])
        first, second = front[FIRST_T][name], front[1.5 * FIRST_T][name]  # it is not used here, but must be smooth
        return float(first + (second - first) * (angle - FIRST_T) / (0.5 * FIRST_T))

    return [
        {**run.point, "angle": x, "nu": run.poisson_ratio} | {r.name: value(r.name, x) for r in responses}
        for x in run.angles
    ]


def _columns(name: str, stage: str, runs: Sequence[Run], batches: Batches) -> dict[str, Column]:
    records = batches.solve(f"{name}, {stage}", [run.case for run in runs])
    rows = [row for run, record in zip(runs, records, strict=True) for row in _rows(run, record, _responses(name))]
    return {key: np.array([row[key] for row in rows]) for key in rows[0]}


def _checks(table: Table, name: str, held_out: dict[str, Column], poisson: Table | None) -> Checks:
    """At ν = 0.3, to which a run at another is brought back as a prediction would go there."""
    rows = held_out["angle"] >= {"G": 0, "T": FIRST_T, "V": 90}[name[0]]
    points, true = {key: held_out[key][rows] for key in table.inputs}, held_out[name][rows]
    if poisson is not None and name != BEYOND_BEAM:
        shift, of_G0 = poisson_shifts(poisson, [name.removesuffix(OVER_G0), "G0"], points, held_out["nu"][rows])
        shift = shift - of_G0 if name.endswith(OVER_G0) else shift
        true = true - shift if name.startswith("T") else true / np.exp(shift)
    return Checks(points, true.round(DECIMALS + 1), table(name, extrapolate=False, **points).round(DECIMALS + 1))


def make(name: str, batches: Batches) -> Table:
    # An endless crack is in plane strain, where Poisson's ratio hardly tells.
    poisson = make(POISSON_TABLE, batches) if name != POISSON_TABLE and ASPECT in GRIDS[name] else None
    runs, sheets = grid_runs(name), [SIDE] if is_pipe(name) else []
    axes: list[Axis | Category] = [*sheets, *GRIDS[name], ANGLE]
    provenance = {
        "description": "Influence coefficients of an elastic surface crack: K = √(πa)·Σ G_i·s_i for a stress "
        "Σ s_i·(x/a)^i, T = Σ T_i·s_i, and CMOD = 4a/E′·Σ V_i·s_i",
        "runs": len(runs),
        **({} if name == POISSON_TABLE else {"poisson_ratio": POISSON_RATIO, "held_out_mesh": HELD_OUT_MESH}),
        "mesh": MESH,
        "versions": versions(),
    }
    table = fit_table(
        name, _columns(name, "grid", runs, batches), axes, _responses(name), "spline", provenance=provenance
    )
    fits = {
        key: [replace(fit, values=fit.values.round(DECIMALS)) for fit in sheets if isinstance(fit, Spline)]
        for key, sheets in table.fits.items()
    }
    table, held_out = replace(table, fits=fits), _columns(name, "held out", held_out_runs(name), batches)
    return replace(table, checks={key: _checks(table, key, held_out, poisson) for key in fits}, checked_by="held-out")


def regenerate(name: str, out: Path | None, execution: Execution) -> Result:
    if out is not None:
        return written(partial(make, name), out, execution, "solve")
    runs = [
        run
        for each in {name, *([POISSON_TABLE] if ASPECT in GRIDS[name] else [])}
        for run in (*grid_runs(each), *held_out_runs(each))
    ]
    return counted(name, [run.case for run in runs], execution, "solve")
