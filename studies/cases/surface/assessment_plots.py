"""Plots of a surface crack's predicted way to fracture. Matplotlib is imported only when one is drawn."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from predictors.surface.limit_loads import limits_of
from studies.cases.common.diagram import K_R, TITLE, draw_loads, draw_standard
from studies.cases.common.strengths import strengths_of
from studies.cases.common.walls import wall_of
from studies.cases.surface.any_curve import AnyCurve
from studies.cases.surface.case import Case
from studies.cases.surface.critical_depth import CriticalDepth
from studies.cases.surface.listings import Step
from studies.json_types import JsonView

if TYPE_CHECKING:
    from matplotlib.figure import Figure

POINTS = 70


def load_ratio(case: Case, level: float, biaxiality: float) -> float:
    """L_r of the wall round the crack, without `face_stress`."""
    part, loads = case.shape, case.loads_at(level, biaxiality)
    limits = limits_of(wall_of(part), part.crack_depth, part.crack_half_length, loads, None)
    return limits.local / (case.yield_stress or 1)


def largest(step: JsonView, key: str) -> float:
    """On the open part of the front."""
    return float(max((point[key] for point in step["front"] if point["K_I"] > 0), default=0.0))


def predicted_path(route: AnyCurve, top: float) -> list[Step]:
    """Up to this level, or as far as the form goes."""
    rows = []
    for ratio in route.case.biaxialities:
        levels = np.linspace(0, 1, POINTS)[1:] ** 0.7 * route.last_level(ratio, top)
        for level in levels[levels > 0].tolist():
            front, factor = route.front(level, ratio)
            K = factor * front.K.values
            found = {"J": front.J(factor).values[K > 0].max(initial=0), "CMOD": front.opening(factor).values[0]}
            rows.append(route.case.step_loads(level, ratio) | found | {"K_I": K.max()})
            rows[-1]["L_r"] = load_ratio(route.case, level, ratio)
    return rows


def draw_diagram(
    figure: "Figure", route: AnyCurve, fracture: float | None, steps: Sequence[Step], solved: Sequence[Step] = ()
) -> None:
    case, axes = route.case, figure.subplots()
    metal, J_c = strengths_of(case.material, case.assessment), case.assessment.J_c or 1.0
    yields = metal.yield_stress if metal else case.yield_stress or 1.0

    def L_r(row: JsonView) -> float:
        return float(row["L_r"] * case.yield_stress / yields)

    def K_r(K: float, J: float) -> float:
        return K / (J * case.plane_modulus) ** 0.5

    path = [row for row in predicted_path(route, 1.25 * max(*case.ramp.levels, fracture or 0)) if row["J"] > 0]
    for number, ratio in enumerate(case.biaxialities):
        rows = [row for row in path if len(case.biaxialities) == 1 or row["biaxiality"] == ratio]
        along = [L_r(row) for row in rows], [K_r(row["K_I"], row["J"]) for row in rows]
        axes.plot(*along, "--", color="C1", label=None if number else "closed form")
        if fracture:
            rows = [row for row in rows if row["J"] <= J_c]
            axes.plot(
                [L_r(row) for row in rows], [K_r(row["K_I"], J_c) for row in rows], color="0.75", lw=0.8, zorder=1
            )
    if fracture and len(case.biaxialities) == 1:
        front, factor = route.front(fracture, case.biaxialities[0])
        end = L_r({"L_r": load_ratio(case, fracture, case.biaxialities[0])}), K_r(factor * front.K.values.max(), J_c)
        axes.plot(*end, "*", ms=13, color="C1", label=f"fracture at {case.label(fracture, case.biaxialities[0])}")
    if metal:
        draw_standard(axes, metal)
    pairs = zip(steps, solved, strict=False)
    if points := [(L_r(step), K_r(largest(own, "K_I"), J)) for step, own in pairs if (J := largest(own, "J"))]:
        axes.plot(*np.transpose(points), "s", color="C0", fillstyle="none", label="finite elements")
    draw_loads(axes, [(L_r(step), step["K_r"], largest(step, "J") >= J_c) for step in steps])
    axes.set(xlabel=f"$L_r$ = load / the local collapse load at a yield stress of {yields:.4g} MPa", ylabel=K_R)
    axes.set(xlim=(0, None), ylim=(0, None), title=TITLE)
    figure.legend(loc="outside lower center", ncols=3)


def draw_critical_depth(figure: "Figure", found: CriticalDepth) -> None:
    axes, own = figure.subplots(), found.route.case.shape.crack_depth
    assert found.bounds is not None
    depths = np.linspace(max(found.bounds[0], min(0.05 * found.bounds[1], own)), found.bounds[1], 30)
    reserves = [found.reserve(depth) for depth in depths.tolist()]
    factors, errors = np.array([(np.nan if x.beyond else x.factor, x.error) for x in reserves]).T
    axes.plot(depths, factors, "--", color="C1", label="closed form, and its error")
    axes.fill_between(depths, factors / (1 + errors), factors * (1 + errors), color="C1", alpha=0.2, linewidth=0)
    axes.axhline(1, color="C3", linewidth=0.8, label="the highest loads")
    axes.axvline(own, color="0.4", linestyle=":", label=f"the case's crack, {own:.4g} mm")
    if depth := found.data["critical_depth"]:
        axes.plot(depth, 1, "*", ms=13, color="C1", label=f"critical at {depth:.4g} mm")
    axes.set(xlabel="crack depth, mm", ylabel="the factor on all the loads at which J reaches $J_c$")
    axes.legend()
