"""What a history, a profile or a table of K or of rates holds, against what was used of it."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from predictors.arrays import Floats
from predictors.fatigue.rainflow import reversals
from studies.output.labels import label_rate_axes, literal
from studies.readers.histories import History
from studies.readers.table import Column
from studies.schema.readings import Reading

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_DRAWN = 5000


def samples(axes: "Axes", values: Floats, color: str | None = None) -> None:
    """As a line, or where they are many as an envelope, which keeps every peak as thinning would not."""
    if len(values) <= MOST_DRAWN:
        axes.plot(np.arange(len(values)), values, linewidth=0.7, color=color)
    else:
        starts = np.linspace(0, len(values), 2000, endpoint=False).astype(int)
        ends = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
        axes.fill_between(starts, *ends, color=color)


def history(figure: "Figure", load: Column, padding: int, factor: float, unit: str) -> None:
    figure.set_size_inches(9, 6)
    raw, used = figure.subplots(2, sharex=True)
    samples(raw, np.append(load.values, np.zeros(padding)) / load.factor, color="0.4")
    if padding:
        raw.axvspan(len(load.values) - 0.5, len(load.values) + padding, color="C3", alpha=0.2, label="left out")
        raw.legend()
    written = " ".join(filter(None, [f"×{load.factor:g}" if load.factor != 1 else "", load.unit]))
    raw.set(title="In the file", ylabel=literal(f"{load.name} ({written or 'no unit'})"))
    values = factor * load.values
    samples(used, values, color="C0")
    if len(values) <= MOST_DRAWN / 10:
        turns = reversals(values)
        used.plot(turns, values[turns], ".", color="C1", ms=4, label="peaks and valleys")
        figure.legend(*used.get_legend_handles_labels(), loc="outside lower right")
    used.set(title="As used", xlabel="sample", ylabel=literal(f"load ({unit or load.unit or 'no unit'})"))


def history_reading(read: History, factor: float = 1.0, unit: str = "") -> Reading:
    """With a `unit`, the loads that were used are the file's numbers times `factor`, in that unit."""
    taken = read.table.taken(read.load)
    if unit and factor != 1:
        taken += f", times {factor:.6g} for {unit}"
    elif unit and not read.load.unit:
        taken += f", taken as {unit}"
    draw = partial(history, load=read.load, padding=read.table.padding, factor=factor, unit=unit)
    return Reading(read.table.source, taken, tuple(read.table.warnings), draw)


def draw_profile(points: Floats, along: str, label: str, figure: "Figure") -> None:
    axes = figure.subplots()
    axes.plot(*points.T, "o-" if len(points) <= 200 else "-")
    axes.set(xlabel=literal(along), ylabel=label, title="The profile as read")


def k_table(figure: "Figure", rows: tuple[Floats, Floats], used: tuple[Floats, Floats], unit: str) -> None:
    axes = figure.subplots()
    axes.plot(*rows, "o", mfc="none", ms=4, label="in the file")
    axes.plot(*used, "k", lw=0.8, label="as used")
    axes.set(xlabel="crack length (mm)", ylabel=f"K for a load of 1 {unit} (MPa·√mm)")
    axes.legend()


def rate_table(figure: "Figure", columns: tuple[Floats, Floats, Floats | None], units: tuple[str, str]) -> None:
    from matplotlib import colormaps

    axes, (spans, speeds, ratios) = figure.subplots(), columns
    each = np.zeros(len(spans)) if ratios is None else ratios
    values = np.unique(each)
    for ratio, colour in zip(values, colormaps["viridis"](np.linspace(0, 0.9, len(values))), strict=True):
        points = np.unique(np.column_stack([spans, speeds])[each == ratio], axis=0)
        axes.plot(*points.T, "o-", color=colour, ms=3, lw=0.9, label=f"R = {ratio:g}")
    label_rate_axes(axes, "ΔK", *units)
    if ratios is not None:
        axes.legend(ncols=1 + len(values) // 15, fontsize="small")
