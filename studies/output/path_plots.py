"""The plots of crack paths."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from geometries.mesh import Floats
from geometries.parts.figure import Figure as Shape
from geometries.parts.sides import Points, Side
from geometries.sketch import bounds, longer_side
from studies.output.labels import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Tables = Mapping[str, Mapping[str, Floats]]  # the columns of each tip
SMALL = 0.4  # of the part: paths that span less get a detail
MOST_NAMED = 10


def _line(chain: Sequence[Side]) -> Points:
    return np.concatenate([side.polyline() for side in chain])


def _draw(axes: "Axes", shape: Shape, tables: Tables) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    from studies.output.drawing.symbols import FILLS

    loops = [Path(np.column_stack([z.real, z.imag])) for z in map(_line, shape.loops)]
    body = axes.add_patch(PathPatch(Path.make_compound_path(*loops), facecolor=FILLS["metal"], linewidth=1.2))
    for _, loop in shape.regions:
        (patch,) = axes.fill(_line(loop).real, _line(loop).imag, color=FILLS["weld"], ec="grey", alpha=0.7, lw=0.6)
        patch.set_clip_path(body)
    for i, z in enumerate(map(_line, shape.cracks.values())):
        axes.plot(z.real, z.imag, "k", linewidth=2, label=None if i else "first crack")
    for i, (name, table) in enumerate(tables.items()):
        label = f"path of {literal(name)}" if i < MOST_NAMED else None
        axes.plot(table["x"], table["y"], ".-", color=_colour(i), linewidth=1.3, markersize=4, label=label)
    axes.set(xlabel="x, mm", ylabel="y, mm", aspect="equal")
    axes.grid(False)


def _colour(tip: int) -> str:
    return f"C{(tip + 3) % 10}"


def on_part(shape: Shape, tables: Tables, figure: "Figure") -> None:
    tips = [table["x"] + 1j * table["y"] for table in tables.values()]
    low, high = bounds(np.concatenate([*tips, *map(_line, shape.cracks.values())]))
    span = longer_side(high - low)
    if span >= SMALL * shape.size:
        _draw(whole := figure.subplots(), shape, tables)
    else:
        figure.set_size_inches(10, 5.5)
        whole, detail = figure.subplots(1, 2, width_ratios=[2, 3])
        _draw(whole, shape, tables)
        _draw(detail, shape, tables)
        middle, half = (low + high) / 2, 0.7 * span
        detail.set(xlim=(middle.real - half, middle.real + half), ylim=(middle.imag - half, middle.imag + half))
        whole.indicate_inset((middle.real - half, middle.imag - half, 2 * half, 2 * half), edgecolor="grey")
    figure.legend(*whole.get_legend_handles_labels(), loc="outside upper center", ncols=4)


def intensities(tables: Tables, figure: "Figure") -> None:
    axes = figure.subplots()
    for i, (name, table) in enumerate(tables.items()):
        for key, style in (("K_I", ".-"), ("K_II", ".:")):
            bars = np.nan_to_num(np.abs(table[key]) * table[f"{key}_error"])
            label = f"{key} of {literal(name)}" if i < MOST_NAMED else None
            axes.errorbar(table["extension"], table[key], bars, fmt=style, color=_colour(i), label=label)
    axes.set(xlabel="extension of the tip, mm", ylabel="K, MPa·√mm")
    axes.legend()
