"""The plots of an assessment, for one driver or for two side by side."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from assessments.standard import OPTIONS, curve, cut_off
from driving import MAIN, Floats
from studies.cases.common.assessing import Assessed
from studies.json_types import JsonView
from studies.output.labels import literal
from studies.output.result import Draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Answers = Sequence[Assessed]


def figures_of(answers: Answers) -> dict[str, Draw]:
    case, first = answers[0].case, answers[0]
    sized = "critical-depth" if len(first.driver.size) > 1 else "critical-crack-length"
    has_diagram = all(max(each.loads, default=0) > 0 and each.verdict.lowest.load for each in answers if case.J_c)
    wanted = {
        "failure-assessment": (_diagram, case.J_c and case.yield_stress and has_diagram),
        "linear-limit": (_linear_limit, vars(case.assessment).get("linear_limit")),
        sized: (_critical_size, any(each.critical and each.critical.strengths for each in answers)),
        "tearing": (_tearing, any(each.tearing and each.tearing.path for each in answers)),
    }
    return {name: partial(draw, answers) for name, (draw, shown) in wanted.items() if shown}


def style_of(answer: Assessed) -> dict[str, Any]:
    if answer.solved:
        return {"color": "C0", "linestyle": "-", "label": "finite elements"}
    return {"color": "C1", "linestyle": "--", "label": "closed form"}


def star(axes: "Axes", x: float, y: float, answer: Assessed, label: str | None = None) -> None:
    axes.plot(x, y, "*", ms=13, color=style_of(answer)["color"], label=label)


def J_figure(answers: Answers) -> dict[str, Draw]:
    return {"J": partial(_J, answers)} if answers[0].loads else {}


def _elastic_line(answer: Assessed, highest: float) -> tuple[Floats, Floats]:
    """The elastic J is a parabola in the load."""
    loads, sample = np.linspace(0, highest, 100), highest * np.array([0, 0.5, 1])
    parabola = np.polyfit(sample, [answer.driver.elastic_J(load) for load in sample], 2)
    return loads, np.asarray(np.polyval(parabola, loads), float)


def _J_line(answer: Assessed, highest: float) -> tuple[Floats, Floats]:
    """A solve's increments, or a closed form up to this load and its fracture load."""
    if answer.solved and not (answer.case.yields or answer.case.is_preloaded) and min(answer.loads) > 0:
        return _elastic_line(answer, max(answer.loads))
    if answer.solved:
        rows = next(listing.rows for listing in answer.stepped.listings if listing.name == "curve")
        return np.array([row[answer.case.names.name] for row in rows]), np.array([row["J"] for row in rows])
    fracture = answer.verdict.fracture
    along = answer.driver.driving(max(highest, (fracture and fracture.found) or 0))
    return along.loads, along.J


def _J(answers: Answers, figure: "Figure") -> None:
    axes, case, top = figure.subplots(), answers[0].case, 0.0
    highest = max([0.0, *answers[-1].loads])
    for answer in answers:
        style, steps, fracture = style_of(answer), answer.stepped.data["steps"], answer.verdict.fracture
        by_tip = list(zip(*(step.get("tips", [step]) for step in steps), strict=True))
        if len(by_tip) == 1 or not answer.solved:
            loads, J = _J_line(answer, highest)
            axes.plot(loads, J, **style)
            top, highest = max(top, J.max(initial=0)), max(highest, loads.max(initial=0))
        for number, rows in enumerate(by_tip):
            own = {"color": f"C{number + 2}", "label": f"{literal(rows[0].get('tip', ''))}: {style['label']}"}
            bars, marker = [abs(row["J"]) * (row["J_error"] or 0) for row in rows], "o" if answer.solved else "x"
            looks = own if len(by_tip) > 1 else {"color": style["color"]}
            axes.errorbar(answer.loads, [row["J"] for row in rows], bars, fmt=marker, capsize=3, **looks)
        if fracture and fracture.found is not None:
            star(axes, fracture.load, case.J_c or 0, answer, f"fracture at {case.names.words(fracture.load)}")
    if highest and case.yields:
        loads, elastic = _elastic_line(answers[-1], highest)
        axes.plot(loads, elastic, ":", color="0.4", label="elastic")
        if top > 8 * elastic[-1] > 0:
            least = min([top / 300] + [step["J"] / 2 for step in steps if step["J"] > 0])
            axes.set(yscale="log", ylim=(least, None))
    if case.J_c is not None:
        axes.axhline(case.J_c, color="C3", linewidth=0.8, label="$J_c$")
    axes.set(xlabel=case.names.axis, ylabel="J, N/mm")
    axes.legend()


def _worst_tip(step: JsonView, modulus: float) -> tuple[float, float]:
    """A step's largest elastic J and J, on the open part of a front."""
    if "front" not in step or "fronts" in step:
        return step["J_elastic"], step["J"]
    points = [point for point in step["front"] if point["K_I"] > 0]
    K, J = (max((point[key] or 0.0 for point in points), default=0.0) for key in ("K_I", "J"))
    return K**2 / modulus, J


