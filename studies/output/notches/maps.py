"""Pictures of a solved body: its mesh and notches, isolines of W, and W against cycles."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from fem.fields import Fields
from geometries.mesh import Floats, Mesh
from geometries.model import Model
from geometries.places import Notch
from studies.output.labels import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_NAMED = 12  # notches in a picture


def _frame(axes: "Axes", centres: Sequence[complex], margin: float) -> None:
    z = np.array(centres)
    axes.set(xlim=(z.real.min() - margin, z.real.max() + margin), ylim=(z.imag.min() - margin, z.imag.max() + margin))
    axes.set(aspect="equal", xlabel="x, mm", ylabel="y, mm")
    axes.grid(False)


def _outline(axes: "Axes", mesh: Mesh) -> None:
    from matplotlib.collections import LineCollection

    axes.add_collection(LineCollection(list(mesh.points[mesh.surface[:, [0, 2, 1]]]), colors="k", linewidths=0.8))


def draw_notches(model: Model, notches: Sequence[Notch], figure: "Figure") -> None:
    from matplotlib.collections import PolyCollection

    from studies.output.meshplot import draw_mesh

    figure.set_size_inches(9, 6)
    mesh = model.mesh
    axes = figure.add_subplot(title="Mesh, weld metal and notches" if "weld" in mesh.regions else "Mesh and notches")
    for name in mesh.regions.keys() - {"plate"}:
        cells = mesh.cells[mesh.regions[name]][:, [0, 4, 1, 5, 2, 6, 3, 7]]
        axes.add_collection(PolyCollection(list(mesh.points[cells]), facecolors="moccasin"))
    draw_mesh(axes, mesh)
    _outline(axes, mesh)
    for notch in notches[:MOST_NAMED]:
        outwards = (
            -notch.axis
            if notch.opening_angle or notch.radius
            else 1.3 * notch.axis * np.exp(1j * np.sign(notch.axis.real) * -1.2)
        )
        axes.annotate(
            literal(notch.name),
            notch.position,
            (35 * outwards.real, 35 * outwards.imag),
            textcoords="offset points",
            ha="right" if outwards.real < 0 else "left",
            color="C3",
            arrowprops={"arrowstyle": "-", "color": "C3"},
            bbox={"facecolor": "w", "edgecolor": "none", "pad": 1},
            zorder=5,
        )
    _frame(axes, [notch.apex for notch in notches], 0.18 * np.ptp(mesh.points, axis=0).max())


def draw_isolines(
    fields: Fields,
    notch: Notch,
    radius: float,
    title: str,
    figure: "Figure",
    zone: bool = False,
    crack: tuple[complex, complex] | None = None,
) -> None:
    """Work density in the whole weld and near one notch, on one logarithmic scale, and maybe the plastic zone."""
    from matplotlib import colormaps
    from matplotlib.colors import BoundaryNorm
    from scipy.spatial import KDTree

    from studies.output.meshplot import triangulate

    figure.set_size_inches(12, 5)
    figure.suptitle(title)
    mesh, centre = fields.model.mesh, notch.surface(1)[0]
    distance = abs(fields.points @ [1, 1j] - centre)
    notches, density, yielded = fields.model.notches, fields.state.work_density, fields.state.plastic_strain > 0
    singular = [*(other.position for other in notches), *(tip.position for tip in fields.model.tips)]
    from_tips = KDTree(singular).query(fields.points)[0]
    top = density[(from_tips > radius / 5) | (notch.radius > 0) & (distance < radius)].max() or 1.0
    far = from_tips > min(4 * radius, from_tips.max() / 2)
    typical = np.average(density[far], weights=fields.weights[far])
    bottom = max(min(typical / 4, top / 30), top / 1e5)
    marks = np.outer(10.0 ** np.arange(np.floor(np.log10(bottom)), np.log10(top) + 1), [1, 2, 5]).ravel()
    levels = marks[(marks >= bottom) & (marks <= top)]
    # Smoothing the logarithm keeps a steep field positive.
    nodal = np.exp(fields.at_nodes(np.log(np.maximum(density, bottom / 3))))
    triangles, norm = triangulate(mesh), BoundaryNorm(levels, colormaps["YlOrRd"].N, extend="both")
    whole, near = figure.subplots(1, 2, width_ratios=[1.4, 1])
    for axes in (whole, near):
        filled = axes.tricontourf(triangles, nodal, levels, cmap="YlOrRd", norm=norm, extend="both")
        axes.tricontour(triangles, nodal, levels, colors="0.25", linewidths=0.4)
        if zone and yielded.any() and not yielded.all():
            axes.tricontour(triangles, fields.at_nodes(yielded.astype(float)), [0.5], colors="C0", linewidths=1.3)
        _outline(axes, mesh)
    _frame(whole, [centre, *(other.apex for other in notches)], 0.15 * np.ptp(mesh.points, axis=0).max())
    _frame(near, [centre], 4 * radius + notch.rounded_length)
    near.set_title(literal(notch.name))
    near.locator_params(nbins=5)
    if zone:
        near.plot([], [], color="C0", label="edge of the plastic zone")
    if crack is not None:
        near.plot(np.real(crack), np.imag(crack), color="C9", linewidth=3, label="first step of the crack")
    if near.get_legend_handles_labels()[0]:
        near.legend(loc="upper left", frameon=True)
    figure.colorbar(filled, ax=near, format="%g", ticks=levels)


def draw_stress(mesh: Mesh, stress: Floats, peak: float, place: complex, title: str, figure: "Figure") -> None:
    """A stress at the nodes, on a scale that ends at its peak."""
    from studies.output.meshplot import triangulate

    figure.set_size_inches(8, 6)
    axes, top = figure.add_subplot(title=title), abs(peak) or 1.0
    levels = np.linspace(-top, top, 21)
    filled = axes.tricontourf(triangulate(mesh), stress, levels, cmap="RdBu_r", extend="both")
    _outline(axes, mesh)
    axes.plot(place.real, place.imag, "o", color="k", fillstyle="none", markersize=12, label=f"peak, {peak:.4g} MPa")
    _frame(axes, list(mesh.points @ [1, 1j]), 0.04 * np.ptp(mesh.points, axis=0).max())
    figure.legend(loc="outside lower center")
    figure.colorbar(filled, ax=axes, format="%.4g")


def draw_history(history: Sequence[Mapping[str, float]], figure: "Figure") -> None:
    axes = figure.add_subplot(xlabel="cycles", ylabel="W / W_c", title="Accumulated energy; dots are computed cycles")
    names = list(history[0])[1:] if history else []
    for name in sorted(names, key=lambda name: -history[-1][name])[:MOST_NAMED]:
        axes.plot([row["cycles"] for row in history], [row[name] for row in history], ".-", label=literal(name))
    axes.axhline(1, color="k", linewidth=0.8, label="crack start")
    axes.legend()
