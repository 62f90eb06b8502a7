"""The parts of a page that stand still: its grids, its map of the error, and how far the other curves are from ours."""

from collections.abc import Iterator
from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np

from regressions import Axis
from regressions.axes import Floats
from regressions.formula_fitting.tables import covering
from studies.doe.reports.plots import panels_of, set_scale
from studies.doe.reports.table_text import sheet_name
from studies.handbook.page import Line, Page, Sheet, evaluate, is_defined
from studies.output.labels import literal
from studies.output.result import Listing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_SHEETS = 8  # that are printed and mapped
NEAR_ZERO = 0.2  # of its largest size, below which a curve that changes sign has no useful relative error


def _levels(axis: Axis, count: int) -> Floats:
    """Round numbers inside the range, and its ends."""
    from matplotlib.ticker import LogLocator, MaxNLocator

    is_wide = axis.log and axis.high > 5 * axis.low
    locator = (
        LogLocator(subs=(1, 2, 3, 5, 7) if count > 8 else (1, 2, 5))
        if is_wide
        else MaxNLocator(count, steps=[1, 2, 5, 10])
    )
    inner = np.array([float(f"{x:.6g}") for x in locator.tick_values(axis.low, axis.high)])
    return np.array([axis.low, *inner[np.abs(axis.to_unit(inner) - 0.5) < 0.48], axis.high])


def _curves(page: Page, sheet: Sheet) -> list[Line]:
    return [line for line in page.curves if is_defined(line, page.define(sheet), [each.name for each in page.fields])]


def _caption(page: Page, sheet: Sheet, start: dict[str, float]) -> str:
    held = [f"{label} = {start[axis.name]:.4g}" for axis, label in list(page.axes.items())[2:]]
    return ", ".join([*([sheet_name(sheet)] if sheet else []), *held])


def _figure(value: float) -> str:
    return "–" if np.isnan(value) else f"{value:#.4g}".rstrip(".")


def grids(page: Page) -> Iterator[Listing]:
    """Against one axis, every curve. Against more, ours over the first two."""
    (down, down_label), *others = page.axes.items()
    for sheet in page.sheets[:MOST_SHEETS]:
        start, definitions, levels = page.start(sheet), page.define(sheet), _levels(down, 12)
        if others:
            across, label = others[0]
            columns = {f"{x:.4g}": (page.curves[0], {across.name: x}) for x in _levels(across, 6)}
            title = f"{page.symbol} by {label}"
        else:
            columns, title = {line.label: (line, {}) for line in _curves(page, sheet)}, page.symbol
        values = {
            heading: evaluate(line.value, definitions, start | {down.name: levels} | more)
            for heading, (line, more) in columns.items()
        }
        rows = [
            {down_label: f"{x:.4g}"} | {key: _figure(each[i]) for key, each in values.items()}
            for i, x in enumerate(levels)
        ]
        yield Listing("grid", rows, ": ".join(filter(None, (title, _caption(page, sheet, start)))))


def _clear_of_zero(values: Floats) -> Floats:
    changes_sign = (values < 0).any() and (values > 0).any()
    return np.where(changes_sign and np.abs(values) < NEAR_ZERO * np.nanmax(np.abs(values)), np.nan, values)


def distances(page: Page) -> Iterator[str]:
    """Of each other curve from ours, wherever both have a value."""
    unit = covering(len(page.axes))
    point = {axis.name: axis.from_unit(column) for axis, column in zip(page.axes, unit.T, strict=True)}
    for line in page.curves[1:]:
        sheets = [page.define(sheet) for sheet in page.sheets if line in _curves(page, sheet)]
        pairs = [
            [evaluate(each.value, definitions, point) for each in (line, page.curves[0])] for definitions in sheets
        ]
        apart = np.concatenate([theirs / _clear_of_zero(ours) - 1 for theirs, ours in pairs])
        yield f"{line.label}: {np.nanmin(apart):+.2%} to {np.nanmax(apart):+.2%} from the first curve.".replace(
            "-", "−"
        )


def draw_errors(page: Page, figure: "Figure") -> None:
    ours, sheets = page.curves[0], page.sheets[:MOST_SHEETS]
    (down, down_label), *others = page.axes.items()
    unit, name = np.linspace(0, 1, 81), "error, %" if ours.is_relative else "error"
    for panel, sheet in zip(panels_of(figure, len(sheets)), sheets, strict=True):
        start, x = page.start(sheet), down.from_unit(unit)
        point = start | {down.name: x} | {axis.name: axis.from_unit(unit)[:, None] for axis, _ in others[:1]}
        errors = evaluate(ours.error or "0", page.define(sheet), point) * (100 if ours.is_relative else 1)
        if ours.is_relative:
            errors = errors + 0 * _clear_of_zero(evaluate(ours.value, page.define(sheet), point))
        if not np.isfinite(errors).any():
            panel.text(0.5, 0.5, "not known", ha="center", transform=panel.transAxes)
        elif others:
            across, label = others[0]
            shown = panel.contourf(x, across.from_unit(unit), np.broadcast_to(errors, (81, 81)), 8, cmap="YlOrRd")
            figure.colorbar(shown, ax=panel, label=name)
            panel.set_ylabel(literal(label))
            set_scale(panel, "y", across.log)
        else:
            panel.plot(x, np.broadcast_to(errors, x.shape))
            panel.set(ylabel=name, ylim=(0, None))
        panel.set(xlabel=literal(down_label), xlim=(down.low, down.high))
        panel.set_title(literal(fill(_caption(page, sheet, start), 40)), fontsize=9)
        set_scale(panel, "x", down.log)
