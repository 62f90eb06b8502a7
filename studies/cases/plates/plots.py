"""Plots of J against load, and of each assessment, for one route or two."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from predictors.arrays import Floats
from predictors.plates.diagram import cut_off
from studies.cases.common.diagram import K_R, TITLE, draw_loads, draw_standard
from studies.cases.plates.assessing import Assessment, resistance
from studies.cases.plates.case import ThroughCrackCase
from studies.cases.tips.units import UNITS
from studies.json_types import JsonView
from studies.output.result import Draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

STYLES: dict[str, dict[str, Any]] = {
    "finite elements": {"color": "C0", "linestyle": "-"},
    "closed form": {"color": "C1", "linestyle": "--"},
}


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    load: Floats
    J: Floats
    J_elastic: Floats
    steps: Sequence[JsonView]
    up_to: Callable[[float], "Curve"] | None = None  # the same under a load that only rises, as far as it can be found


Answer = tuple[Curve, Assessment]  # of one route
Routes = Sequence[Answer]


def figures_of(case: ThroughCrackCase, routes: Routes) -> dict[str, Draw]:
    asked, yields = case.assessment, case.material.reference_stress is not None
    wanted = {
        "J": (_J, True),
        "failure-assessment": (_diagram, yields and asked.J_c is not None),
        "linear-limit": (_linear_limit, asked.linear_limit is not None),
        "critical-crack-length": (_critical_length, asked.critical_crack_length),
        "tearing": (_tearing, any(found.tearing for _, found in routes)),
        "stress-strain": (_stress_strain, case.material.curve is not None),
    }
    return {name: partial(draw, case, routes) for name, (draw, shown) in wanted.items() if shown}


def _load_label(case: ThroughCrackCase) -> str:
    return f"{case.load_name}, {UNITS[case.load_name]}"


def _star(axes: "Axes", x: float, y: float, curve: Curve, label: str | None = None) -> None:
    """Mark a route's answer."""
    axes.plot(x, y, "*", ms=13, color=STYLES[curve.label]["color"], label=label)


def _J(case: ThroughCrackCase, routes: Routes, figure: "Figure") -> None:
    axes, name = figure.subplots(), case.load_name
    for curve, found in routes:
        style = STYLES[curve.label]
        axes.plot(curve.load, curve.J, label=curve.label, **style)
        loads, J = ([step[key] for step in curve.steps] for key in (name, "J"))
        bars = [abs(step["J"]) * (step["J_error"] or 0) for step in curve.steps]
        axes.errorbar(loads, J, bars, fmt="o" if style["color"] == "C0" else "x", color=style["color"], capsize=3)
        if (load := found.data.get(f"fracture_{name}")) is not None:
            label = f"fracture at {load:.5g} {UNITS[name]}"
            _star(axes, load, case.assessment.J_c or 0, curve, label)
    curve = routes[-1][0]
    axes.plot(curve.load, curve.J_elastic, ":", color="0.4", label="elastic")
    if case.assessment.J_c is not None:
        axes.axhline(case.assessment.J_c, color="C3", linewidth=0.8, label="$J_c$")
    top = max(curve.J.max(initial=0) for curve, _ in routes)
    if top > 8 * np.nanmax(np.append(curve.J_elastic, 0)) > 0:
        axes.set(yscale="log", ylim=(min([top / 300] + [step["J"] / 2 for step in curve.steps if step["J"] > 0]), None))
    axes.set(xlabel=_load_label(case), ylabel="J, N/mm")
    axes.legend()


def _diagram(case: ThroughCrackCase, routes: Routes, figure: "Figure") -> None:
    axes, metal, name = figure.subplots(), case.strengths, case.load_name
    yields = metal.yield_stress if metal else case.material.reference_stress or 1
    limit = case.plate.collapse_stress(yields) * case.load_per_stress
    for curve, found in routes:
        along, load = curve, found.data.get(f"fracture_{name}")
        if curve.up_to and curve.steps:
            reach = float(limit) * cut_off(metal) if metal else 0.0
            along = curve.up_to(max(reach, load or 0, *curve.load))
        L_r = along.load / limit
        known = (along.J > 0) & np.isfinite(along.J_elastic)
        start = ([], []) if case.residual or case.fields else ([0], [1])
        K_r = np.sqrt(along.J_elastic[known] / along.J[known])
        axes.plot(np.append(start[0], L_r[known]), np.append(start[1], K_r), label=curve.label, **STYLES[curve.label])
        if load and curve.steps and not (case.residual or case.fields):
            last = max(curve.steps, key=lambda step: step[name])
            if last[name] > 0:  # a rising load moves its point along a ray
                end = float(load / limit), last["K_r"] * load / last[name]
                axes.plot([0, end[0]], [0, end[1]], color="0.75", linewidth=0.8, zorder=1)
                _star(axes, *end, curve, f"fracture at {load:.5g} {UNITS[name]}")
    if metal:
        draw_standard(axes, metal)
    steps = routes[0][0].steps
    draw_loads(axes, [(s[name] / limit, s["K_r"], s["J"] >= (case.assessment.J_c or 0)) for s in steps])
    axes.set(
        xlabel=f"$L_r$ = load / collapse load at a yield stress of {yields:.4g} MPa",
        ylabel=K_R,
        xlim=(0, None),
        ylim=(0, None),
    )
    axes.set_title(TITLE)
    axes.legend()


