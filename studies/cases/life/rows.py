"""The rows of a life's CSV files, in mm, cycles and MPa·√mm."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from driving import Driver, Floats
from predictors.fatigue import Crack, Life, Spectrum
from predictors.fatigue.life import Loop
from studies.cases.common.cracked import CrackedCase
from studies.json_types import JsonObject

Rows = list[JsonObject]


def as_rows(columns: Mapping[str, ArrayLike]) -> Rows:
    lists = [np.asarray(values).tolist() for values in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def size_of(driver: Driver, sizes: Floats) -> dict[str, Floats]:
    """Sizes under the names of the case file. A surface crack's `crack_length` is 2c."""
    return ({"crack_length": 2 * sizes[1]} if len(sizes) > 1 else {}) | driver.dimensions(sizes)


def _extremes(crack: Crack, spectrum: Spectrum, sizes: Floats) -> tuple[Floats, Floats]:
    unit, residual = crack.unit_K(sizes), crack.residual_K(sizes) if crack.residual_K else 0.0
    ends = unit * spectrum.maximum + residual, unit * spectrum.minimum + residual
    return np.maximum(*ends), np.minimum(*ends)


def growth_rows(case: CrackedCase, driver: Driver, crack: Crack, life: Life) -> Rows:
    K_max = _extremes(crack, case.spectrum[0], life.curve_sizes)[0]
    columns = {"cycles": life.curve_cycles.astype(np.int64), **size_of(driver, life.curve_sizes), "K_max": K_max[0]}
    if len(driver.size) > 1:
        columns["K_max_surface"] = K_max[1]
    if any(vars(case.cycles).get("biaxiality", ())) and crack.rate_factor:
        columns["rate_factor"] = crack.rate_factor(life.curve_sizes)[0]
    if case.fatigue.model == "local-stress":
        started = life.curve_cycles > 0
        columns["local_stress"] = np.where(started, life.local_stress, np.nan)
        columns["threshold"] = np.where(started, life.local_threshold, np.nan)
    return as_rows(columns)


def rate_rows(case: CrackedCase, driver: Driver, crack: Crack, life: Life) -> Rows:
    """The mean rate of one tip between the points of the curve, against ΔK of the block's whole range."""
    sizes = (life.curve_sizes[:, 1:] + life.curve_sizes[:, :-1]) / 2
    rates = np.diff(life.curve_sizes) / np.diff(life.curve_cycles)
    K_max, K_min = _extremes(crack, case.spectrum[0], sizes)
    keys = case.fatigue
    floor = -np.inf if keys.compression == "counted" or keys.law == "nasgro" or keys.walker_negative_exponent else 0.0
    spans = np.maximum(K_max, floor) - np.maximum(K_min, floor)
    columns = {**size_of(driver, sizes), "delta_K": spans[0], "da_dN": rates[0]}
    if len(driver.size) > 1:
        columns |= {"delta_K_surface": spans[1], "dc_dN": rates[1]}
    return [row for row, grew in zip(as_rows(columns), (rates * spans > 0).any(axis=0), strict=True) if grew]


def loop_rows(loops: Sequence[Loop]) -> Rows:
    return [
        {"cycle": int(loop.cycle), "event": loop.event, **row}
        for loop in loops
        for row in as_rows({"strain": loop.strain, "stress": loop.stress})
    ]
