"""A solid from several sides, as if it were of glass, with its named faces tinted and its cracks in red."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from geometries.mesh import Floats, Indices, Mesh
from geometries.model import Model
from geometries.solids.faces import Level
from studies.output.labels import literal

SHARP = np.cos(np.radians(28))  # sides that meet at more than this have an edge between them
TINTS = "C0", "C2", "C1", "C4", "C9", "C8", "C5", "C6"
RED = "#c62828"
SLANTED = np.array([[0.8, 0, -0.6], [-0.27, 0.893, -0.36]])
SQUARE = {"xy": np.eye(3)[[0, 1]], "zy": np.eye(3)[[2, 1]], "xz": np.eye(3)[[0, 2]]}


@dataclass(frozen=True, eq=False)
class _Glass:
    """What is drawn, with its mirror images."""

    edges: Floats  # (edge, end, middle and end, 3): the sharp ones
    borders: Floats  # (side, edge, the same, 3): of every side
    normals: Floats  # (side, corner, 3)
    faces: dict[str, Floats]  # (side, point, 3)
    cracks: Floats
    fronts: list[Floats]

    def mirrored(self, level: Level) -> "_Glass":
        def both(points: Floats) -> Floats:
            return np.concatenate([points, level.mirrored(points)])

        normals = np.concatenate([self.normals, Level(level.axis, 0).mirrored(self.normals)])
        faces, fronts = {name: both(sides) for name, sides in self.faces.items()}, map(level.mirrored, self.fronts)
        return _Glass(both(self.edges), both(self.borders), normals, faces, both(self.cracks), [*self.fronts, *fronts])

    def _silhouette(self, view: Floats) -> Floats:
        """Where a curved side turns away from the eye."""
        start = self.normals @ view + 1e-4
        end = np.roll(start, -1, axis=1)
        crosses = start * end < 0
        crosses &= (crosses.sum(axis=1) == 2)[:, None] & (np.ptp(start, axis=1) > 0.03)[:, None]
        shares = _along((start / np.where(crosses, start - end, 1))[crosses])
        return np.einsum("pa,pai->pi", shares, self.borders[crosses]).reshape(-1, 2, 3)

    def draw(self, panel: Axes, axes: Floats, tinted: bool = True) -> None:
        lines = [*_along(np.linspace(0, 1, 7)) @ self.edges @ axes.T, *self._silhouette(np.cross(*axes)) @ axes.T]
        panel.add_collection(LineCollection(lines, colors="0.25", linewidths=0.7))
        for sides, colour in (*zip(self.faces.values(), TINTS * tinted, strict=False), (self.cracks, RED)):
            flat = sides @ axes.T
            panel.add_collection(
                PolyCollection(list(flat), facecolors=colour, alpha=0.25, linewidths=0, antialiased=False)
            )
            if len(flat) and np.linalg.svd(flat.reshape(-1, 2) - flat.mean(axis=(0, 1)), compute_uv=False)[1] < 1e-6:
                panel.add_collection(LineCollection(list(flat), colors=colour, linewidths=2))  # it is seen edge on
        panel.add_collection(LineCollection([front @ axes.T for front in self.fronts], colors=RED, linewidths=1.5))
        panel.set_aspect("equal", adjustable="datalim")
        panel.grid(False)
        panel.autoscale_view()


def _along(shares: Floats) -> Floats:
    """The weights of an edge's end, middle and end at these shares of the way."""
    return np.column_stack([(1 - shares) * (1 - 2 * shares), 4 * shares * (1 - shares), shares * (2 * shares - 1)])


