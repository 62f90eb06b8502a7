"""The figures of a study. Each takes the figure last, for `functools.partial`."""

import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from regressions import Axis, Category, Table
from regressions.axes import Floats
from regressions.sensitivity import Sensitivity, point_from_unit
from regressions.table import Column, Columns, sheet_index
from studies.doe.reports.table_text import errors_text, sheet_name
from studies.output.labels import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_MAPS = 6


def panels_of(figure: "Figure", count: int, sharey: bool = False) -> list["Axes"]:
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure.set_size_inches(max(3.7 * columns, 7.5), max(3.1 * rows + 0.5, 4.2))
    panels = list(figure.subplots(rows, columns, squeeze=False, sharey=sharey).ravel())
    for spare in panels[count:]:
        spare.remove()
    return panels[:count]


def set_scale(panel: "Axes", side: str, log: bool) -> None:
    """A log scale over a short span gets plain numbers at 1, 2 and 5. The limits must be known by now."""
    from matplotlib import ticker

    if not log:
        return
    panel.set(**{f"{side}scale": "log"})
    axis = panel.xaxis if side == "x" else panel.yaxis
    low, high = axis.get_view_interval()
    if high < 300 * low:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)) if high > 5 * low else ticker.MaxNLocator(5))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(ticker.NullFormatter())


def _along(panel: "Axes", axis: Axis | Category, values: Column) -> Column:
    """Set up the horizontal axis of a panel, and give the positions of `values` on it."""
    panel.set_xlabel(axis.name)
    if isinstance(axis, Category):
        labels = [literal(str(choice)) for choice in axis.choices]
        rotation = 20 if len(axis.choices) > 2 else 0
        panel.set_xticks(range(len(axis.choices)), labels, rotation=rotation)
        panel.set_xlim(-0.6, len(axis.choices) - 0.4)
        return axis.index(values)
    panel.set_xlim(*axis.from_unit([-0.04, 1.04]))
    set_scale(panel, "x", axis.log)
    return values


def _against_each(
    axes: Sequence[Axis | Category], points: Columns, y: Floats, colours: str | Column, figure: "Figure"
) -> list["Axes"]:
    panels = panels_of(figure, len(axes), sharey=True)
    for panel, axis in zip(panels, axes, strict=True):
        x = _along(panel, axis, points[axis.name])
        if isinstance(axis, Category):
            x = x + np.random.default_rng(0).uniform(-0.2, 0.2, len(x))
        panel.scatter(x, y, s=_dot(len(y)), c=colours, linewidths=0)
        panel.axhline(0, color="0.3", linewidth=0.8)
    return panels


def _dot(count: int) -> float:
    return float(np.clip(400 / math.sqrt(count + 1), 4, 30))


def effects(table: Table, name: str, figure: "Figure") -> None:
    """The response along each input: its median and spread over all the others."""
    axes: list[Axis | Category] = [*table.categories, *table.axes]
    others = point_from_unit(table, np.random.default_rng(0).random((len(axes), 256)))
    for panel, axis in zip(panels_of(figure, len(axes), sharey=True), axes, strict=True):
        levels = np.array(axis.choices) if isinstance(axis, Category) else axis.from_unit(np.linspace(0, 1, 41))
        values = table(name, extrapolate=False, **others | {axis.name: levels[:, None]})
        low, median, high = np.quantile(values, [0.1, 0.5, 0.9], axis=1)
        x = _along(panel, axis, levels)
        if isinstance(axis, Category):
            panel.errorbar(x, median, [median - low, high - median], fmt="o", capsize=4)
        else:
            panel.plot(x, median)
            panel.fill_between(x, low, high, alpha=0.2)
    set_scale(panel, "y", table.response(name).log)
    figure.supylabel(name)
    figure.suptitle(f"Effects on the fitted {name}: median, and 10% to 90%, over the other factors")


