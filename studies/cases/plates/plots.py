"""A plate's own plots, for one driver or for two side by side."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from studies.cases.common.assessment_plots import Answers, J_figure
from studies.output.result import Draw
from studies.sections.material import MaterialSection

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figures_of(answers: Answers) -> dict[str, Draw]:
    material = answers[0].case.material
    return J_figure(answers) | ({"stress-strain": partial(_stress_strain, material)} if material.curve else {})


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