def _outlines(mesh: Mesh, sides: Indices) -> Floats:
    return mesh.points[sides.reshape(len(sides), 2, sides.shape[1] // 2).transpose(0, 2, 1).reshape(sides.shape)]


def _glass(model: Model, names: Sequence[str], symmetry: Sequence[Level]) -> _Glass:
    mesh, count = model.mesh, model.mesh.surface.shape[1] // 2
    cracks = np.vstack([mesh.facets(crack.name) for crack in model.cracks])
    hidden = [np.isin(mesh.surface, cracks).all(axis=1)]
    hidden += [np.abs(mesh.points[mesh.surface, level.axis] - level.value).max(axis=1) < 1e-6 for level in symmetry]
    sides = mesh.surface[~np.any(hidden, axis=0)]
    edges = sides[:, [[i, count + i, (i + 1) % count] for i in range(count)]]
    borders = mesh.points[edges]
    # Each edge's direction a little way from each end, since a quarter-point edge has none at the end itself.
    leaving, arriving = ((_along(at)[1] - _along(at)[0]) @ borders for at in np.array([[0, 0.1], [0.9, 1]]))
    normals = np.cross(np.roll(arriving, 1, axis=1), leaving)
    normals /= np.linalg.norm(normals, axis=2, keepdims=True) + 1e-300
    middles = (normals + np.roll(normals, -1, axis=1)).reshape(-1, 3)
    middles /= np.linalg.norm(middles, axis=1, keepdims=True) + 1e-300
    _, first, again = np.unique(edges[..., 1].ravel(), return_index=True, return_inverse=True)
    other = np.zeros(len(first), int)
    other[again] = np.arange(len(middles))
    beyond, points = middles[other], borders.reshape(-1, 3, 3)[first]
    for level in symmetry:  # there an edge meets its own mirror image
        beyond[(first == other) & (np.abs(points[..., level.axis] - level.value).max(axis=1) < 1e-6), level.axis] *= -1
    faces = {name: _outlines(mesh, mesh.facets(name)) for name in names if len(mesh.boundaries[name])}
    sharp = points[np.einsum("ei,ei->e", middles[first], beyond) < SHARP]
    return _Glass(sharp, borders, normals, faces, _outlines(mesh, cracks), [line.points for line in model.lines])


def _draw_crack(panel: Axes, glass: _Glass, model: Model) -> None:
    line = model.lines[0]
    axis = int(np.abs(line.normal).argmax())
    if abs(line.normal[axis]) > 1 - 1e-6:
        name = ("zy", "xz", "xy")[axis]
        axes, labels = SQUARE[name], {"xlabel": name[0], "ylabel": name[1]}
    else:
        ahead = line.ahead(line.places[-1:] / 2)[0]
        axes, labels = np.array([np.cross(ahead, line.normal), ahead]), {}
    glass.draw(panel, axes, tinted=False)
    flat = model.mesh.points[model.mesh.boundaries[line.crack]] @ axes.T
    middle, reach = (flat.min(axis=0) + flat.max(axis=0)) / 2, np.ptp(flat, axis=0).max()
    panel.set_aspect("equal", adjustable="box")
    panel.set(
        xlim=middle[0] + 1.6 * reach * np.array([-1, 1]), ylim=middle[1] + 1.2 * reach * np.array([-1, 1]), **labels
    )
    panel.set_title(literal(f"Crack '{line.crack}', face on"), fontsize=10)


def draw_solid(
    figure: Figure, model: Model, names: Sequence[str], symmetry: Sequence[Level], title: str, notes: Sequence[str]
) -> None:
    glass = _glass(model, names, symmetry)
    twins = [name for name in names if name not in glass.faces]
    for level in symmetry:
        glass = glass.mirrored(level)
    if symmetry:
        notes = [*notes, f"It is solved as a part, cut on {' and '.join(map(str, symmetry))}."]
        notes += [f"These faces are mirror images of tinted ones: {', '.join(twins)}."] * bool(twins)
    lines = [line for note in notes for line in textwrap.wrap(note, 135)]
    figure.set_size_inches(10, 7.2 + 0.18 * len(lines))
    panels = figure.subplot_mosaic(
        [["slanted", "xy", "zy"], ["slanted", "xz", "crack"], ["notes"] * 3],
        height_ratios=[3.3, 3.3, 0.18 * len(lines)],
    )
    glass.draw(panels["slanted"], SLANTED)
    for name, (x, y) in zip("xyz", 0.13 * SLANTED.T, strict=True):
        arrow = {"arrowprops": {"arrowstyle": "<-"}, "xycoords": "axes fraction", "ha": "center", "va": "center"}
        panels["slanted"].annotate(name, (0.12, 0.05), (0.12 + 1.2 * x, 0.05 + 0.6 * y), **arrow)  # type: ignore[arg-type]
    for name, axes in SQUARE.items():
        glass.draw(panels[name], axes)
        panels[name].set(xlabel=name[0], ylabel=name[1])
    _draw_crack(panels["crack"], glass, model)
    tints = [
        Patch(color=colour, alpha=0.45, label=literal(name)) for name, colour in zip(glass.faces, TINTS, strict=False)
    ]
    panels["slanted"].legend(
        handles=[*tints, Patch(color=RED, alpha=0.6, label="cracks")],
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=3,
        fontsize=9,
    )
    panels["notes"].text(0, 1, "\n".join(lines), va="top", fontsize=9, parse_math=False)
    for name in "slanted", "notes":
        panels[name].set_axis_off()
    figure.suptitle(title, x=0.01, ha="left", weight="bold", parse_math=False)