def parity(table: Table, name: str, figure: "Figure") -> None:
    checks, panel = table.checks[name], figure.subplots()
    figure.set_size_inches(6.4, 6)
    index = np.broadcast_to(sheet_index(table.categories, checks.points), len(checks.true))
    for number, sheet in enumerate(table.sheets):
        rows = index == number
        panel.scatter(checks.true[rows], checks.fitted[rows], _dot(len(index)), label=literal(sheet_name(sheet)))
    ends = [checks.true.min(), checks.true.max()]
    panel.plot(ends, ends, color="0.3", linewidth=0.8)
    for side in "xy":
        set_scale(panel, side, table.response(name).log)
    panel.set(xlabel=f"{name} of the run", ylabel=f"{name} of the fit")
    panel.set_title(f"{table.checked_by.capitalize()}: {errors_text(table.errors(name))}", fontsize=10)
    if 1 < len(table.sheets) <= 10:
        panel.legend()


def residuals(table: Table, name: str, figure: "Figure") -> None:
    checks, response = table.checks[name], table.response(name)
    error = response.error(checks.fitted, checks.true) * (100 if response.relative else 1)
    _against_each([*table.categories, *table.axes], checks.points, error, "C0", figure)
    figure.supylabel("fit / run − 1, %" if response.relative else "fit − run")
    figure.suptitle(f"Residuals of {name} ({table.checked_by})")


def sensitivities(indices: Sequence[Sensitivity], name: str, figure: "Figure") -> None:
    panel, y = figure.subplots(), -np.arange(len(indices))
    figure.set_size_inches(7.5, 1.8 + 0.5 * len(indices))
    panel.barh(y + 0.2, [index.first_order for index in indices], 0.4, label="alone (first order)")
    panel.barh(y - 0.2, [index.total for index in indices], 0.4, label="with interactions (total)")
    panel.set_yticks(y, [index.factor for index in indices])
    panel.set(xlim=(0, 1), xlabel=f"share of the variance of {name}", title="Sobol indices")
    figure.legend(loc="outside lower center", ncols=2)


def differences(
    axes: Sequence[Axis | Category], points: Columns, difference: Floats, name: str, limit: float, figure: "Figure"
) -> None:
    colours = np.select([difference < -limit, difference > limit], ["tab:red", "tab:blue"], "0.45")
    for panel in _against_each(axes, points, 100 * difference, colours, figure):
        panel.axhspan(-100 * limit, 100 * limit, color="tab:green", alpha=0.12, zorder=0)
    figure.supylabel("closed form / run − 1, %")
    figure.suptitle(f"Closed form of {name}: red is too low, blue too high, green the limit")


def difference_map(
    axes: Sequence[Axis | Category], points: Columns, difference: Floats, name: str, limit: float, figure: "Figure"
) -> None:
    """Pairs of factors, those that best explain the difference first. The worst points are drawn on top."""
    from matplotlib.colors import SymLogNorm

    def explained(axis: Axis) -> float:
        band = np.minimum((4 * axis.to_unit(points[axis.name])).astype(int), 3)
        return float(np.var([difference[band == i].mean() for i in np.unique(band)]))

    ranked = sorted((axis for axis in axes if isinstance(axis, Axis)), key=explained, reverse=True)
    pairs, order = list(itertools.combinations(ranked, 2))[:MAX_MAPS], np.argsort(abs(difference))
    top, size = 100 * max(abs(difference).max(), 2 * limit), 2 * _dot(len(order))
    norm = SymLogNorm(100 * limit, vmin=-top, vmax=top)
    panels = panels_of(figure, len(pairs))
    for panel, (across, up) in zip(panels, pairs, strict=True):
        x, y = _along(panel, across, points[across.name])[order], points[up.name][order]
        dots = panel.scatter(x, y, size, 100 * difference[order], cmap="RdBu", norm=norm, edgecolors="0.4", lw=0.3)
        panel.set_ylabel(up.name)
        set_scale(panel, "y", up.log)
    ticks = [-top, -100 * limit, 0, 100 * limit, top]
    figure.colorbar(dots, ax=panels, label="closed form / run − 1, %", ticks=ticks, format="%.4g")
    figure.suptitle(f"Where the closed form of {name} errs: red is too low, blue too high")