def _linear_limit(case: ThroughCrackCase, routes: Routes, figure: "Figure") -> None:
    axes, limit = figure.subplots(), 1 + (case.assessment.linear_limit or 0)
    for curve, found in routes:
        known = curve.J_elastic > 0
        axes.plot(curve.load[known], curve.J[known] / curve.J_elastic[known], label=curve.label, **STYLES[curve.label])
        if (load := found.data.get(f"linear_limit_{case.load_name}")) is not None:
            axes.plot(load, limit, "o", color=STYLES[curve.label]["color"], label=f"limit at {load:.4g}")
    axes.axhline(limit, color="C3", linewidth=0.8)
    axes.set(xlabel=_load_label(case), ylabel=r"$J/J_\mathrm{elastic}$", xlim=(0, None), ylim=(0.95, 3 * limit - 2))
    axes.legend()


def _critical_length(case: ThroughCrackCase, routes: Routes, figure: "Figure") -> None:
    axes = figure.subplots()
    highest = max([step[case.load_name] for step in routes[0][0].steps], default=0)
    for curve, found in routes:
        if found.strength:
            axes.plot(*np.transpose(found.strength), marker=".", label=curve.label, **STYLES[curve.label])
        if (length := found.data.get("critical_crack_length")) is not None:
            _star(axes, length, highest, curve, f"critical at {length:.4g} mm")
    axes.axhline(highest, color="C3", linewidth=0.8, label="highest load")
    axes.set(xlabel="crack length, mm", ylabel=f"fracture {_load_label(case)}")
    axes.legend()


def _tearing(case: ThroughCrackCase, routes: Routes, figure: "Figure") -> None:
    figure.set_size_inches(10, 4.4)
    left, right = figure.subplots(1, 2, sharex=True)
    shortest, longest = (case.assessment.resistance_points or [(0.0, 0.0)])[0][0], 0.0
    for curve, found in routes:
        if (tearing := found.tearing) is not None:
            style, longest = STYLES[curve.label], max(longest, tearing.path[-1][0])
            _star(left, tearing.extension, tearing.J, curve)
            right.plot(*np.transpose(tearing.path), marker=".", label=curve.label, **style)
            _star(right, tearing.extension, tearing.stress, curve, f"unstable at {tearing.stress:.4g}")
    extension = np.linspace(shortest, longest, 200)
    left.plot(extension, [resistance(case, grown) for grown in extension], color="0.3", zorder=1)
    left.set(xlabel="extension of each tip, mm", ylabel="$J_R$, N/mm")
    right.set(xlabel="extension of each tip, mm", ylabel=f"{_load_label(case)}, at which $J = J_R$")
    right.legend()


def _stress_strain(case: ThroughCrackCase, routes: Routes, figure: "Figure") -> None:
    axes, material = figure.subplots(), case.material
    fit, modulus = material.fit, material.youngs_modulus
    assert fit is not None
    plastic, flow = np.array(material.flow)
    measured = material.cleaned
    axes.plot(measured.strain, measured.stress, ".", color="0.6", ms=3, label=f"measured, {material.curve_kind}")
    axes.plot(np.append(0, plastic + flow / modulus), np.append(0, flow), label="true, up to necking")
    knee = fit.yield_stress / modulus
    top = fit.yield_stress + fit.tangent_modulus * (fit.strain_limit - knee)
    axes.plot([0, knee, fit.strain_limit], [0, fit.yield_stress, top], "--", label="bilinear fit")
    axes.set(xlabel="strain", ylabel="stress, MPa")
    axes.legend()
