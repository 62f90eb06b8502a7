"""The plots of `reduce`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from predictors.fatigue.constants import Fit, Units
from studies.laboratory.rates import Rates
from studies.output.labels import label_rate_axes, literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_IN_LEGEND = 10


def records(figure: "Figure", tests: Sequence[Rates]) -> None:
    """The readings and their loads, with the points at which rates were taken."""
    figure.set_size_inches(8, 7)
    lengths, loads = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    for index, test in enumerate(tests):
        own, color, tips = test.record, f"C{index % 10}", test.case.tips
        name = literal(own.name) if len(tests) <= MOST_IN_LEGEND else None
        lengths.plot(own.cycles, own.size * tips, "o", color=color, mfc="none", ms=5, mew=0.6, label=name)
        lengths.plot(test.cycles[test.used], test.size[test.used] * tips, ".", color="k", ms=2.5)
        lengths.plot(test.cycles[~test.used], test.size[~test.used] * tips, "x", color="C3", ms=4)
        if own.loads:
            loads.plot(
                own.cycles, np.transpose([own.loads.maximum, own.loads.minimum]), ".-", color=color, lw=0.6, ms=3
            )
    lengths.plot([], [], ".", color="k", label="rate fitted")
    if not all(test.used.all() for test in tests):
        lengths.plot([], [], "x", color="C3", label="rate not fitted")
    lengths.set(ylabel="crack length (mm)")
    lengths.legend()
    for load in {end for test in tests for end in (test.spectrum.maximum, test.spectrum.minimum)}:
        line = loads.axhline(load, color="0.4", ls=":")
    loads.set(xlabel="cycles", ylabel=f"load ({', '.join(sorted({test.case.case.load_unit for test in tests}))})")
    loads.ticklabel_format(axis="x", scilimits=(0, 4), useMathText=True)
    loads.legend([line], ["the case's"])


def rates(figure: "Figure", tests: Sequence[Rates], fit: Fit, units: Units) -> None:
    """Against ΔK and, where it differs, against ΔK_eff, on which tests at all loads should fall on one line."""
    panels = {"ΔK": [test.span for test in tests]}
    effective = [test.effective(fit.exponent) for test in tests]
    if not np.allclose(np.concatenate(effective), np.concatenate(panels["ΔK"])):
        panels["ΔK_eff"] = effective
        figure.set_size_inches(10.5, 4.8)
    row = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (label, spans) in zip(row, panels.items(), strict=True):
        for test, span in zip(tests, spans, strict=True):
            x, y, name = span / units.k_factor, test.rate / units.rate_factor, literal(test.record.name)
            axes.plot(x[test.used], y[test.used], ".", ms=3, label=name if len(tests) <= MOST_IN_LEGEND else None)
            axes.plot(x[~test.used & (y > 0)], y[~test.used & (y > 0)], "x", color="0.6", ms=3)
        label_rate_axes(axes, label, units.rate, units.K)
    used = np.concatenate([span[test.used] for test, span in zip(tests, effective, strict=True)]) / units.k_factor
    ends, line = np.array([used.min(), used.max()]), fit.line
    fitted = 10 ** (line.intercept + line.slope * np.log10(ends))
    axes.plot(ends, fitted, "k", label=f"C = {10**line.intercept:.3g}, n = {line.slope:.3f}")
    for sign in (-2, 2):
        axes.plot(ends, fitted * 10 ** (sign * line.deviation), "k:", lw=1, label="±2 deviations" if sign > 0 else None)
    if not all(test.used.all() for test in tests):
        axes.plot([], [], "x", color="0.6", label="not fitted")
    axes.legend()
