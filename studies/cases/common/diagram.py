"""What every failure assessment diagram has."""

from typing import TYPE_CHECKING

import numpy as np

from predictors.plates.diagram import cut_off, option_1, option_2
from predictors.plates.strengths import Strengths

if TYPE_CHECKING:
    from matplotlib.axes import Axes

K_R = r"$K_r = \sqrt{J_\mathrm{elastic}/J_c}$"
TITLE = r"Failure assessment diagram: our curves are $\sqrt{J_\mathrm{elastic}/J}$"


def draw_standard(axes: "Axes", metal: Strengths) -> None:
    end = cut_off(metal)
    L_r = np.union1d(np.linspace(0, end, 400), [1 - 1e-9, 1])  # a plateau's drop is vertical
    for number, option, colour, line in [(1, option_1, "0.15", "-."), (2, option_2, "C4", ":")]:
        K_r, label = option(metal, L_r), f"BS 7910 Option {number}"
        axes.plot(np.append(L_r, end), np.append(K_r, 0), line, color=colour, linewidth=1.3, label=label)


def draw_loads(axes: "Axes", points: list[tuple[float, float, bool]]) -> None:
    """Each is L_r, K_r, and whether J has reached J_c."""
    marks = (False, "o", "C2", "loads with $J < J_c$"), (True, "X", "C3", r"loads with $J \geq J_c$")
    for failed, marker, colour, label in marks:
        if own := [point[:2] for point in points if point[2] == failed]:
            axes.plot(*np.transpose(own), marker, color=colour, label=label)
