"""What `--out` shows of a plane solution: the mesh and plastic zone, stresses along rays, and VTU files."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fem.plane_cracks import Ray, Solution, Step
from studies.output.files import write_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Distances = Sequence[float] | None  # along each ray; by default from the tip's elements to the nearest boundary
MOST_FILES = 30  # beyond this many loads, only the last has a VTU file


def field_outputs(
    solution: Solution, angles: Sequence[float], distances: Distances
) -> tuple[dict[str, Callable[["Figure"], None]], dict[str, Callable[[Path], None]]]:
    """The figures and the files of a `Result`."""
    if not len(solution):
        return {}, {}
    steps = [step for step in solution if step.tip == solution[0].tip]
    numbered = list(enumerate(steps, start=1))
    files: dict[str, Callable[[Path], None]] = {
        f"step-{number}.vtu": step.write_vtu
        for number, step in (numbered if len(steps) <= MOST_FILES else numbered[-1:])
    }
    files["rays.csv"] = partial(_write_rays, solution, angles, distances)
    return {"mesh": partial(_zones, steps), "rays": partial(_rays, steps[-1], angles, distances)}, files


def _along(step: Step, angle: float, distances: Distances) -> Ray:
    frame = step.frame
    return step.ray(angle, distances or np.geomspace(2 * frame.element_size, 0.95 * frame.clearance, 60))


def _write_rays(solution: Solution, angles: Sequence[float], distances: Distances, path: Path) -> None:
    rows: list[dict[str, Any]] = []
    for step in solution:
        load = dict(list(step.loads.items())[:1])
        for angle in angles:
            ray = vars(_along(step, angle, distances))
            rows += [
                {**load, "tip": step.tip, "angle": angle, **dict(zip(ray, values, strict=True))}
                for values in zip(*ray.values(), strict=True)
            ]
    write_csv(path, list(rows[0]), rows)


def _label(step: Step) -> str:
    name, value = next(iter(step.loads.items()))
    return f"{name} {value:.5g}"


def _rays(step: Step, angles: Sequence[float], distances: Distances, figure: "Figure") -> None:
    axes = figure.subplots()
    for angle, line in zip(angles, ["-", "--", ":", "-."], strict=False):
        ray = _along(step, angle, distances)
        for number, name in enumerate(["hoop", "radial", "shear", "mises"]):
            axes.plot(ray.distance, vars(ray)[name], line, color=f"C{number}", label=f"{name} at {angle:g}°")
    axes.set(
        xscale="log", xlabel="distance from the tip, mm", ylabel="stress, MPa", title=f"Stresses at {_label(step)}"
    )
    axes.legend(ncols=min(len(angles), 2))


def _zones(steps: list[Step], figure: "Figure") -> None:
    from matplotlib import colormaps
    from matplotlib.patches import Patch

    from studies.output.meshplot import draw_mesh, triangulate

    figure.set_size_inches(10.5, 5.5)
    frame = steps[0].frame
    mesh = steps[0].fields.model.part
    whole, close = figure.subplots(1, 2)
    yielded = sorted((step for step in steps if step.plastic_zone > 0), key=lambda step: -step.plastic_zone)
    shown = [yielded[i] for i in np.unique(np.linspace(0, len(yielded) - 1, 5).astype(int))] if yielded else []
    colours, triangles = colormaps["YlOrRd"](np.linspace(0.2, 0.8, len(shown))), triangulate(mesh)
    for step, colour in zip(shown, colours, strict=True):
        measure = np.log(step.fields.yielding()[: len(mesh.points)])
        for axes in (whole, close):
            axes.tricontourf(triangles, measure, [0, np.inf], colors=[colour])
    for axes in (whole, close):
        draw_mesh(axes, mesh)
        for tip in steps[0].fields.model.tips:
            axes.add_collection(_faces(mesh.points[mesh.facets(tip.faces)[:, [0, 2, 1]]]))
    reach = min(1.5 * shown[-1].plastic_zone, frame.clearance) if shown else 0.5 * frame.clearance
    x, y = frame.tip.position
    close.set(
        xlim=(x - reach, x + reach),
        ylim=(y - reach * (0.1 if frame.tip.symmetric else 1), y + reach),
        title="At the tip",
    )
    whole.set_title(f"{'Symmetric part' if frame.tip.symmetric else 'Mesh'}: {mesh.unknowns:,} unknowns")
    if shown:
        patches = [Patch(color=colour, label=_label(step)) for step, colour in zip(shown, colours, strict=True)]
        figure.legend(handles=patches[::-1], title="Plastic zone at", loc="outside lower center", ncols=5)


def _faces(lines: Any) -> Any:
    from matplotlib.collections import LineCollection

    return LineCollection(list(lines), colors="C0", linewidths=2.5, zorder=4)
