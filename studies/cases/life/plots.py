"""The plots of `life`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from driving import Driver
from predictors.fatigue import Life
from predictors.fatigue.life import Loop
from studies.cases.life.rows import Rows
from studies.output.labels import label_rate_axes
from studies.schema.law_units import k_factor, rate_factor
from studies.sections.fatigue.law_section import LawSection

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)))


def growth(figure: "Figure", driver: Driver, lives: Mapping[str, Life], own: str, percentiles: Rows) -> None:
    ends = driver.dimensions(np.array(lives[own].size))
    figure.set_size_inches(10 if len(ends) > 1 else 7.5, 4.8)
    panels = figure.subplots(1, len(ends), squeeze=False)[0]
    for axes, (key, end) in zip(panels, ends.items(), strict=True):
        for (name, life), dashes in zip(lives.items(), DASHES, strict=False):
            sizes = driver.dimensions(life.curve_sizes)[key]
            axes.plot(life.curve_cycles, sizes, ls=dashes, marker="o", markevery=[-1], label=f"{name}: {life.stop}")
        if finite := [row for row in percentiles if row["cycles"] is not None]:
            label_text = f"{finite[0]['percent']:g} to {finite[-1]['percent']:g}% of lives"
            axes.plot(
                [row["cycles"] for row in finite], np.full(len(finite), end), "k|-", linewidth=0.8, label=label_text
            )
        axes.set(xlabel="cycles", ylabel=f"{key.replace('_', ' ')} (mm)", xlim=(0, None))
        axes.ticklabel_format(axis="x", scilimits=(0, 4), useMathText=True)
    panels[0].legend()


def rates(figure: "Figure", keys: LawSection, rows: Rows) -> None:
    axes, rate_unit, k_unit = figure.subplots(), keys.rate_unit or "", keys.k_unit or ""
    for x, y, label in (("delta_K", "da_dN", "deepest point"), ("delta_K_surface", "dc_dN", "surface")):
        if points := [(row[x], row[y]) for row in rows if row.get(x, 0) > 0 and row[y] > 0]:
            spans, speeds = np.array(points).T
            axes.plot(spans / k_factor(k_unit), speeds / rate_factor(rate_unit), ".-", markersize=3, label=label)
    label_rate_axes(axes, "ΔK of the whole range", rate_unit, k_unit)
    if "dc_dN" in rows[0]:
        axes.legend()


def loops(figure: "Figure", kept: Sequence[Loop]) -> None:
    axes = figure.subplots()
    first_event = next((loop.cycle for loop in kept if loop.event), np.inf)
    groups = {
        "first cycles": ("C0", [loop for loop in kept if loop.cycle < first_event]),
        "events": ("C3", [loop for loop in kept if loop.event]),
        "cycles after an event": ("C2", [loop for loop in kept if loop.cycle > first_event and not loop.event]),
    }
    for label, (colour, group) in groups.items():
        for index, loop in enumerate(group):
            axes.plot(100 * loop.strain, loop.stress, colour, linewidth=1.2, label=None if index else label)
    axes.set(xlabel="ε* (%)", ylabel="σ* (MPa)")
    axes.legend()
