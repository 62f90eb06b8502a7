"""The result of a solved solid: every point of every front, at each load."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from predictors.solids.driver import FlawDriver
from studies.cases.common.assessing import Assessed
from studies.cases.common.assessment_plots import J_figure
from studies.cases.solids.case import SolidCase
from studies.json_types import JsonObject
from studies.output.labels import literal
from studies.output.result import Draw, Result
from studies.output.units import listing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fem.solid_driver import SolidDriver

MODES = "K_I", "K_II", "K_III"
SHOWN = "crack", "angle", "J", "J_error", "K_I", "K_I_error", "K_II", "K_III", "T"
MOST_PRINTED, MOST_PLOTTED = 13, 6  # points of a front, and fronts


def _step(loads: JsonObject, fronts: list[list[JsonObject]], rest: JsonObject) -> JsonObject:
    """It repeats its worst front, and that front's worst point."""

    def driving(point: JsonObject) -> float:
        return float(point["J"]) * ((point["K_I"] or 0) >= 0)

    front = max(fronts, key=lambda points: max(map(driving, points)))
    return loads | max(front, key=driving) | rest | {"front": front, "fronts": fronts}


def _largest_K(fronts: list[list[JsonObject]], modulus: float) -> JsonObject:
    """√(E′·J) of the elastic body, which is K_I where there is no other mode. A K_I below 0 has no part in it."""
    points = [point for front in fronts for point in front]
    squares = [modulus * (point["J_elastic"] or 0) - min(point["K_I"] or 0, 0) ** 2 for point in points]
    error = points[int(np.argmax(squares))]["J_elastic_error"]
    return {"K_largest": max(*squares, 0) ** 0.5, "K_largest_error": error and error / 2}


def solid_steps(case: SolidCase, driver: "SolidDriver") -> tuple[Result, list[float]]:
    outcome, failure = driver.solve()
    levels = list(case.ramp.levels[: len(outcome.steps)])
    steps = [
        _step(case.step_loads(level), fronts, _largest_K(fronts, case.plane_modulus) | driver.opening(found))
        for level, found in zip(levels, outcome.steps, strict=True)
        for fronts in [driver.fronts(outcome, found)]
    ]
    named, body = list(case.step_loads(1.0)), outcome.run.body
    points = [
        {key: step[key] for key in named} | point for step in steps for front in step["fronts"] for point in front
    ]
    last = steps[-1]["front"] if steps else []
    curve = zip(outcome.run.curve("stress").tolist(), outcome.run.curve("J").tolist(), strict=True)
    shown = [
        key
        for key in SHOWN
        if key not in MODES[1:] or any(abs(p[key] or 0) > 0.01 * abs(p["K_I"] or 0) for p in points)
    ]
    listings = [
        listing(
            "steps",
            [{k: x for k, x in step.items() if not k.startswith("front")} for step in steps],
            "At the worst point",
            [*named, *shown],
        ),
        listing("front", points, shown=()),
        listing(
            "last-front",
            last[:: -(-len(last) // MOST_PRINTED) or 1],
            "Along the worst front, at the last load",
            ["angle", "x", "y", "z", *shown[2:]],
        ),
        listing("curve", [{case.names.name: level, "J": J} for level, J in curve], shown=()),
    ]
    data = {"steps": steps, "unknowns": body.model.mesh.unknowns, "refinement": driver.analysis.refinement}
    files = {f"step-{len(steps)}.vtu": partial(_write_fields, body, outcome.steps[-1].state)} if steps else {}
    title = f"{case.title}: finite elements"
    return Result(title, data, list(driver.caveats(outcome)), failure, listings=listings, files=files), levels


def _write_fields(body: Any, state: Any, path: Path) -> None:
    from fem.fields import Fields

    Fields(body, state).write_vtu(path)


def _draw_fronts(answer: Assessed, figure: "Figure") -> None:
    steps = answer.stepped.data["steps"]
    numbers = sorted(range(len(steps[-1]["fronts"])), key=lambda i: -max(p["J"] for p in steps[-1]["fronts"][i]))
    figure.set_size_inches(11, 0.6 + 3.3 * min(len(numbers), MOST_PLOTTED))
    for number, (of_K, of_J) in zip(
        sorted(numbers[:MOST_PLOTTED]), figure.subplots(min(len(numbers), MOST_PLOTTED), 2, squeeze=False), strict=True
    ):
        front = steps[-1]["fronts"][number]
        along = "angle" if front[0]["angle"] is not None else "distance"
        whole = np.hypot.reduce([[point[mode] or 0 for point in front] for mode in MODES])
        for mode in MODES:
            _band(of_K, front, along, mode, f"$K_\\mathrm{{{mode[2:]}}}$", whole)
        for level, step in list(zip(answer.loads, steps, strict=True))[-MOST_PLOTTED:]:
            _band(of_J, step["fronts"][number], along, "J", answer.case.names.words(level))
        for panel, label in (of_K, "K at the last load, MPa·√mm"), (of_J, "J, N/mm"):
            panel.set(xlabel="angle, °" if along == "angle" else "distance along the front, mm", ylabel=label)
            panel.set_title(literal(f"Crack '{front[0]['crack']}', with its errors"))
            panel.legend()
        of_J.set_ylim(0, None)


def _band(panel: Any, front: Sequence[JsonObject], along: str, key: str, label: str, least: Any = 0.0) -> None:
    x, values, errors = (np.array([point[name] for point in front], float) for name in (along, key, f"{key}_error"))
    (line,), margins = panel.plot(x, values, ".-", label=label), errors * np.maximum(np.abs(values), least)
    panel.fill_between(x, values - margins, values + margins, color=line.get_color(), alpha=0.2, linewidth=0)


def _draw_K(answers: Sequence[Assessed], figure: "Figure") -> None:
    """A prediction, and any solve beside it, at the last load that both have."""
    panel, last = figure.subplots(), min(len(answer.loads) for answer in answers) - 1
    along = answers[-1].case.flaw.place  # type: ignore[attr-defined]
    for answer in answers:
        front, case = answer.stepped.data["steps"][last]["front"], cast(SolidCase, answer.case)
        if along not in front[0]:
            depths = case.depths(np.array([[point[key] for key in "xyz"] for point in front]))
            front = [
                point | {along: share} for point, share in zip(front, depths / case.flaw.wall.thickness, strict=True)
            ]
        _band(panel, front, along, "K_I", "finite elements" if answer.solved else "table")
    label = "angle, °" if along == "angle" else "depth from the bore, over the thickness"
    panel.set(
        xlabel=label,
        ylabel="$K_\\mathrm{I}$, MPa·√mm",
        title=f"At {case.names.words(answers[0].loads[last])}, with its errors",
    )
    panel.legend()


def figures(answers: Sequence[Assessed]) -> dict[str, Draw]:
    if not answers[0].loads:
        return {}
    if isinstance(answers[-1].driver, FlawDriver):
        return {"front": partial(_draw_K, answers), **J_figure(answers)}
    return ({"front": partial(_draw_fronts, answers[0])} if answers[0].solved else {}) | J_figure(answers)
