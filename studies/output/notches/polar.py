"""Wσ and Wτ round a notch, as polar plots."""

from typing import TYPE_CHECKING, cast

import numpy as np

from predictors.notches.energy import NotchEnergy
from predictors.notches.williams import NotchField

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from matplotlib.projections import PolarAxes


def draw(energy: NotchEnergy, field: NotchField, radius: float, label: str, figure: "Figure") -> None:
    figure.set_size_inches(9, 5)
    figure.suptitle(f"Energy density, MPa: {label}")
    g, peaks = field.flank_angle, energy.peaks(field, radius)
    theta = np.linspace(-g, g, 361)
    tops = ("σ", peaks.W_sigma, peaks.theta_sigma), ("τ", peaks.W_tau, peaks.theta_tau)
    for i, (values, (name, top, angle)) in enumerate(zip(energy.densities(field, radius, theta), tops, strict=True)):
        axes = cast("PolarAxes", figure.add_subplot(1, 2, i + 1, projection="polar"))
        rim = 1.1 * top or 1.0
        axes.fill_between(np.radians(np.linspace(g, 360 - g, 50)), 0, rim, facecolor="0.85", edgecolor="0.3", zorder=0)
        axes.plot(np.radians(theta), values, color=f"C{i}")
        axes.plot(np.radians(angle), top, "o", color=f"C{i}")
        axes.set_thetagrids(range(0, 360, 30), [f"{(a + 179) % 360 - 179}°" for a in range(0, 360, 30)])
        axes.set(ylim=(0, rim), title=f"W{name}: {top:.4g} at {angle:.1f}°")
        axes.set_yticks(axes.get_yticks()[2:-1:2])
        axes.set_rlabel_position(180)