def _diagram(answers: Answers, figure: "Figure") -> None:
    axes, case, J_c = figure.subplots(), answers[0].case, answers[0].case.J_c or 1.0
    metal = case.criteria.metals[MAIN]

    def L_r(loads: Any) -> Any:
        return answers[-1].driver.load_ratios(np.array(loads, float), answers[-1].yield_stresses)

    for answer in answers:
        failure, fracture = answer.verdict.failure, answer.verdict.fracture
        reach = max(*answer.loads, (fracture and fracture.found) or 0, answer.verdict.loads["collapse"].found or 0)
        along = answer.driver.driving(1.02 * reach)
        known = along.J > 0
        axes.plot(L_r(along.loads[known]), np.sqrt(along.J_elastic[known] / along.J[known]), **style_of(answer))
        if failure and known.any():
            loads = np.linspace(0, failure, 30)
            K_r = np.sqrt(along.J_elastic[known] / J_c)
            K_r = np.polyval(np.polyfit(along.loads[known], K_r, min(2, len(K_r) - 1)), loads)
            axes.plot(L_r(loads), K_r, color="0.75", linewidth=0.8, zorder=1)
            star(axes, L_r(loads)[-1], K_r[-1], answer, f"{answer.verdict.limited_by} at {case.names.words(failure)}")
    if metal.tensile_strength is None:
        axes.axvline(1, color="0.15", linestyle="-.", linewidth=1.3, label="the limit load at yield")
    else:
        ratios = np.union1d(np.linspace(0, cut_off(metal), 400), [1 - 1e-9, 1])  # a plateau's drop is vertical
        for name, colour, line in zip(OPTIONS, ("0.15", "C4"), ("-.", ":"), strict=True):
            K_r, label = np.append(curve(name, metal, ratios), 0), f"BS 7910 {name.replace('_', ' ').title()}"
            axes.plot(np.append(ratios, cut_off(metal)), K_r, line, color=colour, linewidth=1.3, label=label)
    first = answers[0]
    if "K_r" in (code := first.report.data.get("bs7910", {})):
        axes.plot(code["L_r"], code["K_r"], "s", ms=9, color="0.15", mfc="none", label="the highest load, by BS 7910")
    J_elastic, J = np.transpose([_worst_tip(step, case.plane_modulus) for step in first.stepped.data["steps"]])
    failed = np.greater_equal(first.loads, first.verdict.failure or np.inf) | (J_c <= J)
    for own, marker, colour, label in (~failed, "o", "C2", "loads that it holds"), (failed, "X", "C3", "that it fails"):
        if own.any():
            axes.plot(L_r(first.loads)[own], np.sqrt(J_elastic[own] / J_c), marker, color=colour, label=label)
    axes.set(xlabel=f"$L_r$ = load / collapse load at a yield stress of {metal.yield_stress:.4g} MPa")
    axes.set(ylabel=r"$K_r = \sqrt{J_\mathrm{elastic}/J_c}$", xlim=(0, None), ylim=(0, None))
    axes.set_title(r"Failure assessment diagram: our curves are $\sqrt{J_\mathrm{elastic}/J}$")
    figure.legend(loc="outside lower center", ncols=3)


def _linear_limit(answers: Answers, figure: "Figure") -> None:
    axes, case = figure.subplots(), answers[0].case
    limit = 1 + vars(case.assessment)["linear_limit"]
    for answer in answers:
        load = answer.report.data[f"linear_limit_{case.names.name}"]
        along = answer.driver.driving(max([*answer.loads, 1.2 * (load or 0)]))
        known = along.J_elastic > 0
        axes.plot(along.loads[known], along.J[known] / along.J_elastic[known], **style_of(answer))
        if load is not None:
            axes.plot(load, limit, "o", color=style_of(answer)["color"], label=f"limit at {load:.4g}")
    axes.axhline(limit, color="C3", linewidth=0.8)
    axes.set(xlabel=case.names.axis, ylabel=r"$J/J_\mathrm{elastic}$", xlim=(0, None), ylim=(0.95, 3 * limit - 2))
    axes.legend()


def _critical_size(answers: Answers, figure: "Figure") -> None:
    axes, highest, driver = figure.subplots(), max(answers[0].loads), answers[0].driver
    name = next(iter(driver.dimensions(np.array(driver.size))))

    def dimension(sizes: Any) -> Any:
        return driver.dimensions(np.transpose(sizes))[name]

    for answer in answers:
        if answer.critical and answer.critical.strengths:
            sizes, loads = zip(*answer.critical.strengths, strict=True)
            axes.plot(dimension(sizes), loads, marker=".", **style_of(answer))
        if answer.critical and answer.critical.size:
            size = dimension(answer.critical.size)
            star(axes, size, highest, answer, f"critical at {size:.4g} mm")
    axes.axhline(highest, color="C3", linewidth=0.8, label="the highest load")
    axes.axvline(dimension(driver.size), color="0.4", linestyle=":", label="the case's crack")
    axes.set(xlabel=f"{name.replace('_', ' ')}, mm", ylabel=f"failure {answers[0].case.names.axis}")
    axes.legend()


def _tearing(answers: Answers, figure: "Figure") -> None:
    figure.set_size_inches(10, 4.4)
    (left, right), case, longest = figure.subplots(1, 2, sharex=True), answers[0].case, 0.0
    for answer in answers:
        tearing = answer.tearing
        if tearing is not None and tearing.extension is not None:
            load, longest = tearing.instability.load, max(longest, tearing.path[-1][0])
            star(left, tearing.extension, tearing.J or 0, answer)
            right.plot(*np.transpose(tearing.path), marker=".", **style_of(answer))
            star(right, tearing.extension, load, answer, f"unstable at {load:.4g}")
    resistance = case.criteria.resistance
    assert resistance is not None
    extension = np.linspace(resistance.reach[0], longest, 200)
    left.plot(extension, [resistance.J(grown) for grown in extension], color="0.3", zorder=1)
    left.set(xlabel="extension of each tip, mm", ylabel="$J_R$, N/mm")
    right.set(xlabel="extension of each tip, mm", ylabel=f"{case.names.axis}, at which $J = J_R$")
    right.legend()
