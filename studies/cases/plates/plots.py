"""A plate's own plots, for one driver or for two side by side."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from studies.cases.common.assessment_plots import Answers, star, style_of
from studies.cases.common.material import MaterialSection
from studies.output.result import Draw

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figures_of(answers: Answers) -> dict[str, Draw]:
    material = answers[0].case.material
    return {"J": partial(_J, answers)} | (
        {"stress-strain": partial(_stress_strain, material)} if material.curve else {}
    )


def _J(answers: Answers, figure: "Figure") -> None:
    axes, case, top = figure.subplots(), answers[0].case, 0.0
    highest = max([0.0, *answers[-1].loads])
    for answer in answers:
        style, steps, fracture = style_of(answer), answer.stepped.data["steps"], answer.verdict.fracture
        if answer.solved:
            rows = next(listing.rows for listing in answer.stepped.listings if listing.name == "curve")
            loads, J = (np.array([row[key] for row in rows]) for key in (case.names.name, "J"))
        else:
            along = answer.driver.driving(max(highest, (fracture and fracture.found) or 0))
            loads, J = along.loads, along.J
        axes.plot(loads, J, **style)
        top, highest = max(top, J.max(initial=0)), max(highest, loads.max(initial=0))
        bars, marker = [abs(step["J"]) * (step["J_error"] or 0) for step in steps], "o" if answer.solved else "x"
        axes.errorbar(answer.loads, [step["J"] for step in steps], bars, fmt=marker, color=style["color"], capsize=3)
        if fracture and fracture.found is not None:
            star(axes, fracture.load, case.J_c or 0, answer, f"fracture at {case.names.words(fracture.load)}")
    ends = np.sqrt([answers[-1].driver.elastic_J(load) for load in (0.0, highest)])
    axes.plot(np.linspace(0, highest, 100), np.linspace(ends[0], ends[1], 100) ** 2, ":", color="0.4", label="elastic")
    if case.J_c is not None:
        axes.axhline(case.J_c, color="C3", linewidth=0.8, label="$J_c$")
    if top > 8 * ends[1] ** 2 > 0:
        axes.set(yscale="log", ylim=(min([top / 300] + [step["J"] / 2 for step in steps if step["J"] > 0]), None))
    axes.set(xlabel=case.names.axis, ylabel="J, N/mm")
    axes.legend()


def _stress_strain(material: MaterialSection, figure: "Figure") -> None:
    axes = figure.subplots()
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
